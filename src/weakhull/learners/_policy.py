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
from weakhull.protocols._choices import HULL
from weakhull.rules._cores import Cores
from weakhull.rules._odds import Grading
from weakhull.rules._rule_list import RuleList
from weakhull.selection._calibration import Calibration, fitted_to, log_losses, neutral
from weakhull.selection._choice import Attempt, race, winner
from weakhull.selection._folds import Fold, Folds, Sample
from weakhull.selection._held_out import HeldOut, Predictions, held_out
from weakhull.spaces._blockwise import BlockSpace


class Tested(NamedTuple):
    rules: RuleList
    held_out: HeldOut | None


def best_rules(space: BlockSpace, data: Training, settings: Settings, folds: Folds) -> Tested:
    with one_blas_thread():
        rivals = candidates(space, data, settings)
        # New rows of a whole truth table are among those seen, so held-out rows are no guide to them.
        is_known = (
            is_truth_table(data)
            and settings.learner in ("auto", HULL)
            and _fits_exactly(rivals, data, settings)
        )
        if is_known:
            rivals = [one for one in rivals if one.learner == HULL][-1:]
            settings = _for_every_row(settings)
        if not folds.splits:
            return Tested(_untested(_without_folds(rivals, data, settings), data), None)
        if settings.learner == "auto" and not is_known:
            rivals = [guessing(space), *rivals]

        weighted = folds._replace(sample=folds.sample._replace(weights=data.costs))
        start = neutral(np.asarray(np.bincount(data.classes, data.evidence, len(data.class_weights))))

        def losses(answers: Array, rows: Sample) -> Floats:
            return log_losses(start, answers["probabilities"], rows)

        trials = race(
            [partial(_trial, one, data, settings) for one in rivals], weighted, losses, is_threaded=True
        )
        of_guessing = -float(start.seen @ np.log(start.seen))
        best = winner(trials, weighted, losses, of_guessing)
        rules = _rules(rivals[best], data, settings)

    answers = trials[best].answers
    calibration = fitted_to(start, answers["probabilities"], weighted.sample.take(folds.held))
    if settings.positive is not None:
        calibration = calibration._replace(class_weights=data.class_weights)
    evidence = _evidence(answers, calibration, rules, data, folds, settings)
    return Tested(_untested(rules, data) if is_known else calibrated(rules, calibration, data), evidence)


def _rules(candidate: Candidate, data: Training, settings: Settings) -> RuleList:
    draft = candidate.learn(data, settings)
    if settings.positive is not None:
        draft = riskiest_first(draft, data, settings.positive)
    if settings.learner == HULL and isinstance(draft.geometry, Cores) and not len(draft):
        warn(
            "No pure rule is that short.", advice="Raise max_conditions, or let the data choose the learner."
        )
    return finished(draft, data)


def _trial(candidate: Candidate, data: Training, settings: Settings, fold: Fold) -> Attempt:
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


def _for_every_row(settings: Settings) -> Settings:
    return settings._replace(min_support=settings.min_support or 1, max_rows=None)


def _fits_exactly(rivals: list[Candidate], data: Training, settings: Settings) -> bool:
    """Whether there is a hull among them, and the limits on rules let it get every row right."""
    hulls = [one for one in rivals if one.learner == HULL]
    return (
        bool(hulls)
        and (hulls[-1].learn(data, _for_every_row(settings)).predict(data.table) == data.classes).all()
    )


def _without_folds(rivals: list[Candidate], data: Training, settings: Settings) -> RuleList:
    """The first learner. But in a handful of rows with single ones for classes, only the last finds anything."""
    sizes = np.bincount(data.classes[np.unique(data.groups, return_index=True)[1]])
    is_bare = (sizes > 1).sum() < 2 and sizes.max() < FEW_ROWS
    return _rules(rivals[-1 if is_bare else 0], data, settings)


def _untested(rules: RuleList, data: Training) -> RuleList:
    """The learner's own probabilities. Those of a positive class still lose their weights."""
    if rules.positive is None:
        return rules
    shares = np.full(2, 0.5)
    return replace(rules, calibration=Calibration(1.0, shares, shares, data.class_weights, is_tested=False))
