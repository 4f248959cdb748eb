"""One rule for the cases of interest in Bryant and Lempert's simulation runs, against PRIM."""

import os
import sys
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
from ema_workbench.analysis import prim
from sklearn.model_selection import RepeatedStratifiedKFold

import weakhull as wh


def our_box(X, y, coverage):
    model = wh.tradeoff(X, y, 1).pick(coverage=coverage)
    return lambda rows: model.predict(rows) == 1, len(model.blocks_[0].conditions)


def prims_box(X, y, coverage):
    """The most precise box on its peeling trajectory that covers enough. The settings are its tutorial's."""
    with warnings.catch_warnings(action="ignore"):
        box = prim.Prim(X, y, threshold=0.8, peel_alpha=0.1).find_box()
    steps = box.peeling_trajectory
    step = steps[steps.coverage >= coverage].density.idxmax()
    limits = box.box_lims[step].astype(float)
    # A bound that no peel has moved is no bound.
    lower = limits.iloc[0].where(limits.iloc[0] > X.min(), -np.inf)
    upper = limits.iloc[1].where(limits.iloc[1] < X.max(), np.inf)
    return lambda rows: (rows.ge(lower) & rows.le(upper)).all(axis=1).to_numpy(), steps.res_dim[step]


def trade(inside, y):
    return f"{inside[y == 1].mean():.2f}, {y[inside].mean():.2f}"


def run():
    if not (folder := os.environ.get("WEAKHULL_DATA")):
        sys.exit(
            "Set WEAKHULL_DATA to a folder with bryant.csv, which is among the examples of EMAworkbench."
        )
    table = pd.read_csv(Path(folder) / "bryant.csv")
    X, y = table.iloc[:, 2:11], table["Greater than 90%"].to_numpy()
    folds = list(RepeatedStratifiedKFold(n_splits=5, n_repeats=2, random_state=0).split(X, y))
    for coverage in (0.73, 0.9):
        for name, learner in (("ours", our_box), ("PRIM", prims_box)):
            holds, columns = learner(X, y, coverage)
            inside = [
                learner(X.iloc[known].reset_index(drop=True), y[known], coverage)[0](X.iloc[unseen])
                for known, unseen in folds
            ]
            yield {
                "coverage asked for": coverage,
                "box": name,
                "columns": int(columns),
                "coverage, precision": trade(holds(X), y),
                "held out": trade(np.concatenate(inside), np.concatenate([y[unseen] for _, unseen in folds])),
            }
