"""A table of text whose columns are read as numbers, booleans, labels or names on request."""

import re
from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from weakhull.basics import Array, InputError, Ints, Message, Notice, Option, Text, counted, suggestion
from weakhull.basics._axes import is_degrees
from weakhull.basics._wording import shortened
from weakhull.files._crs import converted
from weakhull.files._options import split
from weakhull.files._spelling import TRUTH, folded, listed, shown, skeleton, tidy
from weakhull.io.columns import _arrow as arrow
from weakhull.io.columns._angles import Angles, in_hemispheres
from weakhull.io.columns._arrow import Texts
from weakhull.io.columns._bounds import with_marks_read, without_signs
from weakhull.io.columns._formed import Formed, formed
from weakhull.io.columns._kinds import DECORATED, Kind, are_numbers, kind_of
from weakhull.io.columns._labels import Labels, read_labels
from weakhull.io.columns._marks import decimal_mark
from weakhull.io.columns._numbers import ANY_NUMBER, SAMPLE_CELLS, Parsed, is_number, parse_numbers
from weakhull.io.columns._origin import Declared, Rows, TableOrigin
from weakhull.protocols._forms import AS_CATEGORY, Form, tagged

Strict = bool | NDArray[np.bool_]
"""Whether a bad cell is an error: in every row alike, or row by row."""

_DARWIN_CORE_TERMS = "gbifID", "occurrenceID", "basisOfRecord", "decimalLatitude"


