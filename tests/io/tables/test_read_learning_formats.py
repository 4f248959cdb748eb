"""ARFF, LIBSVM, PLA, zips and Darwin Core, and tables with stray quotes."""

import io
import itertools
import zipfile

import numpy as np
import pytest
import scipy.io.arff
from sklearn.datasets import dump_svmlight_file

import weakhull as wh
from weakhull.files import _decoding

pytestmark = pytest.mark.filterwarnings("ignore::weakhull.WeakHullWarning")

ARFF = (
    "% a remark\n" * 600
    + """@RELATION r
@ATTRIBUTE 'leaf size' REAL
@attribute zone {3, 1, 2}
@attribute site {NA,'New, Town', "it's"}
@data
"""
)
META = """<archive xmlns="http://rs.tdwg.org/dwc/text/"><core encoding="UTF-8" fieldsTerminatedBy="\\t"
fieldsEnclosedBy="" ignoreHeaderLines="{}"><files><location>{}</location></files><id index="0"/>
<field index="1" term="http://rs.tdwg.org/dwc/terms/habitat"/><field index="2" term="http://rs.tdwg.org/dwc/terms/locality"/>
<field index="3" term="http://rs.tdwg.org/dwc/terms/decimalLatitude"/></core></archive>"""


def zipped(members):
    with zipfile.ZipFile(stream := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return stream.getvalue()


@pytest.mark.parametrize(
    "rows",
    [
        "1.5, 1, 'New, Town'\n% between\n0,3,NA\n2,?,'it\\'s'\n",
        "1.5\t1\t'New, Town' % far\n0\t3\tNA\n2 \t?,\t'it\\'s'\n",
        "{0 1.5, 1 1, 2 'New, Town'}\n{}\n{0 2,1 ?,2 \"it's\"}\n",
    ],
)
def test_arff(file, rows):
    table = wh.read_table(file(ARFF + rows))
    assert table.dtype.names == ("leaf size", "zone", "site")
    assert table.tolist() == [(1.5, "1", "New, Town"), (0, "3", "NA"), (2, None, "it's")]


def test_arff_agrees_with_scipy(file):
    rows = "".join(f"{x!r},{'ab'[x > 0]}\n" for x in np.random.default_rng(0).normal(size=200).tolist())
    path = file("@relation r\n@attribute x numeric\n@attribute c {a,b}\n@data\n" + rows)
    assert wh.read_table(path).tolist() == [
        (x, c.decode()) for x, c in scipy.io.arff.loadarff(path)[0].tolist()
    ]


@pytest.mark.parametrize("zero_based", [False, True])
def test_libsvm_is_what_scikit_learn_wrote(file, zero_based):
    random = np.random.default_rng(0)
    X, y = random.normal(size=(50, 7)).round(6) * (random.random((50, 7)) < 0.3), random.integers(3, size=50)
    dump_svmlight_file(X, y, str(path := file("")), zero_based=zero_based, comment="made up", query_id=y)
    found, labels = wh.read_table(path, label="label")
    np.testing.assert_allclose(found.tolist(), X, rtol=1e-15)
    assert (found.dtype.names[0], labels.tolist()) == (str(1 - zero_based), list(map(str, y)))


@pytest.mark.parametrize(
    "rows", ["1 12:30\n2 13:45\n", "1 12:30 pm\n2 1:45 pm\n", "1 09:30 10:00\n2 08:15 09:00\n"]
)
def test_a_time_of_day_is_no_libsvm(file, rows):
    assert wh.read_table(file(rows)).dtype[1].kind == "m"


def test_a_column_of_whole_numbers_is_no_libsvm(file):
    assert len(wh.read_table(file("123456\n" * 200))) == 200


def test_counts_that_look_like_times_are_libsvm(file):
    assert wh.read_table(file("1 1:10\n2 1:20\n1 1:30 2:005\n")).tolist() == [
        (1, 10, 0),
        (2, 20, 0),
        (1, 30, 5),
    ]
    assert wh.read_table(file("3 1:10\n2 1:20\n", "counts.svm")).tolist() == [(3, 10), (2, 20)]


def test_an_exported_dnf_reads_back_as_its_truth_table(file):
    cube = np.array(list(itertools.product([0, 1], repeat=6)))
    hull = wh.hull(wh.Hamming(), cube[[0, 3, 60, 62]], 2)
    X, y = wh.read_table(file(wh.export(hull, "pla")), label="f", positive="1")
    assert (len(set(X.tolist())), y.tolist()) == (64, hull.contains(X).tolist())


@pytest.mark.parametrize(
    ("kind", "terms", "expected"),
    [
        ("fr", "1- 1\n00 0", {"10": "1", "11": "1", "00": "0"}),
        ("fd", "11 1\n-1 -", {"10": "0", "00": "0"}),
        ("f", "11 1\n01 0", {"11": "1", "01": "0", "10": "0", "00": "0"}),
    ],
)
def test_the_types_of_pla(file, kind, terms, expected):
    X, y = wh.read_table(file(f"# made up\n.i 2\n.o 1\n.type {kind}\n{terms}\n.e\n"), label="f")
    assert {f"{int(a)}{int(b)}": label for (a, b), label in zip(X.tolist(), y, strict=True)} == expected


def test_a_zip_gives_its_one_table(file):
    members = {"README.txt": "hello", "__MACOSX/._t.csv": "", "data/t.csv": "x,y\n1,2\n"}
    assert wh.read_table(file(zipped(members))).tolist() == [(1, 2)]
    several = file(zipped(members | {"u.csv": "x,y\n3,4\n"}))
    with pytest.raises(wh.InputError, match=r"holds 'data/t.csv', 'u.csv'. Choose one with sheet="):
        wh.read_table(several)
    assert wh.read_table(several, sheet="t.csv").tolist() == [(1, 2)]


@pytest.mark.parametrize("header", ["", "gbifID\ta\tb\tc\n"])
def test_darwin_core(file, header):
    rows = '1\t\t"Old Wood\t60.5\n2\t\tbrook"\t61\n'
    members = {
        "meta.xml": META.format(len(header) and 1, "occurrence.txt"),
        "occurrence.txt": header + rows,
        "verbatim.txt": "x",
    }
    table = wh.read_table(file(zipped(members)))
    assert table[["locality", "decimalLatitude"]].tolist() == [('"Old Wood', 60.5), ('brook"', 61)]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (ARFF + "1,1,NA\n2,1\n", "line 607: '2,1' is not a row of 3 cells"),
        (ARFF + "1,4,NA\n", "line 606: .* 'zone' is one of '3', '1', '2'"),
        (ARFF + "{3 1}\n", "line 606: .* from 0 to 2"),
        (ARFF + "{0 1, 0 2}\n", "line 606: .* at most once"),
        (ARFF + "1,1,NA,{2}\n", "line 606: .* without a weight"),
        (ARFF[:-6], "no line @data"),
        ("@relation r\n@attribute bag relational\n@data\n", "line 2: .* numeric, nominal"),
        ("1 1:0.5 2:1\n1 1:1 oops\n", "line 2: .* pairs of index:value"),
        ("1 1:0.5 2:1\n1 1:x\n1 1:2\n", "line 2: 'x' in column '1'"),
        ("1 1:0.5 999999:1\n", "50,000 columns"),
        ("1 1:0.5 49000:1\n" * 2000, "50,000,000 cells"),
        (".i 2\n.o 1\n1 1\n", "line 3: .* a term of 2 inputs"),
        (".i 2\n.o 1\n.p 2\n11 1\n", "declares 2 terms but has 1"),
        (".i 2\n.o 1\n.type fr\n1- 1\n11 0\n", "line 4: .* output 0 in one term and 1"),
        (".i 60\n.o 1\n" + "-" * 60 + " 1\n", "As a truth table"),
        (".i 2\n.o 1\n.mv 3 2 4\n", "line 3: .* Boolean inputs"),
        (zipped({"meta.xml": META.format(1, "../../secret.txt")}), "not in the zip"),
        (META.format(1, "occurrence.txt"), "Name the zip"),
        (zipped({"t.csv": "0" * 80_000_000}), "250 times"),
        (zipped({"t.csv": "x\n1\n"})[:-30], "cut short or damaged"),
        (zipped({"inner.zip": zipped({"t.csv": "x\n1\n"})}), "Unpack it"),
        ('id,place,lat\n1,"Old Wood,50\n2,ridge,51\n3,brook",52\n', "lines 2 to 4 are one row.*quotes=False"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "zip",
)
def test_refusals(file, content, message):
    with pytest.raises(wh.InputError, match=message):
        wh.read_table(file(content))


@pytest.mark.parametrize("block", [7, 1 << 20])
@pytest.mark.parametrize("above", [0, 1500])
def test_quotes_in_tab_separated_text(file, monkeypatch, block, above):
    monkeypatch.setattr(_decoding, "BLOCK_BYTES", block if above == 0 else 1 << 20)

    def notes(*rows):
        text = "n\tnote\tsize\n" + "1\tplain\t2\n" * above + "".join(f"1\t{row}\t2\n" for row in rows)
        return wh.read_table(file(text), categorical="note")["note"].tolist()[above:]

    assert notes('"Old Wood', "ridge", 'at 30"', '"last') == ['"Old Wood', "ridge", 'at 30"', '"last']
    assert notes('"two\nlines"', '"a\tb"', '"say ""hi"""') == ["two\nlines", "a\tb", 'say "hi"']


def test_qiimes_remarks_and_types(file):
    table = wh.read_table(
        file("#SampleID\tplot\tph\n#q2:types\tcategorical\tnumeric\n#by us\na\t1\t07\nb\t2\t6\n")
    )
    assert table.tolist() == [("a", "1", 7), ("b", "2", 6)]
