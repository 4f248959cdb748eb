"""Results on stdout and notices on stderr, with users' text kept harmless."""

import codecs
import io
import json
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from weakhull.basics import Notice, WeakHullWarning, message_of, printable
from weakhull.cli._wording import with_flags

_SPELLED = {"θ": "theta", "τ": "tau", "ε": "epsilon", "≤": "<=", "≥": ">=", "−": "-"}


def say(line: str = "") -> None:
    print(printable(line))


def notify(notice: Notice) -> None:
    print(printable(with_flags(notice)), file=sys.stderr)


def say_json(result: dict[str, Any]) -> None:
    print(json.dumps(result, allow_nan=False))


def emit(data: bytes) -> None:
    """Bytes go out as they are, unless a terminal would obey the escape codes among them."""
    if sys.stdout.isatty():
        for line in data.decode().splitlines():
            say(line)
    else:
        sys.stdout.flush()
        view = memoryview(data)
        while view:  # a write to a pipe may be cut short
            view = view[sys.stdout.buffer.write(view) :]


def _spell(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    letters = error.object[error.start : error.end]
    return "".join(_SPELLED.get(letter, ascii(letter)[1:-1]) for letter in letters), error.end


def _show_warning(message: Any, *_: Any, **__: Any) -> None:
    notify(" ".join(with_flags(message_of(message)).split()))


@contextmanager
def reporting() -> Iterator[None]:
    """While a command runs, turn its warnings into lines for people."""
    codecs.register_error("weakhull", _spell)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="weakhull")
    with warnings.catch_warnings():
        warnings.simplefilter("default", WeakHullWarning)
        warnings.showwarning = _show_warning
        yield
