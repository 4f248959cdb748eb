"""The classifier on noisy and on clean labels, its controls, and its reports."""

import csv
import io
import itertools
import json
import re
from pathlib import Path
from unittest.mock import Mock

import numpy as np
import pandas as pd
import pytest
import scipy.sparse
from sklearn.metrics import log_loss
from tables import in_sqlite, mixed

import weakhull as wh
from weakhull import WeaklyConvexClassifier as Classifier
from weakhull.learners import _candidates, _decision_list, _training
from weakhull.rules._tests import count_bounds

CASES = Path(__file__).parent / "cases"


def case(name):
    table = pd.read_csv(CASES / f"{name}.csv")
    return table.iloc[:, :-1], table.iloc[:, -1]


def planted(rows, share, seed=0):
    """Three rules among six columns, with this share of the labels flipped."""
    random = np.random.default_rng(seed)
    X = pd.DataFrame(random.normal(size=(rows, 5)), columns=list("abcde")).assign(
        f=random.choice(list("uvwxy"), rows)
    )
    truth = (
        ((X.a > 0.6) & (X.b > 0)) | ((X.c.abs() < 0.5) & X.f.isin(["u", "x"])) | ((X.a < -0.8) & (X.d < 0))
    )
    return X, truth ^ (random.random(rows) < share)


def test_one_noisy_rule_is_one_rule():
    X, y = case("one-rule-noisy")
    model = Classifier().fit(X, y)
    ((condition,),) = [rule.conditions for rule in model.blocks_]
    assert (condition.column, condition.lower) == ("a", pytest.approx(0, abs=0.05))
    assert model.otherwise_.support + model.blocks_[0].support == len(y)
    assert [model.blocks_[rule] for rule in model.apply(X)] == model.explain(X)
    assert [rule.label for rule in model.explain(X)] == model.predict(X).tolist()
    assert (
        pd.isna(model.set_params(outside="abstain").predict(X)).tolist() == (X.a < condition.lower).tolist()
    )
    assert Classifier(min_support=1, max_rows=None).fit(X, y).score(X, y) == 1


@pytest.mark.parametrize("share", [0, 0.05, 0.2])
def test_planted_rules_are_found_with_honest_probabilities(share):
    model, (unseen, labels) = Classifier().fit(*planted(3000, share)), planted(9000, share, 1)
    assert len(model.blocks_) == 3
    assert model.score(*planted(9000, 0, 1)) > 0.985
    entropy = -share * np.log(share or 1) - (1 - share) * np.log(1 - share)
    assert log_loss(labels, model.predict_proba(unseen)) < entropy + 0.02
    assert share or model.score(*planted(3000, 0)) == 1


def test_a_large_table_is_judged_on_all_its_rows(monkeypatch):
    for module in (_decision_list, _training):
        monkeypatch.setattr(module, "LARGE", 1000)
    model = Classifier(max_rows=50).fit(*planted(5000, 0.1))
    assert sum(rule.label for rule in model.blocks_) == 3
    assert len(model.blocks_) <= 4
    assert model.score(*planted(9000, 0, 1)) > 0.99


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    ("space", "shape"),
    [("boxes", (800, 12)), ("polygons", (800, 2)), ("hamming", (800, 14)), ("lonlat", (800, 2))],
)
def test_pure_noise_gives_no_rule(space, shape, seed, tmp_path):
    random = np.random.default_rng(seed)
    X, y = (
        random.integers(2, size=shape) if space == "hamming" else random.random(shape),
        random.random(800) < [0.5, 0.3, 0.1][seed],
    )
    Classifier(space).fit(X, y).save(tmp_path / "model.json")
    model = wh.load(tmp_path / "model.json")
    assert (model.blocks_, model.coverage_) == ([], 0)
    assert model.predict_proba(X)[:, 1] == pytest.approx(y.mean(), abs=0.03)  # shares may be evened out
    assert model.to_sql() == "NULL"


