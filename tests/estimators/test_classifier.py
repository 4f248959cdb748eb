"""The rule learner."""

import os
import pickle
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sklearn.datasets import load_iris, make_moons
from sklearn.model_selection import GridSearchCV, cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from tables import in_sqlite, meets, mixed

import weakhull as wh
from weakhull.basics import short_number

PENGUINS = Path(__file__).parents[2] / "examples" / "penguins.csv"
EXACT = {"min_support": 1, "max_rows": None}


@pytest.mark.parametrize("space", ["boxes", "polytopes"])
def test_all_of_scikit_learns_checks_pass(space):
    """In a process of its own, since one check is skipped unless a variable is set before SciPy is imported."""
    script = (
        "import weakhull; from sklearn.utils.estimator_checks import check_estimator;"
        f"print(*(one['status'] for one in check_estimator(weakhull.WeaklyConvexClassifier({space!r}, cv=2))))"
    )
    statuses = subprocess.check_output(
        [sys.executable, "-c", script], env=os.environ | {"SCIPY_ARRAY_API": "1"}
    ).split()
    assert set(statuses) == {b"passed"}
    assert len(statuses) > 40


def met(conditions, X):
    return np.array([all(meets(one, row) for one in conditions) for row in X.to_dict("records")])


@pytest.mark.parametrize("strategy", ["local", "global"])
@pytest.mark.parametrize("seed", range(8))
def test_rules_are_pure_sorted_and_have_no_idle_condition(seed, strategy):
    X, y = mixed(seed)
    model = wh.WeaklyConvexClassifier(strategy=strategy, outside="abstain", **EXACT).fit(X, y)
    pooled = model.predict(X)
    assert (pooled == y).mean() > 0.97  # rows that differ only in pooled rare values are put to a vote
    assert model.coverage_ == 1
    assert [rule.support for rule in model.blocks_] == sorted(
        (rule.support for rule in model.blocks_), reverse=True
    )
    free = np.ones(len(X), bool)
    for rule in model.blocks_:
        rows = met(rule.conditions, X) & free
        free &= ~rows
        assert (rule.support, rule.precision) == (rows.sum(), (y[rows] == rule.label).mean())
        for left_out in rule.conditions:
            assert (
                pooled[met([one for one in rule.conditions if one is not left_out], X)] != rule.label
            ).any()


@pytest.mark.parametrize("seed", range(8))
def test_without_allowances_every_training_row_is_fitted(seed):
    X, y = mixed(seed)
    X = X.drop(columns="code")
    distinct = ~X.duplicated(keep=False)
    model = wh.WeaklyConvexClassifier(**EXACT).fit(X, y)
    assert (model.predict(X) == y)[distinct].all()


@pytest.mark.parametrize("noise", [0, 0.1])
@pytest.mark.parametrize("seed", range(8))
def test_predict_explain_sql_and_probabilities_agree(seed, noise):
    X, y = mixed(seed, 600)
    X.loc[590:, "select"] = "unseen"
    model = wh.WeaklyConvexClassifier(outside="abstain", noise=noise, min_support=4).fit(X[:150], y[:150])
    table = np.array([met(rule.conditions, X) for rule in model.blocks_])
    first = [model.blocks_[column.argmax()] if column.any() else None for column in table.T]
    assert model.explain(X) == first
    assert (
        model.predict(X).tolist() == [rule and rule.label for rule in first] == in_sqlite(model.to_sql(), X)
    )
    assert model.covers(X).tolist() == table.any(axis=0).tolist()
    assert model.score(X, y) == np.mean(
        [rule is not None and rule.label == label for rule, label in zip(first, y, strict=True)]
    )
    model.set_params(outside="nearest")
    assert model.predict(X).tolist() == [rule.label for rule in model.explain(X)]
    assert model.classes_[model.predict_proba(X).argmax(axis=1)].tolist() == model.predict(X).tolist()
    assert model.predict_proba(X).sum(axis=1) == pytest.approx(1)


def test_frames_and_row_order_change_nothing():
    table = pd.read_csv(PENGUINS)
    X, y = table.drop(columns="species"), table.species
    model = wh.WeaklyConvexClassifier(cv=2).fit(X, y)
    polars = pl.read_csv(PENGUINS, null_values="NA")
    for other, labels in [
        (polars.drop("species"), polars["species"]),
        (polars.drop("species").cast({"sex": pl.Categorical}), y),
        (X.convert_dtypes(), y.astype("category")),
        (X.astype({"island": "category"})[::-1], y[::-1]),
    ]:
        assert wh.WeaklyConvexClassifier(cv=2).fit(other, labels).blocks_ == model.blocks_
    assert model.predict(polars.select(reversed(polars.columns))).tolist() == model.predict(X).tolist()
    assert pickle.loads(pickle.dumps(model)).predict_proba(X).tolist() == model.predict_proba(X).tolist()
    assert len(model.blocks_) <= 7
    assert cross_val_score(model, X, y).mean() > 0.95


def test_units_change_no_training_result():
    X, y = load_iris(return_X_y=True)
    plain, scaled = (wh.WeaklyConvexClassifier().fit(X * units, y) for units in (1, [1024, 1, 2.0**-20, 8]))
    assert [rule.support for rule in scaled.blocks_] == [rule.support for rule in plain.blocks_]


def test_the_majority_of_equal_rows_wins():
    model = wh.WeaklyConvexClassifier(learner="hull", cv=0).fit(
        [["a"]] * 3 + [["b"]] * 5, [0, 1, 0, 1, 1, 0, 1, 1]
    )
    assert model.to_text().splitlines() == [
        "1: x0 == b  [5 rows, precision 0.800]",
        "0: x0 == a  [3 rows, precision 0.667]",
    ]


