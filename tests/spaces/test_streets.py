"""Lines as a graph, and places on them. Shapely's own noding and distances are the reference."""

import json
import math
import pickle

import geopandas
import networkx as nx
import numpy as np
import pandas as pd
import pyproj
import pytest
import shapely

import weakhull as wh
from weakhull.spaces._on_streets import streets_of

pytestmark = pytest.mark.filterwarnings("ignore:The streets form")
ORIGIN = np.array([500_000, 5_500_000])


def lines(*courses, **columns):
    """In metres of UTM, on its central meridian."""
    shapes = [
        shapely.LineString(np.array(course, float) + np.append(ORIGIN, 0)[: len(course[0])])
        for course in courses
    ]
    return geopandas.GeoDataFrame(columns, geometry=shapes, crs=25832)


def n_components(frame, **settings):
    return nx.number_connected_components(
        nx.from_scipy_sparse_array(wh.Graph(frame, "length", **settings).adjacency())
    )


def tangle(random, count=14):
    return lines(*(random.uniform(0, 1000, (random.integers(2, 5), 2)) for _ in range(count)))


@pytest.mark.parametrize("seed", range(8))
def test_joining_crossings_equals_shapely_s_noding(seed):
    frame = tangle(np.random.default_rng(seed))
    graph = wh.Graph(frame, "length", join_crossings=True, tolerance=0)
    streets, expected = streets_of(graph), shapely.get_parts(shapely.node(frame.union_all()))
    assert np.sort(streets.lines.lengths) == pytest.approx(np.sort(shapely.length(expected)), abs=1e-6)
    assert len(graph) == len({tuple(one) for line in expected for one in (line.coords[0], line.coords[-1])})


