"""Reading a job's files into the space that its options choose."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from weakhull.basics import InputError, Ints
from weakhull.files._options import Notify
from weakhull.io.columns._labels import Labels
from weakhull.io.columns._table import Table
from weakhull.io.tables._features import labelled
from weakhull.io.tables._header import Expectation
from weakhull.io.tables._read import read_table
from weakhull.jobs._options import LearningOptions
from weakhull.jobs.inputs._examples import Examples, in_coordinates
from weakhull.jobs.inputs._metrics import file_as_matrix, in_cloud, in_matrix, read_distances
from weakhull.jobs.inputs._vertices import in_graph, read_edges

FromColumns = Callable[[Table, LearningOptions, Ints], Examples]


def read_examples(
    options: LearningOptions,
    notify: Notify,
    from_columns: FromColumns | None = None,
    with_unlabelled: bool = False,
) -> tuple[Examples, Labels | None]:
    """The points that have a label, or all points if there is no --label.

    A job that reads columns its own way, as rules do, passes `from_columns`. It then gets no shapes.
    """
    file = options.file
    space = options.space

    def read(expected: Expectation) -> tuple[Table, Labels | None, Ints]:
        table = read_table(file.path or "-", file.read, notify, expected)
        return table, *labelled(table, file.choice, with_unlabelled)

    if space.graph:
        edges = read_edges(options, notify)
        expected = expectation(options, edges.names)
        if edges.lines:
            expected = replace(expected, crs=edges.lines.ground.crs or None)
        table, labels, rows = read(expected)
        examples = in_graph(table, options, edges, rows)
    elif space.matrix:
        matrix = read_distances(options, notify)
        table, labels, rows = read(expectation(options, matrix.names))
        examples = in_matrix(table, options, matrix, rows)
    elif space.traits.source == "metric":
        if whole := file_as_matrix(options, notify):
            return whole, None
        table, labels, rows = read(expectation(options))
        examples = in_cloud(table, options, rows)
    else:
        table, labels, rows = read(expectation(options, takes_shapes=from_columns is None))
        if file.choice.vertex or options.picture.coordinates:
            raise InputError(
                "--vertex and --coordinates need --graph or --space metric.",
                option="vertex" if file.choice.vertex else "coordinates",
            )
        examples = (from_columns or in_coordinates)(table, options, rows)
    if labels and file.choice.outcomes and not with_unlabelled:
        _check_limits(examples, labels)
    return examples, labels


def expectation(
    options: LearningOptions, values: Sequence[str] = (), takes_shapes: bool = False
) -> Expectation:
    """`values` are texts that FILE should hold, such as the names of vertices."""
    choice = options.file.choice
    traits = options.space.traits
    columns = [choice.label] if choice.label else ()
    expected = Expectation({*choice.named(), *values}, columns=columns, crs=traits.fixed_crs)
    if takes_shapes and traits.source == "columns":
        return replace(expected, shapes="wanted" if traits.width == 2 and not choice.features else "taken")
    return expected


def _check_limits(examples: Examples, labels: Labels) -> None:
    """Where the label is a number, some rows must lie on each side of its limits."""
    found = set(labels.texts[examples.rows])
    if len(found) == 1:
        values = examples.table.numbers(str(examples.notes.label))[examples.rows]
        raise InputError(
            f"Every value in {labels.place} is {min(found)}: they go from {values.min():g} to {values.max():g}.",
            advice="Give a limit between those.",
            column=examples.notes.label,
        )
