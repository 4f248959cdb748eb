"""What every registered space must do. One that reads columns needs no entry here."""

import csv
import io
import json
import math
import pickle
import re
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import shapely
from intervals import Intervals
from matplotlib.figure import Figure
from solving import is_feasible, solver
from tables import in_sqlite

import weakhull as wh
from weakhull.exports._export import WRITERS
from weakhull.protocols._abilities import points_of
from weakhull.protocols._model import as_model
from weakhull.protocols._registry import SPACES, space_class, traits_named

NAMES = [*SPACES, "line"]
COUNT = 40
MADE_BY_HAND = {
    "graph": lambda: wh.Graph(nx.connected_watts_strogatz_graph(COUNT, 4, 0.1, seed=0)),
    "metric": lambda: wh.FiniteMetric.from_points(
        np.random.default_rng(0).integers(99, size=(COUNT, 2)), "l1"
    ),
    "custom": Intervals,
}

pytestmark = [
    pytest.mark.parametrize("name", NAMES),
    pytest.mark.filterwarnings("ignore::weakhull.WeakHullWarning"),
]


class Sample:
    """A space with some points, of which the first eight are positive and the next few negative."""

    def __init__(self, name):
        self.traits, random = traits_named(name), np.random.default_rng(1)
        if self.traits.source == "columns":
            bits = self.traits.column_kind == "boolean"
            shape = COUNT, self.traits.width or (24 if bits else 2)
            values = random.integers(2, size=shape) if bits else random.random(shape) * 9
            self.space, self.points = space_class(name)(), pd.DataFrame(values).add_prefix("c")
        else:
            self.space, self.points = MADE_BY_HAND[name](), random.permutation(COUNT).tolist()
        self.positives, self.negatives = self.points[:8], self.points[8:11]
        self.hull = wh.learn(self.space, self.positives, self.negatives)


@pytest.fixture
def sample(name):
    return Sample(name)


def test_it_is_registered_under_its_own_name(name, sample):
    assert sample.traits.name == as_model(sample.hull).facts()["space"] == name
    assert sample.traits.is_finite == bool(points_of(as_model(sample.hull).space))


def test_the_learned_hull_is_the_last_consistent_one_of_the_chain(sample):
    hull, chain = sample.hull, wh.chain(sample.space, sample.positives)
    assert hull.contains(sample.positives).all()
    assert not hull.contains(sample.negatives).any()
    assert hull == chain.at(hull.theta) == wh.hull(sample.space, sample.positives[::-1], hull.theta)
    assert chain.entry(sample.negatives).min() == hull.theta_limit
    assert (chain.entry(sample.points) <= hull.theta).tolist() == hull.contains(sample.points).tolist()


def test_queries_agree(sample):
    inside, blocks = sample.hull.contains(sample.points), sample.hull.block_of(sample.points)
    assert (sample.hull.distance(sample.points) == 0).tolist() == inside.tolist()
    assert sample.hull.nearest_block(sample.points)[inside].tolist() == blocks[inside].tolist()
    assert sample.hull.contains(sample.points[:0]).tolist() == []


def test_the_local_strategy_stays_consistent(sample):
    local = wh.learn(sample.space, sample.positives, sample.negatives, strategy="local")
    assert local.contains(sample.positives).all()
    assert not local.contains(sample.negatives).any()
    assert local.n_blocks <= sample.hull.n_blocks


def test_it_is_saved_and_pickled_whole(sample, tmp_path):
    sample.hull.save(tmp_path / "model.json")
    for copy in (
        wh.load(tmp_path / "model.json", space=Intervals()),
        pickle.loads(pickle.dumps(sample.hull)),
    ):
        assert (copy, str(copy), repr(copy)) == (sample.hull, str(sample.hull), repr(sample.hull))
        assert copy.distance(sample.points).tolist() == sample.hull.distance(sample.points).tolist()


def test_each_block_is_described(sample):
    model = as_model(sample.hull)
    assert len(model.summary()) == len(model.parts()) == sample.hull.n_blocks
    assert all(model.space._describe(block) in model.text() for block in sample.hull.blocks)
    assert re.match(rf"\d+ ({'|'.join(model.traits.block_noun)}) .*{model.traits.unit}$", model.headline())


