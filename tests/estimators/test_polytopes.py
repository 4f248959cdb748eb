"""The estimators, with polytopes."""

import itertools
import pickle

import dask.dataframe as dd
import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from scipy.special import expit
from scipy.stats import entropy
from sklearn.metrics import log_loss, roc_auc_score
from sklearn.model_selection import train_test_split
from tables import in_sqlite, meets, mixed

import weakhull as wh
from weakhull.columns._reading import read_columns
from weakhull.engines.regions import _fit
from weakhull.engines.regions._link import Link
from weakhull.geometry._faces import Faces
from weakhull.learners._rounding import TermBlock, printed_faces
from weakhull.learners._training import arranged


def fitted(X, y, sample_weight=None, **settings):
    return wh.WeaklyConvexClassifier("polytopes", **settings).fit(X, y, sample_weight)


def slab(count, seed):
    points = np.random.default_rng(seed).random((count, 3))
    inside = (np.abs(points.sum(axis=1) - 1.5) < 0.3) & (np.linalg.norm(points - 0.5, axis=1) < 0.45)
    return pd.DataFrame(points * (1, 1000, 0.1), columns=list("abc")), np.where(inside, "safe", "unsafe")


def calls(count, seed, idle=3):
    """A table, its labels, and their true probabilities. Customers leave for two reasons."""
    random = np.random.default_rng(seed)
    X = pd.DataFrame(
        {
            "day": random.normal(30, 9, count).round(2),
            "eve": random.normal(17, 6, count).round(2),
            "plan": random.choice(["no", "yes"], count),
            "complaints": random.poisson(1.5, count),
            **{f"idle{place}": random.lognormal(place % 5, 1, count) for place in range(idle)},
        }
    )
    depths = np.maximum(np.where(X.plan == "no", (X.day + X.eve - 55) / 1.5, -9), 5 * (X.complaints - 3.5))
    return X, random.random(count) < expit(depths), expit(depths.to_numpy())


def awkward(seed):
    """Every kind of column, with two or three classes whose edges are slanted."""
    (X, _), random = mixed(seed, 500), np.random.default_rng(seed)
    size = X['size "cm"']
    X["a - b"] = random.normal(1e6, 30, len(X)).round(1)
    sums = (
        (size / size.std()).fillna(1) + X["count"] / 2 + (X["a - b"] - 1e6) / 30 + 2 * X["select"].eq("007")
    )
    y = np.digitize(sums + random.logistic(0, 0.2, len(X)), [1.5] if seed % 2 else [0.5, 2.5])
    return X, np.where(X["flag"].eq(True) & X["count"].eq(0), 0, y)


def faces_met(model, X):
    """For each rule: [face, row]."""
    rows = X.to_dict("records")
    return [
        np.array([[meets(one, row) for row in rows] for one in rule.conditions]) for rule in model.blocks_
    ]


@pytest.mark.parametrize("idle", [3, 200])
def test_a_sum_and_a_category_are_found_among_idle_columns(idle):
    (X, y, _), (new, _, truth) = calls(3000, 0, idle), calls(5000, 1, idle)
    model = fitted(X, y)
    tests = sorted((one for rule in model.blocks_ for one in rule.conditions), key=str)
    complaints, charges, plan = tests
    assert (len(model.blocks_), model.learner_, model.otherwise_.label) == (2, "likelihood", False)
    assert (str(complaints), str(plan)) == ("complaints >= 4", "plan == no")
    assert (charges.terms, charges.factors, charges.lower) == (
        ("day", "eve"),
        (1, 1),
        pytest.approx(55, 0.01),
    )
    assert np.abs(model.predict_proba(new)[:, 1] - truth).mean() < 0.015


@pytest.mark.parametrize("seed", range(8))
def test_what_is_printed_predicts_and_nothing_is_idle(seed, tmp_path):
    X, y = awkward(seed)
    model = fitted(X, y)
    assert any(isinstance(one, wh.Inequality) for rule in model.blocks_ for one in rule.conditions)
    assert model.score(X, y) > 0.8

    def labels(faces):
        met = np.array([rule.all(axis=0) for rule in faces])
        return [model.blocks_[rows.argmax()].label if rows.any() else None for rows in met.T]

    faces = faces_met(model, X)
    for rule, own in enumerate(faces):
        changes = [np.delete(own, face, axis=0) for face in range(len(own))] + [np.zeros_like(own)]
        assert all(labels([*faces[:rule], one, *faces[rule + 1 :]]) != labels(faces) for one in changes)

    both = pd.concat([X, X.apply(np.random.default_rng(seed).permutation)], ignore_index=True)
    assert (model.predict_proba(both).argmax(axis=1) == model.predict(both)).all()
    model.save(tmp_path / "model.json")
    for copy in wh.load(tmp_path / "model.json"), pickle.loads(pickle.dumps(model)):
        assert (copy.to_text(), copy.learner_) == (model.to_text(), "likelihood")
        assert copy.predict_proba(both).tolist() == model.predict_proba(both).tolist()
    wanted = labels(faces_met(model, both))
    assert model.set_params(outside="abstain").predict(both).tolist() == wanted
    assert in_sqlite(model.to_sql(), both) == wanted


