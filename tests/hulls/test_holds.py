"""Ranges that hold a share of new points, and the shares that all ranges state."""

import csv
import json
import math
import pickle
import warnings
from pathlib import Path

import geopandas
import numpy as np
import pandas as pd
import pytest
import shapely
from matplotlib.figure import Figure

import weakhull as wh

CASES = Path(__file__).parents[1] / "io" / "cases"
EXAMPLES = Path(__file__).parents[2] / "examples"


def homes(count, seed=0):
    """Two normal clouds, in degrees."""
    random = np.random.default_rng(seed)
    return random.normal(0, 0.01, (count, 2)) + (0.2, 0) * random.integers(0, 2, (count, 1)) + (10, 50)


@pytest.mark.parametrize(
    ("space", "count", "share", "draws"),
    [("polygons", 20, 0.5, 25), ("polygons", 40, 0.9, 20), ("lonlat", 200, 0.8, 5), ("sphere", 200, 0.95, 3)],
)
def test_a_range_holds_its_share_of_new_points(space, count, share, draws):
    new = homes(3000, seed=99)
    held = [wh.hull(space, homes(count, seed), holds=share).score(new).found for seed in range(draws)]
    error = math.sqrt(share * (1 - share) / count / draws)
    assert share - 2.5 * error < np.mean(held) < share + 2.5 * error + 2 / count


def test_it_keeps_two_homes_apart_and_says_what_it_chose():
    points = homes(300)
    found = wh.hull("lonlat", points, holds=0.95)
    assert found.n_blocks == 2
    assert found.volume < wh.hull("lonlat", points, math.inf, holds=0.95).volume / 2
    assert found == wh.hull("lonlat", points, found.theta, cover=found.cover, buffer=found.buffer)
    assert found == wh.hull("lonlat", points[::-1], holds=0.95)
    assert f"for 95% of new points (θ = {found.theta:g} km, cover" in repr(found)
    assert found.holds == 0.95 <= found.held_out < 0.96


def test_what_is_given_is_kept():
    points = homes(300)
    assert wh.hull("lonlat", points, 3, holds=0.9).theta == 3
    assert wh.hull("lonlat", points, cover=0.5, holds=0.9).cover == 0.5
    tight = wh.hull("lonlat", points, buffer=0, holds=0.8)
    assert tight.buffer == 0
    assert 0.74 < tight.score(homes(3000, 1)).found < 0.88
    with pytest.warns(wh.WeakHullWarning, match=r"holds only \d\d% of held-out points. Give a wider buffer"):
        assert wh.hull("lonlat", points[:40], buffer=0, holds=0.95).held_out < 0.9


@pytest.mark.parametrize("seed", range(4))
def test_several_shares_are_nested(seed):
    ranges = wh.hull("polygons", homes(60, seed), holds=[0.95, 0.5, 0.8, 0.9])
    assert list(ranges) == [0.5, 0.8, 0.9, 0.95]
    is_inside = np.array([one.contains(homes(20_000, 9)) for one in ranges.values()], int)
    assert (np.diff(is_inside, axis=0) >= 0).all()
    assert ranges[0.95] == wh.hull("polygons", homes(60, seed), holds=0.95)


def test_few_points_say_what_they_can_back_and_copies_do_not_help():
    for points in homes(9), np.tile(homes(9), (10, 1)):
        with pytest.warns(
            wh.WeakHullWarning, match="9 distinct held-out points can back a share of 90%.*takes 19"
        ):
            assert "for 90% of new points" in repr(wh.hull("polygons", points, holds=0.95))
    with warnings.catch_warnings(action="error"):
        assert wh.hull("polygons", homes(19), holds=0.95).held_out == 0.95
    with pytest.raises(wh.InputError, match="at one place"):
        wh.hull("polygons", [[1, 2]] * 30, holds=0.95)


