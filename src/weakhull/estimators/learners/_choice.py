"""Judging the noise in a table, and so which learner suits it.

Three learners compete. The *strict* list keeps only rules that chance cannot explain, and finds the truth where that
is a few rules. The *advised* list follows a forest, where the truth is more diffuse. *Pure* rules make no error, and
are the best where labels are clean.
"""

import numpy as np

from weakhull.basics import Floats, progress
from weakhull.estimators._rule_lists import BoxRules, RuleList
from weakhull.estimators.learners._coding import Coding
from weakhull.estimators.learners._forest import opinion
from weakhull.estimators.learners._paying import add_otherwise, paying_rules, smoothed
from weakhull.estimators.learners._pure import pure_rules
from weakhull.estimators.learners._training import FEW_ROWS, LARGE, Settings, Training

_CLEAN = 0.35  # with at most this share of the errors of guessing, a forest suggests that labels may be clean
_CLEAN_IF_LARGE = 0.02  # the same for a list, which with many rows is as good as pure rules
_ERRORS_A_RULE = 0.5  # what one more rule must save on held-out rows
_CLEARLY = 12.0  # nats, by which one likelihood must exceed another for chance not to explain it
_SPOTLESS = 0.001  # the share of rows that may look like strays in clean data, at sharp corners
_FOLDS = 5
_VALIDATED_ROWS = 1000  # held out in all, or every row once


def consistent_rules(data: Training, settings: Settings, held_out_errors: float = 0.0) -> BoxRules:
    """Pure rules. They look surer than they are, so their probabilities allow for the errors that they will make."""
    rules = pure_rules(data, settings)
    if not len(rules.classes):  # all were too long
        add_otherwise(rules, data, np.zeros_like(data.classes), smoothed(data, data.totals[None]))
    elif held_out_errors > len(rules.classes):
        wrong = (1 - np.eye(len(data.stakes))[rules.classes]) / (len(data.stakes) - 1)
        shares = rules.decided + wrong * held_out_errors / len(rules.classes)
        shares[np.arange(len(shares)), rules.classes] = shares.max(axis=1) + 1
        rules.shares = shares / shares.sum(axis=1, keepdims=True)
    return rules


def best_rules(data: Training, settings: Settings) -> BoxRules:
    if _is_truth_table(data):
        exact = consistent_rules(data, _exactly(settings)._replace(max_rows=None))
        if not _errors(exact, data):  # else the limits on rules forbid it
            return exact
    coding, count = Coding(data), data.weights.sum()
    strict = paying_rules(data, coding, settings)
    if count < FEW_ROWS:
        return _pure_if_short(data, settings, strict.rules)
    even = data._replace(stakes=np.ones_like(data.stakes))
    wrong = _errors(strict.rules, even)
    if not wrong:  # both can fit every row
        return _pure_if_alike(data, _exactly(settings), strict.rules)
    if count > LARGE:
        is_clean = wrong <= _CLEAN_IF_LARGE * (count - data.totals.max())
        return _pure_if_better(data, settings, strict.rules) if is_clean else strict.rules
    # How diffuse the truth is does not depend on what is at stake.
    forest, rival = (
        opinion(data, coding),
        paying_rules(even, coding, settings) if np.ptp(data.stakes) else strict,
    )
    lead = forest.likelihood - (rival.likelihood - rival.price)
    is_diffuse = lead > (0 if len(rival.rules.classes) > 1 and forest.error < 1 else _CLEARLY)
    chosen = paying_rules(data, coding, settings, forest.shares).rules if is_diffuse else strict.rules
    if forest.error > _CLEAN or lead < -_CLEARLY:
        return chosen
    if forest.error < _CLEAN / 3 and forest.strays <= _SPOTLESS:
        pure = consistent_rules(data, settings, forest.error * (count - data.totals.max()))
        return pure if _errors(pure, data) <= _errors(chosen, data) else chosen
    return _pure_if_better(data, settings, chosen)


def _exactly(settings: Settings) -> Settings:
    return settings._replace(min_support=settings.min_support or 1)


def _pure_if_short(data: Training, settings: Settings, listed: BoxRules) -> BoxRules:
    """Few rows can be told apart in many ways, but only a real pattern in about one rule a class."""
    for spare, tried in ((1, _exactly(settings)), (0, settings)):
        pure = consistent_rules(data, tried)
        is_short = len(pure.classes) <= len(data.stakes) + len(listed.classes) + spare
        if is_short and _errors(pure, data) <= _errors(listed, data):
            return pure
    return listed


def _pure_if_alike(data: Training, settings: Settings, listed: BoxRules) -> BoxRules:
    """Pure rules describe every class and leave equal margins, which is worth some more rules."""
    if data.weights.sum() > LARGE and len(listed.classes) > len(data.stakes):
        return listed
    pure = consistent_rules(data, settings)
    return pure if not _errors(pure, data) and len(pure.classes) <= 2 * (len(listed.classes) + 1) else listed


def _pure_if_better(data: Training, settings: Settings, listed: BoxRules) -> BoxRules:
    ours, theirs = _held_out_errors(data, settings)
    if ours > theirs:
        return listed
    pure = consistent_rules(data, settings, ours)
    return pure if _ERRORS_A_RULE * (len(pure.classes) - len(listed.classes) - 1) <= theirs - ours else listed


def _held_out_errors(data: Training, settings: Settings) -> Floats:
    """Of pure rules and of the strict list, scaled to the whole table."""
    fold, errors = data.folds(_FOLDS), np.zeros(2)
    folds = min(-(-_FOLDS * _VALIDATED_ROWS // len(fold)), _FOLDS)
    with progress("Judging the noise", folds) as report:
        for one in range(folds):
            known, unseen = data.take(fold != one), data.take(fold == one)
            rivals = consistent_rules(known, settings), paying_rules(known, Coding(known), settings).rules
            errors += [_errors(rules, unseen) for rules in rivals]
            report(one + 1)
    return errors * _FOLDS / folds


def _errors(rules: RuleList, data: Training) -> float:
    return float(data.worth[rules.labels()[rules.decide(data.table)] != data.classes].sum())


def _is_truth_table(data: Training) -> bool:
    """Whether the columns are bits, and each combination is there with one label. Then nothing is left to guess."""
    bits = [np.unique(cells.values, return_inverse=True) for cells in data.table.values()]
    varying = [codes for values, codes in bits if len(values) > 1]
    if any(len(values) > 2 for values, _ in bits) or 2 ** len(varying) > len(data.classes):
        return False
    rows = sum((codes << place for place, codes in enumerate(varying)), np.zeros_like(data.classes))
    return len(np.unique(rows)) == len(np.unique(rows * len(data.stakes) + data.classes)) == 2 ** len(varying)
