"""Buffers, and lines and polygons as examples. Shapely is the reference."""

import math
from itertools import combinations

import geopandas
import numpy as np
import pyproj
import pytest
import shapely

import weakhull as wh

pytestmark = pytest.mark.filterwarnings("ignore:Some of the")


def random_shapes(random, count, spread=30):
    shapes = []
    for kind in random.integers(0, 5, count):
        corners = random.uniform(0, spread, 2) + random.uniform(-2, 2, (4, 2))
        ring = shapely.Point(corners[0]).buffer(2, quad_segs=2) - shapely.Point(corners[0]).buffer(
            1, quad_segs=1
        )
        choices = shapely.Point(corners[0]), shapely.LineString(corners), shapely.MultiPoint(corners), ring
        shapes.append(
            [*choices, shapely.GeometryCollection([choices[1], shapely.MultiPoint(corners + 5)])][kind]
        )
    return shapes


def closure(shapes, theta):
    """From the definition: join blocks within θ until none are."""
    blocks = list(shapely.convex_hull(shapely.get_parts(shapely.get_parts(shapes))))
    while pair := next(((a, b) for a, b in combinations(blocks, 2) if a.distance(b) <= theta), None):
        blocks = [one for one in blocks if one is not pair[0] and one is not pair[1]]
        blocks.append(shapely.GeometryCollection(list(pair)).convex_hull)
    return shapely.GeometryCollection(blocks)


@pytest.mark.parametrize("seed", range(10))
def test_the_hull_of_shapes_equals_the_twin(seed):
    random = np.random.default_rng(seed)
    shapes, others = random_shapes(random, 12), random_shapes(random, 30)
    for theta in (0.1, 2, 6):
        found, expected = wh.hull(wh.Polygons(), geopandas.GeoSeries(shapes), theta), closure(shapes, theta)
        assert shapely.equals_exact(found.to_shapely().normalize(), expected.normalize())
        assert (
            found
            == wh.chain(wh.Polygons(), shapes).at(theta)
            == wh.hull(wh.Polygons(), shapes[:5], theta).extend(shapes[5:])
        )
        assert found.contains(shapes).all()
        parts = (shapely.get_parts(shapely.get_parts(one)) for one in others)
        inside = [shapely.covers(np.array(expected.geoms)[:, None], own).any(axis=0).all() for own in parts]
        assert found.contains(others).tolist() == inside


@pytest.mark.parametrize("seed", range(10))
def test_learning_from_shapes_stops_before_the_hull_meets_a_negative(seed):
    random = np.random.default_rng(seed)
    positives = random_shapes(random, 8, 60)
    start = closure(positives, 0)
    negatives = [
        one for one in random_shapes(random, 8, 60) if not any(shapely.intersects(one, list(start.geoms)))
    ]
    found = wh.learn(wh.Polygons(), positives, negatives)

    def met(theta):
        blocks = list(closure(positives, theta).geoms)
        return tuple(row for row, one in enumerate(negatives) if shapely.intersects(one, blocks).any())

    assert found == wh.hull(wh.Polygons(), positives, found.theta)
    assert not met(min(found.theta_limit * (1 - 1e-6), 1e9))
    assert met(min(found.theta_limit * (1 + 1e-9), 1e9)) == found.blockers


def test_a_negative_around_the_positives_clashes_but_its_hole_does_not():
    lake, island = shapely.box(0, 0, 10, 10), shapely.box(3, 3, 7, 7)
    with pytest.raises(wh.NoConsistentHull, match="meets row 1 of the negatives"):
        wh.learn(wh.Polygons(), [[4, 4], [5, 6]], [shapely.Point(20, 20), lake])
    assert wh.learn(wh.Polygons(), [[4, 4], [5, 6]], [lake - island]).n_blocks == 1


@pytest.mark.parametrize("space", [wh.LonLat(), wh.Sphere()])
def test_on_the_globe_edges_are_straight_in_degrees_and_go_the_short_way(space):
    strip = wh.hull(space, [shapely.box(0, 50, 20, 51)], 0)
    assert strip.contains([[10, 50.001], [10, 49.99]]).tolist() == [True, False]
    line = wh.hull(space, [shapely.LineString([(179, 0), (-179, 1), (-179, -1)])], 0)
    assert line.contains([[180, 0], [0, 0]]).tolist() == [True, False]


