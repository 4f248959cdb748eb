"""`weakhull hull`."""

import math
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from weakhull.basics import Array, InputError, Ints, counted, number, rounded, some
from weakhull.cli._console import notify, say, say_json
from weakhull.cli._flags import Flags
from weakhull.cli._groups import by_group, list_hulls
from weakhull.cli._outputs import check_flags, wants_page, write_results
from weakhull.cli._summary import (
    list_blocks,
    listing_of,
    rows_as_csv,
    say_remarks,
    setting_of,
    support_of,
    volume_facts,
)
from weakhull.cli.inputs._examples import (
    Examples,
    coordinate_kinds,
    expectation,
    in_coordinates,
    on_the_globe,
)
from weakhull.cli.inputs._sources import read_examples
from weakhull.cli.inputs._vertices import with_positions
from weakhull.hulls._chain import chain
from weakhull.hulls._spanning import hull, hulls_by, request_of, suggestions_by
from weakhull.io.tables._features import labelled, places
from weakhull.io.tables._read import stream_table
from weakhull.protocols._drawing import View
from weakhull.protocols._model import Model, as_model
from weakhull.protocols._notes import Notes
from weakhull.protocols._space import traits_of

PART = 1_000_000  # rows in memory at a time


def run(flags: Flags, theta: float | None, shares: list[float], buffer: float) -> None:
    check_flags(flags)
    if theta is None:
        _suggest(flags)
        return
    settings = {
        "theta": theta,
        "cover": shares if len(shares) > 1 else next(iter(shares), None),
        "buffer": buffer,
    }
    is_plain = not (flags.plot or flags.vertex or flags.coordinates or flags.by or shares or buffer)
    if is_plain and flags.traits.streams and flags.scale not in ("range", "std"):
        model, count, support = _streamed(flags, theta)
        _report(flags, model, count, support, {})
    else:
        _whole(flags, settings)


def _report(flags: Flags, model: Model, count: int, support: Ints | None, more: dict[str, Any]) -> None:
    facts = model.facts()
    if flags.as_json:
        say_json({**facts, **(volume_facts(model) if model.one_class else {}), "n_points": count, **more})
        return
    say(f"{model.headline()[0].upper()}{model.headline()[1:]}, from {counted(count, 'point')}.")
    say_remarks(model, flags)
    if model.one_class:
        list_blocks(model, support, "points")
    else:
        list_hulls(model, facts.get("groups") or facts["ranges"])


class _Chosen(NamedTuple):
    examples: Examples
    rows: Ints
    notes: Notes
    groups: Array | None  # the name of each row's


def _chosen(flags: Flags) -> _Chosen:
    examples, labels = read_examples(flags)
    table, rows, notes = examples.table, examples.rows, examples.notes
    if labels is not None:
        is_positive, names = labels.find_all(flags.positive)
        rows, notes = rows[is_positive[rows]], notes.covering(names)
    if not flags.by:
        return _Chosen(examples, rows, notes, None)
    groups = table.labels(flags.by)
    if len(lacking := rows[groups.codes[rows] < 0]) == len(rows):
        raise InputError(f"No row has a value in {groups.place}.", advice="Give --by another column.")
    if len(lacking):
        notify(f"Left out {counted(len(lacking), 'row')} with no group: {places(table, lacking)}.")
    rows = rows[groups.codes[rows] >= 0]
    return _Chosen(examples, rows, replace(notes, by=table.resolve(flags.by)), groups.texts[rows])


