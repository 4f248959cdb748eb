"""The polytope classifier and its rivals. Each fits a split on one core, and gives its held-out figures."""

import functools
import math
import time

import numpy as np
from sklearn.ensemble import RandomForestClassifier
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import f1_score, roc_auc_score
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC

import weakhull as wh
from benchmarks import learners

COLUMNS = {"accuracy": ".4f", "F1": ".3f", "AUC": ".3f", "faces": ".1f", "terms": ".1f", "seconds": ".2f"}


def timed(fit, *arguments):
    start = time.process_time()
    return fit(*arguments), time.process_time() - start


def figures(split, predicted, scores, seconds, faces=math.nan, terms=math.nan):
    is_pair = split.y.max() == 1
    f1, auc = (f1_score(split.truth, predicted), roc_auc_score(split.truth, scores)) if is_pair else (0, 0)
    return [np.mean(predicted == split.truth), f1, auc, faces, terms, seconds]


def _by_probability(split, model, known, unseen):
    seconds = timed(model.fit, known, split.y)[1]
    return split, model.predict(unseen), model.predict_proba(unseen)[:, 1], seconds


@functools.cache
def _load_kernels(space):
    points = np.random.default_rng(0).random((1000, 3))
    wh.WeaklyConvexClassifier(space).fit(points, np.linalg.norm(points - 0.5, axis=1) < 0.4)


def polytopes(split, space="polytopes"):
    _load_kernels(space)
    found = _by_probability(split, model := wh.WeaklyConvexClassifier(space), split.known, split.unseen)
    sums = [len(one.terms) for rule in model.blocks_ for one in rule.conditions if hasattr(one, "terms")]
    faces = sum(map(learners.bounds, model.blocks_))
    return figures(*found, faces, faces + sum(sums) - len(sums))


def boxes(split):
    return polytopes(split, "boxes")


def forest(split):
    return figures(*_by_probability(split, RandomForestClassifier(random_state=0), *split.numbers()))


def tuned_svm(split):
    known, unseen = split.numbers(fill=True)
    grid = {"svc__C": [1, 10, 100, 1000], "svc__gamma": np.array([0.03, 0.2, 1, 5]) / known.shape[1]}
    search = GridSearchCV(make_pipeline(StandardScaler(), SVC()), grid, cv=3)
    seconds = timed(search.fit, known, split.y)[1]
    return figures(split, search.predict(unseen), search.decision_function(unseen), seconds)


def logistic(split):
    model = make_pipeline(StandardScaler(), LogisticRegression(max_iter=1000))
    return figures(*_by_probability(split, model, *split.numbers(fill=True)))


def tuned_lightgbm(split):
    """The size of a tree and the number of trees are chosen by 5-fold cross-validation."""
    import lightgbm

    def fit(known):
        fixed = {"objective": "binary", "learning_rate": 0.03, "feature_fraction": 0.6, "num_threads": 1}
        rows, tried = lightgbm.Dataset(known, split.y, params={"verbose": -1}), []
        for leaves in 2, 4, 8, 31:
            settings = fixed | {"num_leaves": leaves, "verbose": -1}
            scores = lightgbm.cv(settings, rows, 3000, callbacks=[lightgbm.early_stopping(50, verbose=False)])
            losses = scores["valid binary_logloss-mean"]
            tried.append((losses[-1], len(losses), settings))
        _, trees, settings = min(tried, key=lambda one: one[0])
        return lightgbm.train(settings, rows, trees)

    known, unseen = split.numbers()
    model, seconds = timed(fit, known)
    return figures(split, (scores := model.predict(unseen)) > 0.5, scores, seconds)


def rows(rivals, tables, splits, columns, with_boxes=True):
    """One for each learner, with its means over all tables and splits."""
    every = {
        "**polytopes**": polytopes,
        "boxes": boxes,
        "logistic regression": logistic,
        "forest": forest,
        **rivals,
    }
    if not with_boxes:
        del every["boxes"]
    found = learners.compare([*every.values()], tables, splits).mean(axis=1)
    areas = dict(zip(every, found[:, :, list(COLUMNS).index("AUC")].T, strict=True))
    for name, means in zip(every, found.mean(axis=0), strict=True):
        cells = {
            key: "" if np.isnan(mean) else format(mean, COLUMNS[key])
            for key, mean in zip(COLUMNS, means, strict=True)
        }
        cells["worst AUC against logistic"] = f"{(areas[name] - areas['logistic regression']).min():+.3f}"
        yield {"learner": name} | {key: cells[key] for key in columns}
