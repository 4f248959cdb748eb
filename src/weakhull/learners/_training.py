"""A training table in an order of its own, so that neither the order of rows nor that of columns matters."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import NamedTuple

import numpy as np

from weakhull.basics import Array, Floats, Ints
from weakhull.columns._cells import Cells, Columns, equal_rows, take
from weakhull.engines.rules._seeds import information

FEW_ROWS = 30  # too few to tell noise from chance
LARGE = 30_000  # rows, beyond which the labels speak clearly enough for themselves


class Settings(NamedTuple):
    """What a classifier's arguments ask of its learner."""

    strategy: str = "local"
    noise: float = 0.0
    min_support: int | None = None
    max_rows: int | None = None
    max_rules: int | None = None
    max_conditions: int | None = None
    learner: str = "auto"
    # 1 where the second class gets likelier as the column rises.
    monotone: Mapping[str, int] = MappingProxyType({})


class Training(NamedTuple):
    table: Columns  # with the columns that tell most first
    names: list[str]  # of those, in the user's order
    classes: Ints
    repeats: Ints  # how many rows each stands for, in a rule's figures
    weights: Floats  # how much evidence each is
    stakes: Floats  # for each class, how much it matters to get a row of it right

    def take(self, rows: Array) -> "Training":
        return self._replace(
            table=take(self.table, rows),
            classes=self.classes[rows],
            repeats=self.repeats[rows],
            weights=self.weights[rows],
        )

    @property
    def totals(self) -> Floats:
        return np.asarray(np.bincount(self.classes, self.weights, len(self.stakes)))

    @property
    def worth(self) -> Floats:
        """What getting each row wrong costs."""
        return self.weights * self.stakes[self.classes]

    @property
    def evidence(self) -> Floats:
        """As `worth`. Class weights make some rows count for more, but in all they count as fewer rows."""
        return self.worth * ((self.totals @ self.stakes) / (self.totals @ self.stakes**2 or 1.0))

    def errors(self, predicted: Ints) -> float:
        return float(self.worth[predicted != self.classes].sum())

    @property
    def groups(self) -> Ints:
        """The same number for equal rows. They rise along the table, which is sorted by its last column first."""
        return equal_rows(dict(reversed(self.table.items())))

    def folds(self, count: int) -> Ints:
        """A fold for each row, such that each has its share of every class. Equal rows are in one fold."""
        groups = self.groups
        classes = self.classes[np.unique(groups, return_index=True)[1]]
        order = np.lexsort([np.random.default_rng(0).random(len(classes)), classes])
        return np.asarray(order.argsort()[groups] % count)

    def counts(self, owner: Ints, size: int, amounts: Array | None = None) -> Array:
        """For each owner and class, the number of rows, or the sum of their amounts."""
        width = len(self.stakes)
        given = self.repeats if amounts is None else amounts
        sums = np.bincount(owner * width + self.classes, given, size * width).reshape(size, width)
        return sums.astype(given.dtype)


def arranged(table: Columns, classes: Ints, weights: Floats, stakes: Floats, are_counts: bool) -> Training:
    """Counts are the same as repeated rows: a small table gets every copy, and a large one each row once.

    Other weights are scaled to the number of equal rows that would say as much (Kish 1965, "Survey sampling").
    """
    if not are_counts:
        repeats = (weights > 0).astype(np.int64)
        # In single precision, weights that differ only in their scale are the same to the last bit.
        weights = (weights / weights.max()).astype(np.float32).astype(float)
        weights *= weights.sum() / (weights @ weights)
    else:
        if weights.sum() <= LARGE:
            rows = np.repeat(np.arange(len(weights)), weights.astype(np.int64))
            weights = np.ones(len(rows))
        else:
            pairs = equal_rows(table) * len(stakes) + classes
            _, rows, copies = np.unique(pairs, return_index=True, return_inverse=True)
            weights = np.bincount(copies, weights).astype(float)
        table, classes = take(table, rows), classes[rows]
        repeats = weights.astype(np.int64)
    data = Training(table, list(table), classes, repeats, weights, stakes).take(repeats > 0)
    columns = {name: _without_unused_levels(cells) for name, cells in data.table.items()}
    names = sorted(columns, key=lambda name: (-round(_telling(columns[name], data.classes), 9), name))
    order = np.lexsort([data.weights, data.classes, *(columns[name].values for name in names)])
    return data._replace(table={name: columns[name] for name in names}).take(order)


def _without_unused_levels(cells: Cells) -> Cells:
    if cells.kind != "category":
        return cells
    used, codes = np.unique(np.append(cells.values, -1), return_inverse=True)
    return Cells(cells.kind, codes[:-1] - 1, tuple(cells.levels[code] for code in used[1:]))


def _telling(cells: Cells, classes: Ints) -> float:
    if cells.kind != "number":
        return information(cells.values + 1, classes)
    known = np.sort(cells.values[~cells.missing])
    return information(np.searchsorted(known[:: len(known) // 8 + 1], cells.values) + cells.missing, classes)
