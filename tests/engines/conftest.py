"""In these tests, kernels run both ways: as machine code, and in the interpreter on a copy of their arguments."""

import copy
import os
import time

import numba
import pytest

from weakhull.engines.jit._budget import STRICT
from weakhull.engines.jit._cache import Kernel
from weakhull.engines.jit._internals import OWN_CACHE
from weakhull.engines.jit._interpreter import InterpreterTimeout, arrays_in, interpret

# Only tests in this folder let a job start in the interpreter. A fault there must fail them, in their subprocesses too.
os.environ[STRICT] = "1"

# For each test. A property test is many cases, and gets 25 times that.
SECONDS = float(os.environ.get("WEAKHULL_INTERPRETED", 0.08))


class BothWays:
    def __init__(self, seconds):
        self.seconds, self.compared, self.called = seconds, set(), set()

    def call(self, kernel, *arguments):
        self.called.add(kernel)
        twins = expected = None
        if self.seconds > 0:
            twins, start = copy.deepcopy(arguments), time.perf_counter()
            try:
                expected = interpret(kernel.py_func, twins, self.seconds)
            except InterpreterTimeout:
                twins = None
            self.seconds -= time.perf_counter() - start
        found = super(type(kernel), kernel).__call__(*arguments)
        if twins is not None:
            assert found == expected, kernel
            assert [one.tobytes() for one in arrays_in(arguments)] == [
                one.tobytes() for one in arrays_in(twins)
            ], kernel
            self.compared.add(kernel)
        return found


@pytest.fixture(autouse=True)
def both_ways(request, monkeypatch):
    ways = BothWays(SECONDS * (25 if hasattr(request.function, "hypothesis") else 1))
    if OWN_CACHE and "threads" not in request.node.name:
        monkeypatch.setattr(numba.config, "NUMBA_NUM_THREADS", 1)  # or one would write to the other's copy
        monkeypatch.setattr(Kernel, "__call__", lambda kernel, *arguments: ways.call(kernel, *arguments))
    return ways
