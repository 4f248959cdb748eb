"""CSV output keeps every cell, and keeps text from becoming a formula."""

import csv
import io

import numpy as np
import pyarrow as pa
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from weakhull.files._options import ReadOptions
from weakhull.io.tables import _write_csv
from weakhull.io.tables._read import read_table, stream_table
from weakhull.io.tables._write_csv import write_csv, write_table


def round_trip(columns, cells):
    stream = io.BytesIO()
    write_csv(stream, columns, cells)
    return list(csv.reader(io.StringIO(stream.getvalue().decode(), newline="")))


@pytest.mark.parametrize("cell", ["=1+1", "+A1", "-2+3", "@SUM(A1)", "\t1", "\rx", " =1", "＝1", "-1\n=2"])
def test_formulas_become_text(cell):
    assert round_trip([cell], [[cell]]) == [["'" + cell]] * 2


@pytest.mark.parametrize(
    "cell", ["-1", "-1.5e-3", "+4", "-1,5", "-1,200.5", " -.5", "-5%", "-", "a=b", "007", ""]
)
def test_numbers_and_plain_text_stay(cell):
    assert round_trip(["a"], [[cell]]) == [["a"], [cell]]


def test_a_semicolon_cannot_start_a_cell():
    stream = io.BytesIO()
    write_csv(stream, ["a"], [["x;=1"]], header=False)
    assert stream.getvalue() == b'"x;=1"\n'


@settings(derandomize=True, deadline=None, max_examples=80, database=None)
@given(st.lists(st.tuples(st.text(), st.text(',"\n\r=-1é '))))
def test_any_text_comes_back(rows):
    header, *back = round_trip(["a", "b"], [[row[0] for row in rows], [row[1] for row in rows]])
    assert header == ["a", "b"]
    for row, again in zip(rows, back, strict=True):
        assert all(new in (old, "'" + old) and new[:1] != "=" for old, new in zip(row, again, strict=True))


def test_arrays_of_any_kind_in_several_batches(monkeypatch):
    monkeypatch.setattr(_write_csv, "_BATCH_BYTES", 50)
    cells = [pa.chunked_array([["x"], [None, "z"]]), pa.array([-1.5, 2, None]), np.array(["p", "q", "r"])]
    assert round_trip(list("abc"), cells)[1:] == [["x", "-1.5", "p"], ["", "2", "q"], ["z", "", "r"]]


def test_columns_must_agree_in_length():
    with pytest.raises(ValueError, match="same length"):
        round_trip(["a", "b"], [["x"], []])


def test_a_table_keeps_its_columns_whole_or_in_parts(tmp_path):
    path = tmp_path / "data.csv"
    path.write_text(";x;Prediction;Prediction_input\n0;-1,5;old;a\n1;007;=1;b\n")
    whole, parts = io.BytesIO(), io.BytesIO()
    write_table(whole, read_table(path, ReadOptions(), print), {"prediction": ["new"] * 2})
    for number, part in enumerate(stream_table(path, ReadOptions(), print, rows=1)):
        write_table(parts, part, {"prediction": ["new"]}, header=number == 0)
    assert whole.getvalue() == parts.getvalue()
    assert whole.getvalue().decode().splitlines() == [
        ",x,Prediction_input_2,Prediction_input,prediction",
        '0,"-1,5",old,a,new',
        "1,007,'=1,b,new",
    ]
