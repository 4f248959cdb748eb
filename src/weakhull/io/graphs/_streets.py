"""A network that is given as lines: a table's geometry, or a column of well-known text."""

import re
from typing import Any

import numpy as np

from weakhull.basics import InputError, counted
from weakhull.files._crs import checked_crs
from weakhull.files._options import StreetOptions
from weakhull.files._spelling import folded, shown, skeleton
from weakhull.io.columns._table import Table
from weakhull.spaces.inputs._geometry import Geometries
from weakhull.spaces.streets._lines import Lines
from weakhull.spaces.streets._noding import Network
from weakhull.spaces.streets._sources import Cells, Drawing, drawing_of, remark_on_noding

_START = re.compile(r"(?i)\s*(?:SRID=(\d+);)?\s*(?=(?:MULTI)?LINESTRING(?:\b|[ZM]))")
_LOOKED_AT = 20  # rows, in search of the lines


def line_column(table: Table) -> str | None:
    firsts = {column: table.text(column)[:_LOOKED_AT].to_pylist() for column in table.columns}
    return next((column for column, cells in firsts.items() if any(map(_START.match, cells))), None)


def cells_of(table: Table) -> Cells:
    by_key = {skeleton(column): column for column in table.columns}
    return lambda key: table.text(by_key[key]).to_pylist() if key in by_key else None


def drawing_in(table: Table, column: str, options: StreetOptions) -> Drawing:
    import shapely

    cells: list[str] = table.text(column).to_pylist()
    starts = list(map(_START.match, cells))
    systems = [(start and start[1] and start[1].lstrip("0")) or "" for start in starts]
    texts = [
        start and cell[start.end() :].replace("\u00a0", " ")
        for start, cell in zip(starts, cells, strict=True)
    ]
    if len(known := set(systems) - {""}) > 1:
        raise InputError(
            f"{table.name} has lines in the systems {' and '.join(sorted(known)[:2])}. Convert them to one."
        )
    with np.errstate(invalid="ignore"):
        shapes = shapely.from_wkt(np.array(texts, object), on_invalid="ignore")
    crs = checked_crs(f"EPSG:{known.pop()}", table.name) if known else table.crs

    def where(row: int) -> str:
        return f"{table.name}, {table.where(row)}: {shown(cells[row])}"

    return drawing_of(Geometries(shapes, crs), options, table.name, where, table.notify)


def asks_for_length(table: Table, weight: str | None) -> bool:
    """Whether --weight asks for the length of the lines themselves."""
    return weight is not None and folded(weight) == "length" and "length" not in map(folded, table.columns)


def tell_junctions(table: Table, network: Network) -> None:
    table.notify(
        f"{table.name}: its lines meet at {counted(len(network.names), 'junction')}, which are named by their "
        f"coordinates, such as {network.names[0]!r}.{remark_on_noding(network)}"
    )


def well_known_texts(lines: Lines) -> dict[str, Any]:
    runs = (lines.shapes.block(line).tolist() for line in range(len(lines)))
    return {"geometry": [f"LINESTRING ({', '.join(f'{x!r} {y!r}' for x, y in run)})" for run in runs]}
