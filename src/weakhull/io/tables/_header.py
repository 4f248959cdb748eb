"""Whether a row names the columns or is data."""

import re
from collections.abc import Collection, Container, Sequence
from dataclasses import dataclass
from typing import Literal

from weakhull.files._options import DEFAULT_MISSING
from weakhull.files._spelling import TRUTH
from weakhull.io.columns._numbers import is_number

Verdict = Literal["header", "data", "likely header", "likely data", "unclear"]

_USUAL_NAME = re.compile(
    r"(source|target|from|to|src|dst|dest|destination|node|vertex|label|class|category|name|id|index|weight"
    r"|length|distance|group|type|value)s?[ _]?(node|vertex)?[ _]?(id|name)?[ _]?[12ab]?|vertices",
    re.IGNORECASE,
)
_SHAPE = re.compile(r"(?i)(SRID=\d+;)?(MULTI)?(POINT|LINESTRING|POLYGON)[ ZM]*(\(|EMPTY)")
_NO_VALUE = frozenset(("", *DEFAULT_MISSING))
_MOST_COLUMNS = 200


@dataclass(frozen=True)
class Expectation:
    """What the caller knows of a file before it is read.

    Attributes:
        names: Texts that the file should hold, as column names or as values.
        columns: Names that it should have as columns, and that are no values.
        crs: The coordinate system that its geometry is wanted in.
        every_column: Whether columns are known by their position, so that even empty ones must stay.
        edges: Whether the first two columns draw on the same values, as the ends of edges do.
        empty_rows: Whether a row of empty cells counts as a row. A blank line of text never does.
        shapes: Whether lines, polygons and multipoints are "refused"; "taken" where they are the file's geometry; or
            "wanted", even from well-known text or GeoParquet, where they would else be text.
        whole: Whether it will be held whole, and so must be within the limits on size.
    """

    names: Container[str] = ()
    edges: bool = False
    empty_rows: bool = False
    whole: bool = True
    columns: Collection[str] = ()
    crs: str | None = None
    every_column: bool = False
    shapes: Literal["refused", "taken", "wanted"] = "refused"


ANY_TABLE = Expectation()


def judge(first: Sequence[str], below: Sequence[Sequence[str]], expected: Expectation) -> Verdict:
    """Compare a row of trimmed cells with the rows below it."""
    first = first[:_MOST_COLUMNS]
    columns = [
        [row[position] for row in below if position < len(row) and row[position] not in _NO_VALUE]
        for position in range(len(first))
    ]
    for cell, column in zip(first, columns, strict=True):
        if cell not in _NO_VALUE and not _SHAPE.match(cell) and column and _SHAPE.match(column[0]):
            return "header"
    if expected.edges and len(columns) >= 2:
        columns[0] = columns[1] = columns[0] + columns[1]
    pairs = [(cell, column) for cell, column in zip(first, columns, strict=True) if cell not in _NO_VALUE]
    if any(cell in expected.columns and cell not in column and not is_number(cell) for cell, column in pairs):
        return "header"
    return (
        _by_known_names(pairs, expected.names)
        or _by_numbering(first, columns)
        or _by_types(pairs)
        or _by_text(pairs, first, expected)
    )


def _mostly(column: Sequence[str], count: int) -> bool:
    return 2 * count > len(column)


def _by_known_names(pairs: list[tuple[str, list[str]]], names: Container[str]) -> Verdict | None:
    """A known name above known names is one more value; above anything else it is a column's name."""
    verdict: Verdict | None = None
    for cell, column in pairs:
        holds_names = _mostly(column, sum(value in names for value in column))
        if cell in names and holds_names:
            verdict = "data"
        elif cell in names and column and not is_number(cell) and cell not in column:
            return "header"
    # A graph may have a vertex called "x" or "1", so names over numbers still count for more.
    return verdict if verdict and _by_types(pairs) != "header" else None


def _by_numbering(first: Sequence[str], columns: list[list[str]]) -> Verdict | None:
    """Data frames with no column names are written under 0, 1, 2..., after an empty cell for the index.

    R counts from 1.
    """
    start = 1 if first and not first[0] else 0
    if len(first) < 2 or list(first[start:]) not in (
        [str(number + base) for number in range(len(first) - start)] for base in (0, start)
    ):
        return None
    fractions = all(any(not value.isdigit() for value in column) for column in columns[start:])
    return "likely header" if start or fractions else None


def _by_types(pairs: list[tuple[str, list[str]]]) -> Verdict | None:
    def is_value(cell: str) -> bool:
        return is_number(cell) or (len(cell) > 1 and cell.lower() in TRUTH)

    typed = [is_value(cell) for cell, column in pairs if _mostly(column, sum(map(is_value, column)))]
    if not typed:
        return None
    if not any(typed):
        return "header"
    named = any(_USUAL_NAME.fullmatch(cell) and cell not in column for cell, column in pairs)
    if named or 2 * sum(typed) <= len(typed):
        return "likely header"
    return "likely data" if all(typed) else "unclear"


def _by_text(pairs: list[tuple[str, list[str]]], first: Sequence[str], expected: Expectation) -> Verdict:
    recurring = sum(cell in column for cell, column in pairs)
    usual = sum(bool(_USUAL_NAME.fullmatch(cell)) and cell not in column for cell, column in pairs)
    if usual > recurring:
        return "header"
    if recurring:
        return "data" if expected.edges or recurring == len(pairs) else "likely data"
    alone = not any(column for _, column in pairs)
    if alone and not any(map(is_number, first)) and sum(cell in expected.names for cell in first) > 1:
        return "header"
    if alone and any(is_number(c) or c in expected.names for c in first):
        return "data" if len(first) == 1 or expected.edges else "likely data"
    if expected.edges:
        # Were it a header after all, it adds an edge that touches no other, and no hull changes.
        return "likely data"
    repeats = any(2 * len(set(column)) <= len(column) for _, column in pairs if column)
    return "header" if repeats and len(first) > 1 else "likely header"
