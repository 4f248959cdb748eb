"""Convex polytopes: the blocks of R^d under the Euclidean distance."""

from collections.abc import Callable, Sequence
from typing import Any, Self

import numpy as np

from weakhull.basics import Array, Floats, InputError, Option, Text, counted, some
from weakhull.basics._documents import Document, expect
from weakhull.engines.blocks._layout import Layout, Shapes
from weakhull.engines.blocks._polygons import PolygonLayout
from weakhull.engines.blocks._polytopes import PolytopeLayout
from weakhull.engines.blocks._predicates import LARGEST
from weakhull.engines.blocks._wolfe import MOST_AXES
from weakhull.geometry._charts import Chart
from weakhull.geometry._faces import Faces, above_zero, box_faces
from weakhull.geometry._geometry import Geometry
from weakhull.geometry._polytopes import Fenced, FlatGeometry, PolytopeGeometry
from weakhull.geometry._rings import RingGeometry, ring_between
from weakhull.geometry._shadows import mesh_of, outline_of
from weakhull.protocols._drawing import Mesh, flat
from weakhull.protocols._forms import Forms
from weakhull.protocols._space import Region
from weakhull.protocols._traits import Constraints, SqlWords
from weakhull.spaces._blockwise import BlockRegion, read_vertices, shapes_of, write_vertices
from weakhull.spaces._euclidean import EuclideanSpace
from weakhull.spaces._fenced import FencedPolytope, FencedRegion
from weakhull.spaces._polygons import _ScaledRingLayout, read_rings
from weakhull.spaces._polytope import Polytope
from weakhull.spaces._scaled import ScaledSpace, ScaledTraits
from weakhull.spaces.inputs._coordinates import Coordinates

_MOST_SQL_FACES = 20_000


def _check_width(columns: Sequence[Any], way_out: Text) -> None:
    if len(columns) > MOST_AXES:
        raise InputError(
            f"Polytopes take at most {MOST_AXES} columns, but there are {len(columns)}: {some(columns, 12)}. "
            f"In more, a hull holds hardly any new point.",
            advice=way_out + ", or use the classifier (weakhull fit).",
        )


class PolytopeTraits(ScaledTraits):
    name, block_noun, norm, widens = "polytopes", ("polytope", "polytopes"), 2, True
    mixes_kinds = takes_missing = True
    source, rules, picture, streams = "columns", "areas", "solid", True

    @classmethod
    def check_features(cls, columns: list[str]) -> None:
        _check_width(columns, ("Choose fewer with " + Option("features")))

    def summarise(self, block: Polytope, names: Sequence[str] | None) -> str:
        shape, middle = block._shape()
        return f"{shape} ({', '.join(self.place_texts(middle))})"

    def summarise_widened(self, block: Polytope, safest: Callable[[], Floats]) -> str:
        return f"{block._shape()[0]} ({', '.join(self.place_texts(safest()))})"

    def describe(self, block: Polytope) -> str:
        if not isinstance(block, FencedPolytope):
            return repr(block)
        rows = (zip(normal, self.kinds(), strict=True) for normal in block.halfspaces()[0].tolist())
        sums = (" + ".join(f"{factor!r} * {name}" for factor, name in row if factor) for row in rows)
        tests = (
            f"{left} <= {limit!r}" for left, limit in zip(sums, block.halfspaces()[1].tolist(), strict=True)
        )
        return " and ".join(tests).replace("+ -", "- ")

    def geometry(self, block: Polytope) -> Document:
        return block.__geo_interface__

    def constraints(self, block: Polytope) -> Constraints:
        return block._constraints()

    def sql(self, block: Polytope, writer: SqlWords) -> list[str]:
        writer.caution = (
            "SQL tests the faces of polytopes in floating point, so it may differ from predict for a point "
            "within rounding error of a slanted face."
        )
        normals, offsets = block.halfspaces()
        if len(offsets) > _MOST_SQL_FACES:
            raise InputError(
                f"A polytope has {counted(len(offsets), 'face')}, too many for SQL.",
                advice="Widen the hull first.",
            )
        cells = list(map(writer.as_float, self.kinds()))
        sums = (
            " + ".join(
                f"{writer.float_literal(factor)} * {cell}"
                for factor, cell in zip(row, cells, strict=True)
                if factor
            )
            for row in normals.tolist()
        )
        return [
            f"{left} <= {writer.float_literal(limit)}"
            for left, limit in zip(sums, offsets.tolist(), strict=True)
        ]

    def corners(self, region: Region) -> list[Floats]:
        shapes = shapes_of(region)
        return list(map(shapes.block, range(shapes.size)))

    def outlines(self, region: Region, shown: list[int]) -> list[Floats]:
        return [outline_of(flat(corners, shown)) for corners in self.corners(region)]

    def cuts(self, block: Polytope, centre: Floats, pairs: list[list[int]]) -> list[Floats] | None:
        if not isinstance(block, FencedPolytope):
            return None
        (normals, offsets), ends = (
            block.halfspaces(),
            (block.vertices.min(axis=0), block.vertices.max(axis=0)),
        )
        slacks, rings = offsets - normals @ centre, []
        for pair in pairs:
            faces = above_zero(np.column_stack([-normals[:, pair], slacks + normals[:, pair] @ centre[pair]]))
            rings.append(
                np.empty((0, 2)) if faces is None else ring_between(faces, ends[0][pair], ends[1][pair])
            )
        return rings

    def meshes(self, region: Region) -> list[Mesh]:
        return list(map(mesh_of, self.corners(region)))


