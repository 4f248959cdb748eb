"""Tables in xlsx, Parquet and GeoJSON."""

import datetime
import gzip
import json
import sys

import openpyxl
import pyarrow as pa
import pyarrow.parquet
import pytest
from messages import Notices, refused
from numpy import nan
from numpy.testing import assert_array_equal

from weakhull.basics._errors import MissingDependency
from weakhull.files._options import ReadOptions
from weakhull.io.tables._read import read_table, stream_table


def read(path, notify=print, **options):
    return read_table(path, ReadOptions(**options), notify)


def workbook(folder, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(folder / "book.xlsx")
    return folder / "book.xlsx"


def geojson(folder, *features):
    (folder / "points.json").write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    return folder / "points.json"


def feature(coordinates, kind="Point", **properties):
    geometry = coordinates and {"type": kind, "coordinates": coordinates}
    return {"type": "Feature", "geometry": geometry, "properties": properties}


@pytest.mark.parametrize("decimal", [None, "comma"])
def test_workbook(tmp_path, decimal):
    rows = [
        ["Survey"],
        [],
        [None, "code", "x", "wet", "day"],
        [None, "007", 1.234, True, datetime.date(2020, 5, 1)],
        [],
        [None, 12, 0.1, False],
    ]
    table = read(workbook(tmp_path, data=rows), decimal=decimal)
    assert table.columns == ["code", "x", "wet", "day"]
    assert table.numbers("x").tolist() == [1.234, 0.1]
    assert table.booleans("wet").tolist() == [1, 0]
    assert (table.names("code"), table.names("day")) == (["007", "12"], ["2020-05-01", None])
    assert table.where(1) == "row 6"


def test_choosing_a_sheet(tmp_path):
    path = workbook(tmp_path, blank=[], notes=[["Read me"]], May=[["a", "c"], [1, 2]], June=[["b"], [2]])
    notices = Notices()
    assert read(path, notices.append).columns == ["a", "c"]
    assert "--sheet" in notices[0]
    assert read(path, sheet="june").columns == read(path, sheet="4").columns == ["b"]
    with refused("Did you mean 'June'"):
        read(path, sheet="Juni")


@pytest.mark.parametrize("cell", ["=1+1", "#DIV/0!", "1,234"])
def test_a_workbook_cell_with_no_sure_number_is_bad_and_not_missing(tmp_path, cell):
    table = read(workbook(tmp_path, data=[["x", "y"], [1, 2], [cell, 3], [4, 5]]))
    with refused("row 3"):
        table.numbers("x")


def test_numbers_typed_as_text_in_a_workbook(tmp_path):
    path = workbook(tmp_path, data=[["x", "y", "z"], ["1,5", "1,5", "1,200.5"], [2, 1.234, 0.5]])
    assert (read(path).numbers("x").tolist(), read(path).numbers("z").tolist()) == ([1.5, 2], [1200.5, 0.5])
    with refused("--decimal"):
        read(path).numbers("y")
    assert read(path, decimal="comma").numbers("y").tolist() == [1.5, 1.234]


def test_a_workbook_needs_the_extra(tmp_path, monkeypatch):
    path = workbook(tmp_path, data=[["a"], [1]])
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    with pytest.raises(MissingDependency, match="excel"):
        read(path)


@pytest.mark.parametrize("decimal", [None, "comma"])
@pytest.mark.parametrize("packed", [False, True])
def test_parquet(tmp_path, decimal, packed):
    columns = {
        "x": [0.1 + 0.2, None, 1.234],
        "id": [2**62 + 1, None, 3],
        "code": ["007", None, "007"],
        "wet": [True, None, False],
        "list": [[1], None, []],
        "shape": [b"\xff", None, b""],
    }
    path = tmp_path / "data"
    pyarrow.parquet.write_table(pa.table(columns), path, row_group_size=2)
    if packed:
        path.write_bytes(gzip.compress(path.read_bytes(), mtime=0))
    table = read(path, decimal=decimal)
    assert_array_equal(table.numbers("x"), [0.1 + 0.2, nan, 1.234])
    assert table.cells(0)[1:] == [str(2**62 + 1), "007", "true", "[1]", "ff"]
    assert table.labels("code").codes.tolist() == [0, -1, 0]
    parts = stream_table(path, ReadOptions(), print, rows=2)
    assert [(part.n_rows, part.where(0)) for part in parts] == [(2, "row 1"), (1, "row 3")]


def test_geojson(tmp_path):
    first = feature([13.4, 52.5, 30], code="007", latitude=52.5) | {"id": 9}
    table = read(
        geojson(tmp_path, first, feature(None, wet=True), feature([[1, 2]], "MultiPoint", latitude=2))
    )
    assert table.columns == ["longitude", "latitude", "id", "code", "wet"]
    assert table.cells(0) == ["13.4", "52.5", "9", "007", ""]
    assert_array_equal(table.numbers("latitude"), [52.5, nan, 2])
    assert table.where(2) == "feature 3"


def test_coordinates_in_another_system_are_not_called_degrees(tmp_path):
    crs = {"type": "name", "properties": {"name": "EPSG:3857"}}
    (tmp_path / "point").write_text(json.dumps(feature([1e6, 2e6]) | {"crs": crs}))
    assert read(tmp_path / "point").columns == ["x", "y"]


def test_a_property_cannot_hide_a_coordinate(tmp_path):
    table = read(geojson(tmp_path, feature([1, 2], latitude="north")))
    assert dict(zip(table.columns, table.cells(0), strict=True)) == {
        "longitude": "1",
        "latitude": "2",
        "latitude_property": "north",
    }


@pytest.mark.parametrize(
    ("second", "message"),
    [
        (feature([[0, 0], [1, 1]], "LineString"), "feature 2 .*'LineString'"),
        (feature([1]), "feature 2 .*two numbers"),
        (feature([True, 2]), "feature 2 .*two numbers"),
        (5, "feature 2 is not"),
    ],
)
def test_geojson_refusals(tmp_path, second, message):
    with refused(message):
        read(geojson(tmp_path, feature([0, 0]), second))
