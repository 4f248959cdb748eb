"""The paper's learner for examples that are polygons or lines. A hull must not even touch a negative."""

import bisect
import math
from typing import Any

import numpy as np

from weakhull.basics import (
    Array,
    InputError,
    Ints,
    Message,
    NoConsistentHull,
    rounded,
)
from weakhull.engines.blocks._layout import Shapes
from weakhull.files._crs import converted
from weakhull.hulls._consistent import need_positives
from weakhull.hulls._hull import Hull
from weakhull.hulls._origins import Exact, Stop
from weakhull.hulls._shapes import bound, corners_in, read_corners, seeds, shapes_among
from weakhull.protocols._space import Ascent, Region, Space
from weakhull.spaces._blockwise import BlockRegion, BlockSpace
from weakhull.spaces._remarks import remark_on_points
from weakhull.spaces.inputs._geometry import Corners, Geometries


class Obstacles:
    """Negatives, which may be shapes. A hull meets one if it meets its boundary, or has a positive inside it."""

    def __init__(self, space: BlockSpace, negatives: Any) -> None:
        self._space = space
        self._areas = np.empty(0, object)
        self._area_rows = np.empty(0, np.int64)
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
        self.points = read_corners(space, corners, "negatives")
        self._rows = corners.rows
        # Each corner starts an edge to the next of its part. The last has only itself.
        following = np.arange(len(self.points)) + (np.diff(corners.parts, append=-1) == 0)
        ends = np.stack([self.points, self.points[following]], axis=1).reshape(-1, 2)
        self._edges = space._convex_hulls(Shapes(ends, np.arange(0, len(ends) + 1, 2)))
        self._areas, self._area_rows = parts[is_area], rows[is_area]
        self._crs = shapes.crs

    def around(self, positives: Array) -> Ints:
        """The negatives that have one of these points inside."""
        import shapely

        if not len(self._areas):
            return self._area_rows
        places = self._space._shown(positives)
        own = self._space._features().crs
        if own and self._crs and own != self._crs:
            places = converted(places, own, self._crs, "The positives")
        found = shapely.STRtree(shapely.points(places)).query(self._areas, "intersects")[0]
        return np.unique(self._area_rows[found])

    def met_by(self, region: Region) -> Ints:
        """The negatives whose boundary a hull meets."""
        assert isinstance(region, BlockRegion)
        return np.unique(self._rows[region.meets(self._edges)])


def learn_from_shapes(space: Space, positives: Any, negatives: Any, start: float) -> Hull:
    if space._traits.norm != 2:
        raise InputError(
            "Shapes are learned from with polygons.", advice="Use Polygons(), LonLat() or Sphere()."
        )
    space, rows, corners = bound(space, positives, "positives")
    need_positives(len(rows))
    assert isinstance(space, BlockSpace)
    remark_on_points(space, rows)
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
    theta = levels[first - 1]
    limit = levels[first] if first < len(levels) else math.inf
    blockers = obstacles.met_by(ascent.at(limit).region) if limit < math.inf else clashing
    return Hull(
        space, ascent.at(theta).region, Exact(theta=theta, stop=Stop(limit, tuple(blockers.tolist())))
    )
