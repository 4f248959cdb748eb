"""Timing, peak memory, and the rows that report them."""

import ctypes
import gc
import re
import time
from pathlib import Path


def seconds(job, runs=3):
    """The best of some runs. Callers warm the job up first."""
    times = []
    for _ in range(runs):
        start = time.perf_counter()
        job()
        times.append(time.perf_counter() - start)
    return min(times)


def _status(field):
    return int(re.search(rf"{field}:\s*(\d+)", Path("/proc/self/status").read_text())[1]) * 1024 / 1e6


def megabytes(job):
    """How far the resident size rises while the job runs. Needs Linux with glibc."""
    gc.collect()
    ctypes.CDLL("libc.so.6").malloc_trim(0)  # or the job would reuse freed memory unseen
    Path("/proc/self/clear_refs").write_text("5")
    before = _status("VmRSS")
    job()
    return _status("VmHWM") - before


def figure(value):
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def ratio_row(job, baseline_name, ours, baseline, **more):
    columns = {"job": job, "baseline": baseline_name, "ours": figure(ours), "theirs": figure(baseline)}
    return {**columns, "ratio": f"{figure(ours / baseline)}x", **more}


def race(job, baseline_name, ours, baseline):
    """Warm both sides, then time them in turns, so that a busy spell of the machine hits both."""
    ours(), baseline()
    memory = megabytes(ours)
    times = [(seconds(ours, 1), seconds(baseline, 1)) for _ in range(3)]
    return ratio_row(job, baseline_name, *map(min, zip(*times, strict=True)), MB=f"{memory:.0f}")
