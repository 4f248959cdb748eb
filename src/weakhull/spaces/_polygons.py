"""Convex polygons: the blocks of the plane under the Euclidean distance."""

import copy
from collections.abc import Sequence
from itertools import pairwise
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from weakhull.basics import Array, Floats, InputError, Option, Text, flag_hint, number, some, warn
from weakhull.basics._axes import axes_among, likeliest_axes, north_is_first
from weakhull.basics._documents import Document, expect
from weakhull.engines.blocks._convex_hull import convex_hulls
from weakhull.engines.blocks._layout import Layout, Shapes
from weakhull.engines.blocks._polygon_pairs import are_canonical
from weakhull.engines.blocks._polygons import PolygonLayout
from weakhull.engines.blocks._polytopes import PolytopeLayout
from weakhull.engines.blocks._predicates import LARGEST
from weakhull.files._crs import MOST_STRETCH, crs_name, measure_of, stretch_at
from weakhull.geometry._buffers import SIDES, around_in_plane
from weakhull.geometry._geometry import Geometry
from weakhull.geometry._polytopes import FlatGeometry
from weakhull.geometry._rings import RingGeometry
from weakhull.protocols._conditions import Condition
from weakhull.protocols._pickling import State
from weakhull.protocols._space import Region, traits_of
from weakhull.protocols._traits import Constraints, SqlWords, Traits
from weakhull.spaces._blockwise import BlockRegion, read_only, read_vertices, shapes_of, write_vertices
from weakhull.spaces._euclidean import EuclideanSpace
from weakhull.spaces._planar import Planar
from weakhull.spaces.inputs._coordinates import Coordinates, finite_floats, read_coordinates


class Polygon(Planar):
    """A closed convex polygon, which may be a point or a segment.

    Parameters
    ----------
    vertices : array-like of shape (n, 2)
        Its extreme points, counter-clockwise from the lexicographically least. Kept as a read-only attribute.

    Raises
    ------
    InputError
        They are not the corners of a convex polygon in that order.
    """

    __match_args__ = ("vertices",)

    def __init__(self, vertices: ArrayLike) -> None:
        points = finite_floats(read_coordinates(vertices, "vertices", 2, None), LARGEST)
        if not (len(points) and are_canonical(points, np.array([0, len(points)], np.int64))):
            raise InputError(
                "These are not the corners of a convex polygon, counter-clockwise from the least.",
                advice="For the polygon around any points, use hull(Polygons(), points, math.inf).blocks[0].",
            )
        self._hold(points)

    def _hold(self, points: Floats) -> None:
        self.vertices: Floats = read_only(points)

    def _state(self) -> State:
        return {"points": self.vertices}

    def _key(self) -> tuple[float, ...]:
        return tuple(self.vertices.ravel().tolist())

    def __repr__(self) -> str:
        return f"Polygon(vertices={self.vertices.tolist()})"

    def _in_words(self) -> str:
        return " ".join(f"({number(x)}, {number(y)})" for x, y in self.vertices)

    def _outline(self) -> list[list[float]]:
        return list(self.vertices.tolist())


class _ScaledRingLayout(PolytopeLayout):
    """In the plane, blocks leave the engine as polygons do."""

    def shapes(self, blocks: Any, chosen: Array) -> Shapes:
        found, plane = super().shapes(blocks, chosen), Polygons()
        for block in np.flatnonzero(np.diff(found.starts) > 2).tolist():
            found.block(block)[:] = plane._convex_hull(found.block(block)).points
        return found


class PolygonTraits(Traits):
    name, block_noun, width, norm = "polygons", ("polygon", "polygons"), 2, 2
    source, rules, picture, streams = "columns", "areas", "plane", True

    @classmethod
    def preferred(cls, columns: list[str]) -> list[str]:
        axes = axes_among(columns, degrees_first=bool(cls.fixed_crs))
        return list(axes[:2]) if axes else columns

    @classmethod
    def check_features(cls, columns: list[str]) -> None:
        if len(columns) != 2:
            pairs = [f"{axes.east},{axes.north}" for axes in likeliest_axes(columns)[:3]]
            raise InputError(
                f"Polygons need two columns, but there are {len(columns)}: {some(columns, 12)}.",
                advice="Choose two with " + Option("features", " or ".join(pairs) or "x,y") + ".",
            )

    def on_units(self) -> Text:
        if (crs := self.crs()) is None:
            return super().on_units()
        if (measure := measure_of(crs)).is_degrees:
            return "θ and areas are in degrees. For kilometres, pass " + Option("lonlat", True) + "."
        return f"The unit of θ and of areas is the {measure.unit} of {crs_name(crs)}."

    def middle(self, block: Polygon) -> Floats:
        return np.asarray(block.vertices.mean(axis=0))

    def summarise(self, block: Polygon, names: Sequence[str] | None) -> str:
        count = len(block.vertices)
        shape = {1: "a point at", 2: "a segment around"}.get(count, f"{count} corners around")
        return f"{shape} ({', '.join(self.place_texts(self.middle(block)))})"

    def geometry(self, block: Polygon) -> Document:
        return block.__geo_interface__

    def sql(self, block: Polygon, writer: SqlWords) -> list[str]:
        writer.caution = (
            "SQL tests the edges of polygons in floating point, so it may differ from predict for a point "
            "within rounding error of a slanted edge."
        )
        ring, (x, y) = block.vertices.tolist(), map(writer.as_float, self.kinds())
        sides = zip(self.kinds(), block.vertices.T.tolist(), strict=True)
        tests = [writer.condition(Condition(name, min(values), max(values))) for name, values in sides]
        if flat := self.space._flat:
            total, tolerance = map(writer.float_literal, (float(flat.totals[0]), float(flat.tolerances[0])))
            return [*tests, f"ABS({x} + {y} - {total}) <= {tolerance}"]
        for (ax, ay), (bx, by) in pairwise(ring + ring[:1]) if len(ring) > 1 else ():
            dx, dy, x0, y0 = map(writer.float_literal, (bx - ax, by - ay, ax, ay))
            tests.append(f"{dx} * ({y} - {y0}) >= {dy} * ({x} - {x0})")
        return tests

    def constraints(self, block: Polygon) -> Constraints:
        return Constraints(block.vertices)

    def outlines(self, region: Region, shown: list[int]) -> list[Floats]:
        shapes = shapes_of(region)
        return [shapes.points[start:stop, shown] for start, stop in pairwise(shapes.starts)]


