"""The public functions and classes, on examples small enough to check by eye."""

import math
import pickle
import subprocess
import sys
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import shapely
from intervals import Intervals

import weakhull as wh

AIRPORTS = Path(__file__).parents[2] / "examples" / "airports.csv"


def test_michigan():
    table = pd.read_csv(AIRPORTS).dropna(subset="state")
    places, inside = table[["longitude", "latitude"]], table.state == "MI"
    found = wh.learn(wh.Polygons(), places[inside], places[~inside])
    assert repr(found) == "<Hull of 4 polygons for 0.8278217 ≤ θ < 0.8862570>"
    assert found.contains(table).tolist() == inside.tolist()
    assert set(table.state[~inside].iloc[list(found.blockers)]) == {"WI"}
    assert wh.hull(wh.Polygons(), places[inside], found.theta_limit).contains(places[~inside]).sum() == len(
        found.blockers
    )


@pytest.mark.parametrize("frame", [dict, pd.DataFrame, pl.DataFrame, pl.LazyFrame, pa.table])
def test_columns_are_matched_by_name(frame):
    found = wh.learn(
        wh.Boxes(), frame({"age": [20, 30], "dose": [1.5, 2.0]}), frame({"dose": [25.0], "age": [2]})
    )
    assert str(found) == "20 <= age <= 30 and 1.5 <= dose <= 2"
    assert found.contains(frame({"note": ["a", "b"], "dose": [2, 25], "age": [25, 2]})).tolist() == [
        True,
        False,
    ]
    with pytest.raises(wh.InputError, match=r"no column 'dose'\. Did you mean 'doze'"):
        found.contains(frame({"doze": [2], "age": [25]}))


def test_a_dnf_prints_with_the_columns_names():
    table = pd.DataFrame({"a": [1, 1, 0], "b": [1, 1, 0], "c": [1, 1, 0], "d": [0, 1, 0]}).astype(bool)
    assert str(wh.hull(wh.Hamming(), table, 2)) == "(~a & ~b & ~c & ~d) | (a & b & c)"
    assert str(wh.hull(wh.Hamming(), table, 3)) == "True"


