"""What a classifier states holds on new rows, and it keeps the evidence."""

import json
import pickle
import warnings

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from sklearn.model_selection import GroupKFold, KFold, RepeatedKFold, TimeSeriesSplit, cross_val_predict

import weakhull as wh

W = wh.WeaklyConvexClassifier


def linear(count, width=3, slope=3.0, offset=0.0, seed=0):
    random = np.random.default_rng(seed)
    X = random.normal(size=(count, width))
    return X, random.logistic(size=count) < offset + slope * X.sum(axis=1) / np.sqrt(width)


def facts(run, line):
    return json.loads(run(f"fit {line} --json").stdout)


@pytest.mark.parametrize("space", ["boxes", "polytopes"])
@pytest.mark.parametrize("copies", [1, 4])
def test_random_labels_get_probabilities_near_a_half(space, copies):
    stated = []
    for seed in range(6):
        X = np.random.default_rng(seed).normal(size=(220, 30))
        model = W(space).fit(np.repeat(X[:20], copies, 0), np.repeat(np.arange(20) % 2, copies))
        stated.append(model.predict_proba(X[20:]).max(axis=1).mean())
    assert np.mean(stated) < 0.57


def test_few_rows_in_many_columns_get_a_dense_face():
    X, y = linear(2000, 20, slope=0)
    X += np.where(y, 0.4, -0.4)[:, None]
    model = W("polytopes").fit(X[:24], y[:24])
    assert model.learner_ == "dense"
    assert model.score(X[24:], y[24:]) > 0.85


def test_the_held_out_accuracy_is_that_of_fitting_each_fold(tmp_path):
    X, y = linear(150)
    splitter = KFold(3, shuffle=True, random_state=0)
    model = W("polytopes", learner="dense", cv=splitter).fit(X, y)
    found = model.held_out_
    predicted = cross_val_predict(W("polytopes", learner="dense", cv=0), X, y, cv=splitter)
    assert (found.folds, found.rows, found.accuracy) == (3, 150, pytest.approx((predicted == y).mean()))
    assert found.recall[1] == pytest.approx(predicted[y].mean())
    assert found.accuracy_interval[0] < found.accuracy < found.accuracy_interval[1]
    assert found.log_loss < found.baseline_log_loss == pytest.approx(np.log(2), abs=0.02)
    model.save(tmp_path / "model.json")
    for again in wh.load(tmp_path / "model.json"), pickle.loads(pickle.dumps(model)):
        assert again.held_out_ == found
        assert again.predict_proba(X).tolist() == model.predict_proba(X).tolist()
    assert W(cv=0).fit(X, y).held_out_ is None


def test_equal_rows_are_votes(cases):
    cases("fit ratings.csv --label y --space polytopes -o m.json")
    assert wh.load("m.json").predict_proba({"a": [2], "b": [4]})[0, 1] == pytest.approx(0.47, abs=0.06)
    assert (
        "4 <= a <= 5 and 4 <= b <= 5" in cases("learn grid.csv --label y --positive yes --noise auto").stdout
    )
    random = np.random.default_rng(0)
    visits = random.integers(0, 20, 1000)
    y = (visits >= 14) ^ (random.random(1000) < 0.05)
    found = wh.learn(wh.Graph(nx.path_graph(20)), visits[y], visits[~y], noise="auto")
    assert list(found.blocks) == [tuple(range(14, 20))]


def test_three_noisy_classes_get_few_rules(cases):
    assert facts(cases, "three-classes.csv --label y --space polytopes")["n_blocks"] <= 3


def test_a_code_for_no_value_hides_no_rule(cases):
    result = cases("fit no-data-code.csv --label y --space polytopes --cv 0")
    assert "Column 't' has 999999999 in 12 rows" in result.stderr
    assert "= 22  " in result.stdout


def test_patients_are_held_out_whole(cases):
    said = cases("fit visits.csv --label readmitted --exclude patient_id --learner hull").stderr
    assert "pass --cv-groups patient_id" in said
    found = facts(cases, "visits.csv --label readmitted --cv-groups patient_id --learner hull")
    assert "patient_id" not in found["features"]
    assert found["cv_accuracy"] < 0.65
    table = pd.read_csv("visits.csv")
    X, y = table[["age", "height", "pulse"]], table.readmitted
    model = W(learner="hull", cv=GroupKFold(3)).fit(X, y, groups=table.patient_id)
    assert model.predict_proba(X).max() < 0.7
    line = "visits.csv --label readmitted --positive yes --cv-groups patient_id --json"
    learned = json.loads(cases(f"learn {line} --strategy local").stdout)
    assert learned["cv_positives_found"] - learned["cv_negatives_inside"] < 0.3
    assert json.loads(cases(f"tradeoff {line}").stdout)["points"][-1]["held_out_precision"] < 0.8


