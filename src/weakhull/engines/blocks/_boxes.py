"""Axis-aligned boxes under the Manhattan distance."""

from typing import NamedTuple

import numpy as np

from weakhull.basics import Array, Floats, Ints
from weakhull.engines.blocks._layout import Layout, Shapes
from weakhull.engines.blocks._operations import Blocks, Tree, corner, gaps, width
from weakhull.engines.blocks._order import spatial_order
from weakhull.engines.blocks._tree import build_tree, read_corners
from weakhull.engines.jit._decorators import inline
from weakhull.engines.jit._lanes import Lanes, larger, load_row, spread


class BoxBlocks(NamedTuple):
    tree: Tree


class RectangleBlocks(NamedTuple):
    """Boxes in the plane. With the width known when compiling, the loops over it vanish."""

    tree: Tree


class ScaledBoxBlocks(NamedTuple):
    tree: Tree
    weights: Floats  # the distance that one unit of each axis counts for


@width.register(RectangleBlocks)
def _(blocks: Blocks) -> int:
    return 2


@inline
def axis_gaps(blocks: Blocks, tile: int, probes: Blocks, probe: int, axis: int) -> Lanes:
    """How far each lane's corners are from the probe's along one axis."""
    tiles, upper = blocks.tree.tiles, width(blocks) + axis
    above = load_row(tiles, tile, axis) - spread(corner(probes.tree, probe, upper))
    below = spread(corner(probes.tree, probe, axis)) - load_row(tiles, tile, upper)
    return larger(larger(above, below), spread(0.0))


@gaps.register(BoxBlocks, RectangleBlocks)
def _(blocks: Blocks, tile: int, probes: Blocks, probe: int) -> Lanes:
    total = spread(0.0)
    for axis in range(width(blocks)):
        total = total + axis_gaps(blocks, tile, probes, probe, axis)
    return total


@gaps.register(ScaledBoxBlocks)
def _(blocks: Blocks, tile: int, probes: Blocks, probe: int) -> Lanes:
    total = spread(0.0)
    for axis in range(width(blocks)):
        total = total + axis_gaps(blocks, tile, probes, probe, axis) * spread(blocks.weights[axis])
    return total


def between(lower: Array, upper: Array) -> Shapes:
    """Blocks that are spanned by their two corners."""
    points = np.stack([lower, upper], axis=1).reshape(2 * len(lower), lower.shape[1])
    return Shapes(points, np.arange(0, len(points) + 1, 2, dtype=np.int64))


class BoxLayout(Layout):
    def _between(self, lower: Array, upper: Array) -> Blocks:
        kind = RectangleBlocks if lower.shape[1] == 2 else BoxBlocks
        return kind(build_tree(lower, upper, np.minimum, np.maximum))

    def order(self, points: Array) -> Ints:
        return spatial_order(points)

    def singletons(self, points: Array) -> Blocks:
        return self._between(points, points)

    def index(self, shapes: Shapes) -> Blocks:
        return self._between(shapes.points[0::2], shapes.points[1::2])

    def shapes(self, blocks: Blocks, chosen: Ints) -> Shapes:
        return between(*read_corners(blocks.tree, chosen))


class ScaledBoxLayout(BoxLayout):
    def __init__(self, weights: Floats) -> None:
        self._weights = weights

    def _between(self, lower: Array, upper: Array) -> Blocks:
        return ScaledBoxBlocks(build_tree(lower, upper, np.minimum, np.maximum), self._weights.copy())

    def order(self, points: Array) -> Ints:
        return spatial_order(points * self._weights)