@pytest.mark.parametrize(
    ("space", "points", "message"),
    [
        (wh.Boxes(), [[0, 1], [2, math.nan]], "Row 1, column 1 of the points is nan.*drop that row"),
        (wh.Boxes(), pd.DataFrame({"x": [0, math.inf]}), "Row 1, column 'x' of the points is inf"),
        (wh.Boxes(), pd.DataFrame({"x": pd.array([1, None], "Int64")}), "Row 1, column 'x'"),
        (
            wh.Boxes(),
            pd.DataFrame({"x": [1], "day": ["Monday"]}),
            "column 'day'.*numbers only",
        ),
        (wh.Boxes(), np.ma.masked_equal([[1, 2], [3, 4]], 3), "Row 1, column 0"),
        (wh.Boxes(), [[0, 1], [2, None]], "Row 1, column 1 of the points is None"),
        (wh.Boxes(), [[0, 1], [2, "x"]], "Row 1, column 1 of the points is 'x'"),
        (wh.Boxes(), [[1j]], "Row 0, column 0"),
        (wh.Boxes(), [[0, 1], [2]], "Row 1 of the points has 1 value, but row 0 has 2"),
        (wh.Boxes(), [1, 2], r"Write \[\[x, y\]\] for a single point"),
        (wh.Boxes(), [[2**53 + 1]], "cannot hold it exactly"),
        (wh.Boxes(), [[], []], "no columns"),
        (wh.Boxes(), None, "one row a point"),
        (wh.Polygons(), [[0, 1, 2]], "3 columns, but 2 are expected"),
        (wh.Polygons(), [[0, 1e200]], "rescale"),
        (wh.Hamming(), [[0, 1], [2, 1]], "Row 1, column 0 of the points is 2.*only 0 and 1"),
        (wh.Hamming(), ["01", "0x"], "Row 1, column 1"),
        (wh.LonLat(), [[45, 120]], "longitude first"),
        (wh.Boxes, [[0]], r"Give an instance: Boxes\(\)"),
        ([[0]], [[0]], "must be a space"),
        (nx.path_graph(3), [0], r"Wrap it: weakhull\.Graph"),
    ],
)
def test_bad_points_are_named(space, points, message):
    with pytest.raises(wh.WeakHullError, match=message) as caught:
        wh.hull(space, points, 2)
    assert isinstance(pickle.loads(pickle.dumps(caught.value)), ValueError)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: wh.hull(wh.Boxes(), [[0]], -1), "theta is -1"),
        (lambda: wh.hull(wh.Boxes(), [[0]], math.nan), "theta is nan"),
        (lambda: wh.hull(wh.Boxes(), [[0]], "2"), "theta is '2'"),
        (lambda: wh.hull(wh.Hamming(), [[0]], 1), "needs at least 2.*1-convex"),
        (lambda: wh.learn(wh.Hamming(), [[0]], [], 1), "tau is 1"),
        (lambda: wh.learn(wh.Boxes(), [], [[0]]), "no positives"),
        (lambda: wh.learn(wh.Boxes(), [[0]], [[0, 1]]), "negatives have 2 columns, but 1"),
        (lambda: wh.learn(wh.Boxes(), [[0]], [], strategy="locall"), "Did you mean 'local'"),
        (lambda: wh.learn(wh.Boxes(), [[0]], [], noise=5), "0.05 is 5%"),
        (lambda: wh.learn(wh.Boxes(), [[0]], [], min_support=0), "min_support is 0"),
        (lambda: wh.chain(wh.Boxes(), [[0]], 3).at(1), "starts at 3"),
        (lambda: wh.learn(wh.Boxes(), [[0]], [], strategy="local").extend([[1]]), "cannot be extended"),
        (lambda: wh.is_convex(wh.Boxes(), [[0]]), "Graph or a FiniteMetric"),
    ],
)
def test_bad_arguments_are_named(call, message):
    with pytest.raises(wh.InputError, match=message):
        call()


def test_no_says_which_examples_clash():
    with pytest.raises(
        wh.ContradictoryExamples, match="row 1 of the negatives is the same point as row 2 of the pos"
    ):
        wh.learn(wh.Boxes(), [[0], [1], [2]], [[9], [2]])
    with pytest.raises(
        wh.NoConsistentHull, match="at θ = 2, row 0 of the negatives is in the block of rows 0, 2"
    ) as no:
        wh.learn(wh.Hamming(), ["00000", "11111", "00011"], ["00001"])
    copy = pickle.loads(pickle.dumps(no.value))
    assert (copy.positives, copy.negatives, copy.tau) == ((0, 2), (0,), 2)
    assert not isinstance(copy, ValueError)


def test_noise_lets_a_contradiction_pass():
    positives = [[x] for x in range(10)]
    for strategy in ("global", "local"):
        assert wh.learn(wh.Boxes(), positives, [[4]], noise=0.1, strategy=strategy).blocks == [
            wh.Box([0], [9])
        ]


def test_the_ends_of_the_range():
    alone = wh.learn(wh.Boxes(), [[0], [1]], [], tau=5)
    assert (alone.theta, alone.theta_limit, alone.blockers) == (5, math.inf, ())
    assert wh.hull(wh.Boxes(), [[4.8], [4.9], [5.0], [5.1]], 0.1).n_blocks == 1


