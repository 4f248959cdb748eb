"""What the engine asks of a space: the paper's Distance, Join and Membership, on blocks in an index.

A set of blocks is a named tuple, whose class selects the bodies of these operations, with a field `tree`.
Every block has a lower and an upper corner there. The default bodies serve spaces in which the corners are
the block; others keep more, and use the corners as a bound. Singleton is `Layout.singletons`.
"""

from typing import Any, NamedTuple

from weakhull.basics import Array, Ints
from weakhull.engines.jit._decorators import LANE_BITS, LANES, Operation, inline
from weakhull.engines.jit._lanes import Lanes

Blocks = Any  # one of the named tuples of the spaces
END = -1  # closes a linked list of blocks


class Tree(NamedTuple):
    """A 16-way bounding-volume tree. A tile is one node: the corners of its 16 children, side by side."""

    tiles: Array  # [tile, coordinate of the lower then of the upper corner, lane]; block i is lane i of the leaves
    alive: Ints  # for each tile, a bit for each lane with a live block at or below it
    floors: Ints  # the first tile of each height, leaves first


class Known(NamedTuple):
    """What may shorten the search for a distance."""

    gap: float  # the bound from `gaps`
    enough: float  # if the distance is at most this, any positive answer up to this will do
    radius: float  # if it is more than this, so will any answer that is more than this


@inline
def corner(tree: Tree, block: int, row: int) -> Any:
    return tree.tiles[block >> LANE_BITS, row, block & (LANES - 1)]


@Operation
def width(blocks: Blocks) -> int:
    """How many numbers a corner has."""
    rows: int = blocks.tree.tiles.shape[1]
    return rows >> 1


@Operation
def meet(blocks: Blocks, a: Any, b: Any) -> Any:
    """One coordinate of the greatest corner below two corners."""
    return a if a < b else b


@Operation
def cover(blocks: Blocks, a: Any, b: Any) -> Any:
    """One coordinate of the least corner above two corners."""
    return a if a > b else b


@Operation
def gaps(blocks: Blocks, tile: int, probes: Blocks, probe: int) -> Lanes:
    """For each lane of a tile, a lower bound on the distance from a probe to any block there."""
    raise NotImplementedError


@Operation
def distance(blocks: Blocks, block: int, probes: Blocks, probe: int, known: Known) -> float:
    """The distance between two blocks."""
    return known.gap


@Operation
def contains(blocks: Blocks, block: int, others: Blocks, other: int) -> bool:
    """Whether a block holds all of another, which for Membership is a singleton."""
    return corners_contain(blocks, block, others, other)


@Operation
def join(blocks: Blocks, target: int, first: int, following: Ints) -> None:
    """Make `target` the convex hull of the blocks `first`, `following[first]`, and so on."""
    join_corners(blocks, target, first, following)


@Operation
def release(blocks: Blocks, block: int) -> None:
    """Give up the memory of a block that will not be read again."""


@Operation
def focus(blocks: Blocks, block: int) -> None:
    """Be told, by the only thread that uses these blocks, that this one has changed and is the next probe."""


@Operation
def loose(blocks: Blocks, block: int) -> bool:
    """Whether `gaps` from this block can fall well short of the distance for very many blocks."""
    return False


@Operation
def effort(blocks: Blocks, block: int) -> int:
    """Roughly how many steps it takes to measure a tile from this block."""
    return width(blocks)


@inline
def corners_contain(blocks: Blocks, block: int, others: Blocks, other: int) -> bool:
    size = width(blocks)
    for row in range(size):
        lower, upper = corner(blocks.tree, block, row), corner(blocks.tree, block, size + row)
        if meet(blocks, lower, corner(others.tree, other, row)) != lower:
            return False
        if cover(blocks, upper, corner(others.tree, other, size + row)) != upper:
            return False
    return True


@inline
def include(blocks: Blocks, tile: int, lane: int, block: int) -> bool:
    """Widen one lane to hold a block's corners, and say whether it changed."""
    size, tiles = width(blocks), blocks.tree.tiles
    changed = False
    for row in range(size):
        lower = meet(blocks, tiles[tile, row, lane], corner(blocks.tree, block, row))
        upper = cover(blocks, tiles[tile, size + row, lane], corner(blocks.tree, block, size + row))
        changed |= (lower != tiles[tile, row, lane]) | (upper != tiles[tile, size + row, lane])
        tiles[tile, row, lane], tiles[tile, size + row, lane] = lower, upper
    return changed


@inline
def join_corners(blocks: Blocks, target: int, first: int, following: Ints) -> None:
    tile, lane = target >> LANE_BITS, target & (LANES - 1)
    for row in range(2 * width(blocks)):
        blocks.tree.tiles[tile, row, lane] = corner(blocks.tree, first, row)
    member = following[first]
    while member != END:
        include(blocks, tile, lane, member)
        member = following[member]
