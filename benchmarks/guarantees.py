"""The bound of `guarantee` on the error, beside the truth and beside the bound from a 70/30 split."""

import warnings
from functools import partial

import numpy as np
from scipy.stats import beta

import weakhull as wh
from benchmarks.graphs import balanced_target, paper_graph

DRAWS = 30


def two_shapes(norm, random, count):
    """Two squares or two discs, in a square."""
    points = random.random((count, 2))
    distances = [np.linalg.norm(points - centre, norm, axis=1) for centre in ((0.2, 0.25), (0.8, 0.75))]
    return points, np.min(distances, axis=0) < 0.18


def vertices(is_inside, random, count):
    drawn = random.integers(len(is_inside), size=count)
    return drawn, is_inside[drawn]


def from_a_split(space, points, labels):
    """Learn from 70%, and bound the error on the rest exactly (Clopper and Pearson), at 95%."""
    cut = round(0.7 * len(labels))
    known, is_positive = points[:cut], labels[:cut]
    hull = wh.learn(space, known[is_positive], known[~is_positive])
    wrong = (hull.contains(points[cut:]) != labels[cut:]).sum()
    return beta.ppf(0.95, wrong + 1, len(labels) - cut - wrong)


def row(name, tasks, count, random):
    figures = []
    for space, draw in tasks:
        points, labels = draw(random, count)
        hull = wh.learn(space, points[labels], points[~labels])
        guarantee = hull.guarantee(points[labels], points[~labels])
        new, truth = draw(random, 100_000)
        error = (hull.contains(new) != truth).mean()
        figures.append((len(guarantee.support), error, guarantee.error, from_a_split(space, points, labels)))
    support, error, bound, split = np.array(figures).T
    return {
        "truth": name,
        "examples": f"{count:,}",
        "support": f"{support.mean():.0f}",
        "true error": f"{error.mean():.4f}",
        "**bound**": f"{bound.mean():.4f}",
        "bound from a split": f"{split.mean():.4f}",
        "bounds that fail": f"{(error > bound).sum()} of {len(tasks)}",
    }


def run():
    warnings.simplefilter("ignore", wh.WeakHullWarning)
    random = np.random.default_rng(0)
    for name, space, norm in (("two boxes", "boxes", np.inf), ("two discs, in polygons", "polygons", 2)):
        for count in (200, 1000, 10_000):
            yield row(name, [(space, partial(two_shapes, norm))] * DRAWS, count, random)
    graph = paper_graph(2500, random)
    targets = (balanced_target(graph, random).hull.contains(np.arange(len(graph))) for _ in range(DRAWS))
    tasks = [(graph, partial(vertices, is_inside)) for is_inside in targets]
    for count in (200, 1000):
        yield row("a hull in a Delaunay graph of 2,500", tasks, count, random)