@pytest.mark.parametrize(
    ("space", "ends", "between", "beyond"),
    [
        (wh.Boxes(), [[0], [4]], [2], [5]),
        (wh.Polygons(), [[0, 0], [4, 0]], [2, 0], [2, 1]),
        (wh.Hamming(), ["0000", "0111"], "0010", "1000"),
        (wh.Graph([(vertex, vertex + 1) for vertex in range(5)]), [0, 4], 2, 5),
        (wh.FiniteMetric.from_points(np.c_[:6]), [0, 4], 2, 5),
        (Intervals(), [0, 4], 2, 5),
    ],
)
@pytest.mark.filterwarnings("error")
def test_an_infinite_theta_gives_the_convex_hull(space, ends, between, beyond):
    convex = wh.hull(space, ends, math.inf)
    assert convex.contains([between, beyond]).tolist() == [True, False]
    assert convex.blocks == [wh.interval(space, *ends)]
    assert wh.chain(space, ends).at(math.inf) == convex
    for strategy in ("global", "local"):
        learned = wh.learn(space, ends, [beyond], math.inf, strategy=strategy)
        assert (learned, learned.theta, learned.theta_limit) == (convex, math.inf, math.inf)
        with pytest.raises(wh.NoConsistentHull, match="θ = inf") as no:
            wh.learn(space, ends, [beyond, between], math.inf, strategy=strategy)
        assert (no.value.negatives, no.value.tau) == ((1,), math.inf)
    with pytest.raises(wh.InputError, match="Call hull"):
        wh.chain(space, ends, math.inf)


def test_one_row_keeps_its_names():
    found = wh.hull(wh.Boxes(), {"a": [0, 1], "b": [10, 11]}, 5)
    for row in ({"b": 10.5, "a": 0.5}, pd.Series({"b": 10.5, "a": 0.5})):
        assert found.contains(row).tolist() == [True]
    assert found == wh.hull(wh.Boxes(), [[0, 10], [1, 11]], 5)
    assert found != wh.hull(wh.Boxes(), {"b": [0, 1], "a": [10, 11]}, 5)


@pytest.mark.parametrize("column", [list, np.array, pd.Series, pl.Series])
def test_bits_as_strings(column):
    assert wh.hull(wh.Hamming(), column(["011", "001"]), 2).blocks == [wh.Subcube("0-1")]


@pytest.mark.parametrize("space", [wh.Boxes(), wh.Polygons(), wh.Hamming()])
def test_the_empty_set_is_its_own_hull(space):
    empty = wh.hull(space, [], 2)
    assert (empty.n_blocks, empty.contains([[0, 1]]).tolist(), empty.distance([[0, 1]]).tolist()) == (
        0,
        [False],
        [math.inf],
    )
    assert wh.chain(space, []).entry([[0, 1]]).tolist() == [math.inf]
    assert wh.hull(space, [[0, 1]], 2).contains([]).shape == (0,)


def test_inputs_are_not_changed_or_kept():
    points = np.array([[0.0, 0], [1, 1]])
    found = wh.chain(wh.Boxes(), points)
    points[:] = 7
    points.flags.writeable = False
    assert found.at(2).blocks == [wh.Box([0, 0], [1, 1])]
    assert found.entry(points).tolist() == [math.inf] * 2


def test_hulls_and_chains_pickle():
    found = wh.chain(wh.Polygons(), [[0, 0], [1, 0], [0, 3]])
    hull = found.at(1)
    assert hull.contains([0.5, 0]).tolist() == [True]
    assert pickle.loads(pickle.dumps(hull)) == hull
    assert pickle.loads(pickle.dumps(found)).entry([[0.1, 1]]).tolist() == [3]
    assert repr(found) == "<Chain of 3 levels: from 3 polygons at θ = 0 to 1 at θ = 3>"


def test_planar_hulls_are_geometries():
    found = wh.hull(wh.Boxes(), [[0, 0], [1, 2], [9, 0], [9, 1], [20, 20]], 3)
    assert shapely.geometry.shape(found) == found.to_shapely()
    assert (
        found.to_shapely().wkt
        == "GEOMETRYCOLLECTION (POLYGON ((0 0, 1 0, 1 2, 0 2, 0 0)), LINESTRING (9 0, 9 1), POINT (20 20))"
    )
    assert not hasattr(wh.hull(wh.Boxes(), [[0, 0, 0]], 1), "__geo_interface__")
    assert not hasattr(wh.hull(wh.Hamming(), [[0, 0]], 2), "__geo_interface__")


