"""Spaces, blocks, conditions and chains are pickled as plain states."""

import copy
import io
import math
import pickle

import geopandas as gpd
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import shapely
from intervals import Intervals

import weakhull as wh

pytestmark = pytest.mark.filterwarnings("ignore::weakhull.WeakHullWarning")

PLANE, SOLID = (np.random.default_rng(0).random((30, width)) * 9 for width in (2, 3))
SHARES = SOLID / SOLID.sum(axis=1, keepdims=True)
BITS = np.random.default_rng(0).integers(2, size=(12, 70))
DAYS = pd.DataFrame({"day": pd.date_range("2024-01-01", periods=30), "dose": PLANE[:, 0]})
EXAMPLES = {
    "dates": (wh.Boxes("range"), DAYS),
    "unit scale": (wh.Boxes(1), PLANE),
    "polygons": (wh.Polygons(), PLANE),
    "polytopes": (wh.Polytopes("std"), SOLID),
    "flat": (wh.Polytopes(), SHARES),
    "lonlat": (wh.LonLat(), pd.DataFrame(PLANE, columns=["lat", "lon"])),
    "sphere": (wh.Sphere(), PLANE),
    "hamming": (wh.Hamming(), BITS),
    "graph": (wh.Graph([(0, 1), (1, 2), (2, 3), (3, 4), (4, 5)], [1, 0, 2, 0.5, 3]), [0, 5, 2, 4]),
    "metric": (wh.FiniteMetric.from_points(PLANE, epsilon=0.3), list(range(30))),
    "own": (Intervals(), [1, 11, 4, 2, 7, 30]),
}


class Unpickler(pickle.Unpickler):
    def find_class(self, module, name):
        assert not module.startswith("weakhull") or (module, name) == ("weakhull.pickles", "restore")
        return super().find_class(module, name)


def again(thing):
    return Unpickler(io.BytesIO(pickle.dumps(thing))).load()


@pytest.mark.parametrize(
    "space",
    [
        *(wh.Boxes(scale) for scale in (None, "range", 2, [1, 2], {"a": 3})),
        *(wh.Polygons(), wh.Polytopes("std"), wh.Sphere(), wh.LonLat(), wh.LonLat((9, 47)), wh.Hamming()),
    ],
    ids=repr,
)
def test_a_space_keeps_its_settings(space):
    assert again(space) == copy.deepcopy(space) == space


@pytest.mark.parametrize("name", EXAMPLES)
@pytest.mark.parametrize("count", [0, 2, 3], ids=["none", "half", "third"])
def test_a_chain_has_the_same_levels_and_hulls(name, count):
    space, points = EXAMPLES[name]
    chain = wh.chain(space, points[::count] if count else points[:0])
    other = again(chain)
    assert (other.levels.tolist(), other.n_blocks.tolist()) == (
        chain.levels.tolist(),
        chain.n_blocks.tolist(),
    )
    assert other.entry(points).tolist() == chain.entry(points).tolist()
    for theta in chain.levels[::2]:
        assert (other.at(theta), str(other.at(theta))) == (chain.at(theta), str(chain.at(theta)))


@pytest.mark.parametrize("name", EXAMPLES)
def test_blocks_and_their_spaces(name):
    hull = wh.hull(*EXAMPLES[name], math.inf)
    assert again(list(hull.blocks)) == list(hull.blocks)
    if name != "own":
        assert repr(again(hull.space)) == repr(hull.space)
        assert again(hull.space)._document() == hull.space._document()


@pytest.mark.parametrize("points", [SOLID, SHARES])
def test_a_widened_polytope_keeps_its_faces(points):
    (block,) = wh.hull("polytopes", points[:6], math.inf).widened(3 * points[:3] - 2 * points[6:9]).blocks
    assert again(block) == block
    assert again(block).vertices.tolist() == block.vertices.tolist()


def test_a_condition_keeps_its_form():
    rule = wh.WeaklyConvexClassifier().fit(DAYS[["day"]], np.arange(30) > 14).blocks_[0]
    test = wh.Inequality((1.0, 2.0), ("x", rule.conditions[0]), lower=3, fills=(("x", 1.0),))
    assert (again(test), str(again(test))) == (test, str(test))
    assert "2024-01" in str(again(test))


def test_a_metric_keeps_its_matrix_its_slack_and_any_names():
    names = [frozenset({1}), b"b", None]
    space = again(wh.FiniteMetric([0.333, 0.667, 0.333], names=names, rounding=0.001))
    assert list(wh.hull(space, names[::2], 1).blocks) == [tuple(names)]


class Stop:
    """It sorts by its address."""


def test_vertices_keep_their_order_whatever_their_names():
    stops = [Stop() for _ in range(20)]
    graph = wh.Graph(nx.path_graph(stops))
    for other, own in (again((graph, stops)), copy.deepcopy((graph, stops))):
        assert list(map(own.index, other.vertices)) == list(map(stops.index, graph.vertices))
        assert wh.hull(other, [own[3], own[9]], 6).volume == 7


def test_a_graph_keeps_its_streets():
    lines = shapely.linestrings([[[8, 50], [8.01, 50]], [[8.01, 50], [8.01, 50.02]], [[8.01, 50], [8, 50]]])
    graph = wh.Graph(gpd.GeoSeries(lines, crs=4326), "length", max_distance=300)
    places = np.array([[8.002, 50.001], [8.011, 50.007]])
    hull, other = (wh.hull(one, places, 5000) for one in (graph, again(graph)))
    assert wh.export(other, "geojson") == wh.export(hull, "geojson")
    assert other.distance([[8, 50], [9, 50]]).tolist() == hull.distance([[8, 50], [9, 50]]).tolist()


class Tagged(wh.Boxes):
    def __init__(self, tag):
        super().__init__(2)
        self.tag = tag


def test_a_subclass_keeps_its_class_and_public_attributes():
    other = pickle.loads(pickle.dumps(wh.hull(Tagged("mine"), PLANE, 1).space))
    assert (type(other), other.tag, other.scale) == (Tagged, "mine", (2, 2))
