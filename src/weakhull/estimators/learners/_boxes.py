"""The candidates for rules that are boxes: a decision list for noisy labels, and pure rules for clean ones."""

from collections.abc import Iterator

import numpy as np

from weakhull.basics._tuning import SELECTION
from weakhull.estimators._rule_lists import BoxRules
from weakhull.estimators._rules import count_bounds
from weakhull.estimators.learners._decision_list import add_otherwise, decision_list, smoothed
from weakhull.estimators.learners._pure import pure_rules
from weakhull.estimators.learners._training import FEW_ROWS, Settings, Training
from weakhull.hulls._selection import DECISION_LIST, HULL, Candidate, choose


def box_rules(data: Training, settings: Settings) -> tuple[str, BoxRules]:
    if settings.learner == HULL:
        return HULL, _pure_rules(data, settings)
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
    rules, forest_errors = decision_list(data, settings)
    yield (listed := _candidate(DECISION_LIST, rules, data))
    guessing = data.weights.sum() - data.totals.max()
    if data.weights.sum() < FEW_ROWS:
        # Few rows can be told apart in many ways, but only a real pattern in about one rule a class.
        for spare, tried in (1, exactly), (0, settings):
            if (
                len((pure := _pure_rules(data, tried)).classes)
                <= len(data.stakes) + len(rules.classes) + spare
            ):
                yield _candidate(HULL, pure, data)
    elif forest_errors is None:
        if listed.errors <= SELECTION.clean_without_forest * guessing:
            yield _candidate(
                HULL, _pure_rules(data, settings if listed.errors else exactly, listed.errors), data
            )
    elif forest_errors <= SELECTION.clean * guessing:
        yield _candidate(HULL, _pure_rules(data, settings, forest_errors), data)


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