@pytest.mark.parametrize("space", ["boxes", "hamming"])
@pytest.mark.parametrize("function", ["majority", "parity", "random"])
def test_a_full_truth_table_is_learned_without_error(space, function):
    X = np.array(list(itertools.product([0, 1], repeat=3 if function == "majority" else 6)))
    y = {
        "majority": X.sum(axis=1) > 1,
        "parity": X.sum(axis=1) % 2,
        "random": np.random.default_rng(0).random(len(X)) < 0.4,
    }[function]
    assert Classifier(space).fit(X, y).score(X, y) == 1


def test_noisy_bits_and_their_pla():
    random, cube = np.random.default_rng(0), np.array(list(itertools.product([0, 1], repeat=8)))
    X = random.integers(2, size=(1500, 8))

    def truth(bits):  # an exception, and then a broad rule
        return np.where(bits[:, :3].all(axis=1), 2, bits[:, 0] | (bits[:, 4] & bits[:, 5]))

    model = Classifier("hamming").fit(
        X, np.where(random.random(1500) < 0.15, random.integers(3, size=1500), truth(X))
    )
    assert model.predict(cube).tolist() == truth(cube).tolist()
    terms = [line.split() for line in wh.export(model, "pla").splitlines() if line[0] != "."]
    for row, label in zip(cube, truth(cube), strict=True):
        text = "".join(map(str, row))
        assert {bits.index("1") for term, bits in terms if re.match(term.replace("-", "."), text)} == {label}


@pytest.mark.parametrize("space", ["polygons", "lonlat"])
@pytest.mark.parametrize("share", [0, 0.1])
def test_noisy_areas(space, share):
    random = np.random.default_rng(0)
    X, unseen = random.random((2, 5000, 2))

    def truth(points):
        return (np.hypot(*(points - 0.3).T) < 0.2) + 2 * (np.hypot(*(points - 0.75).T) < 0.15)

    model = Classifier(space).fit(
        X, np.where(random.random(5000) < share, random.integers(3, size=5000), truth(X))
    )
    assert len(model.blocks_) <= 4
    assert model.score(unseen, truth(unseen)) > 0.98
    assert len(Classifier(space, max_rules=1).fit(X, truth(X)).blocks_) == 1


@pytest.mark.parametrize("seed", range(6))
def test_sql_and_a_saved_model_agree_with_a_list(seed, tmp_path):
    X, y = mixed(seed, 1500)
    X.loc[1490:, "select"] = "unseen"
    X["code"] += (X["count"] % 2).astype(str)  # more values than codes
    model = Classifier(
        outside="abstain", class_weight={y[0]: 2} if seed % 2 else None, learner="decision-list"
    )
    assert model.fit(X[:1000], y[:1000]).otherwise_ is not None
    assert model.predict(X).tolist() == in_sqlite(model.to_sql(), X)
    for place, rule in enumerate(model.blocks_):
        rows = model.apply(X[:1000]) == place
        assert (rule.support, rule.precision) == (rows.sum(), (y[:1000][rows] == rule.label).mean())
    model.set_params(outside="nearest").save(tmp_path / "model.json")
    loaded = wh.load(tmp_path / "model.json")
    assert (loaded.to_text(), loaded.get_params()) == (model.to_text(), model.get_params())
    assert loaded.predict_proba(X).tolist() == model.predict_proba(X).tolist()
    assert model.classes_[model.predict_proba(X).argmax(axis=1)].tolist() == model.predict(X).tolist()


def test_a_noisy_category_of_many_values():
    random = np.random.default_rng(0)
    codes = random.integers(150, size=6000)
    X, truth = {"zip": codes.astype(str), "other": random.random(6000)}, codes % 5 == 0
    model = Classifier().fit(X, truth ^ (random.random(6000) < 0.2))
    assert len(model.blocks_) <= 3
    assert model.score(X, truth) > 0.97


@pytest.mark.parametrize("settings", [{}, {"min_support": 2}, {"max_conditions": 2}])
def test_the_order_of_rows_and_columns_changes_nothing(settings):
    X, y = planted(500, 0.1)
    first, second = (Classifier(**settings).fit(*data) for data in ((X, y), (X.iloc[::-1, ::-1], y[::-1])))
    assert first.to_text() == second.to_text()


