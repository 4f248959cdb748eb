"""Choosing the label and the features of a table, and reading them."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np

from weakhull.basics import Array, Bools, InputError, Ints, Message, Option, counted, message_of, some
from weakhull.files._options import ColumnChoice, split
from weakhull.io.columns._labels import Labels
from weakhull.io.columns._table import Table, places
from weakhull.io.tables._flagged import remark_on_flagged_rows
from weakhull.spaces.inputs._coordinates import missing_cells

FEATURE_KINDS = "number", "boolean", "category"


def _outcomes(table: Table, choice: ColumnChoice) -> Labels:
    column = table.resolve(str(choice.label))
    names = sorted(choice.outcomes)
    values = table.numbers(column)
    within, beyond = map(names.index, choice.outcomes)
    codes = np.where(np.isnan(values), -1, np.where(choice.is_beyond(values), beyond, within))
    return Labels(codes, names, f"column {column!r} of {table.name}")


def groups_in(table: Table, by: str) -> Labels:
    """Each row's group: its values in these columns, with commas between. A row that lacks one has no group."""
    first, *others = (table.labels(column) for column in dict.fromkeys(table.resolve_all(by)))
    if not others:
        return first
    parts = [first, *others]
    codes = np.column_stack([part.codes for part in parts])
    has_all = (codes >= 0).all(axis=1)
    distinct, back = np.unique(codes[has_all], axis=0, return_inverse=True)
    groups = np.full(table.n_rows, -1)
    groups[has_all] = back.ravel()

    def text(part: Labels, code: int) -> str:
        return repr(name) if "," in (name := part.names[code]) else name

    names = [", ".join(map(text, parts, row)) for row in distinct.tolist()]
    return Labels(groups, names, f"the columns {by!r} of {table.name}")


def without_excluded(table: Table, choice: ColumnChoice, columns: Sequence[str]) -> list[str]:
    excluded = set(table.resolve_all(choice.exclude))
    if excluded and excluded >= set(columns):
        raise InputError(Option("exclude") + " leaves no column to use.", advice="Exclude fewer.")
    return [column for column in columns if column not in excluded]


def labelled(table: Table, choice: ColumnChoice, with_unlabelled: bool = False) -> tuple[Labels | None, Ints]:
    """The labels, and the rows that have one. With no label column, that is all rows."""
    remark_on_flagged_rows(table, choice.label and table.resolve(choice.label))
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
        for name in (choice.label, choice.vertex, choice.sample_weight, choice.cv_groups)
    )
    spare += table.resolve_all(choice.by)
    if not table.n_rows:
        raise InputError(
            f"{table.name} has no rows below its header.",
            advice="If that row is data, pass " + Option("header", False) + ".",
        )
    if choice.features is not None:
        features = table.resolve_all(choice.features)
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
        if column not in forced
    }
    found |= dict.fromkeys(forced, "category")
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
                unreadable |= (
                    table.parsed(name).bad
                    if kind == "number"
                    else np.isnan(columns[name]) & ~table.missing(name)
                )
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
