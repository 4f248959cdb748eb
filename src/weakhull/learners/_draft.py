"""What a learner finds, and the one place where that becomes a `RuleList`."""

import math
from collections.abc import Container, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from weakhull.basics import Floats, Ints
from weakhull.columns._cells import Cells
from weakhull.geometry._flats import Flat, flat_of
from weakhull.learners._training import Training
from weakhull.protocols._conditions import Condition
from weakhull.rules._areas import Areas
from weakhull.rules._cores import Cores
from weakhull.rules._depths import Depths
from weakhull.rules._rule_list import Figures, OrderedRules, RuleList, Schema
from weakhull.rules._stand_ins import stand_ins_of
from weakhull.rules._tests import Tests
from weakhull.selection._calibration import Calibration, unweighted

_PRIOR_ROWS = 2.0  # with the whole table's class shares, added to each rule's for its probabilities


@dataclass(frozen=True, eq=False, kw_only=True)
class Draft(OrderedRules):
    """Rules that predict, but do not yet know the table's columns or their own figures."""

    def with_default_rule(self, data: Training, shares: Floats) -> "Draft":
        """`shares` are those of the classes in each rule, and then among the rows that meet none."""
        weighted = np.maximum(shares * data.class_weights, 1e-12)
        return replace(
            self, otherwise=int(weighted[-1].argmax()), odds=weighted / weighted.sum(axis=1, keepdims=True)
        )


def smoothed(data: Training, counts: Floats) -> Floats:
    """Class shares, from counts by rule and class."""
    padded = counts + _PRIOR_ROWS * (data.totals + 0.5) / (data.totals + 0.5).sum()
    return np.asarray(padded / padded.sum(axis=1, keepdims=True))


def finished(draft: Draft, data: Training) -> RuleList:
    if isinstance(draft.geometry, Cores):
        draft = replace(draft, tests=_with_round_boxes(draft.tests, data))
    first = draft.first_met(data.table)
    schema = Schema(
        kinds={name: data.table[name].kind for name in data.names},
        forms={name: form for name in data.names if (form := data.table[name].form)},
        other_levels=_other_levels(draft, data, first),
        flat=_flat_of(data) if isinstance(draft.geometry, Depths) else None,
        stand_ins={}
        if isinstance(draft.geometry, Areas)
        else stand_ins_of(data.table, filter(draft.reads, data.names)),
    )
    return RuleList(
        learner=draft.learner,
        classes=draft.classes,
        tests=draft.tests,
        geometry=draft.geometry,
        otherwise=draft.otherwise,
        odds=draft.odds,
        positive=draft.positive,
        schema=schema,
        figures=_figures(draft, data, first),
    )


def calibrated(rules: RuleList, calibration: Calibration, data: Training) -> RuleList:
    """With what to expect of each rule on new rows. That cannot be told if a class had no weight."""
    figures = rules.figures
    if data.class_weights[data.totals > 0].all():
        chances = calibration.applied(rules.as_fitted(data.table))
        if calibration.class_weights is None:  # else they are unweighted already
            chances = unweighted(chances, data.class_weights)
        first = rules.first_met(data.table)
        owners = np.where(first < 0, len(rules), first)
        labels = rules.labels()[owners] if rules.positive is None else rules.positive
        sums = np.bincount(owners, data.weights * chances[np.arange(len(owners)), labels], len(rules) + 1)
        totals = np.bincount(owners, data.weights, len(rules) + 1)
        figures = figures._replace(expected=sums / totals.clip(1e-300))
    return replace(rules, calibration=calibration, figures=figures)


def _figures(draft: Draft, data: Training, first: Ints) -> Figures:
    size = len(draft) + 1
    owners = np.where(first < 0, len(draft), first)
    counts = data.counts(owners, size)
    overruled = []
    if draft.otherwise is not None:  # pure rules do not overrule
        for rule, own in enumerate(draft.classes):
            earlier = np.unique(first[draft.meeting(rule, data.table)])
            overruled.append(earlier[draft.classes[earlier] != own].tolist())
    precisions = None
    if (data.weights != data.repeats).any():
        weights = data.counts(owners, size, data.weights)
        precisions = weights[np.arange(size), draft.labels()] / weights.sum(axis=1).clip(1e-300)
    left = None if draft.otherwise is None else counts[-1]
    base_rate = 1.0 if draft.positive is None else float(data.totals[draft.positive] / data.totals.sum())
    return Figures(counts[:-1], counts[:-1], left, overruled, precisions, base_rate=base_rate)


def _other_levels(draft: Draft, data: Training, first: Ints) -> dict[str, list[Any]]:
    """A core names the values of its own rows, so beside cores only the default rule's are needed."""
    if isinstance(draft.geometry, Depths):
        rows = np.arange(len(first))
    elif draft.otherwise is not None:
        rows = np.flatnonzero(first < 0)
    else:
        return {}
    return {
        name: [cells.levels[code] for code in np.unique(cells.values[rows]) if code >= 0]
        for name, cells in data.table.items()
        if cells.kind == "category" and draft.reads(name)
    }


def _flat_of(data: Training) -> Flat | None:
    """Of the complete rows, on the columns of numbers. Times and ranks take no part in it."""
    numbers = [data.table[name] for name in data.names if data.table[name].kind == "number"]
    used = np.flatnonzero([cells.adds_up for cells in numbers])
    if not len(used):
        return None
    rows = np.column_stack([numbers[place].values for place in used])
    rows = rows[np.isfinite(rows).all(axis=1)]
    if len(rows) <= len(used) + 1 or (flat := flat_of(rows)) is None:
        return None
    return flat.among(used, len(numbers))


def _with_round_boxes(rules: Sequence[Tests], data: Training) -> list[Tests]:
    boxes = [[test for test in tests if isinstance(test, Condition)] for tests in rules]
    taken: dict[str, set[float]] = {name: set() for name in data.table}
    for box in boxes:
        for side in box:
            if math.isfinite(side.lower):
                taken[side.column].add(math.ceil(side.lower))
    return [
        tuple(with_round_bounds(side, data.table[side.column], taken[side.column]) for side in box)
        for box in boxes
    ]


def with_round_bounds(condition: Condition, cells: Cells, taken: Container[float] = ()) -> Condition:
    """With bounds on whole numbers, or on whole days or hours, such that the same training rows meet it.

    A whole number that is `taken` for a lower bound is no upper bound too, if no row needs that.
    """
    if cells.kind != "number":
        return condition
    if cells.form is None or not cells.form.is_time:
        if (cells.values % 1 > 0).any():
            return condition
        lower = float(np.ceil(condition.lower)) + 0.0
        upper = float(np.floor(condition.upper))
        if upper in taken and upper not in cells.values:
            upper -= 1
        return replace(condition, lower=lower, upper=upper)
    bounds = {"lower": condition.lower, "upper": condition.upper}
    for side, sign in (("lower", 1.0), ("upper", -1.0)):
        if math.isfinite(bound := bounds[side]):
            values = sign * cells.values
            inner = values[values >= sign * bound].min(initial=math.inf)
            outer = values[values < sign * bound].max(initial=-math.inf)
            if inner < math.inf:
                bounds[side] = cells.form.round_bound(bound, float(sign * inner), float(sign * outer))
    return replace(condition, lower=bounds["lower"], upper=bounds["upper"])
