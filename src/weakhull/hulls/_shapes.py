"""Polygons, lines and multipoints as examples. Each counts as its whole shape.

A connected set is θ-connected for every θ, so its hull is its convex hull. Each connected part therefore starts
as one block.
"""

import bisect
import math
from typing import Any

import numpy as np

from weakhull.basics import (
    Array,
    Bools,
    InputError,
    Ints,
    Message,
    NoConsistentHull,
    message_of,
    rounded,
    saying,
)
from weakhull.engines.blocks._layout import Shapes
from weakhull.files._crs import converted
from weakhull.hulls._refusals import need_positives
from weakhull.protocols._space import Ascent, Region, Space, traits_of
from weakhull.spaces._blockwise import BlockRegion, BlockSpace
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


def _read(space: Space, corners: Corners, role: str) -> Array:
    try:
        return space._read(corners, role)
    except InputError as error:
        raise by_shape(error, corners) from None


def read(space: Space, points: Any, role: str) -> tuple[Array, Corners | None]:
    """As `Space._read`. Of shapes, the rows are the corners."""
    if (shapes := shapes_among(space, points, is_new=False)) is None:
        return space._read(points, role), None
    return _read(space, corners := corners_in(space, shapes), role), corners


def holds_whole(region: Region, space: Space, shapes: Geometries, may_overlap: bool) -> Bools:
    """Whether each connected part of each shape lies in one block. A block is convex, so the corners tell."""
    corners = corners_in(space, shapes)
    rows = region.recognised(_read(space, corners, "points"))
    blocks = _runs(region.block_of(rows), corners.parts)
    least, most = blocks.corners
    is_held = (least == most) & (least >= 0)
    open_parts = np.flatnonzero(~is_held & (least >= 0) & may_overlap)
    for block in range(int(most[open_parts].min(initial=len(region))), len(region)):
        runs = Shapes(rows, blocks.starts).take(open_parts)
        holders = region.take(np.array([block])).block_of(runs.points)
        is_held[open_parts] |= np.minimum.reduceat(holders, runs.starts[:-1]) >= 0
    return np.asarray(np.bincount(corners.rows[blocks.starts[:-1]], ~is_held, len(shapes)) == 0)


class Obstacles:
    """Negatives, which may be shapes. A hull meets one if it meets its boundary, or has a positive inside it."""

    def __init__(self, space: BlockSpace, negatives: Any) -> None:
        self._space, self._areas, self._area_rows = space, np.empty(0, object), np.empty(0, np.int64)
        if (shapes := shapes_among(space, negatives, is_new=False)) is None:
            self.points = space._read(negatives, "negatives")
            self._rows = np.arange(len(self.points))
            self._edges = space._convex_hulls(Shapes(self.points, np.arange(len(self.points) + 1)))
            return
        import shapely

        parts, rows = shapes.parts()
        is_area = shapely.get_type_id(parts) == shapely.GeometryType.POLYGON
        rings, owners = shapely.get_rings(parts[is_area], return_index=True)
        lacking = np.setdiff1d(np.arange(len(shapes)), rows)
        lines = Geometries(np.concatenate([parts[~is_area], rings, shapes.shapes[lacking]]), shapes.crs)
        line_rows = np.concatenate([rows[~is_area], rows[is_area][owners], lacking])
        corners = corners_in(space, lines)
        corners = Corners(corners.points, corners.crs, corners.parts, line_rows[corners.rows])
        self.points, self._rows = _read(space, corners, "negatives"), corners.rows
        # Each corner starts an edge to the next of its part. The last has only itself.
        following = np.arange(len(self.points)) + (np.diff(corners.parts, append=-1) == 0)
        ends = np.stack([self.points, self.points[following]], axis=1).reshape(-1, 2)
        self._edges = space._convex_hulls(Shapes(ends, np.arange(0, len(ends) + 1, 2)))
        self._areas, self._area_rows, self._crs = parts[is_area], rows[is_area], shapes.crs

    def around(self, positives: Array) -> Ints:
        """The negatives that have one of these points inside."""
        import shapely

        if not len(self._areas):
            return self._area_rows
        places, own = self._space._shown(positives), traits_of(self._space).crs()
        if own and self._crs and own != self._crs:
            places = converted(places, own, self._crs, "The positives")
        found = shapely.STRtree(shapely.points(places)).query(self._areas, "intersects")[0]
        return np.unique(self._area_rows[found])

    def met_by(self, region: Region) -> Ints:
        """The negatives whose boundary a hull meets."""
        assert isinstance(region, BlockRegion)
        return np.unique(self._rows[region.meets(self._edges)])


def learn_from_shapes(
    space: Space, positives: Any, negatives: Any, start: float
) -> tuple[Space, Region, float, float, Ints]:
    """The paper's learner: its space and region, the range of θ, and the negatives that stop it."""
    if space._traits.norm != 2:
        raise InputError(
            "Shapes are learned from with polygons.", advice="Use Polygons(), LonLat() or Sphere()."
        )
    space, rows, corners = bound(space, positives, "positives")
    need_positives(len(rows))
    assert isinstance(space, BlockSpace)
    space._remark_on(rows)
    obstacles = Obstacles(space, negatives)
    items = seeds(space, rows, corners.parts if corners else None)
    ascent: Ascent = space._ascend(items, start, math.inf, obstacles.points, 0)
    levels = ascent.levels()[0].tolist()
    if len(clashing := np.union1d(obstacles.around(rows), obstacles.met_by(ascent.at(start).region))):
        raise NoConsistentHull(
            Message(
                f"No consistent hull: already at θ = {rounded(start)}, the hull of the positives meets row "
                f"{clashing[0]} of the negatives. A shape is covered by its convex hull, and touching counts.",
                advice="Check those labels, or use one point of each shape.",
                row=clashing[0],
            ),
            clashing.tolist(),
            tau=start,
        )
    first = bisect.bisect_left(
        levels, True, key=lambda level: len(obstacles.met_by(ascent.at(level).region)) > 0
    )
    theta, limit = levels[first - 1], levels[first] if first < len(levels) else math.inf
    blockers = obstacles.met_by(ascent.at(limit).region) if limit < math.inf else clashing
    return space, ascent.at(theta).region, theta, limit, blockers
