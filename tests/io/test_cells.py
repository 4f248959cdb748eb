"""Cells, rows and sheets that people's files have, and that must not be misread in silence."""

import io
import json
import math
import warnings
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import weakhull as wh

CASES = Path(__file__).parent / "cases"
NAN = math.nan


def read(path, **options):
    """The table, and all notices."""
    with warnings.catch_warnings(record=True, action="always") as said:
        table = wh.read_table(path, **options)
    return table, " ".join(str(one.message) for one in said)


def column_of(file, name, cells, **options):
    rows = "".join(f"{cell};{place % 2}.5\n" for place, cell in enumerate(cells))
    table, said = read(file(f"{name};other\n{rows}"), quotes=False, **options)
    return table[name].tolist(), said


def area(run, line):
    return json.loads(run(f"hull {line} --theta inf --json").stdout)["volume"]


@pytest.mark.parametrize(
    ("cells", "options", "values", "notice"),
    [
        (["<0.05", "<0.05", "< 0.1", "0.2"], {}, [0.025, 0.025, 0.05, 0.2], "half of its limit, 0.025"),
        (["≥200", ">=200", "7", "<-5"], {}, [200, 200, 7, -5.5], "read as 200"),
        (["<0,05", "1,5", "2"], {}, [0.025, 1.5, 2], "half"),
        ([".", ".A", "..", "3.5", ":"], {}, [NAN, NAN, NAN, 3.5, NAN], "taken as missing"),
        (["-999.00", "-999", "-9.99E+02", "-999.5"], {"missing": "-999"}, [NAN, NAN, NAN, -999.5], ""),
        (["-999", "1.5", "2"], {"missing": "-999.0"}, [NAN, 1.5, 2], ""),
        (["-99,90", "1,5", "2"], {"missing": "-99.9"}, [NAN, 1.5, 2], ""),
        (["999,000", "1.5", "999"], {"missing": "999"}, [999_000, 1.5, NAN], "999000"),
        (["08.50", "12.25", "09.00"], {}, [8.5, 12.25, 9], "leading zeros"),
    ],
)
def test_marks_among_numbers(file, cells, options, values, notice):
    found, said = column_of(file, "level", cells, **options)
    assert found == pytest.approx(values, nan_ok=True)
    assert notice in said
    assert "matches no cell" not in said


def test_a_strict_bound_lies_beyond_its_limit(file):
    assert column_of(file, "level", [">200", ">0.5", "3"])[0] == pytest.approx([200.5, 0.55, 3])


@pytest.mark.parametrize("cells", [["<18", "18-65", ">65"], ["<5", ">=5", "<5"], ["038.11", "250.0", "486"]])
def test_classes_and_codes_stay_text(file, cells):
    assert column_of(file, "group", cells)[0] == cells


def test_codes_that_are_one_number_are_pointed_out(file):
    late = ["1.1"] * 3000 + ["1.9", "1.10", "1.10"] * 300
    assert "has both 1.1 and 1.10, and is read as numbers" in column_of(file, "release", late)[1]
    assert column_of(file, "dose", ["1", "1.0", "1.00", "1.10", "2.5", "25"])[1] == ""


@pytest.mark.parametrize("cells", [["1.1", "1.10", "1.2"], ["08.50", "12.25", "09.00"]])
def test_codes_that_are_named_as_such_need_no_notice(file, cells):
    assert column_of(file, "code", cells, categorical=["code"]) == (cells, "")
    path = file("code,y\n" + "".join(f"{cell},{cell == cells[1]}\n" for cell in cells))
    (X, _), said = read(path, label="y", categorical=["code"])
    assert (X["code"].tolist(), said) == (cells, "")


def test_a_word_for_most_results_is_pointed_out(file):
    assert "is taken as text" in column_of(file, "level", ["ND"] * 30 + list("123456789"))[1]


@pytest.mark.parametrize(
    ("line", "rule"),
    [
        ("censored.csv --label fish_kill", "nitrite"),
        ("sas-dots.csv --label diabetes", "bmi"),
        ("sentinel.csv --label bloom --missing=-999", "silicate <= 20"),
        ("icd9.csv --label icu", "icd9 in"),
        ("merged-down.xlsx --label result", "batch_type =="),
    ],
)
def test_the_rule_is_found(cases, line, rule):
    summary = cases(f"fit {line}").stdout
    assert rule in summary.split("\n\n")[1]
    assert " in {<" not in summary
    assert "-500" not in summary


