"""Inputs that break such algorithms, each at two sizes ten times apart."""

import math
import os
import warnings
from functools import partial

import numpy as np
from scipy.sparse import triu

import weakhull as wh
from benchmarks.measure import figure, megabytes, seconds
from benchmarks.networks import collaborations, largest_component
from benchmarks.solids import bells
from weakhull.study import grid_graph

SIZES = 10**4, 10**5
RANDOM = np.random.default_rng(0)


def on_circle(turns):
    return np.c_[np.cos(2 * math.pi * turns), np.sin(2 * math.pi * turns)]


def growing(count, top):
    """Gaps that rise exponentially from 1 to `top`, so that one block takes in the others one by one."""
    return np.cumsum(np.geomspace(1, top, count))


def giant(count):
    """A dense core in a cloud that thins outwards."""
    return on_circle(RANDOM.random(count)) * np.geomspace(1, 1000, count)[:, None] * RANDOM.random((count, 1))


POINTS = {
    "a line": lambda count: RANDOM.integers(10**9, size=(count, 1)) * [1.0, 2.0],
    "a circle, even": lambda count: on_circle(np.arange(count) / count),
    "a circle, random": lambda count: on_circle(RANDOM.random(count)),
    "a circle, growing gaps": lambda count: on_circle(growing(count, 3) / growing(count, 3)[-1]),
    "a lattice": lambda count: np.c_[np.divmod(np.arange(count), math.isqrt(count))],
    "all equal": lambda count: np.ones((count, 2)),
    "exponential gaps": lambda count: growing(count, 1e100)[:, None] * [1, 2],
    "one giant block": giant,
}


def small_world(count):
    """A ring with second neighbours, and one shortcut for a hundred vertices."""
    ring = np.arange(count)
    return np.vstack(
        [
            np.c_[ring, (ring + 1) % count],
            np.c_[ring, (ring + 2) % count],
            RANDOM.integers(count, size=(count // 100, 2)),
        ]
    )


GRAPHS = {
    "a path": lambda count: np.c_[: count - 1, 1:count],
    "a star": lambda count: np.c_[np.zeros(count - 1, int), 1:count],
    "a torus": lambda count: grid_graph(math.isqrt(count), periodic=True).edges,
    "a small world": small_world,
}


def row(shape, space, jobs):
    (small_size, small), (large_size, large) = jobs
    small(), large()
    memory = megabytes(large)
    times = seconds(small), seconds(large, 1)
    return {
        "shape": shape,
        "space": space,
        "sizes": f"{small_size:,} and {large_size:,}",
        "seconds": " and ".join(map(figure, times)),
        "growth": f"{times[1] / times[0]:.0f}x",
        "MB": f"{memory:.0f}",
    }


def levels(space, points):
    return wh.chain(space, points).levels


def graph_job(graph):
    return len(graph), partial(levels, graph, RANDOM.choice(graph.vertices, 100))


def roads(path):
    """The whole network, and the tenth of it that is nearest to one junction."""
    table = np.loadtxt(path, delimiter=",", skiprows=1)
    ends, miles = table[:, :2].astype(int), table[:, 2]
    whole = wh.Graph(ends, miles)
    order = np.argsort(wh.hull(whole, whole.vertices[:1], 0).distance(whole.vertices))
    near = np.isin(ends, np.array(whole.vertices)[order[: len(whole) // 10]]).all(axis=1)
    return row(
        "the Chicago roads",
        "weighted graph",
        [graph_job(wh.Graph(ends[near], miles[near])), graph_job(whole)],
    )


def on_sphere(count):
    points = RANDOM.normal(size=(count, 3))
    return partial(wh.hull, wh.Polytopes(), points / np.linalg.norm(points, axis=1)[:, None], 1)


def mixtures(count):
    return partial(wh.hull, wh.Polytopes(), RANDOM.dirichlet([1] * 4, count), 0.2)


def widened_ball(count):
    points = RANDOM.uniform(-1, 1, (count, 3))
    is_positive = (np.linalg.norm(points, axis=1) < 0.7) ^ (RANDOM.random(count) < 0.02)
    negatives = points[~is_positive]
    return lambda: wh.learn(wh.Polytopes(), points[is_positive], negatives).widened(negatives)


def extremes(count):
    path, firsts = wh.Graph(np.c_[: 6 * count, 1 : 6 * count + 1]), np.arange(count) * 6
    return lambda: wh.hull(path, np.append(firsts, firsts + 2), 2).extreme_vertices


def world_with_lengths(count):
    lengths = triu(largest_component(collaborations(count, RANDOM))[0]).tocsr()
    lengths.data = RANDOM.integers(1, 6, lengths.nnz).astype(float)
    graph = wh.Graph(lengths + lengths.T, True)
    return partial(wh.hull, graph, RANDOM.choice(len(graph), 10), math.inf)


OTHER_JOBS = [
    ("`hull` of points that are all vertices", "polytopes", on_sphere, 1800),
    ("`hull` of mixtures of four parts", "polytopes", mixtures, 4000),
    ("`learn` and `widened`, 2% of labels flipped", "polytopes", widened_ball, 1000),
    (
        "`learn`, 3-D bells",
        "polytopes",
        lambda count: partial(wh.learn, wh.Polytopes(), *bells(count, 3, RANDOM)),
        10**4,
    ),
    ("`extreme_vertices` of small blocks on a path", "graph", extremes, 2000),
    ("the convex hull in a small world", "weighted graph", world_with_lengths, 3300),
]


def run():
    for shape, points in POINTS.items():
        for name, space in (("boxes", wh.Boxes()), ("polygons", wh.Polygons())):
            yield row(
                shape,
                name,
                [(size, partial(levels, space, RANDOM.permutation(points(size)))) for size in SIZES],
            )
    for shape, edges in GRAPHS.items():
        yield row(shape, "graph", [graph_job(wh.Graph(edges(size))) for size in SIZES])
    if folder := os.environ.get("WEAKHULL_DATA"):
        yield roads(os.path.join(folder, "chicago-roads.csv"))
    with warnings.catch_warnings(action="ignore"):
        for name, space, job, size in OTHER_JOBS:
            yield row(name, space, [(count, job(count)) for count in (size, 10 * size)])
