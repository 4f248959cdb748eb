"""Other readings of the paper's protocol, and the share of the Delaunay graphs that each would keep."""

from itertools import product

import numpy as np

import weakhull as wh
from weakhull.study import delaunay_graph

SIZES, REPEATS = (2500, 5625, 10_000), 10
TARGETS = {
    "ours": lambda hops, lengths, points, theta: wh.hull(hops, points, theta).volume,
    "only pairs nearer than θ are joined": lambda hops, _, points, theta: (
        wh.hull(hops, points, theta - 1).volume
    ),
    "pairs up to θ + 1 are joined": lambda hops, _, points, theta: wh.hull(hops, points, theta + 1).volume,
    "edges have lengths, with a mean of 1": lambda _, lengths, points, theta: (
        wh.hull(lengths, points, theta).volume
    ),
    "one round of shortest paths": lambda hops, _, points, theta: len(
        wh.geodetic_closure(hops, points, theta)
    ),
}
BANDS = {
    "the target holds 25–70%": (0.25, 0.7),
    "it holds 30–70%": (0.3, 0.7),
    "it holds one to two thirds": (1 / 3, 2 / 3),
    "positives are 25–75% of the negatives": (0.2, 3 / 7),
}


def shares(size, random):
    """For each reading, the share of each graph that its target holds."""
    found = []
    for _ in range(REPEATS):
        drawn = delaunay_graph(size, weighted=True, seed=random)
        graphs = wh.Graph(drawn.edges), wh.Graph(drawn.edges, drawn.lengths / drawn.lengths.mean())
        for count, theta in product((10, 20, 30, 40), (10, 15, 20, 25, 30)):
            for _ in range(2):
                points = random.choice(len(drawn.positions), count, replace=False)
                found.append([target(*graphs, points, theta) / len(graphs[0]) for target in TARGETS.values()])
    return dict(zip(TARGETS, np.transpose(found), strict=True))


def run():
    random = np.random.default_rng(0)
    found = {size: shares(size, random) for size in SIZES}
    readings = [(name, name, (0.25, 0.75)) for name in TARGETS] + [
        (name, "ours", band) for name, band in BANDS.items()
    ]
    for name, target, (low, high) in readings:
        kept = {size: np.mean((own[target] >= low) & (own[target] <= high)) for size, own in found.items()}
        yield {"reading": name, **{f"{size:,} vertices": f"{share:.0%}" for size, share in kept.items()}}