@pytest.mark.parametrize(
    "cell",
    [
        "33°47'24\"S",
        "S 33° 47.4′",
        "33 47 24 S",
        "-33:47:24",
        "33d47m24s S",
        "33.79°S",
        "S33,79",
        "33-47-24.0S",
        "-33.79 S",
    ],
)
def test_degrees_and_minutes(file, cell):
    assert column_of(file, "latitude", [cell, "0°30'N", "-0°30'", "12.5"])[0] == pytest.approx(
        [-33.79, 0.5, -0.5, 12.5]
    )


@pytest.mark.parametrize("cell", ["33°60'S", "33.5°30'S", "-33°30'N", "N33°30'S"])
def test_an_impossible_angle_is_refused(file, cell):
    with pytest.raises(wh.InputError, match="not an angle"):
        column_of(file, "latitude", [cell, "1°30'N", "2°30'N", "3°30'N"])


@pytest.mark.parametrize("name", ["letters-columns.csv", "dms.csv"])
def test_places_in_the_south_west(cases, name):
    assert area(cases, f"{name} --lonlat -o m.json") == pytest.approx(39_770, 1e-3)
    assert wh.load("m.json").contains(
        {name: -33.97 if "lat" in name.lower() else -59.617 for name in wh.load("m.json").columns}
    )


def test_a_column_of_sizes_is_no_hemisphere(file):
    assert read(file("lat,size\n1.5,S\n2.5,S\n"))[0]["lat"].tolist() == [1.5, 2.5]


def test_extinct_records_are_pointed_out(cases):
    where = "--where 'presence not in 3,4,5,6'"
    assert where in cases("hull iucn-points.csv --space sphere --theta inf --by sci_name").stderr
    assert area(cases, f"iucn-points.csv --space sphere {where}") == pytest.approx(73_888, abs=1)


def test_a_fix_that_is_marked_valid_is_no_outlier(cases):
    assert "outlying" not in cases("hull movebank-valid.csv --lonlat --theta inf").stderr


@pytest.mark.parametrize(
    ("condition", "kept"),
    [
        (">= 2020-01-01", "bcdef"),
        (">= 2020-06", "ef"),
        ("< 2020", "a"),
        ("<= 2020-05-31", "acd"),
        ("> 2020", "f"),
        ("== 2020", "bcde"),
        ("== 2020-05", "cd"),
        ("not in 2019, 2020", "fg"),
    ],
)
def test_a_row_meets_a_condition_if_all_its_period_does(file, condition, kept):
    dates = "2019", "2020", "2020-05", "2020-05-13/15", "2020-06-02T10:15Z", "2021-01/2022", ""
    path = file(
        "name,day\n" + "".join(f"{name},{date}\n" for name, date in zip("abcdefg", dates, strict=True))
    )
    assert "".join(read(path, where=f"day {condition}", features=["name"])[0]["name"]) == kept


def test_gbifs_dates(cases):
    assert (
        "keeps" in cases("hull gbif-dates.csv --lonlat --theta inf --where 'eventDate >= 2020-01-01'").stderr
    )


def test_hidden_rows_can_be_skipped(cases):
    assert "2 hidden rows (7, 13)" in cases("hull filtered.xlsx --lonlat --theta inf").stderr
    assert area(cases, "filtered.xlsx --lonlat --hidden skip") == pytest.approx(1.3916, abs=1e-4)


def test_hidden_columns_and_merged_cells(tmp_path):
    book = openpyxl.Workbook()
    for row in (["Batches"], ["batch", "draft", "t"], ["a", 1, 5], [None, 2, 6], [None, 3, 7]):
        book.active.append(row)
    book.active.merge_cells("A1:C1")
    book.active.merge_cells("A3:A4")
    book.active.column_dimensions["B"].hidden = True
    book.save(path := tmp_path / "book.xlsx")
    assert "1 hidden column (draft)" in read(path)[1]
    assert read(path, hidden="skip")[0].tolist() == [("a", 5), ("a", 6), (None, 7)]


