"""The learner that held-out rows choose, against each that can be named."""

from functools import partial

import numpy as np

import weakhull as wh
from benchmarks import learners, new_regions, noisy

NAMED = {"boxes": ("decision-list", "likelihood", "hull"), "polytopes": ("likelihood", "dense")}


def accuracy(split, space, learner):
    """Folds change no prediction of a named learner."""
    model = wh.WeaklyConvexClassifier(space, learner=learner, cv=None if learner == "auto" else 0)
    return [model.fit(split.known, split.y).score(split.unseen, split.truth)]


def run():
    for name, tables in ("noisy", noisy.tables()), ("regions", new_regions.tables()):
        for space, named in NAMED.items():
            every = [partial(accuracy, space=space, learner=one) for one in ("auto", *named)]
            found = learners.compare(every, tables, 2).mean(axis=1)[:, :, 0]
            means = found.mean(axis=0)
            yield {
                "tables": name,
                "space": space,
                "auto": f"{means[0]:.3f}",
                "the best named learner": f"{means[1:].max():.3f} ({named[np.argmax(means[1:])]})",
                "the best for each table, in hindsight": f"{found[:, 1:].max(axis=1).mean():.3f}",
            }
