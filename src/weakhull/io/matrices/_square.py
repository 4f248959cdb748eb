"""Reading a square matrix of distances from a table. One half may be left empty."""

import re
from dataclasses import replace

import numpy as np
import pyarrow as pa

from weakhull.basics import Floats, InputError, Option, counted
from weakhull.files import _limits as limits
from weakhull.files._options import Notify, ReadOptions
from weakhull.files._source import Source
from weakhull.files._spelling import folded, shown, tidy
from weakhull.io.columns import _arrow as arrow
from weakhull.io.columns._marks import decimal_mark
from weakhull.io.columns._numbers import is_number, parse_numbers
from weakhull.io.columns._origin import Rows, TableOrigin, rows_of
from weakhull.io.matrices._names import checked_names
from weakhull.io.tables._header import Expectation
from weakhull.io.tables._read import start_reading

_MADE_UP_NAME = re.compile(r"[VX]?[0-9]+")


def read_square(source: Source, options: ReadOptions, notify: Notify) -> tuple[Floats, list[str] | None]:
    """Read a matrix from a table, with the points' names if it has any.

    The names may stand above the columns, before the rows, or both. The shape tells which.
    """
    # The first row is set aside as a header, until the number of rows shows whether it is one.
    origin, parts = start_reading(source, replace(options, header=True), Expectation(), notify)
    limits.check_side(origin.name, origin.width - 1)
    top = [tidy(cell) for cell in origin.header or ()]
    blocks = []
    sides = []
    places = []
    for part in parts:
        places += part.places.tolist()
        if len(places) > origin.width:
            raise _not_square(origin, f"more than {origin.width + 1:,} rows")
        sides += [tidy(cell) for cell in part.cells[0].to_pylist()]
        blocks.append(_numbers(Rows(part.cells[1:], part.places), origin, 2))
    has_top, has_side = _names_present(top, len(places), options.header, origin)
    if not has_top:
        sides, places = [top[0], *sides], [origin.header_place, *places]
        blocks.insert(0, _numbers(rows_of([top[1:]], places[:1], len(top) - 1), origin, 2))
    matrix = limits.new_matrix(origin.name, len(places))
    row = 0
    while blocks:  # freed one by one, so that the numbers are never held twice
        block = blocks.pop(0)
        matrix[row : row + len(block), int(not has_side) :] = block
        row += len(block)
    if not has_side:
        matrix[:, :1] = _numbers(Rows([arrow.texts(sides)], np.array(places)), origin, 1)
    _mirror(matrix, places, has_side, origin)
    names = top[has_side:] if has_top else sides
    if options.header is None and (has_top or has_side) and _are_distances(names, matrix):
        raise _not_square(origin, counted(len(places) + has_top, "row"), top[0])
    if has_top and has_side:
        matrix = _aligned(matrix, checked_names(sides, origin.name), names, origin)
        names = sides
    return matrix, checked_names(names, origin.name) if has_top or has_side else None


def _mirror(matrix: Floats, places: list[int], has_side: bool, origin: TableOrigin) -> None:
    """Fill in the cells that were empty, which must be the whole of one half, with or without the diagonal."""
    empty = np.isnan(matrix)
    if not empty.any():
        return
    lower = np.tri(len(matrix), k=-1, dtype=bool)
    unused = max((lower.T, lower), key=lambda half: empty[half].sum())
    is_triangle = bool(empty[unused].all()) and len(matrix) > 1
    wrong = empty & (unused.T if is_triangle else True)
    if wrong.any():
        row, column = np.unravel_index(wrong.argmax(), wrong.shape)
        raise InputError(
            f"{origin.name}, {origin.unit} {places[row]}, column {column + 1 + has_side}: the cell is empty.",
            advice="Give every distance, or leave all on one side of the diagonal empty. If this is a table "
            "of points, name a " + Option("metric") + ".",
        )
    matrix[unused] = matrix.T[unused]
    np.fill_diagonal(matrix, np.nan_to_num(matrix.diagonal()))


def _names_present(top: list[str], below: int, header: bool | None, origin: TableOrigin) -> tuple[bool, bool]:
    """Whether the first row and the first column hold names, given the number of rows below the first."""
    spare = len(top) - below
    has_top = (spare == 0 or (spare == 1 and not is_number(top[0]))) if header is None else header
    name_columns = spare - (not has_top)
    names_as_distances = not has_top and not any(map(is_number, top))
    if name_columns not in (0, 1) or names_as_distances or len(top) == name_columns:
        raise _not_square(origin, counted(below + 1, "row"))
    return has_top, bool(name_columns)


def _are_distances(names: list[str], matrix: Floats) -> bool:
    """Whether what the shape makes names are rather distances, in a matrix that has lost a row or a cell."""
    return all(map(is_number, names)) and (bool(matrix.diagonal().any()) or not all(map(str.isdigit, names)))


def _not_square(origin: TableOrigin, rows: str, corner: str = "0") -> InputError:
    if not is_number(corner):
        return InputError(
            f"{origin.name} starts with {shown(corner)} where a distance should be.",
            advice="Mend it, or pass "
            + Option("header", True)
            + " if the numbers in the first row are names.",
        )
    return InputError(
        f"{origin.name} has {rows} and {counted(origin.width, 'column')}, names included, so it is not a "
        "square matrix.",
        advice="Give each point one row and one column; "
        + Option("header", True)
        + " or "
        + Option("header", False)
        + " says whether the first row holds names. If this is a table of points, name a "
        + Option("metric")
        + ".",
    )


def _numbers(rows: Rows, origin: TableOrigin, first_column: int) -> Floats:
    """The cells of all columns are read at once: a matrix has thousands, and one decimal mark."""
    height = len(rows.places)
    if not rows.cells:
        return np.empty((height, 0))
    cells = pa.concat_arrays([chunk for column in rows.cells for chunk in arrow.chunks(column)])

    def where(cell: int) -> str:
        return f"{origin.unit} {rows.places[cell % height]}, column {first_column + cell // height}"

    values, bad, _ = parse_numbers(cells, decimal_mark(cells, "", (), origin, where), origin.options)
    if bad.any() and (bad := bad & ~arrow.among(arrow.trimmed(cells), ["-"])).any():
        raise InputError(
            f"{origin.name}, {where(int(bad.argmax()))}: {shown(tidy(cells[int(bad.argmax())].as_py()))} is "
            "not a finite number.",
            advice="Give every distance. If this is a table of points and not a matrix, name a "
            + Option("metric")
            + ".",
        )
    return values.reshape(-1, height).T


def _aligned(matrix: Floats, rows: list[str], columns: list[str], origin: TableOrigin) -> Floats:
    """`matrix` with its columns in the order of its rows."""
    if rows == columns:
        return matrix
    for key in (tidy, folded):
        position = {key(name): number for number, name in enumerate(columns)}
        if sorted(position) == sorted(map(key, rows)):
            return matrix[:, [position[key(name)] for name in rows]]
    if all(_MADE_UP_NAME.fullmatch(name) for name in columns) and not matrix.diagonal().any():
        return matrix
    odd = min(set(rows) ^ set(columns))
    side = "row but no column" if odd in rows else "column but no row"
    raise InputError(
        f"In {origin.name}, {shown(odd)} names a {side}.",
        advice="Give the rows and the columns the same names, and check that no row is missing.",
    )
