"""Convex polygons: the blocks of the plane under the Euclidean distance."""

import copy
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from weakhull.basics import Array, Floats, InputError, flag_hint, number, warn
from weakhull.basics._documents import expect
from weakhull.engines.blocks._convex_hull import convex_hulls
from weakhull.engines.blocks._layout import Layout, Shapes
from weakhull.engines.blocks._operations import Blocks
from weakhull.engines.blocks._polygon_pairs import are_canonical
from weakhull.engines.blocks._polygons import PolygonLayout
from weakhull.engines.blocks._polytopes import PolytopeLayout
from weakhull.engines.blocks._predicates import LARGEST
from weakhull.files._crs import measure_of
from weakhull.geometry._buffers import SIDES, around_in_plane
from weakhull.geometry._geometry import Geometry
from weakhull.geometry._polytopes import FlatGeometry
from weakhull.geometry._rings import RingGeometry
from weakhull.protocols._abilities import Buffers
from weakhull.protocols._pickling import State
from weakhull.protocols._space import Region
from weakhull.protocols._traits import Traits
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

    def _in_brief(self) -> tuple[str, Floats | None]:
        """A few words, and the place that follows them."""
        count = len(self.vertices)
        return {1: "a point at", 2: "a segment around"}.get(count, f"{count} corners around"), self._middle()

    def _middle(self) -> Floats:
        return np.asarray(self.vertices.mean(axis=0))

    def _outline(self) -> list[list[float]]:
        return list(self.vertices.tolist())


class _ScaledRingLayout(PolytopeLayout):
    """In the plane, blocks leave the engine as polygons do."""

    def shapes(self, blocks: Blocks, chosen: Array) -> Shapes:
        found = super().shapes(blocks, chosen)
        plane = Polygons()
        for block in np.flatnonzero(np.diff(found.starts) > 2).tolist():
            found.block(block)[:] = plane._convex_hull(found.block(block)).points
        return found


class Polygons(EuclideanSpace, Buffers):
    """The plane with the Euclidean distance. A hull is a union of convex polygons.

    Two shares that add up to 1 or 100 are taken on their line, with a warning.

    Examples
    --------
    >>> import weakhull as wh
    >>> list(wh.hull(wh.Polygons(), [[0, 0], [1, 0], [2, 0], [9, 9]], theta=1).blocks)
    [Polygon(vertices=[[0.0, 0.0], [2.0, 0.0]]), Polygon(vertices=[[9.0, 9.0]])]
    """

    _block_type: Polygon
    _traits = Traits(
        "polygons",
        shape="polygon",
        block_noun=("polygon", "polygons"),
        norm=2,
        source="columns",
        width=2,
        streams=True,
        rules="areas",
    )
    _only_shares = True  # other points that are nearly on a line are told apart exactly

    @property
    def _layout(self) -> Layout:
        return PolygonLayout() if self._grain is None else _ScaledRingLayout(np.ones(2), self._grain)

    def _encode(self, matrix: Coordinates) -> Array:
        return finite_floats(matrix, LARGEST)

    def _geometry(self) -> Geometry:
        return FlatGeometry(np.ones(2), self._flat) if self._flat else RingGeometry(np.ones(2))

    def _buffered(self, region: Region, radius: float) -> tuple[Self, Region]:
        space = self
        shapes = shapes_of(region)
        if not self._traits.fixed_crs and (crs := self._features().crs) and measure_of(crs).is_degrees:
            warn(
                f"The buffer is {radius:g} degrees.",
                advice="For kilometres, use LonLat()" + flag_hint("lonlat", True) + ".",
            )
        if self._flat:  # a buffer leaves the flat
            space = copy.copy(self)
            space._flat = space._grain = None
        corners = around_in_plane(shapes.points, radius).reshape(-1, 2)
        return space, BlockRegion(space, convex_hulls(Shapes(corners, shapes.starts * SIDES)))

    def _block(self, points: Array) -> Polygon:
        return Polygon._unchecked(points)

    def _write_shapes(self, shapes: Shapes) -> list[Any]:
        return write_vertices(shapes)

    def _read_shapes(self, blocks: list[Any]) -> Shapes:
        return read_rings(blocks)


def read_rings(blocks: list[Any]) -> Shapes:
    shapes = read_vertices(blocks, 2, LARGEST)
    expect(are_canonical(*shapes), "a polygon is not convex and counter-clockwise from the least")
    return shapes