@pytest.mark.parametrize("pure", [{}, {"noise": 0}])
@pytest.mark.parametrize(("rules", "conditions"), [(1, None), (2, 2), (None, 1)])
def test_limits(rules, conditions, pure):
    X, y = planted(1000, 0 if pure else 0.03)
    y |= X.e > 1
    model = Classifier(max_rules=rules, max_conditions=conditions, **pure).fit(X, y)
    assert 1 <= len(model.blocks_) <= (rules or 99)
    assert all(count_bounds(rule.conditions) <= (conditions or 99) for rule in model.blocks_)
    covered = model.covers(X)
    assert covered.mean() > 0.1
    assert model.score(X[covered], y[covered]) >= (1 if pure else 0.7)


def test_a_limit_that_no_pure_rule_meets():
    with pytest.warns(wh.WeakHullWarning, match="No pure rule is that short"):
        assert not Classifier(noise=0, max_conditions=1).fit(*planted(1000, 0.03)).blocks_


@pytest.mark.parametrize("space", ["boxes", "polytopes"])
@pytest.mark.parametrize("least", [150, 200])
def test_a_least_support_for_noisy_labels(space, least):
    model = Classifier(space, noise="auto", min_support=least).fit(*planted(1500, 0.1))
    assert min(rule.support for rule in model.blocks_) >= least


def test_balanced_weights_find_the_one_risky_region():
    (rule,) = Classifier(class_weight="balanced", learner="decision-list").fit(*case("imbalanced")).blocks_
    assert (rule.label, [one.column for one in rule.conditions]) == ("fraud", ["a"])
    assert rule.conditions[0].lower == pytest.approx(1.3, abs=0.15)


def test_weights_of_rows():
    X, y = planted(900, 0.1)
    counts = np.random.default_rng(0).integers(3, size=900)
    rows = np.repeat(np.arange(900), counts)
    assert Classifier().fit(X, y, counts).to_text() == Classifier().fit(X.iloc[rows], y.iloc[rows]).to_text()
    assert Classifier().fit(X, y, np.full(900, 1 / 1024)).to_text() == Classifier().fit(X, y).to_text()
    assert Classifier().fit([[0]] * 3, ["a", "a", "b"], [0.1, 0.1, 0.5]).predict([[0]]).tolist() == ["b"]
    summed = Classifier().fit({"dose": [0, 0, 1, 1]}, ["a", "b", "a", "b"], [60_000, 40_000, 30_000, 70_000])
    assert summed.predict_proba({"dose": [0, 1]})[:, 1] == pytest.approx([0.4, 0.7], abs=0.01)


@pytest.mark.parametrize(
    ("settings", "weights", "message"),
    [
        ({}, [1, -1], "value -1"),
        ({}, [1, np.nan], "value nan"),
        ({}, [1], "each of the 2 rows"),
        ({"class_weight": "equal"}, None, "Give 'balanced'"),
        ({"class_weight": {"A": 2}}, None, "names 'A', but the labels are 'a', 'b'"),
        ({"max_rules": 0}, None, "max_rules is 0"),
    ],
)
def test_bad_controls_are_named(settings, weights, message):
    with pytest.raises(wh.InputError, match=message):
        Classifier(**settings).fit([[0], [1]], ["a", "b"], weights)


def test_sparse_input():
    X = scipy.sparse.random(400, 9, 0.4, "csr", random_state=0)
    y = X[:, 3].toarray().ravel() > 0.2
    assert Classifier().fit(X, y).to_text() == Classifier().fit(X.toarray(), y).to_text()
    with pytest.raises(wh.InputError, match="Keep fewer columns"):
        Classifier().fit(scipy.sparse.csr_array((10**6, 10**6)), y)


