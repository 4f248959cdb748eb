"""The volume of a union of convex blocks by importance sampling, for when working it out would take minutes."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from weakhull.basics import Floats, Ints, progress

_FREEDOM = 4  # of Student's t. Its heavy tails keep the weights of far corners bounded.
_FEWEST = 20  # samples for a block, so that each has an error
_AT_ONCE = 4096  # samples between reports


def sampled_volume(
    blocks: Sequence[Floats], block_of: Callable[[Floats], Ints], samples: int
) -> tuple[float, float]:
    """An unbiased estimate, and its standard error. Each block is given by points that span it, or a box around it.

    Samples follow a t distribution of each block's shape, and count where that block is the first to hold them.
    """
    width, random = blocks[0].shape[1], np.random.default_rng(0)
    centres = np.array([block.mean(axis=0) for block in blocks])
    shapes = np.array([_shape(block - centre) for block, centre in zip(blocks, centres, strict=True)])
    sizes = np.abs(np.diagonal(shapes, axis1=1, axis2=2)).prod(axis=1)
    if not sizes.any():
        return 0.0, 0.0
    counts = np.where(sizes > 0, _FEWEST + samples * (sizes / sizes.sum()), 0).astype(np.int64)
    owners, weights = np.repeat(np.arange(len(blocks)), counts), np.zeros(counts.sum())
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


def _shape(offsets: Floats) -> Floats:
    """A triangular map from a ball to the middle of a block. Vertices lie farther out than most of its volume."""
    if len(offsets) <= offsets.shape[1]:
        return np.zeros((offsets.shape[1],) * 2)
    return np.asarray(np.linalg.qr(offsets / math.sqrt(3 * len(offsets)), mode="r"))
