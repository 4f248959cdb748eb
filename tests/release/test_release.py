"""Programs, model files and pickles of every released version keep working. See `released.py`."""

import json
import pickle
import re
import shlex
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import released
from click.testing import CliRunner
from sklearn.base import clone
from tables import in_sqlite

import weakhull as wh
from weakhull.cli._main import cli

HERE = Path(__file__).parent
POSITIONAL = "POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD"
ROUNDED = "distance", "entry", "novelty", "predict_proba", "decision_function"
# The classifier judges the noise unless it is told otherwise. Each value that could be given means what it did.
CHANGED_ON_PURPOSE = {
    "2a5610b": {
        f"weakhull.WeaklyConvexClassifier: {name} has another default" for name in ("noise", "min_support")
    }
}


def recorded(pattern):
    paths = sorted(HERE.glob(f"*/{pattern}"))
    assert paths
    return pytest.mark.parametrize("path", paths, ids=lambda path: str(path.relative_to(HERE)))


def read(path):
    return json.loads(path.read_text())


def breaks(old, new):
    """The ways in which a call that fits the old parameters could fail to mean the same under the new."""
    by_name = {name: (place, kind, default) for place, (name, kind, default) in enumerate(new)}
    for place, (name, kind, default) in enumerate(old):
        if name not in by_name:
            yield f"{name} is gone"
            continue
        new_place, new_kind, new_default = by_name.pop(name)
        if new_kind not in (kind, "POSITIONAL_OR_KEYWORD") or (kind in POSITIONAL and new_place != place):
            yield f"{name} has moved"
        if default not in (None, new_default):
            yield f"{name} has another default"
    yield from (f"{name} is new and required" for name, (*_, default) in by_name.items() if default is None)


@pytest.mark.parametrize(
    ("new", "complaint"),
    [
        (lambda a, b=1, *, c=2, d=3: 0, None),
        (lambda a, *, c=2: 0, "b is gone"),
        (lambda a, *, b=1, c=2: 0, "b has moved"),
        (lambda a, d=0, b=1, *, c=2: 0, "b has moved"),
        (lambda a, b=1, *, c=3: 0, "c has another default"),
        (lambda a, b=1, *, c=2, d: 0, "d is new and required"),
    ],
)
def test_the_guard_sees_a_break(new, complaint):
    found = breaks(released.parameters(lambda a, b=1, *, c=2: 0), released.parameters(new))
    assert list(found) == ([complaint] if complaint else [])


@recorded("names.json")
def test_names_and_arguments(path):
    old, new = read(path), released.names()
    assert old.keys() - new.keys() == set()
    found = {
        f"{name}: {one}" for name in old if old[name] is not None for one in breaks(old[name], new[name])
    }
    assert found == CHANGED_ON_PURPOSE.get(path.parent.name, set())


@recorded("errors.json")
def test_errors_are_caught_as_before(path):
    new = released.bases()
    assert [name for name, bases in read(path).items() if not set(bases) <= set(new[name])] == []


@recorded("flags.json")
def test_flags(path):
    old, new = read(path), released.flags()
    assert old.keys() - new.keys() == set()
    for flag, now in new.items():
        before = old.get(flag) or old.get(now["first_name"], now | {"required": False})
        if flag.split()[0] in {known.split()[0] for known in old}:
            assert now["required"] <= before["required"], flag
        assert now["switch"] == before["switch"], flag
        assert now["choices"] is None or set(before["choices"]) <= set(now["choices"]), flag


def assert_same_sql(new, old):
    """SQL may be spelled anew, but must label rows as before: here rows made of the old one's own numbers and texts."""
    random, table = np.random.default_rng(0), {}
    for name in set(re.findall(r'"((?:[^"]|"")*)"', re.sub(r"'[^']*'", "", old))):
        tests = " ".join(
            re.findall(
                rf'"{re.escape(name)}"(?: AS TEXT\)\))? (?:[<>]= \S+|(?:NOT )?IN \((?:\'[^\']*\'|[^)])*\))',
                old,
            )
        )
        texts = [text.replace("''", "'") for text in re.findall(r"'((?:[^']|'')*)'", tests)]
        numbers = [
            float(number) for number in re.findall(r"[ (](-?\d[\d.e-]*)", re.sub(r"'[^']*'", "", tests))
        ]
        cells = texts or random.uniform(min(numbers, default=0) - 1, max(numbers, default=0) + 1, 50).tolist()
        table[name.replace('""', '"')] = random.choice(np.array([*cells, *cells, None], object), 3000)
    table = pd.DataFrame(table or {"any": [0]})
    assert in_sqlite(new, table) == in_sqlite(old, table)