def test_a_prediction_needs_only_the_columns_that_the_rules_use(run):
    X, y = case("unused-columns")
    model = Classifier().fit(X, y)
    assert model.predict(X[["used"]]).tolist() == model.predict(X.assign(spare1="?")).tolist() == y.tolist()
    with pytest.raises(wh.InputError, match="no column 'used'"):
        model.predict(X[["spare1"]])
    run(f"fit {CASES / 'unused-columns.csv'} --label y -o model.json")
    rows = list(
        csv.DictReader(io.StringIO(run(f"predict model.json {CASES / 'unused-columns-new.csv'}").stdout))
    )
    assert [row["prediction"] for row in rows] == ["hi" if int(row["used"]) > 50 else "lo" for row in rows]


def test_the_report(run):
    line = f"fit {CASES / 'imbalanced.csv'} --label y --class-weight balanced"
    result, said = (
        json.loads(run(f"{line} --json -o model.json").stdout),
        run(f"{line} --plot rules.png").stdout,
    )
    assert (len(result["cv_scores"]), result["largest_class_share"]) == (5, 579 / 600)
    assert "in 5-fold cross-validation. Always guessing ok gives 96.5%." in said
    fraud = result["per_class"]["fraud"]
    assert re.search(rf"fraud +21 +{fraud['recall']:.1%} +{fraud['precision']:.1%}", said)

    X, y = case("imbalanced")
    flagged = wh.load("model.json").predict(X) == "fraud"
    own = json.loads(run(f"{line} --json --cv 0 --learner {result['learner']}").stdout)["per_class"]["fraud"]
    assert (own["recall"], own["precision"]) == (flagged[y == "fraud"].mean(), (y[flagged] == "fraud").mean())


def test_what_the_commands_say(run):
    assert "a: q is not missing  [4 rows" in run(f"fit {CASES / 'bool-present.csv'} --label y").stdout
    assert "Accuracy: 100.0%" in run(f"fit {CASES / 'majority.csv'} --label f").stdout
    assert "weakhull fit" in run(f"learn {CASES / 'learn-category.csv'} --label left --positive y").stderr
    random = np.random.default_rng(0)
    pd.DataFrame({"x": random.random(300), "y": random.random(300) < 0.4}).to_csv("noise.csv", index=False)
    assert (
        "explains more than chance would"
        in run("fit noise.csv --label y -o model.json --plot none.png").stdout
    )
    assert run("predict model.json -", stdin="note\nhello\n").stdout.split()[1] == "hello,False"


def test_each_control_has_a_flag(run):
    X, y = planted(600, 0.1)
    weights = np.random.default_rng(0).uniform(0.5, 2, 600).round(2)
    X.assign(y=y, w=weights).to_csv("table.csv", index=False)
    line = "fit table.csv --label y --cv 0 --max-rules 2 --max-conditions 2 --sample-weight w --class-weight"
    run(f"{line} true=1.5 -o model.json")
    model = Classifier(max_rules=2, max_conditions=2, class_weight={True: 1.5}, cv=0).fit(X, y, weights)
    assert wh.load("model.json").to_text() == model.to_text()
    assert "such as yes=5" in run(f"{line} heavy", 2).stderr
    assert (
        "line 2: the weight is missing"
        in run("fit - --label y --sample-weight w", 2, "x,w,y\n1,,a\n2,1,b\n").stderr
    )
    assert (
        "for tables"
        in run("fit karate-members.csv --label club --graph karate-friendships.csv --max-rules 2", 2).stderr
    )


def test_pictures_of_a_list():
    X, y = planted(1500, 0.1)
    picture = wh.plotting.plot_classifier(Classifier().fit(X, y), X, y, columns=["a", "b"])
    assert "Not drawn: 1 rule on other columns" in picture.texts[-1].get_text().replace("\n", " ")
    assert wh.plotting.plot_classifier(Classifier().fit(X, X.index % 2), X).get_title().startswith("0 rules")


def test_pure_rules_leave_the_race_after_one_fold_where_a_few_rules_leave_only_noise(monkeypatch):
    X, y = wh.read_table(Path(__file__).parents[2] / "examples" / "loans.csv", label="outcome")
    monkeypatch.setattr(_candidates, "pure_rules", counted := Mock(wraps=_candidates.pure_rules))
    assert len(wh.WeaklyConvexClassifier().fit(X, y).blocks_) == 2
    assert counted.call_count == 1
