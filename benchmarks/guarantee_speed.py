"""`guarantee` against the `learn` that it follows, and `holds` against SciPy's kernel density."""

import warnings
from functools import partial

import numpy as np
from scipy.stats import gaussian_kde

import weakhull as wh
from benchmarks.blocks import board
from benchmarks.graphs import balanced_target, paper_graph
from benchmarks.measure import megabytes, race, ratio_row, seconds


def against_learn(job, space, tasks):
    hulls = [wh.learn(space, *examples) for examples in tasks]

    def ours():
        return [len(hull.guarantee(*examples).support) for hull, examples in zip(hulls, tasks, strict=True)]

    def theirs():
        for examples in tasks:
            wh.learn(space, *examples)

    row = race(job, "`learn`", ours, theirs)
    return row | {"MB": f"{row['MB']} against {megabytes(theirs):.0f}", "support": f"{np.mean(ours()):,.0f}"}


def animals(random):
    """Each walks at random around one of two homes, and now and then changes it."""
    steps = random.normal(size=(100, 1000, 2))
    for time in range(1, 1000):
        steps[:, time] += 0.8 * steps[:, time - 1]
    homes = np.cumsum(random.random((100, 1000, 1)) < 0.01, axis=1) % 2
    return steps + homes * random.uniform(-12, 12, (100, 1, 2))


def kernels(tracks):
    for track in tracks:
        axes = np.linspace(track.min(axis=0), track.max(axis=0), 100).T
        gaussian_kde(track.T)(np.reshape(np.meshgrid(*axes), (2, -1)))


def run():
    warnings.simplefilter("ignore", wh.WeakHullWarning)
    random = np.random.default_rng(0)
    examples = board(10**6, random)
    for space in ("boxes", "polygons"):
        yield against_learn(f"`guarantee`, {space}, 10⁶ + 10⁶", space, [examples])
    graph = paper_graph(10**5, random)
    tasks = [balanced_target(graph, random).examples(100, 100, seed=random) for _ in range(5)]
    yield against_learn("`guarantee`, five tasks of 100 + 100 in a Delaunay graph of 10⁵", graph, tasks)

    tracks = animals(random)
    ours = partial(wh.hull, "polygons", np.vstack(tracks), by=np.repeat(np.arange(100), 1000), holds=0.95)
    memory = megabytes(ours)
    times = seconds(ours, 1), seconds(partial(kernels, tracks), 1)
    job = "`holds=0.95`, 100 animals of 1,000 fixes"
    yield ratio_row(job, "`gaussian_kde` on 100 × 100", *times, MB=f"{memory:.0f}", support="")
