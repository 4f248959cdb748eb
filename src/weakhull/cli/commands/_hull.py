"""`weakhull hull`."""

from dataclasses import replace

from weakhull.basics import InputError, Ints, counted
from weakhull.cli._console import notify, say, say_json
from weakhull.cli._options import Flags
from weakhull.cli._outputs import check_flags, write_results
from weakhull.cli._summary import list_blocks, support_of
from weakhull.cli.inputs._examples import coordinate_kinds, in_coordinates
from weakhull.cli.inputs._sources import read_examples
from weakhull.cli.inputs._vertices import with_positions
from weakhull.hulls._chain import hull
from weakhull.io.tables._features import labelled
from weakhull.io.tables._read import stream_table
from weakhull.protocols._model import Model, as_model
from weakhull.protocols._scenes import View

PART = 1_000_000  # rows in memory at a time


def run(flags: Flags, theta: float) -> None:
    check_flags(flags)
    streams = flags.traits.streams and not (flags.plot or flags.vertex or flags.coordinates)
    model, count, support = _streamed(flags, theta) if streams else _whole(flags, theta)
    if flags.as_json:
        say_json({**model.facts(), "n_points": count})
    else:
        say(f"{model.headline()}, from {counted(count, 'point')}.")
        list_blocks(model, support, "points")


def _whole(flags: Flags, theta: float) -> tuple[Model, int, Ints]:
    examples, labels = read_examples(flags)
    rows, notes = examples.rows, examples.notes
    if labels is not None:
        rows = rows[labels.codes[rows] == (code := labels.find(str(flags.positive)))]
        notes = replace(notes, positive=labels.names[code])
    with examples.naming_lines(points=rows):
        model = as_model(found := hull(examples.space, points := examples.points(rows), theta))
    model.notes = with_positions(notes, model, flags)
    write_results(flags, model, View(points))
    return model, len(rows), support_of(found, points)


def _streamed(flags: Flags, theta: float) -> tuple[Model, int, Ints | None]:
    """The hull of all rows is that of the hull so far and the next part."""
    found, kinds, count, support, absent = None, None, 0, None, None
    spellings: set[str] = set()
    for table in stream_table(str(flags.file), flags.read, notify, PART, flags.named()):
        kinds, (labels, rows) = kinds or coordinate_kinds(table, flags), labelled(table, flags)
        if labels is not None:
            try:
                code = labels.find(str(flags.positive))
            except InputError as error:  # a later part may have it
                absent = error
                continue
            spellings.add(labels.names[code])
            rows = rows[labels.codes[rows] == code]
        examples = in_coordinates(table, flags, rows, kinds)
        points, first = examples.points(examples.rows), found is None
        with examples.naming_lines(points=examples.rows):
            found = hull(examples.space, points, theta) if found is None else found.extend(points)
        count, support = count + len(examples.rows), support_of(found, points) if first else None
    if found is None:
        raise absent or InputError(f"{flags.file} has no rows. Give a table of points.")
    if len(spellings) > 1 and flags.read.case != "fold":
        raise InputError(
            f"The label is spelled in several ways: {sorted(spellings)}. Spell it one way, or pass --case fold."
        )
    model, label = as_model(found), flags.label and table.resolve(flags.label)
    model.notes = replace(examples.notes, label=label, positive=min(spellings, default=None))
    write_results(flags, model, View())
    return model, count, support
