"""What a release promises, in a form that can be recorded and compared.

To record a release, run this file with that release's source first on the path:

    PYTHONPATH=release/src:tests:examples python tests/release/released.py tests/release/COMMIT

A folder that is recorded is never written again.
"""

import inspect
import json
import os
import pickle
import shlex
import shutil
import sys
import tempfile
import warnings
from pathlib import Path

import click
import numpy as np
from click.testing import CliRunner
from kinds import EXAMPLES, objects

import weakhull as wh
from weakhull.cli._main import cli

FORMATS = "rules", "sql", "geojson", "wkt", "pla", "lp"
FILES = {
    "bits.csv": "a,b,c,d,f\nyes,yes,no,0,on\nyes,yes,yes,1,on\nno,no,no,0,off\nno,no,yes,0,off\n",
    "flags.csv": "x,open,kind\n0,yes,a\n1,no,a\n3,yes,b\n5,yes,a\n",
    "places.csv": "lon,lat,kind\n179,0,a\n-178,0,a\n179,3,a\n170,1,b\n171,2,b\n170,3,b\n",
    "cloud.csv": "name,x,y,kind\np,0,0,a\nq,1,0.1,\nr,2,0,a\ns,9,9,b\n",
    "km.csv": ",p,q,r,s\np,0,1,2,9\nq,1,0,1,8\nr,2,1,0,7\ns,9,8,7,0\n",
}
KARATE = "karate-members.csv --label club --graph karate-friendships.csv"
COMMANDS = {  # the second word of each is the file that its model is asked about
    "boxes": "learn flags.csv --label kind --positive a",
    "polygons": "learn places.csv --label kind --positive b --space polygons",
    "lonlat": "hull places.csv --label kind --positive a --lonlat --theta 900",
    "hamming": "learn bits.csv --label f --positive on --space hamming",
    "graph": f"learn {KARATE} --positive Officer",
    "cloud": "learn cloud.csv --label kind --positive a --space metric --epsilon 0.1",
    "matrix": "learn cloud.csv --label kind --positive a --matrix km.csv",
    "rules": "fit penguins.csv --label species",
    "bit-rules": "fit bits.csv --label f --space hamming",
    "map-rules": "fit places.csv --label kind --lonlat",
    "vertices": f"fit {KARATE}",
    "matrix-vertices": "fit cloud.csv --label kind --matrix km.csv",
    "sphere": "hull places.csv --label kind --positive a --space sphere --theta 900",
    "widened": "learn trials.csv --label result --positive good --space polytopes --scale range --widen",
    "polytope-rules": "fit trials.csv --label result --space polytopes --cv 0",
    "decision-list": "fit loans.csv --label outcome --cv 0",
    "one-rule": "tradeoff loans.csv --label outcome --positive default --precision 0.8",
    "groups": "hull foxes.csv --lonlat --by fox --theta inf --cover 0.5,0.95",
    "strays": "learn trials.csv --label result --positive good --space polytopes --scale range --noise auto",
    "streets": "learn deliveries.csv --label on_time --positive yes --graph streets.geojson --weight length",
    "limits": "fit loans.csv --label income --at-least 50 --cv 0",
}


def parameters(function):
    """Each parameter as [name, kind, default]. Those that start with an underscore are not promised."""
    try:
        found = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        return None
    return [
        [one.name, one.kind.name, None if one.default is one.empty else repr(one.default)]
        for one in found
        if not one.name.startswith("_")
    ]


def is_public(name):
    return not name.startswith("_") or name in ("__geo_interface__", "__len__", "__bool__", "__match_args__")


def own_members(kind):
    """Without those of scikit-learn and Python, which are theirs to keep."""
    bases = [base for base in kind.__mro__ if base.__module__.startswith("weakhull")]
    names = {name for base in bases for name in (*vars(base), *getattr(base, "__dataclass_fields__", ()))}
    return sorted(name for name in names if is_public(name) and not name.endswith("_request"))


def public_things():
    """Every public name, with what it stands for."""
    for module in (wh, wh.bounds, wh.plotting, wh.study):
        for name in module.__all__:
            thing, path = getattr(module, name), f"{module.__name__}.{name}"
            yield path, thing
            for member in own_members(thing) if inspect.isclass(thing) else ():
                yield f"{path}.{member}", getattr(thing, member, None)


