"""Python has the guards of the command line. But a column that the user passed is warned of, and not dropped."""

import math
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import weakhull as wh

CASES = Path(__file__).parent / "io" / "cases"
W = wh.WeaklyConvexClassifier


def case(name, label):
    frame = pd.read_csv(CASES / name)
    return frame, frame.pop(label)


def notices(job):
    with warnings.catch_warnings(record=True, action="always") as caught:
        result = job()
    return result, [one.message for one in caught if one.category is wh.WeakHullWarning]


def identifiers(job):
    return [one.column for one in notices(job)[1] if "identifier" in str(one)]


def test_an_identifier_is_warned_of_and_used(cases):
    X, y = case("sorted-id.csv", "churn")
    with pytest.warns(wh.WeakHullWarning, match="'customer_id' looks like an identifier"):
        model = W().fit(X, y)
    assert "customer_id" in model.to_text()
    assert "customer_id (identifier)" in cases("fit sorted-id.csv --label churn --cv 0").stderr
    assert (
        "identifier"
        not in cases("fit sorted-id.csv --label churn --cv 0 --features tenure,customer_id").stderr
    )


@pytest.mark.parametrize(
    "job",
    [
        lambda X, y: wh.tradeoff(X, y, True),
        lambda X, y: wh.learn("boxes", X[y], X[~y]),
        lambda X, y: wh.hull("boxes", X, 1),
        lambda X, y: wh.hull("boxes", X, 1, by=y),
        lambda X, y: wh.chain("boxes", X),
        lambda X, y: wh.ask("boxes", X[y][:3], X[~y][:3], X),
        lambda X, y: wh.WeaklyConvexClustering().fit(X),
        lambda X, y: wh.WeaklyConvexNovelty().fit(X),
    ],
)
def test_every_way_in_warns_of_an_identifier_once(job):
    X = pd.DataFrame({"size": np.arange(40) % 7 * 5.0, "userId": np.arange(40) + 500})
    assert identifiers(lambda: job(X, X["size"] > 12)) == ["userId"]


@pytest.mark.parametrize(
    ("name", "cells", "is_identifier"),
    [
        ("order", range(1, 41), True),
        ("x", range(1, 41), False),
        ("id", range(700, 740), True),
        ("id", [700, *range(700, 739)], True),
        ("shop_id", [1, 2, 3, 4] * 10, False),
        ("name", [f"n{row}" for row in range(40)], True),
        ("town", ["a", "b", "c", "d"] * 10, False),
        ("weight", np.linspace(3, 9, 40), False),
    ],
)
def test_python_and_a_command_agree_on_what_is_an_identifier(run, name, cells, is_identifier):
    X = pd.DataFrame({name: cells, "size": np.arange(40) % 7})
    X.assign(y=X["size"] > 3).to_csv("table.csv", index=False)
    assert (identifiers(lambda: W().fit(X, X["size"] > 3)) == [name]) == is_identifier
    assert (f"{name} (identifier)" in run("fit table.csv --label y --cv 0").stderr) == is_identifier


@pytest.mark.parametrize(
    ("name", "label", "column"),
    [("censored.csv", "fish_kill", "nitrite"), ("sas-dots.csv", "diabetes", "bmi")],
)
def test_stray_cells_do_not_make_a_column_text_in_silence(name, label, column):
    X, y = case(name, label)
    (notice,) = notices(lambda: W().fit(X, y))[1]
    assert notice.column == column
    assert "among its numbers cannot be read as one" in str(notice)
    assert not X[column][notice.row][0].isdigit()


def test_the_coordinates_are_found_among_other_columns(cases):
    track = pd.read_csv(CASES / "amt-track.csv")
    with pytest.warns(wh.WeakHullWarning, match="'x_' and 'y_'. Ignored 2 columns: t_, burst_"):
        hull = wh.hull("polygons", track, math.inf)
    assert round(hull.volume) == 2_407_170
    assert hull.contains(track).all()
    assert "2,407,170" in cases("hull amt-track.csv --space polygons --theta inf").stdout
    with pytest.warns(wh.WeakHullWarning, match="Ignored 2 columns"):
        model = W("polygons").fit(track, track["x_"] > track["x_"].median())
    assert model.feature_names_in_.tolist() == ["x_", "y_"]


def test_three_columns_that_could_each_be_a_coordinate_are_refused():
    with pytest.raises(wh.InputError, match="3 columns, but 2 are expected"):
        wh.hull("polygons", {"a": [0, 1], "b": [0, 1], "c": [0, 1]}, 1)


def test_codes_that_lost_their_zeros_are_matched_by_a_command_as_in_python(cases):
    cases("fit zips.csv --label late -o m.json")
    result = cases("predict m.json zips-stripped.csv")
    predicted = [line.rpartition(",")[2] for line in result.stdout.splitlines()[1:]]
    assert predicted == ["yes", "yes", "no", "no"]
    assert predicted == wh.load("m.json").predict(pd.read_csv("zips-stripped.csv")).tolist()
    assert "'2116' is taken as '02116'" in result.stderr


def test_estimators_take_strings_of_bits_as_learn_does():
    model = W("hamming").fit(["1100", "0011"], [1, 0])
    assert (
        model.predict(["1100", "0011"]).tolist()
        == model.predict([[1, 1, 0, 0], [0, 0, 1, 1]]).tolist()
        == [1, 0]
    )
    clusters = wh.WeaklyConvexClustering("hamming", 2).fit(["110000", "100000", "001111"])
    assert clusters.n_clusters_ == 2
