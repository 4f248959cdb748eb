"""The bytes of a file or of standard input, decompressed and within limits."""

import bz2
import gzip
import json
import lzma
import os
import re
import sys
import zipfile
import zlib
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from weakhull.basics import InputError, WeakHullError, suggestion
from weakhull.files import _limits as limits
from weakhull.files._options import PathOrDash
from weakhull.files._spelling import shown

_HEAD_BYTES = 4096
_START_BYTES = 1 << 16  # some formats begin with pages of remarks
_COMPRESSED = re.compile(rb"(\x1f\x8b)|(BZh[1-9]1AY&SY)|(\xfd7zXZ\x00)")
_OPENERS: tuple[Callable[[Any], Any], ...] = (gzip.open, bz2.open, lzma.open)
_LITTER = re.compile(r"(^|/)(\.(?!/)|__MACOSX/|Thumbs\.db$|desktop\.ini$)|/$")
_JSON_STRING = re.compile(r'"[^"\\]*+(?:\\.[^"\\]*+)*+"?', re.DOTALL)


class Source:
    """An open input that can be looked into before it is read, even if it is a pipe.

    Attributes:
        name: What messages call it.
        head: Its first bytes, which `read` still returns.
        start: More of them.
        path: Where the same bytes can be read at random, if anywhere.
        archive: The zip that it is in, if any.
    """

    archive: "Archive | None" = None

    def __init__(self, name: str, stream: Any, path: Path | None = None, packed: "Source | None" = None):
        self.name = name
        self.path = path
        self._stream = stream
        self._packed = packed
        self._count = 0
        self.start = self._fetch(_START_BYTES)
        self.head = self.start[:_HEAD_BYTES]
        self._unread = bytearray(self.start)

    @property
    def suffix(self) -> str:
        """The file name's ending in lower case, ignoring that of a compressor."""
        return Path(re.sub(r"\.(gz|bz2|xz)$", "", self.name.lower())).suffix

    @property
    def stored_bytes(self) -> int:
        """How much has been read, counted before decompression."""
        return self._count if self._packed is None else self._packed._count

    def peek(self, limit: int) -> bytes | None:
        """All that is left, which `read` still returns; or None if that is more than `limit` bytes."""
        if self.path is not None and self.path.stat().st_size > limit:
            return None
        while len(self._unread) <= limit:
            if not (more := self._fetch(limits.MIB)):
                return bytes(self._unread)
            self._unread += more
        return None

    def read(self, size: int = limits.MIB) -> bytes:
        """The next `size` bytes; fewer only at the end."""
        self._unread += self._fetch(max(size - len(self._unread), 0))
        # While it unpacks suspiciously well, read on: a refusal then comes before any slow parsing.
        while self._packed is not None and self._count > limits.MAX_EXPANSION * self._packed._count:
            if not (more := self._fetch(limits.MIB)):
                break
            self._unread += more
        data = bytes(self._unread[:size])
        del self._unread[:size]
        return data

    def read_all(self, limit: int) -> bytes:
        """All that is left, or a refusal if that is more than `limit` bytes."""
        refusal = limits.past_limit(
            self.name, limit, "bytes", "Check that it is the right file, or split it."
        )
        if self.path is not None and self.path.stat().st_size > limit:
            raise refusal
        pieces = []
        while piece := self.read():
            pieces.append(piece)
            if self._count > limit:
                raise refusal
        return b"".join(pieces)

    def _fetch(self, size: int) -> bytes:
        try:
            data: bytes = self._stream.read(size)
        except (OSError, EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile) as error:
            cause = (
                "cannot be read"
                if self._packed is None and self.archive is None
                else "is cut short or damaged"
            )
            raise InputError(f"{self.name} {cause}: {error}.", advice="Copy or download it again.") from error
        self._count += len(data)
        if self._packed is not None:
            limits.check_expansion(self.name, self._packed._count, self._count)
        return data


