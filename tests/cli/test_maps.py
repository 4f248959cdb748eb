"""Ranges and streets from the command line, on the small files in tests/io/cases/maps."""

import csv
import io
import json
from pathlib import Path

import geopandas
import pytest
import shapely

import weakhull as wh

L = "--weight length"


@pytest.fixture
def maps(cases, monkeypatch):
    monkeypatch.chdir("maps")
    return cases


def facts(maps, line):
    return json.loads(maps(f"{line} --json").stdout)


def column(text, name):
    return [row[name] for row in csv.DictReader(io.StringIO(text))]


@pytest.mark.parametrize(
    "graph", ["grid-wgs84.geojson", "grid-nad83.geojson", "grid-wkt.csv", "grid-ewkt.csv", "grid.parquet"]
)
def test_lengths_are_metres_in_every_format_and_datum(maps, graph):
    assert facts(maps, f"hull grid-corners.csv --graph {graph} {L} --theta 500")["volumes"] == [1, 1]
    assert facts(maps, f"hull grid-corners.csv --graph {graph} {L} --theta inf")[
        "street_length"
    ] == pytest.approx(4952, abs=1)


def test_degrees_that_are_only_guessed_are_said_and_can_be_denied(maps):
    line = f"hull grid-corners.csv --graph grid-wkt.csv {L} --theta 500"
    assert "is taken as longitude and latitude" in maps(line).stderr
    assert facts(maps, f"{line} --graph-crs none")["volumes"] == [16]


@pytest.mark.parametrize(
    ("graph", "count"), [("t-junction", 1), ("near-miss", 1), ("bridge-z", 2), ("named-streets", 1)]
)
def test_where_lines_meet(maps, graph, count):
    assert (
        facts(maps, f"hull t-junction-places.csv --graph {graph}.geojson {L} --theta 1000")["n_blocks"]
        == count
    )


def test_components_and_loose_ends_are_told(maps):
    Path("gap.geojson").write_text(Path("near-miss.geojson").read_text().replace("10.001000001", "10.00101"))
    line = f"hull t-junction-places.csv --graph gap.geojson {L} --theta 1000"
    notices = maps(f"{line} --loose-ends ends.csv").stderr
    assert "the streets form 2 components" in notices
    assert "4 ends are loose" in notices
    assert sorted(column(Path("ends.csv").read_text(), "gap")) == ["", "", "0.7147", "0.7147"]
    assert facts(maps, f"{line} --tolerance 1")["n_blocks"] == 1
    assert facts(maps, f"{line} --graph-where 'name == a'")["street_length"] == pytest.approx(71.47, abs=0.01)


def test_a_geodataframe_of_lines_is_its_streets(maps):
    assert repr(wh.Graph(geopandas.read_file("grid-wgs84.geojson"))) == "<Graph of 16 vertices and 24 edges>"


def test_an_export_draws_the_street_that_is_used_in_its_own_system(maps):
    maps(f"hull crescent-places.csv --graph crescent.geojson {L} --theta 200 -o model.json")
    edges = json.loads(maps("export model.json --format geojson").stdout)["features"][1]
    assert edges["geometry"]["coordinates"] == [[[10, 50], [10.002, 50]]]
    maps(f"hull named-vertices.csv --graph named-streets-utm.gpkg {L} --theta inf -o model.json")
    maps("export model.json --format geojson -o hull.geojson")
    assert geopandas.read_file("hull.geojson").crs == "EPSG:25832"
    assert column(maps("predict model.json t-junction-places.csv").stdout, "prediction") == ["1", "1"]


def test_a_far_place_gets_no_answer(maps):
    maps(f"hull grid-corners.csv --graph grid-wgs84.geojson {L} --theta inf -o model.json")
    result = maps("predict model.json far-places.csv")
    assert column(result.stdout, "prediction") == ["1", "", "", ""]
    assert "no street is within 1,000 m: line 3, line 4, line 5" in result.stderr
    assert "Left out 3 rows" in maps(f"hull far-places.csv --graph grid-wgs84.geojson {L} --theta 1").stderr
    assert (
        "Check the coordinate system"
        in maps("hull dateline.csv --graph grid-wgs84.geojson --theta 1", 2).stderr
    )


def test_a_released_model_keeps_its_answers_within_reach(maps):
    result = maps("predict released-grid.json far-places.csv")
    assert column(result.stdout, "prediction") == ["1", "", "", ""]
    Path("near.csv").write_text(
        "longitude,latitude\n-150.001,61.004\n-149.996,61.001\n-149.994,61.001\n-150,60.992\n"
    )
    assert column(maps("predict released-grid.json near.csv").stdout, "prediction") == ["1", "1", "0", "1"]


