"""How much of two tilted ellipsoids each learner finds, from 8,000 uniform samples."""

import numpy as np
from scipy.stats import special_ortho_group
from sklearn.ensemble import RandomForestClassifier

import weakhull as wh

DRAWS = 3
SIZES = {3: 0.3, 4: 0.36, 6: 0.52}  # the longest half-axis, which gives some hundreds of positives


def ellipsoids(width, random):
    """Whether points are inside."""
    shapes = [
        (
            centre,
            special_ortho_group.rvs(width, random_state=random)
            / (SIZES[width] * np.linspace(1, 0.55, width)),
        )
        for centre in (0.3, 0.7)
    ]
    return lambda points: np.any(
        [np.linalg.norm((points - at) @ shape, axis=1) <= 1 for at, shape in shapes], axis=0
    )


def overlaps(width, random):
    truth, points, new = (
        ellipsoids(width, random),
        random.random((8000, width)),
        random.random((200_000, width)),
    )
    y, true = truth(points), truth(new)
    tight = wh.learn(wh.Polytopes(), points[y], points[~y])
    wide = tight.widened(points[~y])
    forest = RandomForestClassifier(200, oob_score=True, n_jobs=-1, random_state=0).fit(points, y)
    # The forest gets the threshold that overlaps best on the rows that each tree left out.
    votes = forest.oob_decision_function_[:, 1]
    best = max(
        np.linspace(0.05, 0.7, 27),
        key=lambda least: ((votes > least) & y).sum() / ((votes > least) | y).sum(),
    )
    shares, rules = forest.predict_proba(new)[:, 1], wh.WeaklyConvexClassifier("polytopes").fit(points, y)
    found = tight.contains(new), wide.contains(new), rules.predict(new), shares > 0.5, shares > best
    faces = np.mean([len(block.halfspaces()[1]) for block in wide.blocks])
    return [y.sum(), wide.n_blocks, faces, *((one & true).sum() / (one | true).sum() for one in found)]


def run():
    random = np.random.default_rng(0)
    for width in SIZES:
        positives, blocks, faces, *scores = np.mean([overlaps(width, random) for _ in range(DRAWS)], axis=0)
        names = "tight hull", "widened", "polytope classifier", "forest", "forest, tuned threshold"
        yield {
            "columns": width,
            "positives": f"{positives:.0f}",
            "blocks": f"{blocks:.1f}",
            "faces a block": f"{faces:.0f}",
            **{name: f"{score:.3f}" for name, score in zip(names, scores, strict=True)},
        }
