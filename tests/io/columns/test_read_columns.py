"""Columns as numbers, booleans, labels and names."""

from math import nan
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from messages import Notices, refused
from numpy.testing import assert_array_equal

from weakhull.files._options import ReadOptions
from weakhull.io.columns._origin import TableOrigin, rows_of
from weakhull.io.columns._table import Table
from weakhull.io.tables._read import read_table


def table_of(notices=None, options=None, **columns):
    notify = print if notices is None else notices.append
    rows = list(zip(*(cells.split("|") for cells in columns.values()), strict=True))
    origin = TableOrigin(
        "data.csv", list(columns), len(columns), "line", ReadOptions(**options or {}), notify
    )
    return Table(origin, rows_of(rows, range(2, len(rows) + 2), len(columns)))


@settings(derandomize=True, deadline=None, max_examples=60, database=None)
@given(st.lists(st.floats(allow_nan=False, allow_infinity=False), min_size=1), st.sampled_from(["", ".25e"]))
def test_numbers_are_correctly_rounded(values, form):
    cells = "|".join(format(value, form) for value in values)
    assert table_of(x=cells).numbers("x").tolist() == values
    european = cells.replace(".", ",").replace("-", "\u2212")
    assert table_of(x=european, options={"decimal": "comma"}).numbers("x").tolist() == values


@pytest.mark.parametrize("cell", ["oops", "inf", "1e999", "#DIV/0!", "0x10", "1_000", "5%", "1.2.3", "1,5"])
def test_one_bad_cell_is_reported_with_its_line(cell):
    notices = Notices()
    table = table_of(notices, x=f"1.5||{cell}|2.5|NA")
    assert table.kind("x") == "number"
    with refused(r"data\.csv, line 4: .* in column 'x'.*(--missing|--decimal)"):
        table.numbers("x")
    assert_array_equal(table.numbers("x", strict=False), [1.5, nan, nan, 2.5, nan])
    assert len(notices) == 1
    assert f"line 4: {cell!r}" in notices[0]


def test_missing_tokens_replace_the_defaults():
    assert_array_equal(table_of(x="1|-999", options={"missing": ("-999",)}).numbers("x"), [1, nan])
    with refused("'nan'"):
        table_of(x="1|nan", options={"missing": ("-",)}).numbers("x")


def test_a_number_with_two_readings_needs_evidence_or_the_flag():
    with refused(r"line 3: '1,234' could be 1\.234 or 1234.*--decimal comma"):
        table_of(x="5|1,234").numbers("x")
    assert table_of(x="1,234", options={"decimal": "comma"}).numbers("x")[0] == 1.234
    assert table_of(x="1,234", options={"decimal": "point"}).numbers("x")[0] == 1234
    assert table_of(x="1,234|0,5").numbers("x")[0] == 1.234
    assert table_of(x="1,234|12,34,567").numbers("x").tolist() == [1234, 1234567]
    assert table_of(x="1.234").numbers("x")[0] == 1.234
    assert table_of(x="1,234", y="0,5").numbers("x")[0] == 1.234
    notices = Notices()
    assert table_of(notices, x="1.234", y="0,5").numbers("x")[0] == 1234
    assert "--decimal point" in notices[0]


def test_one_cell_cannot_rescale_a_column_in_silence():
    notices = Notices()
    table_of(notices, x="1.234|2.345|1,5").numbers("x")
    assert "line 2: '1.234' is read as 1234" in notices[0]


def test_a_point_is_doubtful_between_semicolons(tmp_path):
    (tmp_path / "data.csv").write_text("x;y\n1.234;5\n")
    with refused("--decimal point"):
        read_table(tmp_path / "data.csv", ReadOptions(), print).numbers("x")


def test_booleans():
    assert_array_equal(table_of(x="Yes| no |1.0|F||NA").booleans("x"), [1, 0, 1, 0, nan, nan])
    with refused("line 3: '2' in column 'x' is not 0/1"):
        table_of(x="1|2").booleans("x")
    assert_array_equal(table_of(x="1|2").booleans("x", strict=False), [1, nan])


