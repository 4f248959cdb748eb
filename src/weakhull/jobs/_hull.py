"""`weakhull hull`."""

import math
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from weakhull.basics import Array, Floats, InputError, Ints, counted, number, rounded, some
from weakhull.basics._documents import Document
from weakhull.files._options import Notify, split
from weakhull.hulls._chain import chain
from weakhull.hulls._grouping import Faults
from weakhull.hulls._hull import Hull
from weakhull.hulls._hulls import Hulls
from weakhull.hulls._requests import Request, request_of
from weakhull.hulls._spanning import hull, hulls_by, hulls_of_all, suggestions_by
from weakhull.hulls._steps import Suggestion
from weakhull.io.columns._labels import Labels
from weakhull.io.columns._table import places
from weakhull.io.tables._features import groups_in, labelled
from weakhull.io.tables._read import stream_table
from weakhull.jobs._folds import times_in
from weakhull.jobs._groups import (
    advice_on_holding,
    by_group,
    held_out_words,
    hulls_lines,
    table_as_csv,
    why_no_hull,
)
from weakhull.jobs._options import LearningOptions
from weakhull.jobs._outputs import check_picture, model_file, result_files
from weakhull.jobs._report import Report
from weakhull.jobs._space_lines import setting_lines, space_line
from weakhull.jobs._summary import block_lines, listing_of, rows_as_csv, support_of, volume_facts
from weakhull.jobs.inputs._examples import Examples, coordinate_kinds, in_coordinates, on_the_globe
from weakhull.jobs.inputs._sources import expectation, read_examples
from weakhull.jobs.inputs._vertices import with_positions
from weakhull.protocols._drawing import View
from weakhull.protocols._model import Model, as_model
from weakhull.protocols._space import Space

PART = 1_000_000  # rows in memory at a time


@dataclass(frozen=True, kw_only=True)
class HullOptions(LearningOptions):
    theta: float | None = None
    cover: tuple[float, ...] = ()
    buffer: float | None = None
    holds: tuple[float, ...] = ()
    table: str | None = None
    set_aside: str | None = None


def _as_argument(shares: tuple[float, ...]) -> tuple[float, ...] | float | None:
    """As `hull` takes them, where only a sequence asks for nested hulls."""
    if len(shares) > 1:
        return shares
    return shares[0] if shares else None


def run(options: HullOptions, notify: Notify) -> Report:
    check_picture(options.picture)
    if options.theta is None and not options.holds:
        return _suggested(options, notify)
    if _can_stream(options):
        return _streamed(options, notify)
    return _whole(options, notify)


def _can_stream(options: HullOptions) -> bool:
    choice = options.file.choice
    picture = options.picture
    if picture.plot or picture.coordinates or choice.vertex or choice.by or choice.cv_order:
        return False
    if options.cover or options.buffer or options.holds or options.table:
        return False
    return options.space.traits.streams and options.space.scale not in ("range", "std")


def _read_chosen(options: HullOptions, notify: Notify) -> tuple[Examples, Array | None]:
    """The points to take; and with --by, the name of each one's group."""
    choice = options.file.choice
    if choice.cv_order and not choice.features and options.space.traits.source == "columns":
        without_times = replace(choice, exclude=[*split(choice.exclude), choice.cv_order])
        options = replace(options, file=replace(options.file, choice=without_times))
    examples, labels = read_examples(options, notify)
    table = examples.table
    rows = examples.rows
    notes = examples.notes
    if labels is not None:
        is_positive, names = labels.find_all(choice.positive)
        rows = rows[is_positive[rows]]
        notes = notes.covering(names)
    if not choice.by:
        return replace(examples, rows=rows, notes=notes), None
    by = ", ".join(dict.fromkeys(table.resolve_all(choice.by)))
    groups = groups_in(table, choice.by)
    lacking = rows[groups.codes[rows] < 0]
    if len(lacking) == len(rows):
        raise InputError(
            f"No row has a value in {groups.place}.",
            advice="Give --by another column.",
            column=by,
            option="by",
        )
    if len(lacking):
        notify(f"Left out {counted(len(lacking), 'row')} with no group: {places(table, lacking)}.")
    rows = rows[groups.codes[rows] >= 0]
    return replace(examples, rows=rows, notes=replace(notes, by=by)), groups.texts[rows]