def test_shapes_by_group_and_in_another_system():
    frame = geopandas.GeoDataFrame(
        {"kind": list("aba")}, geometry=[shapely.box(x, 47, x + 0.1, 47.1) for x in (9, 10, 9.3)], crs=4326
    )
    hulls = wh.hull(wh.LonLat(), frame.to_crs(25832), 30, by="kind")
    assert [(row["n_points"], round(row["volume"])) for row in hulls.table()] == [(2, 338), (1, 84)]
    assert hulls.holders(frame.scale(0.5, 0.5)) == [("a",), ("b",), ("a",)]


def test_what_shapes_cannot_do_is_refused():
    square = [shapely.box(0, 0, 1, 1), shapely.Point(5, 5)]
    for job, message in (
        (lambda: wh.hull(wh.Polygons(), square, 1, cover=0.5), "cover ranks points"),
        (lambda: wh.hull(wh.Polygons(), [*square, None], 1), "Row 2, column 'x' of the points is nan"),
        (lambda: wh.hull(wh.Polygons(), square, 1).distance(square), "only points are read here"),
        (lambda: wh.learn(wh.Polygons(), square, [[9, 9]], noise="auto"), "only the global strategy"),
        (lambda: wh.hull(wh.Boxes(), [[0, 0]], 1, buffer=1), "A buffer is for polygons"),
        (lambda: wh.hull(wh.Polygons(), [[0, 0]], 1, buffer=1).extend([[1, 1]]), "buffered"),
    ):
        with pytest.raises(wh.InputError, match=message):
            job()


@pytest.mark.parametrize("seed", range(6))
def test_a_buffer_holds_all_within_its_distance_and_overlaps_count_once(seed, tmp_path):
    random = np.random.default_rng(seed)
    points, asked = random.uniform(0, 20, (60, 2)), random.uniform(-2, 22, (2000, 2))
    plain = wh.hull(wh.Polygons(), points, 1.2)
    wh.hull(wh.Polygons(), points, 1.2, buffer=1.5).save(tmp_path / "model.json")
    grown, distances = wh.load(tmp_path / "model.json"), plain.distance(asked)
    assert grown.buffer == 1.5
    assert grown.contains(asked[distances <= 1.5]).all()
    assert not grown.contains(asked[distances > 1.5 * 1.002]).any()
    assert grown.volume == pytest.approx(plain.to_shapely().buffer(1.5, quad_segs=256).area, rel=1e-3)
    assert grown.volume == pytest.approx(shapely.union_all(list(grown.to_shapely().geoms)).area, rel=1e-12)


@pytest.mark.parametrize("place", [(47, -20), (180, 0), (45, 35.26), (0, 90)])
@pytest.mark.parametrize(
    ("space", "globe"), [(wh.LonLat(), {"ellps": "WGS84"}), (wh.Sphere(), {"a": 6371008.8})]
)
def test_two_records_on_the_globe_have_the_area_of_two_discs_less_their_lens(space, globe, place):
    other = pyproj.Geod(**globe).fwd(*place, 60, 10_000)[:2]
    lens = 2 * 100 * math.acos(0.5) - 5 * math.sqrt(300)
    assert wh.hull(space, [place], 1, buffer=10).volume == pytest.approx(100 * math.pi, rel=1e-3)
    assert wh.hull(space, [place, other], 1, buffer=10).volume == pytest.approx(
        200 * math.pi - lens, rel=1e-3
    )
    assert wh.hull(space, [place, other], 20, buffer=10).volume == pytest.approx(
        100 * math.pi + 200, rel=1e-3
    )


def test_a_ring_of_buffers_on_the_sphere_leaves_its_hole():
    turns = np.arange(24) * math.pi / 12
    ring = np.column_stack([np.cos(turns), np.sin(turns)]) + (45, 0)
    areas = [wh.hull(space, ring, 1, buffer=20).volume for space in (wh.Sphere(), wh.LonLat())]
    assert areas[0] == pytest.approx(areas[1], rel=0.01)
    assert areas[0] < 2 * math.pi * 112 * 40


def test_places_on_a_diagonal_are_no_shares(recwarn):
    points = [
        (10000027.0, 9999973.000000002),
        (10000051.0, 9999949.0),
        (10000045.000000002, 9999955.000000002),
    ]
    assert len(wh.hull(wh.Polygons(), points, math.inf).blocks[0].vertices) == 3
    assert not recwarn


def test_what_may_be_meant_otherwise_gets_a_warning():
    with pytest.warns(wh.WeakHullWarning, match="from longitude 170 to -170 is taken the short way"):
        wh.hull(wh.Sphere(), [shapely.box(-170, 50, 170, 70)], 1)
    with pytest.warns(wh.WeakHullWarning, match="The buffer is 5 degrees"):
        wh.hull(wh.Polygons(), {"lon": [9], "lat": [47]}, 1, buffer=5)
