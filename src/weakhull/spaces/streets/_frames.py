"""The edges of a GeoDataFrame or GeoSeries of lines."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from weakhull.basics import Array, Ints, counted, warn
from weakhull.files._edge_columns import has_one_way, named_ends
from weakhull.files._options import StreetOptions
from weakhull.files._spelling import skeleton
from weakhull.spaces.inputs._coordinates import objects
from weakhull.spaces.inputs._geometry import Geometries, other_columns
from weakhull.spaces.inputs._vertices import Vertices, as_names
from weakhull.spaces.streets._lines import Lines
from weakhull.spaces.streets._sources import (
    LineTable,
    drawing_of,
    remark_on_noding,
    remarks_on_lengths,
)

_NAME = "The table of lines"


class Drawn(NamedTuple):
    tails: Array  # names
    heads: Array
    lines: Lines
    rows: Ints  # of the table, for each edge
    shares: Array  # of that row's length
    lengths: Array  # along the lines
    is_directed: bool


def columns_of(frame: Any) -> dict[str, Any]:
    """With the levels of its index, in which OSMnx keeps the ends."""
    levels = [name for name in getattr(getattr(frame, "index", None), "names", ()) if isinstance(name, str)]
    return other_columns(frame) | {name: frame.index.get_level_values(name) for name in levels}


def are_lines(frame: Any, geometries: Geometries) -> bool:
    """If not, a frame may still list edges by their ends."""
    import shapely

    is_line = np.isin(shapely.get_type_id(geometries.shapes), (1, 2, 5)) & ~shapely.is_empty(
        geometries.shapes
    )
    columns = other_columns(frame)
    return bool(is_line.all() or len(columns) < 2 or (is_line.any() and not named_ends(columns)))


def _numbered(*columns: Any) -> Ints:
    names = np.concatenate(list(map(as_names, columns)))
    return Vertices(names).places(names).reshape(2, -1).T


def _named_ends(frame: Any, drawing: LineTable, columns: dict[str, Any]) -> Sequence[str] | None:
    """Those that are named so; or the first two, if they share names and fit the lines."""
    if named := named_ends(columns):
        return named if drawing.goes_by(_numbered(*map(columns.get, named)), named, _NAME, warn) else None
    firsts = list(other_columns(frame))[:2]
    if (
        len(firsts) < 2
        or drawing.is_told_how
        or not set(map(str, columns[firsts[0]])) & set(map(str, columns[firsts[1]]))
    ):
        return None
    return firsts if drawing.misfit(_numbered(*map(columns.get, firsts))) <= 0.25 else None


def drawn_edges(frame: Any, geometries: Geometries, options: StreetOptions, is_measured: bool) -> Drawn:
    """Columns that name the ends say how lines meet. Without such, the lines themselves do."""
    import shapely

    kept = np.flatnonzero(shapely.get_num_coordinates(geometries.shapes) > 0)
    if lacking := len(geometries) - len(kept):
        warn(f"{_NAME}: left out {counted(lacking, 'row')} with no geometry.")
    drawing = drawing_of(
        geometries.take(kept), options, _NAME, lambda row: f"Row {kept[row]} of the lines", warn
    )
    columns = {name: np.asarray(column)[kept] for name, column in columns_of(frame).items()}
    cells: Any = {skeleton(name): column for name, column in columns.items()}.get
    if is_measured:
        for remark in remarks_on_lengths(drawing.lines.ground):
            warn(remark)
    if ends := _named_ends(frame, drawing, columns):
        tails, heads = (as_names(columns[name]) for name in ends)
        lines = drawing.between(_numbered(tails, heads))
        return Drawn(tails, heads, lines, kept, np.ones(len(kept)), drawing.row_lengths(), has_one_way(cells))
    network, rows, shares = drawing.noded(cells)
    if network.crossings or network.overpasses:
        warn(remark_on_noding(network))
    tails, heads = objects(network.names)[network.pieces.ends.T]
    lines = network.pieces.lines
    return Drawn(tails, heads, lines, kept[rows], shares, lines.lengths, has_one_way(cells))
