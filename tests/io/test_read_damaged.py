"""Damaged and oversized files: the outcome is a sound result or one of our errors."""

import contextlib
import csv
import datetime
import gzip
import io
import json
import re
import zipfile
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from weakhull.basics._errors import InputError
from weakhull.files import _decoding, _limits
from weakhull.files._options import ReadOptions
from weakhull.files._source import opened, parse_json
from weakhull.io.graphs._read import read_graph
from weakhull.io.matrices._read import read_matrix
from weakhull.io.tables import _delimited
from weakhull.io.tables._read import read_table

SEEDED = settings(derandomize=True, deadline=None, max_examples=50, database=None)
FRAME = pd.DataFrame({"a": ["x", "y, é", "x", "z"], "b": ["y", "z", "z", "w"], "km": [1.5, 2, 0.25, 1200]})
GRAPH = nx.from_pandas_edgelist(FRAME, "a", "b", "km")
POINT = {"type": "Feature", "geometry": {"type": "Point", "coordinates": [1.5, 2]}, "properties": {"a": "x"}}


def read_bytes(path, limit=1 << 20):
    with opened(path) as stream:
        return stream.read_all(limit)


def read_json(path):
    return parse_json(read_bytes(path), "model.json")


def written(write):
    stream = io.BytesIO()
    write(stream)
    return stream.getvalue()


def repacked(book, change=lambda name, part: part):
    """A workbook with changed parts, and with no dates in it, so that its bytes are the same every time."""
    stream = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(book)) as old, zipfile.ZipFile(stream, "w") as new:
        for name in old.namelist():
            if not name.startswith("docProps"):
                new.writestr(zipfile.ZipInfo(name), change(name, old.read(name)), zipfile.ZIP_DEFLATED)
    return stream.getvalue()


def use_table(path):
    table = read_table(path, ReadOptions(), str)
    assert len(set(table.columns)) == len(table.columns) > 0
    for column in table.columns:
        table.kind(column)
        assert len(table.names(column)) == len(table.booleans(column, strict=False)) == table.n_rows
        with contextlib.suppress(InputError):
            assert not np.isinf(table.numbers(column)).any()
        with contextlib.suppress(InputError):
            labels = table.labels(column)
            assert set(labels.codes) - {-1} == set(range(len(labels.names)))
    return [table.columns, *map(table.cells, range(table.n_rows))]


def use_graph(path):
    graph = read_graph(path, "km", ReadOptions(), str)
    assert len(set(graph.names)) == len(graph.names)
    assert graph.edges.shape == (len(graph.lengths), 2)
    assert ((graph.edges >= 0) & (graph.edges < len(graph.names))).all()
    assert (graph.lengths >= 0).all()
    return graph.names, graph.edges.tolist(), graph.lengths.tolist()


def use_matrix(path):
    matrix, names = read_matrix(path, ReadOptions(), str)
    assert matrix.shape == (len(names or matrix),) * 2
    assert np.isfinite(matrix).all()
    return matrix.tolist(), names


def zip_csv(stream):
    with zipfile.ZipFile(stream, "w") as archive:
        archive.writestr(zipfile.ZipInfo("t.csv"), CSV, zipfile.ZIP_DEFLATED)


