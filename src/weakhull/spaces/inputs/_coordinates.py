"""Turning array-likes and data frames into a checked matrix of numbers, one row a point."""

from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np

from weakhull.basics import Array, Bools, InputError, Ints, Message, Row, counted, some, suggestion
from weakhull.protocols._features import default_names
from weakhull.protocols._forms import Form
from weakhull.spaces.inputs._times import in_form

LARGEST = 1e300  # sums of differences stay finite
_EXACT = 2**53  # whole numbers up to here are floats


class Coordinates(NamedTuple):
    values: Array  # booleans, whole numbers or floats
    columns: tuple[str, ...] | None
    role: str
    forms: Mapping[str, Form]  # by the columns' names, or else by x0, x1, ...
    is_turned: bool = False  # whether the columns came in the other order
    rows: Ints | None = None  # the position of each among the user's points, if these are only some

    @property
    def shape(self) -> tuple[int, ...]:
        return self.values.shape

    def take(self, rows: Ints) -> "Coordinates":
        return self._replace(values=np.take(self.values, rows, axis=0), rows=rows)

    def refuse(self, wrong: Array, advice: str) -> None:
        """Raise an error that names the first wrong cell, if there is one."""
        if wrong.any():
            row, column = np.unravel_index(np.argmax(wrong), wrong.shape)
            place = row if self.rows is None else self.rows[row]
            raise _bad_cell(
                self.role, int(place), int(column), self.columns, self.values[row, column], advice
            )


class BadCell(InputError):
    """An error about one coordinate. The command line gives its line in the file in place of its row."""

    def __init__(self, message: Message, role: str = "points", value: Any = None) -> None:
        super().__init__(message)
        self.role = role
        self.value = value


def _bad_cell(
    role: str, row: int, position: int, columns: Sequence[str] | None, value: Any, advice: str
) -> BadCell:
    column = columns[position] if columns else position
    if isinstance(value, np.generic):
        value = value.item()
    cause = Row(row) + f", column {column!r} of the {role} is {value!r}."
    return BadCell(Message(cause, advice, row, column), role, value)


def objects(items: Iterable[Any]) -> Array:
    """A flat array of Python objects, even if they are sequences."""
    return np.fromiter(items, object)


def missing_cells(columns: Mapping[str, Array]) -> Bools:
    """For each column and row, whether the cell is None or NaN."""
    absent = np.array(None)
    return np.array(
        [np.equal(one, absent) if one.dtype == object else np.isnan(one) for one in columns.values()]
    )


def named_columns(points: Any) -> dict[str, Any] | None:
    """The columns of a data frame or of a mapping, if they have names."""
    if isinstance(points, Mapping) and not hasattr(points, "tocoo"):  # one kind of sparse matrix is a dict
        one_row = all(isinstance(cell, str) or not hasattr(cell, "__iter__") for cell in points.values())
        return {str(name): [column] if one_row else column for name, column in points.items()}
    if isinstance(points, np.ndarray):
        return {name: points[name] for name in points.dtype.names} if points.dtype.names else None
    if hasattr(points, "collect") and hasattr(points, "collect_schema") and not hasattr(points, "shape"):
        points = points.collect()
    # Of its class, since a frame of pandas has its columns as attributes too.
    is_arrow = hasattr(type(points), "column_names")
    names = list(getattr(points, "column_names" if is_arrow else "columns", ()))
    if not any(isinstance(name, str) for name in names):
        return None
    if len(set(map(str, names))) < len(names):
        twice = next(name for name in names if list(map(str, names)).count(str(name)) > 1)
        raise InputError(f"Two columns are called {twice!r}.", advice="Rename or drop one of them.")
    return {str(name): points[name] for name in names}


def select(named: Mapping[str, Any], columns: Sequence[str], role: str) -> dict[str, Any]:
    """These columns, in this order."""
    for name in columns:
        if name not in named:
            raise InputError(
                f"The {role} have no column {name!r}.{suggestion(name, named)} Columns are matched by name, "
                f"and these are needed: {some(columns, 12)}. A plain array is matched by position.",
                column=name,
            )
    return {name: named[name] for name in columns}


def _is_large(value: Any) -> bool:
    return bool(_EXACT < abs(value) < LARGEST)


def inexact(cells: Array) -> tuple[int, ...] | None:
    """The index of the first whole number that a float cannot hold, if there is one."""
    if cells.dtype.kind in "iu" and cells.size and max(-int(cells.min()), int(cells.max())) > _EXACT:
        cells = cells.astype(object)
    for place, cell in enumerate(cells.flat if cells.dtype == object else ()):
        is_large = isinstance(cell, int | np.integer | Decimal) and cell == cell and _is_large(cell)
        if is_large and cell == int(cell) != int(float(cell)):
            return tuple(map(int, np.unravel_index(place, cells.shape)))
    return None


def unrounded(given: Any) -> Array:
    """As an array, but of objects where NumPy would round large whole numbers to floats, beside a float or a null."""
    if hasattr(getattr(given, "type", None), "value_type") and hasattr(given.type, "ordered"):
        given = given.cast(
            given.type.value_type
        )  # NumPy would get some value for each null of an Arrow dictionary
    array = np.asarray(given)
    kind = str(getattr(given, "dtype", getattr(given, "type", "int"))).lower()
    if array.dtype.kind == "f" and "int" in kind and (np.abs(array) >= _EXACT).any():
        listed = next(
            (getattr(given, one)() for one in ("to_pylist", "to_list") if hasattr(given, one)), given
        )
        return np.asarray(listed.astype(object) if hasattr(listed, "iloc") else listed, object)
    return array


