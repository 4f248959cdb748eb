"""Tables as data frames save them: JSON lines, Feather, Stata, SPSS, and durations in xlsx."""

import datetime
import sys

import numpy as np
import openpyxl
import pandas as pd
import polars as pl
import pytest

import weakhull as wh
from weakhull.files import _limits

FRAME = pd.DataFrame({"age": [70, 57, 49], "pay": [48.4, np.nan, 0.1], "plan": ["c", "b, é", "b, é"]})
WRITERS = {
    "json lines": lambda path: FRAME.to_json(path, orient="records", lines=True),
    "feather": FRAME.to_feather,
    "feather of polars": pl.DataFrame(FRAME.to_dict("list"))
    .fill_nan(None)
    .cast({"plan": pl.Categorical})
    .write_ipc,
    "stata 114": lambda path: FRAME.to_stata(path, write_index=False),
    "stata 118": lambda path: FRAME.astype({"plan": "category"}).to_stata(
        path, write_index=False, version=118
    ),
}


@pytest.mark.parametrize("form", WRITERS)
def test_a_frame_comes_back(tmp_path, form):
    WRITERS[form](path := tmp_path / "data")
    pd.testing.assert_frame_equal(pd.DataFrame(wh.read_table(path)), FRAME, check_dtype=False)
    path.write_bytes(path.read_bytes()[:-60])
    with pytest.raises(wh.InputError, match="cut short"):
        wh.read_table(path)


def test_json_lines_with_uneven_rows(file):
    text = '{"type": "Feature", "ok": true}\n\n{"geometry": "round", "ok": null, "type": [1]}\n'
    assert wh.read_table(file(text)).tolist() == [("Feature", True, None), ("[1]", None, "round")]
    assert wh.read_table(file('```json\n{"a": 2}\n// more\n{"a": 3}\n```\n')).tolist() == [(2,), (3,)]
    assert wh.read_table(file('{"a": 2, "type": "b"}')).tolist() == [(2, "b")]
    assert wh.read_graph(file('{"from": "a", "to": "b"}\n{"from": "b", "to": "c"}\n')).vertices == [
        "a",
        "b",
        "c",
    ]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('{"a": 2}\n\n{"a": 3}\n{"a": 4}\n{"a": "x"}\n', "line 5: 'x' in column 'a'"),
        ('{"a": 2}\n{"a": 3}\n[4]\n', "line 3"),
        (FRAME.to_json(), "one object a line"),
        (FRAME.to_json(orient="records"), "one object a line"),
        (b"$FL2@(#) SPSS DATA FILE\0\0\0", r"an SPSS file.*pandas\.read_spss"),
        (b"FEA1\0\0\0\0", r"pandas\.read_feather"),
    ],
    ids=range(6),
)
def test_refusals(file, content, message):
    with pytest.raises(wh.InputError, match=message):
        wh.read_table(file(content))


def test_feather_keeps_single_precision_and_the_limits(tmp_path, monkeypatch):
    pd.DataFrame({"x": np.full(10**5, 0.3, np.float32)}).to_feather(tmp_path / "data", compression="zstd")
    assert wh.read_table(tmp_path / "data")["x"][0] == float(np.float32(0.3))
    monkeypatch.setattr(_limits, "FREE_EXPANSION_BYTES", 1000)
    monkeypatch.setattr(_limits, "MAX_EXPANSION", 10)
    with pytest.raises(wh.InputError, match="times its size"):
        wh.read_table(tmp_path / "data")


def test_statas_labels_and_its_extra(tmp_path, monkeypatch):
    frame = pd.DataFrame({"vote": [1, 2, 3, 1], "day": pd.Timestamp("2023-07-01")})
    labels = {"vote": {1: "for", 2: "against"}}
    frame.to_stata(
        path := tmp_path / "data", write_index=False, value_labels=labels, convert_dates={"day": "td"}
    )
    day = datetime.datetime(2023, 7, 1)
    assert wh.read_table(path).tolist() == [(vote, day) for vote in ("for", "against", "3", "for")]
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(wh.MissingDependency, match="'stata' extra"):
        wh.read_table(path)


def test_durations_in_a_workbook(tmp_path):
    spans = [datetime.timedelta(hours=hours) for hours in (30, 9.6, -1.5, 48, 0.0001)]
    book = openpyxl.Workbook()
    for row in [("worked", "v"), *((span, 2) for span in spans)]:
        book.active.append(row)
    book.save(tmp_path / "hours.xlsx")
    assert wh.read_table(tmp_path / "hours.xlsx")["worked"].tolist() == spans
