"""The classifier and its rivals, each as a function from a split table to its figures on the held-out rows."""

import math
import os
import warnings
from typing import NamedTuple

import numpy as np
import pandas as pd
from joblib import Parallel, delayed
from sklearn.ensemble import RandomForestClassifier
from sklearn.metrics import log_loss, roc_auc_score
from sklearn.model_selection import GridSearchCV, train_test_split
from sklearn.tree import DecisionTreeClassifier

import weakhull as wh

FIRST_SEED = 10  # our defaults were tuned on splits 0 to 7


class Split(NamedTuple):
    known: pd.DataFrame
    unseen: pd.DataFrame
    y: np.ndarray
    truth: np.ndarray

    def numbers(self, fill=False):
        """With text one-hot encoded. `fill` puts the median in place of missing numbers."""
        both = pd.get_dummies(pd.concat([self.known, self.unseen])).astype(float)
        both = both.fillna(both[: len(self.y)].median()) if fill else both
        return np.split(both.to_numpy(), [len(self.y)])

    def figures(self, shares, rules=math.nan, conditions=math.nan):
        """With more than two classes, the AUC is the mean of each against the rest."""
        auc = np.mean([roc_auc_score(self.truth == own, shares[:, own]) for own in np.unique(self.truth)])
        loss = log_loss(self.truth, shares, labels=range(shares.shape[1]))
        return [np.mean(shares.argmax(axis=1) == self.truth), auc, loss, rules, conditions]


def largest_class(split):
    return split.figures(np.tile(np.bincount(split.y) / len(split.y), (len(split.truth), 1)), 0, 0)


def bounds(rule):
    """A range counts as two conditions, as it would in a tree."""
    return sum(max(math.isfinite(one.lower) + math.isfinite(one.upper), 1) for one in rule.conditions)


def ours(split, **settings):
    model = wh.WeaklyConvexClassifier(**settings).fit(split.known, split.y)
    _, *rest = split.figures(
        model.predict_proba(split.unseen), len(model.blocks_), sum(map(bounds, model.blocks_))
    )
    return [model.score(split.unseen, split.truth), *rest]


def pure(split):
    return ours(split, min_support=2, cv=0)


def tuned_tree(split):
    """Leaves of five rows or more suit noisy tables, and smaller ones clean tables."""
    known, unseen = split.numbers()
    sizes = [size for size in 2 ** np.arange(1, 12) if size < len(known) / 2]
    search = GridSearchCV(
        DecisionTreeClassifier(random_state=0),
        [
            {"max_leaf_nodes": sizes[:8], "min_samples_leaf": [5]},
            {"max_leaf_nodes": sizes[3::2], "min_samples_leaf": [1]},
        ],
    )
    tree = search.fit(known, split.y).best_estimator_
    depths = tree.tree_.compute_node_depths()[tree.tree_.children_left < 0] - 1
    # Add-one smoothing of the leaves, without which one pure leaf would ruin the log loss.
    counts = tree.predict_proba(unseen) * tree.tree_.n_node_samples[tree.apply(unseen), None] + 1
    return split.figures(counts / counts.sum(axis=1, keepdims=True), len(depths), depths.sum())


def forest(split):
    known, unseen = split.numbers()
    shares = RandomForestClassifier(random_state=0).fit(known, split.y).predict_proba(unseen) + 0.005
    return split.figures(shares / shares.sum(axis=1, keepdims=True))


def figs(split):
    """With its default of 12 splits."""
    from imodels import FIGSClassifier

    def depths(node, depth=0):
        return [depth] if node.left is None else depths(node.left, depth + 1) + depths(node.right, depth + 1)

    known, unseen = split.numbers(fill=True)
    model = FIGSClassifier(random_state=0).fit(known, split.y)
    leaves = [depth for tree in model.trees_ for depth in depths(tree)]
    shares = model.predict_proba(unseen) + 0.005
    return split.figures(shares / shares.sum(axis=1, keepdims=True), len(leaves), sum(leaves))


def ripper(split):
    """It learns one class at a time, the rarest first. A rule's probabilities are its training rows' shares."""
    import wittgenstein

    both = pd.concat([split.known, split.unseen], ignore_index=True)
    both = both.fillna(split.known.median(numeric_only=True)).fillna("missing")
    both, y = both.set_axis([f"c{place}" for place in range(both.shape[1])], axis=1), split.y
    rules, owner, left = [], np.full(len(both), -1), np.ones(len(y), bool)
    for label in np.argsort(np.bincount(y))[:-1]:
        model = wittgenstein.RIPPER(random_state=0)
        model.fit(both[: len(y)][left].reset_index(drop=True), y[left] == label, pos_class=True)
        binned = model.bin_transformer_.transform(both.copy())
        for rule in model.ruleset_.rules:
            owner[(owner < 0) & both.index.isin(rule.covers(binned).index)] = len(rules)
            rules.append(rule)
        left &= y != label
    counts = np.ones((len(rules) + 1, y.max() + 1))
    np.add.at(counts, (owner[: len(y)], y), 1)
    shares = (counts / counts.sum(axis=1, keepdims=True))[owner[len(y) :]]
    return split.figures(shares, len(rules), sum(len(rule.conds) for rule in rules))


def _quietly(job, arguments):
    with warnings.catch_warnings(action="ignore"):
        return job(*arguments)


def in_parallel(job, tasks):
    """Each task is a tuple of arguments."""
    return Parallel(os.cpu_count(), batch_size=1)(delayed(_quietly)(job, task) for task in tasks)


def _on_split(learners, X, y, seed):
    split = Split(*train_test_split(X, y, test_size=0.3, stratify=y, random_state=seed))
    return [learner(split) for learner in learners]


def compare(learners, tables, splits):
    """Figures by table, split, learner and kind, on stratified 70/30 splits."""
    seeds = range(FIRST_SEED, FIRST_SEED + splits)
    found = in_parallel(_on_split, [(learners, *table, seed) for table in tables for seed in seeds])
    return np.reshape(found, (len(tables), splits, len(learners), -1))
