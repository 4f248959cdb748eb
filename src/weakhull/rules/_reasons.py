"""Why a row goes to its rule, in words: the terms that carry a sum, or the conditions that it fails."""

from collections.abc import Mapping

import numpy as np

from weakhull.basics import Ints, counted
from weakhull.basics._wording import significant
from weakhull.columns._cells import Columns, count_rows, take
from weakhull.protocols._conditions import Condition, in_forms
from weakhull.protocols._inequalities import Inequality
from weakhull.rules._areas import Areas
from weakhull.rules._rule_list import RuleList
from weakhull.rules._scorecard import Scorecard
from weakhull.rules._tests import passes

_MOST = 3  # rules, and columns of a sum, that are named


def reasons(rules: RuleList, table: Columns) -> list[tuple[str, ...]]:
    """For each row. It is empty where the rule's own conditions say all."""
    first = rules.first_met(table)
    found: list[list[str]] = [[] for _ in first]
    for rule, tests in enumerate(rules.tests):
        rows = np.flatnonzero(first == rule)
        for test in tests:
            if isinstance(test, Inequality):
                for row, text in zip(
                    rows, _of_sum(test, rules.typical, take(table, rows), True), strict=True
                ):
                    found[row].append(f"it has {text}")
    rows = np.flatnonzero(first < 0)
    for row, texts in zip(rows, _failures(rules, take(table, rows)), strict=True):
        found[row] = texts
    return list(map(tuple, found))


def _failures(rules: RuleList, table: Columns) -> list[list[str]]:
    """For rows that meet no rule: a failed condition of each of the rules that they come nearest to meeting."""
    count = count_rows(table)
    if not len(rules):
        return [["the model has no rule"]] * count
    if isinstance(rules.geometry, Areas):
        return [[f"it lies outside the {counted(len(rules), 'area')} of the rules"]] * count
    n_failed = np.zeros((len(rules), count), np.int64)
    failed = np.zeros((len(rules), count), np.int64)
    for rule, tests in enumerate(rules.tests):
        for place, test in reversed(list(enumerate(tests))):
            fails = ~passes(test, table)
            n_failed[rule] += fails
            failed[rule, fails] = place
    nearest = np.argsort(n_failed, axis=0, kind="stable")[:_MOST]
    found: list[list[str]] = [[] for _ in range(count)]
    for rule, tests in enumerate(rules.tests):
        for place, test in enumerate(tests):
            rows: Ints = np.flatnonzero((nearest == rule).any(axis=0) & (failed[rule] == place))
            if isinstance(test, Condition):
                texts = [f"it fails {in_forms((test,), rules.schema.forms)[0]}"] * len(rows)
            else:
                texts = [
                    f"it has only {text}" for text in _of_sum(test, rules.typical, take(table, rows), False)
                ]
            for row, text in zip(rows, texts, strict=True):
                found[row].append(f"for rule {rule}, {text}" if len(rules) > 1 else text)
    return found


def _of_sum(test: Inequality, typical: Mapping[str, float], table: Columns, is_met: bool) -> list[str]:
    points = Scorecard.of(test, typical)
    names = list(points.columns)
    texts = []
    for own in points.by_column(table):
        if np.isnan(own).any():
            texts.append(f"part of a sum, since {names[np.isnan(own).argmax()]} is missing")
            continue
        telling = np.argsort(-np.abs(own), kind="stable")[:_MOST]
        terms = ", ".join(f"{names[place]} {_brief(own[place]):+g}" for place in telling)
        verb = "suffice" if is_met else "are needed"
        texts.append(
            f"{_brief(own.sum()):g} points where {points.needed:g} {verb}, counted from typical values ({terms})"
        )
    return texts


def _brief(points: float) -> float:
    return significant(points, 4) + 0.0