def test_folds_in_time_allow_for_an_animal_that_moves_on():
    random = np.random.default_rng(0)
    track = pd.DataFrame(
        random.normal(0, 1, (350, 2)) + np.arange(350)[:, None] * (0.1, 0), columns=["x", "y"]
    )
    known = track[:300].assign(time=pd.date_range("2024-01-01", periods=300)).sample(frac=1, random_state=0)
    forward = wh.hull("polygons", known, holds=0.9, order="time")
    assert (
        forward.score(track[300:]).found
        > 0.75
        > wh.hull("polygons", track[:300], holds=0.9).score(track[300:]).found
    )
    for times in known.index, known.time.astype(str).tolist():
        assert wh.hull("polygons", known[["x", "y"]], holds=0.9, order=times) == forward
    assert wh.hull("polygons", known, math.inf, order="time").held_out < 0.3


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"holds": 1}, "No range holds all"),
        ({"holds": 95}, "0.95 is 95%"),
        ({"holds": []}, "holds is empty"),
        ({"holds": 0.9, "cover": [0.5, 0.9]}, "one cover"),
        ({"holds": 0.9, "order": range(3)}, "order has 3 times"),
        ({"holds": 0.9, "order": [1.0] * 29 + [math.nan]}, "Row 29 has no time"),
        ({"holds": 0.9, "order": ["1/2/2024"] * 30}, "order of time"),
        ({"holds": 0.9, "order": [1] * 30}, "the same time"),
        ({"holds": 0.9, "order": "time"}, "no such column"),
        ({"holds": 0.9, "space": "boxes"}, "is for polygons"),
    ],
)
def test_bad_settings(settings, message):
    with pytest.raises(wh.InputError, match=message):
        wh.hull(**{"space": "polygons", "points": homes(30), **settings})


def test_each_group_is_chosen_by_itself_and_all_is_saved(tmp_path):
    wide, narrow = homes(40) * 5, homes(50, 1)
    names = ["wide"] * 40 + ["narrow"] * 50 + ["lone"]
    with pytest.warns(wh.WeakHullWarning, match="In 'lone': All points are at one place"):
        ranges = wh.hull("polygons", np.vstack([wide, narrow, [0, 0]]), by=names, holds=[0.5, 0.9])
    assert ranges["narrow", 0.9] == wh.hull("polygons", narrow, holds=0.9)
    ranges.save(tmp_path / "ranges.json")
    for again in wh.load(tmp_path / "ranges.json"), pickle.loads(pickle.dumps(ranges)):
        assert (again.table(), list(map(repr, again.values()))) == (
            ranges.table(),
            list(map(repr, ranges.values())),
        )


@pytest.mark.parametrize("settings", [{}, {"cover": 0.9}, {"buffer": 0.3}])
def test_the_held_out_share_is_what_new_points_get(settings):
    ranges = [wh.hull("lonlat", homes(150, seed), 3, **settings) for seed in range(12)]
    true = np.mean([one.score(homes(2000, 99)).found for one in ranges])
    assert true - 0.05 < np.mean([one.held_out for one in ranges]) < true + 0.01
    assert pickle.loads(pickle.dumps(ranges[0])).held_out == ranges[0].held_out


def test_there_is_no_held_out_share_where_it_is_dear_or_means_nothing():
    assert wh.hull("polygons", homes(200_000), math.inf).held_out is None
    assert wh.hull("polygons", [[0, 0]] * 5, 1).held_out is None
    assert wh.hull("boxes", homes(50), 1).held_out is None


def test_many_groups_on_the_globe_are_each_as_alone():
    random = np.random.default_rng(0)
    names = np.repeat(np.arange(900), 30)
    points = (random.uniform(-80, 80, (900, 2)) * (2.2, 1))[names] + random.normal(
        0, 0.5, (len(names), 2)
    ).round()
    ranges = wh.hull("lonlat", points, math.inf, by=names)
    for row in ranges.table()[::60]:
        own = points[names == row["group"]]
        alone = wh.hull("lonlat", own, math.inf)
        assert (ranges[row["group"]], row["volume"]) == (alone, pytest.approx(alone.volume))
        assert row["n_sites"] == len(np.unique(own, axis=0))


