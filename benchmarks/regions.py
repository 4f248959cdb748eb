"""Round regions planted among 20,000 points in the plane, with some of the labels flipped."""

import warnings

import numpy as np

import weakhull as wh

POINTS = 20_000
SEEDS = 10, 11, 12  # our defaults were tuned on 0 to 2


def discs(count, random):
    """Whether points lie in one of some separate discs."""
    found = []
    while len(found) < count:
        centre, radius = random.uniform(0.12, 0.88, 2), random.uniform(0.06, 0.18)
        if all(np.hypot(*(centre - other)) > radius + size + 0.03 for other, size in found):
            found.append((centre, radius))
    return lambda points: np.any(
        [np.hypot(*(points - centre).T) < radius for centre, radius in found], axis=0
    )


def trial(count, share, seed):
    random = np.random.default_rng(seed)
    truth, (X, unseen) = discs(count, random), random.random((2, POINTS, 2))
    y = truth(X) ^ (random.random(POINTS) < share)
    with warnings.catch_warnings(action="ignore"):
        hull = wh.learn(wh.Polygons(), X[y], X[~y], noise="auto")
    model = wh.WeaklyConvexClassifier("polygons").fit(X, y)
    return {
        "planted": count,
        "blocks": hull.n_blocks,
        "accuracy": f"{np.mean(hull.contains(unseen) == truth(unseen)):.3f}",
        "set aside": f"{sum(map(len, hull.set_aside)):,}",
        "the classifier's rules": len(model.blocks_),
        "its accuracy": f"{model.score(unseen, truth(unseen)):.3f}",
    }


def run():
    for share in (0, 0.02, 0.1, 0.2):
        trials = [trial(count, share, seed) for count, seed in zip((3, 4, 6), SEEDS, strict=True)]
        yield {"flipped": f"{share:.0%}"} | {
            key: " / ".join(str(one[key]) for one in trials) for key in trials[0]
        }
