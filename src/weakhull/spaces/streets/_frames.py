"""The edges of a GeoDataFrame or GeoSeries of lines."""

from typing import Any, NamedTuple

import numpy as np

from weakhull.basics import Array, Ints, warn
from weakhull.files._options import StreetOptions, as_keywords
from weakhull.files._spelling import skeleton
from weakhull.spaces._vertices import Vertices, as_names
from weakhull.spaces.inputs._coordinates import objects
from weakhull.spaces.inputs._geometry import Geometries, other_columns
from weakhull.spaces.streets._lines import Lines
from weakhull.spaces.streets._sources import (
    Drawing,
    drawing_of,
    has_one_way,
    named_ends,
    remark_on_lengths,
    remark_on_noding,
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


def tell(notice: str) -> None:
    warn(as_keywords(notice))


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


def _numbered(tails: Any, heads: Any) -> tuple[Vertices, Ints]:
    vertices = Vertices(names := np.concatenate([as_names(tails), as_names(heads)]))
    return vertices, vertices.places(names).reshape(2, -1).T


def _are_ends(tails: Any, heads: Any, drawing: Drawing) -> bool:
    """Whether two columns share names, and each name stands for one place among the lines' ends."""
    if not set(map(str, tails)) & set(map(str, heads)):
        return False
    vertices, ends = _numbered(tails, heads)
    lines, places = drawing.between(ends), np.empty((len(vertices.names), 2))
    places[ends] = own = np.stack([lines.framed[lines.firsts], lines.framed[lines.lasts]], axis=1)
    return bool(np.median(np.abs(places[ends] - own).max(axis=(1, 2))) <= drawing.tolerance)


def drawn_edges(frame: Any, geometries: Geometries, options: StreetOptions, is_measured: bool) -> Drawn:
    """Columns that name the ends say how lines meet. Without such, the lines themselves do."""
    drawing = drawing_of(geometries, options, _NAME, "Row {} of the lines".format, tell)
    columns, firsts = columns_of(frame), list(other_columns(frame))[:2]
    cells = {skeleton(name): column for name, column in columns.items()}.get
    if is_measured:
        remark_on_lengths(drawing.lines.ground, _NAME, tell)
    are_ends = (
        len(firsts) == 2
        and not named_ends(columns)
        and _are_ends(columns[firsts[0]], columns[firsts[1]], drawing)
    )
    if ends := firsts if are_ends else named_ends(columns):
        tails, heads = (as_names(columns[name]) for name in ends)
        lines, count = drawing.between(_numbered(tails, heads)[1]), len(geometries)
        return Drawn(
            tails, heads, lines, np.arange(count), np.ones(count), drawing.row_lengths(), has_one_way(cells)
        )
    network, rows, shares = drawing.noded(cells)
    if network.crossings:
        tell(remark_on_noding(network).strip())
    tails, heads = objects(network.names)[network.pieces.ends.T]
    return Drawn(
        tails, heads, network.pieces.lines, rows, shares, network.pieces.lines.lengths, has_one_way(cells)
    )
