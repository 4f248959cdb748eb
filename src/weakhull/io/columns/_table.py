"""A table of text whose columns are read as numbers, booleans, labels or names on request."""

import re
from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from weakhull.basics import InputError, counted, suggestion
from weakhull.files._spelling import folded, listed, shown, skeleton, tidy
from weakhull.io.columns import _arrow as arrow
from weakhull.io.columns._arrow import Texts
from weakhull.io.columns._kinds import DECORATED, Kind, are_numbers, kind_of
from weakhull.io.columns._labels import TRUTH, Labels, read_labels
from weakhull.io.columns._marks import decimal_mark
from weakhull.io.columns._numbers import Parsed, is_number, parse_numbers
from weakhull.io.columns._origin import Origin, Rows

Strict = bool | NDArray[np.bool_]
"""Whether a bad cell is an error: in every row alike, or row by row."""


class Table:
    """The rows of a file, or some of them. Every method takes a column's name as `resolve` does.

    Attributes:
        name: What messages call the file.
        columns: A different name for each column: "1", "2", ... where the file gives none.
        header: The file's own column names, which may be empty or repeated; None if it has none.
        n_rows: The number of rows, without the header and empty rows.
        places: The number of each row's line in the file.
    """

    def __init__(self, origin: Origin, rows: Rows) -> None:
        self.name = origin.name
        self.columns = origin.columns
        self.header = origin.header
        self.n_rows = len(rows.places)
        self.notify = origin.notify
        self._origin = origin
        self.places = rows.places
        self._cells = dict(zip(self.columns, rows.cells, strict=True))
        self._kinds: dict[str, Kind] = {}

    def take(self, rows: NDArray[np.int64]) -> "Table":
        """Some of the rows, in the file's order."""
        chosen = np.isin(np.arange(self.n_rows), rows)
        return Table(
            self._origin, Rows([arrow.take(one, chosen) for one in self._cells.values()], self.places[chosen])
        )

    def where(self, row: int) -> str:
        """Where a row starts in the file, such as "line 17"."""
        return f"{self._origin.unit} {self.places[row]}"

    def cells(self, row: int) -> list[str]:
        """The text of one row, as the file has it."""
        return [cells[int(row)].as_py() for cells in self._cells.values()]

    def text(self, column: str) -> Texts:
        """The text of one column, as the file has it."""
        return self._cells[self.resolve(column)]

    def resolve(self, name: str) -> str:
        """The column that a user means by `name`: letter case and spacing need not match."""
        if name in self._cells:
            return name
        for key in (folded, skeleton):
            found = [column for column in self.columns if key(column) == key(name)]
            if len(found) == 1:
                return found[0]
            if found:
                raise InputError(
                    f"In {self.name}, {shown(name)} could be any of the columns {listed(found)}. "
                    "Spell it exactly as one of them."
                )
        hint = " If its first row holds their names, pass --header." if self.header is None else ""
        raise InputError(
            f"{self.name} has no column {shown(name)}.{suggestion(name, self.columns)} "
            f"Its columns are {listed(self.columns, 30)}.{hint}"
        )

    def kind(self, column: str) -> Kind:
        """What a column holds. "identifier" covers ids, row numbers and free text."""
        column = self.resolve(column)
        if column not in self._kinds:
            self._kinds[column] = kind_of(self._cells[column], self.columns.index(column), self._origin)
        return self._kinds[column]

    def measure(self, column: str) -> str:
        """How to read a column that is to be a feature whatever its kind: number, boolean or category."""
        kind = self.kind(column)
        if kind == "identifier":
            return "number" if are_numbers(self.text(column), self._origin) else "category"
        return "number" if kind == "empty" else kind

    def missing(self, column: str) -> NDArray[np.bool_]:
        """Which cells mean "no value"."""
        return arrow.among(arrow.trimmed(self.text(column)), self._origin.options.missing_tokens)

    def numbers(self, column: str, strict: Strict = True) -> NDArray[np.float64]:
        """A column as floats, NaN where missing. A bad cell is an error, or NaN if not `strict`."""
        column = self.resolve(column)
        return self._checked(column, self.parsed(column), strict, "a finite number", _number_advice)

    def parsed(self, column: str) -> Parsed:
        """A column as floats, and which cells are bad, for a caller that words its own refusal."""
        column = self.resolve(column)
        cells = self._cells[column]
        mark = decimal_mark(cells, column, list(self._cells.values()), self._origin, self.where)
        return parse_numbers(cells, mark, self._origin.options)

    def booleans(self, column: str, strict: Strict = True) -> NDArray[np.float64]:
        """A column of 0/1, true/false or yes/no as 0.0 and 1.0. The rest is as in `numbers`."""
        column = self.resolve(column)
        codes, values = arrow.distinct(self._cells[column])
        words = [tidy(value) for value in values.to_pylist()]
        missing = arrow.among(arrow.trimmed(values), self._origin.options.missing_tokens)
        truth = np.where(missing, np.nan, [TRUTH.get(word.lower(), np.nan) for word in words])
        parsed = Parsed(truth[codes], (np.isnan(truth) & ~missing)[codes])
        return self._checked(column, parsed, strict, "0/1, true/false or yes/no", _advice)

    def labels(self, column: str, wanted: Sequence[str] = ()) -> Labels:
        """A column as labels. `NA` and its like mean "no label", unless they are among `wanted`."""
        column = self.resolve(column)
        return read_labels(self._cells[column], column, wanted, self._origin, self.where)

    def names(self, column: str) -> list[str | None]:
        """A column as vertex names: trimmed text, and None only for an empty cell."""
        return [tidy(cell) or None for cell in self.text(column).to_pylist()]

    def _checked(
        self, column: str, parsed: Parsed, strict: Strict, expected: str, advice: Callable[[str], str]
    ) -> NDArray[np.float64]:
        fatal = bool((parsed.bad & strict).any())
        bad = parsed.bad & strict if fatal else parsed.bad
        count = int(bad.sum())
        if count == 0:
            return parsed.values
        row = int(bad.argmax())
        cell = tidy(self._cells[column][row].as_py())
        others = f" (the first of {counted(count, 'such cell')})" if count > 1 else ""
        fault = f"{self.name}, {self.where(row)}: {shown(cell)} in column {shown(column)} is not {expected}"
        if fatal:
            raise InputError(f"{fault}{others}. {advice(cell)}")
        self.notify(f"{fault}{others}, and is taken as missing.")
        return parsed.values


def _advice(cell: str) -> str:
    return f"Mend it, pass --missing {shown(cell)} if it means 'no value', or leave out the column."


def _number_advice(cell: str) -> str:
    if is_number(cell) and ("," in cell or "." in cell) and "e" not in cell.lower():
        return "Write all of the column with one decimal mark, and name it with --decimal point or comma."
    if re.fullmatch(DECORATED, cell) and not is_number(cell):
        return f"Numbers are read with no per cent sign, currency or brackets. {_advice(cell)}"
    if re.fullmatch(r"\d+[ \t]+-?\d+", cell):
        return "If spaces separate the cells, pass --delimiter space. Otherwise mend it."
    return f"{_advice(cell)} If the column holds categories, use weakhull fit with --categorical."
