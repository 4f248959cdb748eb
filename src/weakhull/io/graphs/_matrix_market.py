"""Reading a graph from a sparse matrix in Matrix Market format, through SciPy."""

import io
import re

import numpy as np
import pyarrow.compute as pc
import scipy.io

from weakhull.basics import InputError, Option
from weakhull.files import _limits as limits
from weakhull.files._decoding import whole_text
from weakhull.files._options import Notify, ReadOptions
from weakhull.files._source import Source, parsing
from weakhull.files._spelling import shown
from weakhull.io.columns import _arrow as arrow
from weakhull.io.graphs._edges import EdgeList, check_lengths, is_one_way, tell_hops
from weakhull.io.tables._lines import check_count

_BANNER = re.compile(
    r"%?%matrixmarket\s+matrix\s+coordinate\s+(real|double|integer|pattern)\s+(general|symmetric)"
)
_SIZES = re.compile(r"([0-9]{1,18})\s+([0-9]{1,18})\s+([0-9]{1,18})")
_ENDS = "[0-9]{1,18}[ \t]+[0-9]{1,18}"
_VALUE = r"[ \t]+-?(?:(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?|(?i:nan|inf|infinity))"


def read_matrix_market(source: Source, weight: str | None, options: ReadOptions, notify: Notify) -> EdgeList:
    """Read a square coordinate matrix: each entry is an edge, and the vertices are "1", "2", ...

    Any `weight` asks for the entries' values, which have no name in this format.
    """
    name = source.name
    text = whole_text(source, options.encoding, notify)
    banner = _BANNER.match(text.lstrip()[:200].lower())
    if banner is None:
        raise InputError(
            f"{name}, line 1: a graph needs a 'matrix coordinate' that is real, integer or pattern, and "
            "general or symmetric.",
            advice="Save it as a sparse matrix of that kind.",
        )
    has_values = banner[1] != "pattern"
    if weight is not None and not has_values:
        raise InputError(
            f"{name} is a pattern matrix, which has no lengths.", advice="Leave out " + Option("weight") + "."
        )
    lines = arrow.trimmed(pc.split_pattern(arrow.texts([text]), "\n").flatten())
    used = ~arrow.matching(lines, "%.*|")
    places, lines = np.flatnonzero(used) + 1, arrow.take(lines, used)
    size = _checked_size(lines[0].as_py() if len(lines) else "", len(lines) - 1, name)
    places, entries = places[1:], lines[1:]

    # SciPy reads 1,5 as 1, so only entries of the exact form reach it.
    sound = arrow.matching(entries, _ENDS + _VALUE if has_values else _ENDS)
    if not sound.all():
        entry = int(sound.argmin())
        value = " and a number" if has_values else ""
        raise InputError(
            f"{name}, line {places[entry]}: {shown(entries[entry].as_py())} is not a row and a "
            f"column{value}.",
            advice="Mend that line.",
        )
    # Read as general, a symmetric matrix keeps one entry for each line. SciPy's errors count lines too.
    plain = [""] * (int(places[-1]) if len(places) else 2)
    plain[0] = f"%%MatrixMarket matrix coordinate {'real' if has_values else 'pattern'} general"
    plain[1] = f"{size} {size} {len(places)}"
    for place, entry_text in zip(places.tolist(), entries.to_pylist(), strict=True):
        plain[place - 1] = entry_text
    with parsing(name, "Matrix Market"):
        matrix = scipy.io.mmread(io.BytesIO("\n".join([*plain, ""]).encode()))
    edges = np.column_stack([matrix.row, matrix.col]).astype(np.int64)
    if weight is None and has_values and (matrix.data != 1).any():
        tell_hops(name, ["weight"], notify)
    graph = EdgeList(
        [str(number + 1) for number in range(size)],
        edges,
        None if weight is None else matrix.data,
        directed=banner[2] == "general" and is_one_way(edges, size),
    )
    return check_lengths(
        graph, lambda edge: entries[edge].as_py().split()[-1], lambda edge: f"{name}, line {places[edge]}"
    )


def _checked_size(line: str, entries: int, name: str) -> int:
    """The number of vertices. What the line declares is checked before anything of that size is made."""
    sizes = _SIZES.fullmatch(line)
    if sizes is None:
        raise InputError(
            f"{name} has {shown(line)} where its rows, columns and entries are counted.", advice="Mend it."
        )
    rows, columns, declared = map(int, sizes.groups())
    if rows != columns or rows == 0:
        raise InputError(
            f"{name} is {rows:,} by {columns:,}. A graph needs a square matrix with a row or more."
        )
    check_count(name, declared, entries, "entries")
    limits.check_unlisted(name, rows, entries)
    return rows