def test_a_cover_says_what_it_kept(run):
    result = run(f"hull {CASES}/cover-ties.csv --space polygons --theta 2 --cover 0.5")
    assert "covering 100% (asked for 50%)" in result.stdout
    assert "keeps 10 of the 10 points, since many are equally central" in result.stderr
    assert wh.hull("polygons", homes(40), 1, cover=0.5).kept == 0.5


def test_far_rows_that_make_the_area_are_named(run):
    notices = run(f"hull {CASES}/zero-fixes.csv --lonlat --by animal --theta inf").stderr
    assert "3 far points. Without, it is 8.511 km², and not 9,204. The point on line 9 is" in notices
    fixes = pd.read_csv(CASES / "zero-fixes.csv")[["longitude", "latitude"]]
    with pytest.warns(wh.WeakHullWarning, match="3 far points.*Row 7 of the points"):
        wh.hull("sphere", fixes, math.inf)
    with warnings.catch_warnings(action="error"):
        wh.hull("sphere", fixes, 50)
        wh.hull("sphere", fixes, math.inf, cover=0.9)


def test_zones_that_differ_are_noticed(run):
    assert "zones 17N, 18N" in run(f"hull {CASES}/two-zones.csv --space polygons --theta inf").stderr
    fixes = pd.read_csv(CASES / "two-zones.csv")
    for table, by, count in (
        (fixes, None, 1),
        (fixes.assign(fox=1), "fox", 1),
        (fixes.assign(utmZone="17N"), None, 0),
    ):
        with warnings.catch_warnings(record=True, action="always") as caught:
            wh.hull("polygons", table, 5000, by=by)
        assert sum("UTM zones" in str(one.message) for one in caught) == count


def test_the_table_of_ranges(run):
    rows = "name,lon,lat\n" + "few,1,1\nfew,2,2\n" * 2 + "many,1,1\nmany,2,1\nmany,1,2\n"
    summary = run("hull - --space sphere --by name --theta inf --table table.csv", stdin=rows).stdout
    assert "no extent" in summary.splitlines()[4]
    few, many = csv.DictReader(Path("table.csv").read_text().splitlines())
    assert (few["name"], few["n_points"], few["n_sites"], few["area_km2"]) == ("few", "4", "2", "")
    assert float(many["area_km2"]) == pytest.approx(6180, rel=0.01)
    assert "input" in run("hull foxes.csv --lonlat --theta 1 --table foxes.csv", 2).stderr


def test_the_command_equals_python(run):
    line = "hull foxes.csv --lonlat --by fox --holds 90% --cv-order date"
    facts = json.loads(run(f"{line} --json").stdout)
    fixes = pd.read_csv("foxes.csv")
    assert facts["groups"] == wh.hull("lonlat", fixes, by="fox", holds=0.9, order="date").table()
    assert "of later points" in run(line).stdout
    run("hull foxes.csv --lonlat --where 'fox == Ash' --holds 0.9 -o ash.json")
    assert json.loads(run("score ash.json foxes.csv --where 'fox == Birch' --json").stdout)["found"] < 0.2


def test_ranges_go_into_geopandas():
    fixes = pd.read_csv(EXAMPLES / "foxes.csv")[["fox", "latitude", "longitude"]]
    frame = wh.hull("lonlat", fixes, 0.6, by="fox", buffer=0.9).to_geopandas()
    assert (frame.group.tolist(), frame.crs.to_epsg()) == (["Ash", "Birch", "Cedar"], 4326)
    assert (frame.to_crs(6933).area / 1e6).tolist() == pytest.approx(frame.volume.tolist(), rel=1e-3)
    streets = wh.Graph(geopandas.read_file(EXAMPLES / "streets.geojson").to_crs(25832), "length")
    frame = wh.hull(streets, pd.read_csv(EXAMPLES / "deliveries.csv"), 400, by="on_time").to_geopandas()
    assert frame.length.tolist() == pytest.approx(frame.street_length.tolist())
    with pytest.raises(wh.InputError, match="plane"):
        wh.hull("boxes", [[1, 2, 3]], 1, by=["a"]).to_geopandas()


