"""`weakhull hull`."""

from dataclasses import replace

import numpy as np

from weakhull.basics import InputError, Ints, counted
from weakhull.cli._console import notify, say, say_json
from weakhull.cli._options import Flags
from weakhull.cli._outputs import check_flags, write_results
from weakhull.cli._summary import list_blocks, say_remarks, support_of
from weakhull.cli.inputs._examples import coordinate_kinds, expectation, in_coordinates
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
        say_remarks(model)
        list_blocks(model, support, "points")


def _whole(flags: Flags, theta: float) -> tuple[Model, int, Ints]:
    examples, labels = read_examples(flags)
    rows, notes = examples.rows, examples.notes
    if labels is not None:
        is_positive, names = labels.find_all(flags.positive)
        rows, notes = rows[is_positive[rows]], notes.covering(names)
    with examples.naming_lines(points=rows):
        model = as_model(found := hull(examples.space, points := examples.points(rows), theta))
    model.notes = with_positions(notes, model, flags)
    write_results(flags, model, View(points))
    return model, len(rows), support_of(found, points)


def _streamed(flags: Flags, theta: float) -> tuple[Model, int, Ints | None]:
    """The hull of all rows is that of the hull so far and the next part."""
    found, kinds, count, support = None, None, 0, None
    spellings: dict[str, set[str]] = {value: set() for value in flags.positive}
    absent: dict[str, InputError] = {}
    for table in stream_table(str(flags.file), flags.read, notify, PART, expectation(flags)):
        kinds, (labels, rows) = kinds or coordinate_kinds(table, flags), labelled(table, flags)
        if labels is not None:
            codes = []
            for value, seen in spellings.items():
                try:
                    codes.append(labels.find(value))
                    seen.add(labels.names[codes[-1]])
                except InputError as error:  # another part may have it
                    absent[value] = error
            if not len(rows := rows[np.isin(labels.codes[rows], codes)]):
                continue
        examples = in_coordinates(table, flags, rows, kinds)
        points, first = examples.points(examples.rows), found is None
        with examples.naming_lines(points=examples.rows):
            found = hull(examples.space, points, theta) if found is None else found.extend(points)
        count, support = count + len(examples.rows), support_of(found, points) if first else None
    for value, seen in spellings.items():
        if not seen:
            raise absent[value]
        if len(seen) > 1 and flags.read.case != "fold":
            raise InputError(
                f"The label is spelled in several ways: {sorted(seen)}. Spell it one way, or pass --case fold."
            )
    assert found is not None
    model, label = as_model(found), flags.label and table.resolve(flags.label)
    model.notes = replace(examples.notes, label=label).covering(
        list(dict.fromkeys(map(min, spellings.values())))
    )
    write_results(flags, model, View())
    return model, count, support
