"""Sums that a person can read."""

import re

import numpy as np
import pandas as pd
import pytest

import weakhull as wh

W = wh.WeaklyConvexClassifier


def table(count=500):
    random = np.random.default_rng(0)
    X = pd.DataFrame(
        random.normal(size=(count, 4)) * [10, 3, 1, 1] + [60, 1997, 0, 5], columns=["age", "year", "a", "b"]
    )
    X["town"] = random.choice(list("pqrstu"), count)
    effect = X.town.map(dict(zip("pqrstu", [0, 0, 2, 2, 4, -2], strict=True)))
    return X, random.logistic(size=count) < (X.age - 60) / 5 - (X.year - 1997) / 2 + X.a + X.b - 6 + effect


@pytest.mark.parametrize("learner", ["likelihood", "dense"])
def test_the_table_of_points_predicts_as_the_rule_does(run, learner):
    X, y = table()
    X.assign(y=y).to_csv("table.csv", index=False)
    said = run(
        f"fit table.csv --label y --space polytopes --learner {learner} --max-conditions 1 --cv 0 -o m.json"
    ).stdout
    label, needed = re.search(r"(\w+): points >= (\S+)", said).groups()
    points = np.zeros(len(X))
    for factor, term in re.findall(r"([-+][\d.]+) \* (.*)", said):
        points += float(factor) * X.eval(term)
    for factor, towns in re.findall(r"([-+][\d.]+) if town (?:== |in )(\w|{.*?})", said):
        points += float(factor) * X.town.isin(list(towns))
    model = wh.load("m.json")
    assert ((points >= float(needed)) == (model.predict(X) == label)).all()
    assert abs(float(needed)) < 2 * points.std()
    assert said.count("if town") == len(
        re.findall("if town", next(one for one in said.splitlines() if "if town" in one))
    )
    towns = [
        one
        for term in model.blocks_[0].conditions[0].terms
        if not isinstance(term, str)
        for one in term.values
    ]
    assert len(towns) == len(set(towns)) < 6
    assert f"points &gt;= {needed}" in model._repr_html_()


@pytest.mark.parametrize("learner", ["likelihood", "dense"])
@pytest.mark.parametrize("most", [1, 2, 3])
def test_a_sum_has_at_most_so_many_terms(learner, most):
    X, y = table()
    model = W("polytopes", learner=learner, max_terms=most, cv=0).fit(X, y)
    assert (
        max(len(getattr(test, "terms", [test])) for rule in model.blocks_ for test in rule.conditions) == most
    )
    assert model.score(X, y) > 0.65


def test_explain_names_the_terms_that_decide():
    X, y = table()
    model = W("polytopes", learner="dense", cv=0).fit(X, y)
    rows = pd.DataFrame({"age": [120, 60], "year": [1997, 2020], "a": 0, "b": 5, "town": "p"})
    old, late = model.explain(rows)
    assert (old, late) == (model.blocks_[0], model.otherwise_)
    assert re.search(r"because it has .* suffice, .* \(age \+", str(old))
    assert re.search(r"because it has only .* are needed, .* \(year -", str(late))


def test_explain_names_the_failed_conditions():
    model = W(cv=0).fit(*wh.read_table("examples/loans.csv", label="outcome"))
    (rule,) = model.explain({"debt_ratio": [0.5], "income": [80], "late_payments": [0], "home": ["rent"]})
    assert rule.reasons == ("for rule 0, it fails income <= 49", "for rule 1, it fails late_payments >= 2")