@pytest.mark.parametrize(("places", "length"), [("riverbank-places", 1429.5), ("same-street", 254.1)])
def test_a_place_lies_on_its_nearest_street(maps, places, length):
    found = facts(
        maps, f"learn {places}.csv --label served --positive yes --graph riverbank.geojson {L} -o model.json"
    )
    assert (found["n_blocks"], found["street_length"]) == (1, pytest.approx(length, abs=0.1))
    result = maps(f"predict model.json {places}.csv").stdout
    assert column(result, "prediction") == ["1" if one == "yes" else "0" for one in column(result, "served")]
    maps(f"plot model.json {places}.csv -o model.png")


def test_directions_are_not_dropped_in_silence(maps):
    assert (
        "is a directed graph"
        in maps(f"hull one-way-places.csv --graph one-way.geojson {L} --theta inf").stderr
    )
    assert facts(maps, "hull pgr-vertices.csv --graph pgr-edges.csv --weight cost --theta inf")[
        "volumes"
    ] == [2]
    Path("pgr.csv").write_text("source,target,cost,reverse_cost\n1,2,5,2\n2,3,-1,4\n1,3,-1,-1\n")
    with pytest.warns(wh.WeakHullWarning) as caught:
        assert wh.read_graph("pgr.csv", weight="cost").distances()[0].tolist() == [0, 2, 6]
    assert "Left out 1 edge with no way" in str(caught[0].message)


def test_the_unit_of_polygons_is_named(maps):
    result = maps("hull mercator-square.geojson --space polygons --theta inf")
    assert "metre of EPSG:3857" in result.stdout
    assert "3.98 times their true size" in result.stderr
    assert facts(maps, "hull mercator-square.geojson --lonlat --theta inf")["volume"] == pytest.approx(
        1, rel=0.002
    )
    result = maps("hull dateline.csv --space polygons --theta inf")
    assert "in degrees" in result.stdout
    assert "the long way round. Use LonLat() (--lonlat)" in result.stderr
    assert "is the whole sphere" in maps("hull indo-pacific.csv --space sphere --theta 3000").stderr


@pytest.mark.parametrize(
    ("name", "where", "area"),
    [
        ("tracking-marked-outlier.csv", "visible != false", 0.8454),
        ("records-absent.tsv", "occurrenceStatus != absent", 4223),
    ],
)
def test_marked_rows_get_a_notice_whose_advice_works(maps, name, where, area):
    line = f"hull {name} --lonlat --theta inf"
    assert f"pass --where '{where}'" in maps(line).stderr
    result = maps(f"{line} --where '{where}' --json")
    assert json.loads(result.stdout)["volume"] == pytest.approx(area, rel=1e-3)
    assert "marks" not in result.stderr


@pytest.mark.parametrize(
    ("name", "areas"),
    [("patches.geojson", [338.2, 82.9]), ("multipoint.geojson", [0, 0, 0]), ("fixes-and-path.kml", [42.28])],
)
def test_shapes_count_whole(maps, name, areas):
    assert facts(maps, f"hull {name} --lonlat --theta 30 -o model.json")["volumes"] == pytest.approx(
        areas, rel=1e-3
    )
    assert set(column(maps(f"predict model.json {name}").stdout, "prediction")) == {"1"}


@pytest.mark.parametrize("name", ["shapes.gpkg", "shapes.shp", "shapes.parquet", "shapes.csv", "shapes.kml"])
def test_shapes_in_every_format(maps, name):
    frame = geopandas.read_file("patches.geojson").assign(kind=["a", "a", "b"])
    if name.endswith("csv"):
        frame.to_csv(name, index=False)
    elif name.endswith("parquet"):
        frame.to_crs(25832).to_parquet(name)
    elif name.endswith("kml"):
        frame.to_file(name, driver="KML")
    else:
        frame.to_crs(25832).to_file(name)
    groups = facts(maps, f"hull {name} --lonlat --theta 30 --by kind --plot shapes.png")["groups"]
    assert [one["volume"] for one in groups] == pytest.approx([338.2, 82.9], rel=1e-3)
    assert facts(maps, f"learn {name} --lonlat --label kind --positive a")["volumes"] == pytest.approx(
        [338.2], rel=1e-3
    )
    if not name.endswith(("csv", "parquet")):
        assert "only points are read here" in maps(f"fit {name} --lonlat --label kind", 2).stderr


def test_a_shape_that_sticks_out_is_not_inside(maps):
    maps("hull patches.geojson --lonlat --theta 30 -o model.json")
    geopandas.GeoSeries(
        [shapely.box(9.1, 47.02, 9.3, 47.08), shapely.box(9.1, 47.02, 9.5, 47.08)], crs=4326
    ).to_file("asked.geojson")
    assert column(maps("predict model.json asked.geojson").stdout, "prediction") == ["1", "0"]


FIXES = "animal,x,y\n" + "".join(
    f"{name},{x + shift},{y}\n"
    for name, shift in (("fox", 0), ("owl", 1))
    for x, y in [(0, 0), (2, 0), (2, 2), (0, 2), (1, 30)]
)


