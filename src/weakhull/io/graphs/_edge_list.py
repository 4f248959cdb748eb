"""Reading a graph from a table with one row an edge."""

import math
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import product
from typing import Any

from weakhull.basics import InputError
from weakhull.files._decoding import opening
from weakhull.files._options import Notify, ReadOptions
from weakhull.files._source import Source
from weakhull.files._spelling import listed, shown, skeleton, tidy
from weakhull.io.columns._labels import look_alikes
from weakhull.io.columns._table import Table
from weakhull.io.graphs._edges import EdgeList, check_lengths
from weakhull.io.graphs._streets import Streets, line_column
from weakhull.io.tables._ends import numbered_ends
from weakhull.io.tables._header import Expectation
from weakhull.io.tables._read import whole_table

_SAYS_DIRECTED = re.compile(r"^(# Directed graph|% asym\b)", re.MULTILINE)
_SOURCES = "source", "from", "src", "origin", "node1", "u", "startnode", "initnode"
_TARGETS = "target", "to", "dst", "destination", "node2", "v", "endnode", "termnode"
_END_SUFFIXES = ("", "id", "node", "nodeid", "vertex")
_EDGE_NUMBER = re.compile(r"(edge|link|arc|road|segment|row|object|f)id|(edge|link|arc|row)(no|number)|index")
_MOST_COMPARED = 20_000  # larger graphs are not typed by hand


def read_edge_list(
    source: Source, weight: str | None, options: ReadOptions, notify: Notify, ends: Sequence[str]
) -> EdgeList:
    named = [name for name in (weight, *ends) if name and (name == weight or not name.isdigit())]
    table = whole_table(source, options, Expectation(named, edges=True), notify)
    if column := line_column(table):
        return _of_lines(table, Streets(table, column), weight, ends)
    return edges_in(table, weight, ends, _SAYS_DIRECTED.search(opening(source)) is not None)


def _of_lines(table: Table, streets: Streets, weight: str | None, ends: Sequence[str]) -> EdgeList:
    """The junctions have the names in the table's columns of ends, if it has any."""
    is_measured = streets.measures(weight)
    if ends or _named_ends(table):
        if is_measured:
            names, edges = numbered_ends(table, ends := _end_columns(table, ends, table.notify))
            attributes = partial(_attributes, table, ends)
            return streets.placed(EdgeList(names, edges, streets.row_lengths(), edge_attributes=attributes))
        return streets.placed(edges_in(table, weight, ends))
    graph, rows, shares = streets.junctions()
    own = graph.edge_attributes

    def of_pieces() -> dict[str, Any]:
        return {
            name: [values[row] for row in rows] for name, values in _attributes(table, ()).items()
        } | dict(own())

    graph = replace(graph, edge_attributes=of_pieces)
    if weight is None:
        table.notify(
            f"{table.name}: every edge counts as one hop. To measure along the lines, pass --weight length."
        )
        return graph
    column = "" if is_measured else _column(table, weight)
    return check_lengths(
        replace(
            graph, lengths=(table.parsed(column).values if column else streets.row_lengths())[rows] * shares
        ),
        lambda edge: tidy(table.text(column)[rows[edge]].as_py()),
        lambda edge: f"{table.name}, {table.where(rows[edge])}",
    )


def _attributes(table: Table, ends: Sequence[str]) -> dict[str, list[Any]]:
    """The other columns, as numbers where all cells are."""
    found: dict[str, list[Any]] = {}
    for column in (one for one in table.columns if one not in ends):
        found[column] = table.names(column)
        with suppress(InputError):
            if table.kind(column) == "number" and table.is_plain(column):
                found[column] = [
                    None if math.isnan(value) else value for value in table.numbers(column).tolist()
                ]
    return found