def test_later_days_are_held_out(cases):
    assert "--cv-order day" in cases("fit daily.csv --label alarm --learner hull").stderr
    assert facts(cases, "daily.csv --label alarm --cv-order day --learner hull")["cv_accuracy"] < 0.6
    X, y = wh.read_table("daily.csv", label="alarm")
    with warnings.catch_warnings(action="error"):
        assert W(learner="hull", cv=TimeSeriesSplit()).fit(X, y).held_out_.accuracy < 0.6


@pytest.mark.parametrize(
    ("change", "groups", "cv", "notice", "is_tested"),
    [
        ({}, [7] * 60, None, "All rows are in one group", False),
        ({0: 2}, None, None, "trains on no row of the class 2", True),
        ({0: 2, 1: 2}, None, [(range(30), range(30, 60))], "holds out a row of the class 2", True),
        ({}, np.arange(60) % 3, 5, "3 folds were made", True),
    ],
)
def test_folds_that_cannot_be_had_get_a_notice_and_an_answer(change, groups, cv, notice, is_tested):
    X, y = linear(60, 2, slope=9)
    y = np.array([change.get(row, int(label)) for row, label in enumerate(y)])
    with pytest.warns(wh.WeakHullWarning, match=notice):
        model = W("polytopes", cv=cv).fit(X, y, groups=groups)
    assert model.score(X, y) > 0.8
    assert (model.held_out_ is not None) == is_tested


@pytest.mark.parametrize(
    "cv", [1, -2, 2.5, True, "five", [], [([0, 1], [1, 2])], [([0], [99])], GroupKFold()]
)
def test_folds_that_make_no_sense_are_refused(cv):
    with pytest.raises(wh.InputError, match="cv") as caught:
        W(cv=cv).fit(*linear(20))
    assert caught.value.option == "cv"


def test_a_gap_that_training_never_had_gets_a_mean_probability(cases):
    cases("fit labs.csv --label risk -o m.json")
    result = cases("predict m.json labs-new.csv --proba")
    assert "'creatinine', 'ward', which had no gaps in training" in result.stderr
    high = [float(line.split(",")[3]) for line in result.stdout.splitlines()[1:]]
    assert high == pytest.approx([0.4, 0.07, 0.35, 0.9, 0.9], abs=0.07)


def test_a_region_says_what_backs_it(tmp_path):
    X, y = linear(3000, slope=6)
    with warnings.catch_warnings(action="error"):
        region = W("polytopes", learner="dense").fit(X, y).region(True, 0.95)
    assert 0.95 <= region.backing.lower_bound < region.backing.passed / region.backing.inside
    assert region.backing.inside == pytest.approx(region.contains(X).sum(), rel=0.05)
    region.save(tmp_path / "region.json")
    assert wh.load(tmp_path / "region.json").backing == region.backing
    with pytest.warns(wh.WeakHullWarning, match=r"0.95 is not backed.* about \d+ rows, where there are 60"):
        W("polytopes", learner="dense").fit(X[:60], y[:60]).region(True, 0.95)
    with pytest.warns(wh.WeakHullWarning, match="keeps no held-out rows"):
        assert W("polytopes", cv=0).fit(X[:60], y[:60]).region(True, 0.9).backing is None


def test_among_three_classes_a_region_shrinks_as_the_probability_rises():
    random = np.random.default_rng(13)
    X = random.uniform(-1, 1, (300, 2))
    scores = 3 * np.column_stack([X, -X.sum(axis=1)])
    model = W("polytopes", learner="likelihood").fit(X, (scores + random.gumbel(size=scores.shape)).argmax(1))
    with warnings.catch_warnings(action="ignore"):
        volumes = [model.region(1, probability).volume for probability in (0.3, 0.5, 0.51, 0.8)]
    assert volumes == sorted(volumes, reverse=True)


def test_a_rare_class_keeps_its_ranking():
    X, y = linear(3000, 2, slope=0.9, offset=-3.3)
    model = W("polytopes", learner="likelihood").fit(X, y)
    assert model.predict(X).mean() < 0.005
    assert model.held_out_.auc > 0.68