@pytest.mark.parametrize("seed", range(4))
def test_the_order_of_rows_and_columns_does_not_matter(seed):
    X, y = awkward(seed)
    order = np.random.default_rng(0).permutation(len(y))
    model, other = fitted(X, y), fitted(X.iloc[order, ::-1], y[order])
    assert other.to_text() == model.to_text()
    assert other.predict_proba(X).tolist() == model.predict_proba(X).tolist()


def test_rounding_cannot_move_a_sharp_face_across_distant_rows():
    table = read_columns({"calls": np.arange(800) % 8}, {})
    data = arranged(
        table, (table["calls"].values > 3).astype(int), np.ones(800), np.ones(2), True, np.zeros(800, int)
    )
    block = TermBlock(1, ["calls"], Faces(np.array([[-30.0]]), np.array([-111.0])), Link())
    (face,) = printed_faces(block, data, {"calls": 3}, np.full(800, -np.inf), False)
    assert str(face.test) == "calls >= 4"


def test_units_do_not_matter():
    X, y, _ = calls(2000, 0)
    other = X.assign(day=X.day * 1e-9, eve=X.eve * 1e7 + 1e12)
    assert (fitted(other, y).predict(other) == fitted(X, y).predict(X)).mean() > 0.99


def test_weights():
    X, y, _ = calls(700, 0)
    repeats = np.random.default_rng(0).integers(0, 4, len(y))
    rows = np.repeat(np.arange(len(y)), repeats)
    assert fitted(X, y, repeats).to_text() == fitted(X.iloc[rows], y[rows]).to_text()
    assert fitted(X, y, class_weight={True: 8}).predict(X)[y].mean() > fitted(X, y).predict(X)[y].mean()


def test_a_date_is_a_condition_of_its_own():
    X, _, _ = calls(1500, 0)
    X["since"] = pd.Timestamp("2020-01-01") + pd.to_timedelta(np.arange(1500), "D")
    model = fitted(X, y := (X.since >= "2022-01-01") & (X.day + X.eve > 45))
    assert "since >= 202" in model.to_text()
    assert model.score(X, y) > 0.995


@pytest.mark.parametrize("names", [("in", "out"), ("out", "in")])
@pytest.mark.parametrize("flipped", [0, 0.05])
def test_one_tilted_region_and_an_otherwise(flipped, names):
    (X, y), (new, truth) = slab(2500, 0), slab(3000, 1)
    y = np.where((y == "safe") ^ (np.random.default_rng(2).random(len(y)) < flipped), *names)
    model = fitted(X, y)
    assert ([rule.label for rule in model.blocks_], model.otherwise_.label) == ([names[0]], names[1])
    assert model.score(new, np.where(truth == "safe", *names)) > 0.965
    normals, offsets = model.blocks_[0].polygon.halfspaces()
    is_inside = (X.to_numpy() @ normals.T <= offsets + 1e-12).all(axis=1)
    assert is_inside.tolist() == model.covers(X).tolist()


def test_a_round_region_with_exact_labels_gets_the_widened_hull():
    X, new = np.random.default_rng(0).random((2, 4000, 4))
    y, truth = (np.linalg.norm(points - 0.5, axis=1) < 0.35 for points in (X, new))
    model, faces = fitted(X, y), fitted(X, y, learner="likelihood")
    assert (model.learner_, faces.learner_, model.score(X, y)) == ("hull", "likelihood", 1)
    assert model.score(new, truth) > faces.score(new, truth)
    wide = wh.learn(wh.Polytopes(), X[y], X[~y]).widened(X[~y])
    assert (model.predict(new) == wide.contains(new)).mean() > 0.998


def test_classes_side_by_side():
    points = np.random.default_rng(0).random((1200, 4))
    y = np.digitize(points @ [1, -1, 2, 0.5], [0.9, 1.6])
    model = fitted(points[:800], y[:800])
    assert [len(rule.conditions) for rule in model.blocks_] == [1, 1]
    assert model.score(points[800:], y[800:]) > 0.97
    hulls = fitted(points[:800], y[:800], learner="hull")
    assert (sorted(rule.label for rule in hulls.blocks_), hulls.otherwise_) == ([0, 1, 2], None)
    assert hulls.score(points[:800], y[:800]) == 1


