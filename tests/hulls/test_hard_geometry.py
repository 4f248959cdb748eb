"""Labels in the place of negatives, blocks that grow over others, ranges far apart, and the seams of the globe."""

import itertools
import json
import math

import networkx as nx
import numpy as np
import pytest
import shapely
from sklearn.datasets import load_iris, load_wine

import weakhull as wh
from weakhull.hulls import _hull_sets

pytestmark = pytest.mark.filterwarnings("ignore::weakhull.WeakHullWarning")


@pytest.mark.parametrize("width", [1, 2, 4])
@pytest.mark.parametrize("space", [wh.Boxes(), wh.Polytopes()])
def test_labels_are_no_negatives(space, width):
    X, y = load_iris(return_X_y=True, as_frame=True)
    names = y.map({0: "setosa", 1: "versicolor", 2: "virginica"})
    for labels in (y == 0, list(y == 0), (y == 0).to_frame(), y, y.to_numpy(float), names, list(names)):
        with pytest.raises(wh.InputError, match=r"look like labels.*X\[y == 1\]"):
            wh.learn(space, X.iloc[:, :width], labels)


def test_what_may_be_labels_or_points():
    with pytest.warns(wh.WeakHullWarning, match="look like labels"):
        assert wh.learn(wh.Boxes(), [[5], [6], [7]], [0, 1, 1]).n_blocks == 1
    assert wh.learn(wh.Boxes(), [[True]], [False]).n_blocks == 1
    assert wh.learn(wh.Boxes(), [[0.5, 0.5], [2.5, 2.5]], [1, 2]).n_blocks == 2


@pytest.mark.parametrize("space", [wh.Polytopes("range"), wh.Polygons(), wh.Boxes("range"), wh.Sphere()])
def test_widened_wine_stays_tied_to_its_positives(space):
    X, y = load_wine(return_X_y=True, as_frame=True)
    X = X[["alcohol", "flavanoids", "color_intensity"][: 3 if hasattr(space, "scale") else 2]]
    tight = wh.learn(space, X[y == 1], X[y != 1])
    wide = tight.widened(X[y != 1])
    assert set(wide.block_of(X[y == 1])) == set(range(wide.n_blocks))
    assert not wide.contains(X[y != 1]).any()
    assert tight.contains(wide.deepest_points).all()
    assert wide.margin(wide.deepest_points).max() >= wide.margin(X[y == 1]).max() - 1e-9


def test_the_summary_says_how_much_is_extrapolated(run):
    load_wine(as_frame=True).frame.to_csv("wine.csv", index=False)
    line = "learn wine.csv --label target --positive 1 --features alcohol,flavanoids,color_intensity"
    line += " --space polytopes --scale range --cv 0"
    tight, wide = (json.loads(run(f"{line} --json {flag}").stdout) for flag in ("", "--widen"))
    assert wide["extrapolated"] == pytest.approx(1 - tight["volume"] / wide["volume"])
    said = run(f"{line} --widen -o wine.json").stdout
    assert f"{wide['extrapolated']:.0%} of the widened hull is extrapolated" in said
    assert all(
        f"around ({point[0]:.6g}, {point[1]:.6g}," in said for point in wh.load("wine.json").deepest_points
    )


@pytest.mark.parametrize("ranges", [(1, 1, 1e6), (1e-3, 1, 1e6), (1e9, 1, 1e9), (1e-6, 1, 1e3, 1e6)])
def test_ranges_far_apart(ranges):
    random, width = np.random.default_rng(0), len(ranges)
    unit, asked = random.random((400, width)), (random.random((40, width)) * 1.4 - 0.2) * ranges
    is_good = np.linalg.norm(unit - 0.5, axis=1) < 0.11 * width
    tight = wh.hull(wh.Polytopes(), unit[is_good] * ranges, math.inf)
    wide = tight.widened(unit[~is_good] * ranges)
    for hull in (tight, wide):
        nearest = hull.nearest_point(asked)
        assert hull.contains(nearest).all()
        assert np.linalg.norm(nearest - asked, axis=1) == pytest.approx(hull.distance(asked), rel=1e-4)
        assert hull.margin(hull.deepest_points)[0] >= hull.margin(unit * ranges).max() > 0
    assert (wide.distance(asked) <= tight.distance(asked) * (1 + 1e-9)).all()
    corners = wh.hull(wh.Polytopes(), wide.blocks[0].vertices, math.inf)
    assert wide.distance(asked) == pytest.approx(corners.distance(asked), rel=1e-4)


