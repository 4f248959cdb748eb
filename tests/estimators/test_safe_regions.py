"""The region in which a class has a stated probability."""

import json

import numpy as np
import pandas as pd
import pytest
import shapely
from messages import refused
from scipy.special import expit
from solving import solver

import weakhull as wh

UNITS = np.array([100, 0.01])


def runs(count, seed, width=2):
    """Settings, whether each run was good, and its true probability. The edge of a diamond is fuzzy."""
    random = np.random.default_rng(seed)
    points = random.uniform(-1, 1, (count, width))
    chances = expit(12 * (0.9 - np.abs(points[:, 0] - 0.5) - np.abs(points[:, 1])))
    points[:, :2] *= UNITS
    X = pd.DataFrame(points, columns=["heat", "dose", *(f"idle{place}" for place in range(2, width))])
    return X, np.where(random.random(count) < chances, "good", "bad"), chances


@pytest.fixture(scope="module")
def model():
    return wh.WeaklyConvexClassifier("polytopes").fit(*runs(4000, 0)[:2])


@pytest.mark.parametrize("probability", [0.2, 0.8, 0.95])
@pytest.mark.parametrize("label", ["good", "bad"])
@pytest.mark.parametrize("space", ["polytopes", "polygons", "boxes"])
def test_it_is_where_the_model_gives_that_probability(space, label, probability):
    (X, y, _), new = runs(1500, 0), runs(4000, 1)[0] * 1.2
    model = wh.WeaklyConvexClassifier(space, learner="likelihood").fit(X, y)
    chances = model.predict_proba(new)[:, int(label == "good")]
    in_range = ((new >= X.min()) & (new <= X.max())).all(axis=1)
    assert (
        model.region(label, probability).contains(new).tolist()
        == (in_range & (chances >= probability)).tolist()
    )


def test_the_probability_is_true(model):
    new, _, chances = runs(50_000, 1)
    margins = model.region("good").margin(new)
    assert chances[(margins > 0) & (margins < 0.003)].mean() == pytest.approx(0.95, abs=0.02)


def test_margins_points_and_exports(model, tmp_path):
    model.region("good").save(tmp_path / "safe.json")
    safe, most = wh.load(tmp_path / "safe.json"), runs(4000, 0)[0].heat.max()
    assert (safe, safe.learner) == (model.region("good"), "likelihood")
    assert safe.deepest_points[0] / UNITS == pytest.approx([0.5, 0], abs=0.1)
    assert model.predict_proba(safe.nearest_point([[-100, 0]]))[0, 1] == pytest.approx(0.95)
    (feature,) = json.loads(wh.export(safe, "geojson"))["features"]
    shape = shapely.geometry.shape(feature["geometry"])
    assert (shape.area, shape.bounds[2]) == pytest.approx((safe.volume, most))
    highs = solver(wh.export(safe, "lp", minimize={"heat": 1}), tmp_path)
    highs.run()
    assert highs.getObjectiveValue() == pytest.approx(shape.bounds[0])


def test_many_columns_and_given_values(tmp_path):
    X, y, _ = runs(3000, 0, 12)
    X["oven"] = np.random.default_rng(0).choice(["new", "old"], len(X))
    model = wh.WeaklyConvexClassifier("polytopes").fit(X, np.where(X.oven == "old", "bad", y))
    safe = model.region("good", 0.9, given={"oven": "new"})
    with pytest.warns(wh.WeakHullWarning, match="holds only where oven = new"):
        assert safe.contains(X).tolist() == (model.predict_proba(X.assign(oven="new"))[:, 1] >= 0.9).tolist()
    assert safe.margin(safe.deepest_points).min() > 0.1
    safe.save(tmp_path / "safe.json")
    assert wh.load(tmp_path / "safe.json") == safe
    assert len(model.region("good", 0.9, given={"oven": "new", "dose": 0}).columns) == 11
    for given, message in [
        ({}, "given={'oven'"),
        ({"oven": "old"}, "nowhere"),
        ({"oven": "odd"}, "no value 'odd'"),
        ({"oven": "new", "heat": 900}, "Give a value in that range"),
        ({"oven": "new", "haet": 0}, "Did you mean 'heat'"),
    ]:
        with pytest.raises(wh.InputError, match=message):
            model.region("good", given=given)


