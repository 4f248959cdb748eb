"""Running kernels, which release the interpreter's lock, on several threads."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import TypeVar

import numba

from weakhull.basics import progress

T = TypeVar("T")
R = TypeVar("R")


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
    starts = range(0, total, size)
    with progress(job, total) as report:
        for done, _ in enumerate(in_threads(lambda start: work(start, min(start + size, total)), starts), 1):
            report(min(done * size, total))
