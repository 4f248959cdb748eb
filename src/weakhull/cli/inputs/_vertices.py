"""Examples that are named: the vertices of a graph, or the points of a matrix."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import numpy as np

from weakhull.basics import Floats, InputError, Ints, counted, message_of, saying, suggestion
from weakhull.basics._atomic import replacing
from weakhull.basics._axes import axes_among
from weakhull.basics._messages import as_message
from weakhull.cli._console import notify
from weakhull.cli._flags import Flags
from weakhull.cli._wording import for_second_file
from weakhull.cli.inputs._examples import Examples
from weakhull.cli.inputs._places import located, loose_ends_table, place_columns, read_places, tell_left_out
from weakhull.files._options import ReadOptions, split
from weakhull.io.columns._table import Table
from weakhull.io.graphs._edges import EdgeList
from weakhull.io.graphs._read import read_graph
from weakhull.io.graphs._space import as_graph, original_of
from weakhull.io.tables._features import complete_rows, places
from weakhull.io.tables._header import Expectation
from weakhull.io.tables._read import read_table
from weakhull.protocols._abilities import Original
from weakhull.protocols._model import Model
from weakhull.protocols._notes import Notes
from weakhull.protocols._space import traits_of
from weakhull.spaces.inputs._coordinates import objects


@contextmanager
def second_file(flags: Flags) -> Iterator[tuple[ReadOptions, Any]]:
    """The reading flags of EDGES or DISTANCES, whose messages must name the flags that reach that file."""

    own = replace(flags.read, header=flags.graph_header, delimiter=flags.graph_delimiter)
    own = replace(own, where=flags.graph_where or None, streets=flags.streets)
    try:
        yield (
            replace(own, skip_lines=flags.graph_skip_lines, sheet=flags.graph_sheet),
            lambda notice: notify(as_message(notice).reworded(for_second_file)),
        )
    except InputError as error:
        raise saying(error, message_of(error).reworded(for_second_file)) from None


def read_edges(flags: Flags) -> EdgeList:
    with second_file(flags) as (options, tell):
        return read_graph(str(flags.graph), flags.weight, options, tell, split(flags.ends))


def read_original(path: str, ends: str | None) -> Original:
    """Its notices are about learning in it, which is done."""
    edges = read_graph(path, None, ReadOptions(), lambda _: None, split(ends))
    return original_of(edges, edges.names)


def vertex_column(table: Table, flags: Flags) -> str:
    column = table.resolve(flags.vertex) if flags.vertex else table.columns[0]
    if not flags.vertex and flags.by and column == table.resolve(flags.by) and len(table.columns) > 1:
        column = table.columns[1]
    if flags.label and column == table.resolve(flags.label):
        raise InputError(
            f"Column {column!r} cannot hold both the labels and the vertices.",
            advice="Name the vertices' column with --vertex.",
            column=column,
        )
    return column


def find_names(names: list[str | None], known: list[Any]) -> Ints:
    """The position of each name among a space's, which are compared as text; or -1."""
    place = {str(name): position for position, name in enumerate(known)}
    return np.array([-1 if name is None else place.get(name, -1) for name in names], np.int64)


def known_rows(table: Table, flags: Flags, rows: Ints, known: list[str], advice: str) -> tuple[Ints, Ints]:
    """Each row's position among the known names, and those of the rows that are kept."""
    names = table.names(vertex_column(table, flags))
    found = find_names(names, known)
    unknown = rows[found[rows] < 0]
    if flags.drop_unknown and 0 < len(unknown) < len(rows):
        notify(
            f"Left out {counted(len(unknown), 'row')} whose name is not in {flags.graph or flags.matrix}: "
            f"{places(table, unknown)}."
        )
    elif len(unknown):
        name = names[unknown[0]] or ""
        others = f" Nor are {len(unknown) - 1:,} more." if len(unknown) > 1 else ""
        hint = ("" if name.isdigit() else suggestion(name, known)) or f" Its names are like {known[0]!r}."
        raise InputError(
            f"{table.name}, {table.where(unknown[0])}: {name!r} is not in "
            f"{flags.graph or flags.matrix}.{others}{hint} {advice} To leave such rows out, pass "
            "--drop-unknown.",
            row=unknown[0],
        )
    return found, rows[found[rows] >= 0]


def has_places(table: Table, flags: Flags, names: Sequence[Any], prefers_names: bool) -> list[str]:
    """On streets: the columns with the places, unless the first column names vertices and is to be preferred."""
    columns = [] if flags.vertex else place_columns(table, flags.features)
    if (
        prefers_names
        and columns
        and not flags.features
        and table.columns[0] not in (*columns, flags.label, flags.by)
    ):
        found = find_names(table.names(table.columns[0]), list(names))
        if (found >= 0).all() or (found.max() >= 0 and (flags.isolated or flags.drop_unknown)):
            notify(
                f"Column {table.columns[0]!r} of {table.name} names vertices, and is used. "
                f"To go by the places, pass --features {','.join(columns)}."
            )
            return []
    return columns


