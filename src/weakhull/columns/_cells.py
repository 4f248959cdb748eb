"""Mixed tables as they come: numbers, booleans and categories, with missing values."""

import math
import numbers
import re
from collections.abc import Mapping
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np

from weakhull.basics import Array, Bools, InputError, Ints, WrongType, counted, warn
from weakhull.files._spelling import TRUTH, are_strays, folded, tidy
from weakhull.protocols._forms import AS_CATEGORY, Form, Forms, check_form, form_of, tagged
from weakhull.spaces.inputs._coordinates import LARGEST, refuse_inexact, unrounded
from weakhull.spaces.inputs._times import as_time, in_form, is_missing

KINDS = ("number", "boolean", "category")
_CATEGORY_TYPES = ("categor", "enum", "dictionary")  # as pandas, Polars and Arrow name them
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")
_AMOUNT = re.compile(r"[-(]?(?:[$€£¥] ?-?[\d.,]+|[\d.,]+ ?[%€$£])\)?")


class Cells(NamedTuple):
    """One column: floats with NaN where missing, or positions in `levels` with -1 where missing."""

    kind: str
    values: Array
    levels: tuple[Any, ...] = ()
    form: Form | None = None

    @property
    def tagged(self) -> Array:
        """The numbers, for a space to read."""
        return tagged(self.values, self.form)

    @property
    def missing(self) -> Bools:
        return np.isnan(self.values) if self.kind == "number" else np.asarray(self.values < 0)

    @property
    def adds_up(self) -> bool:
        """Whether its numbers mean something in a sum, as times and ranks do not."""
        return self.form is None or not (self.form.is_time or self.form.kind == "rank")

    def take(self, rows: Array) -> "Cells":
        return self._replace(values=self.values[rows])


Columns = dict[str, Cells]


def take(table: Columns, rows: Array) -> Columns:
    return {name: cells.take(rows) for name, cells in table.items()}


def count_rows(table: Columns) -> int:
    return len(next(iter(table.values())).values)


def _distinct(name: str, column: Array) -> tuple[list[Any], Array]:
    """The distinct cells as Python objects, and each cell's position among them."""
    if column.dtype != object:
        found, codes = np.unique(column, return_inverse=True)
        return found.tolist(), codes
    places: dict[Any, int] = {}
    try:
        codes = np.fromiter((places.setdefault(cell, len(places)) for cell in column), np.int64, len(column))
    except TypeError as error:
        raise WrongType(
            f"In column {name!r} each argument must be a string or a real number: {error}.", column=name
        ) from None
    return [cell.item() if isinstance(cell, np.generic) else cell for cell in places], codes


def _kind_of(cells: list[Any]) -> str:
    if cells and all(isinstance(cell, bool) for cell in cells):
        return "boolean"
    return "number" if all(isinstance(cell, numbers.Real | Decimal) for cell in cells) else "category"


def equal_rows(table: Columns) -> Ints:
    """The same number for rows with the same cells, counted in an order that is the cells' own."""
    groups = np.zeros(count_rows(table), np.int64)
    for cells in table.values():
        codes = np.unique(cells.values, return_inverse=True)[1]
        distinct, groups = np.unique(groups * len(codes) + codes, return_inverse=True)
        if len(distinct) == len(groups):
            break
    return groups


def _declared_order(column: Any) -> list[Any] | None:
    """The values of an ordered category, as a reader of ours, pandas, Polars or Arrow has them."""
    kind: Any = getattr(column, "dtype", getattr(column, "type", None))
    if hasattr(kind, "pyarrow_dtype"):
        return _declared_order(column.array.__arrow_array__())
    if form := form_of(column):
        return list(form.marks) if form.kind == "rank" else None
    if not (getattr(kind, "ordered", False) or type(kind).__name__ == "Enum"):
        return None
    if hasattr(kind, "categories"):
        return list(kind.categories)
    return [level for part in getattr(column, "chunks", [column]) for level in part.dictionary.to_pylist()]


def ranked(cells: Cells, form: Form) -> Cells:
    """A category as the ranks of its values. One that has none is missing."""
    rank_of = {level: rank for rank, level in enumerate(form.marks)}
    ranks = np.array([*(rank_of.get(str(level), math.nan) for level in cells.levels), math.nan], float)
    return Cells("number", ranks[cells.values], form=form)


def _remark_on_text(name: str, found: list[Any], codes: Ints) -> None:
    """Warn of text that is taken as categories, though a file's reader would take it for numbers."""
    texts = {place: tidy(cell) for place, cell in enumerate(found) if isinstance(cell, str)}
    others = [place for place, text in texts.items() if not _NUMBER.fullmatch(text)]
    strays, present = np.isin(codes, others), ~np.array(list(map(is_missing, found)))[codes]
    if texts and all(map(_AMOUNT.fullmatch, texts.values())):
        warn(
            f"Column {name!r} holds text such as {next(iter(texts.values()))!r}, and is taken as categories.",
            advice="If these are amounts, convert them to numbers, or read the file with weakhull.read_table.",
            column=name,
        )
    elif others and are_strays(int(strays.sum()), int(present.sum())):
        cells = [f"{found[codes[row]]!r} in row {row}" for row in np.flatnonzero(strays)[:3]]
        warn(
            f"Column {name!r} is taken as {len(found):,} categories, because "
            f"{counted(int(strays.sum()), 'cell')} among its numbers cannot be read as one: {', '.join(cells)}.",
            advice="If they mean 'no value', make them NaN and the column numbers, or read the file with "
            "weakhull.read_table.",
            column=name,
        )


