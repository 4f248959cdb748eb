"""When to compile. A kernel is interpreted until that has cost a part of what compiling would."""

import logging
import math
import os
import threading
import time
from collections.abc import Callable
from typing import Any

from weakhull.engines.jit._interpreter import InterpreterTimeout, arrays_in, code_size, interpret

_SECONDS_A_BYTE = 2.5e-4  # of compiling, for each byte of code
LARGE = 4 << 20  # bytes of arguments, beyond which a kernel is compiled at once
_ONE_WAIT = 3.0  # seconds, for which one notice serves

ALWAYS_COMPILE = "WEAKHULL_ALWAYS_COMPILE"
STRICT = "WEAKHULL_STRICT_INTERPRETER"

_LOCK = threading.RLock()  # two threads may share an array, and one must not take back the other's work
_ALL: list["Budget"] = []
_last_notice = _last_end = -math.inf


def shape_of(value: Any) -> Any:
    """What tells the signatures of a kernel apart, at a fraction of the cost of asking Numba."""
    if isinstance(value, tuple):
        return type(value), *map(shape_of, value)
    if hasattr(value, "flags"):
        return value.dtype, value.ndim, value.flags.c_contiguous, value.flags.writeable
    return type(value)


def _classes(value: Any) -> set[type]:
    return {type(value)}.union(*map(_classes, value)) if isinstance(value, tuple) else set()


def seconds_to_compile(function: Callable[..., Any], arguments: tuple[Any, ...]) -> float:
    """A low estimate."""
    return _SECONDS_A_BYTE * code_size(function, _classes(arguments), set())


class Budget:
    """The seconds for which one kernel, with one signature, may still be interpreted in this process."""

    def __init__(self, function: Callable[..., Any], seconds: float) -> None:
        self._function = function
        self.left = seconds
        self.spent = 0.0
        _ALL.append(self)

    def attempt(self, arguments: tuple[Any, ...]) -> tuple[Any] | None:
        """The result, if the interpreter gets it in time. Otherwise all arrays are as they were."""
        with _LOCK:
            start = time.perf_counter()
            arrays = list(arrays_in(arguments))
            if self.left <= 0 or sum(array.nbytes for array in arrays) > LARGE:
                return None
            saved = [(array, array.copy()) for array in arrays if array.flags.writeable]
            try:
                return (interpret(self._function, arguments, self.left),)
            except Exception as error:  # time is up, or Python refuses what machine code lets pass
                if os.environ.get(STRICT) and not isinstance(error, InterpreterTimeout):
                    # Not the error itself, which a caller might take for bad input and handle.
                    raise AssertionError(f"The interpreter failed in {self._function.__name__}.") from error
                for array, before in saved:
                    array[...] = before
                self.left = 0
                return None
            finally:
                seconds = time.perf_counter() - start
                self.left -= seconds
                self.spent += seconds

    def expect(self, seconds: float) -> None:
        if seconds > self.left:
            self.left = 0


def spent_so_far() -> dict[Budget, float]:
    return {budget: budget.spent for budget in _ALL}


def expect_again(times: float, before: dict[Budget, float] | None = None) -> None:
    """The work so far, or since `before`, is about to be repeated. A kernel that would run out of time compiles now."""
    for budget, spent in spent_so_far().items():
        budget.expect(times * (spent - (before or {}).get(budget, 0)))


def waiting(job: Callable[[], Any]) -> Any:
    """Compile, and say so, unless that has just been said."""
    global _last_notice, _last_end
    if (now := time.monotonic()) - _last_notice > _ONE_WAIT:
        is_new = now - _last_end > _ONE_WAIT
        _last_notice = now
        logging.getLogger("weakhull").warning(
            "Compiling kernels for this kind of job. That takes some seconds; later runs reuse them."
            if is_new
            else "Compiling further kernels."
        )
    try:
        return job()
    finally:
        _last_end = time.monotonic()
