"""Telling a listener how far a long job has come."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from contextvars import ContextVar

Report = Callable[[int], None]
Listener = Callable[[str, int], AbstractContextManager[Report]]

_listener: ContextVar[Listener | None] = ContextVar("listener", default=None)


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
