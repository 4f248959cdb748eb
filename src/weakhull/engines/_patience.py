"""When to compile. A kernel is interpreted until that has cost a part of what compiling would."""

import logging
import math
import os
import threading
import time
from collections.abc import Callable
from typing import Any

from weakhull.engines._interpreter import arrays_in, code_size, interpret

_SECONDS_A_BYTE = 2.5e-4  # of interpreting, for each byte of code. Compiling takes a little longer.
LARGE = 4 << 20  # bytes of arguments, beyond which a kernel is compiled at once
_ONE_WAIT = 3.0  # seconds, for which one notice serves

EAGER = "WEAKHULL_ALWAYS_COMPILE"

_LOCK = threading.RLock()  # two threads may share an array, and one must not take back the other's work
_ALL: list["Patience"] = []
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


class Patience:
    """Of one kernel with one signature."""

    def __init__(self, function: Callable[..., Any], arguments: tuple[Any, ...], is_needed: bool) -> None:
        self._function, self._seconds, self.spent = function, 0.0, 0.0
        _ALL.append(self)
        if is_needed and not os.environ.get(EAGER):
            self._seconds = _SECONDS_A_BYTE * code_size(function, _classes(arguments), set())

    def attempt(self, arguments: tuple[Any, ...]) -> tuple[Any] | None:
        """The result, if the interpreter gets it in time. Otherwise all arrays are as they were."""
        with _LOCK:
            arrays, start = list(arrays_in(arguments)), time.perf_counter()
            if self._seconds <= 0 or sum(array.nbytes for array in arrays) > LARGE:
                return None
            saved = [(array, array.copy()) for array in arrays if array.flags.writeable]
            try:
                return (interpret(self._function, arguments, self._seconds),)
            except Exception:  # time is up, or Python refuses what machine code lets pass
                for array, before in saved:
                    array[...] = before
                self._seconds = 0
                return None
            finally:
                spent = time.perf_counter() - start
                self._seconds, self.spent = self._seconds - spent, self.spent + spent

    def expect(self, seconds: float) -> None:
        if seconds > self._seconds:
            self._seconds = 0


def spent_so_far() -> dict[Patience, float]:
    return {patience: patience.spent for patience in _ALL}


def expect_again(times: float, before: dict[Patience, float] | None = None) -> None:
    """The work so far, or since `before`, is about to be repeated. A kernel that would run out of time compiles now."""
    for patience, spent in spent_so_far().items():
        patience.expect(times * (spent - (before or {}).get(patience, 0)))


def waiting(job: Callable[[], Any]) -> Any:
    """Compile, and say so, unless that has just been said."""
    global _last_notice, _last_end
    if (now := time.monotonic()) - _last_notice > _ONE_WAIT:
        is_new, _last_notice = now - _last_end > _ONE_WAIT, now
        logging.getLogger("weakhull").warning(
            "Compiling kernels for this kind of job. That takes some seconds; later runs reuse them."
            if is_new
            else "Compiling further kernels."
        )
    try:
        return job()
    finally:
        _last_end = time.monotonic()
