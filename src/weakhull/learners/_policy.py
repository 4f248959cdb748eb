"""From training rows to a classifier's rules. One set of folds chooses the learner, calibrates it, and reports."""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from weakhull.basics import Array, Floats, warn
from weakhull.columns._cells import take
from weakhull.engines.regions._fit import one_blas_thread
from weakhull.learners._candidates import Candidate, candidates, guessing, is_truth_table
from weakhull.learners._draft import calibrated, finished
from weakhull.learners._positive import riskiest_first
from weakhull.learners._training import FEW_ROWS, Settings, Training
from weakhull.protocols._choices import DENSE, HULL
from weakhull.rules._cores import Cores
from weakhull.rules._odds import Grading
from weakhull.rules._rule_list import RuleList
from weakhull.selection._calibration import Calibration, fitted_to, log_losses, neutral, without_weights
from weakhull.selection._choice import Attempt, race, winner
from weakhull.selection._folds import Fold, Folds, Sample
from weakhull.selection._held_out import HeldOut, Predictions, held_out
from weakhull.spaces._blockwise import BlockSpace


class Tested(NamedTuple):
    rules: RuleList
    held_out: HeldOut | None


def best_rules(space: BlockSpace, data: Training, settings: Settings, folds: Folds) -> Tested:
    with one_blas_thread():
        if exact := _of_truth_table(space, data, settings, folds):
            return exact
        rivals = candidates(space, data, settings)
        if not folds.splits:
            return Tested(_untested(_rules(_without_folds(rivals, data), data, settings), data), None)
        if settings.learner == "auto":
            rivals = [guessing(space), *rivals]
        return _raced(rivals, data, settings, folds)


def _raced(rivals: list[Candidate], data: Training, settings: Settings, folds: Folds) -> Tested:
    weighted = folds._replace(sample=folds.sample._replace(weights=data.costs))
    start = neutral(np.asarray(np.bincount(data.classes, data.evidence, len(data.class_weights))))

    def losses(answers: Array, rows: Sample) -> Floats:
        return log_losses(start, answers["probabilities"], rows)

    attempts = race(
        [partial(_attempt, one, data, settings) for one in rivals], weighted, losses, is_threaded=True
    )
    of_guessing = -float(start.seen @ np.log(start.seen))
    best = winner(attempts, weighted, losses, of_guessing)
    answers = attempts[best].answers

    rules = _rules(rivals[best], data, settings)
    calibration = fitted_to(start, answers["probabilities"], weighted.sample.take(folds.held))
    if settings.positive is not None:
        calibration = without_weights(calibration, rules.as_fitted(data.table), data.classes, data.weights)
    rules = calibrated(rules, calibration, data)
    return Tested(rules, _evidence(answers, calibration, rules, data, folds, settings))


def _of_truth_table(space: BlockSpace, data: Training, settings: Settings, folds: Folds) -> Tested | None:
    """Pure rules, if the limits let them fit every row. No new row can come, so held-out rows set no probability."""
    if settings.learner not in ("auto", HULL) or not is_truth_table(data):
        return None
    settings = settings._replace(min_support=settings.min_support or 1, max_rows=None)
    hulls = [one for one in candidates(space, data, settings) if one.learner == HULL][-1:]
    if not hulls:
        return None
    rules = _rules(hulls[0], data, settings)
    if (rules.predict(data.table) != data.classes).any():
        return None
    return Tested(
        _untested(rules, data), _raced(hulls, data, settings, folds).held_out if folds.splits else None
    )


def _rules(candidate: Candidate, data: Training, settings: Settings) -> RuleList:
    draft = candidate.learn(data, settings)
    if settings.positive is not None:
        draft = riskiest_first(draft, data, settings.positive)
    if settings.learner == HULL and isinstance(draft.geometry, Cores) and not len(draft):
        warn(
            "No pure rule is that short.", advice="Raise max_conditions, or let the data choose the learner."
        )
    return finished(draft, data)


def _attempt(candidate: Candidate, data: Training, settings: Settings, fold: Fold) -> Attempt:
    """The rules are judged as they would be printed."""
    rules = _rules(candidate, data.take(fold.known), settings)
    table = take(data.table, fold.held)
    kinds = [
        ("probabilities", float, (len(data.class_weights),)),
        ("predicted", np.int64),
        ("is_covered", bool),
    ]
    answers = np.empty(len(fold.held), kinds)
    answers["probabilities"] = rules.as_fitted(table)
    answers["predicted"] = rules.predict(table)
    answers["is_covered"] = rules.first_met(table) >= 0
    return Attempt(answers, rules.size)


def _evidence(
    answers: Array,
    calibration: Calibration,
    rules: RuleList,
    data: Training,
    folds: Folds,
    settings: Settings,
) -> HeldOut:
    found = Predictions(
        predicted=np.where(answers["is_covered"] | (not settings.abstains), answers["predicted"], -1),
        probabilities=calibration.applied(answers["probabilities"]),
        class_weights=data.class_weights if settings.positive is None else None,
        has_regions=isinstance(rules.odds, Grading),
    )
    return held_out(found, folds, data.repeats, len(data.class_weights))


def _without_folds(rivals: list[Candidate], data: Training) -> Candidate:
    """The first. But in a handful of rows, with single ones for classes, only a hull or a dense face finds anything."""
    sizes = np.bincount(data.classes[np.unique(data.groups, return_index=True)[1]])
    if (sizes > 1).sum() < 2 and sizes.max() < FEW_ROWS:
        by_name = {one.learner: one for one in rivals}
        return by_name.get(HULL) or by_name.get(DENSE) or rivals[0]
    return rivals[0]


def _untested(rules: RuleList, data: Training) -> RuleList:
    """The learner's own probabilities. Those of a positive class still lose their weights."""
    if rules.positive is None:
        return rules
    shares = np.full(2, 0.5)
    calibration = without_weights(
        Calibration(1.0, shares, shares), rules.as_fitted(data.table), data.classes, data.weights
    )
    return replace(rules, calibration=calibration)
