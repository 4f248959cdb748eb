"""The rows of a table as points for a saved model. Rows that it cannot judge are counted, and not refused."""

import re
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from weakhull.basics import Array, Floats, InputError, Ints, Message, counted, message_of
from weakhull.basics._axes import axes_among
from weakhull.columns._levels import respelled
from weakhull.engines.blocks._predicates import LARGEST
from weakhull.files._options import ColumnChoice, Notify
from weakhull.files._spelling import skeleton
from weakhull.hulls._design_report import DesignReport, specifications_of
from weakhull.io.columns._labels import Labels
from weakhull.io.columns._table import Table, places
from weakhull.io.tables._features import labelled, read_features
from weakhull.io.tables._header import Expectation
from weakhull.io.tables._read import read_table
from weakhull.jobs._options import DataFile
from weakhull.jobs.inputs._examples import Examples, shapes_in
from weakhull.jobs.inputs._places import located, nearest_junctions, read_places, too_far
from weakhull.jobs.inputs._vertices import find_names, place_columns_to_use, point_names, vertex_column
from weakhull.protocols._abilities import HasEdges, HasMatrix, coordinates_of, points_of
from weakhull.protocols._forms import AS_CATEGORY
from weakhull.protocols._model import Model
from weakhull.spaces._on_streets import nearer_ends, streets_of
from weakhull.spaces.inputs._coordinates import objects


class Queries(NamedTuple):
    model: Model  # on streets, it has the places among its vertices
    examples: Examples
    cause: str  # for which the other rows cannot be judged


def read_queries(
    model: Model, file: DataFile, notify: Notify, is_drawn: bool = False
) -> tuple[Model, Examples]:
    """The model that answers for the rows, and those. A picture may show any column; a prediction needs some."""
    if model.traits.is_finite:
        model, examples, cause = _in_finite_space(model, file, notify, is_drawn)
    else:
        examples = _features(model, file, notify, is_drawn)
        cause = "a feature is missing, unreadable or out of range"
    if len(rows := np.delete(np.arange(examples.table.n_rows), examples.rows)):
        notify(f"Cannot judge {counted(len(rows), 'row')}, because {cause}: {places(examples.table, rows)}.")
    return model, examples


def saved_labels(
    model: Model, choice: ColumnChoice, queries: Examples
) -> tuple[ColumnChoice, Labels | None, Ints]:
    """The choice, with what the model remembers of its labels; the labels; and the rows that have one."""
    if model.one_class and (design := model.subject.design) and choice.label is None:
        return _by_specifications(design, choice, queries)
    saved = model.notes
    label = choice.label
    if label is None and saved.label:
        with suppress(InputError):
            label = queries.table.resolve(saved.label)
    if saved.limits and not choice.positive:
        choice = replace(choice, at_least=saved.limits[0], at_most=saved.limits[1])
    positive = choice.positive or saved.positives or ([saved.positive] if saved.positive else [])
    if model.one_class and label and not positive:
        raise InputError(
            "The model does not say which label is positive.", advice="Pass --positive.", option="positive"
        )
    choice = replace(choice, label=label, positive=positive)
    labels, known = labelled(queries.table, choice)
    return choice, labels, np.intersect1d(queries.rows, known)


def _by_specifications(
    design: DesignReport, choice: ColumnChoice, queries: Examples
) -> tuple[ColumnChoice, Labels | None, Ints]:
    """A table with none of the responses has no labels."""
    from weakhull.jobs.inputs._runs import verdicts

    table = queries.table
    specifications, lost = specifications_of(design)
    if not {skeleton(one.column) for one in specifications} & set(map(skeleton, table.columns)):
        return choice, None, queries.rows
    labels = verdicts(table, specifications, lost)
    if len(lacking := np.flatnonzero(labels.codes < 0)):
        table.notify(
            f"Left out {counted(len(lacking), 'run')} that may or may not have passed: {places(table, lacking)}."
        )
    choice = replace(choice, label=" and ".join(map(str, specifications)), positive=["pass"])
    return choice, labels, np.setdiff1d(queries.rows, lacking)


def tell_caution(model: Model, file: DataFile, verb: str, notify: Notify) -> None:
    if model.caution and file.read.where:
        notify(model.caution)
    elif model.caution:
        notify(Message(model.caution, advice=f"To {verb} only the rows that fit, pass --where."))


