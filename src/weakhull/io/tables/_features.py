"""Choosing the label and the features of a table, and reading them."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np

from weakhull.basics import Array, Bools, InputError, Ints, Message, Option, counted, message_of, some
from weakhull.files._options import ColumnChoice, split
from weakhull.files._spelling import skeleton
from weakhull.io.columns import _arrow as arrow
from weakhull.io.columns._labels import Labels
from weakhull.io.columns._table import Table
from weakhull.spaces.inputs._coordinates import missing_cells

FEATURE_KINDS = "number", "boolean", "category"
_MARKS = {
    "visible": ("false", "not visible"),
    "outlier": ("true", "outlying"),
    "occurrencestatus": ("absent", "absent"),
}


def places(table: Table, rows: Ints) -> str:
    more = f" and {len(rows) - 3:,} more" if len(rows) > 3 else ""
    return ", ".join(map(table.where, rows[:3])) + more


def _remark_on_marks(table: Table, choice: ColumnChoice) -> None:
    """Point out the rows that Movebank marks as outliers, or Darwin Core as absences."""
    told = np.zeros(table.n_rows, bool)
    label = choice.label and table.resolve(choice.label)
    is_tracking = any(skeleton(column) == "locationlong" for column in table.columns)
    for column in table.columns:
        key = "outlier" if skeleton(column).endswith("markedoutlier") else skeleton(column)
        if key in _MARKS and column != label and (is_tracking or key != "visible"):
            value, meaning = _MARKS[key]
            if (marked := arrow.matching(arrow.trimmed(table.text(column)), f"(?i){value}") & ~told).any():
                rows = np.flatnonzero(marked)
                told = told | marked
                table.tell_once(
                    column,
                    Message(
                        f"{table.name} marks {counted(len(rows), 'row')} as {meaning}: {places(table, rows)}. "
                        "Such rows are used like any other.",
                        advice="To leave them out, pass "
                        + Option("where", f"{column} != {value}", is_quoted=True)
                        + ".",
                    ),
                )


def _outcomes(table: Table, choice: ColumnChoice) -> Labels:
    column = table.resolve(str(choice.label))
    names = sorted(choice.outcomes)
    values = table.numbers(column)
    within, beyond = map(names.index, choice.outcomes)
    codes = np.where(np.isnan(values), -1, np.where(choice.is_beyond(values), beyond, within))
    return Labels(codes, names, f"column {column!r} of {table.name}")


def without_excluded(table: Table, choice: ColumnChoice, columns: Sequence[str]) -> list[str]:
    names = [str(choice.exclude)] if choice.exclude in table.columns else split(choice.exclude)
    excluded = set(map(table.resolve, names))
    if excluded and excluded >= set(columns):
        raise InputError(Option("exclude") + " leaves no column to use.", advice="Exclude fewer.")
    return [column for column in columns if column not in excluded]


def labelled(table: Table, choice: ColumnChoice, with_unlabelled: bool = False) -> tuple[Labels | None, Ints]:
    """The labels, and the rows that have one. With no label column, that is all rows."""
    _remark_on_marks(table, choice)
    if choice.label is None:
        return None, np.arange(table.n_rows)
    labels = _outcomes(table, choice) if choice.outcomes else table.labels(choice.label, choice.positive)
    if with_unlabelled:
        return labels, np.arange(table.n_rows)
    if len(lacking := np.flatnonzero(labels.codes < 0)):
        table.notify(f"Left out {counted(len(lacking), 'row')} with no label: {places(table, lacking)}.")
    return labels, np.flatnonzero(labels.codes >= 0)


def choose_features(
    table: Table, choice: ColumnChoice, kinds: Sequence[str], prefer: Callable[[list[str]], list[str]] = list
) -> list[str]:
    """The columns that were named, or else those of these kinds. The others are counted in a notice."""
    label, *spare = (
        name and table.resolve(name)
        for name in (choice.label, choice.vertex, choice.sample_weight, choice.by, choice.cv_groups)
    )
    if not table.n_rows:
        raise InputError(
            f"{table.name} has no rows below its header.",
            advice="If that row is data, pass " + Option("header", False) + ".",
        )
    if choice.features is not None:
        names = [str(choice.features)] if choice.features in table.columns else split(choice.features)
        features = list(map(table.resolve, names))
        if label in features:
            raise InputError(
                f"The label {label!r} cannot be a feature too.",
                advice="Take it out of " + Option("features") + ".",
            )
        if not features or len(set(features)) < len(features):
            raise InputError(
                Option("features", choice.features, is_quoted=True)
                + " must name each column once, with commas between."
            )
        return without_excluded(table, choice, features)
    forced = list(map(table.resolve, split(choice.categorical)))
    others = without_excluded(table, choice, [one for one in table.columns if one not in (label, *spare)])
    found = {
        column: "not an input" if label and table.is_output(column) else table.kind(column)
        for column in others
    }
    features = prefer([column for column in others if column in forced or found[column] in kinds])
    for column in [one for one in features if one not in forced and table.is_spare(one)]:
        try:
            read_features(table, {column: table.measure(column)}, np.arange(table.n_rows))
        except InputError as error:
            table.notify(message_of(error).after(f"Column {column!r} is left out. "))
            found[column] = "unreadable"
            features.remove(column)
    if ignored := [f"{column} ({found[column]})" for column in others if column not in features]:
        count = counted(len(ignored), "column")
        has_text = "category" not in kinds and any(one.endswith("(category)") for one in ignored)
        advice = " For rules that use text columns too, run weakhull fit." if has_text else ""
        table.notify(
            Message(
                f"Ignored {count}: {some(ignored, 12)}.",
                advice="Choose columns with " + Option("features") + f".{advice}",
            )
        )
    if not features:
        raise InputError(
            f"{table.name} has no column that suits this space.",
            advice="Name the columns with " + Option("features") + ".",
        )
    return features


def mixed_kinds(table: Table, choice: ColumnChoice, features: list[str]) -> dict[str, str]:
    """How to read each feature, where numbers, booleans and categories may stand side by side."""
    forced = set(map(table.resolve, split(choice.categorical)))
    if unused := forced - set(features):
        raise InputError(
            Option("categorical") + f" names {min(unused)!r}, which is not a feature.",
            advice="Add it to " + Option("features") + ".",
        )
    return {name: "category" if name in forced else table.measure(name) for name in features}


def read_features(
    table: Table,
    kinds: Mapping[str, str],
    used: Ints | None,
    known: Mapping[str, Sequence[str]] | None = None,
) -> tuple[dict[str, Array], Bools]:
    """Each column as its kind, with NaN or None where it is missing, and the rows that have an unreadable cell.

    In the `used` rows, such a cell is an error. The `known` values of a category never mean "missing".
    """
    columns: dict[str, Array] = {}
    unreadable, strict = np.zeros((2, table.n_rows), bool)
    strict[[] if used is None else used] = True
    for name, kind in kinds.items():
        if kind == "category":
            columns[name] = table.categories(name, (known or {}).get(name, ()))
        else:
            columns[name] = (table.booleans if kind == "boolean" else table.numbers)(name, strict)
            if used is None and np.isnan(columns[name]).any():
                unreadable |= np.isnan(columns[name]) & ~table.missing(name)
    return columns, unreadable


def with_booleans(columns: Mapping[str, Array], kinds: Mapping[str, str]) -> dict[str, Array]:
    """The columns with True, False and None in the Boolean ones, by which an estimator knows them."""
    truth = np.array([False, True, None], object)
    return {
        name: truth[np.nan_to_num(cells, nan=2).astype(int)] if kinds[name] == "boolean" else cells
        for name, cells in columns.items()
    }


def complete_rows(table: Table, columns: Mapping[str, Array], rows: Ints, drop_missing: bool) -> Ints:
    """Those of the rows that have every feature. The others are an error, unless they may be dropped."""
    missing = missing_cells(columns)[:, rows]
    if len(lacking := rows[missing.any(axis=0)]) and not drop_missing:
        name = list(columns)[missing[:, missing.any(axis=0).argmax()].argmax()]
        cell = table.text(name)[int(lacking[0])].as_py()
        count = counted(len(lacking), "such row")
        raise InputError(
            f"{table.name}, {table.where(lacking[0])}: column {name!r} has no value ({cell!r}).",
            advice="Fill it in, leave the column out of "
            + Option("features")
            + ", or pass "
            + Option("drop_missing", True)
            + f" to leave out {count}.",
            row=lacking[0],
            column=name,
        )
    if len(lacking):
        table.notify(
            f"Left out {counted(len(lacking), 'row')} with a missing feature: {places(table, lacking)}."
        )
    return rows[~missing.any(axis=0)]