def _whole(options: HullOptions, notify: Notify) -> Report:
    examples, groups = _read_chosen(options, notify)
    table = examples.table
    rows = examples.rows
    hulls = _find(examples, groups, options)
    is_one = groups is None and len(hulls) == 1
    model = as_model(next(iter(hulls.values())) if is_one else hulls)
    model = model.noted(with_positions(examples.notes, model, options.picture, options.file.read, notify))

    greatest = _greatest_shares(hulls, len(rows))
    aside = rows[greatest > 0]
    files = dict(examples.files)
    if options.set_aside:
        files[options.set_aside] = rows_as_csv(
            table, aside, {"cover": list(map(number, greatest[greatest > 0]))}
        )
    if options.table:
        files[options.table] = table_as_csv(model, hulls.table())
    if groups is not None:
        has_hull = ~np.isin(groups, list(model.subject.failed))
        rows, groups = rows[has_hull], groups[has_hull]
    view = View(examples.points(rows), labels=groups, listing=listing_of(table, rows))
    files |= result_files(model, options.output, options.picture, view, notify)

    if options.as_json:
        facts = _facts(model, len(rows))
        if groups is not None:
            facts["failed"] = [{"group": name, "reason": why} for name, why in model.subject.failed.items()]
        if options.cover or options.holds:
            facts["set_aside"] = table.places[aside].tolist()
        return Report(files=files, facts=facts)
    support = _support(model.subject, view.points) if is_one else None
    lines = [*_lines(model, len(rows), support, options), *_set_aside_lines(examples, aside, options)]
    return Report(files=files, lines=lines)


def _find(examples: Examples, groups: Array | None, options: HullOptions) -> Hulls:
    points = examples.points(examples.rows)
    column = options.file.choice.cv_order
    order = times_in(examples.table, column, examples.rows) if column else None

    def request_in(space: Space) -> Request:
        cover, holds = _as_argument(options.cover), _as_argument(options.holds)
        return request_of(space, options.theta, cover, options.buffer, holds, order)

    def of_all(space: Space) -> Hulls:
        return hulls_of_all(space, points, request_in(space))

    def of_each(space: Space) -> tuple[Hulls, Faults]:
        return hulls_by(space, points, groups, request_in(space), reason=partial(why_no_hull, examples))

    if groups is not None:
        return by_group(of_each, examples)[0]
    with examples.naming_lines(points=examples.rows):
        return on_the_globe(of_all, examples.space, examples.table.notify)


def _greatest_shares(hulls: Hulls, n_points: int) -> Floats:
    """For each point, the greatest share whose hull sets it aside, or 0."""
    greatest = np.zeros(n_points)
    for one in hulls.values():
        greatest[list(one.set_aside.positives)] = one.holds or one.cover or 0
    return greatest


def _support(found: Hull, points: Any) -> Ints:
    """Buffered blocks may overlap, and are counted as they were before."""
    if found.buffer:
        with warnings.catch_warnings(action="ignore"):
            found = hull(found.space, points, found.theta, cover=found.cover)
    return support_of(found, points)


def _facts(model: Model, n_points: int) -> Document:
    facts = model.facts()
    if model.one_class:
        facts |= volume_facts(model)
    return facts | {"n_points": n_points}


def _lines(model: Model, n_points: int, support: Ints | None, options: HullOptions) -> Iterator[str]:
    headline = model.headline()
    yield f"{headline[0].upper()}{headline[1:]}, from {counted(n_points, 'point')}."
    yield from setting_lines(model, options)
    is_forward = bool(options.file.choice.cv_order)
    if model.one_class:
        yield from _share_lines(model.subject, n_points, is_forward)
        yield from block_lines(model, support, "points")
    else:
        yield from hulls_lines(model, model.table(), is_forward)


def _share_lines(found: Hull, n_points: int, is_forward: bool) -> Iterator[str]:
    if found.kept is not None:
        yield f"The cover keeps {round(found.kept * n_points):,} of the {n_points:,} points ({found.kept:.1%})."
    if found.held_out is not None:
        yield f"It holds {found.held_out:.0%} of {held_out_words(is_forward)}."
        if not found.holds:
            yield from advice_on_holding(as_model(found))


def _set_aside_lines(examples: Examples, aside: Ints, options: HullOptions) -> Iterator[str]:
    if options.holds:  # the buffer takes most of them in again
        return
    if len(aside):
        by = " by the least share" if len(options.cover) > 1 else ""
        yield ""
        yield f"Set aside{by}: {counted(len(aside), 'row')}, on {places(examples.table, aside)}."
    if len(aside) > 3 and not options.set_aside:
        yield "To look at them all, pass --set-aside strays.csv."