class Table:
    """The rows of a file, or some of them. Every method takes a column's name as `resolve` does.

    Attributes:
        name: What messages call the file.
        columns: A different name for each column: "1", "2", ... where the file gives none.
        header: The file's own column names, which may be empty or repeated; None if it has none.
        n_rows: The number of rows, without the header and empty rows.
        own_columns: Those that the file has, without the coordinates that were worked out from one of them.
        axes: The two columns that come from a geometry, if any do.
        places: The number of each row's line in the file.
    """

    def __init__(self, origin: TableOrigin, rows: Rows) -> None:
        self.name = origin.name
        self.columns = origin.columns
        self.header = origin.header
        self.n_rows = len(rows.places)
        self.notify = origin.notify
        self._origin = origin
        self.places = rows.places
        self._cells = dict(zip(self.columns, rows.cells, strict=True))
        self._kinds: dict[str, Kind] = {}
        self._formed: dict[str, Formed | None] = {}
        self.own_columns = self.columns[: len(self.columns) - origin.derived]
        self.axes = [self.columns[position] for position in origin.axes]

    @property
    def crs(self) -> str:
        """The coordinate system of its geometry; empty if that is not known."""
        return self._origin.crs

    @property
    def has_shapes(self) -> bool:
        """Whether some rows are more than a point."""
        return bool(self._origin.shapes) and any(
            place in self._origin.shapes for place in self.places.tolist()
        )

    def shapes(self) -> tuple[Array, str] | None:
        """If it has shapes: each row's geometry for Shapely, and their coordinate system."""
        if not self.has_shapes:
            return None
        import shapely

        points = np.column_stack([self.parsed(axis).values for axis in self.axes])
        if self.crs != self._origin.shapes_crs:
            points = converted(points, self.crs, self._origin.shapes_crs, self.name)
        found = np.where(
            np.isfinite(points).all(axis=1), shapely.points(np.nan_to_num(points)), np.array(None)
        )
        for row, place in enumerate(self.places.tolist()):
            found[row] = self._origin.shapes.get(place, found[row])
        return found, self._origin.shapes_crs

    def take(self, rows: NDArray[np.int64]) -> "Table":
        """Some of the rows, in the file's order."""
        chosen = np.isin(np.arange(self.n_rows), rows)
        return Table(
            self._origin, Rows([arrow.take(one, chosen) for one in self._cells.values()], self.places[chosen])
        )

    def tell_once(self, column: str, notice: Notice) -> None:
        """Give a notice on a column, unless an earlier part of the file has."""
        self._origin.tell_once("marked", column, notice)

    def where(self, row: int) -> str:
        """Where a row starts in the file, such as "line 17"."""
        return f"{self._origin.unit} {self.places[row]}"

    def cells(self, row: int) -> list[str]:
        """The text of one row, as the file has it."""
        return [self._cells[column][int(row)].as_py() for column in self.own_columns]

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
                    f"In {self.name}, {shown(name)} could be any of the columns {listed(found)}.",
                    advice="Spell it exactly as one of them.",
                )
        advice: Text = ""
        if self.header is None:
            advice = "If its first row holds their names, pass " + Option("header", True) + "."
        raise InputError(
            f"{self.name} has no column {shown(name)}.{suggestion(name, self.columns)} Its columns are "
            f"{listed(self.columns, 30)}.",
            advice=advice,
            column=name,
        )

    def resolve_all(self, names: str | Sequence[str] | None) -> list[str]:
        """The columns that a flag lists with commas between, unless all of it is one column's name."""
        is_one = isinstance(names, str) and any(folded(names) == folded(column) for column in self.columns)
        return list(map(self.resolve, [str(names)] if is_one else split(names)))

    def kind(self, column: str) -> Kind:
        """What a column holds. "identifier" covers ids, row numbers and free text."""
        column = self.resolve(column)
        if column not in self._kinds:
            self._kinds[column] = kind_of(
                self._cells[column], self.columns.index(column), self._origin, lambda: self._in_form(column)
            )
        return self._kinds[column]

    def _in_form(self, column: str) -> Formed | None:
        if column not in self._formed:
            cells = self._cells[column]
            others = list(self._cells.values())
            self._formed[column] = formed(cells, column, others, self._origin, self.where)
        return self._formed[column]

    def is_plain(self, column: str) -> bool:
        """Whether a column is neither dates nor times nor amounts."""
        self.kind(column)
        found = self._formed.get(self.resolve(column))
        return found is None or isinstance(found.written, Angles)

    def measure(self, column: str) -> str:
        """How to read a column that is to be a feature whatever its kind: number, boolean or category."""
        kind = self.kind(column)
        if kind not in ("identifier", "empty"):
            return kind
        if declared := self.declared(column):
            return "number" if declared == "number" else "category"
        column = self.resolve(column)
        is_measured = (
            kind == "empty" or are_numbers(self._cells[column], column, self._origin) or self._in_form(column)
        )
        return "number" if is_measured else "category"

    def declared(self, column: str) -> Declared | None:
        """The kind that the file declares a column to be, if it does."""
        return self._origin.declared.get(self.resolve(column))

    def missing(self, column: str) -> NDArray[np.bool_]:
        """Which cells mean "no value"."""
        return arrow.among(arrow.trimmed(self.text(column)), self._origin.options.missing_tokens)

    def numbers(self, column: str, strict: Strict = True) -> NDArray[np.float64]:
        """A column as floats, NaN where missing, tagged with their form if they were not plain numbers.

        A bad cell is an error, or NaN if not `strict`.
        """
        column = self.resolve(column)
        parsed = self.parsed(column)
        if found := self._formed.get(column):
            return tagged(self._checked(column, parsed, strict, found.written.noun, _advice), parsed.form)
        self._check_large(column, parsed.values)
        values = self._checked(column, parsed, strict, "a finite number", _number_advice)
        if column in self._origin.singles:  # the very numbers that a data frame has
            values = values.astype(np.float32).astype(np.float64)
        return tagged(values, Form("place", self._origin.crs) if column in self.axes else None)

    def _check_large(self, column: str, values: NDArray[np.float64]) -> None:
        """Whole numbers beyond 2^53 are rounded. If that makes two of them one, it is an error."""
        rows = np.flatnonzero(np.abs(values) >= 2**53)
        cells = arrow.trimmed(arrow.at(self._cells[column], rows))
        is_whole = arrow.matching(cells, "[-+]?[0-9]{1,300}")
        first: dict[float, tuple[int, int]] = {}
        for row, cell in zip(rows[is_whole].tolist(), arrow.take(cells, is_whole).to_pylist(), strict=True):
            other, other_row = first.setdefault(float(values[row]), (int(cell), row))
            if other != int(cell):
                raise InputError(
                    f"In column {shown(column)} of {self.name}, {other} ({self.where(other_row)}) and {cell} "
                    f"({self.where(row)}) are too large to be told apart.",
                    advice="Subtract an offset, or leave out the column.",
                    row=other_row,
                    column=column,
                )
        if rounded := [whole for value, (whole, _) in first.items() if int(value) != whole]:
            notice = (
                f"In column {shown(column)} of {self.name}, {rounded[0]} is too large to be held exactly, "
                "and is read as "
                f"{int(float(rounded[0]))}. To keep every digit, subtract an offset."
            )
            self._origin.tell_once("large", column, notice)

    def parsed(self, column: str) -> Parsed:
        """A column as floats, and which cells are bad, for a caller that words its own refusal."""
        column = self.resolve(column)
        parsed = self._as_written(column)
        if is_degrees(column) and column not in self.axes:
            return parsed._replace(values=in_hemispheres(parsed.values, column, self._cells, self._origin))
        return parsed

    def _as_written(self, column: str) -> Parsed:
        cells = self._cells[column]
        # Dates such as 1.7.2023 must not reach the search for a decimal mark.
        sample = arrow.trimmed(cells[:SAMPLE_CELLS])
        if not arrow.matching(sample, ANY_NUMBER).all() and (found := self._in_form(column)):
            return found.read()
        others = list(self._cells.values())
        has_bounds = arrow.containing(cells, "<").any() or arrow.containing(cells, ">").any()
        mark = decimal_mark(
            without_signs(cells) if has_bounds else cells, column, others, self._origin, self.where
        )
        parsed = parse_numbers(cells, mark, self._origin.options)
        if not parsed.bad.any():
            return parsed
        if found := self._in_form(column):
            return found.read()
        return with_marks_read(parsed, cells, mark, column, self._origin, self.where)

    def booleans(self, column: str, strict: Strict = True) -> NDArray[np.float64]:
        """A column of 0/1, true/false or yes/no as 0.0 and 1.0. The rest is as in `numbers`."""
        column = self.resolve(column)
        codes, values = arrow.distinct(self._cells[column])
        words = [tidy(value) for value in values.to_pylist()]
        missing = arrow.among(arrow.trimmed(values), self._origin.options.missing_tokens)
        truth = np.where(missing, np.nan, [TRUTH.get(word.lower(), np.nan) for word in words])
        parsed = Parsed(truth[codes], (np.isnan(truth) & ~missing)[codes])
        return self._checked(column, parsed, strict, "0/1, true/false or yes/no", _advice)

    @property
    def separator(self) -> str:
        """For rows that are to be pasted into the file."""
        return self._origin.separator if self._origin.separator in (";", "\t") else ","

    @property
    def has_decimal_commas(self) -> bool:
        """As far as the columns that were read show."""
        return "comma" in (self._origin.options.decimal, *self._origin.marks.values())

    def labels(self, column: str, wanted: Sequence[str] = ()) -> Labels:
        """A column as labels. `NA` and its like mean "no label", unless they are among `wanted`."""
        column = self.resolve(column)
        return read_labels(self._cells[column], column, wanted, self._origin, self.where)

    def categories(self, column: str, wanted: Sequence[str] = ()) -> Array:
        """A column as a feature of text, with None where it is missing. Its form has its order, if it has one."""
        order = self._origin.orders.get(self.resolve(column))
        return (Form("rank", marks=order) if order else AS_CATEGORY).tagged(self.labels(column, wanted).texts)

    def is_output(self, column: str) -> bool:
        """Whether the file declares it to be no feature."""
        return column in self._origin.outputs

    def is_spare(self, column: str) -> bool:
        """Whether a job that does not name the column goes on without it, if it cannot be read.

        Darwin Core records, as GBIF gives them, have dozens of columns that many people typed.
        """
        is_darwin_core = self._origin.is_darwin_core or any(
            term in self._cells for term in _DARWIN_CORE_TERMS
        )
        return is_darwin_core and column not in ("decimalLatitude", "decimalLongitude")

    def names(self, column: str) -> list[str | None]:
        """A column as vertex names: trimmed text, and None only for an empty cell."""
        return [tidy(cell) or None for cell in self.text(column).to_pylist()]

    def _checked(
        self, column: str, parsed: Parsed, strict: Strict, expected: str, advice: Callable[[str], Text]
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
            raise InputError(f"{fault}{others}.", advice=advice(cell), row=row, column=column)
        self.notify(Message(f"{fault}{others}, and is taken as missing.", row=row, column=column))
        return parsed.values


def _advice(cell: str) -> Text:
    return (
        "Mend it, pass "
        + Option("missing", shortened(cell, 60), is_quoted=True)
        + " if it means 'no value', or leave out the column."
    )


def _number_advice(cell: str) -> Text:
    if is_number(cell) and ("," in cell or "." in cell) and "e" not in cell.lower():
        return (
            "Write all of the column with one decimal mark, and name it with "
            + Option("decimal", "point")
            + " or comma."
        )
    if re.fullmatch(DECORATED, cell) and not is_number(cell):
        return (
            "Most other cells are plain numbers. If it is in their unit, say so, as in "
            + Option("unit", "%=1", is_quoted=True)
            + ". "
        ) + _advice(cell)
    if re.fullmatch(r"\d+[ \t]+-?\d+", cell):
        return "If spaces separate the cells, pass " + Option("delimiter", "space") + ". Otherwise mend it."
    return (
        _advice(cell)
        + " If the column holds categories, use weakhull fit with "
        + Option("categorical")
        + "."
    )


def places(table: Table, rows: Ints) -> str:
    more = f" and {len(rows) - 3:,} more" if len(rows) > 3 else ""
    return ", ".join(map(table.where, rows[:3])) + more