def _suggest(flags: Flags) -> None:
    examples, rows, notes, groups = _chosen(flags)
    points = examples.points(rows)
    if groups is None:
        with examples.naming_lines(points=rows):
            hulls = on_the_globe(lambda space: chain(space, points), examples.space)
        found = hulls.suggest()
        traits = as_model(hulls.at(found[0].theta)).space
    else:
        (space, found), failed = by_group(lambda own: suggestions_by(own, points, groups), examples, rows)
        traits = traits_of(space)
        is_sound = ~np.isin(groups, [one["group"] for one in failed])
        rows, groups = rows[is_sound], groups[is_sound]
    if flags.output or flags.set_aside or (flags.plot and (flags.by or not wants_page(flags))):
        raise InputError("There is no hull to write without --theta.", advice=f"Try {some(found)}.")
    if flags.plot:  # the page opens on the first suggestion
        model = as_model(hulls.at(found[0].theta))
        model.notes = with_positions(notes, model, flags)
        write_results(flags, model, View(points, listing=listing_of(examples.table, rows)))
    if flags.as_json:
        steps = [one._asdict() | {"upper": None if one.upper == math.inf else one.upper} for one in found]
        say_json({"n_points": len(rows), "suggestions": steps})
        return
    within = "" if groups is None else f" in {counted(len(set(groups)), 'group')}"
    say(f"For these {counted(len(rows), 'point')}{within}, the number of blocks stays the same longest at:")
    say()
    say(f"{'--theta':>10}  {'blocks':>8}  range of θ")
    for one in found:
        span = f"{rounded(one.lower)} to {rounded(one.upper)}{flags.traits.unit}"
        say(f"{number(one.theta):>10}  {one.n_blocks:>8,}  {span}")
    say()
    say(setting_of(traits, flags))
    if groups is not None:
        say("For the convex hull of each group, pass --theta inf.")


def _whole(flags: Flags, settings: dict[str, Any]) -> None:
    examples, rows, notes, groups = _chosen(flags)
    points, table, more = examples.points(rows), examples.table, dict[str, Any]()
    found: Any
    if groups is None:
        with examples.naming_lines(points=rows):
            found = on_the_globe(lambda space: hull(space, points, **settings), examples.space)
    else:
        found, more["failed"] = by_group(
            lambda space: hulls_by(space, points, groups, request_of(space, **settings)), examples, rows
        )
        found.failed = {one["group"]: one["reason"] for one in more["failed"]}
    model = as_model(found)
    model.notes = with_positions(notes, model, flags)
    # A row is set aside by every share up to some greatest one.
    greatest = np.zeros(len(rows))
    for one in [found] if model.one_class else found.values():
        greatest[list(one.set_aside.positives)] = one.cover or 0
    aside, shares = rows[greatest > 0], {"cover": list(map(number, greatest[greatest > 0]))}
    strays = {flags.set_aside: rows_as_csv(table, aside, shares)} if flags.set_aside else None
    is_drawn = np.ones(len(rows), bool) if groups is None else ~np.isin(groups, list(found.failed))
    shown, names = rows[is_drawn], None if groups is None else groups[is_drawn]
    write_results(
        flags, model, View(examples.points(shown), labels=names, listing=listing_of(table, shown)), strays
    )
    more |= {"set_aside": table.places[aside].tolist()} if settings["cover"] else {}
    support = None
    if model.one_class:  # buffered blocks may overlap, and are counted as they were before
        support = support_of(
            hull(found.space, points, **settings | {"buffer": 0}) if found.buffer else found, points
        )
    _report(flags, model, len(shown), support, more)
    if len(aside) and not flags.as_json:
        say()
        by = " by the least share" * isinstance(settings["cover"], list)
        say(f"Set aside{by}: {counted(len(aside), 'row')}, on {places(table, aside)}.")
        if len(aside) > 3 and not flags.set_aside:
            say("To look at them all, pass --set-aside strays.csv.")


def _streamed(flags: Flags, theta: float) -> tuple[Model, int, Ints | None]:
    """The hull of all rows is that of the hull so far and the next part."""
    found, kinds, count, support = None, None, 0, None
    spellings: dict[str, set[str]] = {value: set() for value in flags.positive}
    absent: dict[str, InputError] = {}
    for table in stream_table(
        str(flags.file), flags.read, notify, PART, expectation(flags, takes_shapes=True)
    ):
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
                f"The label is spelled in several ways: {sorted(seen)}.",
                advice="Spell it one way, or pass --case fold.",
            )
    assert found is not None
    model, label = as_model(found), flags.label and table.resolve(flags.label)
    model.notes = replace(examples.notes, label=label).covering(
        list(dict.fromkeys(map(min, spellings.values())))
    )
    write_results(flags, model, View())
    return model, count, support
