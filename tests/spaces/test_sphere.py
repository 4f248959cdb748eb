"""The globe: wide blocks, areas against pyproj, GeoJSON, and the command line."""

import json
import math
from pathlib import Path

import numpy as np
import pyproj
import pytest
import shapely

import weakhull as wh

RADIUS = 6371.0088
GEOD = pyproj.Geod(a=RADIUS * 1000, f=0)
SHAPES = {
    "small": [(11, 48), (11.001, 48), (11, 48.001)],
    "across the seam": [(170, -20), (-160, -25), (-170, 15), (175, 10)],
    "round the north pole": [(0, 70), (100, 75), (-130, 60)],
    "round the south pole": [(10, -50), (130, -75), (-100, -60)],
    "a corner at the pole": [(20, 10), (80, 10), (0, 90)],
    "an edge over the pole": [(10, 60), (-170, 70), (100, 40)],
    "an edge on the seam": [(180, 0), (180, 30), (150, 10)],
    "nearly a hemisphere": [(0, 1), (120, 1), (-120, 1)],
}


def convex(places):
    return wh.hull(wh.Sphere(), places, math.inf)


def anywhere(count):
    random = np.random.default_rng(0)
    return np.column_stack(
        [random.uniform(-180, 180, count), np.degrees(np.arcsin(random.uniform(-1, 1, count)))]
    )


@pytest.mark.parametrize(
    "places",
    [
        [(10, 20), (-170, -20)],
        [(0, 90), (77, -90)],
        [(0, 0), (120, 0), (-120, 0)],
        [(0, 0), (120, 0), (-120, 0), (0, 50)],
        [(0, 80), (0, -10), (120, -10), (-120, -10)],
    ],
    ids=["opposites", "poles", "a great circle", "a closed hemisphere", "no hemisphere"],
)
def test_what_fits_in_no_open_hemisphere_is_the_whole_sphere(places, tmp_path):
    hull = convex(places)
    assert hull.contains(anywhere(50)).all()
    assert (hull.volume, hull.margin([(5, 5)])[0], str(hull)) == (
        4 * math.pi * RADIUS**2,
        math.inf,
        "<the whole sphere>",
    )
    assert hull.to_shapely().area == 360 * 180
    hull.save(tmp_path / "whole.json")
    assert wh.load(tmp_path / "whole.json").contains([(1, 2)]).all()


def test_meridians_and_the_equator_are_exact():
    assert convex([(10.3, 5), (10.3, 60)]).contains([(10.3, 33.3), (10.30000001, 33.3)]).tolist() == [
        True,
        False,
    ]
    assert convex([(170, 0), (-100, 0)]).contains([(180, 0), (-180, 0), (200, 0), (0, 0)]).tolist() == [
        True
    ] * 3 + [False]
    assert convex([(30, 80), (-150, 80)]).contains([(123, 90)]).all()


def test_distances_are_pyprojs():
    places = anywhere(200)
    expected = GEOD.inv(*np.tile((12.5, 41.9), (200, 1)).T, *places.T)[2] / 1000
    assert convex([(12.5, 41.9)]).distance(places) == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize("name", SHAPES)
def test_areas_are_pyprojs_and_geojson_is_the_block(name):
    hull, places = convex(SHAPES[name]), np.vstack([anywhere(3000), SHAPES[name]])
    assert hull.volumes == pytest.approx(
        [GEOD.polygon_area_perimeter(*hull.blocks[0].vertices.T)[0] / 1e6], rel=1e-7
    )
    document = json.loads(wh.export(hull, "geojson"))
    assert document["total_area_km2"] == document["features"][0]["properties"]["area_km2"] == hull.volume
    shape = shapely.geometry.shape(document["features"][0]["geometry"])
    assert shape.is_valid
    assert shapely.box(-180, -90, 180, 90).covers(shape)
    assert all(part.exterior.is_ccw for part in shapely.get_parts(shape))
    clear = np.abs(hull.margin(places)) > 0.06
    assert shapely.intersects_xy(shape, *places[clear].T).tolist() == hull.contains(places[clear]).tolist()
    on_edges = hull.nearest_point(places)
    assert shapely.intersects_xy(hull.to_shapely(covering=True), *on_edges.T).all()


def test_lonlat_areas_are_those_on_the_ellipsoid():
    hull = wh.hull(wh.LonLat(), [(0, 40), (20, 42), (15, 58), (2, 55), (9, 47)], math.inf)
    expected = pyproj.Geod(ellps="WGS84").geometry_area_perimeter(hull.to_shapely())[0] / 1e6
    assert hull.volume == pytest.approx(expected, rel=1e-4)


def test_the_latitude_may_come_first():
    named = wh.hull(wh.Sphere(), {"lat": [10, 20], "lon": [100, 120]}, 5000)
    assert named.blocks[0].vertices.tolist() == [[100, 10], [120, 20]]
    labels = wh.WeaklyConvexClustering("sphere").fit({"lat": [0, 1, 50], "lon": [179, -179, 0]}).labels_
    assert labels[0] == labels[1] != labels[2]


@pytest.mark.parametrize("command", ["learn --positive owl", "hull --positive owl --theta 500", "fit"])
def test_lonlat_turns_to_the_sphere_beyond_one_map(cases, command):
    result = cases(f"{command} worldwide.csv --label species --lonlat -o owl.json --plot owl.png --json")
    assert "So the sphere is used" in result.stderr
    assert json.loads(result.stdout) == json.loads(
        cases(f"{command} worldwide.csv --label species --space sphere --json").stdout
    )
    assert json.loads(result.stdout)["space"] == "sphere"
    assert Path("owl.png").stat().st_size > 10_000
