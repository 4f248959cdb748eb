"""Running kernels, which release the interpreter's lock, on several threads."""

import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from typing import TypeVar

import numba

from weakhull.basics import progress
from weakhull.engines.jit._budget import expect_again, spent_so_far

T = TypeVar("T")
R = TypeVar("R")

_TRIAL = 32  # a job is this many times its first slice


def thread_count() -> int:
    """One thread a core, unless the environment variable NUMBA_NUM_THREADS says otherwise."""
    return int(numba.config.NUMBA_NUM_THREADS)


def in_threads(work: Callable[[T], R], tasks: Sequence[T], worthwhile: bool = True) -> Iterator[R]:
    """Yield `work(task)` for each task, in order. An interrupt waits only for the tasks under way."""
    if not worthwhile or len(tasks) < 2 or thread_count() < 2:
        yield from map(work, tasks)
        return
    pool = ThreadPoolExecutor(thread_count())
    try:
        yield from pool.map(work, tasks)
    finally:
        pool.shutdown(cancel_futures=True)


def interruptibly(job: Callable[[], R]) -> R:
    """Wait for a library call that cannot be stopped. After Ctrl-C it runs on, until it or the process ends."""
    result: Future[R] = Future()

    def work() -> None:
        try:
            result.set_result(job())
        except BaseException as error:
            result.set_exception(error)

    (thread := threading.Thread(target=work, daemon=True)).start()
    while thread.is_alive():
        thread.join(0.1)  # on Windows, a wait without a limit ignores Ctrl-C
    return result.result()


@contextmanager
def side_by_side() -> Iterator[Callable[[Callable[[T], R], Sequence[T]], list[R]]]:
    """A `map` for many short rounds of few tasks: the caller does the first, and one lasting thread the rest."""
    with ThreadPoolExecutor(1) as helper:

        def apply(work: Callable[[T], R], tasks: Sequence[T]) -> list[R]:
            others = (helper.map if thread_count() > 1 else map)(work, tasks[1:])
            return [*map(work, tasks[:1]), *others]

        yield apply


def in_slices(job: str, total: int, size: int, work: Callable[[int, int], None]) -> None:
    """Call `work(start, stop)` on slices of `range(total)`, and report progress."""
    first = min(total // _TRIAL, size) if total >= _TRIAL**2 else 0
    starts = range(first, total, size)
    with progress(job, total) as report:
        if first:  # a short slice shows whether the interpreter would get through the rest
            work(0, 1)  # which also reads the kernel's source
            before = spent_so_far()
            work(1, first)
            expect_again(total / first - 1, before)
        for done, _ in enumerate(in_threads(lambda start: work(start, min(start + size, total)), starts), 1):
            report(min(first + done * size, total))
