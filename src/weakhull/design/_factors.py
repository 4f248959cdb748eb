"""The settings of the runs: which columns they are, which are fixed, and the form in which the models see them."""

import math
import re
from collections.abc import Collection, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from weakhull.basics import (
    Array,
    Bools,
    Floats,
    InputError,
    Option,
    counted,
    flag_hint,
    some,
    suggestion,
    warn,
)
from weakhull.columns._cells import Cells, Columns
from weakhull.columns._guesses import are_mostly_numbers, is_identifier, is_named_as_identifier
from weakhull.columns._levels import respelled
from weakhull.columns._reading import read_cells
from weakhull.files._spelling import TRUTH, folded, skeleton
from weakhull.geometry._flats import Flat, flat_of, varying
from weakhull.spaces._euclidean import rounded_shares

# The columns in which programs for designed experiments keep their books.
_BOOKKEEPING = re.compile(
    "std(order)?|run(order|no|number)?|order|pttype|centerpt|blocks?|pattern|exp(no|name)|rep(licate)?|trial|unnamed0|"
)
_WIDE = 10  # the ratio of a setting's greatest value to its least, from which a log scale may suit it


def choose_settings(
    columns: Mapping[str, Any], responses: Collection[str], fixed: Collection[str]
) -> list[str]:
    """Where the user names none: the numbers to the left of the responses, or else all other numbers."""
    names = list(columns)
    numeric = [
        name
        for place, name in enumerate(names)
        if name not in responses and _is_setting(name, columns[name], place)
    ]
    first = min(map(names.index, responses))
    chosen = [name for name in numeric if names.index(name) < first] or numeric
    if not chosen:
        return []
    if ignored := [name for name in names if name not in (*chosen, *responses, *fixed)]:
        warn(
            f"The settings are taken to be {some(chosen, 12)}. Ignored {counted(len(ignored), 'column')}: "
            f"{some(ignored, 12)}.",
            advice="Name the settings with "
            + Option("features")
            + ", and fix a category with "
            + Option("given")
            + ".",
        )
    return chosen


def _is_setting(name: str, column: Any, place: int) -> bool:
    if _BOOKKEEPING.fullmatch(skeleton(name)) or is_named_as_identifier(name):
        return False
    try:
        cells = read_cells(name, column, None)
    except InputError:
        return False
    if cells.kind != "number":
        _remark_on_stray_cells(name, cells)
        return False
    present = cells.values[~cells.missing]
    return cells.adds_up and len(present) > 0 and not is_identifier(name, present, place == 0, is_text=False)


def _remark_on_stray_cells(name: str, cells: Cells) -> None:
    """One slip of the pen would turn a setting into a category."""
    is_text = np.array(
        [not re.fullmatch(r"[-+]?[\d.]+(e[-+]?\d+)?", str(level)) for level in cells.levels], bool
    )
    strays = np.flatnonzero(np.append(is_text, False)[cells.values])
    if len(strays) and are_mostly_numbers(len(strays), int((~cells.missing).sum())) and len(strays) < 3:
        warn(
            f"Column {name!r} would be numbers but for {cells.levels[cells.values[strays[0]]]!r}.",
            advice="If it is a setting, mend that cell.",
            row=strays[0],
            column=name,
        )


def check_column(name: str, columns: Mapping[str, Any]) -> None:
    if name not in columns:
        raise InputError(
            f"The runs have no column {name!r}.{suggestion(name, columns)} They have {some(list(columns), 20)}.",
            column=name,
        )


def read_settings(columns: Mapping[str, Any], names: Sequence[str], responses: Collection[str]) -> Columns:
    for name in names:
        check_column(name, columns)
        if name in responses:
            raise InputError(
                f"Column {name!r} has a specification, so it cannot be a setting too.",
                advice="Leave it out of the settings.",
                column=name,
            )
    return {name: read_cells(name, columns[name], None) for name in names}


def fixed_values(table: Columns, given: Mapping[str, Any]) -> dict[str, float]:
    """For each given column, its number, or the position of its value among the levels."""
    for name, cells in table.items():
        if cells.kind != "number" and name not in given:
            example = next(iter(cells.levels), "")
            raise InputError(
                f"A region is made of numbers, but {name!r} is a category: {some(cells.levels, 6)}.",
                advice=f"Fix it, as in given={{{name!r}: {example!r}}}"
                + flag_hint("given", f"{name}={example}")
                + ".",
                column=name,
            )
    return {name: _fixed_value(name, table[name], value) for name, value in given.items()}


