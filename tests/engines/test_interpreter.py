"""Small jobs are interpreted, with the same results, and `precompile` leaves nothing to compile."""

import _thread
import importlib
import math
import os
import pkgutil
import subprocess
import sys
import threading
from fractions import Fraction
from functools import partial
from types import SimpleNamespace

import numpy as np
import pytest

import weakhull as wh
from weakhull import _precompile, engines
from weakhull.engines._threads import in_slices, interruptibly
from weakhull.engines.blocks import _local
from weakhull.engines.jit import _budget, _lanes_interpreted
from weakhull.engines.jit._budget import ALWAYS_COMPILE, STRICT, Budget
from weakhull.engines.jit._cache import Kernel
from weakhull.engines.jit._decorators import kernel

JOB = "import weakhull as wh; print(wh.learn(wh.Polygons(), [[0, 0], [1, 1], [2, 0], [9, 9]], [[5, 5]]))"


def python(code, **settings):
    environment = {name: value for name, value in os.environ.items() if name != ALWAYS_COMPILE} | settings
    return subprocess.run(
        [sys.executable, "-c", code], env=environment, capture_output=True, text=True, check=False
    )


def test_the_jobs_of_precompile_call_every_kernel_and_each_gives_the_same_bits_both_ways(both_ways):
    for kind, jobs in _precompile.JOBS.items():
        for place in range(len(jobs)):
            both_ways.seconds = 3.0
            _precompile.run_job(kind, place)
    modules = (
        importlib.import_module(one.name)
        for one in pkgutil.walk_packages(engines.__path__, "weakhull.engines.")
    )
    kernels = {one for module in modules for one in vars(module).values() if isinstance(one, Kernel)}
    assert kernels - both_ways.called == set()
    assert len(both_ways.compared) > 0.8 * len(kernels)


@pytest.mark.external
@pytest.mark.parametrize("settings", [{}, {"NUMBA_DISABLE_JIT": "1"}])
def test_a_small_job_compiles_nothing(tmp_path, settings):
    done = python(JOB, NUMBA_CACHE_DIR=str(tmp_path), **settings)
    assert (done.stderr, len(done.stdout.splitlines())) == ("", 2)
    assert not list(tmp_path.rglob("*.nbc"))


def count_up(counts, turns):
    for turn in range(turns):
        counts[turn % len(counts)] += 1


@pytest.mark.external
def test_a_job_that_outlasts_the_interpreter_is_taken_back_and_compiled(monkeypatch, tmp_path, caplog):
    monkeypatch.undo()
    monkeypatch.delenv(ALWAYS_COMPILE)
    monkeypatch.setattr("numba.config.CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(_budget, "_last_notice", -math.inf)
    monkeypatch.setattr(_budget, "_last_end", -math.inf)
    job, counts = kernel(count_up), np.zeros(10, np.int64)
    job(counts, 10)
    assert (counts.tolist(), job.signatures, caplog.text) == ([1] * 10, [], "")
    job(counts, 10**8)
    assert (counts.tolist(), len(job.signatures)) == ([10**7 + 1] * 10, 1)
    assert "Compiling kernels" in caplog.text


@pytest.mark.external
def test_precompile_fills_the_cache_and_ends(tmp_path):
    job = "import weakhull as wh; print(wh.hull(wh.FiniteMetric([[0, 1], [1, 0]]), [0, 1], 1))"
    settings = {"NUMBA_CACHE_DIR": str(tmp_path), ALWAYS_COMPILE: "1"}
    assert python("import weakhull as wh; wh.precompile('metric')", **settings).stderr.startswith(
        f"Compiling the kernels that are not yet under {tmp_path}"
    )
    assert (
        python(job, **settings).stderr,
        python(job, **settings | {"NUMBA_CACHE_DIR": str(tmp_path / "new")}).stderr[:9],
    ) == ("", "Compiling")
    assert (
        "NUMBA_DISABLE_JIT" in python("import weakhull as wh; wh.precompile()", NUMBA_DISABLE_JIT="1").stderr
    )
    with pytest.raises(wh.InputError, match="Did you mean 'boxes'"):
        wh.precompile("box")


@pytest.mark.external
def test_a_compiling_process_ends_when_its_parent_is_gone(tmp_path):
    code = "from weakhull._precompile import _work_for_parent; _work_for_parent('polytopes', 0)"
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path), ALWAYS_COMPILE: "1"}
    done = subprocess.run(
        [sys.executable, "-c", code], env=environment, input=b"", capture_output=True, check=False
    )
    assert (done.returncode, done.stderr) == (1, b"")


