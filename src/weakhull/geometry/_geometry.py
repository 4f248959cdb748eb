"""What each kind of block must say of itself, so that a region can be measured and widened."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

import numpy as np

from weakhull.basics import Array, Floats, Ints
from weakhull.basics._errors import Tangled
from weakhull.engines.blocks._layout import Shapes
from weakhull.engines.blocks._polytopes import PolytopeLayout
from weakhull.geometry._cells import PointCells
from weakhull.geometry._faces import Faces, deepest, deepest_among

Cell = Any  # a convex set, in the form in which its geometry can cut it with another

_CUTS_A_CELL, _SPARE_CUTS = 50, 20_000
_QUICK_BLOCKS = 2000


class Geometry(ABC):
    """A block is its rows of `Shapes.points`. One unit of each axis counts for its weight in distance."""

    def __init__(self, weights: Floats) -> None:
        self.weights = weights

    @abstractmethod
    def volumes(self, shapes: Shapes) -> Floats: ...

    @abstractmethod
    def faces(self, block: Array) -> Faces: ...

    @abstractmethod
    def union(self, shapes: Shapes, volumes: Floats) -> float:
        """The volume of the union of blocks that have these volumes."""

    @abstractmethod
    def widened(self, block: Array, negatives: PointCells, lower: Array, upper: Array) -> Any:
        """The block, grown halfway to some negatives outside it, and no farther than two corners."""

    def located(self, rows: Array) -> Floats:
        """Places in which blocks have their `boxes`, and in which the nearest points are the space's nearest."""
        return np.asarray(rows * self.weights)

    def boxes(self, shapes: Shapes) -> tuple[Floats, Floats]:
        return Shapes(self.located(shapes.points), shapes.starts).corners

    def feet(self, shapes: Shapes, owners: Ints, rows: Array) -> Array:
        """For each row, the nearest point in its own block, within rounding."""
        return PolytopeLayout(self.weights).feet(shapes, owners, rows)

    def depths(self, block: Array, rows: Array) -> Floats:
        """The distance from each row to the outside; 0 or less if it is outside."""
        return self.faces(block).weighted(self.weights).depths(rows)

    def middle(self, block: Array) -> Array:
        """Some point inside, found quickly."""
        return np.asarray(block[0] + (block - block[0]).mean(axis=0))

    def deepest(self, block: Array) -> Array:
        if len(block) <= block.shape[1]:
            return self.middle(block)
        centre, radius = deepest(self.faces(block), block.min(axis=0), block.max(axis=0), self.weights)
        return centre if radius > 1e-9 * np.ptp(self.located(block), axis=0).min() > 0 else self.middle(block)

    def deepest_among(self, vertices: Array, faces: Faces) -> Array:
        """About the point of a block that is deepest within the faces of a larger one."""
        return deepest_among(vertices, faces.weighted(self.weights))

    def towards(self, rows: Array, targets: Array, share: float) -> Array:
        return np.asarray(rows + share * (targets - rows))

    def is_quick(self, shapes: Shapes, may_overlap: bool) -> bool:
        """Whether the volumes, and that of the union, take no more than seconds."""
        return not may_overlap or shapes.size <= _QUICK_BLOCKS


class SolidGeometry(Geometry):
    """Blocks of any dimension, whose union is measured by inclusion and exclusion."""

    @abstractmethod
    def cell(self, block: Array) -> Cell: ...

    @abstractmethod
    def meet(self, a: Cell, b: Cell) -> Cell | None:
        """Their intersection, or None if that has no volume."""

    @abstractmethod
    def measure(self, cell: Cell) -> float: ...

    def union(self, shapes: Shapes, volumes: Floats) -> float:
        return union_volume(
            self, cache(lambda block: self.cell(shapes.block(block))), volumes, *self.boxes(shapes)
        )


def union_volume(
    geometry: SolidGeometry, cell: Callable[[int], Cell], volumes: Floats, lower: Floats, upper: Floats
) -> float:
    """Each block adds its volume, less the union of its intersections with the blocks before it."""
    solid = np.flatnonzero(volumes > 0)
    cuts_left = _SPARE_CUTS + _CUTS_A_CELL * len(volumes)

    def shared(own: Cell, earlier: Sequence[Cell]) -> float:
        nonlocal cuts_left
        if (cuts_left := cuts_left - len(earlier)) < 0:
            raise Tangled(
                "These blocks overlap in too many ways to measure their union.",
                advice="Use volumes, one a block.",
            )
        parts = [part for other in earlier if (part := geometry.meet(own, other)) is not None]
        return sum(geometry.measure(part) - shared(part, parts[:place]) for place, part in enumerate(parts))

    solid = solid[np.argsort(lower[solid, 0], kind="stable")]
    total = float(volumes.sum())
    reaching = solid[:0]
    for block in solid.tolist():
        reaching = reaching[upper[reaching, 0] >= lower[block, 0]]
        near = reaching[((lower[reaching] <= upper[block]) & (upper[reaching] >= lower[block])).all(axis=1)]
        total -= shared(cell(block), list(map(cell, near))) if len(near) else 0
        reaching = np.append(reaching, block)
    return total