@pytest.mark.parametrize("seed", range(30))
def test_a_space_of_your_own_agrees_with_boxes(seed):
    values = np.random.default_rng(seed).permutation(80)[:24].tolist()
    positives, negatives = values[:18], values[18:]
    for settings in (
        {},
        {"strategy": "local"},
        {"noise": 0.1},
        {"strategy": "local", "noise": 0.2, "min_support": 2},
    ):
        own = wh.learn(Intervals(), positives, negatives, **settings)
        boxes = wh.learn(wh.Boxes(), np.c_[positives], np.c_[negatives], **settings)
        assert [wh.Box([first], [last]) for first, last in own.blocks] == boxes.blocks
        assert (own.theta, own.theta_limit, own.blockers) == (boxes.theta, boxes.theta_limit, boxes.blockers)
        assert own.distance(range(80)).tolist() == boxes.distance(np.c_[:80]).tolist()
        assert own.block_of(range(80)).tolist() == boxes.block_of(np.c_[:80]).tolist()


def test_a_space_of_your_own_is_checked():
    class Broken(Intervals):
        tau = 2

        def distance(self, a, b):
            return -1

    with pytest.raises(wh.InputError, match=r"is -1\. It must be 0 or more"):
        wh.hull(Broken(), [1, 2], 2)
    with pytest.raises(wh.InputError, match="Give at least 2"):
        wh.hull(Broken(), [1, 2], 1)
    with pytest.raises(wh.ContradictoryExamples):
        wh.learn(Intervals(), [1, 2], [2])


def test_every_public_name_is_documented():
    assert [name for name in wh.__all__ if not getattr(wh, name).__doc__] == []


def test_heavy_libraries_wait_until_they_are_needed():
    script = (
        "import sys, weakhull.cli; assert 'numba' not in sys.modules; import weakhull.jobs._learn, "
        "weakhull.jobs._predict;"
        "print(sorted({'sklearn', 'matplotlib', 'pandas', 'networkx', 'shapely', 'pyproj', 'dask'} & set(sys.modules)))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "[]"


def test_dropped_blocks_earn_no_allowance():
    positives, negatives = [[0], [1], *([100 * k] for k in range(1, 19))], [[0.3], [0.6], [50]]
    assert not wh.learn(wh.Boxes(), positives, negatives, noise=0.1, min_support=2).contains(negatives).any()


@pytest.mark.parametrize("strategy", ["global", "local"])
@pytest.mark.parametrize("seed", range(40))
def test_the_noise_allowance_holds_for_the_blocks_that_stay(strategy, seed):
    random = np.random.default_rng(seed)
    points = np.unique((random.normal(size=(80, 2)) ** 3).round(2), axis=0)
    chosen, noise = random.random(len(points)) < 0.75, random.choice([0.05, 0.1, 0.2])
    space = wh.Polygons() if seed % 2 else wh.Boxes()
    hull = wh.learn(space, points[chosen], points[~chosen], strategy=strategy, noise=noise, min_support=4)
    inside = hull.contains(points)
    assert (inside & ~chosen).sum() <= noise * inside.sum() + 1e-9


def test_names_from_other_libraries_lead_to_ours():
    hull, model = wh.hull("boxes", [[1]], 1), wh.WeaklyConvexClassifier()
    for subject, guess, said in [
        (hull, "predict", "Use contains"),
        (hull, "area", "Use volume"),
        (hull, "colour", "no attribute 'colour'"),
        (model, "rules_", "Use blocks_"),
        (model, "feature_importances_", "not fitted"),
    ]:
        with pytest.raises(AttributeError, match=said):
            getattr(subject, guess)
