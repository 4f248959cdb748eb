"""The typed form of a column: numbers, booleans or categories, with missing values."""

import math
from typing import Any, NamedTuple

import numpy as np

from weakhull.basics import Array, Bools, Ints
from weakhull.protocols._forms import Form, Forms, check_form, tagged

KINDS = ("number", "boolean", "category")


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


def equal_rows(table: Columns) -> Ints:
    """The same number for rows with the same cells, counted in an order that is the cells' own."""
    groups = np.zeros(count_rows(table), np.int64)
    for cells in table.values():
        codes = np.unique(cells.values, return_inverse=True)[1]
        distinct, groups = np.unique(groups * len(codes) + codes, return_inverse=True)
        if len(distinct) == len(groups):
            break
    return groups


def ranked(cells: Cells, form: Form) -> Cells:
    """A category as the ranks of its values. One that has none is missing."""
    rank_of = {level: rank for rank, level in enumerate(form.marks)}
    ranks = np.array([*(rank_of.get(str(level), math.nan) for level in cells.levels), math.nan], float)
    return Cells("number", ranks[cells.values], form=form)


def check_forms(table: Columns, forms: Forms, are_named: bool) -> None:
    """Refuse columns that are not measured as in training. A plain array's numbers are in the model's units."""
    for name, cells in table.items():
        if cells.kind == "number" and (are_named or cells.form):
            check_form(name, forms.get(name), cells.form, cells.values)
