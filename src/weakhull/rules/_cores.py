"""Where rules are boxes: the least box around each rule's training rows, and the distance of a row from it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from weakhull.basics import Floats
from weakhull.columns._cells import Cells, Columns, count_rows
from weakhull.protocols._conditions import Condition, Conjunction
from weakhull.rules._tests import holds


class Cores(NamedTuple):
    boxes: Sequence[Conjunction]  # one a rule, with a side in every column
    scales: dict[str, float]  # the distance that one unit of each column counts for

    def distances(self, rule: int, table: Columns) -> Floats:
        total = np.zeros(count_rows(table))
        with np.errstate(over="ignore"):
            for side in self.boxes[rule]:
                if scale := self.scales[side.column]:
                    total += _offset(side, table[side.column]) * scale
        return total

    def box(self, names: Sequence[str]) -> tuple[Floats, Floats]:
        """Around all cores, in some columns of numbers. It is NaN where they have no number."""
        cores = [{side.column: (side.lower, side.upper) for side in core} for core in self.boxes]
        sides = np.reshape([[core[name] for name in names] for core in cores], (len(cores), len(names), 2))
        ends = np.where(np.isfinite(sides), sides, np.nan)
        return np.fmin.reduce(ends, (0, 2), initial=np.nan), np.fmax.reduce(ends, (0, 2), initial=np.nan)


def _offset(side: Condition, cells: Cells) -> Floats:
    """How far cells are from one side of a core, as in the embedding. A missing value costs nothing."""
    if cells.kind == "number":
        return np.asarray(np.fmax(np.maximum(side.lower - cells.values, cells.values - side.upper), 0))
    return np.where(holds(side, cells) | cells.missing, 0, 1.0 if len(side.values or ()) == 1 else 0.5)
