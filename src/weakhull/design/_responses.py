"""The chance that a new run meets one specification, from a model that was chosen and tested on held-out runs."""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple, Protocol

import numpy as np

from weakhull.basics import Floats, InputError, Ints, Option, counted, warn
from weakhull.basics._documents import Document
from weakhull.basics._tuning import DESIGN
from weakhull.design._results import Readings
from weakhull.design._surfaces import (
    GAUSSIAN_PROCESS,
    MEAN,
    QUADRATIC,
    Forecast,
    GaussianProcess,
    Mean,
    Quadratic,
    Surface,
)
from weakhull.hulls._repeats import keys_of
from weakhull.selection._choice import Standing, choose
from weakhull.selection._folds import DEFAULT_FOLDS, Fold, FoldRequest, Sample, make_folds

_FEW_RUNS = 30  # up to which each is held out alone, since a fifth of the runs would be missed too much
_MANY_RUNS = 600  # from which one fold is enough
_IMPUTATIONS = 8
_SURE = 0.01  # the chance that even noise is taken for uneven
_FAR_OUT = 12  # median errors, which are eight standard deviations


class TooFewRuns(InputError):
    """For any model."""


class ChanceModel(Protocol):
    facts: Document  # its row of `DesignReport.responses`
    surface: Surface
    held_out: Floats  # the chance of each run, by a model that had not seen it; NaN if it was not held out

    def chances(self, inputs: Floats) -> Floats: ...


def fewest_runs(width: int) -> int:
    """At distinct settings: enough for a plane, and for its error, in every fold."""
    return width + 4


class Widening(NamedTuple):
    """By how much held-out runs err more than the model expects, near each limit."""

    at_low: float
    at_high: float


class Unevenness:
    """By how much more the error is to be widened, where held-out runs clearly err more at one end of a setting."""

    def __init__(self, inputs: Floats, squares: Floats) -> None:
        """`squares` are those of the held-out errors, in standard errors."""
        from scipy.stats import spearmanr
        from sklearn.linear_model import GammaRegressor

        self._columns = [
            place
            for place, column in enumerate(inputs.T)
            if np.ptp(column)
            and np.ptp(squares)
            and spearmanr(column, squares).pvalue < _SURE / inputs.shape[1]
        ]
        self._model = None
        if self._columns:
            shares = squares / max(squares.mean(), 1.0) + 1e-9
            self._model = GammaRegressor(alpha=1 / len(squares)).fit(inputs[:, self._columns], shares)

    def at(self, inputs: Floats) -> Floats:
        if self._model is None:
            return np.ones(len(inputs))
        variances = np.exp(inputs[:, self._columns] @ self._model.coef_ + self._model.intercept_)
        return np.asarray(np.sqrt(variances.clip(1)))


