"""The edges in a table: which columns hold their ends, their lengths and their lines."""

import math
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from weakhull.basics import Floats, InputError, Ints, Message, Option
from weakhull.files._edge_columns import Cells, either_way, named_ends, way_back
from weakhull.files._options import Notify
from weakhull.files._spelling import listed, shown, skeleton, tidy
from weakhull.io.columns._labels import look_alikes
from weakhull.io.columns._table import Table
from weakhull.io.graphs._edges import EdgeList, check_lengths
from weakhull.io.tables._ends import numbered_ends

LINE_START = re.compile(r"(?i)\s*(?:SRID=(\d+);)?\s*(?=(?:MULTI)?LINESTRING(?:\b|[ZM]))")
_LOOKED_AT = 20  # rows, in search of lines
_EDGE_NUMBER = re.compile(r"(edge|link|arc|road|segment|row|object|f)id|(edge|link|arc|row)(no|number)|index")
_MOST_COMPARED = 20_000  # larger graphs are not typed by hand


def line_column(table: Table) -> str | None:
    firsts = {column: table.text(column)[:_LOOKED_AT].to_pylist() for column in table.columns}
    return next((column for column, cells in firsts.items() if any(map(LINE_START.match, cells))), None)


def cells_of(table: Table) -> Cells:
    by_key = {skeleton(column): column for column in table.columns}
    return lambda key: table.text(by_key[key]).to_pylist() if key in by_key else None


def weighted(graph: EdgeList, table: Table, column: str, rows: Ints, shares: Floats | float) -> EdgeList:
    """Each edge has a share of its row's length."""
    lengths = table.parsed(column).values
    is_closed = np.zeros(table.n_rows, bool)
    if (back := way_back(column, table.columns)) is not None:
        lengths, is_closed, is_directed, notice = either_way(lengths, table.numbers(back), column, back)
        graph = replace(graph, directed=graph.directed or is_directed)
        table.notify(f"{table.name}: {notice}")
    graph = check_lengths(
        replace(graph, lengths=lengths[rows] * shares),
        lambda edge: tidy(table.text(column)[rows[edge]].as_py()),
        lambda edge: f"{table.name}, {table.where(rows[edge])}",
    )
    return graph.with_only(np.flatnonzero(~is_closed[rows])) if is_closed.any() else graph


def attributes_of(table: Table, ends: Sequence[str]) -> dict[str, Sequence[object]]:
    """The other columns, as numbers where all cells are."""
    found: dict[str, Sequence[object]] = {}
    for column in (one for one in table.columns if one not in ends):
        found[column] = table.names(column)
        with suppress(InputError):
            if table.kind(column) == "number" and table.is_plain(column):
                found[column] = [
                    None if math.isnan(value) else value for value in table.numbers(column).tolist()
                ]
    return found


def edges_in(
    table: Table,
    weight: str | None,
    ends: Sequence[str],
    directed: bool = False,
    along: Callable[[EdgeList], EdgeList] = lambda graph: graph,
) -> EdgeList:
    notify = table.notify
    ends = end_columns(table, ends, notify)
    names, edges = numbered_ends(table, ends)
    if len(names) <= _MOST_COMPARED and (pair := look_alikes(names)):
        notify(
            Message(
                f"{table.name}: {listed(pair)} look alike but are two vertices.",
                advice="If they are one, spell them the same.",
            )
        )
    graph = EdgeList(names, edges, directed=directed, edge_attributes=partial(attributes_of, table, ends))
    graph = along(graph)
    if weight is not None:
        return weighted(graph, table, _weight_column(table, weight, ends), np.arange(table.n_rows), 1.0)
    if others := [column for column in table.columns if column not in ends]:
        notify(
            Message(
                f"{table.name}: every edge, from {shown(ends[0])} to {shown(ends[1])}, counts as one hop.",
                advice=f"To take lengths from a column ({listed(others, 4)}), pass " + Option("weight") + ".",
            )
        )
    return graph


def end_columns(table: Table, given: Sequence[str], notify: Notify) -> tuple[str, str]:
    """The columns given, or those named like the ends of an edge, or else the first two that may be."""
    columns = table.columns
    if table.n_rows == 0:
        raise InputError(
            f"{table.name} has a header but no edges.",
            advice="If that row is an edge, pass " + Option("header", False) + ".",
        )
    if len(columns) < 2:
        raise InputError(
            f"{table.name} has one column, but an edge list has the two ends of an edge on each line.",
            advice="If they are there, name what separates them with " + Option("delimiter") + ".",
        )
    if given:
        found = [column_of(table, name) for name in given]
        if len(found) != 2 or found[0] == found[1]:
            raise InputError(
                Option("ends") + f" names {listed(found)}.",
                advice="Give two different columns, as in " + Option("ends", "from,to") + ".",
            )
        return found[0], found[1]
    if _is_matrix(table):
        raise InputError(
            f"{table.name} looks like a square matrix, not a list of edges.",
            advice="List the two ends of each edge, or use "
            + Option("space", "metric")
            + " for a matrix of distances.",
        )
    if named := named_ends(table.columns):
        return named
    if table.header is None or len(columns) == 2:
        return columns[0], columns[1]
    if skeleton(columns[0]) == "id" and table.kind(columns[0]) == "identifier":
        raise InputError(
            f"In {table.name}, {shown(columns[0])} could number the edges or name a vertex.",
            advice="Name the two columns of vertices with "
            + Option("ends")
            + ", such as "
            + Option("ends", f"{columns[1]},{columns[2]}")
            + ".",
        )
    first = int(not table.header[0] or _EDGE_NUMBER.fullmatch(skeleton(columns[0])) is not None)
    source, target = columns[first : first + 2]
    if len(columns) > 3 + first:
        notify(
            Message(
                f"{table.name}: edges are taken to run from {shown(source)} to {shown(target)}.",
                advice="To change, pass " + Option("ends") + ".",
            )
        )
    return source, target


def _is_matrix(table: Table) -> bool:
    shift = len(table.columns) - table.n_rows  # 1 if the rows have names
    if table.n_rows < 4 or shift not in (0, 1):
        return False
    diagonal = [table.text(column)[row].as_py() for row, column in enumerate(table.columns[shift:])]
    return all(re.fullmatch(r"0([.,]0*)?(e\+0+)?", tidy(cell)) for cell in diagonal)


def column_of(table: Table, name: str) -> str:
    """A column by its name, or by its number from 1."""
    numbered = {str(number): column for number, column in enumerate(table.columns, 1)}
    return table.resolve(name if name in table.columns else numbered.get(name, name))


def _weight_column(table: Table, weight: str, ends: tuple[str, str]) -> str:
    column = column_of(table, weight)
    if column in ends:
        raise InputError(
            f"Column {shown(column)} of {table.name} holds vertices, not lengths.",
            advice="Give " + Option("weight") + " another.",
            column=column,
        )
    return column
