"""A union of blocks on some rows, and its score.

A face is w·x + b. A row's depth in a block is the least of the block's faces, and its depth in the union is the
greatest over the blocks. So the region at every probability is a union of polytopes with the same faces, shifted.
"""

import math
from collections.abc import Iterable
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from weakhull.basics import Array, Bools, Floats
from weakhull.engines.regions._link import Link, likeliest_links
from weakhull.engines.regions._newton import KNOTS, REACH, improve, new_fit
from weakhull.engines.regions._problem import PRIOR, Problem, ridges

_STRETCHES = np.array([1, 1.3, 2, 3, 5])


class ScoredBlock(NamedTuple):
    faces: Floats  # [face, column], with the constant last
    depths: Array
    deciding: Array  # for each row, its least face
    size: float  # the penalty
    ridge: float


def look_up(table: Floats, labels: Array, depths: Array, what: int = 0) -> Floats:
    """In `Link.table`, at the nearest knot."""
    knots = ((depths.clip(-REACH, REACH) + REACH) * (KNOTS / REACH) + 0.5).astype(np.intp)
    return np.asarray(table[labels, knots, what])


class Union:
    """It never changes. The block that was fitted last is the last."""

    def __init__(
        self, problem: Problem, link: Link, blocks: tuple[ScoredBlock, ...] = (), table: Floats | None = None
    ) -> None:
        self.problem = problem
        self.link = link
        self.blocks = blocks
        self.table = link.table() if table is None else table
        self.size, self.ridge = sum(one.size for one in blocks), sum(one.ridge for one in blocks)

    @classmethod
    def of(cls, problem: Problem, link: Link, blocks: Iterable[Floats]) -> "Union":
        union = cls(problem, link)
        for faces in blocks:
            union = union.plus(faces, 0)
        return union

    @property
    def faces(self) -> list[Floats]:
        return [block.faces for block in self.blocks]

    @cached_property
    def depths(self) -> Array:
        depths = np.full(len(self.problem.rows.labels), -np.inf, np.float32)
        for block in self.blocks:
            np.maximum(depths, block.depths, out=depths)
        return depths

    @cached_property
    def losses(self) -> Floats:
        return self.at(self.depths)

    @cached_property
    def loss(self) -> float:
        """The negative log-likelihood. With no block, every row has the same probability."""
        if self.blocks:
            return float(self.losses.sum())
        shares = np.array([1 - self.problem.base_rate, self.problem.base_rate])
        return float(-self.problem.rows.weights.sum() * shares @ np.log(shares.clip(1e-300)))

    def score(self, strictness: float = 1.0) -> float:
        """Less is better. Below a strictness of 1, sharp faces cost less too."""
        return self.loss + min(strictness, 1) * self.ridge + strictness * self.size

    def at(self, depths: Array, what: int = 0, rows: Any = slice(None)) -> Floats:
        """The loss, its slope or the information of each of these rows, if they had these depths."""
        labelled = self.problem.rows
        return np.asarray(look_up(self.table, labelled.labels[rows], depths, what) * labelled.weights[rows])

    def without(self, dropped: ScoredBlock) -> "Union":
        kept = tuple(block for block in self.blocks if block is not dropped)
        return Union(self.problem, self.link, kept, self.table)

    def plus(self, faces: Floats, steps: int, goal: float = math.inf) -> "Union":
        """With one more block, fitted for so many steps, or until its loss and ridge cannot get below `goal`."""
        problem, fit = self.problem, new_fit(faces, self.depths)
        objective = improve(problem.rows, self.table, PRIOR, fit, steps, goal - self.ridge)
        size, ridge = problem.sizes(fit.faces).sum() + problem.block_penalty, ridges(fit.faces).sum()
        block = ScoredBlock(fit.faces, fit.depths, fit.deciding, float(size), float(ridge))
        union = Union(problem, self.link, (*self.blocks, block), self.table)
        union.loss = objective - block.ridge
        return union

    def refitted(self, steps: int) -> "Union":
        union = self
        for block in self.blocks:
            union = union.without(block).plus(block.faces, steps)
        return union

    def relinked(self) -> "Union":
        """With the likeliest floors. Higher floors need sharper faces, so both change at once."""
        if not self.blocks:
            return self
        rows, faces = self.problem.rows, np.vstack(self.faces)
        found = list(likeliest_links(self.depths, rows.labels, rows.weights, _STRETCHES, self.link))
        best = np.argmin(
            [one[0] + ridges(faces * by).sum() for one, by in zip(found, _STRETCHES, strict=True)]
        )
        return Union.of(self.problem, found[best][1], (one * _STRETCHES[best] for one in self.faces))

    def idle_blocks(self) -> Bools:
        """Those without which no more rows would be wrong. A lone block is not idle: it still ranks the rows."""
        if len(self.blocks) < 2:
            return np.zeros(len(self.blocks), bool)
        held, rows = np.array([block.depths > 0 for block in self.blocks]), self.problem.rows
        return np.asarray((held & (held.sum(axis=0) == 1)) @ ((2.0 * rows.labels - 1) * rows.weights) <= 0)
