"""What a batch of ten questions costs, from 200 random labels."""

from functools import partial

import numpy as np

import weakhull as wh
from benchmarks.feasibility import ellipsoids
from benchmarks.graphs import paper_graph
from benchmarks.measure import race


def row(name, space, candidates, labels):
    examples = candidates[:200][labels], candidates[:200][~labels]
    return race(
        name,
        "`learn` and `distance`",
        partial(wh.ask, space, *examples, candidates, 10),
        lambda: wh.learn(space, *examples).distance(candidates),
    )


def run():
    random = np.random.default_rng(0)
    for space, width in ((wh.Polygons(), 2), (wh.Boxes(), 3), (wh.Polytopes(), 4)):
        is_feasible = ellipsoids(width, random)
        for power in (4, 5, 6):
            rows = random.random((10**power, width))
            yield row(f"`{space!r}`, 10{'⁴⁵⁶'[power - 4]} candidates", space, rows, is_feasible(rows[:200]))
    for power in (4, 5):
        graph = paper_graph(10**power, random)
        vertices, lengths = np.arange(len(graph)), wh.hull(graph, [0], 0).distance(graph.vertices)
        labels = wh.hull(graph, vertices[lengths < np.quantile(lengths, 0.3)][:40], 0.15 * len(graph) ** 0.5)
        yield row(
            f"Delaunay graph, 10{'⁴⁵'[power - 4]} vertices", graph, vertices, labels.contains(vertices[:200])
        )
