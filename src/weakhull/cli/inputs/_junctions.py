"""Places that stand for the nearest junction of a network of lines."""

import numpy as np

from weakhull.basics import Floats, Ints
from weakhull.basics._axes import WGS84, axes_among
from weakhull.cli._console import notify
from weakhull.engines.blocks._arcs import RADIUS, units
from weakhull.files._crs import converted
from weakhull.io.columns._table import Table
from weakhull.io.tables._features import read_features


def place_cells(table: Table, rows: Ints | None) -> dict[str, Floats]:
    """The east and the north coordinate of each row; or nothing, if the table has no places."""
    axes = table.axes or list((axes_among(table.columns) or ())[:2])
    return read_features(table, dict.fromkeys(axes, "number"), rows)[0] if axes else {}


def nearest_junctions(table: Table, cells: dict[str, Floats], rows: Ints, known: Floats, crs: str) -> Ints:
    """For each row of the table, a position among the known places; or -1 if it is not among `rows`."""
    from scipy.spatial import KDTree

    given, axes = np.column_stack(list(cells.values()))[rows], axes_among(list(cells))
    if crs not in ("", WGS84) and not table.crs and axes and axes.in_degrees:
        given = converted(given, WGS84, crs, table.name).clip(-1e150, 1e150)
    if on_globe := crs == WGS84:
        given, known = (1000 * RADIUS * units(one.clip((-360, -90), (360, 90))) for one in (given, known))
    found = np.full(table.n_rows, -1)
    distances, found[rows] = KDTree(known).query(given)
    if len(rows):
        farthest = f"{distances.max():,.0f} m" if on_globe else f"{distances.max():.4g}"
        notify(
            f"Each place in {table.name} stands for its nearest junction. "
            f"The farthest, on {table.where(rows[distances.argmax()])}, is {farthest} away."
        )
    return found
