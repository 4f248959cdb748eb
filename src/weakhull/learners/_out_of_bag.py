"""A random forest's class shares for each row, from the trees that did not see it (Breiman 2001)."""

import math
from typing import NamedTuple

import numpy as np

from weakhull.basics import Floats
from weakhull.engines._threads import in_threads
from weakhull.learners._coding import Coding
from weakhull.learners._training import Training

_TREES = 60
_MOST_SPREAD = 20  # values of a category that get a column each


class OutOfBag(NamedTuple):
    shares: Floats  # [row, class]
    likelihood: float  # of the labels, once the shares are made as bold or as timid as suits them best
    errors: float


def out_of_bag(data: Training, coding: Coding) -> OutOfBag:
    from sklearn import config_context
    from sklearn.tree import DecisionTreeClassifier

    features = []
    for cells, coded in zip(data.table.values(), coding.columns, strict=True):
        values = coded.codes if cells.kind == "number" else cells.values
        is_spread = 2 < len(cells.levels) <= _MOST_SPREAD
        features.append(values[:, None] == np.arange(len(cells.levels)) if is_spread else values)
    X = np.column_stack(features).astype(np.float32)
    totals = data.totals
    tried = math.ceil(min(0.3 * X.shape[1], 3 * math.sqrt(X.shape[1])))
    groups = data.groups
    usual = totals / totals.sum()

    def votes(seed: int) -> Floats:
        """Equal rows are drawn together, or a copy would tell a tree the label of a row that it did not see."""
        count = groups.max() + 1
        draws = np.bincount(np.random.RandomState(seed).randint(count, size=count), minlength=count)[groups]
        tree = DecisionTreeClassifier(min_samples_leaf=3, max_features=tried, random_state=seed)
        with config_context(skip_parameter_validation=True, assume_finite=True):
            tree.fit(X, data.classes, draws * data.weights, check_input=False)
        own = np.zeros((len(X), len(totals)))
        own[:, tree.classes_] = tree.predict_proba(X, check_input=False) * (draws == 0)[:, None]
        return own

    seeds = np.random.RandomState(0).randint(2**31 - 1, size=_TREES).tolist()
    shares = sum(in_threads(votes, seeds, X.size > 20_000), np.zeros((len(X), len(totals))))
    shares[shares.sum(axis=1) == 0] = usual  # in a tiny table, some row is seen by every tree
    shares /= shares.sum(axis=1, keepdims=True)

    def likelihood(floor: float, boldness: float) -> float:
        odds = usual * (shares / np.maximum(usual, 1e-12) + floor) ** boldness
        return float(data.weights @ np.log(odds[np.arange(len(X)), data.classes] / odds.sum(axis=1)))

    best = max(
        likelihood(floor, power) for floor in (0.01, 0.1, 0.5, 2, 8) for power in (0, 0.5, 0.75, 1, 1.5, 2, 3)
    )
    return OutOfBag(shares, best, float(data.weights[shares.argmax(axis=1) != data.classes].sum()))