CASES = Path(__file__).parent / "cases"
TABLES = (
    "pots.arff pots-keel.dat sparse.libsvm small.pla wkt-points.csv points.geojsonl points.geoparquet "
    "qiime-types.tsv"
)
TABLES = [
    *TABLES.split(),
    "declared.arff",
    "three-headers-numeric.tab",
    "roads-nodes.tntp",
    "labels-inside.gml",
    "tsv-quote-swallows-rows.tsv",
]
CSV = FRAME.to_csv(index=False).encode()
BOOK = repacked(written(lambda stream: FRAME.to_excel(stream, index=False)))
MARKET = b"%%MatrixMarket matrix coordinate real general\n3 3 2\n1 2 0.5\n2 3 4\n"
NPY = written(lambda stream: np.save(stream, 1 - np.eye(2)))
SAMPLES = {
    "csv": (use_table, CSV),
    "european": (use_table, ("Title\n\n" + FRAME.to_csv(sep=";", decimal=",")).encode("cp1252")),
    "utf-16": (use_table, FRAME.to_csv(sep="\t").encode("utf-16")),
    "gzip": (use_table, gzip.compress(CSV, mtime=0)),
    "xlsx": (use_table, BOOK),
    "parquet": (use_table, FRAME.to_parquet()),
    "geojson": (use_table, json.dumps({"type": "FeatureCollection", "features": [POINT] * 2}).encode()),
    "feather": (use_table, written(FRAME.to_feather)),
    "json lines": (use_table, FRAME.to_json(orient="records", lines=True).encode()),
    "edges": (use_graph, CSV),
    "snap": (use_graph, b"# Graph\n# a b km\n1 2 3\n2 3 0.5\n3 1 4\n"),
    "networkx edges": (
        use_graph,
        written(lambda stream: nx.write_edgelist(nx.subgraph(GRAPH, "wxyz"), stream)),
    ),
    "graphml": (use_graph, written(lambda stream: nx.write_graphml(GRAPH, stream))),
    "gml": (use_graph, written(lambda stream: nx.write_gml(GRAPH, stream))),
    "matrix market": (use_graph, MARKET),
    "matrix": (use_matrix, b",a,b,c\na,0,1.5,2\nb,1.5,0,3\nc,2,3,0\n"),
    "bare matrix": (use_matrix, b"0 1\n1 0\n"),
    "npy": (use_matrix, NPY),
    **{name: (use_table, (CASES / name).read_bytes()) for name in TABLES},
    **{
        name: (use_graph, (CASES / name).read_bytes().replace(b"length", b"km"))
        for name in ("dimacs.gr", "roads.tntp")
    },
    **{
        name: (use_matrix, (CASES / name).read_bytes())
        for name in ("phylip-lower.dist", "lower-triangle.csv", "pairs.dist")
    },
    "dates and amounts": (
        use_table,
        b'a,b,c,d\n13/07/2023,"$1,200.5",5 kg,12:30\n1 Jul 2023 10:00Z,($3),6 kg,1:05 pm\n',
    ),
    "sparse arff": (
        use_table,
        b"@relation r\n@attribute a real\n@attribute 'b c' {x,'y z'}\n@data\n{0 2}\n{1 'y z'}\n",
    ),
    "zip": (use_table, written(zip_csv)),
    "gpx": (use_table, b'<gpx version="1.1"><wpt lat="1" lon="2"><name>a</name></wpt></gpx>'),
    "kml": (
        use_table,
        b"<kml><Document><Placemark><Point><coordinates>1,2</coordinates></Point></Placemark></Document></kml>",
    ),
    "metis": (use_graph, b"3 2 1\n2 5\n1 5 3 4\n2 4\n"),
    "pajek": (
        use_graph,
        b'*Vertices 3\n1 "a" 0 1\n*Edges\n1 2 5\n*Arcslist\n1 2 3\n*Matrix\n0 1 0\n0 0 2\n0 0 0\n',
    ),
    "gexf": (
        use_graph,
        written(lambda stream: nx.write_gexf(GRAPH, stream)).replace(
            datetime.date.today().isoformat().encode(), b""
        ),
    ),
    "ragged": (use_matrix, b"a,0\nb,1,0\nc,2,1,0\n"),
}
SPLINTERS = [bytes([byte]) for byte in b'",;\t \n\r#\0\xff[]{}<>-.e0'] + [
    b"",
    b"9" * 20,
    b"NaN",
    b"\xef\xbb\xbf",
]
DAMAGE = st.lists(
    st.tuples(
        st.integers(0, 1000),
        st.sampled_from([0, 1, 1, 3, 20, 10**6]),
        st.sampled_from(SPLINTERS) | st.binary(max_size=3),
    ),
    min_size=1,
    max_size=4,
)


