"""The command line's readers, for Python: flags are keyword arguments, and notices are warnings."""

import re
from collections.abc import Sequence
from typing import Any, overload

import numpy as np

from weakhull.basics import Array, InputError, Ints, _arguments, message_of, warn
from weakhull.basics._axes import WGS84
from weakhull.files._options import (
    READING_FLAGS,
    ColumnChoice,
    PathOrDash,
    ReadOptions,
    StreetOptions,
    split,
)
from weakhull.io.columns._table import Table
from weakhull.io.graphs import _read as graphs
from weakhull.io.graphs._space import as_graph
from weakhull.io.matrices import _read as matrices
from weakhull.io.tables import _features as columns
from weakhull.io.tables import _read as tables
from weakhull.io.tables._header import Expectation
from weakhull.protocols._forms import MICROSECONDS, form_of
from weakhull.spaces._finite_metric import FiniteMetric
from weakhull.spaces._graph import Graph


def _read_options(given: dict[str, Any], streets: StreetOptions | None = None) -> ReadOptions:
    for name in given:
        _arguments.one_of(name, "A keyword", READING_FLAGS)
    for name in ("missing", "unit", "where"):
        if given.get(name) is not None:
            given[name] = tuple(map(str, np.atleast_1d(np.array(given[name], object))))
    return ReadOptions(**given, streets=streets or StreetOptions())


def _names(texts: Sequence[str | None]) -> Array:
    """Whole numbers, if all are written just as such: 007 stays text."""
    plain = all(text and re.fullmatch("0|-?[1-9][0-9]{0,17}", text) for text in texts)
    return np.array(texts).astype(np.int64) if plain else np.array(texts, object)


def _ids(table: Table, column: str) -> Array | None:
    """A column of identifiers, unless they are declared to be numbers and are not written as whole ones."""
    declared = table.declared(column)
    texts = table.names(column)
    values = np.array(texts, object) if declared in ("category", "text") else _names(texts)
    return None if declared == "number" and values.dtype == object else values


def _as_given(column: Array, stays_text: bool) -> Array:
    """Dates and times in NumPy's types. Other forms are dropped, since arithmetic would carry a wrong one along."""
    form = form_of(column)
    if form and form.is_time:
        micros = np.round(column * MICROSECONDS[form.kind])
        times = micros.astype("M8[us]" if form.kind == "date" else "m8[us]")
        return form.tagged(times) if form.unit else times  # NumPy's own type has no zone
    return column if stays_text or (form and form.kind == "rank") else column.astype(column.dtype.str)


def _records(table: Table, choice: ColumnChoice, rows: Ints) -> tuple[Array, Ints]:
    """The features as a structured array, and the rows that it holds."""
    every = choice.label is None and choice.features is None
    chosen = (
        columns.without_excluded(table, choice, table.columns)
        if every
        else columns.choose_features(table, choice, columns.FEATURE_KINDS)
    )
    kinds = columns.mixed_kinds(table, choice, chosen)
    forced = [*map(table.resolve, split(choice.categorical))]
    unnamed = [name for name in chosen if every and name not in forced]
    ids = {name: _ids(table, name) for name in unnamed if table.kind(name) == "identifier"}
    as_written = {name: values for name, values in ids.items() if values is not None}
    cells: dict[str, Array] = {}
    for name in (one for one in chosen if one not in as_written):
        try:
            cells |= columns.read_features(table, {name: kinds[name]}, rows)[0]
        except InputError as error:
            if not (every and name not in forced and table.is_spare(name)):
                raise
            table.notify(message_of(error).after(f"Column {name!r} is kept as text. "))
            as_written[name] = np.array(table.names(name), object)
    rows = columns.complete_rows(table, cells, rows, True) if choice.drop_missing and cells else rows
    cells = columns.with_booleans(cells, kinds) | as_written
    texts = {*forced, *(name for name in kinds if table.declared(name) and kinds[name] == "category")}
    cells = {name: _as_given(column, name in texts) for name, column in cells.items()}
    records = np.empty(len(rows), [(name, cells[name].dtype) for name in chosen])
    for name in chosen:
        records[name] = cells[name][rows]
    return records, rows


