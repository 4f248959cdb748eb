"""What a release promises, in a form that can be recorded and compared.

To record a release, run this file with that release's source first on the path:

    PYTHONPATH=release/src:tests:examples python tests/release/released.py tests/release/COMMIT

A folder that is recorded is never written again.
"""

import inspect
import json
import math
import os
import pickle
import shlex
import shutil
import sys
import tempfile
import warnings
from pathlib import Path

import click
import networkx as nx
import numpy as np
from click.testing import CliRunner
from tables import mixed

import weakhull as wh
from weakhull.cli._main import cli

EXAMPLES = Path(__file__).parents[2] / "examples"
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


def objects():
    """A fitted object of every kind, with points to ask it about."""
    random = np.random.default_rng(0)
    points, bits, rows = (
        (random.random((24, 2)) * 3).tolist(),
        random.integers(2, size=(24, 9)).tolist(),
        range(24),
    )
    east, path = [x > 1.5 for x, _ in points], wh.Graph(nx.path_graph(24))
    cloud = wh.FiniteMetric.from_points(points, epsilon=0.1)
    X, y = mixed(0, 90)
    table = X[50:].astype(object).where(X.notna(), None).to_dict("list")
    classifier = wh.WeaklyConvexClassifier
    solid, flipped = random.random((400, 3)).round(3), random.random(400) < 0.04
    ball, disc = (np.linalg.norm(solid[:, :width] - 0.5, axis=1) < 0.35 for width in (3, 2))
    plane, few = solid[:, :2], solid[:40].tolist()
    flat, tight = plane[:40].tolist(), wh.learn(wh.Polytopes("range"), solid[ball], solid[~ball])
    many, labels = mixed(1, 600)
    return {
        "boxes": (wh.learn(wh.Boxes(), points[:12], points[12:]), points),
        "polygons": (wh.learn(wh.Polygons(), points[:12], points[12:], strategy="local"), points),
        "lonlat": (wh.hull(wh.LonLat(), points[:8], math.inf), points[8:]),
        "hamming": (wh.hull(wh.Hamming(), bits[:5], 2), bits),
        "graph": (wh.learn(path, [0, 2, 9], [5]), [*rows]),
        "metric": (wh.hull(cloud, rows[:6], 1), [*rows]),
        "chain": (wh.chain(wh.Polygons(), points[:12]), points),
        "rules": (classifier().fit(X[:60], y[:60]), table),
        "abstaining-rules": (
            classifier(outside="abstain", noise=0.1, min_support=3).fit(X[:60], y[:60]),
            table,
        ),
        "bit-rules": (classifier("hamming").fit(bits[:16], [row[0] & row[1] for row in bits[:16]]), bits),
        "polygon-rules": (classifier("polygons").fit(points[:16], east[:16]), points),
        "map-rules": (classifier("lonlat").fit(points[:16], east[:16]), points[16:]),
        "vertices": (wh.VertexClassifier(path).fit([0, 3, 18], ["a", "a", "b"]), [*rows]),
        "metric-vertices": (wh.VertexClassifier(cloud).fit(rows[:8], east[:8]), [*rows]),
        "clusters": (wh.WeaklyConvexClustering().fit(points[:16]), points),
        "polygon-clusters": (wh.WeaklyConvexClustering("polygons", 0.5).fit(points[:16]), points),
        "metric-clusters": (wh.WeaklyConvexClustering("metric").fit(points), points),
        "novelty": (wh.WeaklyConvexNovelty().fit(points[:16]), points),
        "polygon-novelty": (wh.WeaklyConvexNovelty("polygons").fit(points[:16]), points),
        "bit-novelty": (wh.WeaklyConvexNovelty("hamming").fit(bits[:8]), bits),
        "scaled-boxes": (wh.hull(wh.Boxes([1, 2]), points[:12], 0.5), points),
        "polytopes": (tight, few),
        "widened": (tight.widened(solid[~ball]), few),
        "sphere": (wh.hull(wh.Sphere(), points[:8], 150), points[8:]),
        "strays": (
            wh.learn(wh.Polygons(), plane[disc ^ flipped], plane[disc == flipped], noise="auto"),
            flat,
        ),
        "decision-list": (classifier(max_rules=4, class_weight="balanced").fit(many, labels), table),
        "one-rule": (wh.tradeoff(many, labels, labels[0]).pick(coverage=0.3), table),
        "polytope-rules": (classifier("polytopes").fit(solid, ball), few),
        "flat-polytope-rules": (classifier("polytopes").fit(plane, disc), flat),
        "noisy-polygon-rules": (classifier("polygons").fit(plane, disc ^ flipped), flat),
        "sphere-rules": (classifier("sphere").fit(plane, disc), flat),
        "background": (wh.VertexClassifier(path, background="b").fit([0, 9, 12, 20], [*"baab"]), [*rows]),
    }


def answers(model, points):
    """What each public question gives."""
    found = {}
    for question in (
        *("contains", "block_of", "distance", "nearest_block", "entry", "novelty"),
        *("predict", "predict_proba", "decision_function", "covers", "apply"),
    ):
        if hasattr(model, question) and getattr(model, "space", None) != "metric":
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
        if hasattr(model, "save"):
            model.save(folder / f"python/{name}.model")
        members = [member for member in vars(model) if is_public(member)]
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