def test_gaps_can_be_the_rule():
    model = wh.WeaklyConvexClassifier().fit({"dose": [1, 2, 3, None, None]}, list("aaabb"))
    assert [str(rule.conditions[0]) for rule in model.blocks_] == ["dose is not missing", "dose is missing"]


def test_a_column_of_many_values_is_still_learned():
    codes = np.arange(1200) % 200
    model = wh.WeaklyConvexClassifier().fit(pd.DataFrame({"zip": pd.Categorical(codes)}), codes % 7 == 0)
    assert model.predict({"zip": np.arange(200)}).tolist() == (np.arange(200) % 7 == 0).tolist()
    assert len(model.blocks_) == 1


def test_a_sample_keeps_a_rare_class():
    X = np.random.default_rng(0).random((5000, 3))
    y = (X[:, 0] > 0.5) + 2 * (X[:, 1] > 0.995)
    model = wh.WeaklyConvexClassifier(max_rows=300).fit(X, y)
    assert set(model.predict(X)) == {0, 1, 2, 3}
    assert model.score(X, y) > 0.99


def test_pipelines_and_searches():
    search = GridSearchCV(
        make_pipeline(StandardScaler(), wh.WeaklyConvexClassifier()),
        {"weaklyconvexclassifier__noise": [0, 0.1]},
        cv=3,
    )
    assert search.fit(*load_iris(return_X_y=True)).best_score_ > 0.9


def test_polygons():
    X, y = make_moons(600, noise=0.1, random_state=0)
    model = wh.WeaklyConvexClassifier("polygons").fit(X[:300], y[:300])
    assert model.score(X[300:], y[300:]) > 0.97
    assert model.predict_proba(X).argmax(axis=1).tolist() == model.predict(X).tolist()
    assert len(model.blocks_) <= 8
    with pytest.warns(wh.WeakHullWarning, match="floating point"):
        expression = model.to_sql()
    assert (
        in_sqlite(expression, pd.DataFrame(X, columns=["x0", "x1"]))
        == model.set_params(outside="abstain").predict(X).tolist()
    )


@given(st.floats(-1e300, 1e300), st.floats(-1e300, 1e300))
def test_a_short_number_stays_in_its_gap(a, b):
    inner, outer = min(a, b), np.nextafter(max(a, b), np.inf).item()
    assert inner <= short_number(inner, outer) < outer


def test_short_numbers_are_short():
    assert [short_number(*gap) for gap in [(0.1234, 0.3456), (1890, 2230), (-3.3, 2.1), (4, 5)]] == [
        0.2,
        2000,
        0,
        4.5,
    ]


@pytest.mark.parametrize(
    ("X", "y", "settings", "message"),
    [
        ({"x": [1, np.inf]}, [0, 1], {}, "Row 1 of column 'x' is inf"),
        ({"x": [1, 2]}, ["a", None], {}, "row 1 has no label"),
        ({"x": [1, 2]}, [0], {}, "2 samples and 1 labels"),
        ({"x": [1, 2]}, [0.5, 0.7], {}, "Unknown label type"),
        ({"x": [1, 2]}, [0, 1], {"space": "hamming"}, "Row 1 of column 'x' is 2"),
        ({"x": [1, 2]}, [0, 1], {"space": "polygons"}, "1 column, but 2"),
        ({"x": [1, 2]}, [0, 1], {"outside": "neares"}, "Did you mean 'nearest'"),
    ],
)
def test_bad_input_is_named(X, y, settings, message):
    with pytest.raises(wh.InputError, match=message):
        wh.WeaklyConvexClassifier(**settings).fit(X, y)


def test_text_in_a_number_column_is_refused_at_prediction():
    with pytest.raises(wh.InputError, match="Row 1 of column 'x' is 'two'"):
        wh.WeaklyConvexClassifier().fit({"x": [1, 2]}, [0, 1]).predict({"x": [1, "two"]})


@pytest.mark.parametrize(("label", "message"), [(np.nan, "row 2 has no label"), (1, "mix text and numbers")])
def test_a_list_of_labels_is_not_turned_into_text(label, message):
    with pytest.raises(wh.InputError, match=message):
        wh.WeaklyConvexClassifier().fit({"x": [1, 2, 3, 4]}, ["a", "b", label, "a"])


def test_tiny_values_stay_apart():
    X, y = {"p": [1e-20, 2e-20, 3e-20, 4e-20, 1, 2, 3, 4, 5]}, [0, 0, 1, 1, 0, 0, 0, 0, 0]
    assert wh.WeaklyConvexClassifier(**EXACT).fit(X, y).predict(X).tolist() == y


def test_a_constant_column_has_no_say_in_distances():
    model = wh.WeaklyConvexClassifier().fit({"x": [0, 1, 8, 9], "year": [2020] * 4}, list("aabb"))
    assert model._rules.nearest(model._table({"x": [2, 7], "year": [2021] * 2}), np.arange(2))[
        0
    ].tolist() == [0, 1]


def test_categories_keep_their_type():
    model = wh.WeaklyConvexClassifier().fit({"zip": ["10", "10", "20", "20"]}, [0, 0, 1, 1])
    assert model.predict({"zip": "20"}).tolist() == [1]
    assert model.predict({"zip": [10, 20]}).tolist() == [0, 1]
    with pytest.raises(wh.InputError, match="like 1, but in training they were like '10'"):
        model.predict({"zip": [1, 2]})
    bins = pd.DataFrame({"age": pd.cut([1, 2, 8, 9], [0, 5, 10])})
    assert wh.WeaklyConvexClassifier().fit(bins, [0, 0, 1, 1]).predict(bins).tolist() == [0, 0, 1, 1]