def _features(model: Model, file: DataFile, notify: Notify, is_drawn: bool = False) -> Examples:
    ranks = [name for name, form in model.features.forms.items() if form.kind == "rank"]
    every = model.features.kinds | dict.fromkeys(ranks, "category")
    kinds = {name: every[name] for name in model.needed()} if model.named and not is_drawn else every
    read = file.read
    if read.case is None and model.notes.case:
        read = replace(read, case="fold")
    names = {*file.choice.named(), *(name for name in every if not name.isdigit())}
    expected = Expectation(names, empty_rows=True, columns=list(every), crs=model.features.crs)
    if model.takes_shapes and len(every) == 2:
        expected = replace(
            expected, shapes="wanted" if model.features.crs or model.features.forms else "taken"
        )
    table = read_table(file.path or "-", read, notify, expected)
    sources = _source_kinds(kinds, model, table)
    if not kinds:  # it has no rule, and so needs only the number of rows
        return Examples(table, None, np.arange(table.n_rows), {"": np.zeros(table.n_rows)})
    known = {source: list(map(str, model.levels(name))) for name, source in zip(kinds, sources, strict=True)}
    found, unreadable = read_features(table, sources, None, known)
    cells = dict(zip(kinds, found.values(), strict=True))
    for name, column in cells.items():
        if kinds[name] == "category":
            cells[name] = _as_levels(column, model, name, read.case, notify)
        else:
            unreadable |= np.abs(column) > LARGEST
    rows = np.flatnonzero(~unreadable & model.judges(cells))
    return Examples(table, None, rows, shapes_in(table, sources) or cells)


def _source_kinds(kinds: dict[str, str], model: Model, table: Table) -> dict[str, str]:
    """The table's column for each of the model's, and how to read it."""
    names = _renamed_axes(list(kinds), model, table)
    if not model.named and not set(names) <= set(table.columns):
        if len(table.columns) != len(kinds):
            raise InputError(
                f"The model's columns have no names, so {table.name} must have exactly {len(kinds)} columns, "
                f"or columns called {', '.join(names[:3])} and so on."
            )
        names = table.columns
        table.notify(f"The model's columns have no names, so those of {table.name} are taken in order.")
    sources = {}
    for name, kind in zip(names, kinds.values(), strict=True):
        try:
            sources[table.resolve(name)] = kind
        except InputError as error:
            empty = "; its cells may be empty" if model.takes_missing else ""
            raise InputError(
                message_of(error).text + f" The model reads that column, so add it{empty}.",
                advice="Or learn again with other --features.",
                column=name,
            ) from None
    for name, source in zip(kinds, sources, strict=True):
        # A coordinate that was only ever yes or no may be any number now.
        if name in (model.notes.booleans or ()) and table.kind(source) != "number":
            sources[source] = "boolean"
    return sources


def _renamed_axes(names: list[str], model: Model, table: Table) -> list[str]:
    """The model's coordinates may have other names in the table, or be its geometry."""
    fixed_crs = model.traits.fixed_crs
    ours = axes_among(model.features.kinds)
    theirs = axes_among(table.axes or table.columns, bool(fixed_crs))
    if not theirs or not (ours or fixed_crs):
        return names
    own = ours[:2] if ours else tuple(model.features.kinds)
    if {name.casefold() for name in own} <= {column.casefold() for column in table.columns}:
        return names
    if not (table.axes or fixed_crs or (ours and ours.in_degrees and theirs.in_degrees)):
        return names
    table.notify(
        f"The columns {theirs.east} and {theirs.north} of {table.name} are taken as the model's {' and '.join(own)}."
    )
    renamed = dict(zip(own, theirs[:2], strict=True))
    return [renamed.get(name, name) for name in names]


def _as_levels(column: Array, model: Model, name: str, case: str | None, notify: Notify) -> Array:
    """Text as the model's own values, which may be numbers. Values that it has not seen are named in a notice."""

    texts = set(column) - {None}
    levels = dict(respelled(texts, model.levels(name)))
    folded = {str(level).casefold(): level for level in model.levels(name)}
    for text in sorted(texts - set(levels)):
        if case != "keep" and text.casefold() in folded:
            levels[text] = folded[text.casefold()]
            if case is None:
                notify(
                    f"In column {name!r}, {text!r} is taken as {levels[text]!r}. To keep them apart, pass --case keep."
                )
    if padded := _with_zeros(texts - set(levels), model.levels(name)):
        levels |= padded
        notify(
            f"In column {name!r}, {min(padded)!r} is taken as {padded[min(padded)]!r}, since codes lose their "
            "leading zeros in a spreadsheet."
        )
    if unseen := sorted(texts - set(levels)):
        notify(
            f"Column {name!r} has {counted(len(unseen), 'value')} that no rule knows, such as {unseen[0]!r}."
        )
    return AS_CATEGORY.tagged(objects(levels.get(text, text) for text in column))


