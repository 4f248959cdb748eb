"""Reading a command's files into the space that its flags choose."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from weakhull.basics import InputError
from weakhull.cli._flags import Flags
from weakhull.cli.inputs._examples import Examples, expectation, in_coordinates, read_file
from weakhull.cli.inputs._metrics import file_as_matrix, in_cloud, in_matrix, read_distances
from weakhull.cli.inputs._vertices import in_graph, read_edges
from weakhull.io.columns._labels import Labels
from weakhull.io.tables._features import labelled


def read_examples(
    flags: Flags, as_points: Callable[..., Examples] | None = None, with_unlabelled: bool = False
) -> tuple[Examples, Labels | None]:
    """The points that have a label, or all points if there is no --label. Rules read columns their own way."""
    named: Any = read_edges(flags) if flags.graph else read_distances(flags) if flags.matrix else None
    if named is None and (whole := file_as_matrix(flags)):
        return whole, None
    expected = expectation(flags, named.names if named else (), as_points is None)
    if flags.graph and named.lines:
        expected = replace(expected, crs=named.lines.ground.crs or None)
    table = read_file(flags, expected)
    labels, rows = labelled(table, flags, with_unlabelled)
    if named is not None:
        examples = (in_graph if flags.graph else in_matrix)(table, flags, named, rows)
    elif flags.traits.source == "metric":
        examples = in_cloud(table, flags, rows)
    elif flags.vertex or flags.coordinates:
        raise InputError("--vertex and --coordinates need --graph or --space metric.")
    else:
        examples = (as_points or in_coordinates)(table, flags, rows)
    examples.notes = replace(examples.notes, label=flags.label and table.resolve(flags.label))
    if labels and flags.outcomes:
        examples.notes = replace(examples.notes, limits=[flags.at_least, flags.at_most])
        if not with_unlabelled and len(found := set(labels.texts[examples.rows])) == 1:
            values = table.numbers(str(flags.label))[examples.rows]
            raise InputError(
                f"Every value in {labels.place} is {min(found)}: they go from {values.min():g} to "
                f"{values.max():g}.",
                advice="Give a limit between those.",
            )
    return examples, labels