@pytest.mark.parametrize("label", range(3))
def test_with_many_classes_it_is_on_the_safe_side(label):
    random = np.random.default_rng(0)
    y = random.integers(3, size=3000)
    X = np.array([[0, 0], [4, 0], [2, 3]])[y] + random.normal(size=(3000, 2))
    model = wh.WeaklyConvexClassifier("polytopes").fit(X, y)
    inside, is_likely = model.region(label, 0.9).contains(X), model.predict_proba(X)[:, label] >= 0.9
    assert is_likely[inside].all()
    assert inside[is_likely].mean() > 0.8


def test_weighted_probabilities_are_named():
    model = wh.WeaklyConvexClassifier("polytopes", class_weight="balanced").fit(*runs(600, 0)[:2])
    with pytest.warns(wh.WeakHullWarning, match="weighted by class"):
        model.region("good", 0.7)


def test_an_ordered_category_is_given_by_its_value():
    X, y, _ = runs(1500, 0)
    X["oven"] = pd.Categorical.from_codes(np.arange(len(X)) % 3, ["new", "used", "old"], ordered=True)
    model = wh.WeaklyConvexClassifier("polytopes").fit(X, np.where(X.oven == "old", "bad", y))
    assert model.region("good", 0.9, given={"oven": "used"}).columns == ("heat", "dose")
    with refused("--given oven=new"):
        model.region("good", 0.9)


def test_refusals(model):
    for arguments, message in [
        (["fine"], "no class 'fine'"),
        (["good", 95], "probability"),
        (["good", 1], "below 1"),
    ]:
        with pytest.raises(wh.InputError, match=message):
            model.region(*arguments)
    with pytest.raises(wh.InputError, match="learner='likelihood'"):
        wh.WeaklyConvexClassifier().fit(*runs(100, 0)[:2]).region("good")


def test_the_command(run):
    X, y, _ = runs(2500, 0)
    X.assign(result=y).to_csv("runs.csv", index=False)
    run("fit runs.csv --label result --space polytopes -o model.json")
    said = run("region model.json --positive good --probability 0.9 -o safe.json --plot safe.png").stdout
    assert said.startswith("In 1 block, the probability of result = good is 0.9 or more.")
    assert wh.load("safe.json") == wh.load("model.json").region("good", 0.9)
    assert json.loads(run("region model.json --positive good --given dose=0 --json").stdout)["features"] == [
        "heat"
    ]
    run("region model.json --positive good --given dose=0 -o slice.json")
    assert "holds only where dose = 0." in run("predict slice.json runs.csv").stderr
    assert "--given" in run("region model.json --positive good --given dose=high", 2).stderr
    assert "no probabilities" in run("region safe.json --positive good", 2).stderr


@pytest.mark.parametrize("order", [["water", "time", "flour"], ["time", "flour", "water"]])
def test_a_flat_lies_on_its_own_columns(order):
    water, time = np.random.default_rng(0).random((2, 300))
    X, y = (
        pd.DataFrame({"water": water, "time": time, "flour": 1 - water})[order],
        (water > 0.3) & (time > 0.2),
    )
    model = wh.WeaklyConvexClassifier("polytopes", learner="likelihood").fit(X, y)
    with pytest.warns(wh.WeakHullWarning, match=r"(water \+ flour|flour \+ water) = 1"):
        inside = model.region(True, 0.9).contains(X)
    assert y[inside].all()
    assert inside[y].mean() > 0.9


def test_a_hull_of_few_rows_does_not_back_its_region():
    X = np.random.default_rng(0).random((80, 3))
    model = wh.WeaklyConvexClassifier("polytopes", learner="hull").fit(X, X.sum(axis=1) < 1.5)
    with pytest.warns(wh.WeakHullWarning, match="0.9 is not backed"):
        model.region(True, 0.9)