@pytest.mark.parametrize("is_workbook", [True, False])
@pytest.mark.parametrize(
    ("name", "names", "notice"),
    [
        ("units-row.xlsx", ("Temperature", "Pressure", "Yield"), "has units"),
        ("notes-above.xlsx", ("sample", "temp", "hours", "cured", "rack", "tray"), "the table starts at"),
    ],
)
def test_notes_above_a_header_and_units_below_it(file, name, names, notice, is_workbook):
    text = pd.read_excel(CASES / name, header=None).to_csv(header=False, index=False)
    table, said = read(CASES / name if is_workbook else file(text))
    assert table.dtype.names == names
    assert table[names[1]].dtype == float
    assert notice in said


def test_a_first_row_of_strays_is_not_taken_for_units(file):
    with pytest.raises(wh.InputError, match="'oops'"):
        read(file("name,t\na,oops\nb,1\nc,2\nd,3\n"))


@pytest.mark.parametrize(
    ("suffix", "words"), [("fcs", "fcsparser"), ("xpt", "read_xport"), ("rds", "readRDS")]
)
def test_a_foreign_format_is_named_with_a_way_to_convert_it(suffix, words):
    with pytest.raises(wh.InputError, match=words):
        wh.read_table(CASES / f"cells.{suffix}")


FRAMES = [lambda table: table, pl.from_arrow, lambda table: table.to_pandas(types_mapper=pd.ArrowDtype)]


@pytest.mark.parametrize("as_frame", FRAMES)
@pytest.mark.parametrize("by", ["group", ["group", "year"]])
@pytest.mark.parametrize(
    "groups",
    [
        pa.array(["A", "A", "B", "B", None]).dictionary_encode(),
        pa.array([2**60 + 1] * 2 + [2**60 + 2] * 2 + [None]),
    ],
)
def test_a_null_is_no_group(as_frame, by, groups):
    table = pa.table({"x": [0.0, 1, 50, 52, 9], "group": groups, "year": [1] * 5})
    with pytest.warns(wh.WeakHullWarning, match="1 point with no group"):
        hulls = wh.hull("boxes", as_frame(table.select(["x", *np.atleast_1d(by)])), math.inf, by=by)
    assert [hull.volume for hull in hulls.values()] == [1, 2]


@pytest.mark.parametrize("as_frame", FRAMES)
def test_a_null_is_no_vertex(as_frame):
    edges = pa.table({"u": ["a", "x"], "v": pa.array(["b", None]).dictionary_encode()})
    with pytest.raises(wh.InputError, match="missing"):
        wh.Graph(as_frame(edges))


def test_a_column_may_have_the_name_of_an_attribute():
    frame = pd.read_csv(io.StringIO("num_rows,column_names\n1,91\n3,72\n"))
    assert wh.hull("boxes", frame, 99).contains(frame[["column_names", "num_rows"]]).all()


def test_a_month_picks_its_days(file):
    path = file("day,n\n2020-06-15,1\n2020-06-30,2\n2020-07-01,3\n")
    for condition in ("day == 2020-06", "day <= 2020-06"):
        assert read(path, where=condition)[0]["n"].tolist() == [1, 2]


@pytest.mark.parametrize(("first", "missing"), [("T,M", ["T", "M"]), ("m,m", "m")])
def test_marks_for_gaps_are_no_units(file, first, missing):
    table, _ = read(
        file(f"station,rain,snow\nAmes,{first}\nBoone,0.2,1\nClive,0.4,3\nDows,0.1,2\n"), missing=missing
    )
    assert table["station"][0] == "Ames"


def test_a_hemisphere_in_the_heading_or_lacking_in_a_row(file):
    assert read(file("Latitude (S),Longitude (°W)\n33.5,70.1\n"))[0].tolist() == [(-33.5, -70.1)]
    table, said = read(file("lat,N/S\n33.5,S\n33.6,\n10,N\n"))
    assert table["lat"].tolist() == pytest.approx([-33.5, NAN, 10], nan_ok=True)
    assert "no hemisphere in 1 row" in said
