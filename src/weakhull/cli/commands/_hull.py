"""`weakhull hull`."""

import math
from dataclasses import replace

import numpy as np

from weakhull.basics import InputError, Ints, counted, number, rounded, some
from weakhull.cli._console import notify, say, say_json
from weakhull.cli._options import Flags
from weakhull.cli._outputs import check_flags, wants_page, write_results
from weakhull.cli._summary import list_blocks, listing_of, say_remarks, support_of, volume_facts
from weakhull.cli.inputs._examples import (
    Examples,
    coordinate_kinds,
    expectation,
    in_coordinates,
    on_the_globe,
)
from weakhull.cli.inputs._sources import read_examples
from weakhull.cli.inputs._vertices import with_positions
from weakhull.hulls._chain import chain, hull
from weakhull.io.tables._features import labelled
from weakhull.io.tables._read import stream_table
from weakhull.protocols._model import Model, as_model
from weakhull.protocols._notes import Notes
from weakhull.protocols._scenes import View

PART = 1_000_000  # rows in memory at a time


def run(flags: Flags, theta: float | None) -> None:
    check_flags(flags)
    if theta is None:
        _suggest(flags)
        return
    streams = flags.traits.streams and not (
        flags.plot or flags.vertex or flags.coordinates or flags.scale in ("range", "std")
    )
    model, count, support = _streamed(flags, theta) if streams else _whole(flags, theta)
    if flags.as_json:
        say_json({**model.facts(), **volume_facts(model), "n_points": count})
    else:
        say(f"{model.headline()}, from {counted(count, 'point')}.")
        say_remarks(model)
        list_blocks(model, support, "points")


def _chosen(flags: Flags) -> tuple[Examples, Ints, Notes]:
    examples, labels = read_examples(flags)
    if labels is None:
        return examples, examples.rows, examples.notes
    is_positive, names = labels.find_all(flags.positive)
    return examples, examples.rows[is_positive[examples.rows]], examples.notes.covering(names)


def _suggest(flags: Flags) -> None:
    examples, rows, notes = _chosen(flags)
    with examples.naming_lines(points=rows):
        hulls = on_the_globe(lambda space: chain(space, examples.points(rows)), examples.space)
    found = hulls.suggest()
    if flags.output or (flags.plot and not wants_page(flags)):
        raise InputError(f"There is no hull to write without --theta. Try {some(found)}.")
    if flags.plot:  # the page opens on the first suggestion
        model = as_model(hulls.at(found[0].theta))
        model.notes = with_positions(notes, model, flags)
        write_results(flags, model, View(examples.points(rows), listing=listing_of(examples.table, rows)))
    if flags.as_json:
        steps = [one._asdict() | {"upper": None if one.upper == math.inf else one.upper} for one in found]
        say_json({"n_points": len(rows), "suggestions": steps})
        return
    say(f"For these {counted(len(rows), 'point')}, the number of blocks stays the same longest at:")
    say()
    say(f"{'--theta':>10}  {'blocks':>8}  range of θ")
    for one in found:
        span = f"{rounded(one.lower)} to {rounded(one.upper)}{flags.traits.unit}"
        say(f"{number(one.theta):>10}  {one.n_blocks:>8,}  {span}")


def _whole(flags: Flags, theta: float) -> tuple[Model, int, Ints]:
    examples, rows, notes = _chosen(flags)
    points = examples.points(rows)
    with examples.naming_lines(points=rows):
        model = as_model(found := on_the_globe(lambda space: hull(space, points, theta), examples.space))
    model.notes = with_positions(notes, model, flags)
    write_results(flags, model, View(points, listing=listing_of(examples.table, rows)))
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
