"""The nearest block to each of many probes."""

import math
from functools import partial
from typing import NamedTuple

import numpy as np

from weakhull.basics import Floats, Ints
from weakhull.engines._threads import in_slices
from weakhull.engines.blocks._operations import Blocks, Known, distance
from weakhull.engines.blocks._tree import NONE, new_cursor, next_block, start_search
from weakhull.engines.jit._decorators import kernel

_WORK = 2 * 10**9  # numbers read by one call, at worst: well under a second
_JUST_UNDER = 1 - 2.0**-53


class Question(NamedTuple):
    radius: float  # ignore blocks farther than this
    enough: float = -1.0  # any block this near will do
    later_only: bool = False  # the probes are the blocks themselves, and each looks only at those after it


class Answers(NamedTuple):
    blocks: Ints  # NONE if no block is within the radius
    distances: Floats


def nearest(
    blocks: Blocks, probes: Blocks, count: int, question: Question, ranks: Ints | None = None
) -> Answers:
    """Answer the question for the first `count` probes. Given `ranks`, ties go to the block of least rank."""
    answers = Answers(np.empty(count, np.int64), np.empty(count))
    ranking = np.empty(0, np.int64) if ranks is None else ranks
    size = min(max(_WORK // (blocks.tree.tiles.size + 1), 16), max(count // 32, 512))
    work = partial(_answer, blocks, probes, question, ranking, answers)
    in_slices("Finding neighbours", count, size, work)
    return answers


@kernel
def _answer(
    blocks: Blocks, probes: Blocks, question: Question, ranks: Ints, answers: Answers, start: int, stop: int
) -> None:
    cursor = new_cursor()
    for probe in range(start, stop):
        best, least, radius = NONE, math.inf, question.radius
        start_search(cursor, blocks.tree, probe + 1 if question.later_only else 0)
        while least > question.enough:
            block, gap = next_block(cursor, blocks, probes, probe, radius)
            if block == NONE:
                break
            length = distance(blocks, block, probes, probe, Known(gap, question.enough, radius))
            if length <= radius and (length < least or (len(ranks) > 0 and ranks[block] < ranks[best])):
                best, least, radius = block, length, length if len(ranks) else length * _JUST_UNDER
        answers.blocks[probe], answers.distances[probe] = best, least