def overshoot(counts):
    counts[0] += 1
    counts[len(counts)] += 1


def test_a_fault_of_the_interpreter_fails_a_test_but_not_a_job(monkeypatch):
    monkeypatch.setattr(_budget, "_ALL", [])
    with pytest.raises(AssertionError, match="failed in overshoot") as failure:
        Budget(overshoot, 60).attempt((np.zeros(2, np.int64),))
    assert isinstance(failure.value.__cause__, IndexError)
    monkeypatch.delenv(STRICT)
    counts = np.zeros(2, np.int64)
    assert Budget(overshoot, 60).attempt((counts,)) is None
    assert counts.tolist() == [0, 0]


def test_the_fused_product_is_rounded_once():
    random = np.random.default_rng(0)
    for a, b, noise in (
        random.normal(size=(2000, 3)) * 10.0 ** random.integers(-150, 150, (2000, 3))
    ).tolist():
        for c in (-a * b, noise):
            assert _lanes_interpreted.fma(a, b, c) == float(Fraction(a) * Fraction(b) + Fraction(c))


def test_work_that_is_about_to_be_repeated_counts_at_once(monkeypatch):
    monkeypatch.setattr(_budget, "_ALL", [])
    arguments = np.zeros(10, np.int64), 10
    budget = Budget(count_up, 60)
    assert budget.attempt(arguments) == (None,)
    _budget.expect_again(10**9)
    assert budget.attempt(arguments) is None


def test_the_first_slice_of_a_job_tells_whether_to_compile(monkeypatch):
    monkeypatch.setattr(_budget, "_ALL", [])
    busy, idle = (Budget(count_up, 100) for _ in range(2))
    idle.spent = 100
    left = []

    def work(start, stop):
        left.append((start, busy.left, idle.left))
        busy.spent += stop - start

    in_slices("Counting", 3200, 3200, work)
    assert left == [(0, 100, 100), (1, 100, 100), (100, 0, 100)]


def test_each_long_wait_for_the_compiler_says_so(monkeypatch, caplog):
    clock = SimpleNamespace(now=0.0, monotonic=lambda: clock.now)
    for name, value in (("time", clock), ("_last_notice", -math.inf), ("_last_end", -math.inf)):
        monkeypatch.setattr(_budget, name, value)
    for pause, seconds in ((0, 1), (0, 8), (0, 8), (60, 1)):
        clock.now += pause
        _budget.waiting(partial(setattr, clock, "now", clock.now + seconds))
    assert [text[:17] for text in caplog.messages] == [
        "Compiling kernels",
        "Compiling further",
        "Compiling kernels",
    ]


@pytest.mark.parametrize("kind", ["boxes", "polygons", "polytopes", "sphere", "hamming"])
def test_precompile_reaches_the_local_strategy_in_each_space(kind, both_ways):
    both_ways.seconds = 0
    _precompile.run_job(kind, 0)
    assert _local._advance in both_ways.called


@pytest.mark.parametrize(
    ("is_terminal", "delay", "is_shown"), [(True, 0, True), (True, 99, False), (False, 0, False)]
)
def test_long_work_shows_a_bar_on_a_terminal(is_terminal, delay, is_shown):
    done = python(
        f"import sys, weakhull as wh; sys.stderr.isatty = lambda: {is_terminal}\n"
        f"from weakhull.basics import _progress; _progress._DELAY = {delay}\n{JOB}",
        NUMBA_DISABLE_JIT="1",
    )
    assert (done.returncode, "%|" in done.stderr) == (0, is_shown)


def test_a_long_library_call_gives_way_to_ctrl_c():
    done = threading.Event()

    def job():
        _thread.interrupt_main()
        done.wait(60)

    with pytest.raises(KeyboardInterrupt):
        interruptibly(job)
    done.set()
    with pytest.raises(ZeroDivisionError):
        interruptibly(lambda: 1 / 0)