@pytest.mark.parametrize("crs", [25832, 4326, 4269, 3857, 2263])
@pytest.mark.parametrize("seed", range(3))
def test_a_grid_with_unshared_junctions_and_small_gaps_is_the_grid(seed, crs):
    """Avenues are whole lines. Each block of a street ends near two of them."""
    random = np.random.default_rng(seed)
    courses = [[(100 * x, -50), (100 * x, 450)] for x in range(5)]
    courses += [
        np.array([(100 * x, 100 * y), (100 * x + 100, 100 * y)]) + random.uniform(-0.02, 0.02, (2, 2))
        for x in range(4)
        for y in range(5)
    ]
    frame = lines(*(course[:: random.choice([1, -1])] for course in courses)).sample(
        frac=1, random_state=seed
    )
    if crs == 2263:  # New York, in feet
        frame = frame.set_crs(32618, allow_override=True).translate(85_000, -990_000)
    graph = wh.Graph(frame.to_crs(crs), "length", lonlat=True)
    assert (len(graph), graph.adjacency().nnz // 2) == (35, 50)
    assert graph.distances().max() == pytest.approx(900, rel=0.005)
    assert len(wh.Graph(frame.to_crs(crs))) == 35


ROAD, BRIDGE = [(0, 0), (50, 0), (100, 0)], [(50, -50), (50, 0), (50, 50)]


def at_height(course, height):
    return [(*point, height) for point in course]


@pytest.mark.filterwarnings("ignore:At 1 point")
@pytest.mark.parametrize(
    ("frame", "count"),
    [
        (lines(ROAD, BRIDGE), 1),
        (lines(ROAD[::2], BRIDGE[::2]), 2),
        (lines(ROAD[::2], BRIDGE[1:]), 1),
        (lines(ROAD[::2], [(50, 0.09), (50, 50)]), 1),
        (lines(ROAD[::2], [(50, -0.09), (50, 50)]), 1),
        (lines(ROAD[::2], [(50, 0.11), (50, 50)]), 2),
        (lines(at_height(ROAD, 100), at_height(BRIDGE, 108)), 2),
        (lines(at_height(ROAD, 100), at_height(BRIDGE, 100.5)), 1),
        (lines([(0, 0, 100), (100, 0, 116)], at_height(BRIDGE[1:], 108)), 1),
        (lines(at_height(ROAD[::2], 100), at_height(BRIDGE[1:], 108)), 2),
        (lines(ROAD, BRIDGE, layer=[None, "1"]), 2),
        (lines(ROAD, BRIDGE, bridge=["F", "T"]), 2),
        (lines(ROAD, BRIDGE, tunnel=["yes", None]), 2),
        (lines(ROAD, BRIDGE, tunnel=["building_passage", None]), 1),
        (lines(ROAD, BRIDGE, layer=["roads.shp", "paths.shp"]), 1),
        (lines(ROAD[:2], ROAD[1:], BRIDGE[:2], BRIDGE[1:], layer=[0, 0, 1, 1]), 2),
        (lines(ROAD[:2], ROAD[1:], layer=[0, 1]), 1),
        (lines(ROAD, BRIDGE[1:], layer=[0, 1]), 1),
        (lines(BRIDGE[::2], ROAD[:2], layer=[1, 0]), 2),
    ],
)
def test_where_lines_meet(frame, count):
    assert n_components(frame) == n_components(frame[::-1]) == count


def test_a_wide_tolerance_does_not_shrink_a_row_of_short_lines():
    graph = wh.Graph(lines(*([(x, 0), (x + 1, 0)] for x in range(50))), "length", tolerance=5)
    assert (len(graph), graph.distances().max()) == (51, pytest.approx(50))


def test_a_line_meets_itself():
    graph = wh.Graph(lines([(0, 0), (100, 0), (100, 50), (50, 50), (50, 0.01)]), "length")
    assert (len(graph), graph.distances().max()) == (2, pytest.approx(50))


@pytest.mark.parametrize("seed", range(4))
def test_a_place_lies_on_its_nearest_street(seed):
    random = np.random.default_rng(seed)
    frame, places = tangle(random), random.uniform(-200, 1200, (300, 2)) + ORIGIN
    expected = shapely.distance(frame.union_all(), shapely.points(places))
    for crs in (25832, 4326):
        streets = streets_of(wh.Graph(frame.to_crs(crs), join_crossings=True, max_distance=150))
        moved = np.column_stack(pyproj.Transformer.from_crs(25832, crs, always_xy=True).transform(*places.T))
        found = streets.locate(moved).distances
        assert np.isnan(found[expected > 151]).all()
        assert found[expected < 149] == pytest.approx(expected[expected < 149], rel=0.004, abs=0.05)


def test_the_nearest_street_is_true_far_from_the_middle_of_a_network():
    frame = geopandas.GeoSeries(
        shapely.linestrings([[(0, 0), (0, 1)]] * 3 + [[(0, 70), (0, 70.1)], [(0, 70.054), (0.1, 70.054)]]),
        crs=4326,
    )
    located = streets_of(wh.Graph(frame)).locate(np.array([[0.01, 70.05]]))
    assert located.distances == pytest.approx([0.01 * 111_195 * math.cos(math.radians(70.05))], rel=1e-4)


def test_streets_across_the_antimeridian():
    frame = geopandas.GeoSeries(
        shapely.linestrings([[(179.99, -16), (-179.99, -16)], [(180, -16), (180, -16.01)]]), crs=4326
    )
    found = wh.hull(wh.Graph(frame, "length"), [[179.995, -16.0001], [-180, -16.005]], 2000)
    assert found.contains([[179.999, -16], [-179.999, -16.00001], [180, -16.009]]).tolist() == [
        True,
        False,
        False,
    ]


@pytest.mark.parametrize("weight", ["length", None])
@pytest.mark.parametrize("seed", range(6))
def test_a_place_is_in_the_hull_if_it_would_be_as_a_vertex(seed, weight, tmp_path):
    """The twin makes the places vertices first, and then takes the hull."""
    random = np.random.default_rng(seed)
    graph, theta = wh.Graph(tangle(random, 9), weight, join_crossings=True), 300 if weight else 3
    examples, asked = (random.uniform(0, 1000, (count, 2)) + ORIGIN for count in (14, 300))
    whole, (own, others) = graph._holding(examples=examples, asked=asked)
    expected = wh.hull(whole, own, theta)
    wh.hull(graph, examples, theta).save(tmp_path / "model.json")
    for found in (
        wh.load(tmp_path / "model.json"),
        pickle.loads(pickle.dumps(wh.hull(graph, examples[:9], theta).extend(examples[9:]))),
    ):
        assert found.contains(examples).all()
        assert found.contains(asked).tolist() == expected.contains(others).tolist()
        assert found.distance(asked) == pytest.approx(expected.distance(others))
    assert 0 < found.contains(asked).sum() < 300
    drawn = [shapely.geometry.shape(one["geometry"]) for one in json.loads(quiet_geojson(found))["features"]]
    feet = shapely.points([list(map(float, name.split()[:2])) for name in others])
    assert (shapely.distance(shapely.GeometryCollection(drawn), feet) < 1e-3).tolist() == found.contains(
        asked
    ).tolist()


def quiet_geojson(model):
    with pytest.warns(wh.WeakHullWarning, match="EPSG:25832"):
        return wh.export(model, "geojson")


def test_a_far_place_is_refused_as_an_example_and_in_no_hull():
    graph, near, far = wh.Graph(lines(ROAD), "length"), ORIGIN + (10, 5), ORIGIN + (10, 1500)
    with pytest.raises(
        wh.InputError, match="No street is within 1,000 m of 1 of the negatives, first in row 0"
    ):
        wh.learn(graph, [near], [far])
    classifier = wh.VertexClassifier(graph).fit([near, near + (80, 0)], ["west", "east"])
    with pytest.warns(wh.WeakHullWarning, match="first in row 1"):
        assert wh.hull(graph, [near], 5).distance([near + (20, 0), far]).tolist() == [
            pytest.approx(20),
            math.inf,
        ]
    with pytest.warns(wh.WeakHullWarning, match="first in row 2"):
        assert classifier.predict([near + (30, 0), near + (50, 0), far]).tolist() == ["west", "east", None]
    assert wh.hull(wh.Graph(lines(ROAD), max_distance=2000), [far], 5).n_blocks == 1


def test_places_come_in_any_form():
    graph = wh.Graph(lines(ROAD, BRIDGE), "length")
    places = geopandas.GeoSeries(shapely.points(ORIGIN + [(10, 3), (52, 30)]), crs=25832)
    degrees = places.to_crs(4326)
    expected = list(wh.hull(graph, places, 100).blocks)
    assert expected == [("500010 5500000", "500050 5500000", "500050 5500030")]
    for given in (
        degrees,
        list(places),
        pd.DataFrame({"lat": degrees.y, "lon": degrees.x}),
        {"x": places.x, "y": places.y},
    ):
        assert list(wh.hull(graph, given, 100).blocks) == expected
    with pytest.raises(wh.InputError, match="the graph has no streets"):
        wh.hull(wh.Graph([(0, 1)]), places, 1)


def as_osmnx():
    """A one-way street, a two-way street that is listed twice, and a crescent that was drawn backwards."""
    graph = nx.MultiDiGraph(crs="epsg:25832")
    graph.add_nodes_from(
        (node, dict(zip("xy", ORIGIN + (100.0 * node, 0), strict=True))) for node in range(3)
    )
    graph.add_edges_from([(0, 1), (1, 2), (2, 1)], length=100.0)
    crescent = shapely.LineString(ORIGIN + [(200, 0), (200, 80), (100, 80), (100, 0)])
    graph.add_edge(1, 2, length=260.0, geometry=crescent)
    return graph


@pytest.mark.filterwarnings("ignore:.*directed")
@pytest.mark.parametrize("form", ["networkx", "graphml", "indexed frame", "frame with other names"])
def test_osmnx_keeps_its_vertices_and_takes_places(form, tmp_path):
    source = as_osmnx()
    rows = [
        (
            u,
            v,
            key,
            own["length"],
            own.get("geometry") or shapely.LineString(ORIGIN + [(100 * u, 0), (100 * v, 0)]),
        )
        for u, v, key, own in source.edges(keys=True, data=True)
    ]
    frame = geopandas.GeoDataFrame(rows, columns=["u", "v", "key", "length", "geometry"], crs=25832)
    if form == "graphml":
        source.edges[1, 2, 1]["geometry"] = source.edges[1, 2, 1]["geometry"].wkt
        nx.write_graphml(source, tmp_path / "streets.graphml")
        graph = wh.read_graph(tmp_path / "streets.graphml", weight="length")
    else:
        given = {"networkx": source, "indexed frame": frame.set_index(["u", "v", "key"])}
        graph = wh.Graph(given.get(form, frame.rename(columns={"u": "here", "v": "there"})), "length")
    assert graph.vertices == [0, 1, 2]
    found = wh.hull(graph, ORIGIN + [(50, 1), (180, -1)], 500)
    assert found.contains(ORIGIN + [(150, 1), (150, -1), (190, 0), (150, 79)]).tolist() == [
        True,
        True,
        False,
        False,
    ]
    assert wh.hull(graph, ORIGIN + [(110, 81), (100, 20)], 500).distance([1, 2]).tolist() == pytest.approx(
        [20, 120]
    )


def test_bad_lines_and_settings():
    for job, message in (
        (
            lambda: wh.Graph(geopandas.GeoSeries([shapely.LineString(ROAD), shapely.Point(0, 0)])),
            "Row 1 of the lines is not a line",
        ),
        (lambda: wh.Graph(lines(ROAD), "miles"), "no attribute 'miles'"),
        (lambda: wh.Graph(lines(ROAD), tolerance=-1), "tolerance is -1"),
        (lambda: wh.Graph([(0, 1)], tolerance=1), "has no lines"),
    ):
        with pytest.raises(wh.InputError, match=message):
            job()


FAR = [(0, 500), (100, 500)]
TABLES = {
    "cross streets": (
        lines(ROAD, FAR, **{"from": ["1st"] * 2, "to": ["2nd"] * 2}),
        "length",
        [100, 100],
        "do not fit",
    ),
    "house numbers": (
        lines(ROAD[:2], ROAD[1:], **{"from": [1, 41], "to": [39, 79]}),
        "length",
        [50, 50],
        "do not fit",
    ),
    "pgRouting": (
        lines(ROAD, FAR, BRIDGE[1:], cost=[9, -1, -1], reverse_cost=[7, 3, -1]),
        "cost",
        [3, 3.5, 3.5],
        "lesser",
    ),
    "capitals": (lines(ROAD, FAR, LENGTH=[0.1, 0.2]), "length", [0.1, 0.2], "2 components"),
    "no geometry": (
        pd.concat([lines(ROAD), geopandas.GeoDataFrame(geometry=[None], crs=25832)]),
        "length",
        [100],
        "left out 1 row",
    ),
}


@pytest.mark.parametrize(("frame", "weight", "lengths", "notice"), TABLES.values(), ids=TABLES)
def test_a_frame_and_its_file_are_the_same_streets(frame, weight, lengths, notice, tmp_path):
    frame.to_file(tmp_path / "streets.gpkg")
    with pytest.warns(wh.WeakHullWarning) as of_frame:
        one = wh.Graph(frame, weight)
    with pytest.warns(wh.WeakHullWarning) as of_file:
        other = wh.read_graph(tmp_path / "streets.gpkg", weight=weight)
    assert (one.vertices, one.adjacency().toarray().tolist()) == (
        other.vertices,
        other.adjacency().toarray().tolist(),
    )
    assert sorted(one.adjacency().data)[::2] == pytest.approx(lengths)
    assert all(any(notice in str(warning.message) for warning in caught) for caught in (of_frame, of_file))
