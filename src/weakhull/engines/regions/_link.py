"""From depth to probability: a logistic curve between two floors, which are the rates of wrong labels.

With floors, one wrong label cannot drag a face far. See Copas (1988), "Binary regression models for contaminated data".
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from weakhull.basics import Array, Floats
from weakhull.basics._tuning import LIKELIHOOD
from weakhull.engines.regions._newton import KNOTS, REACH

_FLOORS = np.append(np.geomspace(1e-4, 0.05, 17, endpoint=False), np.linspace(0.05, 0.45, 21))
_BINS = 16  # for each unit of depth


class Link(NamedTuple):
    """The probability is a half at the depth 0."""

    low: float = 0.002  # the probability far outside
    high: float = 0.002  # and one less that far inside

    def probabilities(self, depths: Array) -> Floats:
        return _curve(np.exp(np.asarray(depths, float).clip(-600, 600)), *self)

    def depth_at(self, probability: float) -> float:
        """Infinite if no depth has it."""
        if not self.low < probability < 1 - self.high:
            return math.copysign(math.inf, probability - 0.5)
        odds = (probability - self.low) / (1 - self.high - probability)
        return math.log(odds * (0.5 - self.high) / (0.5 - self.low))

    def table(self) -> Floats:
        """[label, knot, what]: the loss, its slope and the Fisher information, at evenly spaced depths."""
        inside = self.probabilities(np.arange(-KNOTS, KNOTS + 2) * (REACH / KNOTS))
        rise = (inside - self.low) * (1 - self.high - inside) / (1 - self.low - self.high)
        information = rise**2 / inside / (1 - inside)
        sides = (1 - inside, rise), (inside, -rise)
        return np.array([np.column_stack([-np.log(own), slope / own, information]) for own, slope in sides])


def _curve(odds: Floats, low: Floats | float, high: Floats | float) -> Floats:
    return np.asarray(low + (1 - low - high) / (1 + (0.5 - high) / (0.5 - low) / odds))


def likeliest_links(
    depths: Array, labels: Array, weights: Floats, stretches: Floats, start: Link
) -> Iterator[tuple[float, Link]]:
    """For each factor on the depths: the floors, each fitted in turn, and their loss."""
    bins = ((depths.clip(-REACH, REACH) + REACH) * _BINS + 0.5).astype(int)
    counts: Array = np.bincount(2 * bins + labels, weights, 2 * int(2 * _BINS * REACH + 1)).reshape(-1, 2)
    used = np.flatnonzero(counts.any(axis=1))
    counts, (low, high) = counts[used], start
    doubts = -LIKELIHOOD.clean_rows * np.log1p(-_FLOORS)
    lean = -0.2 * np.log(_FLOORS)  # where no row tells, a floor stays above 0

    def losses(inside: Floats) -> Floats:
        return np.asarray(doubts - np.log(inside) @ counts[:, 1] - np.log1p(-inside) @ counts[:, 0])

    for stretch in stretches:
        odds = np.exp(((used / _BINS - REACH) * stretch).clip(-REACH, REACH))
        own = (losses(_curve(odds, _FLOORS[:, None], high)) + lean).argmin()
        low = float(_FLOORS[own])
        found = losses(_curve(odds, low, _FLOORS[:, None]))
        high = float(_FLOORS[best := (found + lean).argmin()])
        yield float(found[best] + doubts[own]), Link(low, high)