def holds_in(form, text, points, folder):
    """Which points another program finds in an export."""
    if form == "sql":
        return [value == 1 for value in in_sqlite(text, points)]
    if form == "lp":
        highs = solver(text, folder)
        return [is_feasible(highs, points.columns, row) for row in points.to_numpy(float)]
    if form in ("graphml", "gexf"):
        nodes = getattr(nx, f"read_{form}")(io.BytesIO(text.encode())).nodes
        return [nodes[str(point)]["weakhull_inside"] for point in points]
    if form == "pla":
        terms = [line.split()[0].replace("-", ".") for line in text.splitlines() if line[0] != "."]
        return [
            any(re.fullmatch(term, "".join(map(str, row))) for term in terms) for row in points.to_numpy()
        ]
    shapes = shapely.get_parts((shapely.from_geojson if form == "geojson" else shapely.from_wkt)(text))
    return [bool(shapely.dwithin(shapes, point, 1e-7).any()) for point in shapely.points(points.to_numpy())]


@pytest.mark.parametrize("form", sorted(WRITERS.keys() - {"rules"}))
def test_an_export_is_right_or_is_refused(name, sample, form, tmp_path):
    able = {
        "boxes": "sql geojson wkt lp",
        "polygons": "sql geojson wkt lp",
        "polytopes": "sql lp",
        "sphere": "geojson wkt",
        "graph": "graphml gexf",
        "lonlat": "geojson wkt",
        "hamming": "sql pla lp",
        "line": "sql lp",
    }
    try:
        text = wh.export(sample.hull, form)
    except wh.InputError:
        text = None
    assert text or form not in able.get(name, "")
    if text:
        assert holds_in(form, text, sample.points, tmp_path) == sample.hull.contains(sample.points).tolist()


def test_it_is_drawn_if_it_says_so(sample):
    ax = Figure().subplots()
    if sample.traits.shape is None:
        with pytest.raises(wh.InputError, match="cannot be drawn"):
            wh.plotting.plot_hull(sample.hull, ax=ax)
        return
    wh.plotting.plot_hull(sample.hull, sample.positives, sample.negatives, ax=ax).figure.savefig(io.BytesIO())
    headline = as_model(sample.hull).headline()
    if sample.traits.fixed_crs:
        headline = "1 region that no negative enters"
    elif "polygon" in headline and not sample.hull.volumes.all():
        headline = headline.replace("polygon", "block")
    assert ax.get_title() == headline
    assert ax.collections


def test_parts_merge_if_it_says_so(sample):
    theta = sample.hull.theta
    if sample.traits.streams:
        assert wh.hull(sample.space, sample.positives[:3], theta).extend(sample.positives[3:]) == sample.hull
    assert wh.hull(sample.space, sample.positives, math.inf).n_blocks == 1


def test_the_commands_agree_with_python(name, sample, run):
    if sample.traits.source is None:
        assert name not in run("learn --help").stdout
        return
    table = pd.DataFrame(sample.points).rename(columns={0: "point"})
    table.assign(kind=["in"] * 8 + ["out"] * 3 + [None] * (COUNT - 11)).to_csv("table.csv", index=False)
    if sample.traits.source == "graph":
        np.savetxt("edges.txt", np.transpose(sample.space.adjacency().nonzero()), "%d")
    if sample.traits.source == "metric":
        np.save("distances.npy", sample.space._matrix)
    flags = {
        "graph": "--graph edges.txt",
        "metric": "--matrix distances.npy --vertex point",
        "lonlat": "--lonlat",
    }
    line = f"table.csv --label kind {flags.get(name, f'--space {name}')} -o model.json"

    def predictions():
        return [
            row["prediction"]
            for row in csv.DictReader(io.StringIO(run("predict model.json table.csv").stdout))
        ]

    assert json.loads(run(f"learn {line} --positive in --json").stdout)["theta"] == sample.hull.theta
    assert predictions() == ["01"[inside] for inside in sample.hull.contains(sample.points).tolist()]
    assert json.loads(Path("model.json").read_text())["metadata"] == {}
    if sample.traits.rules:
        run(f"fit {line} --min-support 1 --plot rules.png")
        assert predictions()[:11] == ["in"] * 8 + ["out"] * 3
