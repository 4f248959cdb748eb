"""Vertex classification, clustering and novelty."""

import warnings

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest
from sklearn.datasets import make_blobs, make_moons
from sklearn.metrics import adjusted_rand_score
from sklearn.model_selection import cross_val_score

import weakhull as wh


def test_vertices_take_the_class_of_the_nearest_hull():
    path = nx.path_graph(20)
    path.add_node(20)
    model = wh.VertexClassifier(path).fit([0, 4, 9, 9, 9, 16, 18], list("aabbccc"))
    assert "".join(model.predict(range(21))) == "aaaaaaabbbbbbcccccccc"
    assert model.coverage_ == 9 / 21
    assert model.set_params(outside="abstain").predict([2, 6, 17]).tolist() == ["a", None, "c"]


def test_vertices_in_cross_validation():
    grid = wh.Graph(nx.convert_node_labels_to_integers(nx.grid_2d_graph(30, 30)))
    vertices = np.random.default_rng(0).permutation(900)[:150]
    assert (
        cross_val_score(
            wh.VertexClassifier(grid), vertices, (vertices // 450) * 2 + vertices % 30 // 15
        ).mean()
        > 0.9
    )


@pytest.mark.parametrize("space", ["boxes", "polygons", "metric"])
def test_clusters_by_number_and_by_theta(space):
    X, y = make_blobs(300, centers=[[0, 0], [9, 0], [0, 9]], cluster_std=0.6, random_state=0)
    model = wh.WeaklyConvexClustering(space, n_clusters=3).fit(X)
    assert adjusted_rand_score(y, model.labels_) == 1
    assert (
        wh.WeaklyConvexClustering(space, theta=model.theta_).fit_predict(X).tolist() == model.labels_.tolist()
    )


def test_outliers_are_noise_and_not_clusters():
    X, y = make_blobs(200, centers=[[0, 0], [9, 0]], cluster_std=0.6, random_state=0)
    model = wh.WeaklyConvexClustering(min_cluster_size=5).fit(np.vstack([X, [[40, 40], [-30, 50]]]))
    assert adjusted_rand_score(y, model.labels_[:200]) == 1
    assert model.labels_[200:].tolist() == [-1, -1]
    assert model.predict([[0, 0], [4.5, 0]]).tolist() == [0, -1]


def test_epsilon_brings_in_the_points_between_the_core():
    X, y = make_moons(600, noise=0.08, random_state=0)
    without, with_slack = (
        wh.WeaklyConvexClustering("metric", core=0.6, epsilon=epsilon).fit_predict(X)
        for epsilon in (0, "auto")
    )
    assert (without >= 0).sum() == 361  # the core, and a point that ties with its last
    assert (with_slack >= 0).sum() > 400
    assert adjusted_rand_score(y[with_slack >= 0], with_slack[with_slack >= 0]) > 0.95


def test_a_number_of_clusters_that_no_theta_gives():
    with pytest.warns(wh.WeakHullWarning, match="gives 2 clusters. θ = 0 gives 3"):
        wh.WeaklyConvexClustering().fit([[0], [1], [2]])


@pytest.mark.parametrize("space", ["boxes", "polygons"])
def test_novelty_sees_the_gap_between_clusters(space):
    X = make_blobs(2000, centers=[[0, 0], [12, 0]], random_state=0)[0]
    model = wh.WeaklyConvexNovelty(space).fit(X[:1000])
    assert 0.01 < (model.predict(X[1000:]) == -1).mean() < 0.09
    assert model.predict([[0, 0], [6, 0], [40, 0]]).tolist() == [1, -1, -1]
    assert np.diff(model.score_samples([[0, 0], [6, 0], [40, 0], [50, 0]])).max() < 0


def test_clusters_and_novelty_match_columns_by_name():
    X, turned = {"a": [0, 1, 8, 9], "b": [20, 21, 40, 41]}, {"b": [20.5, 40.5], "a": [0.5, 8.5]}
    clusters, novelty = wh.WeaklyConvexClustering().fit(X), wh.WeaklyConvexNovelty().fit(X)
    assert clusters.predict(turned).tolist() == clusters.hull_.block_of(turned).tolist() == [0, 1]
    assert novelty.novelty(turned).tolist() == novelty.chain_.entry(turned).tolist() == [2, 2]


def test_a_core_under_a_metric_that_is_fitted_to_the_points():
    X, y = make_blobs(200, centers=[[0, 0], [19, 19]], random_state=0)
    labels = wh.WeaklyConvexClustering("metric", metric="seuclidean", core=0.8).fit_predict(X)
    assert adjusted_rand_score(y[labels >= 0], labels[labels >= 0]) == 1


@pytest.mark.parametrize(
    ("space", "shape"), [("boxes", (200, 20)), ("boxes", (600, 6)), ("polygons", (200, 2))]
)
@pytest.mark.parametrize("share", [0.05, 0.2])
def test_novelty_flags_about_the_share_that_was_asked_for(space, shape, share):
    flagged = []
    for random in map(np.random.default_rng, range(100, 108)):
        model = wh.WeaklyConvexNovelty(space, contamination=share).fit(random.normal(size=shape))
        flagged.append((model.predict(random.normal(size=(1000, shape[1]))) == -1).mean())
    assert np.mean(flagged) == pytest.approx(share, rel=0.3)


def test_guessed_vertices_and_a_label_of_minus_one_get_a_warning():
    islands, path = wh.Graph([(0, 1), (1, 2), (8, 9)]), wh.Graph([(0, 1), (1, 2)])
    with pytest.warns(wh.WeakHullWarning, match="No path leads to a block from 2 vertices"):
        model = wh.VertexClassifier(islands).fit([0, 2], ["west", "east"])
    with pytest.warns(wh.WeakHullWarning, match="from 1 vertex"):
        model.predict([0, 9])
    with pytest.warns(wh.WeakHullWarning, match="-1 is taken as a class"):
        wh.VertexClassifier(path).fit([0, 1, 2], [0, -1, 1])
    with warnings.catch_warnings(action="error"):
        model.predict([0, 1])
        wh.VertexClassifier(islands, outside="abstain", cv=0).fit([0, 2], [-1, 1]).predict([9])


LARGE = [1_700_000_000_000_000_000 + step for step in range(8)]


@pytest.mark.parametrize(
    "X",
    [
        np.array(LARGE)[:, None],
        np.array(LARGE, object)[:, None],
        [[value, 0.5] for value in LARGE],
        {"t": LARGE},
        pd.DataFrame({"t": LARGE, "x": 0.5}),
        pd.DataFrame({"t": pd.array([*LARGE[1:], None], "Int64")}),
        pl.DataFrame({"t": [*LARGE[1:], None]}),
    ],
)
def test_large_whole_numbers_are_never_rounded(X):
    jobs = (
        wh.WeaklyConvexClassifier().fit,
        wh.WeaklyConvexNovelty().fit,
        lambda X, _: wh.hull(wh.Boxes(), X, 0),
    )
    for job in jobs:
        with pytest.raises(wh.InputError, match="cannot hold it exactly"):
            job(X, [0] * 4 + [1] * 4)


def test_clusters_and_outliers_in_longitude_and_latitude():
    places = np.random.default_rng(0).normal(0, 0.1, (60, 2)) + np.repeat([[13, 52], [15, 50]], 30, axis=0)
    labels = wh.WeaklyConvexClustering("lonlat").fit_predict(places)
    assert np.median(labels[:30]) + np.median(labels[30:]) == 1
    assert wh.WeaklyConvexNovelty(wh.LonLat()).fit(places).predict([[13, 52], [0, 0]]).tolist() == [1, -1]
