"""Splitting lines into cells, and finding the character that does it."""

import csv
import re
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from weakhull.basics import InputError, Option
from weakhull.files import _limits as limits
from weakhull.files._options import ONE_COLUMN, ReadOptions
from weakhull.files._spelling import shown, tidy
from weakhull.io.columns._numbers import is_number
from weakhull.io.tables._header import Expectation
from weakhull.io.tables._survey import Record, usual_width

# In a tie the earlier wins: where both fit, the commas in 1,5;2,5 are decimal marks.
_CANDIDATES = ("\t", ";", "|", ",", " ")
_SNIFFED_LINES = 200

COMMENT = re.compile(r"[#%]+(?:[ \t]|$)|```[a-z]*$")
"""The start of a line that is a remark. #hashtag and #N/A are data."""

_QUOTED = re.compile(r' *"(?:[^"]|"")*" *| *(?:[^" ].*)?')


class Dialect(NamedTuple):
    delimiter: str
    quotes: bool | None = (
        True  # None: they enclose cells, but for those that would swallow the cells after them
    )
    width: int = 0  # of a row, for that judgement

    def is_row(self, line: str) -> bool:
        """Whether a line has just the cells of a row, if its quotes are text."""
        return line.count(self.delimiter) + 1 == self.width > 1

    def has_stray_quote(self, lines: Sequence[str], place: int, is_whole: bool) -> bool:
        """Tab-separated exports seldom use quotes, and a cell in quotes seldom holds tabs."""
        line = lines[place]
        if self.quotes is not None or self.delimiter != "\t" or '"' not in line or not self.is_row(line):
            return False
        if all(map(_QUOTED.fullmatch, line.split("\t"))):
            return False
        below = next((lines[one] for one in range(place + 1, len(lines)) if lines[one].strip()), None)
        return is_whole if below is None else self.is_row(below)


def split_records(
    lines: Sequence[str], dialect: Dialect, first_line: int = 1, is_whole: bool = True
) -> Iterator[tuple[Record, int]]:
    """Each record of `lines`, with the number of lines that it spans, or 0 if a stray quote was taken as text.

    More lines may follow unless `is_whole`. A quote that is still open after the last line gives
    a record that spans one line more than there are.
    """
    if csv.field_size_limit() < 2 * limits.MAX_LINE_BYTES:
        csv.field_size_limit(2 * limits.MAX_LINE_BYTES)
    if dialect.delimiter == " ":
        lines = [line.replace("\t", " ").strip(" ") for line in lines]
    done = 0
    is_stray = False

    def feed() -> Iterator[str]:
        nonlocal is_stray
        for place, line in enumerate(lines):
            if is_stray := place == done and dialect.has_stray_quote(lines, place, is_whole):
                line = "\t".join('"' + cell.replace('"', '""') + '"' for cell in line.split("\t"))
            yield line + "\n"
        yield "\n"

    quoting: Any = csv.QUOTE_NONE if dialect.quotes is False else csv.QUOTE_MINIMAL
    reader = csv.reader(feed(), delimiter=dialect.delimiter, skipinitialspace=True, quoting=quoting)
    for cells in reader:
        if done < len(lines):
            yield Record(first_line + done, cells), 0 if is_stray else reader.line_num - done
        done = reader.line_num


def check_quotes(lines: Sequence[str], dialect: Dialect, name: str, line: int) -> None:
    """Check a record that spans `lines`: a stray quote makes one cell of all the rows up to the next."""
    delimiter = dialect.delimiter
    snug = (re.sub(f'" +(?={re.escape(delimiter)}|$)', '"', text) + "\n" for text in lines)
    try:
        list(csv.reader(snug, delimiter=delimiter, skipinitialspace=True, strict=True))
    except csv.Error:
        raise open_quote(name, line) from None
    if dialect.quotes is None and all(map(dialect.is_row, filter(None, lines))):
        kinds = {
            tuple(is_number(tidy(cell)) for cell in text.split(delimiter)) for text in filter(None, lines)
        }
        if len(kinds) == 1 and (any(*kinds) or dialect.width > 2):
            raise InputError(
                f"{name}, lines {line} to {line + len(lines) - 1} are one row if their double quotes enclose a "
                "cell, and a row each if those are text.",
                advice="Pass "
                + Option("quotes", True)
                + " for the first, or "
                + Option("quotes", False)
                + " for the second.",
            )


