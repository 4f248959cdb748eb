"""The commands, from files to output."""

import csv
import io
import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from tables import in_sqlite, mixed

import weakhull as wh
from weakhull.jobs import _hull

MICHIGAN = "learn airports.csv --label state --positive MI --features longitude,latitude --space polygons"
KARATE = "karate-members.csv --label club --graph karate-friendships.csv"
LINE = "x,y,kind\n0,0,a\n1,0,a\n3,0,b\n5,0,a\n"


def predictions(result):
    return [row["prediction"] for row in csv.DictReader(io.StringIO(result.stdout))]


def is_png(name):
    return Path(name).read_bytes().startswith(b"\x89PNG")


def test_michigan(run):
    result = run(f"{MICHIGAN} --plot michigan.png -o michigan.json")
    assert "4 blocks hold all 94 positives" in result.stdout
    assert "0.8278217 <= θ < 0.8862570" in result.stdout
    assert "line 276 (2P2, Washington Island" in result.stdout
    assert "Left out 12 rows with no label" in result.stderr
    assert is_png("michigan.png")
    states = pd.read_csv("airports.csv").state
    assert predictions(run("predict michigan.json airports.csv")) == [
        "1" if state == "MI" else "0" for state in states
    ]
    run("plot michigan.json airports.csv -o again.svg")
    assert "the negatives that stop it" in Path("again.svg").read_text()
    assert run("export michigan.json --format wkt").stdout.count("POLYGON") == 2


def test_json_is_one_object(run):
    result = json.loads(run(f"{MICHIGAN} --json").stdout)
    assert [result[key] for key in ("n_blocks", "n_positives", "n_negatives")] == [4, 94, 3270]
    assert result["blockers"][0]["row"]["iata"] == "2P2"
    assert (
        json.loads(run("learn - --label kind --positive b --json", stdin=LINE).stdout)["theta_limit"] is None
    )
    assert json.loads(run("hull - --theta inf --json", stdin=LINE).stdout)["n_blocks"] == 1


def test_kilometres(run):
    result = run("learn airports.csv --label state --positive mi --lonlat -o map.json --plot map.png")
    assert "km" in result.stdout
    assert predictions(
        run("predict map.json", stdin="latitude,longitude\n43.5,-84.5\n30,-84\n-184,43\n")
    ) == ["1", "0", ""]
    assert json.loads(run("export map.json --format geojson").stdout)["type"] == "FeatureCollection"


def test_a_file_streams_in_parts(run, monkeypatch):
    line = "hull airports.csv --theta 0.7 --space polygons --label state --positive WI -o"
    run(f"{line} whole.json --plot whole.png")
    monkeypatch.setattr(_hull, "PART", 50)
    assert "from 84 points" in run(f"{line} parts.json").stdout
    parts, whole = (json.loads(Path(name).read_text()) for name in ("parts.json", "whole.json"))
    # A held-out share needs all rows at once.
    assert whole.pop("held_out") > 0.5
    assert parts | {"sha256": ""} == whole | {"sha256": ""}
    assert "no 'XX'" in run("hull airports.csv --theta 1 --label state --positive XX", 2).stderr


def test_a_dnf(run):
    table = "a,b,c,d,f\nyes,yes,no,0,1\nyes,yes,yes,1,1\nno,no,no,0,0\n"
    assert (
        "a & b"
        in run("learn - --label f --positive true --space hamming -o f.json --plot f.png", stdin=table).stdout
    )
    assert "11-- 1" in run("export f.json --format pla").stdout
    assert predictions(run("predict f.json - --outside abstain", stdin=table + "maybe,yes,no,0,1\n")) == [
        "1",
        "1",
        "",
        "",
    ]


def test_no_consistent_hull_names_the_lines(run):
    clash = run("learn - --label kind --positive a", 3, LINE + "1,0,b\n").stderr
    assert "line 6 (1, 0, b) is the same point as the positive on line 3" in clash
    assert (
        "positives on line 2, line 3, line 5"
        in run("learn - --label kind --positive a --tau 4", 3, LINE).stderr
    )