class MeasuredResponse:
    def __init__(self, inputs: Floats, readings: Readings, numeric: Ints, model: str) -> None:
        """`model` may be "auto". Only the `numeric` inputs have a square."""
        self._limits = readings.limits
        known = np.flatnonzero(readings.is_known)
        known = known[np.lexsort([readings.upper[known], readings.lower[known], keys_of(inputs[known])])]
        inputs, own = inputs[known], readings.take(known)
        fitters = _fitters(inputs, own, numeric, model)
        sample, folds = folds_of(inputs)
        held = np.concatenate([fold.held for fold in folds])
        trials = [_HeldOutForecast.of(fit, inputs, own, folds) for fit in fitters.values()]
        standings = [Standing(trial.losses, size) for size, trial in enumerate(trials, 1)]
        best = choose(standings, sample.take(held))
        trial = trials[best]
        name, fit = list(fitters.items())[best]
        _remark_on_outlier(trial, readings.specification.column)
        # A surface that predicts worse than the mean has only learned the noise, or one wrong result.
        if model == "auto" and (trial.r2 or 0) <= 0:
            name, fit = MEAN, Mean
            trial = _HeldOutForecast.of(fit, inputs, own, folds)

        self.surface = _fitted(fit, inputs, own)
        self.widening = trial.widening
        self._unevenness = Unevenness(
            inputs[held], ((trial.values - trial.forecast.mean) / trial.forecast.spread) ** 2
        )
        self.held_out = np.full(len(readings.lower), math.nan)
        self.held_out[known[held]] = self._within(trial.forecast, inputs[held])
        self.facts: Document = {
            "response": readings.specification.column,
            "specification": str(readings.specification),
            "model": name,
            "n_runs": len(known),
            "r2": trial.r2,
            "error": math.sqrt(np.mean((trial.values - trial.forecast.mean) ** 2)),
            "accuracy": None,
        }

    def chances(self, inputs: Floats) -> Floats:
        return self._within(self.surface.forecast(inputs), inputs)

    def margins(self, forecast: Forecast, inputs: Floats) -> tuple[Floats, Floats]:
        """From the mean to each limit, in widened standard errors."""
        low, high = self._limits
        spread = forecast.spread * self._unevenness.at(inputs)
        return (
            (forecast.mean - low) / (spread * self.widening.at_low),
            (high - forecast.mean) / (spread * self.widening.at_high),
        )

    def _within(self, forecast: Forecast, inputs: Floats) -> Floats:
        from scipy.special import stdtr

        chances = np.ones(len(forecast.mean))
        for limit, margins in zip(self._limits, self.margins(forecast, inputs), strict=True):
            if math.isfinite(limit):
                chances -= stdtr(self.surface.freedom, -margins)
        return chances.clip(0)


Fitter = Callable[[Floats, Floats], Surface]


def _fitters(inputs: Floats, readings: Readings, numeric: Ints, model: str) -> dict[str, Fitter]:
    """Those that the runs allow, the simplest first."""
    name = readings.specification.column
    n_measured = len(np.unique(keys_of(inputs[readings.lower == readings.upper])))
    if n_measured < fewest_runs(inputs.shape[1]):
        raise TooFewRuns(
            f"There are too few runs for any model of {name!r}: it was measured at "
            f"{counted(n_measured, 'distinct setting')}, and {fewest_runs(inputs.shape[1])} are needed at the least.",
            advice="Make more runs, or vary fewer settings. If its results are mostly bounds, write pass or fail.",
            column=name,
        )
    fitters: dict[str, Fitter] = {}
    trial = Quadratic(inputs, np.zeros(len(inputs)), numeric)
    if model == QUADRATIC and not (trial.is_determined and trial.freedom > 2):
        raise InputError(
            f"These runs do not determine a quadratic for {name!r}, which has {trial.n_terms} terms.",
            advice=f"That takes {trial.n_terms + 3} runs, with three levels of each setting. Or pass "
            + Option("model", "auto")
            + ".",
            column=name,
        )
    if model != GAUSSIAN_PROCESS and trial.is_determined and trial.freedom > 2:
        fitters[QUADRATIC] = partial(Quadratic, numeric=numeric)
    if model != QUADRATIC:
        fitters[GAUSSIAN_PROCESS] = GaussianProcess
    return fitters


def folds_of(inputs: Floats) -> tuple[Sample, list[Fold]]:
    """Replicates are held out together, since a new run is at a new setting.

    But centre points are not: without all of them, a composite design does not determine a quadratic.
    """
    units = np.unique(keys_of(inputs), return_inverse=True)[1]
    centre = np.flatnonzero(units == units[np.linalg.norm(inputs - inputs.mean(axis=0), axis=1).argmin()])
    units[centre[1:]] = units.max() + 1 + np.arange(len(centre) - 1)
    ones = np.ones(len(units), np.int64)
    sample = Sample(ones, ones.astype(float), units, ones)
    count = _FEW_RUNS if units.max() < _FEW_RUNS else DEFAULT_FOLDS
    folds = make_folds(FoldRequest(count), sample, ones, needs_two_classes=False).splits
    return sample, folds[: 1 if units.max() >= _MANY_RUNS else None]


