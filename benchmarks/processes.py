"""Made-up processes with three responses, whose true chance of meeting all specifications is known."""

import numpy as np
from scipy.special import ndtr
from scipy.stats import qmc

NOISE = 0.1  # of each response, in units of its deviation over all settings


class Process:
    """A curved hill with a lower limit, a convex rise with an upper one, and a tilted wave with both.

    None is a quadratic. Each limit alone is met at about 70% of the settings, which run from 0 to 1.
    """

    def __init__(self, width, random):
        self.width = width
        self.names = [f"x{place}" for place in range(width)]
        self._peak = random.uniform(0.3, 0.7, width)
        self._stretch = np.linalg.qr(random.normal(size=(width, width))).Q * random.uniform(0.4, 1.4, width)
        self._slopes = random.normal(size=(3, width)) / np.sqrt(width)
        values = self.means(random.random((5000, width)))
        self.noise = NOISE * values.std(axis=0)
        low = np.quantile(values, (0.3, 0.15), axis=0)
        high = np.quantile(values, (0.7, 0.85), axis=0)
        self.lower = np.array([low[0, 0], -np.inf, low[1, 2]])
        self.upper = np.array([np.inf, high[0, 1], high[1, 2]])
        self.specs = {
            f"y{place}": limits for place, limits in enumerate(zip(self.lower, self.upper, strict=True))
        }

    def means(self, settings):
        first, second, third = self._slopes @ (settings - 0.5).T
        hill = np.exp(-(((settings - self._peak) @ self._stretch) ** 2).sum(axis=1))
        return np.column_stack(
            [hill, np.exp(1.5 * first), second + 0.15 * np.sin(3 * third) + 0.5 * first * second]
        )

    def chances(self, settings):
        means = self.means(settings)
        return (ndtr((self.upper - means) / self.noise) - ndtr((self.lower - means) / self.noise)).prod(
            axis=1
        )

    def measured(self, settings, random):
        values = self.means(settings) + self.noise * random.normal(size=(len(settings), 3))
        return dict(zip([*self.names, *self.specs], [*settings.T, *values.T], strict=True))

    def latin_runs(self, count, random):
        return self.measured(qmc.LatinHypercube(self.width, seed=random).random(count), random)
