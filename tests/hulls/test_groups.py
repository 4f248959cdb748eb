"""`hull` with `by`, several shares, and the model that they give."""

import json
import math
import pickle

import geopandas
import networkx as nx
import numpy as np
import pandas as pd
import polars
import pytest
from intervals import Intervals
from matplotlib.figure import Figure

import weakhull as wh
from weakhull.plotting._scenes import scene_of
from weakhull.protocols._drawing import View

RANDOM = np.random.default_rng(0)
NAMES = np.array(["fox", "owl", "elk", "bat"])[RANDOM.integers(0, 4, 120)]
POINTS = RANDOM.normal(0, 3, (120, 3)) + (NAMES == "owl")[:, None] * 4
GRID = wh.Graph(nx.convert_node_labels_to_integers(nx.grid_2d_graph(12, 12)))
VERTICES = RANDOM.integers(0, 144, 120)
CASES = {
    "boxes": (wh.Boxes(), POINTS, 3),
    "polygons": (wh.Polygons(), POINTS[:, :2], 1.5),
    "convex polygons": (wh.Polygons(), POINTS[:, :2], math.inf),
    "polytopes": (wh.Polytopes(), POINTS, 3),
    "lonlat": (wh.LonLat(), POINTS[:, :2] / 2 + (179, 50), 120),
    "one map": (wh.LonLat((0, 50)), POINTS[:, :2] / 2 + (0, 50), math.inf),
    "sphere": (wh.Sphere(), POINTS[:, :2] * 3, 700),
    "hamming": (wh.Hamming(), RANDOM.random((120, 14)) < 0.3, 2),
    "graph": (GRID, VERTICES, 2),
    "metric": (wh.FiniteMetric(GRID.distances()), VERTICES, 2),
}


@pytest.mark.parametrize("cover", [None, 0.8])
@pytest.mark.parametrize(("space", "points", "theta"), CASES.values(), ids=CASES)
def test_each_group_has_the_hull_of_its_own_points(space, points, theta, cover, tmp_path):
    hulls = wh.hull(space, points, theta, by=NAMES, cover=cover)
    hulls.save(tmp_path / "model.json")
    alone = {name: wh.hull(space, points[name == NAMES], theta, cover=cover) for name in sorted(set(NAMES))}
    holders = [
        tuple(name for name in alone if inside[name])
        for inside in pd.DataFrame({name: one.contains(points) for name, one in alone.items()}).to_dict(
            "records"
        )
    ]
    for model in (hulls, wh.load(tmp_path / "model.json"), pickle.loads(pickle.dumps(hulls))):
        assert list(model.items()) == list(alone.items())
        assert model.holders(points) == holders
        for row, (name, one) in zip(model.table(), alone.items(), strict=True):
            assert (row["group"], row["n_points"], row["n_blocks"]) == (
                name,
                (name == NAMES).sum(),
                one.n_blocks,
            )
            assert row["volume"] == pytest.approx(one.volume)
            aside = np.flatnonzero(name == NAMES)[list(one.set_aside.positives)]
            assert model[name].set_aside.positives == tuple(aside)
    assert (
        wh.plotting.plot_hull(hulls, points, by=NAMES, ax=Figure().subplots())
        .get_title()
        .startswith("Ranges of 4 groups over " if space._traits.shape == "polygon" else "4 groups at θ")
    )
    assert scene_of(hulls._model(), View(points)).pieces.colours.tolist() == [
        own for own, one in enumerate(alone.values()) for _ in one.blocks
    ]


def test_groups_in_a_space_of_your_own():
    hulls = wh.hull(Intervals(), [0, 1, 2, 50, 7, 8], 3, by=list("aaaabb"), cover=0.75)
    assert (hulls["a"].set_aside.positives, hulls.holders([1.5, 7.5, 50])) == ((3,), [("a",), ("b",), ()])


@pytest.mark.parametrize("frame", [pd.DataFrame, polars.DataFrame, dict])
def test_by_names_a_column_and_the_places_are_found_among_the_others(frame):
    table = frame({"id": np.arange(120), "lat": POINTS[:, 1], "animal": NAMES, "lon": POINTS[:, 0]})
    assert wh.hull(wh.LonLat(), table, 200, by="animal") == wh.hull(wh.LonLat(), POINTS[:, :2], 200, by=NAMES)


def test_a_geodataframe_in_any_system():
    frame = geopandas.GeoDataFrame(
        {"animal": NAMES}, geometry=geopandas.points_from_xy(*POINTS[:, :2].T), crs=4326
    )
    plain, projected = (
        wh.hull(wh.LonLat(), one, math.inf, by="animal") for one in (frame, frame.to_crs(3857))
    )
    assert [one.volume for one in projected.values()] == pytest.approx([one.volume for one in plain.values()])
    assert plain.holders(frame[:5]) == plain.holders(POINTS[:5, :2])


def test_names_keep_their_type_and_their_natural_order(tmp_path):
    for names, expected in (
        [[10, 9, 10], [9, 10]],
        [["10", "9", "9"], ["9", "10"]],
        [[True, False, True], [False, True]],
    ):
        wh.hull(wh.Boxes(), [[0], [1], [2]], 1, by=pd.Series(names)).save(tmp_path / "model.json")
        assert list(map(repr, wh.load(tmp_path / "model.json"))) == list(map(repr, expected))


@pytest.mark.parametrize("names", [["a", None, "b"], pd.Series(["a", None, "b"]), np.array([1, np.nan, 2])])
def test_a_point_with_no_group_is_left_out(names):
    with pytest.warns(wh.WeakHullWarning, match="Left out 1 point with no group, first in row 1"):
        assert [row["n_points"] for row in wh.hull(wh.Boxes(), [[0], [1], [2]], 1, by=names).table()] == [
            1,
            1,
        ]