def test_single_points_are_blamed_on_their_negative(run):
    table = "x,kind\n" + "".join(f"{x * 10},a\n" for x in range(9)) + "1,a\n0.5,b\n"
    assert "The negative on line 12 (0.5, b)" in run("learn - --label kind --positive a", stdin=table).stderr
    local = run("learn - --label kind --positive a --strategy local", stdin=table)
    assert local.stdout.startswith("2 blocks")
    assert "single points" not in local.stderr
    strays = table + "".join(f"{x},a\n" for x in np.arange(200, 210, 0.25))
    assert "single points" not in run("learn - --label kind --positive a", stdin=strays).stderr
    assert "1 of the 1 negative" in run("learn - --label kind --positive a --noise 0.1", stdin=table).stdout


def test_penguins(run):
    result = run("fit penguins.csv --label species --cv 3 -o rules.json --plot rules.png")
    assert "3-fold cross-validation" in result.stdout
    assert run("export rules.json").stdout in result.stdout
    table = pd.read_csv("penguins.csv")
    assert (
        wh.load("rules.json").blocks_
        == wh.WeaklyConvexClassifier(cv=3).fit(table.iloc[:, 1:], table.species).blocks_
    )
    run("plot rules.json penguins.csv --columns body_mass_g,year -o other.png")
    assert is_png("other.png")
    assert (
        json.loads(run("fit penguins.csv --label species --categorical year --learner hull --json").stdout)[
            "coverage"
        ]
        > 0.98
    )


@pytest.mark.parametrize("seed", range(4))
def test_sql_equals_abstaining_predictions(run, seed):
    X, y = mixed(seed, 400)
    X.assign(label=pd.Series(y).str.lstrip("="))[:150].to_csv("train.csv", index=False)
    X[X.columns[::-1]].to_csv("new.csv", index=False)
    run("fit train.csv --label label --min-support 3 -o model.json")
    expression = run("export model.json --format sql").stdout
    assert not expression.rstrip().endswith(";")
    assert [label or "" for label in in_sqlite(expression, X)] == predictions(
        run("predict model.json new.csv --outside abstain")
    )


def test_predict_keeps_every_row_and_marks_what_it_cannot_judge(run):
    run("fit - --label kind -o model.json", stdin="x,kind\n0,=a\n1,=a\n8,b\n9,b\n")
    result = run("predict model.json -", stdin="note;X\n@cmd;-1,5\n007;oops\nlast;9\n")
    assert result.stdout.splitlines()[2:] == ["007,oops,", "last,9,b"]
    assert result.stdout.splitlines()[1] == "'@cmd,\"-1,5\",'=a"
    assert "Cannot judge 1 row" in result.stderr
    assert "line 3" in result.stderr


@pytest.mark.parametrize("command", ["fit", "learn --positive a"])
def test_rows_of_empty_cells_keep_their_place(run, command):
    run(f"{command} - --label kind -o model.json", stdin="x,y,kind\n0,0,a\n1,1,a\n8,8,b\n9,9,b\n")
    new = pd.DataFrame({"x": [None, 0, None, 9, None], "y": [None, 0, None, 9, None]})
    new.to_csv("new.csv", index=False)
    new.to_parquet("new.parquet")
    new.to_excel("new.xlsx", index=False)
    expected = ["", "a", "", "b", ""] if command == "fit" else ["", "1", "", "0", ""]
    for name in ("new.csv", "new.parquet"):
        assert predictions(run(f"predict model.json {name}")) == expected
    assert predictions(run("predict model.json new.xlsx")) == expected[:-1]  # a sheet ends at its last value
    assert predictions(run("predict model.json -", stdin="x,y\n\n0,0\n\n9,9\n\n")) == expected[1::2]
    assert run("predict model.json -", stdin="x,y\n").stdout == "x,y,prediction\n"
    assert "The model reads that column" in run("predict model.json -", 2, "x\n0\n1\n").stderr


