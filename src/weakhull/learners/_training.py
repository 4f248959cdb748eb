"""A training table in an order of its own, so that neither the order of rows nor that of columns matters."""

import math
from collections.abc import Mapping
from types import MappingProxyType
from typing import NamedTuple

import numpy as np

from weakhull.basics import Array, Floats, Ints
from weakhull.columns._cells import Cells, Columns, equal_rows, take
from weakhull.engines.rules._seeds import information
from weakhull.selection._folds import Sample, are_recurring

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
    max_terms: int | None = None
    learner: str = "auto"
    positive: int | None = None  # the class that all rules are to be for
    abstains: bool = False
    # 1 where the second class gets likelier as the column rises.
    monotone: Mapping[str, int] = MappingProxyType({})


class Training(NamedTuple):
    table: Columns  # with the columns that tell most first
    names: list[str]  # of those, in the user's order
    classes: Ints
    repeats: Ints  # how many rows each stands for, in a rule's figures
    weights: Floats  # how much evidence each is
    class_weights: Floats  # for each class, how much it matters to get a row of it right
    origins: Ints  # each row's position among the user's

    def take(self, rows: Array) -> "Training":
        return self._replace(
            table=take(self.table, rows),
            classes=self.classes[rows],
            repeats=self.repeats[rows],
            weights=self.weights[rows],
            origins=self.origins[rows],
        )

    @property
    def totals(self) -> Floats:
        return np.asarray(np.bincount(self.classes, self.weights, len(self.class_weights)))

    @property
    def costs(self) -> Floats:
        """What getting each row wrong costs."""
        return self.weights * self.class_weights[self.classes]

    @property
    def evidence(self) -> Floats:
        """As `costs`. Class weights make some rows count for more, but in all they count as fewer rows."""
        return self.costs * (
            (self.totals @ self.class_weights) / (self.totals @ self.class_weights**2 or 1.0)
        )

    @property
    def groups(self) -> Ints:
        """The same number for equal rows. They rise along the table, which is sorted by its last column first."""
        return equal_rows(dict(reversed(self.table.items())))

    def sample(self) -> Sample:
        """Equal rows are copies, unless the columns have so few values that rows recur by chance."""
        equal = self.groups
        if are_recurring((cells.values for cells in self.table.values()), equal, self.classes):
            return Sample(self.classes, self.weights, np.arange(len(equal)), self.repeats)
        return Sample(self.classes, self.weights, equal, np.ones_like(self.repeats))

    def counts(self, owner: Ints, size: int, amounts: Array | None = None) -> Array:
        """For each owner and class, the number of rows, or the sum of their amounts."""
        width = len(self.class_weights)
        given = self.repeats if amounts is None else amounts
        sums = np.bincount(owner * width + self.classes, given, size * width).reshape(size, width)
        return sums.astype(given.dtype)


def arranged(
    table: Columns, classes: Ints, weights: Floats, class_weights: Floats, are_counts: bool, apart: Ints
) -> Training:
    """Counts are the same as repeated rows: a small table gets every copy, and a large one has them merged.

    Other weights are scaled to the number of equal rows that would say as much (Kish 1965, "Survey sampling").
    Rows that differ in `apart` are not merged.
    """
    rows = np.arange(len(classes))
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
            rows, weights = _merged(equal_rows(table) * len(class_weights) + classes, apart, weights)
        table = take(table, rows)
        classes = classes[rows]
        repeats = weights.astype(np.int64)
    data = Training(table, list(table), classes, repeats, weights, class_weights, rows).take(repeats > 0)
    columns = {name: _without_unused_levels(cells) for name, cells in data.table.items()}
    names = sorted(columns, key=lambda name: (-round(_telling(columns[name], data.classes), 9), name))
    order = np.lexsort(
        [apart[data.origins], data.weights, data.classes, *(columns[name].values for name in names)]
    )
    return data._replace(table={name: columns[name] for name in names}).take(order)


def _merged(kinds: Ints, apart: Ints, counts: Floats) -> tuple[Ints, Floats]:
    """The rows of each kind with their count. A frequent kind comes in parts, so that folds can share it."""
    kinds = np.unique(kinds, return_inverse=True)[1] * (apart.max() + 1) + apart
    _, firsts, same = np.unique(kinds, return_index=True, return_inverse=True)
    totals = np.bincount(same, counts).astype(np.int64)
    most = math.ceil(totals.sum() / LARGE)
    parts = np.ceil(totals / most).astype(np.int64)
    owners = np.repeat(np.arange(len(parts)), parts)
    turns = np.arange(len(owners)) - (np.cumsum(parts) - parts)[owners]
    each, left_over = np.divmod(totals[owners], parts[owners])
    return firsts[owners], (each + (turns < left_over)).astype(float)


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