def damaged(data, damage):
    for place, lost, splinter in damage:
        start = len(data) * place // 1000
        data = data[:start] + splinter + data[start + lost :]
    return data


@pytest.fixture(scope="module")
def save(tmp_path_factory):
    path = tmp_path_factory.mktemp("damaged") / "data"

    def save(content):
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.mark.parametrize("form", SAMPLES)
def test_damage_gives_a_sound_result_or_our_error(save, form):
    use, data = SAMPLES[form]
    whole = use(save(data))

    @SEEDED
    @given(DAMAGE)
    def check(damage):
        broken = damaged(data, damage)
        with contextlib.suppress(InputError):
            result = use(save(broken))
            if form in ("gzip", "xlsx") and broken[:4] == data[:4]:  # these have checksums
                assert result == whole

    check()


def test_damage_inside_a_workbook(save):
    """Damage to one row gives our error, or leaves the other rows as they were. What is harmless is read."""
    whole, outcomes = use_table(save(BOOK)), set()

    def with_last_row(change):
        def changed(name, part):
            row = re.search(rb'<row r="5".*</row>', part)
            return part.replace(row[0], change(row[0])) if row else part

        return save(repacked(BOOK, changed))

    @SEEDED
    @given(DAMAGE)
    def check(damage):
        try:
            rows = use_table(with_last_row(lambda row: damaged(row, damage)))
        except InputError:
            outcomes.add("refused")
        else:
            outcomes.add("read")
            assert rows[:4] == whole[:4]

    check()
    assert outcomes == {"read", "refused"}
    assert use_table(with_last_row(lambda row: row.replace(b"<c ", b"\n<c  "))) == whole
    assert use_table(with_last_row(lambda row: row.replace(b"1200", b"1.00")))[4] == ["z", "w", "1"]
    assert use_table(with_last_row(lambda row: b"")) == whole[:4]
    with pytest.raises(InputError, match="cannot be read as an xlsx workbook"):
        use_table(with_last_row(lambda row: row[:-3]))


def test_a_cut_file_never_gives_other_rows(save):
    """A file that is cut in or after a row's last cell is read up to there. One that is cut before it is refused."""
    whole = use_table(save(CSV))
    for cut in range(CSV.index(b"1.5"), len(CSV) + 1):
        done, rest = CSV[:cut].count(b"\n"), CSV[:cut].rpartition(b"\n")[2]
        cells = next(csv.reader([rest.decode(errors="replace")]), [])
        if len(cells) in (0, 3):
            assert use_table(save(CSV[:cut])) == whole[:done] + [cells] * bool(cells)
        else:
            with pytest.raises(InputError, match=f"line {done + 1}"):
                use_table(save(CSV[:cut]))


CELL = st.text(',;"\n\t #aé1', max_size=5)


@SEEDED
@given(st.lists(st.tuples(CELL, CELL), max_size=8), st.sampled_from(",;\t"), st.integers(1, 60))
def test_any_quoted_text_comes_back_with_its_line(save, pairs, delimiter, block):
    stream = io.StringIO()
    writer = csv.writer(stream, delimiter=delimiter, quoting=csv.QUOTE_NONNUMERIC)
    writer.writerows([("n", "a", "b"), *((n, *pair) for n, pair in enumerate(pairs))])
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(_decoding, "BLOCK_BYTES", block)
        table = read_table(save(stream.getvalue()), ReadOptions(), str)
    assert [tuple(table.cells(row)[1:]) for row in range(table.n_rows)] == pairs
    lines = 2 + np.cumsum([0] + [1 + "".join(pair).count("\n") for pair in pairs])
    assert [table.where(row) for row in range(table.n_rows)] == [f"line {line}" for line in lines[:-1]]


