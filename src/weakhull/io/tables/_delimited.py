"""Reading delimited text, one block of lines at a time.

Arrow parses a block whose rows are all regular. Any other block goes to the slower `csv` module, which
forgives more and knows the line of each fault.
"""

import itertools
import re
from collections.abc import Iterator

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv
from numpy.typing import NDArray

from weakhull.basics import Message, Option
from weakhull.files import _limits as limits
from weakhull.files._decoding import text_blocks
from weakhull.files._options import Notify, ReadOptions
from weakhull.files._source import Source
from weakhull.files._spelling import PADDING
from weakhull.io.columns import _arrow as arrow
from weakhull.io.columns._arrow import Texts
from weakhull.io.columns._origin import Reading, Rows, TableOrigin, rows_of
from weakhull.io.tables._dialect import (
    COMMENT,
    Dialect,
    check_quotes,
    find_dialect,
    open_quote,
    split_records,
)
from weakhull.io.tables._header import Expectation
from weakhull.io.tables._survey import SAMPLE_ROWS, Extent, Record, Surveyor, fitted

_SAMPLE_BYTES = 200_000
_FEWEST_SAMPLE_LINES = 8
_SEP_LINE = re.compile(r'"?sep=([\t !#-/:-@|])"?[,;\t]*', re.IGNORECASE)


def read_delimited(source: Source, options: ReadOptions, expected: Expectation, notify: Notify) -> Reading:
    """Find the layout of a text file from its first lines, and read the rest on demand."""
    blocks = _without_lines(text_blocks(source, options.encoding, notify), options.skip_lines or 0)
    line = 1 + (options.skip_lines or 0)
    lines, blocks = _sample(blocks)
    delimiter = options.separator
    if lines and (declared := _SEP_LINE.fullmatch(lines[0])):
        delimiter = delimiter or declared[1]
        lines[0] = ""
    dialect = find_dialect(lines, delimiter, source.name, options, expected)
    delimiter = dialect.delimiter
    top = next((i for i, text in enumerate(lines) if text.strip() and not COMMENT.match(text)), len(lines))
    records = [record for record, _ in split_records(lines[top:], dialect, line + top)]
    sample = [
        r for r in records if not _is_comment(lines[r.place - line], r, delimiter, len(records[0].cells))
    ]
    extent = Surveyor(source.name, "line", options, expected, notify).extent(
        sample, lambda place: _commented_header(["", *lines][place - line], delimiter, expected)
    )
    origin = TableOrigin(source.name, extent.header, len(extent.keep), "line", options, notify, extent.first)
    origin.separator = delimiter
    if extent.orange:
        extent.orange.declare(origin)
    start = extent.start or line + len(lines)
    if expected.empty_rows and start != extent.first:
        start = next((record.place for record in records if record.place > extent.header_end), start)
    for record, span in split_records(lines[top : start - line], dialect, line + top):
        if span > 1:
            check_quotes(lines[record.place - line :][:span], dialect, source.name, record.place)
    parser = _Parser(origin, extent, dialect, start, expected.empty_rows)
    return origin, parser.rows(_without_lines(blocks, start - line))


def _without_lines(blocks: Iterator[bytes], count: int) -> Iterator[bytes]:
    for block in blocks:
        held = block.count(b"\n") if count else 0
        if held > count or not count:
            yield block.split(b"\n", count)[-1] if count else block
        count = max(count - held, 0)


def _sample(blocks: Iterator[bytes]) -> tuple[list[str], Iterator[bytes]]:
    """The first lines, and all the blocks again."""
    seen: list[bytes] = []
    lines: list[str] = []
    size = rows = 0
    for block in blocks:
        seen.append(block)
        for match in re.finditer(rb".*\n", block):
            lines.append(match[0][:-1].decode())
            size += len(match[0])
            rows += bool(lines[-1].strip()) and not COMMENT.match(lines[-1])
            enough = rows >= SAMPLE_ROWS or (size > _SAMPLE_BYTES and rows >= _FEWEST_SAMPLE_LINES)
            if enough or len(lines) > 100 * SAMPLE_ROWS or size > limits.MAX_LINE_BYTES:
                return lines, itertools.chain(seen, blocks)
    return lines, iter(seen)


