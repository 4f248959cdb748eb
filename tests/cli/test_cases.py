"""Each field's own files on the command line, and the right result for each."""

import csv
import io
import json
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import weakhull as wh

H = "hull --theta inf"


def members(run, line):
    """The names in the convex hull that a command finds."""
    run(f"{H} {line} -o model.json")
    rows = csv.DictReader(io.StringIO(run("predict model.json").stdout))
    return "".join(row["vertex"] for row in rows if row["prediction"] == "1")


def predictions(result):
    return [row["prediction"] for row in csv.DictReader(io.StringIO(result.stdout))]


@pytest.mark.parametrize(
    ("north", "east"),
    [
        ("decimalLatitude", "decimalLongitude"),
        ("pickup_latitude", "pickup_longitude"),
        ("location-lat", "location-long"),
        ("start_lat", "start_lng"),
        ("y", "x"),
        ("INTPTLAT", "INTPTLONG"),
        ("Lat (deg N)", "Lon (deg E)"),
        ("Breitengrad", "Längengrad"),
        ("POINT_Y", "POINT_X"),
    ],
)
@pytest.mark.parametrize("flags", ["", "--features '{north},{east}'"])
def test_norway_stays_in_norway(cases, north, east, flags):
    text = (
        Path("dwc-lat-first.csv")
        .read_text()
        .replace("decimalLatitude", north)
        .replace("decimalLongitude", east)
    )
    result = cases(f"{H} - --lonlat -o model.json {flags.format(north=north, east=east)}", stdin=text)
    assert f"The longitude is {east}, and the latitude is {north}." in result.stdout
    assert wh.load("model.json").contains([[10.5, 60.1], [60.1, 10.5]]).tolist() == [True, False]
    assert predictions(cases("predict model.json", stdin="lat,n,lon\n60.1,3,10.5\n10.5,4,60.1\n")) == [
        "1",
        "0",
    ]
    assert wh.hull(wh.LonLat(), pd.read_csv(io.StringIO(text))[[north, east]], np.inf) == wh.load(
        "model.json"
    )


def test_coordinates_are_found_among_other_numbers(cases):
    assert "latitude is decimalLatitude" in cases(f"{H} dwc-extra-column.csv --lonlat").stdout
    table = "population,verbatimLatitude,verbatimLongitude,decimalLatitude,decimalLongitude\n5,1,2,3,4\n"
    assert "a point at (4, 3)" in cases(f"{H} - --lonlat", stdin=table).stdout
    trips = "start_lat,start_lon,end_lat,end_lon\n1,2,3,4\n"
    assert "start_lon,start_lat or end_lon,end_lat" in cases(f"{H} - --lonlat", 2, trips).stderr


def test_maps_get_the_longitude_first_from_boxes_too(cases):
    cases(f"{H} dwc-lat-first.csv -o model.json")
    result = cases("export model.json --format wkt")
    assert "POLYGON ((10 60, 11 60, 11 60.3, 10 60.3, 10 60))" in result.stdout
    assert "decimalLongitude is written before" in result.stderr


@pytest.mark.parametrize(
    ("name", "rows"), [("tsv-quote-swallows-rows.tsv", 5), ("tsv-quote-unclosed.tsv", 4)]
)
def test_a_stray_quote_swallows_no_row(cases, name, rows):
    result = cases(f"{H} {name} --lonlat")
    assert f"from {rows} points" in result.stdout
    assert "line 3: a double quote is taken as text" in result.stderr
    settled = cases(f"{H} {name} --lonlat --no-quotes")
    assert (settled.stdout, "quote is" in settled.stderr) == (result.stdout, False)


def test_the_flag_can_also_ask_for_quotes(cases):
    assert "from 3 points" in cases(f"{H} tsv-quote-swallows-rows.tsv --lonlat --quotes").stdout


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("ends-25.csv --graph roads.tntp --weight length", "2345"),
        ("ends-25.csv --graph roads.tntp --weight length --graph-skip-lines 8", "2345"),
        ("ends-14.csv --graph metis-ring.graph", "123456"),
        ("ends-14.csv --graph dimacs.gr --weight length", "1234"),
        ("ends-ad.csv --graph pajek.net", "abcd"),
        ("ends-ad.csv --graph path.gexf", "abcd"),
        ("ends-02.csv --graph path.g6", "012"),
        ("ends-ad.csv --graph text-lengths.graphml --weight length", "abd"),
        ("ends-ad.csv --matrix phylip-lower.dist", "abcd"),
        ("ends-ad.csv --matrix lower-triangle.csv", "abcd"),
        ("ends-ad.csv --matrix pairs.dist", "abcd"),
        ("ends-ad.csv --matrix rounded.csv", "abcd"),
        ("ends-ad.csv --matrix rounded.csv --rounding 0 --check none", "abcd"),
        ("ends-02.csv --matrix float32.npy", "012"),
        ("r-numbered.csv --space metric --metric precomputed", "1234"),
        ("phylip-lower.dist --metric precomputed", "abcd"),
    ],
)
def test_hulls_in_graphs_and_matrices(cases, line, expected):
    assert members(cases, line) == expected


