"""Typing the columns that come from Python: arrays, lists, and those of pandas, Polars and Arrow."""

import math
import numbers
import re
from collections.abc import Mapping
from decimal import Decimal
from typing import Any

import numpy as np

from weakhull.basics import Array, InputError, Ints, WrongType, counted, warn
from weakhull.columns._cells import Cells, Columns, ranked
from weakhull.columns._guesses import are_mostly_numbers, is_identifier, warn_of_identifier
from weakhull.files._spelling import TRUTH, folded, tidy
from weakhull.protocols._forms import AS_CATEGORY, Form, form_of
from weakhull.spaces.inputs._coordinates import LARGEST, refuse_inexact, unrounded
from weakhull.spaces.inputs._times import as_time, in_form, is_missing

_CATEGORY_TYPES = ("categor", "enum", "dictionary")  # as pandas, Polars and Arrow name them
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")
_AMOUNT = re.compile(r"[-(]?(?:[$€£¥] ?-?[\d.,]+|[\d.,]+ ?[%€$£])\)?")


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


def read_cells(name: str, column: Any, kind: str | None) -> Cells:
    """Read a column as the kind that it had in training, or else as what it looks like."""
    if isinstance(column, Cells) and kind in (None, column.kind):
        return column
    if kind is None and (order := _declared_order(column)):
        if all(isinstance(level, numbers.Real) for level in order) and order == sorted(order):
            return read_cells(name, column, _kind_of(order))
        ranks = Form("rank", marks=tuple(dict.fromkeys(map(str, order))))
        return ranked(read_cells(name, column, "category"), ranks)

    array = _as_array(name, column)
    is_declared = _is_declared_category(column)
    if kind is None and (is_declared or form_of(column) == AS_CATEGORY):
        kind = "category"
    form = None
    if kind in (None, "number") or array.dtype.kind in "mM":
        array, form = in_form(column, array, name)
    if array.dtype.kind in "iuf" and kind in (None, "number"):
        refuse_inexact(array[:, None], "rows", [name])
        return _numbers(name, np.asarray(array, np.float64).view(np.float64))._replace(form=form)

    found, codes = _distinct(name, array)
    if is_declared:  # such as the bins of pandas.cut
        found = [
            cell if is_missing(cell) or isinstance(cell, str | numbers.Real) else str(cell) for cell in found
        ]
    if kind == "boolean":  # a file's yes and no, which a data frame leaves as text
        found = [TRUTH.get(folded(cell), cell) if isinstance(cell, str) else cell for cell in found]
    present = [cell for cell in found if not is_missing(cell)]
    kind = kind or _kind_of(present)
    _check_kind(name, found, codes, kind)
    if kind == "number":
        if any(abs(cell) > 2**53 for cell in present):
            refuse_inexact(array[:, None], "rows", [name])
        values = np.array([math.nan if is_missing(cell) else float(cell) for cell in found])
        return _numbers(name, values[codes])
    levels = (
        [False, True]
        if kind == "boolean"
        else sorted(set(present), key=lambda one: (isinstance(one, str), one))
    )
    place_of = {level: place for place, level in enumerate(levels)}
    places = np.array([-1 if is_missing(cell) else place_of[cell] for cell in found], np.int64)
    return Cells(kind, places[codes], tuple(levels))


def _is_declared_category(column: Any) -> bool:
    return str(getattr(column, "dtype", getattr(column, "type", ""))).lower().startswith(_CATEGORY_TYPES)


def _as_array(name: str, column: Any) -> Array:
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
    return array


def _check_kind(name: str, found: list[Any], codes: Ints, kind: str) -> None:
    expected = {"number": numbers.Real | Decimal, "boolean": numbers.Real}.get(kind, str | numbers.Real)
    suspects = list(enumerate(found))
    if kind == "number":  # among times, the fault lies with the cell that is none
        suspects.sort(key=lambda one: as_time(one[1]) is not None)
    for place, cell in suspects:
        is_of_kind = isinstance(cell, expected) and (kind != "boolean" or cell in (0, 1))
        if not (is_of_kind or is_missing(cell)):
            row = int((codes == place).argmax())
            wanted = "text or a number" if kind == "category" else f"a {kind} for this model"
            raise InputError(
                f"Row {row} of column {name!r} is {cell!r}, but must be {wanted}.",
                advice="Convert or drop that cell or column.",
                row=row,
                column=name,
            )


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


def read_training_columns(columns: Mapping[str, Any], kinds: Mapping[str, str], are_named: bool) -> Columns:
    """As `read_columns`, with a warning for each that is likely not what its user meant.

    Columns that come typed from a file have had their notices, and a declared category is meant as it is.
    """
    table = read_columns(columns, kinds)
    for place, (name, cells) in enumerate(table.items()):
        column = columns[name]
        if isinstance(column, Cells) or _is_declared_category(column) or form_of(column) == AS_CATEGORY:
            continue
        is_text = cells.kind == "category"
        if is_text and _remark_on_numbers_as_text(name, cells):
            continue
        is_first = place == 0 and len(table) > 1
        if (
            are_named
            and cells.form is None
            and is_identifier(name, cells.values[~cells.missing], is_first, is_text)
        ):
            warn_of_identifier(name)
    return table


def _remark_on_numbers_as_text(name: str, cells: Cells) -> bool:
    """Says whether there was cause."""
    texts = {code: tidy(level) for code, level in enumerate(cells.levels) if isinstance(level, str)}
    if texts and all(map(_AMOUNT.fullmatch, texts.values())):
        first = cells.values[np.isin(cells.values, list(texts)).argmax()]
        warn(
            f"Column {name!r} holds text such as {texts[first]!r}, and is taken as categories.",
            advice="If these are amounts, convert them to numbers, or read the file with weakhull.read_table.",
            column=name,
        )
        return True
    others = [code for code, text in texts.items() if not _NUMBER.fullmatch(text)]
    strays = np.flatnonzero(np.isin(cells.values, others))
    if not (len(strays) and are_mostly_numbers(len(strays), int((~cells.missing).sum()))):
        return False
    shown = ", ".join(f"{cells.levels[cells.values[row]]!r} in row {row}" for row in strays[:3])
    warn(
        f"Column {name!r} is taken as {len(cells.levels):,} categories, because {counted(len(strays), 'cell')} "
        f"among its numbers cannot be read as one: {shown}.",
        advice="If they mean 'no value', make them NaN and the column numbers, or read the file with "
        "weakhull.read_table.",
        row=strays[0],
        column=name,
    )
    return True


def read_columns(columns: Mapping[str, Any], kinds: Mapping[str, str]) -> Columns:
    return check_lengths(
        {name: read_cells(name, column, kinds.get(name)) for name, column in columns.items()}
    )


def check_lengths(table: Columns) -> Columns:
    if len({len(cells.values) for cells in table.values()}) != 1:
        raise InputError("X must have columns, all of one length.", advice="Check their lengths.")
    return table