def test_a_map_has_a_title_in_words_a_true_scale_bar_and_its_curves():
    points = homes(80)
    ranges = wh.hull("lonlat", points, 2, cover=[0.5, 1])
    ax = ranges.plot(points, ax=Figure().subplots())
    assert ax.get_title() == "Range over the central 50%, 100% of the places, joined up to 2 km apart"
    ends = ax.lines[-1].get_xydata()
    length = wh.hull("sphere", ends[:1], 0).distance(ends[1:])[0]
    assert f"{round(length, 2):g} km" in [text.get_text() for text in ax.texts]
    by_share, by_count = ax.child_axes
    assert by_count.get_xlabel() == "number of points"
    assert by_count.lines[0].get_xydata()[-1].tolist() == pytest.approx(
        [80, by_share.lines[0].get_ydata()[-1]]
    )
    lone = wh.hull("lonlat", [[10, 50], [11, 50]], 2).plot(ax=Figure().subplots())
    assert "block of one point, with no area" in lone.get_legend_handles_labels()[1]


def test_a_place_between_two_hulls_on_one_street_is_not_covered():
    street = wh.Graph(geopandas.GeoSeries([shapely.LineString([(0, 0), (1000, 0)])], crs=27700), "length")
    model = wh.VertexClassifier(street, outside="abstain", background=None, cv=0)
    model.fit([[100, 0], [110, 0], [890, 0], [900, 0]], list("aabb"))
    assert model.covers([[105, 0], [490, 0], [890, 0]]).tolist() == [True, False, True]
    assert model.predict([[105, 0], [490, 0]]).tolist() == ["a", None]


@pytest.mark.parametrize("outside", ["nearest", "abstain"])
def test_every_street_is_exported_with_the_class_that_is_predicted_on_it(run, outside):
    streets = EXAMPLES / "streets.geojson"
    line = f"fit deliveries.csv --label on_time --graph {streets} --weight length --cv 0 -o model.json"
    run(f"{line} --outside {outside}")
    assert "--all-streets" in run("export model.json --format geojson").stderr
    run("export model.json --format geojson --all-streets -o all.geojson")
    classed = geopandas.read_file("all.geojson").to_crs(25832)
    assert classed.length.sum() == pytest.approx(geopandas.read_file(streets).to_crs(25832).length.sum())
    labels = classed.label.fillna("").tolist()
    for share in 0.05, 0.95:
        places = classed.interpolate(share, normalized=True).to_crs(4326).get_coordinates()
        assert [label or "" for label in wh.load("model.json").predict(places.to_numpy())] == labels
        table = run(
            "predict model.json -", stdin=places.set_axis(["lon", "lat"], axis=1).to_csv(index=False)
        ).stdout
        assert [row["prediction"] for row in csv.DictReader(table.splitlines())] == labels


def test_a_den_that_is_far_from_the_other_fixes_counts_with_all_its_visits():
    def fixes(count, seed):
        random = np.random.default_rng(seed)
        return np.where(random.random((count, 1)) < 0.3, 6, random.normal(size=(count, 2)))

    held = [
        wh.hull("polygons", fixes(60, seed), holds=0.5).score(fixes(2000, 99)).found for seed in range(10)
    ]
    assert np.mean(held) > 0.5


def test_ranges_name_far_points_and_the_groups_that_fall_short(run):
    assert "3 far points" in run(f"hull {CASES}/zero-fixes.csv --space sphere --holds 0.95").stderr
    result = run("hull foxes.csv --lonlat --by fox --holds 0.99")
    assert "for 99% of new points (3 ranges fall short of that)" in result.stdout
    assert "That is for 'Ash'; the others are 'Birch', 'Cedar'." in result.stderr
