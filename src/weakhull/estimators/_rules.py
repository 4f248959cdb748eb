"""Rules, and the rows that meet them."""

import math
from collections.abc import Container, Iterable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from weakhull.basics import Bools, Ints, counted, printable
from weakhull.estimators._columns import Cells, Columns, count_rows
from weakhull.protocols._conditions import Condition, Conjunction
from weakhull.protocols._inequalities import Inequality
from weakhull.spaces._polygons import Polygon
from weakhull.spaces._polytope import Polytope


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


def count_bounds(conditions: Iterable[Condition | Inequality]) -> int:
    """The length of a rule, in which a range counts as two conditions."""
    return sum(max(math.isfinite(one.lower) + math.isfinite(one.upper), 1) for one in conditions)


def with_round_bounds(condition: Condition, cells: Cells, taken: Container[float] = ()) -> Condition:
    """With bounds on whole numbers, or on whole days or hours, such that the same training rows meet it.

    A whole number that is `taken` for a lower bound is no upper bound too, if no row needs that.
    """
    if cells.kind != "number":
        return condition
    if cells.form is None or not cells.form.is_time:
        if (cells.values % 1 > 0).any():
            return condition
        lower, upper = float(np.ceil(condition.lower)) + 0.0, float(np.floor(condition.upper))
        return replace(condition, lower=lower, upper=upper - (upper in taken and upper not in cells.values))
    bounds = {}
    for side, sign in (("lower", 1.0), ("upper", -1.0)):
        if math.isfinite(bound := getattr(condition, side)):
            values = sign * cells.values
            inner = values[values >= sign * bound].min(initial=math.inf)
            outer = values[values < sign * bound].max(initial=-math.inf)
            if inner < math.inf:
                bounds[side] = cells.form.round_bound(bound, float(sign * inner), float(sign * outer))
    return replace(
        condition, lower=bounds.get("lower", condition.lower), upper=bounds.get("upper", condition.upper)
    )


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
    conditions : tuple of Condition or Inequality
        What a row must meet: for a polytope, one for each face; none for a polygon.
    support : int
        How many training rows it decides: those that meet it, and no rule before it.
    precision : float
        The share of those that have its class, by weight.
    polygon : Polygon, Polytope or None
        Where rules are areas, the one that a row must lie in. A rule that is a polytope has one if all columns are
        numbers, and at most 8: the part of the rule within the range of the training rows.
    core : tuple of Condition
        The least box around the training rows that it stands for. Where a model has no default rule, a row that
        meets no rule goes to the rule with the nearest core.
    is_otherwise : bool
        Whether it is the model's `otherwise_`, which takes the rows that meet no rule.
    unless : tuple of Rule
        From `explain`: the earlier rules that give another class to some training rows that meet this one. The row
        meets none of them, and the figures leave their rows out.
    """

    label: Any
    conditions: tuple[Condition | Inequality, ...]
    support: int
    precision: float
    polygon: Polygon | Polytope | None = None
    core: Conjunction = field(default=(), repr=False)
    is_otherwise: bool = field(default=False, repr=False)
    unless: tuple["Rule", ...] = field(default=(), repr=False, compare=False)

    def _tests(self) -> list[str]:
        if self.conditions:
            return list(map(str, self.conditions))
        bare = "otherwise" if self.is_otherwise else "always"
        return [bare if self.polygon is None else f"inside {self.polygon._in_words()}"]

    def _text(self) -> str:
        return printable(f"{self.label}: {' and '.join(self._tests())}")

    def _figures(self) -> str:
        return f"{counted(self.support, 'row')}, precision {self.precision:.3f}"

    def _lines(self) -> list[str]:
        """One for each condition. The last ends in the figures."""
        tests = self._tests() + [f"not ({' and '.join(rule._tests())})" for rule in self.unless]
        lines = [f"{self.label}: {tests[0]}", *(f"and {test}" for test in tests[1:])]
        lines[-1] += f"  [{self._figures()}]"
        return list(map(printable, lines))

    def __str__(self) -> str:
        return " ".join(self._lines())


class Rules(list[Rule]):
    """A model's rules. The position after the last finds its default rule, so that `apply` always gives an index."""

    def __init__(self, rules: Iterable[Rule] = (), otherwise: Rule | None = None) -> None:
        super().__init__(rules)
        self._otherwise = otherwise

    def __getitem__(self, index: Any) -> Any:
        return self._otherwise if self._otherwise and index == len(self) else super().__getitem__(index)