@pytest.mark.parametrize(
    ("space", "learner"),
    [
        ("boxes", "decision-list"),
        ("boxes", "likelihood"),
        ("boxes", "hull"),
        ("polytopes", "dense"),
        ("polygons", "likelihood"),
    ],
)
def test_rules_for_a_positive_class_go_by_risk_and_state_real_rates(space, learner, tmp_path):
    random = np.random.default_rng(0)
    X = random.random((1500, 2))
    risk = np.select([X[:, 0] > 0.85, X[:, 1] > 0.8], [0.5, 0.25], 0.02)
    y = np.where(random.random(1500) < risk, "bad", random.choice(["fine", "good"], 1500))
    W(space, learner=learner, positive="bad", cv=2).fit(X, y).save(tmp_path / "model.json")
    model = wh.load(tmp_path / "model.json")
    assert model.classes_.tolist() == ["bad", "not bad"]
    assert {rule.label for rule in model.blocks_} == {"bad"}
    rates = [rule.rate for rule in model.blocks_]
    assert rates == sorted(rates, reverse=True)
    first = model.apply(X) == 0
    assert (rates[0], model.blocks_[0].lift) == pytest.approx(
        ((y[first] == "bad").mean(), (y[first] == "bad").mean() / (y == "bad").mean())
    )
    assert model.predict_proba(random.random((3000, 2)))[:, 0].mean() == pytest.approx(risk.mean(), abs=0.03)
    assert model.score(X, y) == ((model.predict(X) == "bad") == (y == "bad")).mean()


def test_positive_on_the_command_line(run):
    said = run(
        "fit penguins.csv --label species --positive Chinstrap --positive Gentoo --cv 0 -o m.json"
    ).stdout
    assert "Chinstrap or Gentoo: " in said
    assert "lift 1.8" in said
    assert " 1.8  Chinstrap or Gentoo: " in run("score m.json penguins.csv").stdout
    assert json.loads(run("score m.json penguins.csv --json").stdout)["accuracy"] > 0.9


def test_a_precision_that_held_out_rows_do_not_back_is_warned_of():
    found = wh.tradeoff(*wh.read_table("examples/loans.csv", label="outcome"), "default")
    with warnings.catch_warnings(action="error"):
        found.pick(precision=0.8)
    with pytest.warns(wh.WeakHullWarning, match="precision 0.95 of point . is not backed"):
        found.pick(precision=0.95)


def test_vertices_keep_their_evidence(tmp_path):
    known = np.arange(0, 60, 2)
    model = wh.VertexClassifier(nx.path_graph(60), cv=3).fit(known, known < 30, groups=known // 4)
    assert (model.held_out_.folds, model.held_out_.auc) == (3, None)
    assert 0.9 <= model.held_out_.accuracy <= 1
    model.save(tmp_path / "model.json")
    assert wh.load(tmp_path / "model.json").held_out_ == model.held_out_


def test_a_truth_table_stays_exact_for_a_positive_class():
    bits = (np.arange(16)[:, None] >> np.arange(4)) & 1
    model = W("hamming", positive=1).fit(bits, bits.sum(axis=1) % 2)
    assert (len(model.blocks_), model.score(bits, bits.sum(axis=1) % 2)) == (8, 1)


def test_a_fold_may_have_no_weight():
    X = np.arange(60.0)[:, None]
    with warnings.catch_warnings(action="ignore"):
        model = W(class_weight={False: 0, True: 1}, cv=KFold(3)).fit(X, X[:, 0] >= 30)
    assert model.predict(X).all()
    assert "expect" not in model.to_text()


def test_a_handful_of_examples_keep_their_hull():
    found = wh.learn(
        "polygons", [[0, 0], [1, 0], [0, 1], [1, 1]], [[0, 0], [5, 5], [6, 5], [5, 6]], noise="auto"
    )
    assert (found.n_blocks, found.set_aside) == (1, ((), (0,)))


@pytest.mark.parametrize("positive", [False, True])
def test_monotone_speaks_of_the_second_class_whichever_is_positive(positive):
    X, y = linear(300, 1)
    assert W(positive=positive, monotone={0: 1}, cv=0).fit(X, y).score(X, y) > 0.75
    assert W(positive=positive, monotone={0: -1}, cv=0).fit(X, y).blocks_ == []


def test_a_row_that_is_held_out_again_counts_once():
    splitter = RepeatedKFold(n_splits=2, n_repeats=3, random_state=0)
    found = W("polytopes", learner="dense", cv=splitter).fit(*linear(40)).held_out_
    assert (found.folds, found.rows) == (6, 40)
