"""`weakhull ask`."""

import io
from dataclasses import replace
from typing import Any

import numpy as np

from weakhull.basics import Bools, Floats, InputError, Ints, NoConsistentHull, counted, some, suggestion
from weakhull.cli._console import notify, say_json
from weakhull.cli._flags import Flags
from weakhull.cli._outputs import check_flags, deliver, wants_page, write_results
from weakhull.cli._refusals import by_lines
from weakhull.cli._summary import setting_of
from weakhull.cli.inputs._examples import Examples, in_coordinates, on_the_globe
from weakhull.cli.inputs._sources import read_examples
from weakhull.cli.inputs._vertices import point_names, with_positions
from weakhull.files._options import split
from weakhull.hulls._asking import Questions, questions
from weakhull.hulls._hull_model import HullModel
from weakhull.hulls._ranges import settings_within
from weakhull.io.columns._labels import AmbiguousLabel, Labels
from weakhull.io.columns._origin import unused
from weakhull.io.columns._table import Table
from weakhull.io.columns._where import required_cells
from weakhull.io.tables._write_csv import write_csv
from weakhull.protocols._drawing import View
from weakhull.protocols._forms import form_of, tagged
from weakhull.protocols._registry import space_class
from weakhull.protocols._space import traits_of

Sheet = dict[str, list[str]]  # the rows to label, by column


def run(flags: Flags, count: int, ranges_text: str, noise: float | str) -> None:
    check_flags(replace(flags, output=None if flags.output == "-" else flags.output))
    if wants_page(flags):
        raise InputError("ask draws still pictures only.", advice="End the name in .png, .svg or .pdf.")
    ranges = _ranges(ranges_text, flags) if ranges_text else None
    if flags.file is None:
        space, candidates, settings = settings_within(_space(flags), ranges, count, 0)
        found = questions(space, None, None, candidates, count, noise)
        asked: Any = dict(zip(candidates, settings[found.positions].T, strict=True))
        sheet = _settings(asked, [*candidates, flags.label or "result"])
        _report(flags, found, HullModel(found.hull), View(questions=asked), sheet, count)
        return
    flags = flags if ranges is None else replace(flags, features=",".join(map(_quoted, ranges)))
    examples, labels = read_examples(flags, _in_coordinates, with_unlabelled=True)
    assert labels is not None
    table, rows, (is_positive, names) = examples.table, examples.rows, _positives(labels, flags)
    inside, outside = rows[is_positive[rows]], rows[~is_positive[rows] & (labels.codes[rows] >= 0)]
    empty, space = rows[labels.codes[rows] < 0], examples.space
    positives, negatives, candidates, pending = *map(examples.points, (inside, outside, empty)), None
    if ranges is not None:
        pending, ranges = candidates, {table.resolve(name): limits for name, limits in ranges.items()}
        space, candidates, settings = settings_within(space, ranges, count, len(rows))
        cells = examples.points(rows)  # the ranges are in the file's own units
        candidates = {name: tagged(own, form_of(cells[name])) for name, own in candidates.items()}
    elif not len(empty):
        candidates = _all_points(examples, flags)
    try:
        with examples.naming_lines(positives=inside, negatives=outside, candidates=empty, points=empty):
            found = on_the_globe(
                lambda own: questions(
                    own, positives, negatives, candidates, count, noise, pending, bool(ranges)
                ),
                space,
            )
    except NoConsistentHull as refusal:
        raise by_lines(refusal, table, inside, outside, examples.notes, flags) from None
    model = HullModel(found.hull)
    model.notes = with_positions(examples.notes.covering(names), model, flags)
    if ranges is not None:
        asked = dict(zip(ranges, settings[found.positions].T, strict=True))
        sheet = _settings(asked, table.own_columns, table.has_decimal_commas)
        fixed = {table.resolve(name): cell for name, cell in required_cells(flags.read.where or ()).items()}
        for name in [name for name in sheet if name in fixed and name not in (*ranges, examples.notes.label)]:
            sheet[name] = [fixed[name]] * len(found.positions)
            if not fixed[name]:
                notify(f"Fill in {name!r} in the new rows, or else --where may leave them out.")
        if others := [name for name in sheet if name not in (*ranges, *fixed, examples.notes.label)]:
            notify(f"Ignored {counted(len(others), 'column')} with no range: {some(others, 12)}.")
    elif len(empty):
        asked, sheet = examples.points(empty[found.positions]), _rows(examples, empty[found.positions])
    else:
        asked, known = [candidates[place] for place in found.positions], point_names(model, model.notes)
        sheet = {name: [""] * len(asked) for name in table.own_columns}
        sheet[examples.notes.vertex or "point"] = [known[place] for place in found.positions]
    values = f" ({some(list(dict.fromkeys(labels.texts[outside])), 6)})" * bool(len(outside))
    notify(
        f"So far: {counted(len(inside), 'positive')}, {counted(len(outside), 'negative')}{values}"
        f" and {counted(len(empty), 'row')} with no label."
        + " Only those rows are candidates."
        * bool(len(empty) and flags.graph)
    )
    if strays := sum(map(len, found.hull.set_aside)):
        notify(f"Set aside as strays: {counted(strays, 'labelled row')}.")
    _report(flags, found, model, View(positives, negatives, questions=asked), sheet, count, table.separator)