def _fixed_value(name: str, cells: Cells, value: Any) -> float:
    if cells.kind == "number":
        low, high = cells.values.min(), cells.values.max()
        try:
            wanted = float(value)
        except (TypeError, ValueError):
            wanted = math.nan
        if not low <= wanted <= high:
            raise InputError(
                f"{name!r} is given as {value!r}, but in the runs it is from {low:g} to {high:g}.",
                advice="Give a number in that range.",
                column=name,
            )
        return wanted
    if cells.kind == "boolean":
        value = TRUTH.get(folded(str(value)), value)
    used = [cells.levels[code] for code in np.unique(cells.values).tolist()]
    if not (found := respelled([value], used)):
        raise InputError(f"No run has {value!r} for {name!r}. There is {some(used, 12)}.", column=name)
    return float(cells.levels.index(found[value]))


def with_exact_shares(table: Columns) -> Columns:
    """Shares that add up to 1 or 100 only to within their last digits are made to do so."""
    names = [name for name, cells in table.items() if cells.kind == "number"]
    values = np.column_stack([table[name].values for name in names])
    if flat_of(values) or not (found := rounded_shares(values)):
        return table
    parts, total = found
    sums = values[:, parts].sum(axis=1)
    shares = [names[part] for part in parts]
    warn(
        f"The columns {', '.join(shares)} look like rounded shares, so each run's are scaled to a sum of {total}."
    )
    return table | {name: table[name]._replace(values=table[name].values * total / sums) for name in shares}


def suits_a_log_scale(values: Floats) -> bool:
    """Whether the runs are spread more evenly on one."""
    if not values.min() > 0 or values.max() < _WIDE * values.min():
        return False

    def lopsidedness(places: Floats) -> float:
        return abs(float((places.mean() - places.min()) / np.ptp(places)) - 0.5)

    return 2 * lopsidedness(np.log(values)) < lopsidedness(values)


class Factors(NamedTuple):
    """The columns that the models read. The first are the open settings, and the fixed ones follow."""

    names: list[str]
    runs: Floats  # a category is the position of its value
    fixed: Floats  # the given value of each of the last columns
    is_category: Bools
    is_log: Bools
    lower: Floats
    upper: Floats
    flat: Flat | None  # in which the runs lie. Its dependent columns tell the models nothing.

    @classmethod
    def of(cls, table: Columns, fixed: Mapping[str, float]) -> "Factors":
        names = [*(name for name in table if name not in fixed), *fixed]
        runs = np.column_stack([table[name].values for name in names]).astype(float)
        is_category = np.array([table[name].kind != "number" for name in names])
        flat = _flat_among(runs, ~is_category & varying(runs))
        is_log = ~is_category & [suits_a_log_scale(values) for values in runs.T]
        if flat:
            is_log &= ~flat.factors.any(axis=0)
        values = np.array(list(fixed.values()))
        return cls(names, runs, values, is_category, is_log, runs.min(axis=0), runs.max(axis=0), flat)

    @property
    def n_open(self) -> int:
        return len(self.names) - len(self.fixed)

    def at(self, settings: Floats) -> Floats:
        """The inputs of the models at these open settings."""
        return self.inputs(np.hstack([settings, np.tile(self.fixed, (len(settings), 1))]))

    def inputs(self, rows: Floats) -> Floats:
        """Each number from −1 to 1, and for each value of a category but the first, 0 or 1."""
        columns: list[Array] = []
        for place in self.flat.free if self.flat else range(len(self.names)):
            values, low, high = rows[:, place], self.lower[place], self.upper[place]
            if self.is_category[place]:
                columns += [values == level for level in np.unique(self.runs[:, place])[1:]]
            elif self.is_log[place]:
                columns.append(2 * np.log(values.clip(1e-300) / low) / math.log(high / low) - 1)
            elif low < high:
                columns.append(2 * (values - low) / (high - low) - 1)
        return np.column_stack(columns).astype(float)


def _flat_among(runs: Floats, is_used: Bools) -> Flat | None:
    """Of some columns, as a flat of all."""
    if not is_used.any() or (flat := flat_of(runs[:, is_used])) is None:
        return None
    return flat.among(np.flatnonzero(is_used), len(is_used))