def test_a_rare_class_that_is_nowhere_the_likelier_is_still_ranked():
    random = np.random.default_rng(0)
    X = random.random((6000, 3))
    y = random.random(6000) < 0.3 * expit(8 * (X[:, 0] + X[:, 1] - 1.3))
    model = fitted(X, y)
    assert (len(model.blocks_), model.predict(X).any()) == (1, False)
    assert roc_auc_score(y, model.predict_proba(X)[:, 1]) > roc_auc_score(y, X[:, 0] + X[:, 1]) - 0.01


def test_a_face_that_gains_nothing_on_guessing_changes_no_label():
    """The rate levels off at 0.3, so a logistic curve overrates the farthest rows."""
    random = np.random.default_rng(0)
    X = random.normal(size=(2000, 2))
    y = random.random(2000) < np.minimum(expit(3 * X.sum(axis=1) - 1), 0.3)
    model = fitted(X, y, learner="dense")
    assert not model.predict(X).any()
    assert roc_auc_score(y, model.predict_proba(X)[:, 1]) > roc_auc_score(y, X.sum(axis=1)) - 0.01


@pytest.mark.parametrize("seed", range(4))
def test_pure_noise_gives_no_rule(seed):
    random = np.random.default_rng(seed)
    X, y = random.random((800, 3 + 10 * seed)), random.random(800) < [0.5, 0.2][seed % 2]
    model = fitted(X, y)
    assert model.blocks_ == []
    assert model.predict_proba(X)[:, 1] == pytest.approx(y.mean(), abs=0.03)  # shares may be evened out


def test_a_large_table_is_fitted_on_samples(monkeypatch):
    monkeypatch.setattr(_fit, "_FIRST_ROWS", 1000)
    monkeypatch.setattr(_fit, "_LATER_ROWS", 2000)
    (X, y, _), (new, _, truth) = calls(20_000, 0), calls(5000, 1)
    model = fitted(X, y)
    assert sum(len(rule.conditions) for rule in model.blocks_) == 3
    assert np.abs(model.predict_proba(new)[:, 1] - truth).mean() < 0.01


@pytest.mark.parametrize(("rules", "conditions"), [(1, 1), (1, 3), (2, 1), (3, 2)])
@pytest.mark.parametrize("classes", [2, 4])
def test_limits(rules, conditions, classes):
    X = np.random.default_rng(0).random((1500, 2))
    near = np.linalg.norm(X[:, None] - [[0.1, 0.1], [0.9, 0.3], [0.4, 0.9]], axis=2) < 0.33
    y = np.where(near.any(axis=1), 1 + near.argmax(axis=1), 0).clip(max=classes - 1)
    model = fitted(X, y, max_rules=rules, max_conditions=conditions)
    assert 1 <= len(model.blocks_) <= rules
    assert max(len(rule.conditions) for rule in model.blocks_) <= conditions
    assert log_loss(y, model.predict_proba(X)) < entropy(np.bincount(y)) - 0.002


@pytest.mark.parametrize(("space", "direction"), list(itertools.product(["polytopes", "boxes"], [1, -1])))
@pytest.mark.parametrize("flipped", [False, True])
def test_monotone(space, direction, flipped, tmp_path):
    random = np.random.default_rng(0)
    X = pd.DataFrame(random.normal(size=(1500, 3)), columns=["debt", "age", "other"])
    y = (X.debt.abs() + X.age + random.logistic(0, 0.2, 1500) > 1) ^ flipped

    def least_change(model):
        chances = [model.predict_proba(X.assign(debt=debt))[:, 1] for debt in np.linspace(-4, 4, 41)]
        return (direction * np.diff(chances, axis=0)).min()

    model = wh.WeaklyConvexClassifier(space, monotone={"debt": direction}).fit(X, y)
    assert least_change(model) >= -1e-8
    assert least_change(wh.WeaklyConvexClassifier(space, learner="likelihood").fit(X, y)) < -0.05
    assert "debt" in model.to_text()
    model.save(tmp_path / "model.json")
    assert wh.load(tmp_path / "model.json").get_params() == model.get_params()


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"monotone": {"dya": 1}}, "Did you mean 'day'"),
        ({"monotone": {"day": 2}}, "Give 1 for a rise"),
        ({"monotone": {"plan": 1}}, "a category"),
        ({"monotone": ["day"]}, "Give a dict"),
        ({"monotone": {"day": 1}, "learner": "hull"}, "needs the learner 'likelihood'"),
        ({"learner": "likelyhood"}, "Did you mean 'likelihood'"),
        ({"learner": "likelihood", "noise": 0.1}, "asks for the learner 'hull'"),
        ({"learner": "hull"}, "plan"),
    ],
)
def test_bad_settings(settings, message):
    with pytest.raises(wh.InputError, match=message):
        fitted(*calls(50, 0)[:2], **settings)


