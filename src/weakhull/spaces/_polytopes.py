"""Convex polytopes: the blocks of R^d under the Euclidean distance."""

from collections.abc import Sequence
from typing import Any, Self

from weakhull.basics import Array, Floats, InputError, Text, some
from weakhull.basics._documents import expect
from weakhull.engines.blocks._layout import Layout, Shapes
from weakhull.engines.blocks._polygons import PolygonLayout
from weakhull.engines.blocks._polytopes import PolytopeLayout
from weakhull.engines.blocks._predicates import LARGEST
from weakhull.engines.blocks._wolfe import MOST_AXES
from weakhull.geometry._charts import Chart
from weakhull.geometry._faces import Faces, box_faces
from weakhull.geometry._geometry import Geometry
from weakhull.geometry._polytopes import Fenced, FlatGeometry, PolytopeGeometry
from weakhull.geometry._rings import RingGeometry
from weakhull.protocols._blocks import faces_of_block
from weakhull.protocols._forms import Forms
from weakhull.protocols._space import Region
from weakhull.protocols._traits import Traits
from weakhull.spaces._blockwise import BlockRegion, read_vertices, write_vertices
from weakhull.spaces._euclidean import EuclideanSpace
from weakhull.spaces._fenced import FencedPolytope, FencedRegion
from weakhull.spaces._polygons import _ScaledRingLayout, read_rings
from weakhull.spaces._polytope import Polytope
from weakhull.spaces._scaled import ScaledSpace
from weakhull.spaces.inputs._coordinates import Coordinates


def check_axes(columns: Sequence[Any], way_out: Text) -> None:
    if len(columns) > MOST_AXES:
        raise InputError(
            f"Polytopes take at most {MOST_AXES} columns, but there are {len(columns)}: {some(columns, 12)}. "
            f"In more, a hull holds hardly any new point.",
            advice=way_out + ", or use the classifier (weakhull fit).",
        )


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
    _traits = Traits(
        "polytopes",
        shape="polytope",
        block_noun=("polytope", "polytopes"),
        norm=2,
        source="columns",
        takes_scale=True,
        streams=True,
        rules="areas",
        mixes_kinds=True,
        takes_missing=True,
        widens=True,
    )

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
        check_axes(matrix.columns or range(matrix.values.shape[1]), "Keep those that matter most")
        return super()._like(matrix)

    @classmethod
    def _of_faces(cls, columns: Sequence[str], units: Floats, forms: Forms) -> Self:
        """For blocks that are given by their faces, which may have any number of columns."""
        space = cls()
        space._width = len(columns)
        space._columns = tuple(columns)
        space._forms = dict(forms)
        space._settle(units.tolist())
        return space

    def _encode(self, matrix: Coordinates) -> Array:
        return self._floats(matrix, LARGEST).reshape(len(matrix.values), matrix.values.shape[1] or 1)

    def _block(self, points: Array) -> Polytope:
        return Polytope._unchecked(points)

    def _describe(self, block: Polytope) -> str:
        if not isinstance(block, FencedPolytope):
            return repr(block)
        faces = faces_of_block(block)
        names = self._features().kinds
        tests = []
        for normal, offset in zip(faces.normals.tolist(), faces.offsets.tolist(), strict=True):
            products = (f"{factor!r} * {name}" for factor, name in zip(normal, names, strict=True) if factor)
            tests.append(f"{' + '.join(products)} <= {offset!r}")
        return " and ".join(tests).replace("+ -", "- ")

    def _region_of_widened(self, grown: list[Any], old: BlockRegion, negatives: Array) -> Region:
        if self._width == 2:
            return super()._region_of_widened(grown, old, negatives)
        return FencedRegion(self, grown)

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
