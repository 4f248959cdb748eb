"""Polygons, lines and multipoints as examples. Each counts as its whole shape.

A connected set is θ-connected for every θ, so its hull is its convex hull. Each connected part therefore starts
as one block.
"""

from typing import Any

import numpy as np

from weakhull.basics import (
    Array,
    Bools,
    InputError,
    Ints,
    message_of,
    saying,
)
from weakhull.engines.blocks._layout import Shapes
from weakhull.protocols._space import Region, Space
from weakhull.spaces._blockwise import BlockSpace
from weakhull.spaces.inputs._coordinates import BadCell
from weakhull.spaces.inputs._geometry import Corners, Geometries, geometries_of, geometry_names, other_columns


def shapes_among(space: Space, points: Any, is_new: bool = True) -> Geometries | None:
    """The geometries, if some are more than a point, and the space takes its two coordinates from them."""
    if not isinstance(space, BlockSpace) or space._traits.column_kind != "number":
        return None
    if (given := geometries_of(points)) is None or given.first_shape() is None:
        return None
    if is_new:
        return given if space._traits.width == 2 or not other_columns(points) else None
    names = geometry_names(points, space._columns, space._forms, True)
    return given if space._width == 2 and names is not None else None


def corners_in(space: Space, shapes: Geometries) -> Corners:
    return shapes.corners(bool(space._traits.fixed_crs))


def by_shape(error: InputError, corners: Corners) -> InputError:
    """An error about a corner, as one about its row."""
    if not isinstance(error, BadCell):
        return error
    return saying(error, message_of(error).at_row(int(corners.rows[error.row])))


def _runs(rows: Array, parts: Ints) -> Shapes:
    return Shapes(rows, np.append(np.flatnonzero(np.diff(parts, prepend=-1)), len(parts)))


def seeds(space: Space, rows: Array, parts: Ints | None) -> Any:
    """What a walk starts from: the points; or, if they are corners, the convex hull of each part."""
    if parts is None:
        return rows
    assert isinstance(space, BlockSpace)
    return space._convex_hulls(_runs(rows, parts))


def bound(space: Space, points: Any, role: str) -> tuple[Space, Array, Corners | None]:
    """As `Space._bind`. Of shapes, the rows are the corners."""
    if (shapes := shapes_among(space, points)) is None:
        return *space._bind(points, role), None
    corners = corners_in(space, shapes)
    try:
        return *space._bind(corners, role), corners
    except InputError as error:
        raise by_shape(error, corners) from None


def read_corners(space: Space, corners: Corners, role: str) -> Array:
    try:
        return space._read(corners, role)
    except InputError as error:
        raise by_shape(error, corners) from None


def read(space: Space, points: Any, role: str) -> tuple[Array, Corners | None]:
    """As `Space._read`. Of shapes, the rows are the corners."""
    if (shapes := shapes_among(space, points, is_new=False)) is None:
        return space._read(points, role), None
    return read_corners(space, corners := corners_in(space, shapes), role), corners


def holds_whole(region: Region, space: Space, shapes: Geometries, may_overlap: bool) -> Bools:
    """Whether each connected part of each shape lies in one block. A block is convex, so the corners tell."""
    corners = corners_in(space, shapes)
    rows = region.recognised(read_corners(space, corners, "points"))
    parts = _runs(rows, corners.parts)
    is_held = holds_runs(region, parts, may_overlap)
    return np.asarray(np.bincount(corners.rows[parts.starts[:-1]], ~is_held, len(shapes)) == 0)


def holds_runs(region: Region, runs: Shapes, may_overlap: bool) -> Bools:
    """Whether each run of points lies in one block."""
    least, most = Shapes(region.block_of(runs.points), runs.starts).corners
    is_held: Bools = (least == most) & (least >= 0)
    open_runs = np.flatnonzero(~is_held & (least >= 0) & may_overlap)
    tried = runs.take(open_runs)
    for block in range(int(most[open_runs].min(initial=len(region))), len(region)):
        holders = region.take(np.array([block])).block_of(tried.points)
        is_held[open_runs] |= np.minimum.reduceat(holders, tried.starts[:-1]) >= 0
    return is_held