@pytest.mark.parametrize(
    ("line", "notice"),
    [
        ("ends-25.csv --graph roads.tntp", "the 2 links of its 1 zone are left out"),
        (
            "ends-ad.csv --graph text-lengths.graphml",
            "counts as one hop. To take the lengths in the file ('length')",
        ),
        ("ends-14.csv --graph dimacs.gr", "counts as one hop"),
        (
            "ends-ad.csv --matrix rounded.csv",
            "differ by 0.001 or less count as equally long. To compare them exactly",
        ),
        ("ends-02.csv --matrix float32.npy", "look rounded"),
    ],
)
def test_notices(cases, line, notice):
    assert notice in cases(f"{H} {line}").stderr


def test_a_default_for_all_elements_is_a_length(cases):
    assert wh.read_graph("default-for-all.graphml", weight="km").distances()[0].tolist() == [0, 5, 7]


@pytest.mark.parametrize(
    ("line", "positions"),
    [
        ("ends-ad.csv --graph island-edges.csv --coordinates coords-yx.csv", [[8.0, 50.0], [8.01, 50.0]]),
        ("ends-ad.csv --graph island-edges.csv --coordinates junctions.geojson", [[8.0, 50.0], [8.01, 50.0]]),
        ("ends-25.csv --graph roads.tntp --coordinates roads-nodes.tntp", [[0.5, 1.0], [0.0, 0.0]]),
        ("ends-ad.csv --graph pajek.net", [[0.1, 0.1], [0.2, 0.1]]),
    ],
)
def test_vertices_are_drawn_by_x_and_y(cases, line, positions):
    cases(f"{H} {line} --plot picture.png -o model.json")
    assert json.loads(Path("model.json").read_text())["notes"]["positions"][:2] == positions


def test_a_header_is_read_as_in_training(cases):
    cases("hull gephi-nodes.csv --theta 1 --graph island-edges.csv -o model.json")
    assert cases("predict model.json gephi-nodes.csv").stdout.splitlines()[:2] == [
        "Id,Label,prediction",
        "a,Ash,1",
    ]


def test_labels_come_from_vertex_attributes(cases):
    cases("fit labels-inside.gml --label side --graph labels-inside.gml -o model.json")
    assert predictions(cases("predict model.json labels-inside.gml")) == ["x", "x", "y", "y"]


@pytest.mark.parametrize("name", ["points.geoparquet", "points.geojsonl"])
def test_the_geometry_gives_the_coordinates(cases, name):
    cases(f"learn {name} --label lab --positive a --space polygons -o model.json")
    assert wh.load("model.json").blocks[0].vertices.tolist() == [[1, 3], [2, 4]]


def test_points_in_well_known_text(cases):
    cases("learn wkt-points.csv --label kind --positive in --lonlat -o model.json")
    assert wh.load("model.json").blocks[0].vertices.tolist() == [[4.1, 52], [4.3, 52.1], [4.2, 52.3]]
    assert cases("predict model.json wkt-points.csv").stdout.splitlines()[::4] == [
        "name,kind,geometry,prediction",
        "d,out,POINT (6 53),0",
    ]


@pytest.mark.parametrize(
    ("line", "rule"),
    [
        ("dates.csv --label late", r"ordered [<>]= 2023-0(6-(2[5-9]|30)|7-0[1-5])  "),
        ("money.csv --label review", r"amount [<>]= \$\d+"),
        ("percent.csv --label loss", r"discount [<>]= [\d.]+%"),
    ],
)
def test_rules_are_in_the_columns_own_form(cases, line, rule):
    result = json.loads(cases(f"fit {line} --cv 0 --json -o model.json --plot picture.png").stdout)
    assert pd.Series([result["rules"][0]]).str.match(rf"\w+: {rule}").all(), result["rules"]
    assert result["training_accuracy"] == 1
    assert cases("export model.json").stdout.splitlines()[0] == result["rules"][0]


def test_new_percentages_are_numbers_too(cases):
    assert "read as numbers in %" in cases("fit percent.csv --label loss --cv 0 -o model.json").stderr
    assert predictions(cases("predict model.json percent-new.csv"))[1:] == ["yes"] * 3
    assert "24 is taken to be the same as 24%" in cases("predict model.json", stdin="discount\n0.5\n").stderr
    assert "is in $, but in training it was in %" in cases("predict model.json", 2, "discount\n$5\n").stderr


