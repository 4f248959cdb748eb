"""The time and memory of `design_space`, for five settings and three responses."""

from functools import partial

import numpy as np

import weakhull as wh
from benchmarks.measure import figure, megabytes, seconds
from benchmarks.processes import Process


def run():
    random = np.random.default_rng(0)
    process = Process(5, random)
    for count in (60, 5000):
        job = partial(wh.design_space, process.latin_runs(count, random), process.specs, probability=0.9)
        memory = megabytes(job)
        yield {"runs": f"{count:,}", "seconds": figure(seconds(job, 1)), "MB": f"{memory:.0f}"}
