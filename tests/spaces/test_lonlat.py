"""Polygons on the globe."""

import json
import warnings

import dask.array as da
import numpy as np
import pandas as pd
import pyproj
import pytest
import shapely

import weakhull as wh
from weakhull.spaces._flat_map import to_map

FIJI = [[178, -17], [-179, -16], [-178.5, -19], [179, -19.5]]


def test_theta_is_in_kilometres_across_the_antimeridian():
    kilometres = pyproj.Geod(ellps="WGS84").inv(179.5, -17, -179.5, -16)[2] / 1000
    assert wh.chain(wh.LonLat(), [[179.5, -17], [-179.5, -16]]).levels[-1] == pytest.approx(
        kilometres, rel=1e-4
    )
    found = wh.hull(wh.LonLat(), FIJI, 500)
    assert (
        found.contains([[180, -18], [-180, -18], [181, -18], [0, -18], *FIJI]).tolist()
        == [True] * 3 + [False] + [True] * 4
    )
    assert sorted(found.blocks[0].vertices.tolist()) == sorted(FIJI)


@pytest.mark.parametrize(
    "points",
    [
        FIJI,
        [[5, 50], [9, 50], [7, 54]],
        [[0, 85], [120, 84], [-120, 86]],
        [[10, -85], [130, -84], [-110, -86]],
        [[180, 1], [178, 0], [180, -1]],
    ],
)
def test_geojson_is_valid_counter_clockwise_and_cut(points):
    found = wh.hull(wh.LonLat(), points, np.inf)
    shape = shapely.geometry.shape(json.loads(wh.export(found, "geojson"))["features"][0]["geometry"])
    assert shape.is_valid
    assert shapely.box(-180, -90, 180, 90).covers(shape)
    assert [part.exterior.is_ccw for part in shapely.get_parts(shape)] in ([True], [True, True])
    assert shapely.from_wkt(wh.export(found, "wkt")).geoms[0] == shape
    probes = np.random.default_rng(0).uniform((-180, shape.bounds[1]), (180, shape.bounds[3]), (20_000, 2))
    inside = found.contains(probes)
    assert inside.sum() > 30
    assert (shapely.contains_xy(shape, *probes.T) != inside).sum() <= inside.sum() / 200


def test_a_segment_is_cut_too():
    geometry = wh.hull(wh.LonLat(), FIJI[:2], 500).blocks[0].__geo_interface__
    assert geometry["type"] == "MultiLineString"
    assert shapely.geometry.shape(geometry).length < 4


def test_one_place_is_one_point():
    with pytest.raises(wh.ContradictoryExamples):
        wh.learn(wh.LonLat(), [[180, 10], [170, 12]], [[-180, 10]])


def test_a_map_too_wide_is_flagged():
    with pytest.warns(wh.WeakHullWarning, match="stretches distances by up to 5%"):
        wh.hull(wh.LonLat(), [[-30, 0], [30, 0]], 1)
    with pytest.raises(wh.InputError, match="more than one map"):
        wh.hull(wh.LonLat(), [[0, 0], [120, 0], [-120, 0]], 1)


def test_columns_named_latitude_and_longitude_come_in_either_order(tmp_path):
    places = {"Latitude": [48.1, 48.5, 48.3], "lon": [11.5, 11.6, 12.0]}
    found = wh.hull(wh.LonLat(), places, 100)
    assert found == wh.hull(wh.LonLat(), np.c_[places["lon"], places["Latitude"]], 100)
    assert found.contains(places).all()
    wh.WeaklyConvexClassifier("lonlat").fit(places, [0, 0, 1]).save(tmp_path / "model.json")
    assert wh.load(tmp_path / "model.json").predict(places).tolist() == [0, 0, 1]


def test_extending_keeps_the_map():
    first, more = [[0, 50], [1, 50]], [[10, 55], [10, 45]]
    start = wh.hull(wh.LonLat(), first, 5000)
    assert start.extend(more) == wh.hull(wh.LonLat(start.space.centre), first + more, 5000)
    assert start.extend(more) != wh.hull(wh.LonLat(), first + more, 5000)
    with pytest.raises(wh.InputError, match="more than one map can show"):
        start.extend([[170, -40]])


def test_a_plain_array_is_longitude_first_and_says_so_after_the_other_order(tmp_path):
    frame = pd.DataFrame({"latitude": [60.0, 60.0, 60.3], "longitude": [10.0, 11.0, 10.5]})
    wh.hull(wh.LonLat(), frame, 100).save(tmp_path / "model.json")
    hull = wh.load(tmp_path / "model.json")
    with pytest.warns(wh.WeakHullWarning, match="'latitude' came first"):
        assert hull.contains(frame.to_numpy()[:, ::-1]).all()
    with warnings.catch_warnings(action="error"):
        assert hull.contains(frame).all()
        assert wh.hull(wh.LonLat(), frame.iloc[:, ::-1], 100).contains(frame.to_numpy()[:, ::-1]).all()
        assert wh.WeaklyConvexClassifier("lonlat", cv=0).fit(frame, [0, 0, 1]).predict(
            frame.to_numpy()
        ).tolist() == [0, 0, 1]


def test_partitions_are_held_to_one_map_too():
    world = da.from_array(np.array([[0, 0], [170, 0], [170, 10]], float), chunks=(1, 2))
    for job in (
        lambda: wh.hull(wh.LonLat((0, 0)), world, 3000),
        lambda: wh.learn(wh.LonLat((0, 0)), world, []),
    ):
        with pytest.raises(wh.InputError, match="more than one map"):
            job()
    with pytest.warns(wh.WeakHullWarning, match="stretches"):
        wh.hull(wh.LonLat((0, 0)), world / 5, 3000)


@pytest.mark.parametrize("centre", [(10, 50), (180, -17), (0, 87), (0, -87)])
@pytest.mark.parametrize("theta", [0, 25, 1000])
def test_a_hull_holds_its_vertices_and_its_covering_shape_holds_it(centre, theta):
    random = np.random.default_rng(0)
    points = centre + random.uniform(-1, 1, (300, 2)) * (180 if abs(centre[1]) > 80 else 2.5, 2.5)
    points[:, 0] = (points[:, 0] + 180) % 360 - 180
    hull = wh.hull(wh.LonLat(), points, theta)
    assert hull.contains(np.vstack([block.vertices for block in hull.blocks])).all()
    plain, covering = (shapely.get_parts(hull.to_shapely(covering)) for covering in (False, True))
    edges = [shapely.get_coordinates(shapely.segmentize(shape, 0.02)) for shape in (plain, covering)]
    near = np.vstack([points, edges[0][hull.contains(edges[0])]])
    assert len(set(shapely.STRtree(covering).query(shapely.points(near), "intersects")[0])) == len(near)
    assert hull.distance(edges[0]).max() < 0.06
    assert hull.distance(edges[1]).max() < 0.002


def test_the_map_has_the_very_numbers_that_saved_hulls_were_made_with():
    random = np.random.default_rng(0)
    places = random.uniform(-80, 80, (20, 2))
    for place, centre in enumerate(random.uniform(-90, 90, (40, 2))):
        lon, lat = (centre.round(2) if place % 2 else centre).tolist()
        usual = pyproj.Proj(proj="aeqd", lon_0=lon, lat_0=lat, ellps="WGS84", units="km")
        assert np.array_equal(to_map((lon, lat), places), np.column_stack(usual(*places.T)))