@pytest.mark.parametrize(
    ("line", "rows"),
    [
        ("pots.arff --label class", 4),
        ("pots-keel.dat --label Class", 4),
        ("sparse.libsvm --label label", 4),
        ("small.pla --label f --space hamming", 8),
        ("adder.pla --label sum --space hamming", 8),
        ("three-headers.tab --label play", 40),
        ("pots.zip --label class", 4),
        ("qiime-types.tsv --label site --matrix qiime-dm.tsv", 4),
        ("qiime-extra.tsv --label site --matrix qiime-dm.tsv --drop-unknown", 4),
    ],
)
def test_tables_of_other_fields(cases, line, rows):
    with zipfile.ZipFile("pots.zip", "w") as archive:
        archive.write("pots.arff")
    result = json.loads(cases(f"fit {line} --json").stdout)
    assert (result["n_rows"], len(result["classes"]), result["training_accuracy"]) == (rows, 2, 1)


def test_a_plas_rules_are_about_its_inputs(cases):
    rules = json.loads(cases("fit two-outputs.pla --label f --space hamming --json").stdout)["rules"]
    assert {rule.split("  [")[0] for rule in rules if rule.startswith("1")} == {"1: c", "1: a and b"}


def test_oranges_header_gets_no_prediction(cases):
    cases("fit three-headers.tab --label play --cv 0 -o model.json")
    assert predictions(cases("predict model.json three-headers.tab")) == ["yes", "no", "no", "no"] * 10


def test_faults_in_other_columns_do_not_stop_a_range_map(cases):
    rows = "1,50,8,30,male\n2,51,8,ca. 40,Male\n3,50,9,50,male\n4,51,9,60,male\n"
    result = cases(
        "hull - --lonlat --theta inf", stdin=f"gbifID,decimalLatitude,decimalLongitude,elevation,sex\n{rows}"
    )
    assert "1 polygon at θ = inf km, from 4 points" in result.stdout


def test_unknown_names_are_counted_or_refused(cases):
    line = "fit qiime-extra.tsv --label site --matrix qiime-dm.tsv"
    assert "--drop-unknown" in cases(line, 2).stderr
    assert (
        "Left out 1 row whose name is not in qiime-dm.tsv: line 6." in cases(f"{line} --drop-unknown").stderr
    )


def test_a_sparse_file_may_lack_the_models_last_column(cases):
    cases("fit sparse.libsvm --label label --features 3 -o model.json")
    assert predictions(cases("predict model.json", stdin="+1 1:0.5\n")) == ["+1"]


@pytest.mark.parametrize("command", ["learn", "hull --theta 1", "hull --theta 1 --plot picture.png"])
def test_several_labels_are_positive(run, command):
    run(f"{command} airports.csv --label state --positive MI --positive WI --space polygons -o model.json")
    airports = pd.read_csv("airports.csv")
    assert wh.load("model.json").contains(airports[airports.state.isin(["MI", "WI"])]).all()
    run("plot model.json airports.csv -o picture.svg")
    assert "state = MI or WI" in Path("picture.svg").read_text()
    assert (
        "There is no 'XX'"
        in run(f"{command} airports.csv --label state --positive MI --positive XX", 2).stderr
    )


def test_a_tradeoff_for_several_labels(run):
    result = json.loads(
        run("tradeoff penguins.csv --label species --positive Adelie --positive Gentoo --json").stdout
    )
    assert result["base_rate"] == (152 + 124) / 344


def test_a_users_notes_do_not_reach_a_command(run):
    hull = wh.hull(wh.Boxes(), {"x": [0, 1]}, 1)
    hull.metadata["booleans"] = True
    hull.save("model.json")
    assert predictions(run("predict model.json", stdin="x\n1\n2\n")) == ["1", "0"]


def test_a_negative_on_a_positives_site_is_named(cases):
    said = cases(
        "learn shared-site.csv --label species --positive A --lonlat --strategy local --noise 0.3"
    ).stdout
    assert "No θ keeps every negative out: the hull holds line 6 (B, 5.1, 52.0) from the start." in said
    assert "below 0" not in said


def test_whole_numbers_that_would_become_one_are_refused(run):
    table = "t,y\n" + "".join(f"{1_700_000_000_000_000_000 + step},{step // 4}\n" for step in range(8))
    assert "(line 3) are too large to be told apart" in run("fit - --label y", 2, table).stderr
    assert (
        "too large to be held exactly" in run("hull - --theta 1", stdin="t\n1700000000000000001\n5\n").stderr
    )