def _space(flags: Flags) -> Any:
    return space_class(flags.space_name)(*[flags.scale_given] * bool(flags.scale))


def _in_coordinates(table: Table, flags: Flags, rows: Ints) -> Examples:
    """A sheet of settings may start as a header alone."""
    if table.n_rows or not flags.features:
        return in_coordinates(table, flags, rows)
    return Examples(
        table, _space(flags), rows, {table.resolve(name): np.empty(0) for name in split(flags.features)}
    )


def _quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def _ranges(text: str, flags: Flags) -> dict[str, tuple[float, ...]]:
    if flags.features or flags.traits.source != "columns":
        raise InputError(
            "--ranges names the columns itself.", advice="Drop --features, --graph, --matrix and --metric."
        )
    pairs = [one.rpartition("=") for one in split(text)]
    try:
        ranges = {
            name.strip(): tuple(map(float, limits.split(":"))) for name, _, limits in pairs if name.strip()
        }
    except ValueError:
        ranges = {}
    if not ranges or len(ranges) < len(pairs):
        raise InputError(
            f"--ranges is {text!r}.",
            advice="Name each column once, with its least and greatest value and if you wish a step, as in "
            "heat=20:80,minutes=10:60:5.",
        )
    return ranges


def _positives(labels: Labels, flags: Flags) -> tuple[Bools, list[str]]:
    """A label need not have been seen yet, unless it looks like a slip for one that has."""
    known = []
    for value in flags.positive:
        try:
            known.append(labels.names[labels.find(value)])
        except InputError as error:
            # "unsafe" is no slip for "safe", nor the other way round.
            others = [name for name in labels.names if not _ends_alike(name, value)]
            if suggestion(value, others) or isinstance(error, AmbiguousLabel):
                raise
            if labels.names:
                notify(f"No row has the label {value!r} yet. So far there is {some(labels.names, 6)}.")
    return labels.find_all(known)[0], known or list(flags.positive)


def _ends_alike(one: str, other: str) -> bool:
    shorter, longer = sorted((one.casefold(), other.casefold()), key=len)
    return longer.endswith(shorter)


def _all_points(examples: Examples, flags: Flags) -> list[Any]:
    """The candidates, if every row has a label."""
    if not (flags.graph or flags.matrix) or examples.notes.vertex is None:
        more = "" if flags.traits.is_finite else ", or pass --ranges for new settings"
        raise InputError(
            f"Every row of {examples.table.name} has a label.",
            advice=f"Add the rows that could be labelled, with an empty {flags.label!r}{more}.",
        )
    return traits_of(examples.space).points()


def _settings(settings: dict[str, Floats], columns: list[str], has_commas: bool = False) -> Sheet:
    cells = {
        name: [np.format_float_positional(value, trim="-").replace(".", ".,"[has_commas]) for value in column]
        for name, column in settings.items()
    }
    return {name: cells.get(name, [""] * len(next(iter(cells.values())))) for name in columns}


def _rows(examples: Examples, rows: Ints) -> Sheet:
    table = examples.table
    sheet = {name: table.text(name).take(rows).to_pylist() for name in table.own_columns}
    return {unused("line", set(sheet)): list(map(str, table.places[rows])), **sheet}


def _report(
    flags: Flags,
    found: Questions,
    model: HullModel,
    view: View,
    sheet: Sheet,
    count: int,
    separator: str = ",",
) -> None:
    write_csv(stream := io.BytesIO(), list(sheet), list(sheet.values()), separator=separator)
    to_file = flags.output not in (None, "-")
    write_results(
        replace(flags, output=None), model, view, {str(flags.output): stream.getvalue()} if to_file else {}
    )
    if flags.plot and model.space.picture == "terms":
        notify("The picture shows the hull's terms. It has no place for the questions.")
    if flags.as_json:
        rows = [dict(zip(sheet, row, strict=True)) for row in zip(*sheet.values(), strict=True)]
        say_json(
            {
                "n_blocks": found.hull.n_blocks,
                "inside": found.inside,
                "undecided": found.undecided,
                "questions": rows,
            }
        )
        return
    if not to_file:
        deliver(None, stream.getvalue())
    notify(setting_of(model.space, flags))
    if not len(found.positions):
        notify("Nothing is left to ask: every candidate is the same point as a labelled one.")
    elif not found.hull.n_blocks:
        notify("No region is known yet, so the questions are spread over all candidates.")
    else:
        notify(
            f"The hull has {counted(found.hull.n_blocks, 'block')} and holds {found.inside:.1%} of the candidates. "
            f"Another {found.undecided:.1%} are undecided: outside it, but nearer to it than to any negative."
        )
    if 0 < len(found.positions) < count:
        notify(f"Only {counted(len(found.positions), 'distinct point')} had no label.")