@pytest.mark.parametrize("form", ["csv", "snap"])
@SEEDED
@given(DAMAGE)
def test_the_fast_parser_agrees_with_the_slow_one(save, form, damage):
    def outcome():
        try:
            table = read_table(save(damaged(SAMPLES[form][1], damage)), ReadOptions(), str)
        except InputError as error:
            return str(error)
        return [table.names(column) for column in table.columns], list(map(table.where, range(table.n_rows)))

    fast = outcome()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(_delimited._Parser, "_regular", lambda *_: None)
        assert outcome() == fast


@pytest.mark.parametrize(
    ("use", "content", "message"),
    [
        (use_table, ",".join(["a"] * 50_001), "50,000 columns"),
        (use_table, '{"a":' * 100_000, "64 levels"),
        (read_json, "[" * 100_000, "64 levels"),
        (read_json, '{"a": 1, "a": 2}', "'a' twice"),
        (read_json, "1" * 10_000, "JSON"),
        (read_json, '{"a": [1,\n', "line 2"),
        (use_graph, "<graphml>" + "<a>" * 100_000, "64 levels"),
        (use_graph, "graph [ " + "a [ " * 100_000, "64 levels"),
        (use_graph, '<!DOCTYPE a [<!ENTITY b "c">]><graphml>&b;</graphml>', "entity"),
        (use_graph, MARKET.replace(b"3 3 2", b"9999999999 9999999999 2"), "vertices with no edge"),
        (use_graph, MARKET.replace(b"3 3 2", b"3 3 9999999999"), "declares 9,999,999,999"),
        (use_matrix, ",".join(["0"] * 25_002), "25,000 points"),
        (use_matrix, NPY.replace(b"(2, 2), }        ", b"(99999, 99999), }"), "25,000 points"),
        (
            use_table,
            repacked(BOOK, lambda _, part: part.replace(b'r="5"', b'r="9999999999"')),
            "rows in a sheet",
        ),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 30 else "",
)
def test_limits(save, use, content, message):
    with pytest.raises(InputError, match=message):
        use(save(content))


@pytest.mark.parametrize(
    ("limit", "content", "message"),
    [
        ("MAX_LINE_BYTES", "x\n" + "1" * 9000, "A line of"),
        ("MAX_LINE_BYTES", 'x,y\n1,2\n3,"' + "4,5\n" * 9000, "line 3: a double quote"),
        ("MAX_TABLE_BYTES", "x\n" + "1\n" * 9000, "1,000 bytes"),
        ("MAX_CELLS", "x\n" + "1\n" * 9000, "1,000 cells"),
        ("MAX_CELLS", pd.DataFrame({"x": [1] * 9000}).to_parquet(), "1,000 cells"),
        ("FREE_EXPANSION_BYTES", gzip.compress(b"1\n" * 500_000), "250 times its size"),
        ("FREE_EXPANSION_BYTES", pd.DataFrame({"x": ["a" * 9999] * 999}).to_parquet(), "250 times its size"),
        ("FREE_EXPANSION_BYTES", repacked(BOOK, lambda _, part: part + b" " * 10**6), "250 times its size"),
        ("MAX_DOCUMENT_BYTES", gzip.compress(b"{}" + b" " * 9000), "1,000 bytes"),
    ],
    ids=range(9),
)
def test_limits_scaled_down(save, monkeypatch, limit, content, message):
    monkeypatch.setattr(_limits, limit, 1000)
    monkeypatch.setattr(_decoding, "BLOCK_BYTES", 500)
    with pytest.raises(InputError, match=message):
        use_table(save(content))


def test_documents_within_the_limits(save):
    assert read_json(save(json.dumps({"a": "[" * 99 + '"'}).encode("utf-16"))) == {"a": "[" * 99 + '"'}
    assert read_bytes(save("abc"), 3) == b"abc"
    with pytest.raises(InputError, match="limit of 2 bytes"):
        read_bytes(save("abc"), 2)
