"""What a file declares comes first. Random files are read as a reference reader reads them, or as they were meant."""

import csv
import datetime
import io
import itertools
import random
import subprocess
import zipfile
from xml.sax.saxutils import quoteattr

import arff
import gpxpy
import igraph
import numpy as np
import pytest
import scipy.io.arff
from dwca.read import DwCAReader
from engines import program

import weakhull as wh

pytestmark = pytest.mark.filterwarnings("ignore::weakhull.WeakHullWarning")

# Texts that a guess would take for numbers, dates, amounts, missing values, or one value typed twice.
DECOYS = [
    ["12345", "54321", "7"],
    ["1/2/2023", "3/4/2023"],
    ["5 kg", "6 kg"],
    ["oak", "Oak"],
    ["1.5", "1.50"],
]
PATTERNS = {
    "yyyyMMdd": "%Y%m%d",
    "yy-MM-dd": "%y-%m-%d",
    "dd/MM/yy": "%d/%m/%y",
    "MM/dd/yyyy HH:mm": "%m/%d/%Y %H:%M",
    "ddMMyyyyHHmmss": "%d%m%Y%H%M%S",
    "yyyy.dd.MM": "%Y.%d.%m",
}


@pytest.fixture(params=range(8))
def dice(request):
    return random.Random(request.param)


def moment(dice):
    return datetime.datetime(1970, 1, 1) + datetime.timedelta(seconds=dice.randrange(3 * 10**9))


def padded(dice):
    return f"{dice.randrange(2, 2000):05}"


def test_arff_as_liac_arff_reads_it(file, dice):
    head, columns = [], []
    for place in range(6):
        values = dice.choice([*DECOYS, ["NA", "null"], ["a, b", "it's 5%", "{c}"]])
        quoted = ["'{}'".format(value.replace("'", "\\'")) for value in values]
        kind = dice.choice(["real", "INTEGER", "string", f"{{{','.join(quoted)}}}"])
        head.append(f"@attribute c{place} {kind}\n")
        is_number = kind in ("real", "INTEGER")
        columns.append(
            [dice.choice([padded(dice)] * 3 + ["?"] if is_number else [*quoted, "?"]) for _ in range(9)]
        )
    rows = list(map(",".join, zip(*columns, strict=True)))
    if dice.random() < 0.3:
        rows = [
            "{" + ",".join(f"{at} {cell}" for at, cell in enumerate(row)) + "}"
            for row in zip(*columns, strict=True)
        ]
    top = f"@relation r\n{''.join(head)}@data\n"
    found = wh.read_table(
        file(top + "".join(row + dice.choice(["\n", " % it's, a remark\n"]) for row in rows))
    )
    expected = arff.loads(top + "\n".join(rows))["data"]
    assert [[None if cell != cell else cell for cell in row] for row in found.tolist()] == expected


def test_arff_dates_as_scipy_reads_them(file, dice):
    pattern, form = dice.choice(list(PATTERNS.items()))
    rows = "".join(f"{moment(dice):{form}},1\n" for _ in range(dice.choice([1, 20])))
    path = file(f'@relation r\n@attribute day date "{pattern}"\n@attribute n real\n@data\n{rows}')
    np.testing.assert_array_equal(wh.read_table(path)["day"], scipy.io.arff.loadarff(path)[0]["day"])


def truth_table(path):
    return {row[:4]: row[4:] for row in wh.read_table(path).tolist()}


def random_terms(dice, marks):
    return [("".join(dice.choices("01--", k=4)), "".join(dice.choices(marks, k=2))) for _ in range(5)]


def test_pla_as_abc_reads_it(file, dice):
    abc = program("berkeley-abc", "abc", package="berkeley-abc")
    terms = "".join(f"{inputs} {outputs}\n" for inputs, outputs in random_terms(dice, "001~"))
    path = file(".i 4\n.o 2\n" + dice.choice(["", ".type f\n"]) + terms + ".e\n", "given.pla")
    rows = [" ".join("".join(map(str, map(int, bits))) for bits in row) for row in truth_table(path).items()]
    file("\n".join([".i 4", ".o 2", *rows, ".e\n"]), "read.pla")
    said = subprocess.check_output([abc, "-c", "cec -n given.pla read.pla"], cwd=path.parent, text=True)
    assert (len(rows), "Networks are equivalent" in said) == (16, True)


@pytest.mark.parametrize("kind", ["", "f", "fd", "fr", "fdr", "r", "dr"])
def test_pla_by_the_definition_of_its_type(file, kind):
    sets = kind or "fd"
    for dice in map(random.Random, range(6)):
        terms, expected = random_terms(dice, dice.choice(["1-~", "0-~"]) if sets.count("r") else "01-~"), {}
        for point in itertools.product((0, 1), repeat=4):
            held = [
                marks
                for term, marks in terms
                if all(a in ("-", str(b)) for a, b in zip(term, point, strict=True))
            ]
            listed = [{marks[output] for marks in held} for output in range(2)]
            other = True if "f" not in sets else False if "r" not in sets else None
            ranked = [("d", "-", None), ("f", "1", True), ("r", "0", False)]
            if held or other is not None:
                expected[point] = tuple(
                    next((value for one, mark, value in ranked if one in sets and mark in own), other)
                    for own in listed
                )
        text = "".join(inputs + dice.choice([" ", "\n", "|"]) + outputs + "\n" for inputs, outputs in terms)
        found = truth_table(file(".i 4\n.o 2\n" + f".type {kind}\n" * bool(kind) + text))
        assert {
            point: tuple(None if bit != bit else bit for bit in bits) for point, bits in found.items()
        } == expected


