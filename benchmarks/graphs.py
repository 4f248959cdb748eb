"""`learn` in road-like graphs, counted in breadth-first searches."""

import math
from functools import partial
from statistics import median

import numpy as np

import weakhull as wh
from benchmarks.measure import figure, megabytes, seconds
from benchmarks.networks import search_seconds
from weakhull.study import delaunay_graph, planted_vertices


def paper_graph(size, random, weighted=False):
    """Vertices are numbered at random, as when points are drawn one by one. The mean edge has length 1."""
    drawn = delaunay_graph(size, weighted=weighted, seed=random)
    lengths = drawn.lengths / drawn.lengths.mean() if weighted else None
    return wh.Graph(random.permutation(len(drawn.positions))[drawn.edges], lengths)


def balanced_target(graph, random):
    while True:
        concept = planted_vertices(graph, 40, 0.15 * math.sqrt(len(graph)), seed=random)
        if 0.25 <= concept.hull.contains(np.arange(len(graph))).mean() <= 0.75:
            return concept


def row(name, graph, random, tasks):
    jobs = [
        partial(wh.learn, graph, *balanced_target(graph, random).examples(100, 100, seed=random))
        for _ in range(tasks)
    ]
    memory = megabytes(jobs[0])
    times = [seconds(job, 1 + (len(graph) < 500_000)) for job in jobs]
    search = search_seconds(graph)
    return {
        "vertices": name,
        "tasks": tasks,
        "seconds: median": figure(median(times)),
        "one search": figure(search),
        "searches: median": figure(median(times) / search),
        "slowest": figure(max(times) / search),
        "MB": f"{memory:.0f}",
    }


def run():
    random = np.random.default_rng(0)
    for power, size, tasks in (("⁴", 10**4, 21), ("⁵", 10**5, 9), ("⁶", 10**6, 5)):
        yield row(f"10{power}", paper_graph(size, random), random, tasks)
        if size < 10**6:
            yield row(f"10{power}, with lengths", paper_graph(size, random, weighted=True), random, tasks)
