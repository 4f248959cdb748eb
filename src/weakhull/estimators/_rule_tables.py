"""What each rule does on labelled rows, and what each column adds."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from weakhull.basics import Floats, InputError, Ints, printable
from weakhull.rules._rule import Rule
from weakhull.rules._rule_list import RuleList
from weakhull.spaces.inputs._times import is_missing

NO_RULE = "no rule: the nearest one decides"


def class_codes(model: Any, labels: Any, count: int) -> tuple[Ints, list[Any]]:
    """The position of each label among the classes, which gain the labels that the model does not know."""
    if len(given := model._true_labels(labels)) != count:
        raise InputError(f"There are {count} rows and {len(given)} labels.", advice="Give one label each.")
    if any(missing := list(map(is_missing, given))):
        raise InputError(
            f"Row {missing.index(True)} has no label.",
            advice="Drop the rows without one.",
            row=missing.index(True),
        )
    known = {label: own for own, label in enumerate(model.classes_.tolist())}
    codes = [known.setdefault(label, len(known)) for label in given]
    return np.array(codes, np.int64), list(known)


def rule_counts(rules: Ints, classes: Ints, n_rules: int, n_classes: int) -> Ints:
    """For each rule, its rows of each class."""
    return np.bincount(rules * n_classes + classes, minlength=n_rules * n_classes).reshape(n_rules, n_classes)


def rule_row(
    place: int, rule: Rule | None, rows: int, correct: int, of_class: int | None, total: int
) -> dict[str, Any]:
    """`of_class` counts all rows of the rule's class, and `total` all rows. No rule stands for the nearest."""
    precision = correct / rows if rows else None
    return {
        "rule": place,
        "label": rule and rule.label,
        "conditions": printable(" and ".join(rule._tests())) if rule else NO_RULE,
        "rows": rows,
        "correct": correct,
        "precision": precision,
        "recall": correct / of_class if of_class else None,
        "lift": precision * total / of_class if of_class and precision is not None else None,
    }


def _shown_rules(model: Any) -> list[Rule]:
    return [rule for rule in (*model.blocks_, model.otherwise_) if rule]


def _rows_of(model: Any, counts: Ints, totals: Sequence[int | None]) -> list[dict[str, Any]]:
    total = sum(filter(None, totals))
    each_rule = zip(_shown_rules(model), counts.tolist(), model._rules.labels(), strict=False)
    return [
        rule_row(place, rule, sum(own), own[label], totals[label], total)
        for place, (rule, own, label) in enumerate(each_rule)
    ]


def rule_table(model: Any, X: Any, y: Any) -> list[dict[str, Any]]:
    if (X is None) != (y is None):
        raise InputError("Give both X and y, or neither for the training rows.")
    rules: RuleList = model._rules
    if X is None:
        counts = rules.figures.counts
        if model.otherwise_ or model.coverage_ == 1:
            rows = _rows_of(model, counts, counts.sum(axis=0).tolist())
        else:
            rows = _rows_of(
                model, counts, [None] * counts.shape[1]
            )  # the rows that met no rule were not counted
        if rules.figures.expected is not None:
            for row, rule in zip(rows, _shown_rules(model), strict=True):
                row["expected"] = rule.expected
        return rows

    table = model._table(X)
    decider = rules.decide(table)
    is_beyond = (rules.first_met(table) < 0) & (rules.otherwise is None)
    classes, labels = class_codes(model, y, len(decider))
    counts = rule_counts(decider[~is_beyond], classes[~is_beyond], len(_shown_rules(model)), len(labels))
    rows = _rows_of(model, counts, np.bincount(classes, minlength=len(labels)).tolist())
    if is_beyond.any():
        is_right = rules.labels()[decider] == classes
        rows.append(rule_row(len(rows), None, int(is_beyond.sum()), int(is_right[is_beyond].sum()), None, 0))
    return rows


def importances(rules: RuleList) -> Floats:
    """Each rule splits its rows from those left for later ones, as a node of a tree does."""
    counts = rules.figures.counts.astype(float)
    gains = dict.fromkeys(rules.schema.kinds, 0.0)
    later = np.cumsum(counts[::-1], axis=0)[::-1]

    def impurity(own: Floats) -> float:
        return float(own.sum() - own @ own / max(own.sum(), 1))

    for rule in range(len(rules.classes)):
        gain = max(impurity(later[rule]) - impurity(counts[rule]) - impurity(later[rule] - counts[rule]), 0)
        for name, share in rules.column_shares(rule).items():
            gains[name] += gain * share
    return np.asarray(np.divide(list(gains.values()), sum(gains.values()) or 1))
