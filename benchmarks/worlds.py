"""Hulls in small worlds, counted in breadth-first searches."""

import math
from functools import partial
from statistics import median

import numpy as np
from scipy.sparse import triu

import weakhull as wh
from benchmarks.measure import figure, megabytes, seconds
from benchmarks.networks import collaborations, largest_component, search_seconds, shared

TASKS = 9


def first_call(matrix, weight, points, theta):
    """On a graph that has just been built, so that nothing is left over from an earlier call."""
    graph = wh.Graph(matrix, weight)
    return seconds(partial(wh.hull, graph, points, theta), 1)


def row(name, matrix, theta, size, random, weight=None, tasks=TASKS):
    graph = wh.Graph(matrix, weight)
    draws, search = (
        [random.choice(len(graph), size, replace=False) for _ in range(tasks)],
        search_seconds(graph),
    )
    inside = median(wh.hull(graph, points, theta).volume for points in draws)
    ours = [first_call(matrix, weight, points, theta) / search for points in draws]
    return {
        "graph": f"{name}, {len(graph):,}",
        "points": size,
        "θ": f"{theta:g}".replace("inf", "∞"),
        "in the hull": f"{inside:,.0f}",
        "seconds": figure(median(ours) * search),
        "searches: median": figure(median(ours)),
        "slowest": figure(max(ours)),
        "MB": f"{megabytes(partial(wh.hull, graph, draws[0], theta)):.0f}",
    }


def run():
    random = np.random.default_rng(7)
    made = largest_component(collaborations(110_000, random))[0]
    yield row("collaborations", made, math.inf, 10, random)
    yield row(
        "collaborations",
        largest_component(collaborations(1_100_000, random))[0],
        math.inf,
        10,
        random,
        tasks=3,
    )
    yield row("collaborations", made, 3, 100, random)
    lengths = triu(largest_component(collaborations(33_000, random))[0]).tocsr()
    lengths.data = random.integers(1, 6, lengths.nnz).astype(float)
    for theta in (math.inf, 12):
        yield row(
            "the same with lengths of 1 to 5",
            lengths + lengths.T,
            theta,
            10 if theta > 12 else 100,
            random,
            True,
            3,
        )
    for name in ("wiki-Vote", "ca-HepPh", "ca-GrQc"):
        if path := shared(f"{name}.txt.gz"):
            yield row(name, largest_component(np.loadtxt(path, int))[0], math.inf, 10, random)