def _is_comment(text: str, record: Record, delimiter: str, width: int) -> bool:
    """A line with just the cells of a row is one, however it starts. Split at spaces, that proves nothing."""
    return COMMENT.match(text) is not None and not (delimiter != " " and len(record.cells) == width > 1)


def _commented_header(text: str, delimiter: str, expected: Expectation) -> list[str]:
    """NumPy and SNAP put the header in the last comment. Split at spaces, any remark would pass for one."""
    if not text.startswith(("# ", "% ")):
        return []
    (_, cells), _ = next(split_records([text.removeprefix("# ")], Dialect(delimiter)))
    telling = delimiter != " " or any(cell in expected.names for cell in cells)
    return cells if telling and len(cells) > 1 else []


class _Parser:
    """Turns blocks of lines into rows, keeping count of the lines."""

    def __init__(
        self, origin: TableOrigin, extent: Extent, dialect: Dialect, line: int, empty_rows: bool
    ) -> None:
        self.origin = origin
        self.extent = extent
        self.dialect = dialect
        self.delimiter = dialect.delimiter
        self.line = line
        self.empty_rows = empty_rows
        self.comments = 0
        self.skipped = 0  # empty rows with data below them; those at the end of the file are not worth a word
        self.trailing = 0
        mark = f"\\x{ord(self.delimiter):02x}"
        cell = f'(?:"(?:[^"]|"")*"| *(?:[^" \\n{mark}][^\\n{mark}]*)?)'
        self.well_quoted = f"(?:{cell}[{mark}\\n])*"

    def rows(self, blocks: Iterator[bytes]) -> Iterator[Rows]:
        rest = b""
        for block in blocks:
            block = rest + block
            rest = b""
            rows = self._regular(block)
            if rows is None:
                rows, rest = self._irregular(block)
            if len(rest) > limits.MAX_LINE_BYTES:
                break
            yield rows
        if rest and len(rest) <= limits.MAX_LINE_BYTES:
            rows, rest = self._irregular(rest, is_last=True)
            yield rows
        if rest:
            raise open_quote(self.origin.name, self.line)
        self.origin.tell_left_out(self.comments, "comment line")
        self.origin.tell_left_out(self.skipped, "empty row")

    def _count_empty(self, empty: NDArray[np.bool_]) -> None:
        if empty.all():
            self.trailing += len(empty)
        else:
            at_end = int(empty[::-1].argmin())
            self.skipped += self.trailing + int(empty.sum()) - at_end
            self.trailing = at_end

    def _regular(self, block: bytes) -> Rows | None:
        quoted = b'"' in block and self.dialect.quotes is not False
        if self.delimiter == " ":
            if quoted:
                return None
            block = _single_spaced(block)
        count = block.count(b"\n")
        stride = self.extent.stride
        # Arrow fills an empty line with cells, so a wide table of them would take memory out of all measure.
        if stride <= self.extent.keep[-1] or count * stride > 2 * len(block) or self._has_comment(block):
            return None
        if quoted and not arrow.matching(arrow.texts([block.decode()]), self.well_quoted)[0]:
            return None
        names = [str(position) for position in range(stride)]
        try:
            columns = pyarrow.csv.read_csv(
                pa.BufferReader(block),
                pyarrow.csv.ReadOptions(column_names=names, block_size=len(block) + 1, use_threads=False),
                pyarrow.csv.ParseOptions(
                    delimiter=self.delimiter,
                    quote_char='"' if quoted else False,
                    newlines_in_values=quoted,
                    ignore_empty_lines=False,
                ),
                pyarrow.csv.ConvertOptions(check_utf8=False, column_types=dict.fromkeys(names, pa.string())),
            ).columns
        except pa.ArrowInvalid:
            return None
        if not all(arrow.blank(columns[spare]).all() for spare in set(range(stride)) - set(self.extent.keep)):
            return None
        if quoted and self.dialect.quotes is None and self._may_swallow(columns, count):
            return None
        spans: NDArray[np.int64] = np.ones(len(columns[0]), np.int64)
        if len(spans) != count:
            for cells in columns:
                spans += arrow.to_numpy(pc.count_substring(cells, "\n"), np.int64)
        places = self.line + np.cumsum(spans) - spans
        columns = [columns[position] for position in self.extent.keep]
        empty = _empty_rows(columns)
        if self.empty_rows and empty.any():  # Arrow does not tell them from blank lines
            return None
        self.line += count
        self._count_empty(empty)
        if empty.any():
            return Rows([arrow.take(cells, ~empty) for cells in columns], places[~empty])
        return Rows(columns, places)

    def _may_swallow(self, columns: list[Texts], lines: int) -> bool:
        """Whether a cell in quotes holds a line's end and enough delimiters to be the rows between two stray quotes."""
        return len(columns[0]) != lines and any(
            (arrow.to_numpy(pc.count_substring(cells, self.delimiter), np.int64) >= len(columns) - 1).any()
            for cells in columns
        )

    def _has_comment(self, block: bytes) -> bool:
        """Whether a comment may be taken for a row. Elsewhere it has too few cells, and Arrow refuses it."""
        if self.delimiter != " " and self.extent.stride > 1:
            return False
        return any(
            mark in block and (block.startswith(mark) or b"\n" + mark in block) for mark in (b"#", b"%", b"`")
        )

    def _irregular(self, block: bytes, is_last: bool = False) -> tuple[Rows, bytes]:
        """The rows of a block, and the lines at its end that are still inside quotes."""
        lines = block.decode().split("\n")[:-1]
        first = self.line
        rest = []
        rows = []
        places = []
        empty = []
        for record, span in split_records(lines, self.dialect, first, is_last):
            start = record.place - first
            if start + span > len(lines):
                rest = lines[start:]
                break
            if span > 1:
                check_quotes(lines[start : start + span], self.dialect, self.origin.name, record.place)
            if span == 0:
                notice = Message(
                    f"{self.origin.name}, line {record.place}: a double quote is taken as text, since it would "
                    "swallow the cells after it.",
                    advice="If it opens a cell, pass "
                    + Option("quotes", True)
                    + "; if none does, pass "
                    + Option("quotes", False)
                    + ".",
                )
                self.origin.tell_once("quote", "", notice)
            if _is_comment(lines[start], record, self.delimiter, self.extent.stride):
                self.comments += 1
                continue
            kept = self.empty_rows and len(record.cells) > self.extent.keep[-1] and lines[start].strip(" ")
            empty.append(not kept and not "".join(record.cells).strip(PADDING))
            if not empty[-1]:
                rows.append(fitted(record, self.extent, self.origin.name, "line"))
                places.append(record.place)
        self._count_empty(np.array(empty, bool))
        self.line += len(lines) - len(rest)
        return rows_of(rows, places, self.origin.width), "".join(text + "\n" for text in rest).encode()


def _empty_rows(columns: list[Texts]) -> NDArray[np.bool_]:
    empty = arrow.blank(columns[0])
    for cells in columns[1:]:
        if not empty.any():
            break
        empty &= arrow.blank(cells)
    return empty


def _single_spaced(block: bytes) -> bytes:
    block = block.replace(b"\t", b" ")
    while b"  " in block:
        block = block.replace(b"  ", b" ")
    return block.replace(b" \n", b"\n").replace(b"\n ", b"\n").removeprefix(b" ")