def read_cells(name: str, column: Any, kind: str | None) -> Cells:
    """Read a column as the kind that it had in training, or else as what it looks like."""
    if kind is None and (order := _declared_order(column)):
        if all(isinstance(level, numbers.Real) for level in order) and order == sorted(order):
            return read_cells(name, column, _kind_of(order))
        return ranked(
            read_cells(name, column, "category"), Form("rank", marks=(*dict.fromkeys(map(str, order)),))
        )
    declared = str(getattr(column, "dtype", getattr(column, "type", ""))).lower().startswith(_CATEGORY_TYPES)
    if isinstance(column, str) or not (hasattr(column, "__iter__") or hasattr(column, "__array__")):
        raise InputError(
            f"Column {name!r} is the one value {column!r}.", advice="Give a value for each row.", column=name
        )
    array = unrounded(column) if hasattr(column, "__array__") else np.fromiter(column, object)
    if array.dtype.kind == "c" or array.ndim != 1:
        raise InputError(
            f"Column {name!r} holds {array.dtype} values.",
            advice="Turn them into plain numbers, or drop it.",
            column=name,
        )
    kind, form = kind or ("category" if declared or form_of(column) == AS_CATEGORY else None), None
    if kind in (None, "number") or array.dtype.kind in "mM":
        array, form = in_form(column, array, name)
    if array.dtype.kind in "iuf" and kind in (None, "number"):
        refuse_inexact(array[:, None], "rows", [name])
        return _numbers(name, np.asarray(array, np.float64).view(np.float64))._replace(form=form)
    found, codes = _distinct(name, array)
    if declared:  # such as the bins of pandas.cut
        found = [
            cell if is_missing(cell) or isinstance(cell, str | numbers.Real) else str(cell) for cell in found
        ]
    if kind == "boolean":  # a file's yes and no, which a data frame leaves as text
        found = [TRUTH.get(folded(cell), cell) if isinstance(cell, str) else cell for cell in found]
    present = [cell for cell in found if not is_missing(cell)]
    if kind is None and present:
        _remark_on_text(name, found, codes)
    kind = kind or _kind_of(present)
    expected = {"number": numbers.Real | Decimal, "boolean": numbers.Real}.get(kind, str | numbers.Real)
    # Among times, the fault lies with the cell that is none.
    suspects = enumerate(found)
    for place, cell in (
        sorted(suspects, key=lambda one: as_time(one[1]) is not None) if kind == "number" else suspects
    ):
        if not is_missing(cell) and (
            not isinstance(cell, expected) or (kind == "boolean" and cell not in (0, 1))
        ):
            wanted = "text or a number" if kind == "category" else f"a {kind} for this model"
            raise InputError(
                f"Row {int((codes == place).argmax())} of column {name!r} is {cell!r}, but must be {wanted}.",
                advice="Convert or drop that cell or column.",
                row=int((codes == place).argmax()),
                column=name,
            )
    if kind == "number":
        if any(abs(cell) > 2**53 for cell in present):
            refuse_inexact(array[:, None], "rows", [name])
        values = np.array([math.nan if is_missing(cell) else float(cell) for cell in found])
        return _numbers(name, values[codes])
    present = sorted(set(present), key=lambda cell: (isinstance(cell, str), cell))
    place_of = {level: place for place, level in enumerate((False, True) if kind == "boolean" else present)}
    places = np.array([-1 if is_missing(cell) else place_of[cell] for cell in found], np.int64)
    return Cells(kind, places[codes], tuple(place_of))


def _numbers(name: str, values: Array) -> Cells:
    if (wrong := np.abs(values) > LARGEST).any():
        row = int(wrong.argmax())
        raise InputError(
            f"Row {row} of column {name!r} is {values[row]}: infinity, or too large.",
            advice="Give a smaller number, or NaN for a missing value.",
            row=row,
            column=name,
        )
    return Cells("number", values + 0.0)


def read_columns(columns: Mapping[str, Any], kinds: Mapping[str, str]) -> Columns:
    return check_lengths(
        {name: read_cells(name, column, kinds.get(name)) for name, column in columns.items()}
    )


def check_lengths(table: Columns) -> Columns:
    if len({len(cells.values) for cells in table.values()}) != 1:
        raise InputError("X must have columns, all of one length.", advice="Check their lengths.")
    return table


def check_forms(table: Columns, forms: Forms, are_named: bool) -> None:
    """Refuse columns that are not measured as in training. A plain array's numbers are in the model's units."""
    for name, cells in table.items():
        if cells.kind == "number" and (are_named or cells.form):
            check_form(name, forms.get(name), cells.form, cells.values)
