"""Delivering a report: its files, results on stdout and notices on stderr, with users' text kept harmless."""

import json
import sys
import warnings
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager

from weakhull.basics import Notice, WeakHullWarning, message_of, printable
from weakhull.basics._atomic import replacing
from weakhull.jobs._report import Report
from weakhull.jobs._wording import with_flags


def notify(notice: Notice) -> None:
    print(printable(with_flags(notice)), file=sys.stderr)


def deliver(report: Report) -> None:
    facts = None if report.facts is None else json.dumps(report.facts, allow_nan=False)
    _write(report.files)
    if report.files and report.announces_files:
        notify(f"Wrote {' and '.join(report.files)}.")
    if report.data is not None:
        _emit(report.data)
    for notice in report.notices:
        notify(notice)
    for line in report.lines:
        print(printable(line))
    if facts is not None:
        print(facts)


def _write(files: Mapping[str, bytes]) -> None:
    """None replaces a file until all are ready."""
    with ExitStack() as stack:
        for path, data in files.items():
            stream = stack.enter_context(replacing(path))
            stream.write(data)
            stream.flush()


def _emit(data: bytes) -> None:
    """Bytes go out as they are, unless a terminal would obey the escape codes among them."""
    if sys.stdout.isatty():
        for line in data.decode().splitlines():
            print(printable(line))
    else:
        sys.stdout.flush()
        view = memoryview(data)
        while view:  # a write to a pipe may be cut short
            view = view[sys.stdout.buffer.write(view) :]


def _show_warning(message: Warning | str, *_: object, **__: object) -> None:
    said = message if isinstance(message, str) else message_of(message)
    notify(" ".join(with_flags(said).split()))


@contextmanager
def reporting() -> Iterator[None]:
    """While a command runs, turn its warnings into lines for people."""
    with warnings.catch_warnings():
        warnings.simplefilter("default", WeakHullWarning)
        warnings.showwarning = _show_warning
        yield
