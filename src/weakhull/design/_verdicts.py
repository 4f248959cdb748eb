"""The chance that a new run passes, where the runs say only whether they did."""

import math

import numpy as np

from weakhull.basics import Bools, Floats, Ints
from weakhull.basics._documents import Document
from weakhull.design._responses import TooFewRuns, folds_of
from weakhull.design._surfaces import GAUSSIAN_PROCESS, GaussianProcess, Mean, Surface
from weakhull.hulls._repeats import keys_of

_LEAST_SPREAD = 0.1  # which bounds the scores of a fold whose runs all passed
_SCORES = 100  # at which the curve is worked out


def _scores(surface: Surface, inputs: Floats) -> Floats:
    """High amid runs that passed, and lower where there are few."""
    mean, spread = surface.forecast(inputs)
    return mean / (spread + _LEAST_SPREAD)


def chance_curve(scores: Floats, passed: Bools) -> tuple[Floats, Floats]:
    """Some scores, and the chance at each: the mean of rising curves, each weighted by how well it explains the runs.

    A curve is logistic below a ceiling, for the failures that no setting causes. All ceilings are equally likely
    beforehand, so that n runs that all passed give at most (n + 1) / (n + 2).
    """
    from scipy.special import expit

    span = float(np.ptp(scores)) or 1.0
    grid = scores.min() + np.linspace(0, span, _SCORES)
    cells = np.round((scores - grid[0]) / span * (_SCORES - 1)).astype(int)
    passes, fails = (np.bincount(cells[own], minlength=_SCORES) for own in (passed, ~passed))
    slopes = np.geomspace(1, 100, 12)[:, None, None] / span
    middles = np.linspace(grid[0] - span, grid[-1], 61)[:, None]
    rises = expit(slopes * (grid - middles)).reshape(-1, _SCORES).clip(1e-300)
    edges = np.append(1 - np.geomspace(1, 1e-4, 40), 1)
    ceilings = (edges[:-1] + edges[1:]) / 2
    curves = ceilings[:, None, None] * rises
    logs = np.log(curves) @ passes + np.log1p(-curves) @ fails + np.log(np.diff(edges))[:, None]
    weights = np.exp(logs - logs.max())
    return grid, np.tensordot(weights / weights.sum(), curves, 2)


class PassOrFail:
    """A Gaussian process of +1 and −1 ranks the settings. Held-out runs say which chance each rank has."""

    def __init__(self, inputs: Floats, passed: Bools, known: Ints, name: str, words: str) -> None:
        """Only the `known` runs have a verdict."""
        if len(known) < 2:
            raise TooFewRuns(
                f"There are too few runs for any model of {name!r}.", advice="Make more runs.", column=name
            )
        self.held_out = np.full(len(passed), math.nan)
        known = known[np.lexsort([passed[known], keys_of(inputs[known])])]
        inputs = inputs[known]
        passed = passed[known]
        values = np.where(passed, 1.0, -1.0)
        self.surface: Surface = GaussianProcess(inputs, values) if np.ptp(values) else Mean(inputs, values)
        self._curve = np.zeros(1), np.array([(passed.sum() + 1) / (len(passed) + 2)])
        accuracy = None
        if np.ptp(values) and len(np.unique(keys_of(inputs))) > 2:
            folds = folds_of(inputs)[1]
            held = np.concatenate([fold.held for fold in folds])
            scores = np.concatenate(
                [_scores(GaussianProcess(inputs[rows], values[rows]), inputs[own]) for rows, own in folds]
            )
            self._curve = chance_curve(scores, passed[held])
            self.held_out[known[held]] = np.interp(scores, *self._curve)
            accuracy = float(np.mean((self.held_out[known[held]] >= 0.5) == passed[held]))
        else:
            self.held_out[known] = (passed.sum() - passed + 1) / (len(passed) + 1)
        self.facts: Document = {
            "response": name,
            "specification": words,
            "model": "one rate" if accuracy is None else GAUSSIAN_PROCESS,
            "n_runs": len(passed),
            "r2": None,
            "error": None,
            "accuracy": accuracy,
        }

    def chances(self, inputs: Floats) -> Floats:
        return np.asarray(np.interp(_scores(self.surface, inputs), *self._curve))
