"""A sum as a table of points. Each number counts from a typical value, so that the points needed are few."""

import math
from collections.abc import Mapping
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from weakhull.basics import Floats, column_text, counted, number, printable
from weakhull.columns._cells import Columns, count_rows
from weakhull.protocols._conditions import Condition
from weakhull.protocols._inequalities import Inequality, Term, column_of
from weakhull.rules._tests import Test, Tests, term_values

_LONG = 4  # terms
_MOST_LINES = 20


def is_long(test: Test) -> bool:
    return isinstance(test, Inequality) and len(test.terms) >= _LONG


def _signed(value: float) -> str:
    return f"+{number(value)}" if value >= 0 else number(value)


class Scorecard(NamedTuple):
    """A row passes if its points are at least those `needed`."""

    columns: dict[str, list[tuple[float, Term]]]  # the terms of each, with their factors
    typical: Mapping[str, float]
    fills: Mapping[str, float]
    needed: float

    @classmethod
    def of(cls, test: Inequality, typical: Mapping[str, float]) -> "Scorecard":
        sign = 1 if test.lower > -math.inf else -1
        needed = Decimal(repr(test.lower if sign > 0 else -test.upper))
        columns: dict[str, list[tuple[float, Term]]] = {}
        for factor, term in zip(test.factors, test.terms, strict=True):
            columns.setdefault(column_of(term), []).append((sign * factor, term))
            if isinstance(term, str):
                needed -= Decimal(repr(sign * factor)) * Decimal(repr(typical[term]))
        return cls(columns, typical, dict(test.fills), float(needed) + 0.0)

    @property
    def heading(self) -> str:
        return f"points >= {number(self.needed)}"

    def lines(self) -> list[str]:
        """One for each column."""
        shown = list(self.columns.values())[:_MOST_LINES]
        width = max(len(_signed(terms[0][0])) for terms in shown)
        lines = []
        for terms in shown:
            text = self._line(terms)
            lines.append(" " * (width - len(_signed(terms[0][0]))) + text)
        if more := len(self.columns) - len(shown):
            lines.append(f"and {counted(more, 'more column')}, which the exported rules have")
        return lines

    def _line(self, terms: list[tuple[float, Term]]) -> str:
        """A column of numbers comes first. Beside it there can only be a term for its missing values."""
        texts = [f"{_signed(factor)} {self._words(term)}" for factor, term in terms]
        if isinstance(name := terms[0][1], str) and name in self.fills:
            return f"{texts[0]}, or {_signed(terms[1][0]) if len(terms) > 1 else 0} if missing"
        return ", ".join(texts)

    def _words(self, term: Term) -> str:
        if isinstance(term, Condition):
            return f"if {term}"
        name = f"[{term}]" if set(term) & set("+-*/<>=()") else column_text(term)
        typical = self.typical[term]
        return f"* ({name} {'-' if typical > 0 else '+'} {number(abs(typical))})" if typical else f"* {name}"

    def by_column(self, table: Columns) -> Floats:
        """[row, column]. They are NaN for a missing number that nothing stands in for."""
        points = np.zeros((count_rows(table), len(self.columns)))
        for own, terms in zip(points.T, self.columns.values(), strict=True):
            for factor, term in terms:
                typical = self.typical[term] if isinstance(term, str) else 0
                own += factor * (term_values(term, table, self.fills) - typical)
        return points


def condition_lines(tests: Tests, typical: Mapping[str, float]) -> list[str]:
    """A line for each test of a rule, and below each long sum its table."""
    lines = list[str]()
    for test in tests:
        lead = "and " if lines else ""
        if isinstance(test, Inequality) and is_long(test):
            points = Scorecard.of(test, typical)
            lines += [lead + points.heading, *(f"    {line}" for line in points.lines())]
        else:
            lines.append(f"{lead}{test}")
    return list(map(printable, lines))
