"""Examples in a finite metric space, from a matrix or from points."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from weakhull.basics import Floats, InputError, Ints, Notice, Text, counted, message_of, saying
from weakhull.basics._messages import MatrixPoint, Wording
from weakhull.exports._positions import positions_of
from weakhull.files._options import ColumnChoice, Notify
from weakhull.io.columns._origin import TableOrigin, rows_of
from weakhull.io.columns._table import Table
from weakhull.io.matrices._read import read_matrix
from weakhull.io.tables import _features as columns
from weakhull.jobs._options import LearningOptions, SpaceOptions
from weakhull.jobs.inputs._examples import Examples, booleans_in, coordinate_kinds, label_notes
from weakhull.jobs.inputs._vertices import known_rows, second_file, vertex_column
from weakhull.protocols._notes import Notes
from weakhull.spaces._finite_metric import FiniteMetric
from weakhull.spaces.inputs._coordinates import objects


class DistanceMatrix(NamedTuple):
    distances: Floats
    names: list[str]
    is_named: bool


def _matrix_of(distances: Floats, names: list[str] | None) -> DistanceMatrix:
    numbers = [str(row) for row in range(len(distances))]
    return DistanceMatrix(distances, names or numbers, names is not None)


def read_distances(options: LearningOptions, notify: Notify) -> DistanceMatrix:
    with second_file(options, notify) as (read, tell):
        return _matrix_of(*read_matrix(str(options.space.matrix), read, tell))


def _epsilon(options: SpaceOptions) -> float | str:
    try:
        return "auto" if options.epsilon == "auto" else float(options.epsilon or 0)
    except ValueError:
        raise InputError(
            f"--epsilon is {options.epsilon!r}.", advice="Give a number, or auto.", option="epsilon"
        ) from None


@contextmanager
def _naming_points(name: Callable[[int], str]) -> Iterator[None]:
    """Let an error about distances speak of the file's points."""

    def named(piece: Wording) -> Text:
        return name(piece.position) if isinstance(piece, MatrixPoint) else piece

    try:
        yield
    except InputError as error:
        raise saying(error, message_of(error).reworded(named)) from None


def _of_distances(distances: Floats, options: SpaceOptions, notes: Notes) -> tuple[FiniteMetric, Notes]:
    """A model file has no matrix to compute positions from, so the notes get them."""
    check = options.check or "sample"
    space = FiniteMetric(distances, _epsilon(options), check=check, rounding=options.rounding)
    return space, replace(notes, positions=positions_of(space).tolist())


def in_matrix(table: Table, options: LearningOptions, matrix: DistanceMatrix, rows: Ints) -> Examples:
    choice = options.file.choice
    notes = label_notes(table, choice)
    if matrix.is_named or choice.vertex or table.n_rows != len(matrix.names):
        advice = "Mend the name, or choose the column with --vertex. Unnamed points are numbered from 0."
        found, rows = known_rows(table, options, rows, matrix.names, advice)
        notes = replace(notes, names=matrix.names, vertex=vertex_column(table, choice))
    else:
        table.notify(
            f"{options.space.matrix} names no points, so its rows are taken to be those of {table.name}, in "
            "order. To go by numbers from 0, pass --vertex."
        )
        found = np.arange(table.n_rows)
    with _naming_points(lambda point: f"point {matrix.names[point]}"):
        space, notes = _of_distances(matrix.distances, options.space, notes)
    return Examples(table, space, rows, found, notes)


def file_as_matrix(options: LearningOptions, notify: Notify) -> Examples | None:
    """All points of FILE, if it is nothing but distances. A table that has other columns too is for `in_cloud`."""
    file = options.file
    choice = options.file.choice
    names_columns = choice.by or choice.label or choice.features or choice.vertex
    if options.space.metric != "precomputed" or names_columns or file.path == "-":
        return None
    path = str(file.path)
    file.read.need_no_where(path)
    notices: list[Notice] = []
    try:
        distances, names = read_matrix(path, file.read, notices.append)
    except InputError:
        return None
    for notice in notices:
        notify(notice)
    shown = _matrix_of(distances, names).names
    with _naming_points(lambda point: f"point {shown[point]}"):
        space, notes = _of_distances(distances, options.space, Notes(names=names))
    every = np.arange(len(distances))
    origin = TableOrigin(path, None, 1, "row", file.read, notify)
    table = Table(origin, rows_of([[name] for name in shown], (every + 1).tolist(), 1))
    return Examples(table, space, every, every, notes)


def _cloud_notes(table: Table, choice: ColumnChoice, kinds: dict[str, str], rows: Ints) -> Notes:
    """The points are named by --vertex, or by the first column if it is spare and tells them apart."""
    notes = replace(label_notes(table, choice), booleans=booleans_in(kinds))
    column = vertex_column(table, choice) if choice.vertex else table.columns[0]
    names = objects(table.names(column))[rows].tolist()
    are_distinct = len(set(names) - {None}) == len(names)
    if choice.vertex and not are_distinct:
        raise InputError(
            f"Column {column!r} of {table.name} has empty or repeated names.",
            advice="Give each point its own, or drop --vertex.",
            column=column,
            option="vertex",
        )
    is_spare = column not in kinds and column != notes.label
    if are_distinct and (is_spare or choice.vertex):
        return replace(notes, names=names, vertex=column)
    return notes


def in_cloud(table: Table, options: LearningOptions, rows: Ints) -> Examples:
    """Every complete row is a point of the space, with a label or without."""
    choice = options.file.choice
    metric = options.space.metric
    kinds = coordinate_kinds(table, options)
    cells, _ = columns.read_features(table, kinds, np.arange(table.n_rows))
    everyone = columns.complete_rows(table, cells, np.arange(table.n_rows), choice.drop_missing)
    values = np.column_stack(list(cells.values()))[everyone]
    notes = _cloud_notes(table, choice, kinds, everyone)
    _check_shape(table, values, metric)
    with _naming_points(lambda point: f"the point on {table.where(everyone[point])}"):
        if metric == "precomputed":
            space, notes = _of_distances(values, options.space, notes)
        else:
            points = dict(zip(kinds, values.T, strict=True))
            check = options.space.check or "sample"
            space = FiniteMetric.from_points(
                points, metric or "euclidean", _epsilon(options.space), check=check
            )
    if metric != "precomputed" and options.space.epsilon is None:
        table.notify(
            "With ε = 0, measured points are almost never between others. "
            f"Try --epsilon {space.suggest_epsilon():.2g}, or auto."
        )
    numbers = np.cumsum(np.isin(np.arange(table.n_rows), everyone)) - 1
    return Examples(table, space, np.intersect1d(rows, everyone), numbers, notes)


def _check_shape(table: Table, values: Floats, metric: str | None) -> None:
    n_rows, n_columns = values.shape
    if metric == "precomputed" and n_rows != n_columns:
        raise InputError(
            f"{table.name} has {counted(n_rows, 'row')} and {counted(n_columns, 'column')} of "
            "numbers, but a matrix of distances is square.",
            advice="Choose its columns with --features, or drop --metric.",
            option="metric",
        )
    if metric is None and n_rows == n_columns > 2 and not values.diagonal().any():
        raise InputError(
            f"{table.name} may be a matrix of distances.",
            advice="Pass --metric precomputed if it is, or --metric euclidean if these are points.",
            option="metric",
        )