def _at_bounds(readings: Readings) -> Floats:
    return np.where(np.isfinite(readings.lower), readings.lower, readings.upper)


def _expected(readings: Readings, forecast: Forecast) -> Floats:
    """Each value; or, where only a bound is known, the mean of the forecast beyond it."""
    from scipy.special import log_ndtr

    values = _at_bounds(readings)
    rows = np.flatnonzero(readings.lower < readings.upper)
    sides = np.where(np.isfinite(readings.lower[rows]), 1, -1)
    beyond = (sides * (values - forecast.mean)[rows] / forecast.spread[rows]).clip(-30, 30)
    excess = np.exp(-(beyond**2) / 2 - math.log(2 * math.pi) / 2 - log_ndtr(-beyond)) - beyond
    values[rows] += sides * excess * forecast.spread[rows]
    return values


def _fitted(fit: Fitter, inputs: Floats, readings: Readings) -> Surface:
    """Bounds are replaced by their expected values, in turns with the fit (Schmee and Hahn 1979)."""
    surface = fit(inputs, _at_bounds(readings))
    if not (readings.lower < readings.upper).any():
        return surface
    for _ in range(_IMPUTATIONS):
        values = _expected(readings, surface.forecast(inputs))
        surface = surface.refitted(values)
    return fit(inputs, values)


class _HeldOutForecast(NamedTuple):
    """What one model says of the held-out runs, fold after fold."""

    forecast: Forecast
    values: Floats
    widening: Widening
    losses: Floats

    @property
    def r2(self) -> float | None:
        variance = float(self.values.var())
        return 1 - float(np.mean((self.values - self.forecast.mean) ** 2)) / variance if variance else None

    @classmethod
    def of(cls, fit: Fitter, inputs: Floats, readings: Readings, folds: list[Fold]) -> "_HeldOutForecast":
        surfaces = [_fitted(fit, inputs[known], readings.take(known)) for known, _ in folds]
        parts = [surface.forecast(inputs[held]) for surface, (_, held) in zip(surfaces, folds, strict=True)]
        forecast = Forecast(*map(np.concatenate, zip(*parts, strict=True)))
        held_out = readings.take(np.concatenate([fold.held for fold in folds]))
        values = _expected(held_out, forecast)
        errors = values - forecast.mean
        squares = (errors / forecast.spread) ** 2
        # A run that is beyond its bound, as was forecast, says nothing of the size of the errors.
        tells = (
            (held_out.lower == held_out.upper)
            | (forecast.mean < held_out.lower)
            | (forecast.mean > held_out.upper)
        )
        overall = max(float(squares[tells].mean()), 1.0) if tells.any() else 1.0
        reach = DESIGN.near_a_limit * math.sqrt(np.mean(errors**2)) + 1e-300

        def near(limit: float) -> float:
            weights = tells * np.exp(-(((forecast.mean - limit) / reach).clip(-40, 40) ** 2) / 2)
            mean = (weights @ squares + DESIGN.other_runs * overall) / (weights.sum() + DESIGN.other_runs)
            return math.sqrt(max(mean, 1.0))

        losses = np.log(forecast.spread) + math.log(overall) / 2 + squares / overall / 2
        return cls(forecast, values, Widening(*map(near, readings.limits)), losses)


def _remark_on_outlier(trial: _HeldOutForecast, name: str) -> None:
    errors = np.abs(trial.values - trial.forecast.mean) / trial.forecast.spread
    worst = int(errors.argmax())
    if errors[worst] > _FAR_OUT * max(float(np.median(errors)), 1.0):
        warn(
            f"Column {name!r} has a result of {trial.values[worst]:.4g}, where the other runs suggest about "
            f"{trial.forecast.mean[worst]:.3g}. That widens its error, and shrinks the region.",
            advice="If it is a slip, mend it.",
            column=name,
        )
