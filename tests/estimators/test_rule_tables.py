"""Rules as a table, the importance of columns, and spaces by name or as objects."""

import numpy as np
import pandas as pd
import pytest
from sklearn.base import clone
from sklearn.feature_selection import SelectFromModel

import weakhull as wh


def rows(seed, noise):
    random = np.random.default_rng(seed)
    X = pd.DataFrame({"idle": random.random(600), "a": random.random(600), "b": 100 * random.random(600)})
    return X, np.where(((X.a > 0.5) & (X.b > 20)) ^ (random.random(600) < noise), "yes", "no")


@pytest.mark.parametrize(("space", "noise"), [("boxes", 0), ("boxes", 0.1), ("polytopes", 0.1)])
def test_the_table_counts_what_each_rule_decides(space, noise):
    (X, y), (new, truth) = rows(0, noise), rows(1, 0.1)
    model = wh.WeaklyConvexClassifier(space).fit(X, y)
    table, decider, is_right = (
        pd.DataFrame(model.rule_table(new, truth)),
        model.apply(new),
        model.predict(new) == truth,
    )
    assert (table["rows"].sum(), table["correct"].sum()) == (len(new), is_right.sum())
    for row in table.dropna(subset="label").itertuples():
        own = (decider == row.rule) & (model.covers(new) | model.blocks_[row.rule].is_otherwise)
        precision, of_class = is_right[own].mean(), truth == row.label
        assert (row.rows, row.precision, row.recall, row.lift) == pytest.approx(
            (own.sum(), precision, is_right[own].sum() / of_class.sum(), precision / of_class.mean())
        )
    assert [row["rows"] for row in model.rule_table()][: len(model.blocks_)] == [
        one.support for one in model.blocks_
    ]
    assert (model.feature_importances_.sum(), model.feature_importances_[0]) == pytest.approx((1, 0))
    with pytest.raises(wh.InputError, match="both X and y"):
        model.rule_table(new)


def test_importances_select_columns():
    selector = SelectFromModel(wh.WeaklyConvexClassifier(), threshold=0.01).fit(*rows(0, 0.1))
    assert selector.get_feature_names_out().tolist() == ["a", "b"]
    assert not hasattr(wh.WeaklyConvexClassifier(), "feature_importances_")


@pytest.mark.filterwarnings("ignore::weakhull.WeakHullWarning")
@pytest.mark.parametrize("space", [wh.Boxes(), wh.Polygons(), wh.Polytopes("std"), wh.Sphere(), wh.LonLat()])
def test_a_space_is_a_name_or_an_object(space, tmp_path):
    (X, y), name = rows(0, 0), type(space).__name__.lower()
    X, scale = X[["a", "idle"]].to_numpy()[:80], getattr(space, "scale", None)
    y = X[:, 0] > 0.5
    assert wh.learn(name, X[y], X[~y]) == wh.learn(type(space)(), X[y], X[~y])
    model = clone(wh.WeaklyConvexClassifier(space)).fit(X, y)
    model.save(tmp_path / "model.json")
    assert (
        wh.load(tmp_path / "model.json").to_text()
        == wh.WeaklyConvexClassifier(name, scale=scale).fit(X, y).to_text()
    )
    for estimator in (wh.WeaklyConvexClustering, wh.WeaklyConvexNovelty) * (name != "lonlat"):
        assert (
            estimator(space).fit(X).predict(X).tolist()
            == estimator(name, scale=scale).fit(X).predict(X).tolist()
        )


def test_spaces_that_do_not_fit_are_named():
    with pytest.raises(wh.InputError, match="Did you mean 'boxes'"):
        wh.chain("box", [[0]])
    with pytest.raises(wh.InputError, match=r"Graph\(edges\)"):
        wh.hull("graph", [0], 1)
    with pytest.raises(wh.InputError, match="VertexClassifier"):
        wh.WeaklyConvexClassifier(wh.Graph([(0, 1)])).fit([[0], [1]], [0, 1])
    with pytest.raises(wh.InputError, match="only one"):
        wh.WeaklyConvexClassifier(wh.Polytopes("std"), scale=2).fit([[0], [1]], [0, 1])
