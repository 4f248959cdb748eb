"""Warnings of settings that the runs say too little about, or that may be responses."""

import numpy as np

from weakhull.basics import Option, some, warn
from weakhull.design._factors import Factors
from weakhull.design._surfaces import Quadratic

# The share of a column's variance that the settings before it explain, if it may be a response.
_FOLLOWS = 0.9


def remark_on_settings(factors: Factors, are_guessed: bool) -> None:
    runs = factors.runs[:, : factors.n_open]
    if two_levels := [
        name for name, own in zip(factors.names, runs.T, strict=False) if len(np.unique(own)) == 2
    ]:
        warn(
            f"The runs have only two levels of {some(two_levels, 8)}, so they cannot show a curve between those.",
            advice="Add a run in the middle. If such a column is a category, fix it with "
            + Option("given")
            + ".",
        )
    if not are_guessed or factors.flat:
        return
    scaled = (runs - runs.mean(axis=0)) / runs.std(axis=0)
    for place in range(1, runs.shape[1]):
        fit = Quadratic(scaled[:, :place], scaled[:, place], np.arange(place))
        if fit.freedom > 4 and fit.noise**2 < 1 - _FOLLOWS:
            warn(
                f"Column {factors.names[place]!r} is taken as a setting, but it nearly follows from those before it.",
                advice="If it was measured and not set, leave it out of " + Option("features") + ".",
                column=factors.names[place],
            )
            return
