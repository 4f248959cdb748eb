"""Examples that are named: the vertices of a graph, or the points of a matrix."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

import numpy as np

from weakhull.basics import Floats, InputError, Ints, Notice, counted, message_of, saying, suggestion
from weakhull.basics._axes import axes_among
from weakhull.basics._messages import as_message, in_one
from weakhull.files._options import ColumnChoice, Notify, ReadOptions, split
from weakhull.io.columns._table import Table, places
from weakhull.io.graphs._edges import EdgeList
from weakhull.io.graphs._read import read_graph
from weakhull.io.graphs._space import as_graph
from weakhull.io.tables._features import complete_rows
from weakhull.io.tables._header import Expectation
from weakhull.io.tables._read import read_table
from weakhull.jobs._options import LearningOptions, Picture, SpaceOptions
from weakhull.jobs._wording import for_second_file
from weakhull.jobs.inputs._examples import Examples, label_notes
from weakhull.jobs.inputs._places import located, loose_ends_table, place_columns, read_places, tell_left_out
from weakhull.protocols._abilities import holding, points_of
from weakhull.protocols._model import Model
from weakhull.protocols._notes import Notes
from weakhull.spaces._graph import Graph
from weakhull.spaces._on_streets import streets_of
from weakhull.spaces.inputs._coordinates import objects


@contextmanager
def second_file(options: LearningOptions, notify: Notify) -> Iterator[tuple[ReadOptions, Notify]]:
    """How to read EDGES or DISTANCES, whose messages must name the flags that reach that file."""
    space = options.space
    read = replace(
        options.file.read,
        header=space.graph_header,
        delimiter=space.graph_delimiter,
        where=space.graph_where or None,
        streets=space.streets,
    )

    def tell(notice: Notice) -> None:
        notify(as_message(notice).reworded(for_second_file))

    try:
        yield replace(read, skip_lines=space.graph_skip_lines, sheet=space.graph_sheet), tell
    except InputError as error:
        raise saying(error, message_of(error).reworded(for_second_file)) from None


def read_edges(options: LearningOptions, notify: Notify) -> EdgeList:
    space = options.space
    with second_file(options, notify) as (read, tell):
        return read_graph(str(space.graph), space.weight, read, tell, split(space.ends))


def vertex_column(table: Table, choice: ColumnChoice) -> str:
    column = table.resolve(choice.vertex) if choice.vertex else table.columns[0]
    if not choice.vertex:
        by = table.resolve_all(choice.by)
        column = next((name for name in table.columns if name not in by), column)
    if choice.label and column == table.resolve(choice.label):
        raise InputError(
            f"Column {column!r} cannot hold both the labels and the vertices.",
            advice="Name the vertices' column with --vertex.",
            column=column,
            option="vertex",
        )
    return column


def find_names(names: list[str | None], known: Sequence[object]) -> Ints:
    """The position of each name among a space's, which are compared as text; or -1."""
    place = {str(name): position for position, name in enumerate(known)}
    return np.array([-1 if name is None else place.get(name, -1) for name in names], np.int64)


def known_rows(
    table: Table, options: LearningOptions, rows: Ints, known: list[str], advice: str
) -> tuple[Ints, Ints]:
    """Each row's position among the known names, and those of the rows that are kept."""
    source = options.space.graph or options.space.matrix
    column = vertex_column(table, options.file.choice)
    names = table.names(column)
    found = find_names(names, known)
    unknown = rows[found[rows] < 0]
    if options.space.drop_unknown and 0 < len(unknown) < len(rows):
        table.notify(
            f"Left out {counted(len(unknown), 'row')} whose name is not in {source}: {places(table, unknown)}."
        )
    elif len(unknown):
        name = names[unknown[0]] or ""
        others = f" Nor are {len(unknown) - 1:,} more." if len(unknown) > 1 else ""
        hint = ("" if name.isdigit() else suggestion(name, known)) or f" Its names are like {known[0]!r}."
        raise InputError(
            f"{table.name}, {table.where(unknown[0])}: {name!r} is not in {source}.{others}{hint}",
            advice=f"{advice} To leave such rows out, pass --drop-unknown.",
            row=unknown[0],
            column=column,
        )
    return found, rows[found[rows] >= 0]


def place_columns_to_use(
    table: Table, choice: ColumnChoice, preferred: Sequence[object], allows_unknown: bool = False
) -> list[str]:
    """On streets: the columns with the places, or none if the first column has the `preferred` names of vertices."""
    columns = [] if choice.vertex else place_columns(table, choice.features)
    first = table.columns[0]
    taken = [*columns, choice.label, *table.resolve_all(choice.by)]
    if preferred and columns and not choice.features and first not in taken:
        found = find_names(table.names(first), preferred)
        if (found >= 0).all() or (found.max() >= 0 and allows_unknown):
            table.notify(
                f"Column {first!r} of {table.name} names vertices, and is used. "
                f"To go by the places, pass --features {','.join(columns)}."
            )
            return []
    return columns


