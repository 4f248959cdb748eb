"""Rows that a file itself marks as unfit for a range: in Movebank, in Darwin Core, and in the IUCN's point data."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from weakhull.basics import Bools, Message, Option, counted
from weakhull.files._spelling import skeleton
from weakhull.io.columns import _arrow as arrow
from weakhull.io.columns._table import Table, places


class _Flag(NamedTuple):
    column: str
    values: tuple[str, ...]  # that mark a row
    meaning: str

    @property
    def condition(self) -> str:
        if len(self.values) == 1:
            return f"{self.column} != {self.values[0]}"
        return f"{self.column} not in {','.join(self.values)}"


def _flags(columns: dict[str, str]) -> Iterator[_Flag]:
    """`columns` are the names by their skeletons."""
    is_iucn = {"presence", "origin"} <= columns.keys() and bool(
        {"seasonal", "sciname", "binomial"} & columns.keys()
    )
    for key, column in columns.items():
        if key == "visible" and "locationlong" in columns:
            yield _Flag(column, ("false",), "not visible")
        elif key == "outlier" or key.endswith("markedoutlier"):
            yield _Flag(column, ("true",), "outlying")
        elif key == "occurrencestatus":
            yield _Flag(column, ("absent",), "absent")
        elif key == "presence" and is_iucn:
            yield _Flag(column, ("3", "4", "5", "6"), "extinct, or not surely extant")
        elif key == "origin" and is_iucn:
            yield _Flag(column, ("3", "4", "5"), "introduced, vagrant or of uncertain origin")


def _having(table: Table, column: str, values: tuple[str, ...]) -> Bools:
    return arrow.matching(arrow.trimmed(table.text(column)), rf"(?i)(?:{'|'.join(values)})(?:\.0)?")


def remark_on_flagged_rows(table: Table, label: str | None) -> None:
    columns = {skeleton(column): column for column in table.columns}
    is_valid = np.zeros(table.n_rows, bool)
    if valid := columns.get("manuallymarkedvalid"):
        is_valid = _having(table, valid, ("true",))
    is_told = np.zeros(table.n_rows, bool)
    for flag in _flags(columns):
        is_marked = _having(table, flag.column, flag.values)
        is_overruled = is_marked & is_valid & (flag.meaning == "outlying")
        rows = np.flatnonzero(is_marked & ~is_overruled & ~is_told)
        if flag.column == label or not len(rows):
            continue
        is_told[rows] = True
        advice = "To leave them out, pass " + Option("where", flag.condition, is_quoted=True) + "."
        if count := int(is_overruled.sum()):
            advice += f" That also drops {counted(count, 'row')} marked as valid by hand."
        cause = f"{table.name} marks {counted(len(rows), 'row')} as {flag.meaning}: {places(table, rows)}."
        table.tell_once(flag.column, Message(f"{cause} Such rows are used like any other.", advice))
