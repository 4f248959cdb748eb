"""Rules, and the rows that meet them."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from weakhull.basics import Bools, Ints, counted, number, printable
from weakhull.estimators._columns import Cells, Columns, count_rows
from weakhull.protocols._conditions import Condition, Conjunction
from weakhull.spaces._polygons import Polygon


def holds(condition: Condition, cells: Cells) -> Bools:
    if cells.kind != "number":
        listed = set(condition.values or ())
        passes = [
            condition.values is None or (level in listed) != condition.negated for level in cells.levels
        ]
        return np.array([*passes, condition.missing])[cells.values]
    within = (
        (cells.values >= condition.lower) & (cells.values <= condition.upper) & (condition.values is None)
    )
    return within | cells.missing if condition.missing else within


def matching(conditions: Conjunction, table: Columns, rows: Ints | None = None) -> Ints:
    """Those of the rows, by default all, that meet every condition."""
    for condition in conditions:
        cells = table[condition.column]
        met = holds(condition, cells if rows is None else cells.take(rows))
        rows = np.flatnonzero(met) if rows is None else rows[met]
    return np.arange(count_rows(table)) if rows is None else rows


@dataclass(frozen=True)
class Rule:
    """One block of a classifier. The first rule that a row meets decides it.

    Attributes
    ----------
    label : object
        The class that it gives.
    conditions : tuple of Condition
        What a row must meet; none for a polygon.
    support : int
        How many training rows meet it.
    precision : float
        The share of those that have its class.
    polygon : Polygon or None
        In the plane or on a map, the area that a row must lie in.
    core : tuple of Condition
        The least box around the training rows of its class that meet it. A row that meets no rule goes to the
        rule with the nearest core.
    """

    label: Any
    conditions: Conjunction
    support: int
    precision: float
    polygon: Polygon | None = None
    core: Conjunction = field(default=(), repr=False)

    def __str__(self) -> str:
        if self.polygon is None:
            test = " and ".join(map(str, self.conditions)) or "always"
        else:
            test = "inside " + " ".join(f"({number(x)}, {number(y)})" for x, y in self.polygon.vertices)
        return printable(
            f"{self.label}: {test}  [{counted(self.support, 'row')}, precision {self.precision:.3f}]"
        )
