"""The candidates for rules that are boxes: a decision list for noisy labels, and pure rules for clean ones."""

from collections.abc import Iterator

import numpy as np

from weakhull.basics import Floats, progress, warn
from weakhull.basics._tuning import SELECTION
from weakhull.estimators._rule_lists import BoxRules
from weakhull.estimators._rules import count_bounds
from weakhull.estimators.learners._decision_list import add_otherwise, decision_list, plain_list, smoothed
from weakhull.estimators.learners._pure import pure_rules
from weakhull.estimators.learners._training import FEW_ROWS, Settings, Training
from weakhull.hulls._selection import DECISION_LIST, HULL, Candidate, choose

_FOLDS = 5
_HELD_OUT_ROWS = 1000  # in all; of a smaller table, every row once


def box_rules(data: Training, settings: Settings) -> tuple[str, BoxRules]:
    if settings.learner == HULL:
        if not len((rules := _pure_rules(data, settings)).classes):
            warn(
                "No pure rule is that short.",
                advice="Raise max_conditions, or let the data choose the learner.",
            )
        return HULL, rules
    if settings.learner == DECISION_LIST:
        return DECISION_LIST, decision_list(data, settings)[0]
    winner = choose(_candidates(data, settings))
    return winner.learner, winner.answer


def _candidate(learner: str, rules: BoxRules, data: Training) -> Candidate[BoxRules]:
    size = sum(map(count_bounds, rules.conditions)) + SELECTION.default_rule * (rules.left is not None)
    return Candidate(learner, rules, data.errors(rules.labels()[rules.decide(data.table)]), size)


def _candidates(data: Training, settings: Settings) -> Iterator[Candidate[BoxRules]]:
    exactly = settings._replace(min_support=settings.min_support or 1)
    if _is_truth_table(data):
        exact = _candidate(HULL, _pure_rules(data, exactly._replace(max_rows=None)), data)
        if not exact.errors:  # else the limits on rules forbid it
            yield exact
            return
    rules, looks_clean = decision_list(data, settings)
    listed = _candidate(DECISION_LIST, rules, data)
    if data.weights.sum() < FEW_ROWS:
        yield listed
        # Few rows can be told apart in many ways, but only a real pattern in about one rule a class.
        for spare, tried in (1, exactly), (0, settings):
            pure = _pure_rules(data, tried)
            if len(pure.classes) <= len(data.stakes) + len(rules.classes) + spare:
                yield _candidate(HULL, pure, data)
    elif not listed.errors:
        yield from (listed, _candidate(HULL, _pure_rules(data, exactly), data))
    elif looks_clean:
        # Pure rules fit any training rows, so only held-out rows can judge them.
        of_list, of_pure = _held_out_errors(data, settings)
        pure = _pure_rules(data, settings, of_pure)
        yield Candidate(
            DECISION_LIST,
            rules,
            of_list,
            SELECTION.held_out_rule * len(rules.classes) + SELECTION.default_rule,
        )
        yield Candidate(HULL, pure, of_pure, SELECTION.held_out_rule * len(pure.classes))
    else:
        yield listed


def _held_out_errors(data: Training, settings: Settings) -> Floats:
    """Of a decision list and of pure rules, by cross-validation, and scaled to the whole table."""
    fold, errors = data.folds(_FOLDS), np.zeros(2)
    folds = min(-(-_FOLDS * _HELD_OUT_ROWS // len(fold)), fold.max() + 1)
    if not fold.any():  # all rows are equal, so nothing can be held out
        return errors
    with progress("Comparing learners", folds) as report:
        for one in range(folds):
            known, unseen = data.take(fold != one), data.take(fold == one)
            for place, rules in enumerate([plain_list(known, settings), _pure_rules(known, settings)]):
                errors[place] += unseen.errors(rules.labels()[rules.decide(unseen.table)])
            report(one + 1)
    return np.asarray(errors * data.weights.sum() / data.weights[fold < folds].sum())


def _pure_rules(data: Training, settings: Settings, held_out_errors: float = 0.0) -> BoxRules:
    """They look surer than they are, so their probabilities allow for the errors that they will make."""
    rules = pure_rules(data, settings)
    if not len(rules.classes):  # all were too long
        add_otherwise(rules, data, np.zeros_like(data.classes), smoothed(data, data.totals[None]))
    elif held_out_errors > len(rules.classes):
        wrong = (1 - np.eye(len(data.stakes))[rules.classes]) / (len(data.stakes) - 1)
        shares = rules.decided + wrong * held_out_errors / len(rules.classes)
        shares[np.arange(len(shares)), rules.classes] = shares.max(axis=1) + 1
        rules.shares = shares / shares.sum(axis=1, keepdims=True)
    return rules


def _is_truth_table(data: Training) -> bool:
    """Whether the columns are bits, and each combination is there with one label. Then nothing is left to guess."""
    bits = [np.unique(cells.values, return_inverse=True) for cells in data.table.values()]
    varying = [codes for values, codes in bits if len(values) > 1]
    if any(len(values) > 2 for values, _ in bits) or 2 ** len(varying) > len(data.classes):
        return False
    rows = sum((codes << place for place, codes in enumerate(varying)), np.zeros_like(data.classes))
    return len(np.unique(rows)) == len(np.unique(rows * len(data.stakes) + data.classes)) == 2 ** len(varying)