def _with_zeros(texts: set[str], known: list[Any]) -> dict[str, Any]:
    """The known code for each text that is a plain whole number, as a data frame would have read it."""
    numbers = {int(text): text for text in texts if re.fullmatch("[1-9][0-9]{0,14}|0", text)}
    return {numbers[number]: code for number, code in respelled(numbers, known).items()}


def _in_finite_space(model: Model, file: DataFile, notify: Notify, is_drawn: bool) -> Queries:
    if not file.choice.vertex and (known := coordinates_of(model.space)) is not None:
        features = _features(model, file, notify)
        table = features.table
        found = _by_coordinates(features, known)
    else:
        table = _read_points(model, file, notify)
        if columns := _place_columns(model, file.choice, table):
            return _on_streets(model, table, columns, is_drawn)
        found = _by_name(model, file.choice, table)
    examples = Examples(table, None, np.flatnonzero(found >= 0), objects(points_of(model.space))[found])
    return Queries(model, examples, "the model's space has no such point")


def _by_coordinates(features: Examples, known: Floats) -> Ints:
    place = {tuple(point): row for row, point in enumerate(known.tolist())}
    points = np.column_stack(list(features.points(np.arange(features.table.n_rows)).values())).tolist()
    return np.array([place.get(tuple(point), -1) for point in points], np.int64)


def _by_name(model: Model, choice: ColumnChoice, table: Table) -> Ints:
    names = point_names(model, model.notes)
    saved = model.notes.vertex
    is_numbered = isinstance(model.space, HasMatrix) and model.space.names is None
    if is_numbered and not (saved or choice.vertex) and table.n_rows == len(names):
        table.notify(
            f"The model's points have no names, so the rows of {table.name} are taken in order. "
            "To go by numbers from 0, pass --vertex."
        )
        return np.arange(len(names))
    vertex = choice.vertex or (saved if saved in table.columns else None)
    return find_names(table.names(vertex_column(table, replace(choice, vertex=vertex))), names)


def _street_crs(model: Model) -> str | None:
    """None if it was not learned on streets, and empty if their system is not known."""
    streets = streets_of(model.space)
    return streets.ground.crs if streets else model.notes.crs


def _read_points(model: Model, file: DataFile, notify: Notify) -> Table:
    """The table for a model in a finite space, whose rows are names or places."""
    names = set(point_names(model, model.notes))
    asked = file.choice.named()
    headings = {file.choice.vertex or model.notes.vertex or "", *asked} - names
    expected = Expectation(names | asked, empty_rows=True, columns=headings, crs=_street_crs(model) or None)
    return read_table(file.path or "-", file.read, notify, expected)


def _place_columns(model: Model, choice: ColumnChoice, table: Table) -> list[str]:
    """Nothing, unless the rows are places on streets."""
    if _street_crs(model) is None:
        return []
    names = point_names(model, model.notes)
    saved = model.notes.vertex
    if streets_of(model.space):
        if saved in table.columns:
            return []
    elif len(model.notes.positions or ()) != len(names):
        return []
    return place_columns_to_use(table, choice, names if saved else [])


def _on_streets(model: Model, table: Table, columns: list[str], is_drawn: bool) -> Queries:
    crs = _street_crs(model) or ""
    cells = read_places(table, columns, None, crs)
    rows = np.flatnonzero(~np.isnan(list(cells.values())).any(axis=0))
    points = np.full(table.n_rows, None)
    if streets := streets_of(model.space):
        found, rows = located(table, cells, rows, streets, table.notify)
        if is_drawn:
            points[rows] = nearer_ends(model.space, found)
        else:
            model, points[rows] = model.at_places(found)
        cause = too_far(streets)
    else:
        given = np.column_stack(list(cells.values()))[rows]
        known = np.nan_to_num(np.array(model.notes.positions, float))
        assert isinstance(model.space, HasEdges)
        junctions = nearest_junctions(given, known, model.space._edge_list()[0], crs)
        points[rows] = objects(points_of(model.space))[junctions]
        rows = rows[junctions >= 0]
        table.notify(
            f"This model has no streets, so each place in {table.name} stands for its nearest junction."
        )
        cause = "no junction is near"
    return Queries(model, Examples(table, None, rows, points), f"a coordinate is missing, or {cause}")
