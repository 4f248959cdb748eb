"""Delimited text: every form gives the clean form's table, or a refusal that names the way out."""

import bz2
import gzip
import io
import lzma
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from messages import Notices, refused

from weakhull.files import _decoding
from weakhull.files._options import ReadOptions
from weakhull.io.tables._header import Expectation
from weakhull.io.tables._read import read_table, stream_table

EXAMPLES = Path(__file__).parents[3] / "examples"
CLEAN = "tree,height,wet\nchêne,-1.5,1\nhêtre,1200.25,0\nchêne,3,1\n"
LINES = CLEAN.splitlines()


@pytest.fixture
def notices():
    return Notices()


@pytest.fixture
def read(tmp_path, notices):
    def read(content, known=(), **options):
        path = tmp_path / "data.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_table(path, ReadOptions(**options), notices.append, Expectation(known or ()))

    return read


def rows(table):
    return [table.cells(row) for row in range(table.n_rows)]


def each_line(pattern):
    return "".join(pattern.format(line) + "\n" for line in LINES)


def assert_clean(table):
    labels = table.labels("tree")
    assert [labels.names[code] for code in labels.codes] == ["chêne", "hêtre", "chêne"]
    assert table.numbers("height").tolist() == [-1.5, 1200.25, 3]
    assert table.booleans("wet").tolist() == [1, 0, 1]
    assert [table.kind(column) for column in table.columns] == ["category", "number", "boolean"]


QUIET_FORMS = {
    "clean": CLEAN,
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")},
    "decomposed accent": CLEAN.replace("ê", "e\u0302", 1),
    "semicolons": CLEAN.replace(",", ";"),
    "tabs": CLEAN.replace(",", "\t"),
    "pipes": CLEAN.replace(",", "|"),
    "spaces": CLEAN.replace(",", " "),
    "aligned": each_line("  {} ").replace(",", " \t  "),
    "quoted with spaces": each_line('"{}"').replace(",", '" "'),
    "sep line": "sep=:\n" + CLEAN.replace(",", ":"),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "decimal commas and spaces": CLEAN.replace(",", " ").replace(".", ","),
    "quoted decimal commas": CLEAN.replace("-1.5", '"-1,5"').replace("1200.25", '"1200,25"'),
    "thousands commas": CLEAN.replace("1200.25", '"1,200.25"'),
    "thousands points": CLEAN.replace(",", ";").replace(".", ",").replace("1200", "1.200"),
    "thousands spaces": CLEAN.replace("1200", "1\u202f200"),
    "thousands apostrophes": CLEAN.replace("1200", "1'200"),
    "unicode minus": CLEAN.replace("-", "\u2212"),
    "exponent": CLEAN.replace("1200.25", "+1.20025E3"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "mixed line ends": CLEAN.replace("\n", "\r\n", 2),
    "no last line end": CLEAN.rstrip(),
    "ctrl-z": CLEAN + "\x1a",
    "all quoted": each_line('"{}"').replace(",", '","'),
    "space before quotes": each_line('"{}"').replace(",", '", "'),
    "stray spaces": CLEAN.replace(",", " ,\u00a0"),
    "names in capitals": CLEAN.replace(LINES[0], LINES[0].upper()),
    "comments above": "# made today\n# by us, here\n" + CLEAN,
    "header in a comment": "# " + CLEAN,
    "empty rows at the ends": "\n,,\n" + CLEAN + ",,\n\n  \n",
    "empty columns": each_line(",{},,"),
    "delimiter after the header only": CLEAN.replace("wet", "wet,"),
    "delimiter after the rows only": each_line("{},").replace("wet,", "wet"),
    "true and false": CLEAN.replace(",1\n", ",TRUE\n").replace(",0\n", ",False\n"),
    "yes and no": CLEAN.replace(",1\n", ",yes\n").replace(",0\n", ",No\n"),
    "gzip": gzip.compress(CLEAN.encode("utf-16")),
    "bzip2": bz2.compress(CLEAN.encode()),
    "xz": lzma.compress(CLEAN.encode()),
}


@pytest.mark.parametrize("block", [5, 1 << 20])
@pytest.mark.parametrize("form", QUIET_FORMS)
def test_forms_that_need_no_word(read, notices, monkeypatch, form, block):
    monkeypatch.setattr(_decoding, "BLOCK_BYTES", block)
    assert_clean(read(QUIET_FORMS[form]))
    assert notices == []


@pytest.mark.parametrize(
    ("content", "notice"),
    [
        (CLEAN.encode("cp1252"), "Windows-1252, which gives 'chêne'"),
        ("Forest survey\n\n" + CLEAN, "starts at line 3"),
        ("Forest survey,,\n,,\n" + CLEAN, "starts at line 3"),
        ("Exported,2020\nA survey, of trees, with notes, in short\n" + CLEAN, "starts at line 3"),
        ("The forest survey of May\n" + CLEAN.replace(",", " "), "starts at line 2"),
        (CLEAN.replace("\nh", "\n,,\n\nh") + "\n", "2 empty rows"),
        (CLEAN.replace("\nh", "\n  \nh"), "1 empty row"),
        (CLEAN.replace("\nh", "\n# a remark\nh"), "1 comment line"),
        (f"```csv\n{CLEAN}```\n", "1 comment line"),
    ],
)
def test_forms_that_get_a_notice(read, notices, content, notice):
    assert_clean(read(content))
    assert len(notices) == 1
    assert notice in notices[0]


@pytest.mark.parametrize(
    ("encoding", "word"), [("cp1251", "берёза"), ("gbk", "白桦树"), ("cp932", "シラカバ")]
)
def test_other_code_pages_need_the_flag(read, encoding, word):
    content = f"tree,x\noak,1\n{word},2\n".encode(encoding)
    with refused(r"line 3.*--encoding"):
        read(content)
    assert read(content, encoding=encoding).names("tree") == ["oak", word]


def test_standard_input(monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(gzip.compress(CLEAN.encode(), mtime=0))))
    table = read_table("-", ReadOptions(), print)
    assert_clean(table)
    assert table.name == "standard input"


