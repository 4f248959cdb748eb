"""Reading distances from a table with one row for each pair of points."""

import re

import numpy as np

from weakhull.basics import Floats, InputError, Option
from weakhull.files import _limits as limits
from weakhull.files._spelling import listed, shown
from weakhull.io.columns._table import Table
from weakhull.io.tables._ends import numbered_ends

_DISTANCE = re.compile(r"(?i)dist(ance)?s?|dissimilarity|value|km|length")
_WIDEST = 8  # columns in a list of pairs


def _columns(table: Table) -> list[str]:
    """Without a data frame's index."""
    return table.columns[int(table.header is not None and not table.header[0]) :]


def may_be_pairs(table: Table) -> bool:
    """The two columns of names share nearly all. The columns of a square, or of points, share hardly any."""
    if not 3 <= len(columns := _columns(table)) <= _WIDEST or table.n_rows < 3:
        return False
    first, second = (set(table.names(column)) for column in columns[:2])
    names = first | second
    return None not in names and len(first ^ second) <= 2 + len(first) // 2 and len(names) <= table.n_rows + 1


def read_pairs(table: Table) -> tuple[Floats, list[str]]:
    """Each pair is there once, or both ways round. A point with itself may be left out."""
    first, second, *others = _columns(table)
    column = next(filter(_DISTANCE.fullmatch, others), others[0])
    if len(others) > 1:
        table.notify(
            f"{table.name}: of the columns {listed(others, 4)}, {shown(column)} is taken as the distance."
        )
    names, ends = numbered_ends(table, (first, second))
    values = table.numbers(column)
    if np.isnan(values).any():
        raise InputError(
            f"{table.name}, {table.where(int(np.isnan(values).argmax()))} has no distance.",
            advice="Fill it in.",
            row=int(np.isnan(values).argmax()),
        )
    if len(names) * (len(names) - 1) > 200 * len(ends):  # before a short list can claim a huge matrix
        raise _incomplete(table, f"only {len(ends):,} pairs of its {len(names):,} points")
    matrix = limits.new_matrix(table.name, len(names))
    matrix[:] = np.nan
    np.fill_diagonal(matrix, 0)
    for one, other in (ends.T[::-1], ends.T):
        matrix[one, other] = values
    if (differs := matrix[tuple(ends.T)] != values).any():
        row = int(differs.argmax())
        pair = listed([names[end] for end in ends[row]])
        raise InputError(
            f"{table.name}, {table.where(row)}: the pair {pair} comes again with another distance.",
            advice="Keep one.",
            row=row,
        )
    if np.isnan(matrix).any():
        lacking = np.unravel_index(np.isnan(matrix).argmax(), matrix.shape)
        raise _incomplete(table, f"no distance for the pair {listed([names[end] for end in lacking])}")
    return matrix, names


def _incomplete(table: Table, fault: str) -> InputError:
    return InputError(
        f"{table.name} is no square matrix, and as a list of pairs it has {fault}.",
        advice="Give every pair, or read it with "
        + Option("graph")
        + " and "
        + Option("weight")
        + ". If this is a table of points, name a "
        + Option("metric")
        + ".",
    )