@overload
def read_table(path: PathOrDash, *, label: str, **options: Any) -> tuple[Array, Array]: ...
@overload
def read_table(path: PathOrDash, *, label: None = None, **options: Any) -> Array: ...
def read_table(
    path: PathOrDash,
    *,
    label: str | None = None,
    positive: str | Sequence[str] | None = None,
    features: str | Sequence[str] | None = None,
    categorical: str | Sequence[str] | None = None,
    vertex: str | None = None,
    drop_missing: bool = False,
    lonlat: bool = False,
    exclude: str | Sequence[str] | None = None,
    **reading: Any,
) -> Array | tuple[Array, Array]:
    """Read a table as the command line does. The file's content tells its format, encoding and layout.

    A guess that could be wrong gives a `WeakHullWarning`.

    Parameters
    ----------
    path : str or os.PathLike
        The file, which may be compressed, or "-" for standard input.
    label : str, optional
        The column with the labels. Rows without a label are left out.
    positive : str or list of str, optional
        One or more of the labels. `y` then says whether each row has one of them.
    features : sequence of str, optional
        The columns to read, in this order. The default is all, or with a `label` all but the identifiers.
    categorical : sequence of str, optional
        Columns to keep as text, even if they hold numbers.
    vertex : str, optional
        A column that names the points of a graph or matrix. `X` is then those names alone.
    drop_missing : bool, default False
        Whether to leave out the rows that lack a feature.
    lonlat : bool, default False
        Whether to convert a geometry from its declared coordinate system to `longitude` and `latitude`.
    exclude : sequence of str, optional
        Columns to leave out.
    **reading
        The reading flags: `encoding`, `delimiter`, `decimal`, `header`, `skip_lines`, `sheet`, `missing`,
        `case`, `quotes`, `date_order`, `unit`, `where` and `hidden`. See docs/files.md.

    Returns
    -------
    X : numpy.ndarray
        A structured array, with one field a column: `X["age"]` is a column, `X[["age", "dose"]]` is two, and
        `X[mask]` is some rows. A missing number is NaN, and any other missing value is None.
        Dates are `datetime64`, in UTC if they had a time zone, and times of day are `timedelta64`.
    y : numpy.ndarray
        Only with a `label`: each row's label as text, or with `positive` a boolean.

    Raises
    ------
    InputError
        The file cannot be read, or has two likely readings. The message names the line and the way out.
    MissingDependency
        The format needs an extra.

    Examples
    --------
    >>> import weakhull as wh
    >>> X, y = wh.read_table(
    ...     "examples/airports.csv", label="state", positive="MI", features=["longitude", "latitude"], missing=""
    ... )
    >>> wh.learn(wh.Polygons(), X[y], X[~y]).n_blocks
    4
    """
    if positive is not None and label is None:
        raise InputError("positive needs the column that holds it.", advice="Give label too.")
    wanted = [] if positive is None else list(map(str, np.atleast_1d(np.array(positive, object))))
    choice = ColumnChoice(label, wanted, features, categorical, vertex, drop_missing, exclude=exclude)
    options = _read_options(reading)
    table = tables.read_table(path, options, warn, Expectation(choice.named(), crs=WGS84 if lonlat else None))
    labels, rows = columns.labelled(table, choice)
    if vertex is None:
        X, rows = _records(table, choice, rows)
    else:
        X = _names(np.array(table.names(vertex), object)[rows].tolist())
    if labels is None:
        return X
    return X, labels.texts[rows] if positive is None else labels.find_all(wanted)[0][rows]


def read_graph(
    path: PathOrDash,
    *,
    weight: str | int | None = None,
    ends: str | Sequence[str] | None = None,
    vertices: Any = (),
    tolerance: float | None = None,
    max_distance: float | None = None,
    join_crossings: bool = False,
    crs: str | None = None,
    lonlat: bool = False,
    **reading: Any,
) -> Graph:
    """Read a graph as the command line does. The file's content tells its format.

    Vertex names are whole numbers if all are written as such, and otherwise text.

    Parameters
    ----------
    path : str or os.PathLike
        The file, which may be compressed, or "-" for standard input.
    weight : str or int, optional
        The column or attribute with the edges' lengths, or the column's number from 1. The default counts hops.
    ends : two str, optional
        The columns of an edge list that hold the vertices, if they cannot be told.
    vertices : iterable, optional
        Further vertices, which need have no edge.
    tolerance, max_distance, join_crossings, crs, lonlat
        For streets, as in `Graph`.
    **reading
        The reading flags, as for `read_table`.

    Returns
    -------
    Graph
        A directed graph is read as undirected, with a `WeakHullWarning`.

    Raises
    ------
    InputError
        The file cannot be read, or a length is missing or negative. The message names the line.

    Examples
    --------
    >>> import weakhull as wh
    >>> graph = wh.read_graph("examples/karate-friendships.csv")
    >>> members, y = wh.read_table("examples/karate-members.csv", label="club", vertex="member")
    >>> wh.VertexClassifier(graph).fit(members[::3], y[::3]).predict([2, 33]).tolist()
    ['Mr. Hi', 'Officer']
    """
    streets = StreetOptions(tolerance, max_distance, join_crossings, crs, lonlat)
    options = _read_options(reading, streets)
    edges = graphs.read_graph(path, None if weight is None else str(weight), options, warn, split(ends))
    return as_graph(edges, _names([*edges.names, *map(str, vertices)]), str(path), warn)[0]


def read_matrix(
    path: PathOrDash,
    *,
    epsilon: float | str = 0.0,
    check: str = "sample",
    rounding: float | None = None,
    **reading: Any,
) -> FiniteMetric:
    """Read a matrix of distances as the command line does. The file's content tells its format.

    Parameters
    ----------
    path : str or os.PathLike
        The file, which may be compressed, or "-" for standard input.
    epsilon : float or "auto", default 0
        As for `FiniteMetric`.
    check : {"sample", "full", "none"}, default "sample"
        As for `FiniteMetric`.
    rounding : float, optional
        As for `FiniteMetric`.
    **reading
        The reading flags, as for `read_table`.

    Returns
    -------
    FiniteMetric
        Its points have the file's names, as in `read_graph`. If the file has none, they are row numbers.

    Raises
    ------
    InputError
        The file cannot be read, or its distances are not a metric.

    Examples
    --------
    >>> import weakhull as wh
    >>> stops = wh.read_matrix("examples/stops.csv")
    >>> print(wh.hull(stops, ["Harbour", "Station"], theta=5))
    {Harbour, Market, Station}
    """
    options = _read_options(reading)
    distances, names = matrices.read_matrix(path, options, warn)
    return FiniteMetric(
        distances, epsilon, check=check, rounding=rounding, names=None if names is None else _names(names)
    )
