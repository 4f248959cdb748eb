"""Distances as PHYLIP, triangles and lists of pairs; and distances that were rounded."""

import io
import itertools
import warnings
import zipfile

import networkx as nx
import numpy as np
import pytest

import weakhull as wh
from weakhull.files._options import ReadOptions
from weakhull.io.matrices._read import read_matrix

PARTS = {
    "square": lambda row, size: range(size),
    "lower": lambda row, size: range(row),
    "lower with diagonal": lambda row, size: range(row + 1),
    "upper": lambda row, size: range(row + 1, size),
    "upper with diagonal": lambda row, size: range(row, size),
}


def line_metric(size):
    places = np.arange(size) ** 2 / 4
    return np.abs(places[:, None] - places), [f"p{row}" for row in range(size)]


def assert_reads(path, matrix, names):
    found, found_names = read_matrix(path, ReadOptions(), str)
    order = [found_names.index(name) for name in names] if names else range(len(matrix))
    assert (found[np.ix_(order, order)].tolist(), bool(found_names)) == (matrix.tolist(), bool(names))


@pytest.mark.parametrize("size", [3, 4, 9])
@pytest.mark.parametrize("part", PARTS)
@pytest.mark.parametrize(
    "style", ["relaxed", "strict", "wrapped", "numbered", "no count", "ragged", "empty cells"]
)
def test_squares_and_triangles(file, size, part, style):
    matrix, names = line_metric(size)
    names = {
        "strict": [f"Homo sap{row:02}" for row in range(size)],
        "numbered": list(map(str, range(size))),
    }.get(style, names)
    lines = (
        []
        if style == "no count"
        else ["," + ",".join(names)]
        if style in ("ragged", "empty cells")
        else [f"   {size}"]
    )
    for row, name in enumerate(names):
        cells = [str(matrix[row, column]) for column in PARTS[part](row, size)]
        if style == "empty cells":
            cells = [str(matrix[row, column]) * (column in PARTS[part](row, size)) for column in range(size)]
        if style == "wrapped":
            cells = [cell + "\n" * (place % 4 == 3) for place, cell in enumerate(cells)]
        mark = "," if style in ("ragged", "empty cells") else " "
        lines.append(name + " ".join(cells) if style == "strict" else mark.join([name, *cells]))
    assert_reads(file("\n".join(lines) + "\n"), matrix, names)


@pytest.mark.parametrize("part", ["lower", "lower with diagonal", "upper", "upper with diagonal"])
def test_triangles_without_names(file, part):
    matrix, _ = line_metric(6)
    text = "\n".join(" ".join(str(matrix[row, column]) for column in PARTS[part](row, 6)) for row in range(6))
    assert_reads(file(text), matrix, None)


@pytest.mark.parametrize("size", [3, 4, 12])
@pytest.mark.parametrize(
    "pairs",
    [itertools.combinations, itertools.permutations, lambda items, _: itertools.product(items, items)],
)
@pytest.mark.parametrize(
    ("header", "name", "more"),
    [("", "p{}", ""), ("a\tb\tdist\n", "{}", ""), ("", "{}", ""), ("", "{}.fa", "\t0\t9/1000")],
)
def test_lists_of_pairs(file, size, pairs, header, name, more):
    matrix, names = line_metric(size)[0], list(map(name.format, range(1, size + 1)))
    rows = (f"{names[a]}\t{names[b]}\t{matrix[a, b]}{more}\n" for a, b in pairs(range(size), 2))
    assert_reads(file(header + "".join(rows)), matrix, names)


def test_a_qiime_artifact_with_columns_in_another_order(file):
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as archive:
        for member in ("VERSION", "checksums.md5", "provenance/citations.bib"):
            archive.writestr(f"{'a' * 36}/{member}", "")
        archive.writestr(
            f"{'a' * 36}/data/distance-matrix.tsv",
            "\tp2\tp0\tp1\np0\t1\t0\t.25\np1\t.75\t.25\t0\np2\t0\t1\t.75\n",
        )
    assert_reads(file(stream.getvalue()), *line_metric(3))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a b 1\na c 2\na d 3\nb c 1\nb d 2\n", "no distance for the pair 'c', 'd'"),
        ("a b 1\na c 2\nb c 1\na b 5\n", "line 1: the pair 'a', 'b' comes again"),
        ("3\na\nb 1\n", "as in PHYLIP"),
        ("3\na\nb 1\nc x 1\n", "line 4: 'x' is not a finite number"),
        ("99999999\na\n", "25,000 points"),
        (",a,b,c\na,0,,\nb,1,0,\nc,,1,0\n", "line 4, column 2: the cell is empty"),
    ],
)
def test_refusals(file, text, message):
    with pytest.raises(wh.InputError, match=message):
        wh.read_matrix(file(text))


ROUNDINGS = {
    "single": lambda exact: exact.astype(np.float32),
    "three places": lambda exact: exact.round(3),
    "six places": lambda exact: exact.round(6),
    "seven digits": lambda exact: np.vectorize(lambda value: float(f"{value * 10:.7g}"))(exact),
    "whole numbers": lambda exact: (exact * 1000).round(),
}


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("rounding", ROUNDINGS)
def test_rounded_distances_give_the_hulls_of_the_exact_ones(rounding, seed):
    graph = wh.Graph(nx.connected_watts_strogatz_graph(40, 3, 0.2, seed=seed))
    with pytest.warns(wh.WeakHullWarning, match="look rounded"):
        space = wh.FiniteMetric(ROUNDINGS[rounding](graph.distances() / 7))
    for ends in np.random.default_rng(seed).integers(40, size=(20, 2)):
        assert wh.hull(space, ends, np.inf).blocks == wh.hull(graph, ends, np.inf).blocks
        assert wh.interval(space, *ends) == wh.interval(graph, *ends)


def test_a_near_tie_in_a_sound_metric_is_pointed_out_and_kept():
    distances = [[0, 0.667, 1.333], [0.667, 0, 0.667], [1.333, 0.667, 0]]
    with pytest.warns(wh.WeakHullWarning, match="differ in length by only 0.001.*rounding=0.001"):
        assert wh.interval(wh.FiniteMetric(distances), 0, 2) == (0, 2)
    with warnings.catch_warnings(action="error"):
        assert wh.interval(wh.FiniteMetric(distances, rounding=0), 0, 2) == (0, 2)
        assert wh.interval(wh.FiniteMetric([[0, 2.1, 4.1], [2.1, 0, 2.1], [4.1, 2.1, 0]]), 0, 2) == (0, 2)
        assert wh.interval(wh.FiniteMetric(distances, rounding=0.001), 0, 2) == (0, 1, 2)


def test_single_precision_ties_with_theta():
    assert wh.hull(wh.FiniteMetric(np.array([0.1], np.float32)), [0, 1], 0.1).n_blocks == 1


@pytest.mark.parametrize("distances", [[1, 3, 1], [0.333, 0.669, 0.333]])
def test_more_than_rounding_is_still_refused(distances):
    with pytest.raises(wh.InputError, match="triangle inequality fails"):
        wh.FiniteMetric(distances)
