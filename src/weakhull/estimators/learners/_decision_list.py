"""Box rules for noisy labels: a decision list (Rivest 1987) by penalised likelihood, with a default rule.

Where the truth is more diffuse than a few rules, the list is fitted to labels that a forest has smoothed, as in
Breiman and Shang (1996), "Born again trees".
"""

import math
from typing import NamedTuple

import numpy as np

from weakhull.basics import Floats, Ints
from weakhull.basics._tuning import SELECTION
from weakhull.engines.rules._bounds import sharpen_list
from weakhull.engines.rules._grid import new_grid
from weakhull.engines.rules._search import STRICT, ListSearch, Terms
from weakhull.estimators._columns import take
from weakhull.estimators._rule_lists import BoxRules, RuleList
from weakhull.estimators.learners._coding import Coding
from weakhull.estimators.learners._out_of_bag import out_of_bag
from weakhull.estimators.learners._pure import counted_rules
from weakhull.estimators.learners._training import FEW_ROWS, LARGE, Settings, Training

# Labels that a forest has smoothed hold less chance, so a rule needs to gain less. A harder search fits that chance.
_SMOOTHED = Terms(strictness=0.35, error_cost=0.6, seeds=4, patience=1)
_FOREST_SHARE = 0.65  # the forest's share in each label
_MOST_EVIDENCE = 1.4  # of one row of a rare class. Then a box without any gains what it would unweighted.
_PRIOR_ROWS = 2.0  # with the whole table's class shares, added to each rule's for its probabilities


class _Fit(NamedTuple):
    rules: BoxRules
    likelihood: float  # of the labels
    penalty: float


def decision_list(data: Training, settings: Settings) -> tuple[BoxRules, bool]:
    """The list, and whether so few errors remain that the labels may be clean."""
    coding, even = Coding(data), data._replace(stakes=np.ones_like(data.stakes))
    plain = _fit(data, coding, settings)
    errors = even.errors(plain.rules.labels()[plain.rules.decide(data.table)])
    guessing = data.weights.sum() - data.totals.max()
    if not errors or not FEW_ROWS <= data.weights.sum() <= LARGE:
        return plain.rules, errors <= SELECTION.clean_without_forest * guessing
    # How diffuse the truth is does not depend on the class weights.
    forest, rival = out_of_bag(data, coding), _fit(even, coding, settings) if np.ptp(data.stakes) else plain
    has_pattern = len(rival.rules.classes) > 1 and forest.errors < guessing
    lead = forest.likelihood - rival.likelihood + rival.penalty
    is_diffuse = lead > (0 if has_pattern else SELECTION.clearly)
    chosen = _fit(data, coding, settings, forest.shares) if is_diffuse else plain
    # If a few rules explain the labels clearly better than a forest does, the errors that remain are noise.
    return chosen.rules, forest.errors <= SELECTION.clean * guessing and lead >= -SELECTION.clearly


def plain_list(data: Training, settings: Settings) -> BoxRules:
    """Without a forest's help, which is quicker."""
    return _fit(data, Coding(data), settings).rules


def _fit(data: Training, coding: Coding, settings: Settings, forest_shares: Floats | None = None) -> _Fit:
    """From the labels alone, or from the labels mixed with a forest's class shares."""
    origins, classes, weights = np.arange(len(data.classes)), data.classes, data.weights
    if forest_shares is not None:
        mixed = _FOREST_SHARE * forest_shares + (1 - _FOREST_SHARE) * np.eye(len(data.stakes))[classes]
        origins, classes = np.nonzero(mixed > 0.02)
        weights = weights[origins] * mixed[origins, classes]
    terms = STRICT if forest_shares is None else _SMOOTHED
    terms = terms._replace(
        most_rules=settings.max_rules or math.inf,
        most_bounds=settings.max_conditions or terms.most_bounds,
        least_support=settings.min_support or 0,
    )
    # Stakes make some rows count for more, but add no evidence: in all they count as fewer rows.
    stakes = data.stakes * (data.totals @ data.stakes) / (data.totals @ data.stakes**2 or 1.0)
    stakes /= max(stakes[data.totals > 0].max() / _MOST_EVIDENCE, 1.0)
    search = ListSearch(
        new_grid(coding.columns, origins, classes, weights * stakes[classes]), len(data.stakes), terms
    )
    found = search.run(int(data.totals.argmax()))
    sharp, owner = sharpen_list(search.grid, coding.columns, origins, found, search.losses(found))
    if len(kept := search.still_paying(found, [rule.rows for rule in sharp])) < len(sharp):
        found = search.only(found, kept)
        sharp, owner = sharpen_list(search.grid, coding.columns, origins, found, search.losses(found))
    # A sharper rule may empty another.
    used, owner = np.unique(np.append(owner, len(sharp)), return_inverse=True)
    seen, first = np.zeros((len(used), len(data.stakes))), np.empty(len(data.classes), np.int64)
    np.add.at(seen, (owner[:-1], classes), weights)
    first[origins] = owner[:-1]

    real = smoothed(data, data.counts(first, len(used), data.weights))
    shares = smoothed(data, seen)
    disagree = (shares * data.stakes).argmax(axis=1) != (real * data.stakes).argmax(axis=1)
    shares[disagree] = real[disagree]  # a rule's label is that of its own rows, whatever the forest thinks
    labels = (shares * data.stakes).argmax(axis=1)
    rules = counted_rules(data, [coding.conditions(sharp[rule]) for rule in used[:-1]], labels[:-1], first)
    add_otherwise(rules, data, first, shares)
    return _Fit(rules, float(data.weights @ np.log(real[first, data.classes])), search.price(found))


def smoothed(data: Training, counts: Floats, prior_rows: float = _PRIOR_ROWS) -> Floats:
    padded = counts + prior_rows * (data.totals + 0.5) / (data.totals + 0.5).sum()
    return np.asarray(padded / padded.sum(axis=1, keepdims=True))


def add_otherwise(rules: RuleList, data: Training, first: Ints, shares: Floats) -> None:
    """Let the rows that meet no rule have one label. `first` and `shares` count it as the rule after the last."""
    staked = np.maximum(shares * data.stakes, 1e-12)
    left = take(data.table, first == len(shares) - 1)
    rules.other_levels = {
        name: [left[name].levels[code] for code in np.unique(left[name].values) if code >= 0]
        for name in rules.needed()
        if left[name].kind == "category"
    }
    rules.rest = int(staked[-1].argmax())
    rules.shares, rules.left = staked / staked.sum(axis=1, keepdims=True), data.counts(first, len(shares))[-1]
