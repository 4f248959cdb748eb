"""Measuring and widening boxes, and subcubes as boxes of whole numbers."""

import numpy as np

from weakhull.basics import Array, Floats, InputError, Ints
from weakhull.engines._tolerance import TOLERANCE
from weakhull.engines.blocks._layout import Shapes
from weakhull.engines.blocks._subcubes import unpack_bits
from weakhull.geometry._cells import PointCells
from weakhull.geometry._faces import Faces, box_faces
from weakhull.geometry._geometry import Cell, SolidGeometry

_NEAR = 64


def _gaps(box: Array, points: Array) -> Floats:
    return np.asarray(np.maximum(box[0] - points, points - box[1]))


def _cut_off(box: Array, block: Array, negatives: Array, ranges: Floats) -> None:
    """Shrink a box around a block, until it holds none of these."""
    negatives = negatives[_gaps(box, negatives).max(axis=1) <= 0]
    gaps = _gaps(block, negatives)
    shares = gaps / ranges
    left = np.lexsort((*negatives.T, shares.clip(0).sum(axis=1), shares.max(axis=1, initial=0)))
    while len(left := left[_gaps(box, negatives[left]).max(axis=1) <= 0]):
        axis = int(np.lexsort((gaps[left[0]], shares[left[0]]))[-1])
        value = negatives[left[0], axis]
        side = int(value > block[1, axis])
        halfway = block[side, axis] / 2 + value / 2
        box[side, axis] = block[side, axis] if halfway == value else halfway


class BoxGeometry(SolidGeometry):
    """A block, and a cell, is its lower and its upper corner."""

    def volumes(self, shapes: Shapes) -> Floats:
        sides = shapes.lasts - shapes.firsts
        with np.errstate(over="ignore"):
            return np.asarray(np.where(sides.all(axis=1, keepdims=True), sides, 0).prod(axis=1))

    def faces(self, block: Array) -> Faces:
        return box_faces(*block)

    def cell(self, block: Array) -> Cell:
        return block

    def meet(self, a: Cell, b: Cell) -> Cell | None:
        lower, upper = np.maximum(a[0], b[0]), np.minimum(a[1], b[1])
        return (lower, upper) if (lower < upper).all() else None

    def measure(self, cell: Cell) -> float:
        return float((cell[1] - cell[0]).prod())

    def feet(self, shapes: Shapes, owners: Ints, rows: Array) -> Array:
        return np.asarray(rows.clip(shapes.firsts[owners], shapes.lasts[owners]))

    def depths(self, block: Array, rows: Array) -> Floats:
        return np.asarray((np.minimum(rows - block[0], block[1] - rows) * self.weights).min(axis=1))

    def deepest(self, block: Array) -> Array:
        return self.middle(block)

    def deepest_among(self, vertices: Array, faces: Faces) -> Array:
        lower, upper = faces.offsets.reshape(2, -1) * [[-1], [1]]
        return np.asarray((lower / 2 + upper / 2).clip(*vertices))

    def widened(self, block: Array, negatives: PointCells, lower: Array, upper: Array) -> Array:
        """The nearest negative is cut off along the axis on which it is farthest, beside that axis's range."""
        box = np.array([lower, upper])
        ranges = np.where(upper > lower, upper - lower, 1)
        # The cuts for those nearby leave few of the others.
        near = negatives.points[negatives.nearest(block[0], np.diag(1 / ranges), _NEAR)]
        reach = np.sort((_gaps(block, near) / ranges).max(axis=1))[:_NEAR].max(initial=0)
        around = block + np.outer([-1, 1], reach * ranges * (1 + TOLERANCE))
        near = negatives.points[negatives.below(box_faces(*around))]
        _cut_off(box, block, near[(_gaps(block, near) / ranges <= reach).all(axis=1)], ranges)
        _cut_off(box, block, negatives.points[negatives.below(box_faces(*box))], ranges)
        return box


class SubcubeGeometry(BoxGeometry):
    """Rows are packed bits. A cell is the box of the unit cubes at a subcube's points."""

    def located(self, rows: Array) -> Floats:
        return unpack_bits(rows, len(self.weights)).astype(float)

    def volumes(self, shapes: Shapes) -> Floats:
        with np.errstate(over="ignore"):
            return np.asarray(2.0 ** np.bitwise_count(shapes.firsts ^ shapes.lasts).sum(axis=1))

    def cell(self, block: Array) -> Cell:
        return self.located(block) + [[0], [1]]

    def feet(self, shapes: Shapes, owners: Ints, rows: Array) -> Array:
        return np.asarray(rows & shapes.lasts[owners] | shapes.firsts[owners])

    def middle(self, block: Array) -> Array:
        raise InputError(
            "A subcube has no depth: one flip takes any of its points outside.", advice="Use distance."
        )

    def depths(self, block: Array, rows: Array) -> Floats:
        return self.middle(block)

    def widened(self, block: Array, negatives: PointCells, lower: Array, upper: Array) -> Array:
        raise InputError(
            "A subcube cannot grow halfway.",
            advice="For terms with few literals, use WeaklyConvexClassifier('hamming').",
        )
