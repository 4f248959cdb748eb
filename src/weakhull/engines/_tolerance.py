"""The one tolerance under which lengths are compared."""

import math
import sys

from weakhull.engines.jit._decorators import inline

TOLERANCE = 1e-9
LONGEST = sys.float_info.max


@inline
def reach(theta: float) -> float:
    """The longest length that counts as at most `theta`. Finite: what is infinitely far is never in reach."""
    widened = theta * (1 + TOLERANCE)
    return widened if widened < LONGEST else LONGEST


def as_given(theta: float) -> float:
    """Engines take `LONGEST` for an infinite θ."""
    return math.inf if theta == LONGEST else theta


@inline
def coarse(length: float) -> float:
    """A length to nine significant digits: a key to sort by, under which equal decimals are equal."""
    if not 1e-290 < length < 1e305:
        return length
    unit: float = 10.0 ** (math.floor(math.log10(length * (1 + TOLERANCE))) - 8.0)
    return math.floor(length / unit + 0.5) * unit


@inline
def tolerated(positives: int, noise: float) -> int:
    """How many negatives may stand among these positives and be at most the share `noise` of them all."""
    return int(reach(positives * noise / (1 - noise)))
