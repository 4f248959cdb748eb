"""Convex polygons on the globe, whose edges are great circles."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Any, Self

import numpy as np

from weakhull.basics import Array, Bools, Floats
from weakhull.basics._documents import Document
from weakhull.engines.blocks._arcs import RADIUS, in_degrees, units
from weakhull.engines.blocks._layout import Shapes
from weakhull.engines.blocks._sphere import SphereLayout
from weakhull.engines.cover._moments import ARC, remoteness
from weakhull.geometry._buffers import SIDES, around_on_sphere
from weakhull.geometry._charts import Chart, gnomonic_charts
from weakhull.geometry._geometry import Geometry
from weakhull.geometry._rings import SphereGeometry, is_whole
from weakhull.protocols._abilities import Buffers
from weakhull.protocols._blocks import Curved
from weakhull.protocols._space import Region
from weakhull.spaces import _tracing as tracing
from weakhull.spaces._blockwise import BlockRegion, read_vertices, shapes_of, write_vertices
from weakhull.spaces._degrees import ON_THE_GLOBE, GlobeSpace, recogniser
from weakhull.spaces._planar import geometry
from weakhull.spaces._polygons import Polygon
from weakhull.spaces.inputs._coordinates import Coordinates

_WORLD = [[-180.0, -90.0], [180.0, -90.0], [180.0, 90.0], [-180.0, 90.0]]


def _in_space(degrees: Floats) -> Floats:
    return units(degrees) * RADIUS


class SpherePolygon(Polygon, Curved):
    """A block of `Sphere`. Its vertices are (longitude, latitude). The whole sphere has the two poles for vertices."""

    def __repr__(self) -> str:
        return "<the whole sphere>" if is_whole(self.vertices) else super().__repr__()

    def _in_words(self) -> str:
        return "the whole sphere" if is_whole(self.vertices) else super()._in_words()

    def _in_brief(self) -> tuple[str, Floats | None]:
        return ("the whole sphere", None) if is_whole(self.vertices) else super()._in_brief()

    def _middle(self) -> Floats:
        return SphereGeometry(np.ones(3)).middle(self.vertices).round(tracing.DIGITS) + 0.0

    def _traced(self, most_sag: float, piece: float = tracing.PIECE) -> Floats:
        def to_degrees(vectors: Floats) -> Floats:
            return in_degrees(vectors).round(tracing.DIGITS) + 0.0

        return tracing.traced(_in_space(self.vertices), to_degrees, _in_space, most_sag, piece)

    def _geo(self, most_sag: float) -> Document:
        if len(self.vertices) == 1 or is_whole(self.vertices):
            return geometry(_WORLD if is_whole(self.vertices) else self._outline())
        return tracing.cut_at_antimeridian(self._traced(most_sag), len(self.vertices) > 2)

    @property
    def __geo_interface__(self) -> Document:
        return self._geo(tracing.MOST_SAG)

    def _covering(self) -> Document:
        """The hull of a small octagon around each vertex."""
        if is_whole(self.vertices):
            return self.__geo_interface__
        around = around_on_sphere(self.vertices, 1.1 * tracing.MARGIN, 8)
        grown = Sphere()._convex_hull(tracing.one_spelling(around.reshape(-1, 2))).points
        return self._unchecked(grown)._geo(tracing.MARGIN / 2)

    def _drawn(self, sag: float) -> Floats:
        if len(self.vertices) == 1 or is_whole(self.vertices):
            return np.array(_WORLD) if is_whole(self.vertices) else self.vertices
        path = self._traced(sag * np.ptp(_in_space(self.vertices), axis=0).max() + 1e-6, 1000)
        return tracing.over_the_pole(path) if len(self.vertices) > 2 else np.vstack([path, path[-2:0:-1]])


class Sphere(GlobeSpace, Buffers):
    """The globe, with points as (longitude, latitude) in degrees, and θ and distances in kilometres.

    Edges are great circles on a sphere of radius 6,371.0088 km. There is no seam, no special pole and no limit of
    extent. A block that fits in no open hemisphere holds two opposite places, and so is the whole sphere.

    Columns with names like `decimalLatitude` or `start_lon` may come in either order. A plain array is always
    (longitude, latitude).

    Examples
    --------
    >>> import weakhull as wh
    >>> hull = wh.hull(wh.Sphere(), [[0, 80], [120, 80], [-120, 80], [0, -80]], theta=2000)
    >>> hull, hull.contains([[0, 90]]).tolist(), hull.volumes.round(-3).tolist()
    (<Hull of 2 polygons at θ = 2000 km>, [True], [1621000.0, 0.0])
    """

    _block_type: Polygon
    _traits = replace(ON_THE_GLOBE, name="sphere")
    _layout = SphereLayout()

    def _geometry(self) -> Geometry:
        return SphereGeometry(np.ones(3))

    def _encode(self, matrix: Coordinates) -> Array:
        return tracing.one_spelling(self._degrees(matrix))

    def _recogniser(self, corners: Array) -> Callable[[Array], Array]:
        """A longitude loses digits when it is written a turn away, and again when a user takes the turn off."""
        turn = np.copysign(360, corners[:, :1]) * (1, 0)
        aliases = tracing.one_spelling(corners - turn), corners - turn + turn
        return recogniser(np.vstack(aliases), np.tile(corners, (2, 1)))

    def _charts(self, rows: Array, is_positive: Bools) -> Iterable[Chart]:
        return gnomonic_charts(rows, is_positive)

    def _remoteness(self, rows: Array, theta: float, shares: Sequence[float]) -> Floats:
        return remoteness(units(rows), ARC, theta / RADIUS, shares)

    def _buffered(self, region: Region, radius: float) -> tuple[Self, Region]:
        shapes = shapes_of(region)
        corners = tracing.one_spelling(around_on_sphere(shapes.points, radius).reshape(-1, 2))
        return self, BlockRegion(self, self._convex_hulls(Shapes(corners, shapes.starts * (SIDES + 1))))

    def _plain(self) -> "Sphere":
        return Sphere()

    def _block(self, points: Array) -> SpherePolygon:
        return SpherePolygon._unchecked(points)

    def _write_shapes(self, shapes: Shapes) -> list[Any]:
        return write_vertices(shapes)

    def _read_shapes(self, blocks: list[Any]) -> Shapes:
        return read_vertices(blocks, 2, (180, 90))