class _LabelSpellings:
    """How the parts of a file spell each positive label. A label that one part lacks may be in another."""

    def __init__(self, positive: Sequence[str]) -> None:
        self._seen: dict[str, set[str]] = {value: set() for value in positive}
        self._absent: dict[str, InputError] = {}

    def positives_among(self, rows: Ints, labels: Labels) -> Ints:
        codes = []
        for value, seen in self._seen.items():
            try:
                codes.append(labels.find(value))
                seen.add(labels.names[codes[-1]])
            except InputError as error:
                self._absent[value] = error
        return rows[np.isin(labels.codes[rows], codes)]

    def names(self, folds_case: bool) -> list[str]:
        """One for each label, once all parts are read."""
        for value, seen in self._seen.items():
            if not seen:
                raise self._absent[value]
            if len(seen) > 1 and not folds_case:
                raise InputError(
                    f"The label is spelled in several ways: {sorted(seen)}.",
                    advice="Spell it one way, or pass --case fold.",
                    option="case",
                )
        return list(dict.fromkeys(map(min, self._seen.values())))


def _streamed(options: HullOptions, notify: Notify) -> Report:
    """The hull of all rows is that of the hull so far and the next part."""
    file = options.file
    spellings = _LabelSpellings(file.choice.positive)
    kinds: dict[str, str] | None = None
    found: Hull | None = None
    support: Ints | None = None  # known only while there has been one part
    n_points = 0
    for table in stream_table(
        str(file.path), file.read, notify, PART, expectation(options, takes_shapes=True)
    ):
        kinds = kinds or coordinate_kinds(table, options)
        labels, rows = labelled(table, file.choice)
        if labels is not None:
            rows = spellings.positives_among(rows, labels)
            if not len(rows):
                continue
        examples = in_coordinates(table, options, rows, kinds)
        points = examples.points(examples.rows)
        is_first = found is None
        with examples.naming_lines(points=examples.rows):
            found = hull(examples.space, points, options.theta) if found is None else found.extend(points)
        support = support_of(found, points) if is_first else None
        n_points += len(examples.rows)
    names = spellings.names(file.read.case == "fold")
    model = as_model(found).noted(examples.notes.covering(names))
    files = model_file(model, options.output)
    if options.as_json:
        return Report(files=files, facts=_facts(model, n_points))
    return Report(files=files, lines=list(_lines(model, n_points, support, options)))


def _suggested(options: HullOptions, notify: Notify) -> Report:
    """Values of θ to try, for a user who gave none."""
    examples, groups = _read_chosen(options, notify)
    rows = examples.rows
    picture = options.picture
    points = examples.points(rows)
    if groups is None:
        with examples.naming_lines(points=rows):
            hulls = on_the_globe(lambda space: chain(space, points), examples.space, notify)
        found = hulls.suggest()
        first = hulls.at(found[0].theta)
        model = as_model(first)
        space = first.space
    else:
        (space, found), failed = by_group(lambda own: suggestions_by(own, points, groups), examples)
        is_sound = ~np.isin(groups, failed)
        rows, groups = rows[is_sound], groups[is_sound]
    if (
        options.output
        or options.set_aside
        or options.table
        or (picture.plot and (groups is not None or not picture.is_page))
    ):
        raise InputError(
            "There is no hull to write without --theta.", advice=f"Try {some(found)}.", option="theta"
        )
    files = dict(examples.files)
    if picture.plot:  # the page opens on the first suggestion
        model = model.noted(with_positions(examples.notes, model, picture, options.file.read, notify))
        files |= result_files(
            model, None, picture, View(points, listing=listing_of(examples.table, rows)), notify
        )
    if options.as_json:
        steps = [one._asdict() | {"upper": None if one.upper == math.inf else one.upper} for one in found]
        return Report(files=files, facts={"n_points": len(rows), "suggestions": steps})
    return Report(files=files, lines=list(_suggestion_lines(found, len(rows), groups, space, options)))


def _suggestion_lines(
    found: list[Suggestion], n_points: int, groups: Array | None, space: Space, options: HullOptions
) -> Iterator[str]:
    within = "" if groups is None else f" in {counted(len(set(groups)), 'group')}"
    yield f"For these {counted(n_points, 'point')}{within}, the number of blocks stays the same longest at:"
    yield ""
    yield f"{'--theta':>10}  {'blocks':>8}  range of θ"
    for one in found:
        span = f"{rounded(one.lower)} to {rounded(one.upper)}{options.space.traits.unit}"
        yield f"{number(one.theta):>10}  {one.n_blocks:>8,}  {span}"
    yield ""
    yield space_line(space, options)
    if groups is not None:
        yield "For the convex hull of each group, pass --theta inf."
    if options.space.traits.shape == "polygon":
        yield "For a range that holds 95% of new points, pass --holds 0.95. It chooses θ itself."
