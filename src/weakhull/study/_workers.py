"""Running trials on threads, or on a Dask cluster."""

import asyncio
import logging
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial
from itertools import islice
from queue import SimpleQueue

from weakhull._version import __version__
from weakhull.basics import InputError, require, warn
from weakhull.study._protocol import Outcome, Trial, run_trial

_WAITING = 1024  # trials handed out at a time: enough to feed a large cluster, and quick to call off
_CONNECT_SECONDS = 10

Submit = Callable[..., Future[Outcome]]  # starts a call; Dask's futures have the methods that we use


@contextmanager
def threads(count: int) -> Iterator[Submit]:
    """The kernels release the interpreter's lock, and no thread can outlive a killed study."""
    pool = ThreadPoolExecutor(count)
    try:
        yield pool.submit
    finally:
        pool.shutdown(cancel_futures=True)


@contextmanager
def _quiet_reconnection() -> Iterator[None]:
    """A client that is closed while it looks for a lost scheduler logs a traceback, which tells nothing."""

    def is_news(record: logging.LogRecord) -> bool:
        return not (record.exc_info and record.exc_info[0] is asyncio.CancelledError)

    logger = logging.getLogger("distributed.client")
    logger.addFilter(is_news)
    try:
        yield
    finally:
        logger.removeFilter(is_news)


@contextmanager
def cluster(address: str) -> Iterator[Submit]:
    """Dask itself hands the trials of a lost worker to another.

    Its `get_executor` will not do: that takes a result for an exception if the worker leaves while it is fetched.
    """
    distributed = require("distributed", "dask", "A study on a cluster")
    try:
        client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(
            f"Cannot reach a Dask scheduler at {address!r}: {error}.",
            advice="Give the address that `dask scheduler` prints, such as tcp://127.0.0.1:8786, or none to "
            "work on this machine.",
        ) from error
    with _quiet_reconnection(), client:
        if not client.nthreads():
            warn(f"The scheduler has no workers yet. The study waits for one: dask worker {address}")
        try:
            yield partial(client.submit, pure=False)
        except (CancelledError, distributed.KilledWorker, OSError, ImportError, RuntimeError) as error:
            raise InputError(
                f"The cluster at {address} gave up: {str(error) or 'it dropped the work'}.",
                advice=f"Check that the scheduler and its workers are running and have weakhull {__version__}. "
                "Then start the study again: it goes on from here.",
            ) from error


def _run_as(version: str, trial: Trial) -> Outcome:
    if version != __version__:
        raise InputError(
            f"A worker has weakhull {__version__}, but the study runs under {version}.",
            advice="Install the same version everywhere.",
        )
    return run_trial(trial)


def finished(submit: Submit, trials: Iterable[Trial]) -> Iterator[tuple[Trial, Outcome]]:
    """Each trial with its outcome, as soon as that is known."""
    waiting = iter(trials)
    running: dict[Future[Outcome], Trial] = {}
    done: SimpleQueue[Future[Outcome]] = SimpleQueue()
    while True:
        for trial in islice(waiting, _WAITING - len(running)):
            future = submit(_run_as, __version__, trial)
            running[future] = trial
            future.add_done_callback(done.put)
        if not running:
            return
        future = done.get()
        yield running.pop(future), future.result()
