"""What ranges on made-up clouds truly hold of new points, beside the shares that they state."""

import math
import warnings

import numpy as np

import weakhull as wh

DRAWS = {20: 30, 50: 30, 200: 10, 1000: 4}  # of each cloud, by the number of points


def ring(random, count):
    turns = random.uniform(0, 2 * math.pi, count)
    return np.column_stack([np.cos(turns), np.sin(turns)]) + random.normal(0, 0.05, (count, 2))


CLOUDS = (
    lambda random, count: random.normal(size=(count, 2)),
    lambda random, count: random.random((count, 2)) * (5, 1),
    lambda random, count: random.standard_t(3, (count, 2)),
    lambda random, count: random.normal(size=(count, 2)) + 10 * random.integers(0, 3, (count, 1)),
    ring,
)


def run():
    warnings.simplefilter("ignore", wh.WeakHullWarning)
    for name, settings in (
        ("`holds=0.95`", {"holds": 0.95}),
        ("`holds=0.8`", {"holds": 0.8}),
        ("`holds=0.5`", {"holds": 0.5}),
        ("`cover=0.95`, θ = ∞", {"cover": 0.95, "theta": math.inf}),
    ):
        random = np.random.default_rng(3)
        row = {"range": name}
        for count, draws in DRAWS.items():
            stated, true = [], []
            for cloud in CLOUDS * draws:
                found = wh.hull("polygons", cloud(random, count), **settings)
                stated.append(found.held_out)
                true.append(found.score(cloud(random, 2000)).found)
            row[f"{count:,} points"] = f"{np.mean(true):.1%} ({np.mean(stated):.1%})"
        yield row