def refuse_inexact(cells: Array, role: str, columns: Sequence[str] | None, first_column: int = 0) -> None:
    if (place := inexact(cells)) is not None:
        advice = "A float cannot hold it exactly. Subtract an offset, or convert to float yourself."
        raise _bad_cell(role, place[0], first_column + place[1], columns, cells[place], advice)


def _numeric(cells: Array, role: str, columns: Sequence[str] | None, first_column: int = 0) -> Array:
    refuse_inexact(cells, role, columns, first_column)
    if cells.dtype.kind in "biuf":
        return cells
    values = np.empty(cells.shape)
    for (row, column), cell in np.ndenumerate(cells):
        try:
            if isinstance(cell, str | bytes | complex | np.complexfloating | np.datetime64 | np.timedelta64):
                raise TypeError
            values[row, column] = float(cell)
        except (TypeError, ValueError, OverflowError):
            advice = "Give numbers only: drop or fill that row, or leave the column out."
            raise _bad_cell(role, row, first_column + column, columns, cell, advice) from None
    return values


def _as_array(points: Any, role: str) -> Array:
    if hasattr(points, "tocoo"):
        return np.asarray(points.toarray())
    if np.ma.isMaskedArray(points):
        return np.asarray(np.ma.filled(points.astype(float), np.nan))
    if not hasattr(points, "__array__") and not isinstance(points, Sequence):
        points = list(points) if hasattr(points, "__iter__") else points
    try:
        array = unrounded(points)
    except ValueError:
        sizes = [np.size(np.asarray(point, object)) for point in points]
        row = next((row for row, size in enumerate(sizes) if size != sizes[0]), 0)
        raise InputError(
            f"Row {row} of the {role} has {counted(sizes[row], 'value')}, but row 0 has {sizes[0]}.",
            advice="Give every point the same number of coordinates, each a single number.",
            row=row,
        ) from None
    if array.dtype == object and array.ndim == 1 and len(array) and np.ndim(array[0]) == 1:
        return _as_array(list(array), role)
    # One text cell makes NumPy turn every number into text, which would hide the culprit.
    return np.asarray(points, object) if array.dtype.kind in "SU" else array


def _side_by_side(given: list[Any], role: str, names: Sequence[str] | None) -> tuple[Array, dict[str, Form]]:
    parts = []
    forms = dict[str, Form]()
    for place, (name, column) in enumerate(zip(names or default_names(len(given)), given, strict=True)):
        cells, form = in_form(column, _as_array(column, role), name)
        parts.append(_numeric(cells.reshape(-1, 1), role, names, place))
        forms |= {name: form} if form else {}
    if len({len(part) for part in parts}) != 1:
        raise InputError(f"The {role} must have columns, all of one length.", advice="Check their lengths.")
    return np.hstack(parts), forms


def read_coordinates(points: Any, role: str, width: int | None, columns: Sequence[str] | None) -> Coordinates:
    """Read points. If earlier points fixed a width or column names, these must match."""
    if columns and getattr(points, "ndim", 0) == 1 and hasattr(points, "iloc") and columns[0] in points.index:
        points = points.to_dict()  # one row of a pandas frame
    named = named_columns(points)
    if named is None:
        array = _as_array(points, role)
        if array.ndim == 1 and len(array) == 0:
            array = array.reshape(0, width or 0)
        elif array.ndim == 1 and (width == 1 or (width is None and hasattr(points, "to_frame"))):
            array = array[:, None]
        elif array.ndim == 1 and width == len(array):
            array = array[None, :]
        if array.ndim != 2:
            raise InputError(
                f"The {role} have shape {array.shape}, but must be a table with one row a point.",
                advice="Write [[x, y]] for a single point, and [[x1], [x2], ...] for points on a line.",
            )
        names = None
        given = list(array.T) if array.dtype.kind in "mM" or (array.dtype == object and array.size) else []
    else:
        named = select(named, columns, role) if columns else named
        names = tuple(named)
        given = list(named.values())
    forms: dict[str, Form] = {}
    if given or names is not None:
        values, forms = _side_by_side(given, role, names)
    else:
        values = _numeric(array, role, None)
    if len(values) and not values.shape[1]:
        raise InputError(
            f"The {role} have no columns.", advice="Give at least one coordinate for each point."
        )
    if width is not None and values.shape[1] != width:
        raise InputError(
            f"The {role} have {counted(values.shape[1], 'column')}, but {width} are expected.",
            advice="Give the same columns for all points.",
        )
    return Coordinates(values, names, role, forms)


def finite_floats(matrix: Coordinates, largest: float = LARGEST) -> Array:
    """The values as a new array of floats with no NaN, no infinity and no negative zero."""
    values = np.add(matrix.values, 0.0, dtype=np.float64, order="C")
    if values.size and not (values.min() >= -largest and values.max() <= largest):
        matrix.refuse(~np.isfinite(values), "Coordinates must be finite: drop that row, or fill in a value.")
        matrix.refuse(
            np.abs(values) > largest, f"Coordinates must be within ±{largest:g}: rescale that column."
        )
    return values
