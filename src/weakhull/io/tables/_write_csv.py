"""Writing CSV that a spreadsheet opens as data, never as formulas."""

from collections.abc import Mapping, Sequence
from typing import BinaryIO

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from weakhull.files._spelling import folded
from weakhull.io.columns import _arrow as arrow
from weakhull.io.columns._arrow import Texts
from weakhull.io.columns._numbers import ANY_NUMBER
from weakhull.io.columns._origin import unused
from weakhull.io.columns._table import Table

_BATCH_BYTES = 16 << 20
_FORMULA = r"^(?:[\t\r]|[\s\x00\x{a0}]*[-=+@＝＋－＠])"
_HARMLESS = f"^ *(?:(?:{ANY_NUMBER})%?|[-+]) *$"
# Spreadsheets in some countries split at semicolons, which would lay bare a formula inside a cell.
_NEEDS_QUOTES = ',;"\t\r\n'


def write_csv(
    stream: BinaryIO,
    columns: Sequence[str],
    cells: Sequence[Sequence[str] | Texts],
    header: bool = True,
    separator: str = ",",
) -> None:
    """Write UTF-8 CSV from one sequence of texts, or Arrow array, for each column.

    A text that a spreadsheet would run as a formula gets an apostrophe in front. Numbers stay as they are.
    """
    if len(columns) != len(cells) or len({len(column) for column in cells}) != 1:
        raise ValueError("Each column needs one name, and all need the same length.")
    if header:
        _write_rows(stream, [arrow.texts([name]) for name in columns], separator)
    size = sum(getattr(column, "nbytes", 16 * len(column)) for column in cells)
    step = max(_BATCH_BYTES * len(cells[0]) // max(size, 1), 1)
    for start in range(0, len(cells[0]), step):
        _write_rows(stream, [_as_array(column[start : start + step]) for column in cells], separator)


def write_table(
    stream: BinaryIO, table: Table, extra: Mapping[str, Sequence[str] | Texts], header: bool = True
) -> None:
    """Write every row and column of `table`, then the `extra` columns.

    An input column that is named like an extra one gets "_input" after its name.
    """
    names = list(table.header or table.own_columns)
    reserved = {folded(name) for name in extra}
    for position, name in enumerate(names):
        if folded(name) in reserved:
            names[position] = unused(f"{name}_input", {*names, *extra})
    write_csv(stream, [*names, *extra], [*map(table.text, table.own_columns), *extra.values()], header)


def _as_array(cells: Sequence[str] | Texts) -> Texts:
    if isinstance(cells, pa.Array | pa.ChunkedArray):
        return pa.concat_arrays(arrow.chunks(arrow.as_texts(cells)))
    return arrow.texts(cells.tolist() if isinstance(cells, np.ndarray) else cells)


def _write_rows(stream: BinaryIO, columns: list[Texts], separator: str) -> None:
    fields = [_quoted(_defused(cells), alone=len(columns) == 1) for cells in columns]
    fields[-1] = _surrounded("", fields[-1], "\n")
    stream.write(arrow.content(pc.binary_join_element_wise(*fields, arrow.text(separator))))


def _defused(cells: Texts) -> Texts:
    if not arrow.content(cells).translate(None, b"0123456789."):
        return cells
    formula = pc.and_not(
        pc.match_substring_regex(cells, _FORMULA), pc.match_substring_regex(cells, _HARMLESS)
    )
    return pc.if_else(formula, _surrounded("'", cells, ""), cells) if pc.any(formula).as_py() else cells


def _quoted(cells: Texts, alone: bool) -> Texts:
    content = arrow.content(cells)
    if not alone and not any(mark in content for mark in _NEEDS_QUOTES.encode()):
        return cells
    # An empty cell that is alone in its row would be an empty line, which readers skip.
    needs = pc.match_substring_regex(cells, f"[{_NEEDS_QUOTES}]{'|^$' if alone else ''}")
    return pc.if_else(needs, _surrounded('"', pc.replace_substring(cells, '"', '""'), '"'), cells)


def _surrounded(before: str, cells: Texts, after: str) -> Texts:
    return pc.binary_join_element_wise(arrow.text(before), cells, arrow.text(after), arrow.text(""))
