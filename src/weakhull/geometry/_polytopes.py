"""Measuring and widening convex polytopes."""

from typing import NamedTuple

import numpy as np

from weakhull.basics import Array, Floats, progress
from weakhull.engines.blocks._layout import Shapes
from weakhull.geometry._cells import PointCells
from weakhull.geometry._faces import (
    Faces,
    box_faces,
    corners_of,
    deepest,
    faces_of,
    volume_between,
    volume_of,
)
from weakhull.geometry._flats import Flat
from weakhull.geometry._geometry import Cell, SolidGeometry
from weakhull.geometry._widening import fence

# By dimension: the vertices of one block, and the blocks with any volume, that Qhull measures in a second or two.
_QUICK_VERTICES = {4: 20_000, 5: 2000, 6: 300, 7: 90, 8: 45}
_QUICK_BLOCKS = 3000
_UNION_COST = 60  # times that of the volumes, roughly


class Fenced(NamedTuple):
    """A polytope that is given by its faces, of which the first are those of a box.

    `core` spans the block that it grew from, if rounding left some of that outside the faces. It then belongs too.
    """

    faces: Faces
    core: Floats

    @property
    def box(self) -> tuple[Floats, Floats]:
        width = self.core.shape[1]
        return 0 - self.faces.offsets[:width], self.faces.offsets[width : 2 * width]

    def within(self, flat: Flat | None) -> "Fenced":
        """Its part in a flat, on the free columns."""
        if flat is None:
            return self
        lower, upper = self.box
        free = flat.free
        rest = np.delete(np.arange(len(self.faces.offsets)), np.append(free, len(lower) + free))
        faces = flat.within(self.faces.take(rest))
        return Fenced(box_faces(lower[free], upper[free]).plus(faces), self.core[:, free])

    def corners(self, flat: Flat | None = None) -> Floats:
        if flat:
            return flat.lifted(self.within(flat).corners()).clip(*self.box)
        found = corners_of(self.faces, *self.box)
        if len(found):
            return found
        return self.core if len(self.core) else self.box[0][None]


class PolytopeGeometry(SolidGeometry):
    """A block is its vertices. A cell is `Fenced`."""

    def volumes(self, shapes: Shapes) -> Floats:
        volumes = np.zeros(shapes.size)
        with progress("Measuring", shapes.size) as report:
            for block in np.flatnonzero(np.diff(shapes.starts) > len(self.weights)).tolist():
                volumes[block] = volume_of(shapes.block(block))
                report(block)
        return volumes

    def faces(self, block: Array) -> Faces:
        return faces_of(block)

    def cell(self, block: Array) -> Cell:
        return Fenced(box_faces(block.min(axis=0), block.max(axis=0)).plus(self.faces(block)), block[:0])

    def meet(self, a: Cell, b: Cell) -> Cell | None:
        lower, upper = np.maximum(a.box[0], b.box[0]), np.minimum(a.box[1], b.box[1])
        if not (lower < upper).all():
            return None
        normals, offsets = a.faces.plus(b.faces)
        rows = np.unique(np.column_stack([normals, offsets])[np.count_nonzero(normals, axis=1) > 1], axis=0)
        upright = np.count_nonzero(normals, axis=1) == 1
        for normal, offset in zip(normals[upright], offsets[upright], strict=True):
            lower = np.where(normal < 0, np.maximum(lower, -offset), lower)
            upper = np.where(normal > 0, np.minimum(upper, offset), upper)
        both = Fenced(box_faces(lower, upper).plus(Faces(rows[:, :-1], rows[:, -1])), a.core[:0])
        return both if (lower < upper).all() and len(corners_of(both.faces, lower, upper)) else None

    def measure(self, cell: Cell) -> float:
        if len(self.weights) < 4:
            return volume_of(cell.corners())
        return volume_between(cell.faces, *cell.box)

    def widened(self, block: Array, negatives: PointCells, lower: Array, upper: Array) -> Fenced | Floats:
        faces, is_whole = fence(block, negatives)
        return Fenced(box_faces(lower, upper).plus(faces), block[:0] if is_whole else block)

    def is_quick(self, shapes: Shapes, may_overlap: bool) -> bool:
        sizes = np.diff(shapes.starts)
        width = len(self.weights)
        work = ((sizes[sizes > width] / _QUICK_VERTICES.get(width, 200_000)) ** (width / 2)).sum()
        cost = _UNION_COST if may_overlap and (sizes > width).sum() > 1 else 1
        return bool(cost * work <= 2 and cost * (sizes > width).sum() <= _QUICK_BLOCKS)


class FlatGeometry(PolytopeGeometry):
    """Of blocks that lie in a flat. Faces stand at right angles to it, and a cell has only the free columns."""

    def __init__(self, weights: Floats, flat: Flat) -> None:
        super().__init__(weights)
        self.flat = flat
        self._inner = PolytopeGeometry(weights[flat.free])

    def _on_free_columns(self, shapes: Shapes) -> Shapes:
        return shapes._replace(points=shapes.points[:, self.flat.free])

    def volumes(self, shapes: Shapes) -> Floats:
        return self._inner.volumes(self._on_free_columns(shapes)) * self.flat.stretch

    def faces(self, block: Array) -> Faces:
        return self.flat.upright(faces_of(block[:, self.flat.free]), self.weights)

    def cell(self, block: Array) -> Cell:
        return self._inner.cell(block[:, self.flat.free])

    def measure(self, cell: Cell) -> float:
        return self._inner.measure(cell) * self.flat.stretch

    def deepest(self, block: Array) -> Array:
        if not volume_of(block[:, self.flat.free]):
            return self.middle(block)
        centre = deepest(self.faces(block), block.min(axis=0), block.max(axis=0), self.weights)[0]
        return np.asarray(self.flat.feet(centre[None], self.weights)[0])

    def widened(self, block: Array, negatives: PointCells, lower: Array, upper: Array) -> Fenced | Floats:
        """In the plane, points that span the wider block."""
        used = (upper > lower) | (upper == lower).all()
        others = negatives if used.all() else PointCells(negatives.points[:, used])
        sides, is_whole = fence(block[:, used], others)
        faces = box_faces(lower, upper).plus(Faces(sides.normals @ np.eye(len(used))[used], sides.offsets))
        fenced = Fenced(faces, block[:0] if is_whole else block)
        return np.vstack([block, fenced.corners(self.flat)]) if len(used) == 2 else fenced

    def is_quick(self, shapes: Shapes, may_overlap: bool) -> bool:
        return self._inner.is_quick(self._on_free_columns(shapes), may_overlap)
