"""Making a learner's probabilities as bold as held-out rows bear out, without changing any prediction.

The log-odds of the predicted class, counted from those of its share of all rows, are multiplied by one *stretch*. This
is the temperature scaling of Guo et al. (2017), "On calibration of modern neural networks", with the smoothed targets
of Platt (1999), "Probabilistic outputs for support vector machines". Where some rows defy even the surest odds,
a *floor* keeps them from dragging the stretch down.
"""

import math
from typing import NamedTuple

import numpy as np

from weakhull.basics import Array, Floats, Ints
from weakhull.basics._documents import Document, expect, field, numbers
from weakhull.basics._tuning import CHOOSING
from weakhull.selection._folds import Sample

_LEAST = 0.02  # stretch, which still ranks the rows
_MOST = 4.0
_FLOORS = 0.01, 0.03, 0.1, 0.2, 0.4
_TINY = 1e-12


def _logit(chances: Array) -> Floats:
    chances = np.clip(chances, _TINY, 1 - _TINY)
    return np.asarray(np.log(chances) - np.log1p(-chances))


def _logistic(odds: Array) -> Floats:
    return np.asarray(1 / (1 + np.exp(-odds)))


def unweighted(probabilities: Floats, class_weights: Floats) -> Floats:
    real = probabilities / class_weights.clip(_TINY)
    return np.asarray(real / real.sum(axis=1, keepdims=True))


class Calibration(NamedTuple):
    stretch: float
    seen: Floats  # the shares of the classes in training
    expected: Floats  # and those to expect of new rows
    class_weights: Floats | None = None  # with which the learner worked, if they are to be taken out again
    floor: float = 0.0  # the share of rows of which the learner's odds say nothing

    def applied(self, probabilities: Floats) -> Floats:
        """The likeliest class stays so, if only just, until class weights are taken out."""
        rows = np.arange(len(probabilities))
        top = probabilities.argmax(axis=1)
        fitted = probabilities[rows, top]
        found = self.expected * (probabilities.clip(_TINY) / self.seen) ** self.stretch
        found[rows, top] = 0
        found /= found.sum(axis=1, keepdims=True).clip(1e-300)
        rival = found.max(axis=1)
        own = _logistic(_logit(self.expected[top]) + self.stretch * (_logit(fitted) - _logit(self.seen[top])))
        own += self.floor * (self.expected[top] - own)
        own = np.maximum(own, rival / (1 + rival) + 1e-9 * fitted).clip(max=1 - _TINY)
        found *= 1 - own[:, None]
        found[rows, top] = own if found.shape[1] > 1 else 1.0
        found = found.clip(1e-300)
        return found if self.class_weights is None else unweighted(found, self.class_weights)

    def least_fitted(self, own: int, probability: float) -> float:
        """The learner's probability from which on a class has this one. With two classes no lesser one will do."""
        odds = _logit(np.array(probability))
        if self.class_weights is not None:
            odds += math.log(self.class_weights[own] / self.class_weights[1 - own])
        curve = (_logistic(odds) - self.floor * self.expected[own]) / (1 - self.floor)
        least = float(
            _logistic(_logit(self.seen[own]) + (_logit(curve) - _logit(self.expected[own])) / self.stretch)
        )
        if curve >= 1:
            return 1.0
        return min(least, 0.5) if odds <= 0 and len(self.seen) == 2 else max(least, 0.5)

    def document(self) -> Document:
        return {
            name: one.tolist() if isinstance(one, np.ndarray) else one for name, one in self._asdict().items()
        }

    @classmethod
    def read(cls, document: Document, n_classes: int) -> "Calibration":
        def positive(key: str) -> Floats:
            found = numbers(field(document, key, list), "the shares of the classes", (n_classes,))
            expect((found > 0).all(), "a share is out of range")
            return found

        stretch = field(document, "stretch", float)
        floor = field(document, "floor", float)
        expect(0 < stretch <= _MOST and 0 <= floor < 1, "the calibration is out of range")
        weights = None if field(document, "class_weights", list, None) is None else positive("class_weights")
        return cls(stretch, positive("seen"), positive("expected"), weights, floor)


def neutral(totals: Floats) -> Calibration:
    """For rows with so much weight in each class. Shares that chance could have made uneven are evened out.

    The shares to expect are a mean of the even ones and the counted ones, by their posterior probabilities.
    """
    size = len(totals)
    seen = (totals + 0.5) / (totals + 0.5).sum()
    if_even = -totals.sum() * math.log(size)
    if_any = math.lgamma(size) + sum(map(math.lgamma, totals + 1)) - math.lgamma(totals.sum() + size)
    even = float(_logistic(np.clip(if_even - if_any, -50, 50)))
    return Calibration(1.0, seen, even / size + (1 - even) * seen)


def _best_stretch(start: Calibration, probabilities: Floats, rows: Sample) -> tuple[float, float]:
    """For its floor. With the nats that it gains over guessing, on all independent rows together."""
    from scipy.optimize import minimize_scalar

    top = probabilities.argmax(axis=1)
    size = rows.size
    expected = start.expected[top]
    doubtful = CHOOSING.doubtful_rows
    targets = (size * (top == rows.classes) + doubtful * expected) / (size + doubtful)
    scores = _logit(probabilities[np.arange(len(top)), top]) - _logit(start.seen[top])
    usual = _logit(expected)

    def loss(stretch: float) -> float:
        chances = _logistic(usual + stretch * scores)
        chances = (chances + start.floor * (expected - chances)).clip(_TINY, 1 - _TINY)
        return -size * rows.mean(targets * np.log(chances) + (1 - targets) * np.log1p(-chances))

    found = minimize_scalar(loss, bounds=(_LEAST, _MOST), method="bounded", options={"xatol": 1e-3})
    gain = loss(0.0) - float(found.fun)
    return (float(found.x), gain) if gain > 0 else (_LEAST, 0.0)


def log_losses(start: Calibration, probabilities: Floats, rows: Sample) -> Floats:
    """Of each held-out row, at the stretch that suits them best. So a learner is not judged by its boldness."""
    best = start._replace(stretch=_best_stretch(start, probabilities, rows)[0])
    return np.asarray(-np.log(best.applied(probabilities)[np.arange(len(probabilities)), rows.classes]))


def fitted_to(start: Calibration, probabilities: Floats, rows: Sample) -> Calibration:
    """Some stretch gains a little on any held-out rows, by chance. So one that gains little is shrunk."""
    stretch, gain = _best_stretch(start, probabilities, rows)
    floor = 0.0
    to_beat = gain + CHOOSING.floor_gain
    for tried in _FLOORS:
        own_stretch, own_gain = _best_stretch(start._replace(floor=tried), probabilities, rows)
        if own_gain > to_beat:
            floor = tried
            stretch, gain = own_stretch, own_gain
            to_beat = own_gain
    return start._replace(
        floor=floor, stretch=max(round(stretch * gain / (gain + CHOOSING.chance_gain), 3), _LEAST)
    )


def without_weights(start: Calibration, probabilities: Floats, classes: Ints, weights: Floats) -> Calibration:
    """For two classes that the learner weighted: such that on these rows the mean probabilities are the real shares."""
    from scipy.optimize import brentq

    weighted = start.applied(probabilities)

    def excess(log_ratio: float) -> float:
        return float(weights @ (unweighted(weighted, np.exp([0.0, log_ratio]))[:, 1] - classes))

    log_ratio = brentq(excess, -25, 25) if excess(-25) > 0 > excess(25) else 0.0
    return start._replace(class_weights=np.exp([0.0, round(log_ratio, 4)]))
