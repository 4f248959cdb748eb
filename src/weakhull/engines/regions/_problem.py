"""Labelled rows, what a face may be made of, and what it costs."""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from weakhull.basics import Array, Bools, Floats, Ints
from weakhull.basics._tuning import LIKELIHOOD
from weakhull.engines.regions._newton import Prior, TrainingRows

PRIOR = Prior(LIKELIHOOD.ridge_strength, LIKELIHOOD.ridge_spread)
FEW = 6  # columns that one proposal may bring in


class Language(NamedTuple):
    """Each array has one entry a column."""

    sources: Ints  # the same for the columns that come from one column of a table
    alone: Bools  # whether it may share a face only with those of its source
    are_conditions: Bools  # and not numbers
    surcharges: Floats  # on its penalty, if it was made with the labels in view
    block: float = LIKELIHOOD.block  # its cost, in terms
    most_blocks: float = math.inf
    most_faces: float = math.inf  # in a block
    most_terms: float = math.inf  # in a face

    @classmethod
    def of_numbers(cls, width: int, alone: bool) -> "Language":
        return cls(np.arange(width), np.full(width, alone), np.zeros(width, bool), np.zeros(width))


class RowOrders:
    """The rows in the orders that proposals need. Each is made on first use."""

    def __init__(self, values: Array) -> None:
        self._values = values[:-1]

    @cached_property
    def by_row(self) -> Array:
        return np.ascontiguousarray(self._values.T)

    @cached_property
    def orders(self) -> Array:
        """For each column, the rows by rising value."""
        return np.array([np.argsort(column, kind="stable") for column in self._values], np.int32)

    @cached_property
    def cuts(self) -> tuple[Ints, Ints]:
        """The column and the place in its order of each gap between two values, thinned to some hundreds a column."""
        ordered = np.take_along_axis(self._values, self.orders, 1)
        places = [gaps[:: len(gaps) // 500 + 1] for one in ordered for gaps in np.nonzero(one[1:] > one[:-1])]
        return np.repeat(np.arange(len(places)), list(map(len, places))), np.concatenate(places)


class Problem:
    def __init__(self, rows: TrainingRows, language: Language, row_orders: RowOrders | None = None) -> None:
        self.rows = rows
        self.language = language
        self.row_orders = row_orders or RowOrders(rows.values)
        self.penalty = LIKELIHOOD.term + LIKELIHOOD.term_by_choice * math.log(max(len(language.sources), 1))
        self.block_penalty = language.block * self.penalty
        self.penalties = self.penalty + language.surcharges

    def flipped(self) -> "Problem":
        """With the other class for the convex one."""
        rows = self.rows._replace(labels=1 - self.rows.labels, signs=-self.rows.signs)
        return Problem(rows, self.language, self.row_orders)

    @cached_property
    def base_rate(self) -> float:
        return float(np.average(self.rows.labels, weights=self.rows.weights))

    def are_mixed(self, faces: Floats) -> Bools:
        """Whether each has terms from several columns of the table."""
        used, sources = faces[:, :-1] != 0, self.language.sources
        return np.asarray((used & (sources != sources[used.argmax(axis=1), None])).any(axis=1))

    def sizes(self, faces: Floats) -> Floats:
        """The penalty of each face."""
        used = faces[:, :-1] != 0
        has_condition = (used & self.language.are_conditions).any(axis=1)
        mixing = (LIKELIHOOD.mixing + LIKELIHOOD.condition_in_sum * has_condition) * self.are_mixed(faces)
        return np.asarray(used @ self.penalties + self.penalty * (LIKELIHOOD.face + mixing))

    def allows(self, block: Floats) -> bool:
        terms = np.count_nonzero(block[:, :-1], axis=1).max(initial=0)
        return bool(len(block) <= self.language.most_faces and terms <= self.language.most_terms)

    def lawful(self, faces: Floats) -> Floats:
        """Without the terms that have a barred sign or are too many, and the faces that have no other."""
        faces = faces * (faces * self.rows.signs >= 0)
        if self.language.most_terms < faces.shape[1]:
            ranks = np.argsort(-np.abs(faces[:, :-1]), axis=1, kind="stable").argsort(axis=1)
            faces[:, :-1] *= ranks < self.language.most_terms
        return np.asarray(faces[faces[:, :-1].any(axis=1)])


def ridges(faces: Floats) -> Floats:
    """What `Prior` charges for each face."""
    counts = np.count_nonzero(faces[:, :-1], axis=1)
    squares = (faces[:, :-1] ** 2).sum(axis=1) / np.maximum(counts, 1)
    return np.asarray(PRIOR.strength / 2 * counts * np.log1p(squares / PRIOR.spread))