@pytest.mark.parametrize("block", [3, 11, 1 << 20])
@pytest.mark.parametrize("gap", ["", " "])
def test_lines_are_those_of_the_file(read, monkeypatch, block, gap):
    monkeypatch.setattr(_decoding, "BLOCK_BYTES", block)
    table = read(f'Title\r\n\r\nx,note\r\n1,{gap}"a\r\n\r\n""b"""\r\n\r\n2,5" nail\r\noops,c\r\n')
    assert [table.where(row) for row in range(3)] == ["line 4", "line 8", "line 9"]
    assert table.names("note") == ['a\n\n"b"', '5" nail', "c"]
    with refused("line 9: 'oops' in column 'x'"):
        table.numbers("x")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        ("# only a remark\n\n", "is empty"),
        ("x,y\n1,2\n3\n4,5\n", r"line 3 has 1 cell .* 2 columns"),
        ("x,y\n1,2\n3,4,5\n6,7\n", "line 3 has 3 cells"),
        ("x,y\n1,5,2,5\n3,5,4,5\n", "line 2 has 4 cells"),
        ("x,y,z\n1,2\n3,4\n", "line 2 has 2 cells"),
        ("1 2\n3 4\n5\n6 7\n", "line 3 has 1 cell"),
        ('x,y\n1,2\n3,"a\n4,b\n', "line 3: a double quote"),
        ('x,y\n1,"a\n2,b\n3,"c\n4,d\n', "line 2: a double quote"),
        ('x,"y\n1,2\n', "line 1: a double quote"),
        ('x,"y\n1,"a\n2,b\n', "line 1: a double quote"),
        ("x\n1,5\n2,5\n", "--delimiter none"),
        ("1,2,oops\n3,4,5\n6,7,8\n", "--header or --no-header"),
        ("x,y\né,1\n".encode() + b"\xe9,2\n", "line 3: the byte 0xE9"),
        (CLEAN.encode("utf-16")[:-1], "not utf-16"),
        (gzip.compress(CLEAN.encode(), mtime=0)[:-5], "cut short"),
        (bytes(range(256)), "not text"),
        (b"\xd0\xcf\x11\xe0", "Excel workbook"),
        ("<!DOCTYPE html><p>Not found", "web page"),
    ],
)
def test_refusals(read, content, message):
    with refused(message):
        read(content)


