"""The tests in a rule, and the rows that pass them. The printed rule is exactly what predicts."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace

import numpy as np

from weakhull.basics import Bools, Floats, Ints
from weakhull.columns._cells import Cells, Columns, count_rows
from weakhull.geometry._faces import Faces
from weakhull.protocols._conditions import Condition
from weakhull.protocols._inequalities import Inequality, Term, column_of

Test = Condition | Inequality
Tests = tuple[Test, ...]
"""Of one rule."""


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


def count_bounds(conditions: Iterable[Test]) -> int:
    """The length of a rule, in which a range counts as two conditions."""
    return sum(max(math.isfinite(one.lower) + math.isfinite(one.upper), 1) for one in conditions)


def with_ranges(tests: Tests) -> Tests:
    """The same tests, with the bounds on each column of numbers in one condition."""
    joined: dict[str | int, Test] = {}
    for place, test in enumerate(tests):
        if not isinstance(test, Condition) or test.values is not None:
            joined[place] = test
        elif isinstance(first := joined.get(test.column), Condition):
            lower, upper = max(first.lower, test.lower), min(first.upper, test.upper)
            joined[test.column] = replace(
                first, lower=lower, upper=upper, missing=first.missing and test.missing
            )
        else:
            joined[test.column] = test
    return tuple(joined.values())


def term_values(term: Term, table: Columns, fills: Mapping[str, float]) -> Floats:
    """A missing number without a fill stays NaN."""
    if isinstance(term, Condition):
        return holds(term, table[term.column]).astype(float)
    cells = table[term]
    return np.where(cells.missing, fills[term], cells.values) if term in fills else cells.values


def summed(inequality: Inequality, table: Columns, fills: Mapping[str, float]) -> Floats:
    total = np.zeros(count_rows(table))
    with np.errstate(over="ignore", invalid="ignore"):
        for factor, term in zip(inequality.factors, inequality.terms, strict=True):
            total += factor * term_values(term, table, fills)
    return total


def passes(test: Test, table: Columns) -> Bools:
    if isinstance(test, Condition):
        return holds(test, table[test.column])
    total = summed(test, table, dict(test.fills))
    return (total >= test.lower - test._slack) & (total <= test.upper + test._slack)


def columns_in(test: Test) -> tuple[str, ...]:
    return (test.column,) if isinstance(test, Condition) else test.columns


def matching(tests: Tests, table: Columns, rows: Ints | None = None) -> Ints:
    """Those of the rows, by default all, that pass every test."""
    for test in tests:
        if rows is None:
            rows = np.flatnonzero(passes(test, table))
        else:
            own = {name: table[name].take(rows) for name in columns_in(test)}
            rows = rows[passes(test, own)]
    return np.arange(count_rows(table)) if rows is None else rows


def as_faces(
    tests: Iterable[Test], names: list[str], fixed: Columns, fills: Mapping[str, float] | None = None
) -> Faces:
    """Tests as half-spaces in the named columns, for points that lack no value. Other columns have one `fixed` row.

    For a value that this row lacks, `fills` stand in, or else each test's own.
    """
    faces = [_as_face(test, names, fixed, fills) for test in tests]
    normals = np.reshape([normal for normal, _ in faces], (len(faces), len(names)))
    return Faces(normals, np.array([offset for _, offset in faces], float))


def _as_face(
    test: Test, names: list[str], fixed: Columns, fills: Mapping[str, float] | None
) -> tuple[Floats, float]:
    factors = np.zeros(len(names))
    if isinstance(test, Condition):
        if test.column in fixed:
            return factors, 1.0 if holds(test, fixed[test.column])[0] else -1.0
        if math.isinf(test.lower) == math.isinf(test.upper):  # it asks only whether the value is missing
            return factors, 1.0 if test.values is None else -1.0
        test = Inequality((1.0,), (test.column,), test.lower, test.upper)
    constant = 0.0
    for factor, term in zip(test.factors, test.terms, strict=True):
        if column_of(term) in fixed:
            constant += factor * float(term_values(term, fixed, fills or dict(test.fills))[0])
        elif isinstance(term, str):
            factors[names.index(term)] += factor
    if test.lower > -math.inf:
        return -factors, constant - test.lower
    return factors, test.upper - constant
