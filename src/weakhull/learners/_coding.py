"""A mixed table as the search's columns of codes, and the search's boxes as conditions again."""

import numpy as np

from weakhull.basics import Bools, Ints
from weakhull.columns._cells import Cells
from weakhull.engines.rules._bounds import Sharp
from weakhull.engines.rules._grid import ANY, MISSING, Coded, binned
from weakhull.learners._training import Training
from weakhull.protocols._conditions import Condition, Conjunction

_FEWEST_ROWS = 3  # of a value that is not rare


class Coding:
    def __init__(self, data: Training) -> None:
        self._table, self.columns, self._groups = data.table, list[Coded](), dict[str, tuple[Ints, Bools]]()
        # A rare class gets more than its share of the bins.
        weights = data.weights / np.sqrt(data.totals[data.classes])
        for name, cells in data.table.items():
            if cells.kind == "number":
                self.columns.append(binned(cells.values, weights))
            else:
                group, _ = self._groups[name] = _grouped(cells, data)
                self.columns.append(
                    Coded(
                        np.append(group, MISSING)[cells.values].astype(np.uint8),
                        np.bincount(group, minlength=1),
                    )
                )

    def conditions(self, rule: Sharp) -> Conjunction:
        names = list(self._table)
        return tuple(
            self._condition(names[column], int(rule.box[column]), rule.bounds.get(column))
            for column in np.flatnonzero(rule.box != ANY).tolist()
        )

    def _condition(self, name: str, codes: int, bounds: tuple[float, float] | None) -> Condition:
        cells, missing = self._table[name], codes < 0 and bool(self._table[name].missing.any())
        if cells.kind == "number":
            return (
                Condition(name, *bounds, missing=missing)
                if bounds
                else Condition(name, values=(), missing=True)
            )
        group, rare = self._groups[name]
        held = (codes >> group) & 1 == 1
        # A value that was never seen goes with the rare ones, or else with the longer list.
        negated = bool(
            held[rare].any()
            if rare.any()
            else 2 * held.sum() > len(held) > 2 or (cells.kind == "category" and held.all())
        )
        values = tuple(level for level, one in zip(cells.levels, held, strict=True) if one != negated)
        return Condition(name, values=values, negated=negated, missing=missing)


def _grouped(cells: Cells, data: Training) -> tuple[Ints, Bools]:
    """The code of each value, and which are rare. Where codes are too few, values with like classes share one."""
    size = len(cells.levels)
    if size <= MISSING:
        return np.arange(size), np.zeros(size, bool)
    counts = data.counts(cells.values + 1, size + 1, data.weights)[1:]
    rare, lifts = counts.sum(axis=1) < _FEWEST_ROWS, counts / np.maximum(data.totals, 1e-9)
    order = np.lexsort([lifts.max(axis=1) / lifts.sum(axis=1).clip(1e-300), lifts.argmax(axis=1), rare])
    group, common = np.empty(size, np.int64), max(int((~rare).sum()), 1)
    group[order] = np.minimum(np.arange(size) * (MISSING - 1) // common, MISSING - 1)
    return np.unique(np.where(rare, MISSING, group), return_inverse=True)[1], rare