def open_quote(name: str, line: int) -> InputError:
    """The refusal of a quote that is never closed."""
    return InputError(
        f"{name}, line {line}: a double quote opens a cell and is not properly closed.",
        advice="Close it, or if it is part of the text, write it twice and put the cell in quotes. If the "
        "file has no quoted cells, pass " + Option("quotes", False) + ".",
    )


def find_dialect(
    lines: Sequence[str], delimiter: str | None, name: str, options: ReadOptions, expected: Expectation
) -> Dialect:
    lines = [line for line in lines if line.strip() and not COMMENT.match(line)][:_SNIFFED_LINES]
    return _dialect(lines, delimiter or _find_delimiter(lines, name, options, expected), options)


def _dialect(lines: Sequence[str], delimiter: str, options: ReadOptions) -> Dialect:
    unquoted = [line for line in lines if '"' not in line]
    rows = split_records(unquoted or lines[:1], Dialect(delimiter))
    return Dialect(delimiter, options.quotes, usual_width([record.cells for record, _ in rows] or [[]]))


def _find_delimiter(lines: Sequence[str], name: str, options: ReadOptions, expected: Expectation) -> str:
    """The delimiter that gives the most rows one width."""
    if not lines or 2 * sum(tidy(line) in expected.names for line in lines) > len(lines):
        return ONE_COLUMN
    if _is_column_of_decimal_commas(lines, name, options):
        return ONE_COLUMN
    fits = {mark: _fit(lines, _dialect(lines, mark, options)) for mark in _CANDIDATES}
    best = max(fits, key=fits.__getitem__)
    return best if fits[best] else ONE_COLUMN


def _fit(lines: Sequence[str], dialect: Dialect) -> float:
    """The share of rows that have the usual width, or 0 if the delimiter cannot be the right one."""
    delimiter = dialect.delimiter
    if not any(delimiter in line for line in lines):
        return 0
    rows = [record.cells for record, _ in split_records(lines, dialect)]
    split = [row for row in rows if len(row) > 1]
    if not split:
        return 0
    width = usual_width(split)
    share = sum(len(row) == width for row in rows) / len(rows)
    if delimiter != " ":
        return share if share >= 0.5 or len(rows[0]) > 1 else 0
    # Spaces also stand inside names, and after other delimiters, so they need better evidence.
    if any(cell.endswith((",", ";", "|")) for cell in rows[len(rows) // 2]):
        return 0
    if any(all(mark in line for line in lines[len(lines) // 2 :]) for mark in ",;|") and not all(
        sum(map(is_number, row)) > 1 for row in rows[len(rows) // 2 :]
    ):
        return 0
    numeric = 2 * sum(any(map(is_number, row)) for row in split) >= len(rows)
    return share if numeric or share == 1 or (len(rows[0]) == width and share >= 0.8) else 0


def _is_column_of_decimal_commas(lines: Sequence[str], name: str, options: ReadOptions) -> bool:
    """Whether lines like 1,5 are one number each. Under a single name they may as well be two."""
    values = [tidy(line) for line in lines[1:]]
    if not any("," in value for value in values) or not all(map(is_number, values)):
        return False
    if options.decimal == "comma" and ("," not in lines[0] or is_number(tidy(lines[0]))):
        return True
    if "," in lines[0]:
        return False
    example = next(value for value in values if "," in value)
    raise InputError(
        f"{name}: {shown(example)} could be one number or two cells.",
        advice="Pass "
        + Option("delimiter", "none")
        + " for one column (with "
        + Option("decimal", "comma")
        + " or point), or "
        + Option("delimiter", "comma")
        + " for two.",
    )
