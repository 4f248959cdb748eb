"""The folds that --cv, --cv-groups and --cv-order ask for, and a notice where rows at random would flatter."""

from typing import Any, NamedTuple

import numpy as np

from weakhull.basics import Array, Floats, InputError, Ints, Message, Option
from weakhull.columns._guesses import is_named_as_identifier
from weakhull.files._options import ColumnChoice
from weakhull.io.columns._table import Table
from weakhull.jobs.inputs._examples import Examples
from weakhull.selection._folds import DEFAULT_FOLDS, forward_splits

_BY_CHANCE = 0.001
_MANY_VALUES = 20  # of a column that may name individuals, whatever it is called


class CrossValidation(NamedTuple):
    """As the arguments of that name in Python."""

    cv: Any
    groups: Array | None


def cross_validation(
    examples: Examples, rows: Ints, y: Array, count: int | None, choice: ColumnChoice
) -> CrossValidation:
    """For these rows of the table, with the labels `y`."""
    table = examples.table
    if count == 1:
        raise InputError(
            "--cv 1 needs two folds or more.", advice="Use more folds, or --cv 0 for none.", option="cv"
        )
    if choice.cv_groups:
        names = table.labels(choice.cv_groups)
        _check_complete(table, choice.cv_groups, rows[names.codes[rows] < 0], "cv_groups")
        return CrossValidation(count, names.texts[rows])
    if choice.cv_order:
        order = times_in(table, choice.cv_order, rows)
        if not (splits := forward_splits(order, count or DEFAULT_FOLDS)):
            raise InputError(
                f"Nearly all rows have the same {choice.cv_order!r}, so there are no later ones to hold out.",
                advice="Choose another column, or drop --cv-order.",
                option="cv_order",
            )
        return CrossValidation(splits, None)
    if count != 0:
        _remark_on_identifiers(examples, rows, y, choice)
    return CrossValidation(count, None)


def times_in(table: Table, column: str, rows: Ints) -> Floats:
    """The column that --cv-order names."""
    times = table.numbers(column, np.isin(np.arange(table.n_rows), rows))[rows]
    _check_complete(table, column, rows[np.isnan(times)], "cv_order")
    return times


def _check_complete(table: Table, column: str, lacking: Ints, option: str) -> None:
    if len(lacking):
        raise InputError(
            f"{table.name}, {table.where(lacking[0])}: column {column!r} has no value, so the row has no fold.",
            advice="Fill it in, or leave such rows out with --where.",
            row=lacking[0],
            column=column,
            option=option,
        )


def _remark_on_identifiers(examples: Examples, rows: Ints, y: Array, choice: ColumnChoice) -> None:
    table = examples.table
    named = (choice.label, choice.sample_weight, examples.notes.vertex)
    used = {table.resolve(name) for name in named if name}
    if isinstance(examples.cells, dict):
        used |= examples.cells.keys()
    for column in table.own_columns:
        if column in used:
            continue
        is_named = is_named_as_identifier(column)
        if not is_named and table.kind(column) not in ("identifier", "category"):
            continue
        names = np.array([name or "" for name in table.names(column)])[rows]
        is_present = names != ""
        codes = np.unique(names[is_present], return_inverse=True)[1]
        if (is_named or codes.max(initial=0) >= _MANY_VALUES) and _go_together(codes, y[is_present]):
            table.notify(
                Message(
                    f"Rows with the same {column!r} tend to have the same label. A held-out row may then resemble "
                    f"others of its {column!r}, and the held-out figures would not hold for a new one.",
                    advice="To hold such rows out together, pass " + Option("cv_groups", column) + ".",
                    column=column,
                )
            )
            return


def _go_together(codes: Ints, y: Array) -> bool:
    """Whether rows with one code share their label more often than chance explains."""
    from scipy.special import chdtrc

    is_repeated = np.bincount(codes)[codes] > 1
    codes = np.unique(codes[is_repeated], return_inverse=True)[1]
    classes = np.unique(y[is_repeated], return_inverse=True)[1]
    if not codes.any() or not classes.any():
        return False
    # Pearson's statistic, from the cells that are not empty.
    width = classes.max() + 1
    cells, counts = np.unique(codes * width + classes, return_counts=True)
    margins = np.bincount(codes)[cells // width] * np.bincount(classes)[cells % width]
    statistic = len(codes) * ((counts**2 / margins).sum() - 1)
    return bool(chdtrc(codes.max() * classes.max(), statistic) < _BY_CHANCE)
