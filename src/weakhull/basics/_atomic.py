"""Writing a file so that it is either whole or untouched."""

import os
import re
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from weakhull.basics._errors import InputError

_drafts: set[Path] = set()


def discard_drafts() -> None:
    """Delete the files under way, for a process that is about to end without unwinding."""
    for draft in list(_drafts):
        draft.unlink(missing_ok=True)


def _open_descriptor(path: Path) -> int | None:
    """The one that a name such as /dev/stdout stands for. The shell may have opened its file to append to it."""
    name = os.path.abspath(path)
    if found := re.fullmatch(r"/(?:dev|proc/self)/fd/(\d+)", name):
        return int(found[1])
    return {"/dev/stdout": 1, "/dev/stderr": 2}.get(name)


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """Give a stream whose bytes replace `path` once the block ends without an error."""
    given = Path(path)
    try:
        if (descriptor := _open_descriptor(given)) is not None:
            with open(descriptor, "wb", closefd=False) as stream:
                yield stream
            return
        if given.exists() and not given.is_file():  # a device or a pipe must be written to, not replaced
            with given.open("wb") as stream:
                yield stream
            return
        target = given.resolve()  # keeps a symbolic link
        draft = target.with_name(f".{target.name[:100]}.{secrets.token_hex(4)}.tmp")
        _drafts.add(draft)
        try:
            with draft.open("xb") as stream:
                yield stream
                stream.flush()
                os.fsync(stream.fileno())
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            if draft.exists():
                draft.unlink()
            _drafts.discard(draft)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(
            f"Cannot write {given}: {error.strerror or error}.",
            advice="Name a file in a folder that exists and that you may write to.",
        ) from error


def suffix_of(path: str) -> str:
    return Path(path).suffix.lower().removeprefix(".")
