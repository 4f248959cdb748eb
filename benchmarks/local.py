"""How the time of the local strategy grows on noisy points."""

from functools import partial

import numpy as np

import weakhull as wh
from benchmarks.measure import ratio_row, seconds


def job(space, count):
    random = np.random.default_rng(0)
    X = random.random((count, 2))
    y = (np.hypot(*(X - 0.5).T) < 0.3) ^ (random.random(count) < 0.1)
    return partial(wh.learn, space, X[y], X[~y], strategy="local")


def run():
    for name, space in (("boxes", wh.Boxes()), ("polygons", wh.Polygons())):
        small, large = job(space, 10**4), job(space, 10**5)
        small()
        yield ratio_row(f"{name}, 10⁵ points", "10⁴ points", seconds(large, 2), seconds(small))
