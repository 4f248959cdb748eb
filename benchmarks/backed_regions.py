"""Whether a region that comes without a warning holds what it claims, on truths that are known."""

import warnings

import numpy as np
from scipy.special import expit

import weakhull as wh
from benchmarks import learners

SIZES = 30, 100, 300, 1000, 3000
DRAWS = 20
CLAIMS = 0.8, 0.9, 0.95


def truth(width, random):
    """The chance of passing, which falls across a plane, a sphere or two planes. Up to 2% fail anywhere."""
    normals = random.normal(size=(width, 2))
    normals /= np.linalg.norm(normals, axis=0)
    depth = [
        lambda X: (X - 0.5) @ normals[:, 0],
        lambda X: np.sqrt(width / 12) - np.linalg.norm(X - 0.5, axis=1),
        lambda X: 0.15 + ((X - 0.5) @ normals).min(axis=1),
    ][random.integers(3)]
    slope, failures = random.uniform(10, 40), random.choice([0, 0.02])
    return lambda X: (1 - failures) * expit(slope * depth(X))


def trial(count, seed):
    """For each claim that gets a region: whether it came without a warning, and whether it falls short."""
    random = np.random.default_rng([29, count, seed])
    chance = truth(width := random.integers(2, 6), random)
    X, unseen = random.random((count, width)), random.random((50_000, width))
    model = wh.WeaklyConvexClassifier("polytopes").fit(X, random.random(count) < chance(X))
    found = []
    for claim in CLAIMS:
        try:
            with warnings.catch_warnings(record=True, action="always") as said:
                region = model.region(True, claim)
        except wh.InputError:
            continue
        if (inside := region.contains(unseen)).any():
            found.append((not said, chance(unseen[inside]).mean() < claim))
    return found


def run():
    for count in SIZES:
        trials = learners.in_parallel(trial, [(count, seed) for seed in range(DRAWS)])
        is_quiet, falls_short = np.array([one for found in trials for one in found]).T
        yield {
            "rows": f"{count:,}",
            f"regions, of {DRAWS * len(CLAIMS)} asked for": len(is_quiet),
            "without a warning": is_quiet.sum(),
            "of those, below their claim": (is_quiet & falls_short).sum(),
            "with a warning, and below it": (~is_quiet & falls_short).sum(),
        }
