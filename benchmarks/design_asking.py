"""Runs that `ask` proposes against a Latin hypercube, by the share of the safe set that their design space has."""

import warnings

import numpy as np

import weakhull as wh
from benchmarks.design import PROBABILITY, figures, ours
from benchmarks.processes import Process

DRAWS = 6


def asked_runs(process, count, random):
    """From nothing, ten at a time."""
    ranges = dict.fromkeys(process.names, (0, 1))
    runs = None
    for _ in range(count // 10):
        new = process.measured(
            wh.ask(runs=runs, specs=process.specs, ranges=ranges, count=10, probability=PROBABILITY), random
        )
        runs = {name: np.append(runs[name], own) for name, own in new.items()} if runs else new
    return runs


def run(seed=100, draws=DRAWS):
    warnings.simplefilter("ignore")
    for width in (3, 4, 5):
        random = np.random.default_rng([seed, width])
        values = []
        for _ in range(draws):
            process = Process(width, random)
            settings = random.random((10_000, width))
            studies = asked_runs(process, 60, random), process.latin_runs(100, random)
            values.append([figures(ours, process, runs, settings)[:2] for runs in studies])
        asked, latin = (f"{found:.0%} ({below:.1%})" for found, below in np.nanmean(values, axis=0))
        yield {"settings": width, "60 asked runs": asked, "100 from a Latin hypercube": latin}
