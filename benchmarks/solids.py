"""Polytopes against SciPy's nearest neighbours, and the sphere against the plane."""

from functools import partial

import numpy as np
from scipy.spatial.distance import pdist

import weakhull as wh
from benchmarks.blocks import board, neighbours
from benchmarks.measure import race


def balls(count, width, random):
    """Positives fill four balls, and negatives the rest of the cube."""
    centres = np.array([[(0.27, 0.73)[ball >> axis % 2 & 1] for axis in range(width)] for ball in range(4)])
    ways, others = random.normal(size=(count, width)), random.random((2 * count, width))
    ways *= (0.2 * random.random(count) ** (1 / width) / np.linalg.norm(ways, axis=1))[:, None]
    is_outside = (np.linalg.norm(others[:, None] - centres, axis=2) > 0.2).all(axis=1)
    return centres[random.integers(4, size=count)] + ways, others[is_outside][:count]


def bells(count, width, random):
    """Five normal clusters. Their thin tails join one point at a time, so a large block grows thousands of times."""
    centres, others = random.uniform(0.2, 0.8, (5, width)), random.random((2 * count, width))
    is_outside = (np.linalg.norm(others[:, None] - centres, axis=2) > 0.17).all(axis=1)
    return centres[random.integers(5, size=count)] + random.normal(0, 0.03, (count, width)), others[
        is_outside
    ][:count]


def run():
    random, tree = np.random.default_rng(5), "`cKDTree(P).query(P, k=2)`"
    jobs = [(balls, 3, 5), (balls, 3, 6), (bells, 3, 5), (balls, 6, 4), (bells, 6, 4)]
    for shape, width, power in jobs:
        examples, size = shape(10**power, width, random), "10" + "⁴⁵⁶"[power - 4]
        name, theirs = (tree, neighbours) if width == 3 else ("`pdist`", pdist)
        job = f"`learn`, {width}-D {shape.__name__}, {size} + {size}"
        yield race(job, name, partial(wh.learn, wh.Polytopes(), *examples), partial(theirs, examples[0]))
    places = [points * (20, 15) - (80, 60) for points in board(10**5, random)]
    ours, theirs = (partial(wh.learn, space, *places) for space in (wh.Sphere(), wh.Polygons()))
    yield race("`learn`, sphere, 10⁵ + 10⁵", "`Polygons`", ours, theirs)