class Polygons(EuclideanSpace):
    """The plane with the Euclidean distance. A hull is a union of convex polygons.

    Two shares that add up to 1 or 100 are taken on their line, with a warning.

    Examples
    --------
    >>> import weakhull as wh
    >>> list(wh.hull(wh.Polygons(), [[0, 0], [1, 0], [2, 0], [9, 9]], theta=1).blocks)
    [Polygon(vertices=[[0.0, 0.0], [2.0, 0.0]]), Polygon(vertices=[[9.0, 9.0]])]
    """

    _block_type: Polygon
    _traits = PolygonTraits
    _only_shares = True  # other points that are nearly on a line are told apart exactly

    @property
    def _layout(self) -> Layout:
        return PolygonLayout() if self._grain is None else _ScaledRingLayout(np.ones(2), self._grain)

    def _encode(self, matrix: Coordinates) -> Array:
        return finite_floats(matrix, LARGEST)

    def _geometry(self) -> Geometry:
        return FlatGeometry(np.ones(2), self._flat) if self._flat else RingGeometry(np.ones(2))

    def _check_buffer(self, radius: float) -> None:
        if radius > LARGEST / 2:
            raise InputError(f"buffer is {radius:g}.", advice="Give a finite distance, in the unit of θ.")

    def _buffered(self, region: Region, radius: float) -> tuple[Self, Region]:
        space, shapes = self, shapes_of(region)
        if not self._traits.fixed_crs and (crs := traits_of(self).crs()) and measure_of(crs).is_degrees:
            warn(
                f"The buffer is {radius:g} degrees.",
                advice="For kilometres, use LonLat()" + flag_hint("lonlat", True) + ".",
            )
        if self._flat:  # a buffer leaves the flat
            space = copy.copy(self)
            space._flat = space._grain = None
        corners = around_in_plane(shapes.points, radius).reshape(-1, 2)
        return space, BlockRegion(space, convex_hulls(Shapes(corners, shapes.starts * SIDES)))

    def _remark_on(self, rows: Array) -> None:
        if len(rows) and not self._traits.fixed_crs and (crs := traits_of(self).crs()):
            remark_on_map(rows[:, ::-1] if north_is_first(self._columns) else rows, crs)

    def _block(self, points: Array) -> Polygon:
        return Polygon._unchecked(points)

    def _write_shapes(self, shapes: Shapes) -> list[Any]:
        return write_vertices(shapes)

    def _read_shapes(self, blocks: list[Any]) -> Shapes:
        return read_rings(blocks)


def remark_on_map(points: Floats, crs: str) -> None:
    """Warn where the plane is not the globe."""
    if measure_of(crs).is_degrees:
        east = points[:, 0]
        if np.ptp(east) > 180 > np.ptp(east % 360) and np.abs(east).max() <= 180:
            warn(
                "The places lie on both sides of the antimeridian, but polygons in plain degrees go the long "
                "way round.",
                advice="Use LonLat()" + flag_hint("lonlat", True) + ", which measures in kilometres.",
            )
    elif (
        abs((stretch := stretch_at(crs, points.min(axis=0) / 2 + points.max(axis=0) / 2)[1]) - 1)
        > MOST_STRETCH
    ):
        warn(
            f"Here {crs_name(crs)} makes areas {stretch:.3g} times their true size.",
            advice="For true distances and areas, use LonLat()" + flag_hint("lonlat", True) + ".",
        )


def read_rings(blocks: list[Any]) -> Shapes:
    shapes = read_vertices(blocks, 2, LARGEST)
    expect(are_canonical(*shapes), "a polygon is not convex and counter-clockwise from the least")
    return shapes
