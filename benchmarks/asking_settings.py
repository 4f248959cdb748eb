"""`ask` on feasibility problems, against random runs, an SVM and a Gaussian process that ask near their own edge."""

import warnings

import numpy as np
from scipy.spatial.distance import cdist
from scipy.stats import qmc
from sklearn.gaussian_process import GaussianProcessClassifier
from sklearn.gaussian_process.kernels import RBF
from sklearn.svm import SVC

import weakhull as wh
from benchmarks.feasibility import PROBLEMS

DRAWS, BATCH, START, BUDGETS = 4, 10, 20, (50, 100, 200)


def by_hull(rows, labels):
    if not labels.any():
        return lambda points: np.zeros(len(points), bool)
    return wh.learn(wh.Polytopes(), rows[labels], rows[~labels]).widened(rows[~labels]).contains


def by_svm(rows, labels):
    """Labels are clean, so its margin is hard. Its γ did best on the problems that `ask` was tuned on."""
    return SVC(C=1e4, gamma=8 / rows.shape[1]).fit(rows, labels)


def by_process(rows, labels):
    return GaussianProcessClassifier(1e3 * RBF(0.5, (0.1, 3))).fit(rows, labels)


def at_random(rows, labels, random):
    return random.random((BATCH, rows.shape[1]))


def asked(rows, labels, random):
    return wh.ask(wh.Polytopes(), rows[labels], rows[~labels], count=BATCH, ranges=[(0, 1)] * rows.shape[1])


def near_edge(fit):
    """After an even start with both classes: of the candidates nearest the edge, the farthest from all runs.

    One question in five is the farthest of all candidates.
    """

    def choose(rows, labels, random):
        candidates = qmc.Sobol(rows.shape[1], seed=random).random_base2(13)
        if len(rows) < START or len(set(labels)) < 2:
            return candidates[:BATCH]
        model, gaps, chosen = fit(rows, labels), cdist(candidates, rows).min(axis=1), []
        depths = (
            model.decision_function(candidates)
            if fit is by_svm
            else model.predict_proba(candidates)[:, 1] - 0.5
        )
        near = np.argsort(np.abs(depths))[:300]
        for turn in range(BATCH):
            chosen.append(gaps.argmax() if turn % 5 == 4 else near[gaps[near].argmax()])
            gaps = np.minimum(gaps, cdist(candidates, candidates[chosen[-1:]])[:, 0])
        return candidates[chosen]

    return choose


def predictor(fit):
    return lambda rows, labels: fit(rows, labels).predict if len(set(labels)) > 1 else by_hull(rows, labels)


METHODS = {
    "**`ask`**, widened hull": (asked, by_hull),
    "at random, widened hull": (at_random, by_hull),
    "SVM": (near_edge(by_svm), predictor(by_svm)),
    "Gaussian process": (near_edge(by_process), predictor(by_process)),
    "`ask`, then the SVM": (asked, predictor(by_svm)),
}


def curve(choose, learn, is_feasible, width, random):
    rows, tests = np.empty((0, width)), random.random((20_000, width))
    for budget in BUDGETS:
        while len(rows) < budget:
            rows = np.vstack([rows, choose(rows, is_feasible(rows), random)])
        found, truth = learn(rows, is_feasible(rows))(tests), is_feasible(tests)
        yield (found ^ truth).sum() / (found | truth).sum()


def run(seed=0):
    random = np.random.default_rng(seed)
    for width in (2, 3, 4, 5):
        problems = [problem(width, random) for problem in PROBLEMS for _ in range(DRAWS)]
        for name, method in METHODS.items():
            with warnings.catch_warnings(action="ignore"):
                errors = np.mean([list(curve(*method, one, width, random)) for one in problems], axis=0)
            yield {"columns": width, "questions and learner": name} | {
                f"{budget} runs": f"{error:.3f}" for budget, error in zip(BUDGETS, errors, strict=True)
            }
