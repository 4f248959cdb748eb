"""Text in any encoding and with any line ends, as blocks of whole UTF-8 lines that end in a line feed."""

import codecs
import io
import re
from collections.abc import Iterator

from weakhull.basics import InputError, Message, Option
from weakhull.files import _limits as limits
from weakhull.files._options import Notify
from weakhull.files._source import Source
from weakhull.files._spelling import shown

BLOCK_BYTES = 2 * limits.MIB

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16, whose mark it starts with
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_CONTROL = re.compile("[\x01-\x08\x0e-\x19]")
_WORD_WITH_HIGH_BYTE = re.compile(rb"[A-Za-z]{0,20}[\x80-\xff][A-Za-z\x80-\xff]{0,20}")


def marked_encoding(head: bytes) -> str | None:
    """The encoding that the first bytes show: by a byte-order mark, or by the zero bytes of UTF-16."""
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > max(len(head) // 4, 8 * min(even, odd), 1):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def opening(source: Source, is_long: bool = False) -> str:
    """The first characters of the file, with plain line ends: good enough to tell its format by."""
    text = (source.start if is_long else source.head).decode(
        marked_encoding(source.head) or "utf-8", "replace"
    )
    return text.lstrip("\ufeff \t\r\n").replace("\r\n", "\n").replace("\r", "\n")


def text_blocks(
    source: Source, encoding: str | None, notify: Notify, longest_line: int | None = None
) -> Iterator[bytes]:
    """The text of `source`, a few megabytes of lines at a time."""
    start = opening(source)
    if len(_CONTROL.findall(start)) > 2 + len(start) // 50:
        raise InputError(
            f"{source.name} is not text, nor in a format that is known.", advice="Save it as CSV."
        )
    stated = marked_encoding(source.head) or encoding
    as_utf8 = stated is None or codecs.lookup(stated).name in ("utf-8", "utf-8-sig")
    pieces = _pieces(source) if as_utf8 else _transcoded(source, str(stated))
    blocks = _whole_lines(pieces, source.name, longest_line or limits.MAX_LINE_BYTES)
    if as_utf8:
        blocks = _checked(blocks, source.name, stated is not None, notify)
    for block in blocks:
        yield block.removeprefix(codecs.BOM_UTF8)


def _pieces(source: Source) -> Iterator[bytes]:
    while piece := source.read(BLOCK_BYTES):
        yield piece


def _transcoded(source: Source, encoding: str) -> Iterator[bytes]:
    decoder = codecs.getincrementaldecoder(encoding)()
    line = 1
    try:
        for piece in _pieces(source):
            data = decoder.decode(piece).encode()
            line += data.count(b"\n")
            yield data
        yield decoder.decode(b"", final=True).encode()
    except UnicodeError as error:
        if isinstance(error, UnicodeDecodeError):
            line += error.object[: error.start].count(b"\n")
        raise InputError(
            f"{source.name}, line {line}: this is not {encoding} text.",
            advice="Name the right encoding with "
            + Option("encoding")
            + ", or save the file again as UTF-8.",
        ) from error


def _whole_lines(pieces: Iterator[bytes], name: str, longest: int) -> Iterator[bytes]:
    rest = b""
    after_return = False
    for piece in pieces:
        data = piece.removeprefix(b"\n") if after_return else piece
        after_return = piece.endswith(b"\r")
        if b"\r" in data:
            data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        cut = data.rfind(b"\n") + 1
        if len(rest) + (data.find(b"\n") if cut else len(data)) > longest:
            raise limits.past_limit(
                f"A line of {name}", longest, "bytes", "Check that it has one row a line."
            )
        if cut:
            yield rest + memoryview(data)[:cut]
        rest = data[cut:] if cut else rest + data
    # DOS programs end a file with Ctrl-Z.
    if rest := rest.rstrip(b"\x1a"):
        yield rest + b"\n"


def _checked(blocks: Iterator[bytes], name: str, is_utf8: bool, notify: Notify) -> Iterator[bytes]:
    """Pass UTF-8 through. A file whose first letters beyond ASCII are not UTF-8 may be Windows-1252."""
    encoding = "utf-8" if is_utf8 else None
    line = 1
    for block in blocks:
        if block.isascii():
            yield block
        else:
            encoding = encoding or _likely_encoding(block, name, notify)
            try:
                decoded = block.decode(encoding)
            except UnicodeDecodeError as error:
                line += block.count(b"\n", 0, error.start)
                raise InputError(
                    f"{name}, line {line}: the byte 0x{block[error.start]:02X} is not {encoding.upper()} text.",
                    advice="Name the file's encoding with "
                    + Option("encoding")
                    + " (such as cp1252, cp1251, gbk, cp932 or cp949), or mend that line and save the "
                    "file as UTF-8.",
                ) from error
            yield block if encoding == "utf-8" else decoded.encode()
        line += block.count(b"\n")


def _likely_encoding(block: bytes, name: str, notify: Notify) -> str:
    if not block.decode("utf-8", "ignore").isascii():
        return "utf-8"
    # Western text has an accent here and there; other scripts are whole words of high bytes.
    first = re.search(rb"[\x80-\xff]", block)
    start = max(first.start() - 20, 0) if first else 0
    words = _WORD_WITH_HIGH_BYTE.findall(block, start, start + 100_000)
    if 10 * sum(re.search(rb"[\x80-\xff]{3}", word) is not None for word in words) > len(words):
        return "utf-8"
    notify(
        Message(
            f"{name} is not UTF-8, and is read as Windows-1252, which gives "
            f"{shown(words[0].decode('cp1252', 'replace'))}.",
            advice="If that is wrong, pass " + Option("encoding") + ".",
        )
    )
    return "cp1252"


def whole_text(source: Source, encoding: str | None, notify: Notify) -> str:
    """All the text of a document, whose lines may be of any length."""
    data = source.read_all(limits.MAX_DOCUMENT_BYTES)
    blocks = text_blocks(Source(source.name, io.BytesIO(data)), encoding, notify, limits.MAX_DOCUMENT_BYTES)
    return b"".join(blocks).decode()