def in_graph(table: Table, flags: Flags, edges: EdgeList, rows: Ints) -> Examples:
    if edges.lines is None and (flags.features or flags.loose_ends):
        raise InputError(
            f"{flags.graph} has no streets, so its vertices have no --features and no --loose-ends.",
            advice="To place them in a picture, use --coordinates.",
        )
    if edges.lines and (columns := has_places(table, flags, edges.names, not edges.is_noded)):
        return _at_places(table, flags, _graph(edges, edges.names, flags)[0], rows, columns)
    column = vertex_column(table, flags)
    names = [*edges.names, *filter(None, table.names(column))] if flags.isolated else edges.names
    advice = "Mend the name, choose the column with --vertex, or pass --isolated to take it as a vertex with no edge."
    if flags.by and not flags.drop_unknown:  # an unknown name is left for its own group to fail on
        cells = objects(table.names(column))
    else:
        found, rows = known_rows(table, flags, rows, names, advice)
        cells = objects(names)[found]
    graph, place = _graph(edges, names, flags)
    is_placed = edges.coordinates is not None and edges.lines is None
    positions = _placed(len(graph), place, np.asarray(edges.coordinates)) if is_placed else None
    return Examples(table, graph, rows, cells, Notes(vertex=column, positions=positions))


def _graph(edges: EdgeList, names: list[str], flags: Flags) -> tuple[Any, Ints]:
    graph, place = as_graph(edges, objects(names), str(flags.graph), notify)
    if flags.loose_ends and (streets := traits_of(graph).streets()):
        with replacing(flags.loose_ends) as stream:
            stream.write(loose_ends_table(streets, graph.vertices))
        notify(f"Wrote {flags.loose_ends}.")
    return graph, place


def _at_places(table: Table, flags: Flags, graph: Any, rows: Ints, columns: list[str]) -> Examples:
    streets = traits_of(graph).streets()
    assert streets is not None
    cells = read_places(table, columns, rows, streets.ground.crs)
    rows = complete_rows(table, cells, rows, flags.drop_missing)
    found, near = located(table, cells, rows, streets)
    tell_left_out(table, np.setdiff1d(rows, near), streets, not len(near))
    names = np.full(table.n_rows, None)
    graph, names[near] = traits_of(graph).holding(found)
    return Examples(table, graph, near, names)


def _placed(count: int, points: Ints, coordinates: Floats) -> list[Any]:
    """The position of each of so many points, with None for those that have none."""
    positions = np.full((count, 2), None)
    positions[points] = np.where(np.isfinite(coordinates), coordinates, np.array(None))
    return list(positions.tolist())


def point_names(model: Model, notes: Notes) -> list[str]:
    """What files call the points of a finite space."""
    points = model.space.points()
    return list(map(str, notes.names if notes.names and len(notes.names) == len(points) else points))


def with_positions(notes: Notes, model: Model, flags: Flags) -> Notes:
    """The notes with the positions in --coordinates, so that later pictures need no such file."""
    if flags.coordinates is None:
        return notes
    names, options = point_names(model, notes), ReadOptions(flags.read.encoding, decimal=flags.read.decimal)
    table = read_table(flags.coordinates, options, notify, Expectation(set(names)))
    axes = axes_among(table.columns)
    shown = [*map(table.resolve, split(flags.columns))] or table.axes or list(axes[:2] if axes else ())
    # The vertices are in the first of the other columns, or in one that knows more of them.
    spare = [column for column in table.columns if column not in shown][: 20 if shown else 1]
    if len(shown := shown or table.columns[1:3]) != 2 or not spare:
        raise InputError(
            f"{table.name} must have the vertex, then x and y.", advice="Or choose those two with --columns."
        )
    found = max(
        (find_names(table.names(column), names) for column in spare),
        key=lambda one: len(set(one.tolist()) - {-1}),
    )
    given = np.column_stack([table.numbers(column) for column in shown])
    positions = _placed(len(names), found[found >= 0], given[found >= 0])
    if (lacking := sum(None in position for position in positions)) == len(names):
        raise InputError(f"No vertex is named in {table.name}.", advice="Give a table of vertex, x, y.")
    if lacking:
        count = counted(lacking, "vertex", "vertices")
        notify(f"{table.name} has no place for {count}. The picture leaves those out.")
    return replace(notes, positions=positions, crs=None)
