"""How coarsely some distances were stored, and so how closely their sums can be expected to agree.

Rounding breaks the ties that convexity rests on: 0.333 + 0.333 is not 0.667. But 0.1, 0.2 and 0.4 may be exact.
So few digits count as rounded only where the triangle inequality fails by no more than their last place.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from weakhull.basics import Floats

_CELLS = 1 << 18
_MOST_PLACES, _MOST_DIGITS = 12, 9  # beyond these, the engines' own tolerance is wider
_FINE = 1e-5  # a slack this small beside the usual distance is taken without further evidence
_COARSE = 0.1  # and one this large would hide distances that are no metric


class Slack(NamedTuple):
    """By how much two ways may differ in length, and still count as equally long."""

    absolute: float = 0.0
    relative: float = 0.0

    def widened(self, length: Floats) -> Floats:
        return length * (1 + self.relative) + self.absolute

    def __str__(self) -> str:
        return f"{self.relative:.1g} of their length" if self.relative else f"{self.absolute / 1.5:.3g}"


EXACT = Slack()
SINGLE = Slack(relative=1e-6)  # the error of a few steps in single precision


def slack_for(unit: float) -> Slack:
    """Each of a triangle's three sides may be off by half a unit."""
    return Slack(1.5 * unit)


class Guess(NamedTuple):
    slack: Slack = EXACT
    is_fine: bool = False  # whether it is safe to take even if the distances are exact
    has_fractions: bool = False


def _positive(matrix: Floats) -> Iterator[Floats]:
    flat = matrix.reshape(-1)
    for start in range(0, len(flat), _CELLS):
        part = flat[start : start + _CELLS]
        yield part[(part > 0) & (part < math.inf)]


def _to_digits(values: Floats, digits: int) -> Floats:
    with np.errstate(all="ignore"):
        places = digits - 1 - np.floor(np.log10(values))
        scale = 10.0 ** np.abs(places)
        return np.asarray(
            np.where(places < 0, np.round(values / scale) * scale, np.round(values * scale) / scale)
        )


def as_decimals(single: Floats) -> Floats:
    """Single-precision numbers as the short decimals that they were made from, such as 0.1. Others stay."""
    short = _to_digits(single, 6)
    return np.where(short.astype(np.float32) == single, short, single)


def _is_single(matrix: Floats) -> bool:
    """Whether all are single-precision numbers, and some use its last bits for a fraction."""
    is_full = False
    for part in _positive(matrix):
        if (part > 1e38).any() or ((single := part.astype(np.float32)) != part).any():
            return False
        is_full |= bool(((single.view(np.uint32) & 0xFF != 0) & (part * 64 % 1 != 0)).any())
    return is_full


def guess_rounding(matrix: Floats) -> Guess:
    """What the digits suggest."""
    if _is_single(matrix):
        return Guess(SINGLE, True, True)
    places = 0
    digits = 1
    total = 0.0
    count = 0
    top = 0.0
    for part in _positive(matrix):
        with np.errstate(all="ignore"):
            while places <= _MOST_PLACES and (part.round(places) != part).any():
                places += 1
        while places and digits <= _MOST_DIGITS and (_to_digits(part, digits) != part).any():
            digits += 1
        if places > _MOST_PLACES and digits > _MOST_DIGITS:
            return Guess()
        total += float(np.log(part).sum())
        count += len(part)
        top = max(top, part.max(initial=0))
    if not count:
        return Guess()
    # As R and %g write them: the large ones have fewer decimal places than the small.
    if places and 5 <= digits <= _MOST_DIGITS and digits < places + math.floor(math.log10(top)) + 1:
        return Guess(Slack(relative=1.5 * 10.0 ** (1 - digits)), digits >= 6, True)
    share = 10.0**-places / math.exp(total / count)
    if places > _MOST_PLACES or share > _COARSE / 2:
        return Guess()
    return Guess(slack_for(10.0**-places), places > 0 and share <= _FINE, places > 1)
