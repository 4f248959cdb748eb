"""What other tools demand of our output."""

import io
import json
import math
import re

import geopandas
import networkx as nx
import numpy as np
import pytest
import shapely
import sklearn
from sklearn.utils.estimator_checks import check_clustering

import weakhull as wh

pytestmark = pytest.mark.filterwarnings("ignore::weakhull.WeakHullWarning")


def test_a_street_is_cut_at_180_degrees():
    ends = [(179.999, -16.8), (-179.999, -16.802)]
    graph = wh.Graph(geopandas.GeoSeries([shapely.LineString(ends)], crs=4326), weight="length")
    edges = json.loads(wh.export(wh.hull(graph, ends, 999), "geojson"))["features"][-1]
    pieces = np.array(edges["geometry"]["coordinates"])
    assert np.ptp(pieces[:, :, 0], axis=1) == pytest.approx([0.001, 0.001])
    assert pieces[0, 1, 1] == pieces[1, 0, 1] == pytest.approx(-16.801)


def test_an_infinite_group_is_valid_json():
    text = wh.export(wh.hull("polygons", [[0, 0], [1, 1]], 1, by=[1.0, math.inf]), "geojson")
    features = json.loads(text, parse_constant=pytest.fail)["features"]
    assert [feature["properties"]["group"] for feature in features] == [1.0, "inf"]


def test_graphml_of_osmnxs_streets_has_only_text_as_osmnx_needs():
    streets = nx.MultiDiGraph(crs="epsg:4326")
    streets.add_nodes_from([(1, {"x": 9.0, "y": 47.0}), (2, {"x": 9.001, "y": 47.0})])
    streets.add_edge(1, 2, length=76.0, oneway=False)
    again = nx.read_graphml(
        io.StringIO(wh.export(wh.hull(wh.Graph(streets, weight="length"), [1], 1), "graphml"))
    )
    assert again.nodes["1"] == {"x": "9.0", "y": "47.0", "weakhull_block": "0", "weakhull_inside": "True"}
    assert [oneway for *_, oneway in again.edges(data="oneway")] == ["False"]


def test_a_regions_rules_are_short_and_say_what_it_holds():
    points = np.random.default_rng(0).random((400, 3)) * [100, 10, 1] + [100, 0, 0]
    model = wh.WeaklyConvexClassifier("polytopes", learner="likelihood", cv=0)
    region = model.fit(points, points @ [0.01, 0.1, 1] < 2.5).region(True, 0.9)
    text = wh.export(region, "rules")
    assert not re.search(r"\d{9}|1\.0 \*", text)
    said = [eval(text.replace("\n", " "), dict(zip(["x0", "x1", "x2"], row, strict=True))) for row in points]
    is_clear = np.abs(region.margin(points)) > 1e-3
    assert (said == region.contains(points))[is_clear].all()


def test_scikit_learns_check_of_clusterers():
    check_clustering("WeaklyConvexClustering", wh.WeaklyConvexClustering())


def test_clusters_that_join_at_one_level_are_no_more_than_wanted():
    points = [[0], [1], [2], [10], [11], [19], [20], [21], [22]]
    assert wh.WeaklyConvexClustering(n_clusters=2).fit_predict(points).tolist() == [0] * 3 + [1] * 6


def test_a_notebook_shows_text_if_scikit_learn_is_told_so():
    model = wh.WeaklyConvexClassifier(cv=0).fit([[0], [1]], [0, 1])
    assert "text/html" in model._repr_mimebundle_()
    with sklearn.config_context(display="text"):
        assert list(model._repr_mimebundle_()) == ["text/plain"]
        assert model._repr_html_() is None