@pytest.mark.parametrize(
    "options",
    [{"encoding": "zlib"}, {"delimiter": "ab"}, {"skip_lines": -1}, {"decimal": "."}, {"case": "x"}],
)
def test_bad_options_name_their_flag(options):
    with refused("--" + next(iter(options)).replace("_", "-")):
        ReadOptions(**options)


def test_paths_that_are_no_file(tmp_path):
    (tmp_path / "trees.csv").touch()
    with refused(r"Did you mean 'trees\.csv'"):
        read_table(tmp_path / "tres.csv", ReadOptions(), print)
    with refused("is a folder"):
        read_table(tmp_path, ReadOptions(), print)


@pytest.mark.parametrize(
    ("content", "known", "columns", "n_rows", "flag"),
    [
        ("0 1\n1 1\n2 21\n", None, ["1", "2"], 3, "--header"),
        ("0 1\n1 1\n2 21\n", {"0", "1", "2"}, ["1", "2"], 3, None),
        ("ann\nbob\ncy\n", None, ["ann"], 2, "--no-header"),
        ("ann\nbob\ncy\n", {"ann", "bob", "cy"}, ["1"], 3, None),
        ("ann\n", {"ann"}, ["1"], 1, None),
        ("typo\nbob\ncy\n", {"bob", "cy"}, ["typo"], 2, "--no-header"),
        ("vertex\nbob\ncy\n", {"bob", "cy"}, ["vertex"], 2, None),
        ("Room 1\nRoom 2\nRoom 3\n", {"Room 1", "Room 2", "Room 3"}, ["1"], 3, None),
        ("name\nAnn Lee\nBo Ek\nCy Young\n", None, ["name"], 3, None),
        ("who,team\nann,red\nbob,blue\n", {"team"}, ["who", "team"], 2, None),
        ("ann,red\nbob,red\ncy,blue\n", None, ["1", "2"], 3, "--header"),
        ("0,1,2\n.5,.5,.1\n.2,.3,.4\n", None, ["0", "1", "2"], 2, "--no-header"),
        ("land,2019,2020,area\nx,1,2,3\ny,4,5,6\n", {"land"}, ["land", "2019", "2020", "area"], 2, None),
        ("1,,3\n4,,6\n", None, ["1", "2", "3"], 2, "--header"),
        ("1,,\n4,5,6\n7,8,9\n", None, ["1", "2", "3"], 3, "--header"),
        ("Tree,,Size\nname,x,y\nelm,5,6\n", None, ["name", "x", "y"], 1, "--skip-lines"),
        (",kind\na,cat\nb,dog\nc,dog\n", None, ["1", "kind"], 3, "--no-header"),
        ("x,y\n", None, ["x", "y"], 0, "--no-header"),
        (",x\n0,1.5\n1,2.5\n", None, ["1", "x"], 2, None),
        ('"x" "y"\n"1" 5 6\n"2" 7 8\n', None, ["1", "x", "y"], 2, None),
        ("% cover,x\n1,2\n3,4\n", None, ["% cover", "x"], 2, None),
        ("# by us, today\nwho,team\nann,red\n", None, ["who", "team"], 1, "--no-header"),
        ("# x y\n1 2\n3 4\n", {"x"}, ["x", "y"], 2, None),
        ("x,x,x_2\n1,2,3\n", None, ["x", "x_3", "x_2"], 1, "second column 'x'"),
        ("tag,n\n#1,5\n#2,6\n", None, ["tag", "n"], 2, None),
        ("rank,n\n# 1,5\n# 2,6\nlast,7\n", None, ["rank", "n"], 3, None),
        ("part,n\na,1\nb,2\nTotal,3\n", None, ["part", "n"], 3, "sums up"),
    ],
)
def test_header_or_data(read, notices, content, known, columns, n_rows, flag):
    table = read(content, known)
    assert (table.columns, table.n_rows) == (columns, n_rows)
    assert [flag in notice for notice in notices] == ([True] if flag else [])