@pytest.mark.parametrize(
    ("space", "points", "reason"),
    [
        (wh.Boxes("range"), [[0, 0], [1, 2], [2, 1], [3, math.nan]], "Row 3, column 1 of the points is nan"),
        (wh.LonLat(), [[0, 0], [1, 2], [2, 1], [3, 95]], "Row 3, column 1 of the points is 95"),
        (wh.LonLat((0, 0)), [[0, 0], [1, 2], [2, 1], [170, 0]], "more than one map can show"),
        (GRID, [0, 1, 2, 999], "Row 3 of the points is 999"),
    ],
)
def test_a_group_that_fails_does_not_stop_the_others(space, points, reason, tmp_path):
    with pytest.warns(wh.WeakHullWarning, match="No hull for 1 group"):
        wh.hull(space, points, 500, by=list("abab")).save(tmp_path / "model.json")
    hulls = wh.load(tmp_path / "model.json")
    assert (list(hulls), list(hulls.failed)) == (["a"], ["b"])
    with pytest.raises(KeyError, match=reason):
        hulls["b"]
    with pytest.raises(wh.InputError, match=reason):
        wh.hull(space, points, 500, by=list("bbbb"))


def test_groups_on_two_continents_each_get_a_true_map():
    square = np.array([[0, 0], [1, 0], [1, 1], [0, 1]])
    hulls = wh.hull(wh.LonLat(), np.vstack([square, square + (170, 0)]), math.inf, by=[0] * 4 + [1] * 4)
    assert hulls[0].volume == pytest.approx(hulls[1].volume) == pytest.approx(12309, abs=2)


def test_shares_are_nested_and_two_homes_stay_two():
    random = np.random.default_rng(1)
    fixes = np.vstack(
        [random.normal(0, 1, (200, 2)), random.normal(20, 1, (200, 2)), random.uniform(-30, 50, (10, 2))]
    )
    ranges = wh.hull(wh.Polygons(), fixes, 3, cover=[0.95, 0.5])
    assert (list(ranges), ranges[0.95].n_blocks, ranges[0.5].cover) == ([0.5, 0.95], 2, 0.5)
    assert (
        set(range(400, 410)) <= set(ranges[0.95].set_aside.positives) < set(ranges[0.5].set_aside.positives)
    )
    assert all(ranges[0.95].contains(block.vertices).all() for block in ranges[0.5].blocks)
    curve = wh.plotting.plot_hull(ranges, fixes).child_axes[0].lines[0].get_xydata()
    assert curve.tolist() == [[share, ranges[share].volume] for share in ranges]
    assert list(wh.hull(wh.Polygons(), fixes, 3, by=np.arange(410) % 2, cover=[1, 0.5]))[:3] == [
        (0, 0.5),
        (0, 1),
        (1, 0.5),
    ]


def test_geojson_has_each_group_and_other_formats_refuse():
    hulls = wh.hull(wh.Sphere(), POINTS[:, :2], 200, by=NAMES)
    features = json.loads(wh.export(hulls, "geojson"))["features"]
    found = pd.DataFrame([one["properties"] for one in features]).groupby("group")
    assert found["n_points"].first().to_dict() == pd.Series(NAMES).value_counts().to_dict()
    assert found["area_km2"].sum().tolist() == pytest.approx([one.volume for one in hulls.values()])
    for form in ("sql", "wkt", "lp", "pla"):
        with pytest.raises(wh.InputError, match="holds one hull"):
            wh.export(hulls, form)


def test_without_theta_one_is_suggested_for_all_groups():
    with pytest.raises(TypeError, match="Try 5 for 4 blocks"):
        wh.hull(wh.Boxes(), [[0], [1], [10], [0.5], [2], [11]], by=list("aaabbb"))


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"by": "animal"}, "no such column"),
        ({"by": [1, 2]}, "3 points, but by has 2"),
        ({"by": 3}, "Give the name of a column"),
        ({"cover": 95}, "0.95 is 95%"),
        ({"cover": 0}, "above 0"),
        ({"cover": []}, "cover is empty"),
        ({"cover": "most"}, "above 0"),
        ({"buffer": -1}, "0 or more"),
        ({"buffer": math.inf}, "finite"),
    ],
)
def test_bad_settings(settings, message):
    with pytest.raises(wh.InputError, match=message):
        wh.hull(wh.Polygons(), [[0, 0], [1, 2], [2, 1]], 5, **settings)


def test_a_series_goes_by_its_index_and_several_columns_make_one_group(tmp_path):
    table = pd.DataFrame(
        {
            "x": POINTS[:, 0],
            "y": POINTS[:, 1],
            "animal": NAMES,
            "month": pd.period_range("2024-01", periods=2, freq="M").repeat(60),
        }
    )
    expected = wh.hull(wh.Polygons(), table, 2, by="animal")
    with pytest.warns(wh.WeakHullWarning, match="matched by index"):
        assert (
            wh.hull(wh.Polygons(), table[["x", "y"]].sample(frac=1, random_state=0), 2, by=table.animal)
            == expected
        )
    wh.hull(wh.Polygons(), table, 2, by=["animal", "month"]).save(tmp_path / "model.json")
    own = table[(table.animal == "fox") & (table.index >= 60)]
    assert wh.load(tmp_path / "model.json")["fox", "2024-02"] == wh.hull(wh.Polygons(), own[["x", "y"]], 2)