@pytest.mark.parametrize(
    ("column", "cells", "kind"),
    [
        ("a", "|NA| ", "empty"),
        ("a", "0|1|1|", "boolean"),
        ("a", "y|N", "boolean"),
        ("a", "F|F", "category"),
        ("a", "yes|no|maybe", "category"),
        ("a", "1|2|3", "number"),
        ("a", "$5|$6|$7", "number"),
        ("a", "007|012|007", "category"),
        ("a", "1|b|c|b", "category"),
        ("a", "|".join(f"note {n}" for n in range(9)), "identifier"),
        ("a", "|".join(map(str, range(1, 40))), "identifier"),
        ("x", "|".join(map(str, range(1, 40))), "number"),
        ("user_id", "17|4|9", "identifier"),
        ("group_id", "17|4|4", "number"),
        ("acid", "17|4|9", "number"),
    ],
)
def test_kinds(column, cells, kind):
    assert table_of(**{column: cells, "other": cells}).kind(column) == kind


def test_a_column_of_many_numbers_and_much_text_is_not_text_in_silence():
    notices = Notices()
    assert table_of(notices, doors="2|4|4|2|more|more|more").kind("doors") == "category"
    assert "3 of its 7 values are not numbers" in notices[0]


def test_the_examples():
    airports = read_table(Path(__file__).parents[3] / "examples/airports.csv", ReadOptions(), print)
    kinds = [airports.kind(column) for column in airports.columns]
    assert kinds == ["identifier"] * 3 + ["category"] * 2 + ["number"] * 2
    states = airports.labels("state")
    assert (states.codes == states.find("mi")).sum() == 94


def test_columns_are_found_whatever_their_spelling():
    table = table_of(**{" Bill Length ": "1", "x": "2", "X": "3"})
    assert table.resolve("bill  length") == table.resolve("bill_length") == "Bill Length"
    assert table.resolve("X") == "X"
    with refused("could be any of the columns 'x', 'X'"):
        table.resolve(" x")
    with refused(r"Did you mean 'Bill Length'\? Its columns are 'Bill Length', 'x'"):
        table.resolve("bill lenght")


def test_labels_stay_text():
    labels = table_of(a="7| 007 ||007|1e3|New\u00a0York").labels("a")
    assert (labels.names, labels.codes.tolist()) == (["007", "1e3", "7", "New York"], [2, 0, -1, 0, 1, 3])
    assert [labels.find(value) for value in ("007", "7", "7.0", " new york")] == [0, 2, 2, 3]
    with refused(r"no 'New Yrok' in column 'a'.*Did you mean 'New York'"):
        labels.find("New Yrok")


def test_na_is_namibia_when_asked_for():
    notices = Notices()
    assert table_of(notices, a="NA|ZA").labels("a").codes.tolist() == [-1, 0]
    assert table_of(notices, a="NA|ZA").labels("a", wanted=["NA"]).names == ["NA", "ZA"]
    assert table_of(notices, {"missing": ("",)}, a="NA|ZA").labels("a").names == ["NA", "ZA"]
    assert len(notices) == 1
    assert "'NA' is taken as missing (1 row)" in notices[0]
    assert table_of(a="NA| 007|na|").names("a") == ["NA", "007", "na", None]


def test_labels_that_differ_in_case_need_the_flag():
    with refused(r"'OAK' \(line 2\) and 'Oak' \(line 3\).*--case fold"):
        table_of(a="OAK|Oak|Oak").labels("a")
    assert table_of(a="OAK|Oak|Oak", options={"case": "fold"}).labels("a").names == ["Oak"]
    kept = table_of(a="OAK|Oak|Oak", options={"case": "keep"}).labels("a")
    assert kept.find("Oak") == 1
    with refused("could be any of"):
        kept.find("oak")


def test_spellings_of_a_boolean_are_one_label():
    notices = Notices()
    labels = table_of(notices, a="yes|TRUE|yes|no").labels("a")
    assert labels.codes.tolist() == [1, 1, 1, 0]
    assert [labels.find(value) for value in ("1", "true", "Y", "0")] == [1, 1, 1, 0]
    assert "'yes', 'TRUE' are taken as one" in notices[0]


@pytest.mark.parametrize("cells", ["oak|oak.", "12|12.0", "oak|ｏａｋ", "it's|it’s", "red oak|red_oak"])
def test_labels_that_look_alike_get_a_notice(cells):
    notices = Notices()
    assert len(table_of(notices, a=cells).labels("a").names) == 2
    assert "(line 3) look alike" in notices[0]
