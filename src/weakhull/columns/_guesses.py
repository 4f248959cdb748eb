"""What a column is likely meant to be. Files and Python's tables are judged by these same tests.

A command leaves out a column that fails one, since nobody chose it. In Python the user did, so it gets a warning.
"""

import re
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from weakhull.basics import Array, Message, counted, number, some, warn
from weakhull.basics._axes import axes_among
from weakhull.protocols._traits import Traits

_ID_NAME = re.compile(
    r"(?i:(.*[ _.-])?(id|uuid)|id[ _.-].*|index|idx|row|row[ _.]?(names?|number|num|no|id)|no\.?|nr\.?|#"
    r"|unnamed: 0)|.*[a-z](Id|ID)"
)


def is_named_as_identifier(name: str) -> bool:
    return _ID_NAME.fullmatch(name) is not None


def counts_rows(name: str, numbers: Array) -> bool:
    """Whether a first column, beside others, runs 1, 2, 3... and is not named like a coordinate."""
    if len(numbers) < 30 or name.lower() in ("x", "t"):
        return False
    return bool(numbers[0] in (0, 1) and (np.diff(numbers) == 1).all())


def are_mostly_unique(distinct: int, total: int) -> bool:
    """Whether a column's texts are too many to be categories."""
    return distinct == total >= 8 or distinct > max(20, total // 2)


def names_rows(name: str, distinct: int, total: int) -> bool:
    """Whether a column is called an identifier, and is one but for some repeated rows."""
    return is_named_as_identifier(name) and (distinct == total > 1 or are_mostly_unique(distinct, total))


def are_strays(others: int, total: int) -> bool:
    """Whether so few of a column's cells are not numbers that they are faults in it, and do not make it text."""
    return others <= min(total - others, max(2, total // 5))


def are_mostly_numbers(others: int, total: int) -> bool:
    """Whether a column would be numbers but for some cells, so that it must not become text in silence."""
    return are_strays(others, total) or 2 * others < total


def is_identifier(name: str, present: Array, is_first: bool, is_text: bool) -> bool:
    """`present` has a number for each cell that is not missing, which is the same for equal cells."""
    if is_first and not is_text and counts_rows(name, present):
        return True
    if not (is_text or is_named_as_identifier(name)):
        return False
    distinct = len(np.unique(present))
    return names_rows(name, distinct, len(present)) or (is_text and are_mostly_unique(distinct, len(present)))


def no_data_code(values: Array) -> float | None:
    """A repeated value such as -999 or 1e20, which is farther from all others than those are from each other."""
    distinct, counts = np.unique(values[~np.isnan(values)], return_counts=True)
    if len(distinct) < 4:
        return None
    for end, others in (0, distinct[1:]), (-1, distinct[:-1]):
        value = float(distinct[end])
        is_code = abs(value) >= 1e20 or re.fullmatch(r"-?9{2,}(\.9+)?", number(value))
        if is_code and counts[end] > 1 and np.abs(others - value).min() > np.ptp(others):
            return value
    return None


def warn_of_identifier(name: str) -> None:
    warn(
        f"Column {name!r} looks like an identifier, which says nothing about new rows. It is used like any other.",
        advice="Unless it measures something, leave it out.",
        column=name,
    )


def remark_on_identifiers(columns: Mapping[str, Any]) -> None:
    """Among columns that are to be coordinates."""
    for place, (name, column) in enumerate(columns.items()):
        is_first = place == 0 and len(columns) > 1
        if is_first or is_named_as_identifier(name):
            cells = np.asarray(column, object if isinstance(column, list) else None)
            if (
                cells.ndim == 1
                and _are_numbers(cells)
                and is_identifier(name, cells, is_first, is_text=False)
            ):
                warn_of_identifier(name)


def _are_numbers(cells: Array) -> bool:
    if cells.dtype == object:
        return all(isinstance(cell, int | float | np.number) for cell in cells)
    return cells.dtype.kind in "iuf"


def likely_coordinates(names: list[str], traits: Traits) -> list[str]:
    """Those of these columns that are named like the two axes of a plane; or else all."""
    if traits.width == 2 and (axes := axes_among(names, degrees_first=bool(traits.fixed_crs))):
        return [axes.east, axes.north]
    return names


def two_coordinates(columns: Mapping[str, Any], traits: Traits) -> Mapping[str, Any]:
    """For a space of two columns: those that a command would take from this table. All, if that is not clear."""
    if len(columns) <= 2:
        return columns
    numeric = [name for name, column in columns.items() if _are_numbers(np.atleast_1d(np.asarray(column)))]
    chosen = likely_coordinates(numeric, traits)
    if len(chosen) != 2:
        chosen = [name for name in numeric if not is_named_as_identifier(name)]
    if len(chosen) != 2:
        return columns
    others = [name for name in columns if name not in chosen]
    warn(
        f"The coordinates are taken to be {chosen[0]!r} and {chosen[1]!r}. "
        f"Ignored {counted(len(others), 'column')}: {some(others, 12)}.",
        advice="To choose, give only the two columns.",
    )
    return {name: columns[name] for name in chosen}


def zone_column(names: Iterable[str], traits: Traits) -> str | None:
    """The one that gives each row's UTM zone, if the points are to lie in one plane."""
    if traits.width != 2 or traits.fixed_crs:
        return None
    return next((name for name in names if re.fullmatch(r"(?i)utm\W?_?zone?|zone\W?_?utm|zone", name)), None)


def differing_zones(column: str, cells: Iterable[Any]) -> Message | None:
    """A letter after the number may be a hemisphere, or a band of latitude, which changes nothing."""
    texts = {str(cell).strip().upper().removesuffix(".0") for cell in set(cells)}
    zones = [found for text in texts if (found := re.fullmatch(r"0?([1-9]|[1-5]\d|60) ?([C-X]?)", text))]
    letters = {zone[2] for zone in zones}
    is_utm = "utm" in column.lower() or any(letters)
    if not is_utm or (len({zone[1] for zone in zones}) < 2 and letters != {"N", "S"}):
        return None
    return Message(
        f"Column {column!r} has the UTM zones {some(sorted(zone[0] for zone in zones))}. Each zone has coordinates "
        "of its own, so distances and areas across zones are wrong.",
        advice="Convert all places to one zone, or to longitude and latitude.",
        column=column,
    )


def remark_on_zones(columns: Mapping[str, Any], traits: Traits) -> None:
    name = zone_column(columns, traits)
    if name and (notice := differing_zones(name, np.asarray(columns[name], object).tolist())):
        warn(notice)
