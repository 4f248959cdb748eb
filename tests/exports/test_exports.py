"""Exports, read back by other programs."""

import itertools
import json

import numpy as np
import pandas as pd
import pytest
import shapely
from tables import in_sqlite

import weakhull as wh

CUBE = pd.DataFrame(itertools.product([0, 1], repeat=6), columns=["a b", "a_b", "c#", "d", "e", "f"])


def read_pla(text):
    """Each output's value on the whole cube."""
    terms = [line.split() for line in text.splitlines() if not line.startswith(".")]
    meets = [
        [all(want in ("-", str(bit)) for want, bit in zip(term, row, strict=True)) for row in CUBE.to_numpy()]
        for term, _ in terms
    ]
    return np.array([list(map(int, outputs)) for _, outputs in terms]).T @ np.array(meets) > 0


def test_a_dnf_as_pla_and_sql():
    found = wh.hull(wh.Hamming(), CUBE.iloc[[0, 3, 60, 62]], 2)
    text = wh.export(found, "pla")
    assert text.splitlines() == [
        ".i 6",
        ".o 1",
        ".ilb a_b a_b_ c_ d e f",
        ".ob f_",
        ".p 2",
        "0000-- 1",
        "1111-0 1",
        ".e",
    ]
    assert read_pla(text)[0].tolist() == found.contains(CUBE).tolist()
    expected = [1 if inside else None for inside in found.contains(CUBE)]
    for table in (CUBE, CUBE.replace({0: "No", 1: "Yes"})):
        assert in_sqlite(wh.export(found, "sql"), table) == expected
    assert in_sqlite(wh.export(found, "sql"), CUBE[:1].assign(f=None)) == [None]


def test_a_classifier_as_pla():
    y = (CUBE.d & CUBE.e) | (CUBE.f & (1 - CUBE["c#"]))
    outputs = read_pla(wh.export(wh.WeaklyConvexClassifier("hamming").fit(CUBE, y), "pla"))
    assert outputs.tolist() == [(y == 0).tolist(), (y == 1).tolist()]


def test_sql_keeps_the_last_bit_of_every_bound():
    values = np.random.default_rng(0).normal(size=1500) * 10.0 ** np.linspace(-290, 290, 1500)
    table = pd.DataFrame({"x": np.concatenate([values, np.nextafter(values, np.inf)])})
    assert (
        in_sqlite(wh.export(wh.hull(wh.Boxes(), table[:1500], 0), "sql"), table) == [1] * 1500 + [None] * 1500
    )


def test_sql_for_more_columns_than_sqlite_nests():
    table = pd.DataFrame(np.eye(3, 1200), columns=[f"c{column}" for column in range(1200)])
    assert in_sqlite(wh.export(wh.hull(wh.Boxes(), table[:2], 2), "sql"), table) == [1, 1, None]


def test_geojson_and_wkt_keep_every_digit():
    found = wh.hull(wh.Polygons(), np.random.default_rng(0).random((60, 2)), 0.09)
    features = json.loads(wh.export(found, "geojson"))["features"]
    assert {feature["geometry"]["type"] for feature in features} == {"Point", "LineString", "Polygon"}
    assert [shapely.geometry.shape(feature["geometry"]) for feature in features] == list(
        found.to_shapely().geoms
    )
    assert shapely.from_wkt(wh.export(found, "wkt")) == found.to_shapely()


def test_geojson_labels_stay_text_and_odd_coordinates_are_flagged():
    model = wh.WeaklyConvexClassifier("polygons").fit([[0, 0], [500, 0]], ['"}]\x1b', "b"])
    with pytest.warns(wh.WeakHullWarning, match="degrees"):
        assert json.loads(wh.export(model, "geojson"))["features"][0]["properties"]["label"] == '"}]\x1b'


@pytest.mark.parametrize(
    ("model", "form", "message"),
    [
        (lambda: wh.hull(wh.Boxes(), [[0, 0, 0]], 1), "wkt", "3 columns"),
        (lambda: wh.hull(wh.Boxes(), [[0]], 1), "pla", "Hamming"),
        (lambda: wh.hull(wh.Boxes(), [[0]], 1), "xml", "Give one of"),
        (lambda: wh.hull(wh.Graph([(0, 1)]), [0], 1), "sql", "no coordinates"),
        (lambda: wh.WeaklyConvexClassifier().fit([[0, 0], [1, 1]], [0, 1]), "geojson", "polygons"),
        (wh.WeaklyConvexClassifier, "sql", "fitted"),
    ],
)
def test_formats_that_do_not_fit(model, form, message):
    with pytest.raises(wh.InputError, match=message):
        wh.export(model(), form)