def edges_in(table: Table, weight: str | None, ends: Sequence[str], directed: bool = False) -> EdgeList:
    notify = table.notify
    ends = _end_columns(table, ends, notify)
    names, edges = numbered_ends(table, ends)
    if len(names) <= _MOST_COMPARED and (pair := look_alikes(names)):
        notify(
            f"{table.name}: {listed(pair)} look alike but are two vertices. If they are one, "
            "spell them the same."
        )
    if weight is None:
        if others := [column for column in table.columns if column not in ends]:
            notify(
                f"{table.name}: every edge, from {shown(ends[0])} to {shown(ends[1])}, counts as one hop. To take "
                f"lengths from a column ({listed(others, 4)}), pass --weight."
            )
        return EdgeList(names, edges, directed=directed, edge_attributes=partial(_attributes, table, ends))
    column = _weight_column(table, weight, ends)
    return check_lengths(
        EdgeList(
            names,
            edges,
            table.parsed(column).values,
            directed,
            edge_attributes=partial(_attributes, table, ends),
        ),
        lambda edge: tidy(table.text(column)[edge].as_py()),
        lambda edge: f"{table.name}, {table.where(edge)}",
    )


def _end_columns(table: Table, given: Sequence[str], notify: Notify) -> tuple[str, str]:
    """The columns given, or those named like the ends of an edge, or else the first two that may be."""
    columns = table.columns
    if table.n_rows == 0:
        raise InputError(f"{table.name} has a header but no edges. If that row is an edge, pass --no-header.")
    if len(columns) < 2:
        raise InputError(
            f"{table.name} has one column, but an edge list has the two ends of an edge on each line. "
            "If they are there, name what separates them with --delimiter."
        )
    if given:
        found = [_column(table, name) for name in given]
        if len(found) != 2 or found[0] == found[1]:
            raise InputError(
                f"--ends names {listed(found)}. Give two different columns, as in --ends from,to."
            )
        return found[0], found[1]
    if _is_matrix(table):
        raise InputError(
            f"{table.name} looks like a square matrix, not a list of edges. List the two ends of each edge, "
            "or use --space metric for a matrix of distances."
        )
    if named := _named_ends(table):
        return named
    if table.header is None or len(columns) == 2:
        return columns[0], columns[1]
    if skeleton(columns[0]) == "id" and table.kind(columns[0]) == "identifier":
        raise InputError(
            f"In {table.name}, {shown(columns[0])} could number the edges or name a vertex. Name the two "
            f"columns of vertices with --ends, such as --ends {columns[1]},{columns[2]}."
        )
    first = int(not table.header[0] or _EDGE_NUMBER.fullmatch(skeleton(columns[0])) is not None)
    source, target = columns[first : first + 2]
    if len(columns) > 3 + first:
        notify(
            f"{table.name}: edges are taken to run from {shown(source)} to {shown(target)}. To change, pass --ends."
        )
    return source, target


def _named_ends(table: Table) -> tuple[str, str] | None:
    by_key = {skeleton(column): column for column in table.columns}
    for (source, target), suffix in product(zip(_SOURCES, _TARGETS, strict=True), _END_SUFFIXES):
        if source + suffix in by_key and target + suffix in by_key:
            return by_key[source + suffix], by_key[target + suffix]
    return None


def _is_matrix(table: Table) -> bool:
    shift = len(table.columns) - table.n_rows  # 1 if the rows have names
    if table.n_rows < 4 or shift not in (0, 1):
        return False
    diagonal = [table.text(column)[row].as_py() for row, column in enumerate(table.columns[shift:])]
    return all(re.fullmatch(r"0([.,]0*)?(e\+0+)?", tidy(cell)) for cell in diagonal)


def _column(table: Table, name: str) -> str:
    """A column by its name, or by its number from 1."""
    numbered = {str(number): column for number, column in enumerate(table.columns, 1)}
    return table.resolve(name if name in table.columns else numbered.get(name, name))


def _weight_column(table: Table, weight: str, ends: tuple[str, str]) -> str:
    column = _column(table, weight)
    if column in ends:
        raise InputError(
            f"Column {shown(column)} of {table.name} holds vertices, not lengths. Give --weight another."
        )
    return column