@pytest.mark.parametrize("space", [wh.Sphere(), wh.LonLat()])
def test_longitudes_a_turn_apart(space):
    for east, west in ((350.1, -9.9), (180.7, -179.3), (-190.3, 169.7), (359.999999, -0.000001)):
        for own, asked in itertools.permutations((east, west)):
            assert wh.hull(space, [[own, 10]], 0).contains([[asked, 10]]).all()
        with pytest.raises(wh.ContradictoryExamples):
            wh.learn(space, [[east, 10]], [[west, 10]])


def test_longitudes_that_were_turned_in_floats():
    places = np.random.default_rng(0).uniform((-180, -80), (0, 80), (50, 2))
    for own in (places, places.round(1)):
        assert wh.hull(wh.Sphere(), own, 0).contains(own + np.array([360, 0])).all()
        assert wh.hull(wh.Sphere(), own + np.array([360, 0]), 0).contains(own + (360, 0) - (360, 0)).all()


@pytest.mark.parametrize("space", [wh.LonLat(), wh.Sphere()])
@pytest.mark.parametrize("sign", [-1, 1])
@pytest.mark.parametrize(("west", "east"), [(0, 60), (-170, -20), (150, 210), (100, 101)])
def test_a_block_with_a_corner_at_the_pole(space, sign, west, east):
    hull = wh.hull(space, [[west, 70 * sign], [east, 70 * sign], [0, 90 * sign]], math.inf)
    shape = hull.to_shapely().geoms[0]
    assert shape.is_valid
    assert sum(part.bounds[2] - part.bounds[0] for part in shapely.get_parts(shape)) < east - west + 1
    assert hull.distance(shapely.get_coordinates(hull.to_shapely(covering=True))).max() < 0.003
    places = np.random.default_rng(0).uniform((-180, 89.9), (180, 90), (2000, 2)) * (1, sign)
    places = np.vstack([places, shapely.get_coordinates(shape.segmentize(0.1))])
    is_drawn = shapely.intersects_xy(shape, places)
    assert hull.distance(places[is_drawn]).max() < 0.06
    assert hull.margin(places[~is_drawn]).max() < 0.06


def test_the_time_limit_holds_in_a_dense_graph(monkeypatch):
    """The clock passes the limit at the second look, when few of the vertices have been tried."""
    monkeypatch.setattr(_hull_sets.time, "monotonic", itertools.count().__next__)
    with pytest.raises(wh.OutOfTime) as caught:
        wh.hull_number(np.column_stack(np.triu_indices(400, 1)), time_limit=2)
    assert caught.value.lower < caught.value.upper == 400


def test_gexf_keeps_attributes_with_names_of_its_own(tmp_path):
    graph = nx.path_graph("abc")
    own = {"id": "x", "start": "early", "end": 3, "pid": "p", "key": "k", "viz": "v", "parents": "two"}
    for holder in graph.nodes.values():
        holder.update(own)
    nx.set_edge_attributes(graph, {("a", "b"): "road", ("b", "c"): "rail"}, "type")
    nx.set_edge_attributes(graph, "same", "id")
    (path := tmp_path / "graph.gexf").write_text(
        text := wh.export(wh.hull(wh.Graph(graph), ["a"], 1), "gexf")
    )
    again = nx.read_gexf(path)
    assert list(again) == ["a", "b", "c"]
    assert own.items() <= again.nodes["b"].items()
    assert list(again.edges(data="type")) == [("a", "b", "road"), ("b", "c", "rail")]
    assert (text.count('value="same"'), 'type="road"' in text) == (2, False)