def test_a_lone_column_keeps_its_gaps(run):
    run("hull - --theta 1 -o model.json", stdin="x\n0\n1\n")
    assert predictions(run("predict model.json -", stdin='x\n0\n""\n5\n')) == ["1", "", "0"]


@pytest.mark.parametrize("write", ["to_csv", "to_parquet", "to_excel"])
def test_the_index_of_a_frame_is_no_feature(run, write):
    frame = pd.DataFrame({"x": [0.5, 1, 7, 8], "y": [2, 3, 2, 3]}, index=[5, 3, 5, 2])
    name = "table.xlsx" if write == "to_excel" else "table"
    getattr(frame, write)(name)
    assert json.loads(run(f"hull {name} --theta 1 --json").stdout)["features"] == ["x", "y"]


def test_a_row_that_is_left_out_may_hold_anything(run):
    table = "x,y,kind\nmm,g,\n" + LINE.partition("\n")[2]
    assert run("learn - --label kind --positive a", stdin=table).stdout.startswith("2 blocks")
    assert "from 4 rows" in run("fit - --label kind", stdin=table).stdout


@pytest.mark.parametrize(
    ("header", "flag"),
    [("id,start_node,end_node", ""), ("edge_id,a,b", ""), ("id,a,b", "--ends A,b"), ("n,a,b", "--ends 2,3")],
)
def test_the_number_of_an_edge_is_no_vertex(run, header, flag):
    Path("edges.csv").write_text(f"{header}\n1,1,3\n2,3,2\n3,2,4\n")
    assert "3 vertices: 1, 2, 3" in run(f"hull - --graph edges.csv --theta 2 {flag}", stdin="1\n2\n").stdout


def test_an_id_that_may_be_a_vertex_is_not_guessed(run):
    Path("tree.csv").write_text("id,parent,length\n2,1,5\n3,1,4\n")
    assert "--ends" in run("hull - --graph tree.csv --theta 2", 2, "2\n3\n").stderr
    assert "3 vertices" in run("hull - --graph tree.csv --theta 2 --ends id,parent", stdin="2\n3\n").stdout


def test_a_graph_does_not_claim_to_list_all_blockers(run):
    Path("edges.txt").write_text("1 2\n2 3\n1 4\n4 3\n")
    result = run(
        "learn - --graph edges.txt --label kind --positive a", stdin="vertex,kind\n1,a\n3,a\n2,b\n4,b\n"
    )
    assert "and at least 1 more negative." in result.stdout


def test_vertices_that_no_block_reaches_are_counted(run):
    Path("edges.txt").write_text("1 2\n2 3\n4 5\n")
    run("fit - --graph edges.txt --label kind -o model.json", stdin="vertex,kind\n1,a\n3,b\n")
    assert "No path leads to a block from 2 vertices" in run("predict model.json").stderr


def test_a_block_across_the_antimeridian_is_placed_on_it(run):
    table = "lon,lat\n179,0\n-178,0\n179,3\n-178,3\n"
    result = run("hull - --lonlat --theta 900", stdin=table).stdout
    assert "θ = 900 km" in result
    assert "4 corners around (-179.5, 1.5)" in result


def test_rules_without_two_number_columns_are_drawn_as_bars(run):
    run("fit penguins.csv --label species --features island,sex --plot bars.svg")
    assert "Gentoo: island == Biscoe" in Path("bars.svg").read_text()


def test_numbered_columns_do_not_read_as_values(run):
    assert "[1] == 400 and [2] == 7" in run("hull - --theta 0 --no-header", stdin="400,7\n").stdout