def test_ranges_for_every_animal(run):
    Path("fixes.csv").write_text(FIXES + "elk,5,5\nbat,1,\nbat,2,2\n,3,3\n")
    line = "hull fixes.csv --space polygons --theta inf --by animal"
    result = run(f"{line} --cover 80% --set-aside aside.csv -o model.json")
    assert [row.split()[:7] for row in result.stdout.splitlines()[3:7]] == [
        ["animal", "cover", "points", "set", "aside", "blocks", "area"],
        ["elk", "80%", "1", "0", "1", "no", "extent"],
        ["fox", "80%", "5", "1", "1", "4", "5"],
        ["owl", "80%", "5", "1", "1", "4", "5"],
    ]
    assert "No hull for 'bat'. fixes.csv, line 13: column 'y' is nan" in result.stderr
    assert "Left out 1 row with no group: line 15" in result.stderr
    assert column(Path("aside.csv").read_text(), "line") == ["6", "11"]
    found = json.loads(run(f"{line} --drop-missing --buffer 1 --json").stdout)
    assert found["groups"][0] == {
        "group": "bat",
        "n_points": 1,
        "n_blocks": 1,
        "volume": pytest.approx(3.144, abs=1e-3),
        "n_sites": 1,
        "has_extent": True,
        "held_out": None,
    }
    assert found["failed"] == []
    Path("asked.csv").write_text("x,y\n0.5,1\n1.5,1\n9,9\n,1\n")
    answers = run("predict model.json asked.csv").stdout
    assert column(answers, "prediction") == ["fox", "fox; owl", "", ""]
    assert column(answers, "n_groups") == ["1", "2", "0", ""]
    run("plot model.json fixes.csv -o model.html")
    assert (
        json.loads(run("hull fixes.csv --space polygons --by animal --json").stdout)["suggestions"][0][
            "n_blocks"
        ]
        == 5
    )


def test_the_least_of_nested_ranges_is_predicted(run):
    Path("fixes.csv").write_text(FIXES)
    found = json.loads(
        run(
            "hull fixes.csv --space polygons --theta inf --where animal=fox --cover 0.8 --cover 1 -o model.json --json"
        ).stdout
    )
    assert [(one["cover"], one["volume"]) for one in found["ranges"]] == [(0.8, 4), (1, 32)]
    assert column(run("predict model.json fixes.csv --where 'x < 2'").stdout, "prediction") == [
        "80%",
        "80%",
        "100%",
        "80%",
        "80%",
    ]


def test_one_group_beyond_a_map_sends_all_to_the_sphere(run):
    Path("wide.csv").write_text("lon,lat,bird\n0,0,tern\n120,0,tern\n-120,10,tern\n0,0,wren\n")
    result = run("hull wide.csv --lonlat --theta 10 --by bird --json")
    assert json.loads(result.stdout)["space"] == "sphere"
    assert "In the group 'tern', the points lie up to" in result.stderr


def test_groups_in_a_graph(run):
    Path("members.csv").write_text("club,member\na,1\na,12\nb,32\nb,33\nc,nobody\n")
    result = run("hull members.csv --graph karate-friendships.csv --theta 1 --by club --json")
    assert [one["group"] for one in json.loads(result.stdout)["groups"]] == ["a", "b"]
    assert "No hull for 'c'. The name in members.csv, line 6 is 'nobody'" in result.stderr


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--by nobody", "has no column 'nobody'"),
        ("--cover 95", "such as 0.95 or 95%"),
        ("--set-aside out.csv", "needs --cover"),
        ("--buffer 1", "A buffer is for polygons"),
        ("--tolerance 1", "need --graph"),
        ("--graph karate-friendships.csv --tolerance 1", "has no lines"),
        ("--where 'x > 100'", "No row of fixes.csv meets"),
    ],
)
def test_bad_flags(run, flags, message):
    Path("fixes.csv").write_text(FIXES)
    assert message in run(f"hull fixes.csv --theta 1 {flags}", 2).stderr


def test_counts_are_of_rows_with_shapes_and_buffers(maps):
    assert "hold all 1 positive" in maps(
        "learn multipoint.geojson --lonlat --label species --positive a --tau 0"
    ).stdout.replace("holds", "hold")
    Path("two.csv").write_text("x,y\n0,0\n1,0\n5,0\n")
    rows = maps("hull two.csv --space polygons --theta 1 --buffer 9").stdout.splitlines()[6:8]
    assert [row.split()[:2] for row in rows] == [["0", "2"], ["1", "1"]]


def test_streets_in_kml_and_the_nearest_place_on_them(maps):
    geopandas.read_file("t-junction.geojson").to_file("streets.kml", driver="KML")
    maps(f"hull t-junction-places.csv --graph streets.kml {L} --theta 1000 -o model.json")
    Path("asked.csv").write_text("lon,lat\n10.0019,50\n")
    assert column(maps("predict model.json asked.csv --nearest").stdout, "nearest_longitude") == ["10.001"]
    Path("opposite.csv").write_text("lon,lat,ok\n10.0005,50.0001,1\n10.0005,49.9999,0\n")
    assert (
        "the same spot of a street"
        in maps("learn opposite.csv --label ok --positive 1 --graph streets.kml", 3).stderr
    )
