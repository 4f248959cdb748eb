"""One face of a rule that is a polytope: the test that is printed, and the depth that gives probabilities."""

import math
from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np

from weakhull.basics import Bools, Floats
from weakhull.basics._documents import Document, field, numbers
from weakhull.estimators._columns import Columns, count_rows
from weakhull.estimators._rules import holds
from weakhull.protocols._conditions import Condition
from weakhull.protocols._inequalities import Inequality, Term, column_of, read_terms, write_terms

Test = Condition | Inequality


def term_values(term: Term, table: Columns, fills: Mapping[str, float]) -> Floats:
    """A missing number without a fill stays NaN."""
    if isinstance(term, Condition):
        return holds(term, table[term.column]).astype(float)
    cells = table[term]
    return np.where(cells.missing, fills[term], cells.values) if term in fills else cells.values


def summed(
    factors: Iterable[float], terms: Iterable[Term], table: Columns, fills: Mapping[str, float]
) -> Floats:
    total = np.zeros(count_rows(table))
    with np.errstate(over="ignore", invalid="ignore"):
        for factor, term in zip(factors, terms, strict=True):
            total += factor * term_values(term, table, fills)
    return total


def passes(test: Test, table: Columns) -> Bools:
    if isinstance(test, Condition):
        return holds(test, table[test.column])
    total = summed(test.factors, test.terms, table, dict(test.fills))
    return (total >= test.lower) & (total <= test.upper)


class Face(NamedTuple):
    test: Test
    # A row's depth is this sum, in which a missing number counts as its column's median.
    factors: tuple[float, ...]
    terms: tuple[Term, ...]
    offset: float
    slack: float = 0.0  # of a sum: how far the rule's training rows are within its bound, on average

    @property
    def columns(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(map(column_of, self.terms)))

    def depths(self, table: Columns, medians: Mapping[str, float]) -> Floats:
        return np.nan_to_num(summed(self.factors, self.terms, table, medians) + self.offset, nan=-math.inf)

    def document(self) -> Document:
        own = {"factors": list(self.factors), "terms": write_terms(self.terms), "offset": self.offset}
        return {"test": self.test._document(), "depth": own, "slack": self.slack}

    @classmethod
    def read(cls, document: Document, columns: dict[str, str]) -> "Face":
        test, depth = field(document, "test", dict), field(document, "depth", dict)
        terms = read_terms(depth, columns)
        return cls(
            (Inequality if "terms" in test else Condition)._from_document(test, columns),
            tuple(numbers(field(depth, "factors", list), "the factors", (len(terms),)).tolist()),
            terms,
            field(depth, "offset", float),
            field(document, "slack", float),
        )


def linear(
    factors: Iterable[float],
    terms: Iterable[Term],
    names: list[str],
    fixed: Columns,
    fills: Mapping[str, float],
) -> tuple[Floats, float]:
    """A sum as its factor on each of the named columns, and a constant. The other columns have one `fixed` row."""
    row, constant = np.zeros(len(names)), 0.0
    for factor, term in zip(factors, terms, strict=True):
        if column_of(term) in fixed:
            constant += factor * float(term_values(term, fixed, fills)[0])
        elif isinstance(term, str):
            row[names.index(term)] += factor
    return row, constant


def halfspace(test: Test, names: list[str], fixed: Columns) -> Floats:
    """As w·x + b >= 0, with b last, for points that lack no value."""
    if isinstance(test, Condition) and (
        test.column in fixed or math.isinf(test.lower) == math.isinf(test.upper)
    ):
        is_met = holds(test, fixed[test.column])[0] if test.column in fixed else test.values is None
        return np.append(np.zeros(len(names)), 1.0 if is_met else -1.0)
    own = Inequality((1.0,), (test.column,), test.lower, test.upper) if isinstance(test, Condition) else test
    row, constant = linear(own.factors, own.terms, names, fixed, dict(own.fills))
    return (
        np.append(row, constant - own.lower)
        if own.lower > -math.inf
        else -np.append(row, constant - own.upper)
    )