def test_a_model_from_python_predicts_too(run):
    wh.hull(wh.Boxes(), [[0, 0], [1, 1]], 2).save("hull.json")
    assert predictions(run("predict hull.json -", stdin="a,b\n1,0\n2,0\n")) == ["1", "0"]
    wh.WeaklyConvexClassifier().fit(pd.DataFrame({"zip": pd.Categorical([1, 1, 2, 2])}), [5, 5, 6, 6]).save(
        "zip.json"
    )
    assert predictions(run("predict zip.json -", stdin="zip\n2\n1\n")) == ["6", "5"]


def test_a_graph_model_needs_no_graph_file(run):
    run(f"learn {KARATE} --positive Officer -o club.json --plot club.png")
    assert "2 classes" in run(f"fit {KARATE} --cv 2 -o clubs.json --plot clubs.png").stdout
    Path("karate-friendships.csv").unlink()
    clubs = pd.read_csv("karate-members.csv").club
    assert predictions(run("predict club.json")) == ["1" if club == "Officer" else "0" for club in clubs]
    assert predictions(run("predict clubs.json karate-members.csv")) == clubs.tolist()
    assert predictions(run("predict club.json - --vertex who", stdin="n,who\n1,34\n2,035\n")) == ["1", ""]
    run("plot club.json karate-members.csv --truth -o truth.svg")
    assert "true positive (17)" in Path("truth.svg").read_text()


def test_weights_coordinates_and_isolated_vertices(run):
    Path("roads.txt").write_text("# from to km\n007 7 0.1\n7 NA 0.2\n007 NA 0.3\nNA 9999999999 5\n")
    Path("places.csv").write_text("name,x,y\n007,0,0\n7,1,1\nNA,2,0\n")
    line = "hull - --graph roads.txt --weight 3 --theta 0.3"
    assert (
        "3 vertices: 007, 7, NA"
        in run(f"{line} --coordinates places.csv --plot roads.png", stdin="007\nNA\n").stdout
    )
    assert "line 2: '07' is not in roads.txt" in run(line, 2, "007\n07\n").stderr
    assert run(f"{line} --isolated", stdin="007\n07\n").stdout.startswith("2 blocks")


def test_metric_spaces(run):
    Path("points.csv").write_text("x,y,kind\n0,0,a\n1,0.1,\n2,0,a\n9,9,b\n")
    line = "learn points.csv --label kind --positive a"
    assert "--epsilon" in run(f"{line} --space metric").stderr
    run(f"{line} --space metric --metric euclidean --epsilon 0.1 -o cloud.json --plot cloud.png")
    assert predictions(run("predict cloud.json -", stdin="y,x\n0.1,1\n9,9\n4,4\n")) == ["1", "0", ""]

    Path("km.csv").write_text(",p,q,r\np,0,1,2\nq,1,0,1\nr,2,1,0\n")
    assert "3 points: p, q, r" in run("hull - --matrix km.csv --theta 2 -o km.json", stdin="r\np\n").stdout
    assert run("predict km.json").stdout.split() == ["vertex,prediction", "p,1", "q,1", "r,1"]
    run("plot km.json -o km.png")
    assert "--metric precomputed" in run("hull km.csv --space metric --theta 1", 2).stderr
    assert "3 points: p, q, r" in run("hull km.csv --metric precomputed --theta 1").stdout
    assert run("hull points.csv --metric manhattan --theta 2.2").stdout.startswith("2 blocks")


