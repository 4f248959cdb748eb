"""Probabilities for rows that lack a value where no training row did. The rules say nothing of such rows."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np

from weakhull.basics import Floats
from weakhull.columns._cells import Cells, Columns, count_rows, take

COUNT = 32

StandIns = Mapping[str, list[Any]]
"""For each column without gaps: values at even steps through the training rows, in an order of its own."""


def stand_ins_of(table: Columns, names: Iterable[str]) -> StandIns:
    random = np.random.default_rng(0)
    found = {}
    for name in sorted(names):
        cells = table[name]
        if not cells.missing.any():
            steps = (random.permutation(COUNT) + 0.5) / COUNT
            values = np.quantile(cells.values, steps, method="inverted_cdf").tolist()
            found[name] = values if cells.kind == "number" else [cells.levels[code] for code in values]
    return found


def new_gaps(table: Columns, stand_ins: StandIns) -> list[str]:
    return [name for name in stand_ins if table[name].missing.any()]


def averaged(probabilities: Callable[[Columns], Floats], table: Columns, stand_ins: StandIns) -> Floats:
    """Over the values that each such cell might have had."""
    found = probabilities(table)
    if names := new_gaps(table, stand_ins):
        has_gap = np.any([table[name].missing for name in names], axis=0)
        rows = take(table, has_gap)
        total = np.zeros((count_rows(rows), found.shape[1]))
        for turn in range(COUNT):
            total += probabilities(
                rows | {name: _filled(rows[name], stand_ins[name][turn]) for name in names}
            )
        found[has_gap] = total / COUNT
    return found


def _filled(cells: Cells, value: Any) -> Cells:
    if cells.kind == "number":
        return cells._replace(values=np.where(cells.missing, value, cells.values))
    levels = cells.levels if value in cells.levels else (*cells.levels, value)
    return Cells(cells.kind, np.where(cells.missing, levels.index(value), cells.values), levels)
