"""Subcubes of the Boolean cube under the Hamming distance: boxes whose coordinates are bits, 64 to a word."""

from typing import NamedTuple

import numpy as np

from weakhull.basics import Array, Ints
from weakhull.engines.blocks._boxes import BoxLayout
from weakhull.engines.blocks._operations import Blocks, Tree, corner, cover, gaps, meet, width
from weakhull.engines.blocks._tree import build_tree
from weakhull.engines.jit._lanes import Lanes, count_bits, load_row, spread, without


class SubcubeBlocks(NamedTuple):
    tree: Tree


@meet.register(SubcubeBlocks)
def _(blocks: Blocks, a: int, b: int) -> int:
    return a & b


@cover.register(SubcubeBlocks)
def _(blocks: Blocks, a: int, b: int) -> int:
    return a | b


@gaps.register(SubcubeBlocks)
def _(blocks: Blocks, tile: int, probes: Blocks, probe: int) -> Lanes:
    tiles, size = blocks.tree.tiles, width(blocks)
    conflicts = spread(0.0)
    for word in range(size):
        above = without(load_row(tiles, tile, word), spread(corner(probes.tree, probe, size + word)))
        below = without(spread(corner(probes.tree, probe, word)), load_row(tiles, tile, size + word))
        conflicts = conflicts + count_bits(above | below)
    return conflicts


def pack_bits(bits: Array) -> Array:
    """Rows of bits as rows of words, the first bit highest, so that both sort alike."""
    packed = np.zeros((len(bits), 8 * -(-bits.shape[1] // 64)), np.uint8)
    packed[:, : -(-bits.shape[1] // 8)] = np.packbits(bits, axis=1)
    return packed.view(">u8").astype(np.uint64)


def unpack_bits(words: Array, count: int) -> Array:
    return np.unpackbits(np.ascontiguousarray(words, ">u8").view(np.uint8), axis=-1, count=count)


class SubcubeLayout(BoxLayout):
    def _between(self, lower: Array, upper: Array) -> Blocks:
        return SubcubeBlocks(build_tree(lower, upper, np.bitwise_and, np.bitwise_or))

    def order(self, points: Array) -> Ints:
        return np.lexsort(points.T[::-1]) if points.size else np.arange(len(points))