@pytest.mark.parametrize(
    ("line", "table", "message"),
    [
        ("learn - --label knd --positive a", LINE, "Did you mean 'kind'?"),
        ("learn - --label kind --positive aa", LINE, "Did you mean 'a'?"),
        ("learn - --label kind --positive a --features x,kind", LINE, "cannot be a feature"),
        ("learn - --label kind --positive a", LINE + "1,NaN,b\n", "line 6: column 'y' has no value ('NaN')"),
        ("learn - --label kind --positive a", LINE + "inf,1,b\n", "line 6: 'inf' in column 'x'"),
        ("fit - --label kind", LINE + "1O,1,b\n", "line 6: '1O' in column 'x'"),
        ("learn - --label kind --positive a", LINE + "1,2,3,4\n", "line 6"),
        ("learn - --label kind --positive a --space hamming", LINE, "line 4: '3' in column 'x'"),
        ("learn - --label kind --positive a --lonlat", LINE + "1,95,b\n", "line 6: column 'y' is 95"),
        ("hull - --theta -1", LINE, "theta is -1"),
        ("hull - --theta 1 --label kind", LINE, "go together"),
        ("hull - --theta 1", "x,y\n", "no rows"),
        ("hull - --theta 1 --weight w", LINE, "need --graph"),
        ("hull - --theta 1 --plot out.txt", LINE, "End it in .png"),
        ("hull - --theta 1 -o nowhere/m.json", LINE, "folder that exists"),
        ("hull - --theta 1 -o same.png --plot same.png", LINE, "its own name"),
        ("hull airports.csv --theta 1 -o ./airports.csv", "", "is an input"),
        ("hull penguins.csv --theta 1 --space polygons", "", "--features x,y"),
        ("hull airport.csv --theta 1", "", "Did you mean 'airports.csv'?"),
        ("fit airports.csv --label iata", "", "not classes"),
        ("fit - --label kind --cv 1", LINE, "two folds or more"),
        ("predict airports.csv -", LINE, "the model comes before the table"),
        ("hull - --theta 1 -o model.json.gz", LINE, "plain text"),
        ("hull - --theta 1", LINE + "19%,1,b\n", "plain numbers"),
        ("hull - --theta 1 --features 1,2", "1,5 2,5\n3,5 4,5\n", "--delimiter space"),
        ("hull - --theta 1 --metric precomputed", LINE, "4 rows and 2 columns"),
        (
            "hull - --theta 1 --metric precomputed",
            "p,q,r\n0,1,5\n1,0,1\n5,1,0\n",
            "by way of the point on line 3",
        ),
        ("hull - --theta 1 --metric precomputed", "p,q,r\n0,1,5\n1,0,1\n5,1,0\n", "pass --check none"),
        ("hull - --theta 1 --space metric --vertex kind", LINE, "repeated names"),
        ("hull - --theta 1 --graph karate-friendships.csv --ends 1", "1\n", "two different columns"),
        ("hull - --theta 1 --graph airports.csv --graph-skip-lines 99999", "a\n", "airports.csv"),
    ],
)
def test_mistakes_get_status_two_and_a_way_out(run, line, table, message):
    result = run(line, 2, table)
    assert message in result.stderr
    assert result.stdout == ""


def test_rows_with_gaps_are_dropped_only_on_request(run):
    assert (
        "Left out 2 rows with a missing feature"
        in run("learn penguins.csv --label species --positive Gentoo --drop-missing").stderr
    )


def test_a_failed_picture_leaves_both_outputs_as_they_were(run):
    for name in ("model.json", "picture.png"):
        Path(name).write_text("old")
    run("hull - --theta 1 -o model.json --plot picture.png --columns x,z", 2, LINE)
    assert [Path(name).read_text() for name in ("model.json", "picture.png")] == ["old", "old"]


def test_escape_codes_do_not_reach_the_terminal(run):
    table = "x\x1b[2J,kind\n0,\x1b[31ma\n1,\x1b[31ma\n8,b\u202e\n9,b\u202e\n"
    for line in ("fit - --label kind -o m.json", "learn - --label kind --positive b\u202e", "export m.json"):
        output = run(line, stdin=table).output
        assert r"\x1b[2J" in output
        assert not set(output) & {"\x1b", "\u202e"}


@pytest.mark.parametrize("command", ["", "hull", "learn", "fit", "predict", "export", "plot", "experiment"])
def test_help_has_examples(run, command):
    assert "Examples:" in run(f"{command} --help").stdout


def test_version(run):
    assert run("--version").stdout == f"weakhull {wh.__version__}\n"
