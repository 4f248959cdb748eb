"""A mixed table as points for the box engine, and the engine's boxes as conditions again.

A number is one coordinate. A category is one coordinate for each value, so that a box holds a set of values.
A missing value is one more value; in a number column it also takes the median's place. Each column is scaled to its
range, and then by the square root of its mutual information with the class, so that joins follow what matters.
"""

import math
from collections.abc import Iterator
from itertools import accumulate

import numpy as np

from weakhull.basics import Array, Floats, Ints
from weakhull.columns._cells import Cells, Columns
from weakhull.engines.rules._seeds import information
from weakhull.protocols._conditions import Condition, Conjunction

_BINS = 8  # of a number column, for its mutual information
_GROUPS = 32  # a column with more values than this has them pooled, by the classes that they go with
_FLOOR = 0.01  # the share of the best column's information that every column is granted


def class_counts(codes: Ints, classes: Ints, size: int = 0, weights: Floats | None = None) -> Array:
    """For each code, how many rows of each class have it."""
    width, size = int(classes.max()) + 1, max(size, int(codes.max()) + 1)
    return np.bincount(codes * width + classes, weights, size * width).reshape(size, width)


class _NumberAxis:
    def __init__(self, name: str, cells: Cells, classes: Ints) -> None:
        self.name, self.width = name, 1 + bool(cells.missing.any())
        known = np.sort(cells.values[~cells.missing]) if not cells.missing.all() else np.zeros(1)
        self._values, self._median = np.unique(known), known[len(known) // 2]
        edges = np.unique(np.quantile(known, np.linspace(0, 1, _BINS + 1)[1:-1]))
        self.information = information(
            np.where(cells.missing, _BINS, np.searchsorted(edges, cells.values)), classes
        )
        # A few wild values must not squash the rest.
        bulk, whole = float(np.ptp(np.quantile(known, [0.005, 0.995]))), float(np.ptp(known))
        self.unit = max(bulk if bulk > 1e-11 * whole else whole, 1e-300) if whole else math.inf
        self.weight = 1.0

    def _scaled(self, values: Floats) -> Floats:
        return np.asarray(values / self.unit * self.weight)

    def coordinates(self, cells: Cells) -> list[Array]:
        place = self._scaled(np.where(cells.missing, self._median, cells.values))
        return [place, cells.missing * self.weight / 2][: self.width]

    def conditions(self, lower: Floats, upper: Floats) -> Iterator[Condition]:
        scaled = self._scaled(self._values)
        lowest = self._values[np.searchsorted(scaled, lower[:, 0])].tolist()
        highest = self._values[np.searchsorted(scaled, upper[:, 0], side="right") - 1].tolist()
        for box, (low, high) in enumerate(zip(lowest, highest, strict=True)):
            if self.width == 2 and lower[box, 1]:
                yield Condition(self.name, values=(), missing=True)
            else:
                yield Condition(self.name, low, high, missing=self.width == 2 and bool(upper[box, 1]))


class _CategoryAxis:
    def __init__(self, name: str, cells: Cells, classes: Ints) -> None:
        self.name, self._levels, self.unit, self.weight = name, cells.levels, 1.0, 1.0
        counts = class_counts(cells.values + 1, classes, len(cells.levels) + 1)[1:]
        group, self._rare = np.arange(len(counts)), np.zeros(len(counts), bool)
        if len(counts) > _GROUPS:
            steps, total = max(_GROUPS // counts.shape[1], 2), np.maximum(counts.sum(axis=1), 1)
            self._rare = total == 1  # one row says nothing about its value, and an identifier has only such
            group = counts.argmax(axis=1) * (steps + 1) + counts.max(axis=1) * steps // total
            group = np.unique(np.where(self._rare, -1, group), return_inverse=True)[1]
        self._group = np.append(group, group.max(initial=-1) + 1)  # -1, for missing, finds the last
        self.width = int(self._group[-1]) + bool(cells.missing.any())
        self.information = information(self._group[cells.values], classes)

    def coordinates(self, cells: Cells) -> list[Array]:
        group = self._group[cells.values]
        return [(group == one) * self.weight / 2 for one in range(self.width)]

    def conditions(self, lower: Floats, upper: Floats) -> Iterator[Condition]:
        for groups in upper > 0:
            *held, missing = np.append(groups, False)[self._group].tolist()
            negated = bool((self._rare & np.array(held, bool)).any())
            values = tuple(level for level, one in zip(self._levels, held, strict=True) if one != negated)
            yield Condition(self.name, values=values, negated=negated, missing=missing)


class Embedding:
    """The coordinates of a training table."""

    def __init__(self, table: Columns, classes: Ints) -> None:
        self._axes = [
            (_NumberAxis if cells.kind == "number" else _CategoryAxis)(name, cells, classes)
            for name, cells in table.items()
        ]
        best = max(axis.information for axis in self._axes) or 1.0
        for axis in self._axes:
            axis.weight = math.sqrt(axis.information / best + _FLOOR)

    @property
    def scales(self) -> dict[str, float]:
        """The distance that one unit of each column counts for."""
        return {axis.name: axis.weight / axis.unit for axis in self._axes}

    def points(self, table: Columns) -> Floats:
        return np.column_stack([one for axis in self._axes for one in axis.coordinates(table[axis.name])])

    def conjunctions(self, lower: Floats, upper: Floats) -> list[Conjunction]:
        """One condition a column for each box."""
        stops = accumulate(axis.width for axis in self._axes)
        parts = [slice(stop - axis.width, stop) for axis, stop in zip(self._axes, stops, strict=True)]
        columns = [
            axis.conditions(lower[:, part], upper[:, part])
            for axis, part in zip(self._axes, parts, strict=True)
        ]
        return list(zip(*columns, strict=True))
