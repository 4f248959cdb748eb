"""The declarations of ARFF, PLA, Orange and Darwin Core, one at a time."""

import datetime
import io
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import weakhull as wh

pytestmark = pytest.mark.filterwarnings("ignore::weakhull.WeakHullWarning")

CASES = Path(__file__).parents[1] / "cases"


def days(*texts):
    return list(map(datetime.datetime.fromisoformat, texts))


def test_arffs_kinds():
    assert wh.read_table(CASES / "padded.arff")["income"].tolist() == [202, 43, 1280]
    assert wh.read_table(CASES / "declared.arff").tolist() == [
        (*days("2023-12-31", "2023-01-02"), "12345", "a b"),
        (*days("2024-01-01", "2021-11-25"), "54321", "c"),
    ]


def test_declared_kinds_hold_under_the_name_of_an_id(file):
    text = "@relation r\n@attribute id real\n@attribute row string % {a}\n@attribute no {1,2} % {b}\n@data\n"
    assert wh.read_table(file(text + "007,1,1\n1.5,2,2\n")).tolist() == [(7, "1", "1"), (1.5, "2", "2")]


def test_free_text_and_keels_outputs_are_no_features(file):
    head = "@relation r\n" + "".join(
        f"@attribute {one}\n" for one in ("x real", "note string", "u real", "y {a,b}")
    )
    rows = "".join(f"{row / 2},n{row},3,a\n" for row in range(9))
    X, _ = wh.read_table(file(f"{head}@inputs x, note\n@outputs u, y\n@data\n{rows}"), label="y")
    assert X.dtype.names == ("x",)


def dated(pattern, cell):
    return f'@relation r\n@attribute at date "{pattern}"\n@data\n"{cell}"\n?\n'


@pytest.mark.parametrize(
    ("pattern", "cell", "expected"),
    [
        ("yyyy-MM-dd'T'HH:mm:ss.SSSXXX", "2023-07-01T12:00:00.250+02:00", "2023-07-01 10:00:00.25"),
        ("EEE, d MMM yyyy h:mm a z", "Sat, 1 Jul 2023 12:05 AM GMT-01:30", "2023-07-01 01:35"),
        ("MMMM yyyy", "July 2023", "2023-07-01"),
        ("yyyy", "2023", "2023-01-01"),
        ("yyyyDDD", "2024366", "2024-12-31"),
        ("d.M.yy", "1.7.69", "1969-07-01"),
    ],
)
def test_date_patterns(file, pattern, cell, expected):
    assert wh.read_table(file(dated(pattern, cell)))["at"].tolist() == [*days(expected), None]


def test_odd_date_patterns(file):
    assert wh.read_table(file(dated("HHmm", "0930")))["at"][0] == np.timedelta64(570, "m")
    with pytest.warns(wh.WeakHullWarning, match="'yyyyww' is not read"):
        assert wh.read_table(file(dated("yyyyww", "202307")))["at"][0] == "202307"
    for cell in ("20230230", "20231301", "2023-01-01"):
        with pytest.raises(wh.InputError, match=r"line 4: .* fits its declared pattern"):
            wh.read_table(file(dated("yyyyMMdd", cell)))


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("zero-term.pla", [False, False, False, True]),
        ("dont-care.pla", [False, False, True, None]),
        ("wrapped.pla", [False, True, False, True, False, True, True, True]),
    ],
)
def test_the_function_of_a_pla(name, values):
    with pytest.warns(wh.WeakHullWarning, match="has the type fd, so every output is 0 at the . points"):
        assert [row[-1] for row in sorted(wh.read_table(CASES / name).tolist())] == values


def test_a_plas_other_outputs_are_features_only_if_named():
    assert wh.read_table(CASES / "two-outputs.pla", label="f")[0].dtype.names == ("a", "b", "c")
    assert wh.read_table(CASES / "two-outputs.pla", label="f", features="a,g")[0].dtype.names == ("a", "g")


def test_the_edges_of_a_pla(file):
    with pytest.warns(wh.WeakHullWarning, match="line 8 stands below the end"):
        table = wh.read_table(file(".i 2\n.o 1\n.type fr\n.ilb a \\\n b\n11 1\n.e\n00 1\n"))
    assert (table.dtype.names, table.tolist()) == (("a", "b", "f"), [(True, True, True)])
    with pytest.warns(wh.WeakHullWarning, match="too many inputs"):
        assert len(wh.read_table(file(f".i 40\n.o 1\n{'1' * 40} 1\n{'0' * 40} 0\n"))) == 2
    with pytest.raises(wh.InputError, match="line 4: '1 1' is not a term"):
        wh.read_table(file(".i 2\n.o 1\n11 1\n1 1\n00 1\n1\n"))


@pytest.mark.parametrize(("name", "rows"), [("three-headers.tab", 40), ("three-headers-numeric.tab", 20)])
def test_oranges_header(name, rows):
    X, y = wh.read_table(CASES / name, label="play")
    assert (len(X), set(y)) == (rows, {"yes", "no"})


