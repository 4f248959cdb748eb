"""A network that is given as lines: a table's geometry, or a column of well-known text."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from weakhull.basics import InputError, Message, Option, counted
from weakhull.files._crs import checked_crs
from weakhull.files._edge_columns import named_ends
from weakhull.files._options import StreetOptions
from weakhull.files._spelling import folded, shown
from weakhull.io.columns import _arrow as arrow
from weakhull.io.columns._table import Table, places
from weakhull.io.graphs._edge_table import (
    LINE_START,
    attributes_of,
    cells_of,
    column_of,
    edges_in,
    end_columns,
    weighted,
)
from weakhull.io.graphs._edges import EdgeList
from weakhull.io.tables._ends import numbered_ends
from weakhull.spaces.inputs._geometry import Geometries
from weakhull.spaces.streets._lines import Lines
from weakhull.spaces.streets._sources import LineTable, drawing_of, remark_on_noding, remarks_on_lengths


def _drawing_in(table: Table, column: str, options: StreetOptions) -> LineTable:
    import shapely

    cells: list[str] = table.text(column).to_pylist()
    starts = list(map(LINE_START.match, cells))
    systems = [(start and start[1] and start[1].lstrip("0")) or "" for start in starts]
    texts = [
        start and cell[start.end() :].replace("\u00a0", " ")
        for start, cell in zip(starts, cells, strict=True)
    ]
    if len(known := set(systems) - {""}) > 1:
        raise InputError(
            f"{table.name} has lines in the systems {' and '.join(sorted(known)[:2])}.",
            advice="Convert them to one.",
        )
    with np.errstate(invalid="ignore"):
        shapes = shapely.from_wkt(np.array(texts, object), on_invalid="ignore")
    crs = checked_crs(f"EPSG:{known.pop()}", table.name) if known else table.crs

    def where(row: int) -> str:
        return f"{table.name}, {table.where(row)}: {shown(cells[row])}"

    return drawing_of(Geometries(shapes, crs), options, table.name, where, table.notify)


def _well_known_texts(lines: Lines) -> dict[str, Any]:
    runs = (lines.shapes.block(line).tolist() for line in range(len(lines)))
    return {"geometry": [f"LINESTRING ({', '.join(f'{x!r} {y!r}' for x, y in run)})" for run in runs]}


def _along(drawing: LineTable, graph: EdgeList) -> EdgeList:
    lines = drawing.between(graph.edges)
    coordinates = np.empty((len(graph.names), 2))
    coordinates[graph.edges] = np.stack([lines.shapes.firsts, lines.shapes.lasts], axis=1)
    return replace(graph, coordinates=coordinates, lines=lines)


def streets_in(
    table: Table, column: str, weight: str | None, ends: Sequence[str], options: StreetOptions
) -> EdgeList:
    """The junctions have the names in the table's columns of ends, if it has any that fit."""
    named = named_ends(table.columns)
    is_absent = table.missing(column) | arrow.matching(table.text(column), "(?i).*LINESTRING[ ZM]*EMPTY *")
    if is_absent.any() and not (ends or named or is_absent.all()):
        absent = np.flatnonzero(is_absent)
        table.notify(
            f"{table.name}: left out {counted(len(absent), 'row')} with no line: {places(table, absent)}."
        )
        table = table.take(np.flatnonzero(~is_absent))
    drawing = _drawing_in(table, column, options)
    # --weight may ask for the length of the lines themselves.
    is_measured = (
        weight is not None and folded(weight) == "length" and "length" not in map(folded, table.columns)
    )
    remarks = remarks_on_lengths(drawing.lines.ground) if is_measured else []
    if not (
        ends or (named and drawing.goes_by(numbered_ends(table, named)[1], named, table.name, table.notify))
    ):
        return _noded(table, drawing, weight, is_measured, remarks)
    if not is_measured:
        return edges_in(table, weight, ends, along=partial(_along, drawing))
    names, edges = numbered_ends(table, ends := end_columns(table, ends, table.notify))
    graph = EdgeList(names, edges, drawing.row_lengths(), edge_attributes=partial(attributes_of, table, ends))
    return replace(_along(drawing, graph), remarks=remarks)


def _noded(
    table: Table, drawing: LineTable, weight: str | None, is_measured: bool, remarks: list[Message]
) -> EdgeList:
    network, rows, shares = drawing.noded(cells_of(table))
    if network.crossings or network.overpasses:
        remarks = [remark_on_noding(network), *remarks]
    if weight is None:
        advice = "To measure along the lines, pass " + Option("weight", "length") + "."
        remarks = [*remarks, Message("Every edge counts as one hop.", advice)]

    def of_pieces() -> dict[str, Any]:
        columns = {name: [values[row] for row in rows] for name, values in attributes_of(table, ()).items()}
        return columns | _well_known_texts(network.pieces.lines)

    lines = network.pieces.lines
    edges = network.pieces.ends
    graph = EdgeList(
        network.names, edges, None, False, network.places, (), of_pieces, None, lines, True, remarks
    )
    if weight is None:
        return graph
    if is_measured:
        return replace(graph, lengths=lines.lengths)
    return weighted(graph, table, column_of(table, weight), rows, shares)
