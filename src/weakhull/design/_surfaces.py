"""The models of a response. Each predicts a new run with a mean and a standard error."""

import math
import warnings
from typing import Any, NamedTuple, Protocol

import numpy as np

from weakhull.basics import Floats, Ints

MEAN = "mean"
QUADRATIC = "quadratic"
GAUSSIAN_PROCESS = "gaussian-process"

_MOST_RUNS = 500  # of a Gaussian process, whose predictions take time with the square of those
_MOST_TUNING = 200  # runs, by which its kernel is fitted
_AT_ONCE = 4000  # settings


class Forecast(NamedTuple):
    mean: Floats
    spread: Floats  # of one new run: its noise, and the doubt about the mean


class Surface(Protocol):
    freedom: int  # the degrees of freedom of its error

    def forecast(self, inputs: Floats) -> Forecast: ...

    def covariance(self, inputs: Floats) -> Floats:
        """Of the means at some settings."""

    def refitted(self, values: Floats) -> "Surface":
        """To other values at the same runs, quickly."""


class Mean:
    """The same at all settings."""

    def __init__(self, inputs: Floats, values: Floats) -> None:
        self._inputs = inputs
        self._mean = float(values.mean())
        self._variance = float(values.var(ddof=1)) + (1e-9 * (abs(self._mean) or 1)) ** 2
        self.freedom = len(values) - 1

    def forecast(self, inputs: Floats) -> Forecast:
        spread = math.sqrt(self._variance * (1 + 1 / len(self._inputs)))
        return Forecast(np.full(len(inputs), self._mean), np.full(len(inputs), spread))

    def covariance(self, inputs: Floats) -> Floats:
        """It says nothing of where a run would help. So this is that of a smooth function that the runs have missed."""
        return _unexplored(self._inputs, inputs) * self._variance / 2

    def refitted(self, values: Floats) -> "Mean":
        return Mean(self._inputs, values)


def _unexplored(runs: Floats, inputs: Floats) -> Floats:
    from sklearn.gaussian_process import GaussianProcessRegressor
    from sklearn.gaussian_process.kernels import RBF

    runs = runs[:_MOST_RUNS]
    model = GaussianProcessRegressor(RBF(0.3 * np.sqrt(runs.shape[1])), alpha=1.0, optimizer=None)
    return np.asarray(model.fit(runs, np.zeros(len(runs))).predict(inputs, return_cov=True)[1])


def _terms(inputs: Floats, squared: Ints) -> Floats:
    """The constant, each input, each product of two, and these squares."""
    first, second = np.triu_indices(inputs.shape[1], 1)
    products = inputs[:, first] * inputs[:, second]
    return np.hstack([np.ones((len(inputs), 1)), inputs, products, inputs[:, squared] ** 2])


class Quadratic:
    """By least squares. The inputs that stand for a category's values have no square."""

    def __init__(self, inputs: Floats, values: Floats, numeric: Ints) -> None:
        from sklearn.linear_model import LinearRegression

        self._inputs = inputs
        self._numeric = numeric
        terms = _terms(inputs, numeric)
        self._factors = LinearRegression(fit_intercept=False).fit(terms, values).coef_
        _, sizes, directions = np.linalg.svd(terms, full_matrices=False)
        is_seen = sizes > 1e-6 * sizes[0]
        self._whitening = directions[is_seen].T / sizes[is_seen]
        self.freedom = len(values) - int(is_seen.sum())
        residuals = values - terms @ self._factors
        self.noise = math.sqrt(residuals @ residuals / max(self.freedom, 1)) + 1e-9 * (np.ptp(values) or 1)
        self.n_terms = int(terms.any(axis=0).sum())  # two values of one category never meet in a run
        self.is_determined = is_seen.sum() == self.n_terms and self.freedom > 0

    def forecast(self, inputs: Floats) -> Forecast:
        terms = _terms(inputs, self._numeric)
        leverage = ((terms @ self._whitening) ** 2).sum(axis=1)
        return Forecast(terms @ self._factors, self.noise * np.sqrt(1 + leverage))

    def covariance(self, inputs: Floats) -> Floats:
        whitened = _terms(inputs, self._numeric) @ self._whitening * self.noise
        return np.asarray(whitened @ whitened.T)

    def refitted(self, values: Floats) -> "Quadratic":
        return Quadratic(self._inputs, values, self._numeric)


class GaussianProcess:
    """With a Matérn kernel that has a length for each input, and noise. Of many runs, it takes the first."""

    def __init__(self, inputs: Floats, values: Floats, kernel: Any = None) -> None:
        from sklearn.gaussian_process import GaussianProcessRegressor

        self._inputs = inputs[:_MOST_RUNS]
        values = values[:_MOST_RUNS]
        self._centre = float(values.mean())
        self._unit = float(values.std()) or 1e-9 * (abs(self._centre) or 1)
        scaled = (values - self._centre) / self._unit
        self._kernel = kernel or _tuned_kernel(self._inputs[:_MOST_TUNING], scaled[:_MOST_TUNING])
        self._model = GaussianProcessRegressor(self._kernel, optimizer=None).fit(self._inputs, scaled)
        self.freedom = max(len(values) - inputs.shape[1] - 1, 1)

    def forecast(self, inputs: Floats) -> Forecast:
        parts = np.array_split(inputs, len(inputs) // _AT_ONCE + 1)
        means, spreads = zip(*(self._model.predict(part, return_std=True) for part in parts), strict=True)
        return Forecast(
            self._centre + self._unit * np.concatenate(means), self._unit * np.concatenate(spreads)
        )

    def covariance(self, inputs: Floats) -> Floats:
        with_noise = self._model.predict(inputs, return_cov=True)[1]
        return np.asarray((with_noise - self._kernel.k2.noise_level * np.eye(len(inputs))) * self._unit**2)

    def refitted(self, values: Floats) -> "GaussianProcess":
        return GaussianProcess(self._inputs, values, self._kernel)


def _tuned_kernel(inputs: Floats, values: Floats) -> Any:
    """By the marginal likelihood, for inputs from −1 to 1 and values with a variance of 1."""
    from sklearn.gaussian_process import GaussianProcessRegressor
    from sklearn.gaussian_process.kernels import ConstantKernel, Matern, WhiteKernel

    smooth = Matern(np.full(inputs.shape[1], 3.0), (0.3, 30.0), nu=2.5)
    kernel = ConstantKernel(3.0, (1e-2, 1e3)) * smooth + WhiteKernel(0.1, (1e-5, 2.0))
    with warnings.catch_warnings(
        action="ignore"
    ):  # of a length at its bound, which is an input without effect
        return GaussianProcessRegressor(kernel).fit(inputs, values).kernel_