class Polytopes(EuclideanSpace, ScaledSpace):
    """R^d with the Euclidean distance, for d up to 8. A hull is a union of convex polytopes, which may be tilted.

    In the plane, and without a scale, the results are those of `Polygons`. Examples that lie in a flat, such as
    shares that sum to 1 or rows with a constant column, are taken in that flat, with a warning.

    Parameters
    ----------
    scale : {"range", "std"}, number, sequence or dict, optional
        For columns in different units: the length in each that counts as a distance of 1. "range" and "std" take
        it from the distinct points that span the hull. A dict goes by name, and leaves the other columns at 1.
        θ, distances and margins are in the scaled units; blocks, points and volumes stay in the original ones.
        In a hull's `space`, the attribute `scale` has the numbers that were used.

    Raises
    ------
    InputError
        `scale` is none of those.

    Examples
    --------
    >>> import weakhull as wh
    >>> hull = wh.hull(wh.Polytopes(), [[0, 0, 0], [6, 0, 0], [0, 6, 0], [0, 0, 6], [1, 1, 1], [50, 0, 0]], theta=9)
    >>> hull, hull.volumes.round(9).tolist(), hull.contains([[2, 2, 2], [2, 2, 3]]).tolist()
    (<Hull of 2 polytopes at θ = 9>, [36.0, 0.0], [True, False])
    """

    _block_type: Polytope
    _traits = PolytopeTraits

    @property
    def _layout(self) -> Layout:
        if self._width == 2:
            is_plain = self._units is None and self._grain is None
            return PolygonLayout() if is_plain else _ScaledRingLayout(self._weights, self._grain)
        return PolytopeLayout(self._weights, self._grain)

    def _geometry(self) -> Geometry:
        if self._flat:
            return FlatGeometry(self._weights, self._flat)
        return (RingGeometry if self._width == 2 else PolytopeGeometry)(self._weights)

    def _like(self, matrix: Coordinates) -> Self:
        _check_width(matrix.columns or range(matrix.values.shape[1]), "Keep those that matter most")
        return super()._like(matrix)

    @classmethod
    def _of_faces(cls, columns: Sequence[str], units: Floats, forms: Forms) -> Self:
        """For blocks that are given by their faces, which may have any number of columns."""
        space = cls()
        space._width, space._columns, space._forms = len(columns), tuple(columns), dict(forms)
        space._settle(units.tolist())
        return space

    def _encode(self, matrix: Coordinates) -> Array:
        return self._floats(matrix, LARGEST).reshape(len(matrix.values), matrix.values.shape[1] or 1)

    def _block(self, points: Array) -> Polytope:
        return Polytope._unchecked(points)

    def _region_of_widened(self, grown: list[Any], old: BlockRegion, negatives: Array) -> Region:
        return (
            super()._region_of_widened(grown, old, negatives)
            if self._width == 2
            else FencedRegion(self, grown)
        )

    def _bounded(
        self, faces: Faces, lower: Floats, upper: Floats, members: Array, chart: Chart | None = None
    ) -> Region:
        if self._width == 2:
            return super()._bounded(faces, lower, upper, members, chart)
        return FencedRegion(self, [Fenced(box_faces(lower, upper).plus(faces), members[:0])])

    def _write_shapes(self, shapes: Shapes) -> list[Any]:
        return write_vertices(shapes)

    def _read_shapes(self, blocks: list[Any]) -> Shapes:
        return read_rings(blocks) if self._width == 2 else read_vertices(blocks, self._width or 1, LARGEST)

    def _read_region(self, document: Any) -> Region:
        is_fenced = isinstance(document, list) and any(
            isinstance(one, dict) and "normals" in one for one in document
        )
        expect(is_fenced or (self._width or 0) <= MOST_AXES, "the width does not fit the space")
        return FencedRegion.read(self, document) if is_fenced else super()._read_region(document)
