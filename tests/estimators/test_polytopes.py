"""The estimators, with polytopes."""

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from tables import in_sqlite

import weakhull as wh


def slab(count, seed):
    points = np.random.default_rng(seed).random((count, 3))
    inside = (np.abs(points.sum(axis=1) - 1.5) < 0.3) & (np.linalg.norm(points - 0.5, axis=1) < 0.45)
    return pd.DataFrame(points * (1, 1000, 0.1), columns=list("abc")), np.where(inside, "safe", "unsafe")


@pytest.mark.parametrize("flipped", [0, 0.05])
def test_one_tilted_region_and_an_otherwise(flipped, tmp_path):
    (X, y), (new, truth) = slab(2500, 0), slab(3000, 1)
    y = np.where(
        np.random.default_rng(2).random(len(y)) < flipped, np.where(y == "safe", "unsafe", "safe"), y
    )
    model = wh.WeaklyConvexClassifier("polytopes").fit(X, y)
    assert ([rule.label for rule in model.blocks_], model.otherwise_.label) == (["safe"], "unsafe")
    assert model.score(new, truth) > 0.97
    assert len(model.blocks_[0].polygon.halfspaces()[1]) < 70
    model.save(tmp_path / "model.json")
    assert wh.load(tmp_path / "model.json").predict_proba(new).tolist() == model.predict_proba(new).tolist()
    with pytest.warns(wh.WeakHullWarning, match="floating point"):
        assert [label == "safe" for label in in_sqlite(model.to_sql(), new)] == model.covers(new).tolist()
    assert len(wh.plotting.plot_classifier(model, X, y, ax=Figure().subplots()).child_axes) == 3


def test_classes_side_by_side_each_get_a_rule():
    points = np.random.default_rng(0).random((1200, 4))
    y = np.digitize(points @ [1, -1, 2, 0.5], [0.9, 1.6])
    model = wh.WeaklyConvexClassifier("polytopes").fit(points[:800], y[:800])
    assert (sorted(rule.label for rule in model.blocks_), model.otherwise_) == ([0, 1, 2], None)
    assert model.score(points[:800], y[:800]) == 1
    assert model.score(points[800:], y[800:]) > 0.95


def test_clustering_and_novelty_take_a_scale():
    random = np.random.default_rng(0)
    points = random.normal(size=(400, 3)) * (1, 1000, 1) + np.repeat([[0, 0, 0], [30, 0, 30]], 200, axis=0)
    labels = wh.WeaklyConvexClustering("polytopes", min_cluster_size=20, scale="range").fit_predict(points)
    assert set(labels[:200]) - {-1} == {0}
    assert set(labels[200:]) - {-1} == {1}
    novelty = wh.WeaklyConvexNovelty("polytopes", scale="std", contamination=0.3).fit(points)
    assert novelty.predict([[0, 0, 0], [15, 0, 15]]).tolist() == [1, -1]
    with pytest.raises(wh.InputError, match="Only rules that are polytopes"):
        wh.WeaklyConvexClassifier(scale="std").fit(points, labels)