@pytest.mark.parametrize(
    ("X", "y"),
    [([[1, 2]], [0]), ([[1], [2]], [0, 1]), ([[1, 1]] * 3, [0, 1, 1]), ([[0, 0], [0, 1], [5, 5]], [0, 1, 2])],
)
def test_tiny_tables(X, y):
    model = fitted(X, y)
    assert model.predict(X).tolist() == (y if X[0] != X[-1] else [y[-1]] * len(y))
    assert model.predict_proba(X).sum(axis=1) == pytest.approx(1)


def test_dask_and_pictures():
    X, y, _ = calls(1000, 0)
    model = fitted(X, y)
    assert model.predict_proba(dd.from_pandas(X, 3)).compute().tolist() == model.predict_proba(X).tolist()
    axes = wh.plotting.plot_classifier(model, X, y, columns=["day", "eve"], ax=Figure().subplots())
    assert (axes.get_xlabel(), axes.get_ylabel()) == ("day", "eve")


def test_the_command(run):
    X, y, _ = calls(2500, 0)
    X.assign(left=y).to_csv("calls.csv", index=False)
    line = "fit calls.csv --label left --space polytopes"
    said = run(f"{line} --monotone day=1,complaints=1 -o model.json --plot page.html").stdout
    assert " and not plan" in said
    assert "Learner: likelihood" in said
    assert wh.load("model.json").monotone == {"day": 1, "complaints": 1}
    assert "True: day + " in run("export model.json --format rules").stdout
    assert "day" not in run(f"{line} --monotone day=-1").stdout.split("\n\n")[1]
    assert "--monotone" in run(f"{line} --monotone day=up", 2).stderr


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


def disc():
    X = pd.DataFrame(np.random.default_rng(0).random((600, 2)), columns=["a", "b"])
    return X, np.hypot(X.a - 0.5, X.b - 0.5) < 0.3


@pytest.mark.parametrize("copies", [1, 2])
def test_a_column_of_names_changes_nothing(copies):
    X, _ = disc()
    named = X.assign(name=[f"k{row // copies}" for row in range(len(X))])
    assert [one.column for rule in fitted(named, X.a > 0.5).blocks_ for one in rule.conditions] == ["a"]


def test_pure_polytopes_keep_to_max_conditions():
    X, y = disc()
    model = fitted(X, y, learner="hull", max_conditions=4, max_rules=1)
    assert [len(rule.conditions) for rule in model.blocks_] == [4]
    assert model.score(X, y) > 0.9


def test_constant_columns_give_no_rule():
    X, y = disc()
    assert not fitted(X * 0, y).blocks_


def test_the_order_of_named_columns_of_whole_numbers():
    random = np.random.default_rng(0)
    X = pd.DataFrame(random.integers(0, 12, (800, 3)), columns=list("abc"))
    y = (((X - 6) ** 2).sum(axis=1) < 20) ^ (random.random(800) < 0.06)
    assert fitted(X, y).to_text() == fitted(X.iloc[:, ::-1], y).to_text()


def test_a_later_rule_takes_no_chance_from_the_one_that_decides():
    X, y = wh.read_table("examples/penguins.csv", label="species", missing="NA", drop_missing=True)
    known, unseen, labels, truth = train_test_split(X, y, test_size=0.35, random_state=0)
    model = fitted(known, labels)
    chances = model.predict_proba(unseen)[model.covers(unseen)].max(axis=1)
    assert (chances < 0.6).mean() < 0.03
    assert log_loss(truth, model.predict_proba(unseen)) < 0.1


def test_rounding_error_is_not_printed_as_a_term():
    mixes = np.random.default_rng(0).uniform(100, 400, (40, 3)).round(1)
    X = np.vstack([np.column_stack([mixes, np.full(40, age)]) for age in (3, 28, 90)])
    model = fitted(X, np.hypot.reduce(X[:, :3] - 250, axis=1) < 140, learner="hull")
    factors = [getattr(one, "factors", [1]) for rule in model.blocks_ for one in rule.conditions]
    assert max(np.abs(np.concatenate(factors))) < 1e6
