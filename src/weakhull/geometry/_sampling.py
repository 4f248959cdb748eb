"""The volume of a union of convex blocks by importance sampling, for when working it out would take minutes."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from weakhull.basics import Floats, Ints, progress

_FREEDOM = 4  # of Student's t. Its heavy tails keep the weights of far corners bounded.
_FEWEST = 20  # samples for a block, so that each has an error
_ROUNDS = 12  # of weighting a block's points
_AT_ONCE = 4096  # samples between reports


def sampled_volume(
    blocks: Sequence[Floats], block_of: Callable[[Floats], Ints], samples: int
) -> tuple[float, float]:
    """An unbiased estimate, and its standard error. Each block is given by points that span it, or a box around it.

    Samples follow a t distribution of each block's shape, and count where that block is the first to hold them.
    """
    width = blocks[0].shape[1]
    random = np.random.default_rng(0)
    centres, shapes = map(np.array, zip(*map(_ellipsoid, blocks), strict=True))
    sizes = np.abs(np.diagonal(shapes, axis1=1, axis2=2)).prod(axis=1)
    if not sizes.any():
        return 0.0, 0.0
    counts = np.where(sizes > 0, _FEWEST + samples * (sizes / sizes.sum()), 0).astype(np.int64)
    owners = np.repeat(np.arange(len(blocks)), counts)
    weights = np.zeros(counts.sum())
    power = (_FREEDOM + width) / 2
    peak = math.gamma(power) / math.gamma(_FREEDOM / 2) / (_FREEDOM * math.pi) ** (width / 2)
    with progress("Estimating the volume", len(owners)) as report:
        for start in range(0, len(owners), _AT_ONCE):
            own = owners[start : start + _AT_ONCE]
            draws = random.normal(size=(len(own), width))
            draws *= np.sqrt(_FREEDOM / random.chisquare(_FREEDOM, (len(own), 1)))
            is_held = block_of(centres[own] + np.einsum("ni,nij->nj", draws, shapes[own])) == own
            weights[start : start + _AT_ONCE] = (
                is_held * (1 + (draws**2).sum(axis=1) / _FREEDOM) ** power / peak
            )
            report(start)
    counts = counts.clip(2)
    means = np.bincount(owners, weights, len(blocks)) / counts
    variances = np.bincount(owners, (weights - means[owners]) ** 2, len(blocks)) / (counts - 1)
    return float(sizes @ means), math.hypot(*sizes * np.sqrt(variances / counts))


def _ellipsoid(points: Floats) -> tuple[Floats, Floats]:
    """The middle of a block, and a triangular map from a ball to there.

    The points are weighted as for the least ellipsoid around them (Titterington, 1976), so a lone far corner counts.
    """
    count, width = points.shape
    if count <= width:
        return points[0], np.zeros((width, width))
    weights = np.full((count, 1), 1 / count)
    lifted = np.column_stack([np.ones(count), points - points[0]])
    for _ in range(_ROUNDS):
        weights = (np.linalg.qr(np.sqrt(weights) * lifted)[0] ** 2).mean(axis=1, keepdims=True)
    # The variance within a block, beside that of its vertices. It grows with their effective number.
    spread = -math.log((weights**2).sum()) / (2 * width + 4)
    centre = points[0] + (weights * lifted[:, 1:]).sum(axis=0)
    return centre, np.asarray(np.linalg.qr(np.sqrt(weights * spread) * (points - centre), mode="r"))
