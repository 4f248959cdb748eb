"""Columns in units of their own."""

import json
import warnings
from pathlib import Path

import dask.array as da
import numpy as np
import pandas as pd
import pytest

import weakhull as wh

POINTS = pd.DataFrame(
    np.random.default_rng(0).random((300, 3)) * (1, 4000, 0.02) + 7, columns=["a", "b", "c"]
)
INSIDE = (((POINTS - POINTS.mean()) / POINTS.std()) ** 2).sum(axis=1).between(0.3, 2.5)
UNITS = {"range": np.ptp(POINTS[INSIDE].to_numpy(), axis=0), "std": POINTS[INSIDE].std(ddof=0).to_numpy()}


@pytest.mark.parametrize("kind", [wh.Boxes, wh.Polytopes])
@pytest.mark.parametrize("scale", ["range", "std", [2, 3000, 0.01], {"c": 0.01, "b": 3000, "a": 2}])
def test_it_is_the_hull_of_the_divided_points_in_the_original_units(kind, scale, tmp_path):
    units = UNITS[scale] if isinstance(scale, str) else np.array([2, 3000, 0.01])
    hull = wh.learn(kind(scale), POINTS[INSIDE], POINTS[~INSIDE])
    plain = wh.learn(kind(), POINTS[INSIDE] / units, POINTS[~INSIDE] / units)
    assert (hull.theta, hull.theta_limit) == pytest.approx((plain.theta, plain.theta_limit))
    assert hull.block_of(POINTS).tolist() == plain.block_of(POINTS / units).tolist()
    assert hull.volumes == pytest.approx(plain.volumes * units.prod())
    assert hull.margin(POINTS) == pytest.approx(plain.margin(POINTS / units), abs=1e-9)
    assert hull.nearest_point(POINTS) == pytest.approx(plain.nearest_point(POINTS / units) * units)
    hull.save(tmp_path / "model.json")
    loaded = wh.load(tmp_path / "model.json")
    assert loaded.space.scale == pytest.approx(dict(zip("abc", units, strict=True)))
    assert loaded.distance(POINTS[["c", "a", "b"]]).tolist() == hull.distance(POINTS).tolist()


def test_only_a_scaled_hull_needs_the_newer_file_version(tmp_path):
    for scale, version in ((None, 1), (1, 1), (2, 2)):
        wh.hull(wh.Boxes(scale), [[0], [1]], 1).save(tmp_path / "model.json")
        assert json.loads((tmp_path / "model.json").read_text())["version"] == version


@pytest.mark.parametrize("kind", [wh.Boxes, wh.Polytopes])
def test_a_column_that_dwarfs_the_others_is_named(kind):
    with pytest.warns(wh.WeakHullWarning, match="Column 'b' spans 3,987 times"):
        wh.hull(kind(), POINTS, 1)
    with warnings.catch_warnings(action="error"):
        wh.hull(kind(1), POINTS, 1)
        wh.hull(kind(), POINTS / POINTS.std(), 1)


def test_a_ratio_of_ranges_that_overflows_is_put_in_words():
    with pytest.warns(wh.WeakHullWarning, match="spans over a billion times") as caught:
        wh.hull(wh.Boxes(), np.arange(50)[:, None] * [1e-300, 1e50], 1)
    assert len(caught) == 1


@pytest.mark.parametrize(
    ("scale", "message"),
    [
        ("rang", "Did you mean 'range'"),
        ([1, 2], "2 numbers for 3"),
        ({"d": 1}, "names 'd'"),
        (0, "A scale is 0"),
        ([1, "x", 1], "'x'"),
    ],
)
def test_a_bad_scale(scale, message):
    with pytest.raises(wh.InputError, match=message):
        wh.hull(wh.Polytopes(scale), POINTS, 1)


def test_too_many_columns():
    with pytest.raises(wh.InputError, match="at most 8 columns, but there are 9"):
        wh.hull(wh.Polytopes(), np.eye(9), 1)


@pytest.mark.parametrize("space", [wh.Polytopes([1, 4000, 0.02]), wh.Sphere()])
def test_in_parts(space):
    points = POINTS.to_numpy() if isinstance(space, wh.Polytopes) else POINTS.to_numpy()[:, :2] * (1, 0.02)
    parts = [da.from_array(points[chosen], chunks=(50, -1)) for chosen in (INSIDE, ~INSIDE)]
    lazy, whole = wh.learn(space, *parts), wh.learn(space, points[INSIDE], points[~INSIDE])
    assert (lazy, lazy.theta, lazy.blockers) == (whole, whole.theta, whole.blockers)
    assert np.array_equal(whole.nearest_point(parts[1]).compute(), whole.nearest_point(points[~INSIDE]))
    with pytest.raises(wh.InputError, match="given as numbers"):
        wh.learn(wh.Boxes("range"), *parts)


def test_on_the_command_line(run):
    POINTS.assign(y=INSIDE).to_csv("t.csv", index=False)
    line = "learn t.csv --label y --positive True --space polytopes"
    assert "--scale range" in run(line).stderr
    assert "A distance of 1 is 1 in a, 4000 in b, 0.02 in c." in run(f"{line} --scale B=4000,c=0.02").stdout
    ranged = json.loads(run("hull t.csv --features a,b,c --scale range --theta 0.1 --json").stdout)
    assert ranged["n_blocks"] == wh.hull(wh.Boxes("range"), POINTS, 0.1).n_blocks
    assert "boxes and polytopes only" in run("hull t.csv --space hamming --scale std --theta 2", 2).stderr
    run("fit t.csv --label y --space polytopes --scale std --cv 0 -o m.json")
    assert json.loads(Path("m.json").read_text())["settings"]["scale"] == wh.load("m.json").scale == "std"