def without_areas(geojson):
    """GeoJSON has gained these members, and is otherwise as it was."""
    return re.sub(r'"total_area\w*": [^,]+, |, "area(_km2)?": [^,}]+', "", geojson)


def assert_same_to_rounding(new, old):
    """The last digits of a computed corner depend on the processor."""
    number = r"(-?\d+\.\d+(?:e[-+]?\d+)?)"
    new, old = re.split(number, new), re.split(number, old)
    assert new[::2] == old[::2]
    np.testing.assert_allclose(np.array(new[1::2], float), np.array(old[1::2], float), rtol=1e-12, atol=1e-12)


def assert_same_program(new, old):
    """A column far from 0 may have lost the bounds that its rows imply."""
    new = re.sub(r"(?m)^\\ The objective is large.*\n", "", new)
    for name in set(re.findall(r"(?m)^ (\w+) free$", new)) - set(re.findall(r"(?m)^ (\w+) free$", old)):
        new = new.replace(f" {name} free\n", "")
        old = re.sub(rf"(?m)^ \S+ <= {name} <= \S+\n", "", old)
    assert_same_to_rounding(new, old)


def assert_old_answers(model, path, is_from_file=False):
    old = read(path.with_suffix(".answers.json"))
    if is_from_file and hasattr(model, "get_params"):
        old.pop("texts", None)  # a file has a space as its name and its scale, which print apart
    new = released.answers(model, old.pop("points"))
    assert [member for member in old.pop("members") if not hasattr(model, member)] == []
    for question, answer in old.items():
        if question in ROUNDED:
            np.testing.assert_allclose(new[question], answer, rtol=1e-9)
        elif question == "sql":
            assert_same_sql(new[question], answer)
        elif question == "lp":
            assert_same_program(new[question], answer)
        elif question == "table" and isinstance(model, wh.Hulls):  # its rows may have gained keys
            assert [
                {key: row[key] for key in own} for row, own in zip(new[question], answer, strict=True)
            ] == answer
        elif question in ("texts", "rules") and "region" in path.name:  # its faces are now written for people
            assert all(name in str(new[question]) for name in model.columns)
        elif question == "geojson":
            assert without_areas(new[question]) == without_areas(answer)
        else:
            # The same condition, in better words.
            reworded = answer.replace("in {False, True}", "is not missing") if question == "rules" else answer
            assert new[question] == reworded, question


@recorded("python/*.pickle")
def test_pickles_give_their_old_answers(path, tmp_path):
    model = pickle.loads(path.read_bytes())
    assert_old_answers(model, path)
    assert_old_answers(pickle.loads(pickle.dumps(model)), path)
    if hasattr(model, "get_params"):
        assert repr(clone(model)) == repr(model)
    if path.with_suffix(".model").exists():
        model.save(tmp_path / "model.json")
        assert_old_answers(wh.load(tmp_path / "model.json"), path, is_from_file=True)


@recorded("python/*.model")
def test_model_files_give_their_old_answers(path):
    assert_old_answers(wh.load(path), path, is_from_file=True)


@recorded("commands/*.model")
def test_the_commands_take_their_old_model_files(path, tmp_path, monkeypatch):
    released.lay_out_files(tmp_path)
    monkeypatch.chdir(tmp_path)
    old, line = read(path.with_suffix(".answers.json")), shlex.split(released.COMMANDS[path.stem])
    assert set(old.pop("keys")) <= json.loads(CliRunner().invoke(cli, [*line, "--json"]).stdout).keys()

    model = wh.load(path)
    assert (model.metadata if isinstance(model, wh.Hull | wh.Hulls) else model.metadata_) == read(path)[
        "metadata"
    ]
    model.save("again.json")
    for file in (path, "again.json"):
        new = released.command_answers(file, line[1])
        for command, answer in old.items():
            if "sql" in command:
                assert_same_sql(new[command], answer)
            elif "lp" in command.split():
                assert_same_program(new[command], answer)
            elif "geojson" in command:
                assert without_areas(new[command]) == without_areas(answer), command
            else:
                assert new.get(command) == answer, command
    assert CliRunner().invoke(cli, ["plot", str(path), line[1], "-o", "picture.svg"]).exit_code == 0


def test_a_pickle_opens_before_weakhull_is_imported():
    script = "import pickle, sys; print(pickle.load(open(sys.argv[1], 'rb')).chain_.levels.size)"
    path = HERE / "2a5610b/python/novelty.pickle"
    assert int(subprocess.check_output([sys.executable, "-c", script, path])) > 1
