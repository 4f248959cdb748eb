"""Polytopes on 5 and 15 rows a class, from tables that the choice of learner was not tuned on."""

import numpy as np
import pandas as pd
from sklearn.datasets import load_digits
from sklearn.linear_model import LogisticRegression
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

import weakhull as wh
from benchmarks import learners, noisy, tables

KEEL = "texture movement_libras penbased spambase ring"
OTHERS = "MASS crabs sex index", "dslabs olive area region", "modeldata ad_data Class", "DAAG ais sex sport"
DRAWS = 3


def trial(X, y, count, seed):
    random = np.random.default_rng(seed)
    known = np.concatenate([random.permutation(np.flatnonzero(y == own))[:count] for own in np.unique(y)])
    unseen = np.setdiff1d(np.arange(len(y)), known)
    split = learners.Split(X.iloc[known], X.iloc[unseen], y[known], y[unseen])
    weights = 1 / np.bincount(split.truth)[split.truth]  # the classes are even, as in training
    model = wh.WeaklyConvexClassifier("polytopes").fit(split.known, split.y)
    numbers, new_numbers = split.numbers(fill=True)
    rival = make_pipeline(StandardScaler(), LogisticRegression(max_iter=1000)).fit(numbers, split.y)
    figures = (
        model.predict(split.unseen) == split.truth,
        model.predict_proba(split.unseen).max(axis=1),
        rival.predict(new_numbers) == split.truth,
    )
    return [np.average(one, weights=weights) for one in figures]


def run():
    digits = load_digits()
    every = [(pd.DataFrame(digits.data).add_prefix("x"), digits.target), *map(tables.load, KEEL.split())]
    every += [noisy.load(*one.split()) for one in OTHERS]
    for count in 5, 15:
        found = learners.in_parallel(
            trial, [(*table, count, seed) for table in every for seed in range(DRAWS)]
        )
        names = "accuracy", "mean stated probability", "logistic regression"
        yield {"rows a class": count} | {
            name: f"{mean:.3f}" for name, mean in zip(names, np.mean(found, axis=0), strict=True)
        }