class Archive:
    """A zip, whose files are sources."""

    def __init__(self, name: str, file: zipfile.ZipFile, size: int) -> None:
        self.name = name
        self._file = file
        self.members = [member for member in file.namelist() if not _LITTER.search(member)]
        self._size = size

    def open(self, member: str) -> Source:
        name = f"{self.name}/{member}"
        with parsing(name, "a file in a zip"):
            limits.check_expansion(name, self._size, self._file.getinfo(member).file_size)
            if self._file.getinfo(member).flag_bits & 1:
                raise InputError(f"{name} has a password.", advice="Unpack it first.")
            source = Source(name, self._file.open(member))
        source.archive = self
        return source


@contextmanager
def opened(source: PathOrDash) -> Iterator[Source]:
    """Open a path, or standard input for "-". The content, not the name, says whether it is compressed."""
    if os.fspath(source) == "-":
        if sys.stdin is None or sys.stdin.isatty():
            raise InputError("Nothing is piped to standard input. Pipe a file in, or name one.")
        yield _unpacked(Source("standard input", sys.stdin.buffer))
        return
    path = Path(source)
    try:
        stream = path.open("rb")
    except (OSError, ValueError) as error:
        raise _not_open(path, error) from error
    with stream:
        yield _unpacked(Source(os.fspath(source), stream, path if path.is_file() else None))


def _unpacked(source: Source) -> Source:
    match = _COMPRESSED.match(source.head)
    if match is None or match.lastindex is None:
        return source
    return Source(source.name, _OPENERS[match.lastindex - 1](source), packed=source)


def _not_open(path: Path, error: Exception) -> InputError:
    if isinstance(error, FileNotFoundError):
        try:
            hint = suggestion(path.name, os.listdir(path.parent))
        except OSError:
            hint = ""
        return InputError(
            f"There is no file {path}.", advice=hint.strip() or "Check the name and the folder."
        )
    if os.path.isdir(path):
        return InputError(f"{path} is a folder.", advice="Name a file in it.")
    reason = getattr(error, "strerror", error)
    return InputError(f"Cannot open {path}: {reason}.", advice="Name a file that you may read.")


@contextmanager
def parsing(name: str, form: str) -> Iterator[None]:
    """Turn whatever another library's parser raises on a damaged file into our refusal."""
    try:
        yield
    except WeakHullError:
        raise
    except Exception as error:  # the parsers promise no particular types, and do raise nearly all
        detail = " ".join(str(error).split())[:200].rstrip(".") or type(error).__name__
        raise InputError(
            f"{name} cannot be read as {form}: {detail}.",
            advice="If it is cut short or damaged, save it again.",
        ) from error


def parse_json(data: bytes, name: str, encoding: str | None = None) -> Any:
    """Parse JSON of limited depth. A key given twice is refused, since one of its values would be lost."""

    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        members = dict(pairs)
        if len(members) < len(pairs):
            key = Counter(key for key, _ in pairs).most_common(1)[0][0]
            raise InputError(
                f"{name} has the key {shown(key)} twice in one object.", advice="Remove one of them."
            )
        return members

    with parsing(name, "JSON"):
        text = data.decode(encoding or json.detect_encoding(data))
        check_brackets(_JSON_STRING.sub("", text).encode(), name)
        return json.loads(text, object_pairs_hook=without_repeats)


def check_brackets(text: bytes, name: str) -> None:
    """Refuse brackets nested so deep that a recursive parser would overflow. `text` holds no strings."""
    others = bytes(set(range(256)) - set(b"[]{}"))
    steps = np.frombuffer(text.translate(bytes.maketrans(b"[{]}", b"\x01\x01\xff\xff"), others), np.int8)
    # The depth moves by one, so it passes the limit before a byte can wrap round.
    if np.cumsum(steps, dtype=np.int8).max(initial=0) > limits.MAX_NESTING:
        raise too_deep(name)


def too_deep(name: str) -> InputError:
    """The refusal of a document that is nested past the limit."""
    return limits.past_limit(
        name, limits.MAX_NESTING, "levels of nesting", "Check that it is the right file."
    )
