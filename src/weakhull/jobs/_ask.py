"""`weakhull ask`."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from weakhull.basics import Bools, InputError, Ints, NoConsistentHull, counted, some, suggestion
from weakhull.files._options import Notify, split
from weakhull.hulls._asking import Questions, questions
from weakhull.hulls._hull_model import HullModel
from weakhull.hulls._new_settings import NewSettings, SettingRanges, settings_within
from weakhull.io.columns._labels import AmbiguousLabel, Labels
from weakhull.io.columns._origin import unused
from weakhull.io.columns._table import Table
from weakhull.jobs._new_rows import ToLabel, as_csv, as_records, parsed_ranges, rows_for, setting_rows
from weakhull.jobs._options import LearningOptions
from weakhull.jobs._outputs import check_picture, result_files
from weakhull.jobs._refusals import by_lines
from weakhull.jobs._report import Report
from weakhull.jobs._space_lines import space_line
from weakhull.jobs.inputs._examples import Examples, in_coordinates, label_notes, new_space, on_the_globe
from weakhull.jobs.inputs._sources import read_examples
from weakhull.jobs.inputs._vertices import point_names, with_positions
from weakhull.protocols._abilities import points_of
from weakhull.protocols._choices import Noise
from weakhull.protocols._drawing import View
from weakhull.protocols._forms import form_of, tagged
from weakhull.protocols._space import Space


@dataclass(frozen=True, kw_only=True)
class AskOptions(LearningOptions):
    count: int = 1
    ranges: str | None = None
    noise: Noise = 0.0
    mixture: str | None = None


class _SoFar(NamedTuple):
    """The rows of FILE, by what is known of them."""

    examples: Examples
    inside: Ints
    outside: Ints
    unlabelled: Ints


class _Candidates(NamedTuple):
    space: Space
    points: Any
    new: NewSettings | None = None  # if they are new settings

    def placed(self, points: Any, role: str) -> Any:
        return points if self.new is None else self.new.placed(points, role)


class _Round(NamedTuple):
    """The next questions."""

    found: Questions
    model: HullModel
    view: View
    rows: ToLabel
    separator: str
    files: dict[str, bytes]  # about the input


def run(options: AskOptions, notify: Notify) -> Report:
    path = None if options.output == "-" else options.output
    check_picture(options.picture)
    if options.picture.is_page:
        raise InputError(
            "ask draws still pictures only.", advice="End the name in .png, .svg or .pdf.", option="plot"
        )
    if options.ranges and (options.file.choice.features or options.space.traits.source != "columns"):
        raise InputError(
            "--ranges names the columns itself.",
            advice="Drop --features, --graph, --matrix and --metric.",
            option="ranges",
        )
    ranges = parsed_ranges(options.ranges, options.mixture)
    if options.file.path is None:
        found, model, view, rows, separator, files = _first_round(ranges, options)
    else:
        found, model, view, rows, separator, files = _next_round(ranges, options, notify)

    csv = as_csv(rows, separator)
    if path is not None:
        files = files | {path: csv}
    files = files | result_files(model, None, options.picture, view, notify)
    notices = []
    if options.picture.plot and model.traits.shape == "subcube":
        notices.append("The picture shows the hull's terms. It has no place for the questions.")
    if options.as_json:
        facts = {
            "n_blocks": found.hull.n_blocks,
            "inside": found.inside,
            "undecided": found.undecided,
            "questions": as_records(rows),
        }
        return Report(files=files, notices=notices, facts=facts)
    notices += [space_line(found.hull.space, options), *_progress(found, options.count)]
    return Report(files=files, data=csv if path is None else None, notices=notices)


def _first_round(ranges: SettingRanges | None, options: AskOptions) -> _Round:
    assert ranges is not None
    new = settings_within(new_space(options.space, options.space.parsed_scale()), ranges, options.count, 0)
    found = questions(new.space, None, None, new.points, options.count, options.noise)
    asked = ranges.given_as(new.rows[found.positions])
    rows = setting_rows(asked, [*asked, options.file.choice.label or "result"])
    return _Round(found, HullModel(found.hull), View(questions=new.placed(asked, "ranges")), rows, ",", {})


def _next_round(ranges: SettingRanges | None, options: AskOptions, notify: Notify) -> _Round:
    if ranges is not None:
        choice = replace(options.file.choice, features=",".join(map(_quoted, ranges.names or ())))
        options = replace(options, file=replace(options.file, choice=choice))
    examples, labels = read_examples(options, notify, _in_coordinates, with_unlabelled=True)
    assert labels is not None
    table = examples.table
    rows = examples.rows
    is_positive, names = _positives(labels, options, notify)
    has_label = labels.codes[rows] >= 0
    so_far = _SoFar(examples, rows[is_positive[rows]], rows[~is_positive[rows] & has_label], rows[~has_label])
    if ranges is not None:
        ranges = ranges._replace(names=list(map(table.resolve, ranges.names or ())))
    candidates = _candidates(so_far, ranges, options)
    found = _choose(so_far, candidates, options)
    model = HullModel(found.hull)
    notes = examples.notes.covering(names)
    model = model.noted(with_positions(notes, model, options.picture, options.file.read, notify))

    asked, to_label = _chosen(so_far, candidates, found.positions, model, options)
    notify(_so_far_text(so_far, labels, options))
    if strays := sum(map(len, found.hull.set_aside)):
        notify(f"Set aside as strays: {counted(strays, 'labelled row')}.")
    positives, negatives = (
        candidates.placed(examples.points(own), "points") for own in (so_far.inside, so_far.outside)
    )
    view = View(positives, negatives, questions=candidates.placed(asked, "ranges"))
    return _Round(found, model, view, to_label, table.separator, examples.files)


def _candidates(so_far: _SoFar, ranges: SettingRanges | None, options: AskOptions) -> _Candidates:
    """New settings within the ranges; or the rows with no label; or, if there are none, all vertices."""
    examples = so_far.examples
    if ranges is not None:
        cells = examples.points(examples.rows)  # the ranges are in the file's own units
        new = settings_within(examples.space, ranges.like(cells), options.count, len(examples.rows))
        points = {name: tagged(own, form_of(cells[name])) for name, own in ranges.given_as(new.rows).items()}
        return _Candidates(new.space, new.placed(points, "ranges"), new)
    if len(so_far.unlabelled):
        return _Candidates(examples.space, examples.points(so_far.unlabelled))
    if not (options.space.graph or options.space.matrix) or examples.notes.vertex is None:
        more = "" if options.space.traits.is_finite else ", or pass --ranges for new settings"
        raise InputError(
            f"Every row of {examples.table.name} has a label.",
            advice=f"Add the rows that could be labelled, with an empty {options.file.choice.label!r}{more}.",
            column=examples.notes.label,
        )
    return _Candidates(examples.space, points_of(examples.space))


def _choose(so_far: _SoFar, candidates: _Candidates, options: AskOptions) -> Questions:
    examples, inside, outside, unlabelled = so_far
    positives, negatives = (candidates.placed(examples.points(own), "points") for own in (inside, outside))
    are_new = candidates.new is not None
    pending = candidates.placed(examples.points(unlabelled), "points") if are_new else None

    def ask_in(space: Space) -> Questions:
        return questions(
            space, positives, negatives, candidates.points, options.count, options.noise, pending, are_new
        )

    try:
        with examples.naming_lines(
            positives=inside, negatives=outside, candidates=unlabelled, points=unlabelled
        ):
            return on_the_globe(ask_in, candidates.space, examples.table.notify)
    except NoConsistentHull as refusal:
        raise by_lines(refusal, examples, inside, outside, options.space) from None


def _chosen(
    so_far: _SoFar, candidates: _Candidates, positions: Ints, model: HullModel, options: AskOptions
) -> tuple[Any, ToLabel]:
    """The candidates at these positions: as points, and as rows for FILE."""
    examples = so_far.examples
    table = so_far.examples.table
    if new := candidates.new:
        asked = new.ranges.given_as(new.rows[positions])
        return asked, rows_for(table, asked, [examples.notes.label], {}, options.file.read.where or ())
    if len(so_far.unlabelled):
        rows = so_far.unlabelled[positions]
        cells = {name: table.text(name).take(rows).to_pylist() for name in table.own_columns}
        return examples.points(rows), {
            unused("line", set(cells)): list(map(str, table.places[rows])),
            **cells,
        }
    names = point_names(model, model.notes)
    cells = {name: [""] * len(positions) for name in table.own_columns}
    cells[examples.notes.vertex or "point"] = [names[place] for place in positions]
    return [candidates.points[place] for place in positions], cells


def _in_coordinates(table: Table, options: LearningOptions, rows: Ints) -> Examples:
    """A sheet of settings may start as a header alone."""
    choice = options.file.choice
    if table.n_rows or not choice.features:
        return in_coordinates(table, options, rows)
    space = new_space(options.space, options.space.parsed_scale())
    cells = {table.resolve(name): np.empty(0) for name in split(choice.features)}
    return Examples(table, space, rows, cells, label_notes(table, choice))


def _quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def _positives(labels: Labels, options: AskOptions, notify: Notify) -> tuple[Bools, list[str]]:
    """A label need not have been seen yet, unless it looks like a slip for one that has."""
    wanted = options.file.choice.positive
    known = []
    for value in wanted:
        try:
            known.append(labels.names[labels.find(value)])
        except InputError as error:
            # "unsafe" is no slip for "safe", nor the other way round.
            others = [name for name in labels.names if not _ends_alike(name, value)]
            if suggestion(value, others) or isinstance(error, AmbiguousLabel):
                raise
            if labels.names:
                notify(f"No row has the label {value!r} yet. So far there is {some(labels.names, 6)}.")
    return labels.find_all(known)[0], known or list(wanted)


def _ends_alike(one: str, other: str) -> bool:
    shorter, longer = sorted((one.casefold(), other.casefold()), key=len)
    return longer.endswith(shorter)


def _so_far_text(so_far: _SoFar, labels: Labels, options: AskOptions) -> str:
    _, inside, outside, unlabelled = so_far
    values = f" ({some(list(dict.fromkeys(labels.texts[outside])), 6)})" if len(outside) else ""
    text = (
        f"So far: {counted(len(inside), 'positive')}, {counted(len(outside), 'negative')}{values}"
        f" and {counted(len(unlabelled), 'row')} with no label."
    )
    if len(unlabelled) and options.space.graph:
        text += " Only those rows are candidates."
    return text


def _progress(found: Questions, count: int) -> Iterator[str]:
    if not len(found.positions):
        yield "Nothing is left to ask: every candidate is the same point as a labelled one."
    elif not found.hull.n_blocks:
        yield "No region is known yet, so the questions are spread over all candidates."
    else:
        yield (
            f"The hull has {counted(found.hull.n_blocks, 'block')} and holds {found.inside:.1%} of the candidates. "
            f"Another {found.undecided:.1%} are undecided: outside it, but nearer to it than to any negative."
        )
    if 0 < len(found.positions) < count:
        yield f"Only {counted(len(found.positions), 'distinct point')} had no label."