def test_oranges_header_in_other_shapes(file, tmp_path):
    with pytest.warns(
        wh.WeakHullWarning, match="Orange's types and roles. If they are data, pass skip_lines=0"
    ):
        assert wh.read_table(file("a\tb\nd\tc\n\n1\t2\n~\t3\n2\t4\n")).tolist() == [
            ("1", 2),
            (None, 3),
            ("2", 4),
        ]
    assert len(wh.read_table(file("a\tb\nd\tc\n\nx\ty\n"), skip_lines=0)) == 2
    pd.DataFrame({"a": ["discrete", None, 1, 2], "b": ["c", None, 3, 4]}).to_excel(
        tmp_path / "t.xlsx", index=False
    )
    assert wh.read_table(tmp_path / "t.xlsx").tolist() == [("1", 3), ("2", 4)]


@pytest.mark.parametrize(
    "text",
    [
        "a,b\n\nd,c\n\nclass,\n\n1,2.5\n\n2,3\n",
        "a,b,\nd,c,\nclass,,\n1,2.5,\n2,3,\n",
        "Survey\n\na,b\nd,c\nclass\n1,2.5\n2,3\n",
    ],
)
def test_oranges_header_as_spreadsheets_save_it(file, text):
    assert wh.read_table(file(text)).tolist() == [("1", 2.5), ("2", 3)]


@pytest.mark.parametrize(
    "text", ["cap,stem\nd,c\nc,\nd,c\n", "cap,stem\ns,t\nc,w\nx,y\n", "a,b\nA B,C D\n,\nE,F\nG,H\n"]
)
def test_letters_in_the_first_rows_are_data(file, text):
    assert len(wh.read_table(file(text), header=True)) == 3


def archive(fields, rows, attributes="", location="occurrence.txt", folder=""):
    described = "".join(
        f'<field {own} term="http://rs.tdwg.org/dwc/terms/{term}"/>' for term, own in fields.items()
    )
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as zipped:
        zipped.writestr(
            f"{folder}meta.xml",
            f'<archive xmlns="http://rs.tdwg.org/dwc/text/"><core ignoreHeaderLines="1" {attributes}>'
            f"<files><location>{location}</location></files>{described}</core></archive>",
        )
        zipped.writestr(f"{folder}occurrence.txt", rows)
    return stream.getvalue()


@pytest.mark.parametrize("folder", ["", "./", "export/"])
def test_darwin_cores_defaults_enclosure_and_path(file, folder):
    fields = {"occurrenceStatus": 'index="1" default="present"', "country": 'default="Peru"'}
    rows = "note,s\n'a, \"b\"',\n'it''s','absent'\n"
    table = wh.read_table(file(archive(fields, rows, 'fieldsEnclosedBy="\'"', "./occurrence.txt", folder)))
    assert table.dtype.names == ("note", "occurrenceStatus", "country")
    assert table.tolist() == [('a, "b"', "present", "Peru"), ("it's", "absent", "Peru")]


@pytest.mark.parametrize(
    ("pattern", "cell"), [("DDMMYYYY", "01021978"), ("MM-DD-YYYY", "02-01-1978"), ("dd/mm/yyyy", "1/2/1978")]
)
def test_darwin_cores_date_format(file, pattern, cell):
    fields = {"eventDate": 'index="0"', "catalogNumber": 'index="1"'}
    table = wh.read_table(
        file(archive(fields, f"a,b\n{cell},21121978\n1979-03-04,11011979\n", f'dateFormat="{pattern}"'))
    )
    assert table.tolist() == list(zip(days("1978-02-01", "1979-03-04"), [21121978, 11011979], strict=True))


def test_a_layout_that_is_not_read_is_named(file):
    with pytest.raises(wh.InputError, match="rows end in ';'"):
        wh.read_table(file(archive({"country": 'index="0"'}, "a;Peru;", 'linesTerminatedBy=";"')))
    with pytest.raises(wh.InputError, match="has no records"):
        wh.read_table(file(archive({"country": 'index="0"'}, "a\n")))
    with pytest.warns(wh.WeakHullWarning, match="'country' at index 1"):
        wh.read_table(file(archive({"country": 'index="1"'}, "a\nPeru\n")))


@pytest.mark.parametrize("is_zipped", [True, False])
def test_a_fault_in_records_stops_only_the_job_that_names_its_column(file, is_zipped):
    terms = ["decimalLatitude", "decimalLongitude", "species", "elevation", "sex", "eventDate"]
    rows = ",".join(terms) + "\n" + "1.5,2,ant,30,male,2020-01-02\n3,4.5,bee,40,Male,2020-01-03\n" * 3
    rows += "5,6,ant,ca. 50,female,2020-01/2020-02\n"
    fields = {term: f'index="{place}"' for place, term in enumerate(terms)}
    path = file(archive(fields, rows) if is_zipped else rows)
    with pytest.warns(wh.WeakHullWarning, match="'elevation' is kept as text.*line 8"):
        assert wh.read_table(path).tolist()[-1] == (5, 6, "ant", "ca. 50", "female", "2020-01/2020-02")
    with pytest.warns(wh.WeakHullWarning, match="'sex' is left out.*letter case"):
        assert wh.read_table(path, label="species")[0].dtype.names == (*terms[:2], "eventDate")
    with pytest.raises(wh.InputError, match=r"line 8: 'ca\. 50'"):
        wh.read_table(path, features="elevation")
    with pytest.raises(wh.InputError, match="line 8: 'north'"):
        wh.read_table(file(rows.replace("5,6,", "north,6,")))
