"""Examples in a finite metric space, from a matrix or from points."""

from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from weakhull.basics import Floats, InputError, Ints, Notice, Text, counted, message_of, saying
from weakhull.basics._messages import MatrixPoint, Wording
from weakhull.cli._console import notify
from weakhull.cli._flags import Flags
from weakhull.cli.inputs._examples import Examples, booleans_in, coordinate_kinds
from weakhull.cli.inputs._vertices import known_rows, second_file, vertex_column
from weakhull.io.columns._origin import Origin, rows_of
from weakhull.io.columns._table import Table
from weakhull.io.matrices._read import read_matrix
from weakhull.io.tables import _features as columns
from weakhull.protocols._notes import Notes
from weakhull.protocols._space import traits_of
from weakhull.spaces._finite_metric import FiniteMetric
from weakhull.spaces.inputs._coordinates import objects


class _Matrix(NamedTuple):
    distances: Floats
    names: list[str]
    is_named: bool


def read_distances(flags: Flags) -> _Matrix:
    with second_file(flags) as (options, tell):
        distances, names = read_matrix(str(flags.matrix), options, tell)
    return _Matrix(distances, names or [str(row) for row in range(len(distances))], names is not None)


def _epsilon(flags: Flags) -> float | str:
    try:
        return "auto" if flags.epsilon == "auto" else float(flags.epsilon or 0)
    except ValueError:
        raise InputError(f"--epsilon is {flags.epsilon!r}.", advice="Give a number, or auto.") from None


@contextmanager
def _naming_points(name: Callable[[int], str]) -> Iterator[None]:
    """Let an error about distances speak of the file's points."""

    def named(piece: Wording) -> Text:
        return name(piece.position) if isinstance(piece, MatrixPoint) else piece

    try:
        yield
    except InputError as error:
        raise saying(error, message_of(error).reworded(named)) from None


def _of_distances(distances: Floats, flags: Flags, notes: Notes) -> tuple[FiniteMetric, Notes]:
    """A model file has no matrix to compute positions from, so the notes get them."""
    space = FiniteMetric(distances, _epsilon(flags), check=flags.check or "sample", rounding=flags.rounding)
    return space, replace(notes, positions=traits_of(space).network().positions.tolist())


def in_matrix(table: Table, flags: Flags, matrix: _Matrix, rows: Ints) -> Examples:
    notes = Notes()
    if matrix.is_named or flags.vertex or table.n_rows != len(matrix.names):
        advice = "Mend the name, or choose the column with --vertex. Unnamed points are numbered from 0."
        found, rows = known_rows(table, flags, rows, matrix.names, advice)
        notes = Notes(names=matrix.names, vertex=vertex_column(table, flags))
    else:
        notify(
            f"{flags.matrix} names no points, so its rows are taken to be those of {table.name}, in "
            "order. To go by numbers from 0, pass --vertex."
        )
        found = np.arange(table.n_rows)
    with _naming_points(lambda point: f"point {matrix.names[point]}"):
        space, notes = _of_distances(matrix.distances, flags, notes)
    return Examples(table, space, rows, found, notes)


def file_as_matrix(flags: Flags) -> Examples | None:
    """All points of FILE, if it is nothing but distances. A table that has other columns too is for `in_cloud`."""
    if (
        flags.metric != "precomputed"
        or flags.by
        or flags.label
        or flags.features
        or flags.vertex
        or flags.file == "-"
    ):
        return None
    flags.read.need_no_where(str(flags.file))
    notices: list[Notice] = []
    try:
        distances, names = read_matrix(str(flags.file), flags.read, notices.append)
    except InputError:
        return None
    for notice in notices:
        notify(notice)
    every, shown = np.arange(len(distances)), names or list(map(str, range(len(distances))))
    with _naming_points(lambda point: f"point {shown[point]}"):
        space, notes = _of_distances(distances, flags, Notes(names=names))
    origin = Origin(str(flags.file), None, 1, "row", flags.read, notify)
    return Examples(
        Table(origin, rows_of([[name] for name in shown], (every + 1).tolist(), 1)),
        space,
        every,
        every,
        notes,
    )


def _point_names(table: Table, flags: Flags, features: Collection[str], rows: Ints) -> dict[str, Any]:
    """Notes on the column that names the points: --vertex, or the first if it is spare and tells them apart."""
    column = vertex_column(table, flags) if flags.vertex else table.columns[0]
    names = objects(table.names(column))[rows].tolist()
    distinct = len(set(names) - {None}) == len(names)
    if flags.vertex and not distinct:
        raise InputError(
            f"Column {column!r} of {table.name} has empty or repeated names.",
            advice="Give each point its own, or drop --vertex.",
            column=column,
        )
    spare = column not in features and not (flags.label and column == table.resolve(flags.label))
    return {"names": names, "vertex": column} if distinct and (spare or flags.vertex) else {}


def in_cloud(table: Table, flags: Flags, rows: Ints) -> Examples:
    """Every complete row is a point of the space, with a label or without."""
    kinds = coordinate_kinds(table, flags)
    cells = columns.read_features(table, kinds, np.arange(table.n_rows))[0]
    everyone = columns.complete_rows(table, cells, np.arange(table.n_rows), flags.drop_missing)
    values = np.column_stack(list(cells.values()))[everyone]
    notes = replace(booleans_in(kinds), **_point_names(table, flags, kinds, everyone))
    naming = _naming_points(lambda point: f"the point on {table.where(everyone[point])}")
    if flags.metric == "precomputed":
        if len(values) != len(kinds):
            raise InputError(
                f"{table.name} has {counted(len(values), 'row')} and {counted(len(kinds), 'column')} of "
                "numbers, but a matrix of distances is square.",
                advice="Choose its columns with --features, or drop --metric.",
            )
        with naming:
            space, notes = _of_distances(values, flags, notes)
    elif flags.metric is None and values.shape[0] == values.shape[1] > 2 and not values.diagonal().any():
        raise InputError(
            f"{table.name} may be a matrix of distances.",
            advice="Pass --metric precomputed if it is, or --metric euclidean if these are points.",
        )
    else:
        points = dict(zip(kinds, values.T, strict=True))
        with naming:
            space = FiniteMetric.from_points(
                points, flags.metric or "euclidean", _epsilon(flags), check=flags.check or "sample"
            )
        if flags.epsilon is None:
            notify(
                "With ε = 0, measured points are almost never between others. "
                f"Try --epsilon {space.suggest_epsilon():.2g}, or auto."
            )
    numbers = np.cumsum(np.isin(np.arange(table.n_rows), everyone)) - 1
    return Examples(table, space, np.intersect1d(rows, everyone), numbers, notes)