def test_flags_settle_the_layout(read, notices):
    assert read("1,2\n3,4\n", header=True).columns == ["1", "2"]
    assert rows(read("x,y\n3,4\n", header=False)) == [["x", "y"], ["3", "4"]]
    assert read("x\n1,5\n2\n", decimal="comma").numbers("x").tolist() == [1.5, 2]
    assert rows(read("x\n1,5\n", delimiter="none")) == [["1,5"]]
    table = read("a,b\n1,2\nx:y\n3:4\n", skip_lines=2, delimiter=":")
    assert (table.columns, table.where(0)) == (["x", "y"], "line 4")
    assert notices == []


def test_streaming_gives_the_same_rows(monkeypatch):
    monkeypatch.setattr(_decoding, "BLOCK_BYTES", 20_000)
    whole = read_table(EXAMPLES / "airports.csv", ReadOptions(), print)
    parts = list(stream_table(EXAMPLES / "airports.csv", ReadOptions(), print, rows=1000))
    assert [part.n_rows for part in parts] == [1000, 1000, 1000, 376]
    assert parts[3].where(375) == "line 3377"
    assert [name for part in parts for name in part.names("name")] == whole.names("name")
    assert np.array_equal(np.concatenate([p.numbers("latitude") for p in parts]), whole.numbers("latitude"))


def test_streamed_parts_keep_the_decimal_mark_and_give_a_notice_once(tmp_path, notices):
    path = tmp_path / "data.csv"
    path.write_text("x;kind\n1,5;NA\n1.234;NA\n")
    parts = list(stream_table(path, ReadOptions(), notices.append, rows=1))
    assert [(*part.numbers("x"), *part.labels("kind").codes) for part in parts] == [(1.5, -1), (1234, -1)]
    assert len(notices) == 2  # one for NA, one for 1.234


def test_a_stream_with_no_rows_still_has_columns(tmp_path):
    (tmp_path / "data.csv").write_text("x,y\n")
    (part,) = stream_table(tmp_path / "data.csv", ReadOptions(), print)
    assert (part.columns, part.numbers("x").size, part.labels("y").names) == (["x", "y"], 0, [])


def test_plain_csv_imports_nothing_slow(tmp_path):
    (tmp_path / "edges.txt").write_text("a b 1,5\nb é 2\n", encoding="utf-8")
    (tmp_path / "matrix.csv").write_text("0,1\n1,0\n")
    script = f"""
import io, sys
from weakhull.files import _options
from weakhull.io.graphs import _read as _graphs
from weakhull.io.matrices import _read as _matrices
from weakhull.io.tables import _read as _tables, _write_csv
options = _options.ReadOptions()
table = _tables.read_table({str(EXAMPLES / "penguins.csv")!r}, options, str)
[table.kind(column) for column in table.columns]
table.numbers("body_mass_g"), table.labels("sex").find("male"), table.booleans("year", strict=False)
_write_csv.write_table(io.BytesIO(), table, {{"prediction": ["=,"] * table.n_rows}})
_graphs.read_graph("edges.txt", "3", options, str), _matrices.read_matrix("matrix.csv", options, str)
print(sorted({{"pandas", "polars", "scipy", "networkx", "openpyxl"}} & sys.modules.keys()))
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, cwd=tmp_path)
    assert (done.stdout, done.stderr) == ("[]\n", "")
