"""Box rules for noisy labels: a decision list (Rivest 1987) by penalised likelihood, with a default rule.

Where the truth is more diffuse than a few rules, the list is fitted to labels that a forest has smoothed, as in
Breiman and Shang (1996), "Born again trees".
"""

import math
from typing import NamedTuple

import numpy as np

from weakhull.basics import Floats, Ints
from weakhull.basics._tuning import SMOOTHING
from weakhull.engines.rules._bounds import sharpen_list
from weakhull.engines.rules._grid import new_grid
from weakhull.engines.rules._search import STRICT, ListSearch, Terms
from weakhull.learners._coding import Coding
from weakhull.learners._draft import Draft, smoothed
from weakhull.learners._out_of_bag import out_of_bag
from weakhull.learners._pure import cores_of
from weakhull.learners._training import FEW_ROWS, LARGE, Settings, Training
from weakhull.protocols._choices import DECISION_LIST
from weakhull.protocols._conditions import Conjunction

# Labels that a forest has smoothed hold less chance, so a rule needs to gain less. A harder search fits that chance.
_SMOOTHED = Terms(strictness=0.35, error_cost=0.6, seeds=4, patience=1)
_FOREST_SHARE = 0.65  # the forest's share in each label
_MOST_EVIDENCE = 1.4  # of one row of a rare class. Then a box without any gains what it would unweighted.


class _ScoredList(NamedTuple):
    rules: Draft
    likelihood: float  # of the labels
    penalty: float


def decision_list(data: Training, settings: Settings) -> Draft:
    coding = Coding(data)
    plain = _fit(data, coding, settings)
    if not FEW_ROWS <= data.weights.sum() <= LARGE or (plain.rules.predict(data.table) == data.classes).all():
        return plain.rules
    # How diffuse the truth is does not depend on the class weights.
    forest = out_of_bag(data, coding)
    even = data._replace(class_weights=np.ones_like(data.class_weights))
    rival = _fit(even, coding, settings._replace(positive=None)) if np.ptp(data.class_weights) else plain
    has_pattern = len(rival.rules) > 1 and forest.errors < data.weights.sum() - data.totals.max()
    lead = forest.likelihood - rival.likelihood + rival.penalty
    if lead > (0 if has_pattern else SMOOTHING.clearly):
        return _fit(data, coding, settings, forest.shares).rules
    return plain.rules


def _fit(
    data: Training, coding: Coding, settings: Settings, forest_shares: Floats | None = None
) -> _ScoredList:
    """From the labels alone, or from the labels mixed with a forest's class shares."""
    origins = np.arange(len(data.classes))
    classes, weights = data.classes, data.weights
    if forest_shares is not None:
        mixed = _FOREST_SHARE * forest_shares + (1 - _FOREST_SHARE) * np.eye(len(data.class_weights))[classes]
        origins, classes = np.nonzero(mixed > 0.02)
        weights = weights[origins] * mixed[origins, classes]
    terms = STRICT if forest_shares is None else _SMOOTHED
    terms = terms._replace(
        most_rules=settings.max_rules or math.inf,
        most_bounds=settings.max_conditions or terms.most_bounds,
        least_support=settings.min_support or 0,
        only_class=settings.positive,
    )
    # Class weights make some rows count for more, but add no evidence: in all they count as fewer rows.
    class_weights = (
        data.class_weights * (data.totals @ data.class_weights) / (data.totals @ data.class_weights**2 or 1.0)
    )
    class_weights /= max(class_weights[data.totals > 0].max() / _MOST_EVIDENCE, 1.0)
    search = ListSearch(
        new_grid(coding.columns, origins, classes, weights * class_weights[classes]),
        len(data.class_weights),
        terms,
    )
    found = search.run(int(data.totals.argmax()) if settings.positive is None else 1 - settings.positive)
    sharp, owner = sharpen_list(search.grid, coding.columns, origins, found, search.losses(found))
    if len(kept := search.still_paying(found, [rule.rows for rule in sharp])) < len(sharp):
        found = search.only(found, kept)
        sharp, owner = sharpen_list(search.grid, coding.columns, origins, found, search.losses(found))
    # A sharper rule may empty another.
    used, owner = np.unique(np.append(owner, len(sharp)), return_inverse=True)
    seen = np.zeros((len(used), len(data.class_weights)))
    np.add.at(seen, (owner[:-1], classes), weights)
    first = np.empty(len(data.classes), np.int64)
    first[origins] = owner[:-1]

    real = smoothed(data, data.counts(first, len(used), data.weights))
    shares = smoothed(data, seen)
    disagree = (shares * data.class_weights).argmax(axis=1) != (real * data.class_weights).argmax(axis=1)
    shares[disagree] = real[disagree]  # a rule's label is that of its own rows, whatever the forest thinks
    labels = (shares * data.class_weights).argmax(axis=1)
    conditions = [coding.conditions(sharp[rule]) for rule in used[:-1]]
    rules = listed(data, conditions, labels[:-1], first).with_default_rule(data, shares)
    return _ScoredList(rules, float(data.weights @ np.log(real[first, data.classes])), search.penalty(found))


def empty_list(data: Training) -> Draft:
    nothing = listed(data, [], np.empty(0, np.int64), np.zeros(len(data.classes), np.int64))
    return nothing.with_default_rule(data, smoothed(data, data.totals[None]))


def listed(data: Training, rules: list[Conjunction], classes: Ints, first: Ints) -> Draft:
    """`first` is each row's rule, or their number."""
    members = [np.flatnonzero(first == rule) for rule in range(len(rules))]
    return Draft(learner=DECISION_LIST, classes=classes, tests=rules, geometry=cores_of(data, members))