def names():
    return {path: parameters(thing) if callable(thing) else None for path, thing in public_things()}


def bases():
    return {
        path: [base.__name__ for base in thing.__mro__ if base.__module__ in ("builtins", "weakhull")]
        for path, thing in public_things()
        if inspect.isclass(thing) and issubclass(thing, Exception)
    }


def flags():
    return {
        f"{name} {flag}": {
            "required": option.required,
            "first_name": f"{name} {option.opts[0]}",
            "switch": bool(getattr(option, "is_flag", False)),
            "choices": list(option.type.choices) if isinstance(option.type, click.Choice) else None,
        }
        for name, command in cli.commands.items()
        for option in command.params
        for flag in (*option.opts, *option.secondary_opts)
    }


def answers(model, points):
    """What each public question gives."""
    if isinstance(model, list):
        return {"texts": [[repr(one), str(one)] for one in model]}
    found = {"texts": [repr(model), str(model)]}
    if isinstance(model, wh.Hulls):
        found |= json.loads(json.dumps({"holders": model.holders(points), "table": model.table()}))
    if isinstance(model, wh.Hull):
        found["origin"] = [
            model.learner,
            model.strategy,
            model.cover,
            model.buffer,
            *map(list, model.set_aside),
        ]
    if isinstance(model, wh.Tradeoff):
        found["picked"] = model.pick(0).predict(points).tolist()
    for question in (
        *("contains", "block_of", "distance", "nearest_block", "entry", "novelty"),
        *("predict", "predict_proba", "decision_function", "covers", "apply"),
    ):
        if points is not None and hasattr(model, question) and getattr(model, "space", None) != "metric":
            found[question] = getattr(model, question)(points).tolist()
    for name in (
        "labels_",
        "classes_",
        "levels",
        "coverage_",
        "n_blocks",
        "theta",
        "theta_limit",
        "blockers",
    ):
        if hasattr(model, name):
            found[name] = np.asarray(getattr(model, name)).tolist()
    for form in FORMATS if hasattr(model, "save") else ():
        try:
            with warnings.catch_warnings(action="ignore"):
                found[form] = wh.export(model, form)
        except wh.InputError:
            continue
    return found


def lay_out_files(folder):
    shutil.copytree(EXAMPLES, folder, dirs_exist_ok=True)
    for name, text in FILES.items():
        Path(folder, name).write_text(text)


def command_answers(model, table):
    """The output of each command that takes this model file."""
    lines = [f"predict MODEL {table}", f"predict MODEL {table} --outside abstain"]
    results = {
        line: CliRunner().invoke(cli, [str(model) if word == "MODEL" else word for word in line.split()])
        for line in (*lines, *(f"export MODEL --format {form}" for form in FORMATS))
    }
    return {
        line: [row.rpartition(",")[2] for row in result.stdout.splitlines()]
        if line in lines
        else result.stdout
        for line, result in results.items()
        if result.exit_code == 0
    }


def record(folder):
    def write(name, content):
        lines = ",\n".join(f"{json.dumps(key)}: {json.dumps(value)}" for key, value in content.items())
        (folder / name).write_text(f"{{\n{lines}\n}}\n")

    (folder / "python").mkdir(parents=True)
    (folder / "commands").mkdir()
    write("names.json", names())
    write("errors.json", bases())
    write("flags.json", flags())
    for name, (model, points) in objects().items():
        (folder / f"python/{name}.pickle").write_bytes(pickle.dumps(model, 4))
        if hasattr(model, "save") and name != "own":  # its file needs the space, to be read
            model.save(folder / f"python/{name}.model")
        members = [member for member in getattr(model, "__dict__", ()) if is_public(member)]
        write(f"python/{name}.answers.json", {"points": points, "members": members, **answers(model, points)})
    os.chdir(tempfile.mkdtemp())
    lay_out_files(".")
    for name, line in COMMANDS.items():
        model = folder / f"commands/{name}.model"
        keys = list(
            json.loads(CliRunner().invoke(cli, [*shlex.split(line), "--json", "-o", str(model)]).stdout)
        )
        write(f"commands/{name}.answers.json", {"keys": keys, **command_answers(model, line.split()[1])})


if __name__ == "__main__":
    record(Path(sys.argv[1]).resolve())
