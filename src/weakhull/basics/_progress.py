"""Telling a listener how far a long job has come. By default that is a bar, in a terminal or a notebook."""

import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext
from contextvars import ContextVar

Report = Callable[[int], None]
Listener = Callable[[str, int], AbstractContextManager[Report]]

_DELAY = 2.0  # seconds, after which a job is long


def _is_watched() -> bool:
    has_screen = "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())
    return has_screen and threading.current_thread() is threading.main_thread()


@contextmanager
def _bar(job: str, total: int) -> Iterator[Report]:
    due = time.monotonic() + _DELAY
    bar = None

    def report(done: int) -> None:
        nonlocal bar
        if bar is not None:
            bar.update(done - bar.n)
        elif time.monotonic() >= due and _is_watched():
            from tqdm import tqdm

            look = {
                "bar_format": "{desc}: {percentage:3.0f}%|{bar}| {elapsed}",
                "leave": False,
                "miniters": 0,
            }
            bar = stack.enter_context(tqdm(desc=job, total=total, initial=done, **look))

    with ExitStack() as stack:
        yield report


_listener: ContextVar[Listener | None] = ContextVar("listener", default=_bar)


def progress(job: str, total: int) -> AbstractContextManager[Report]:
    """Open a job. Call the value with the number of units done so far."""
    listener = _listener.get()
    return listener(job, total) if listener else nullcontext(lambda done: None)


@contextmanager
def listening(listener: Listener | None) -> Iterator[None]:
    """Send the jobs of this thread to `listener`."""
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)