def in_graph(table: Table, options: LearningOptions, edges: EdgeList, rows: Ints) -> Examples:
    choice = options.file.choice
    space = options.space
    if edges.lines is None and (choice.features or space.loose_ends):
        raise InputError(
            f"{space.graph} has no streets, so its vertices have no --features and no --loose-ends.",
            advice="To place them in a picture, use --coordinates.",
            option="features" if choice.features else "loose_ends",
        )
    if edges.lines:
        preferred = [] if edges.is_noded else edges.names
        if columns := place_columns_to_use(table, choice, preferred, space.isolated or space.drop_unknown):
            return _at_places(table, options, edges, rows, columns)
    column = vertex_column(table, choice)
    names = [*edges.names, *filter(None, table.names(column))] if space.isolated else edges.names
    advice = "Mend the name, choose the column with --vertex, or pass --isolated to take it as a vertex with no edge."
    if choice.by and not space.drop_unknown:  # an unknown name is left for its own group to fail on
        cells = objects(table.names(column))
    else:
        found, rows = known_rows(table, options, rows, names, advice)
        cells = objects(names)[found]
    graph, place = as_graph(edges, objects(names), str(space.graph), table.notify)
    is_placed = edges.coordinates is not None and edges.lines is None
    positions = _placed(len(graph), place, np.asarray(edges.coordinates)) if is_placed else None
    notes = replace(label_notes(table, choice), vertex=column, positions=positions)
    return Examples(table, graph, rows, cells, notes, _loose_ends(graph, space))


def _loose_ends(graph: Graph, options: SpaceOptions) -> dict[str, bytes]:
    if options.loose_ends and (streets := streets_of(graph)):
        return {options.loose_ends: loose_ends_table(streets, graph.vertices)}
    return {}


def _at_places(
    table: Table, options: LearningOptions, edges: EdgeList, rows: Ints, columns: list[str]
) -> Examples:
    choice = options.file.choice
    remarks: list[Notice] = []
    graph, _ = as_graph(edges, objects(edges.names), str(options.space.graph), remarks.append)
    files = _loose_ends(graph, options.space)
    streets = streets_of(graph)
    assert streets is not None
    cells = read_places(table, columns, rows, streets.ground.crs)
    rows = complete_rows(table, cells, rows, choice.drop_missing)
    found, near = located(table, cells, rows, streets, remarks.append)
    if remarks:
        table.notify(in_one(remarks))
    tell_left_out(table, np.setdiff1d(rows, near), streets, not len(near))
    names = np.full(table.n_rows, None)
    graph, (names[near],) = holding(graph, places=found)
    return Examples(table, graph, near, names, label_notes(table, choice), files)


def _placed(count: int, points: Ints, coordinates: Floats) -> list[list[float | None]]:
    """The position of each of so many points, with None for those that have none."""
    positions = np.full((count, 2), None)
    positions[points] = np.where(np.isfinite(coordinates), coordinates, np.array(None))
    return list(positions.tolist())


def point_names(model: Model, notes: Notes) -> list[str]:
    """What files call the points of a finite space."""
    points = points_of(model.space)
    return list(map(str, notes.names if notes.names and len(notes.names) == len(points) else points))


def with_positions(notes: Notes, model: Model, picture: Picture, read: ReadOptions, notify: Notify) -> Notes:
    """The notes with the positions in --coordinates, so that later pictures need no such file."""
    if picture.coordinates is None:
        return notes
    names = point_names(model, notes)
    read = ReadOptions(read.encoding, decimal=read.decimal)
    table = read_table(picture.coordinates, read, notify, Expectation(set(names)))
    axes = axes_among(table.columns)
    shown = [*map(table.resolve, split(picture.columns))] or table.axes or list(axes[:2] if axes else ())
    # The vertices are in the first of the other columns, or in one that knows more of them.
    spare = [column for column in table.columns if column not in shown][: 20 if shown else 1]
    shown = shown or table.columns[1:3]
    if len(shown) != 2 or not spare:
        raise InputError(
            f"{table.name} must have the vertex, then x and y.",
            advice="Or choose those two with --columns.",
            option="coordinates",
        )
    found = max(
        (find_names(table.names(column), names) for column in spare),
        key=lambda one: len(set(one.tolist()) - {-1}),
    )
    given = np.column_stack([table.numbers(column) for column in shown])
    positions = _placed(len(names), found[found >= 0], given[found >= 0])
    lacking = sum(None in position for position in positions)
    if lacking == len(names):
        raise InputError(
            f"No vertex is named in {table.name}.",
            advice="Give a table of vertex, x, y.",
            option="coordinates",
        )
    if lacking:
        count = counted(lacking, "vertex", "vertices")
        notify(f"{table.name} has no place for {count}. The picture leaves those out.")
    return replace(notes, positions=positions, crs=None)