def test_darwin_core_as_the_dwca_reader_reads_it(tmp_path, dice):
    delimiter, quote, above = dice.choice(",\t;|"), dice.choice("\"'"), dice.randrange(3)
    terms = dice.sample(["habitat", "locality", "country", "recordedBy"], 4)
    words = ["", "moor", 'the "Old" wood', "O'Neill", f"a{delimiter}b"]
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, quotechar=quote, lineterminator="\n").writerows(
        [f"r{row}", *dice.choices(words, k=3)] for row in range(7)
    )
    defaults = [dice.choice(["", ' default="none"']) for _ in range(3)]
    fields = [*(f'index="{at}"{default}' for at, default in enumerate(defaults, 1)), 'default="all"']
    meta = (
        f'<archive xmlns="http://rs.tdwg.org/dwc/text/"><core rowType="Occurrence" encoding="UTF-8" '
        f'fieldsTerminatedBy={quoteattr(delimiter)} fieldsEnclosedBy={quoteattr(quote)} ignoreHeaderLines="{above}">'
        f'<files><location>{dice.choice(["", "./"])}data/t.txt</location></files><id index="0"/>'
        + "".join(
            f'<field {own} term="http://rs.tdwg.org/dwc/terms/{term}"/>'
            for own, term in zip(fields, terms, strict=True)
        )
        + "</core></archive>"
    )
    with zipfile.ZipFile(path := tmp_path / "records.zip", "w") as archive:
        archive.writestr("meta.xml", meta)
        archive.writestr("data/t.txt", dice.choice(["# remark\n", "title\n", "\n"]) * above + text.getvalue())
    with DwCAReader(str(path)) as reference:
        expected = [(row.id, *(value or None for value in row.data.values())) for row in reference]
    found = wh.read_table(path)
    assert (found.dtype.names, found.tolist()) == (("id", *terms), expected)


def test_pajek_matrices_as_igraph_reads_them(file, dice):
    size = dice.randrange(4, 9)
    first = dice.choice([0, dice.randrange(1, size)])
    form = dice.choice(["{:.1e}", "{:.3f}", "{:g}", "{:.6E}"])
    cells = [[dice.choice([0, 0, 1, 2.5]) for _ in range(size - first)] for _ in range(first or size)]
    cells[0][-1] = 2
    rows = "".join(" ".join(map(form.format, row)) + "\n" for row in cells)
    path = file(f"*Vertices {size} {first or ''}\n*Matrix\n{rows}")
    expected = igraph.Graph.Read_Pajek(str(path)).distances(weights="weight", mode="all")
    graph = wh.read_graph(path, weight="weight")
    assert graph.vertices == list(range(1, size + 1))
    assert [wh.hull(graph, [one], 0).distance(graph.vertices).tolist() for one in graph.vertices] == expected


def test_gpx_as_gpxpy_reads_it(file, dice):
    zones, names = ["Z", "", "+02:00", "-00:30", "+05:45", "-0800", ".250+13:00"], dice.choice(DECOYS[:3])
    tag, around = dice.choice([("wpt", "{}"), ("trkpt", "<trk><trkseg>{}</trkseg></trk>")])
    points = "".join(
        f'<{tag} lat="{row}" lon="8"><time>{moment(dice).isoformat()}{dice.choice(zones)}</time>'
        f"<name>{dice.choice(names)}</name></{tag}>"
        for row in range(6)
    )
    text = f'<gpx version="1.1" xmlns="http://www.topografix.com/GPX/1/1">{around.format(points)}</gpx>'
    reference = gpxpy.parse(text)
    assert wh.read_table(file(text))[["latitude", "time", "name"]].tolist() == [
        (
            one.latitude,
            one.time.replace(tzinfo=None) - (one.time.utcoffset() or datetime.timedelta()),
            one.name,
        )
        for one in reference.waypoints or reference.walk(only_points=True)
    ]


def test_orange_as_its_header_says(file, dice):
    columns, expected = [["y", "d", dice.choice(["class", "c"]), *"121212"]], {}
    for name in "abcde":
        kind = dice.choice(["continuous", "c", "discrete", "d", "3 10 7", "string"])
        role = (
            dice.choice(["", "", "unit=m", "meta", "i", "weight"]) if name != "a" and kind != "string" else ""
        )
        is_number = kind.startswith("c")
        cells = [padded(dice) if is_number else dice.choice(["3", "10", "7"]) for _ in range(6)]
        columns.append([name, kind, role, *cells])
        if kind != "string" and role in ("", "unit=m"):
            expected[name] = list(map(float, cells)) if is_number else cells
    text = "\n".join(map(dice.choice("\t,").join, zip(*columns, strict=True)))
    X, y = wh.read_table(file(text), label="y")
    assert ({name: X[name].tolist() for name in X.dtype.names}, y.tolist()) == (expected, list("121212"))
