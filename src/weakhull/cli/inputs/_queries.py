"""The rows of a table as points for a saved model. Rows that it cannot judge are counted, and not refused."""

from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from weakhull.basics import Floats, InputError, Ints, counted, message_of
from weakhull.basics._axes import axes_among
from weakhull.cli._console import notify
from weakhull.cli._flags import Flags
from weakhull.cli.inputs._examples import Examples, read_file, shapes_in
from weakhull.cli.inputs._places import located, nearest_junctions, read_places, too_far
from weakhull.cli.inputs._vertices import find_names, has_places, point_names, vertex_column
from weakhull.engines.blocks._predicates import LARGEST
from weakhull.io.columns._labels import Labels
from weakhull.io.columns._table import Table
from weakhull.io.tables._features import labelled, places, read_features
from weakhull.io.tables._header import Expectation
from weakhull.protocols._forms import AS_CATEGORY
from weakhull.protocols._model import Model
from weakhull.spaces.inputs._coordinates import objects


class Queries(NamedTuple):
    model: Model  # on streets, it has the places among its vertices
    examples: Examples
    cause: str  # for which the other rows cannot be judged


def _sources(names: list[str], model: Model, table: Table) -> list[str]:
    """The table's columns for the model's. Coordinates may have other names, or be the table's geometry."""
    ours, theirs = (
        axes_among(model.space.kinds()),
        axes_among(table.axes or table.columns, bool(model.space.fixed_crs)),
    )
    own = ours[:2] if ours else tuple(model.space.kinds()) * bool(model.space.fixed_crs)
    has_own = {name.casefold() for name in own} <= {column.casefold() for column in table.columns}
    if not (own and theirs) or has_own:
        return names
    if not (table.axes or model.space.fixed_crs or (ours and ours.in_degrees and theirs.in_degrees)):
        return names
    notify(
        f"The columns {theirs.east} and {theirs.north} of {table.name} are taken as the model's {' and '.join(own)}."
    )
    return [dict(zip(own, theirs[:2], strict=True)).get(name, name) for name in names]


def _features(model: Model, flags: Flags, is_drawn: bool = False) -> Examples:
    ranks = [name for name, form in model.space.forms().items() if form.kind == "rank"]
    every = model.space.kinds() | dict.fromkeys(ranks, "category")
    kinds = {name: every[name] for name in model.needed()} if model.named and not is_drawn else every
    flags = replace(
        flags, read=replace(flags.read, case=flags.read.case or ("fold" if model.notes.case else None))
    )
    names = {*flags.named(), *(name for name in every if not name.isdigit())}
    expected = Expectation(names, empty_rows=True, columns=list(every), crs=model.space.crs())
    if model.takes_shapes and len(every) == 2:
        expected = replace(expected, shapes="wanted" if model.space.crs() or model.space.forms() else "taken")
    table = read_file(flags, expected)
    sources = _sources(list(kinds), model, table)
    if not model.named and not set(sources) <= set(table.columns):
        if len(table.columns) != len(kinds):
            raise InputError(
                f"The model's columns have no names, so {table.name} must have exactly {len(kinds)} columns, "
                f"or columns called {', '.join(sources[:3])} and so on."
            )
        sources = table.columns
        notify(f"The model's columns have no names, so those of {table.name} are taken in order.")
    try:
        read = dict(zip(map(table.resolve, sources), kinds.values(), strict=True))
    except InputError as error:
        empty = "; its cells may be empty" * model.takes_missing
        raise InputError(
            message_of(error).text + f" The model reads that column, so add it{empty}.",
            advice="Or learn again with other --features.",
        ) from None
    for name, source in zip(kinds, read, strict=True):
        # A coordinate that was only ever yes or no may be any number now.
        if name in (model.notes.booleans or ()) and table.kind(source) != "number":
            read[source] = "boolean"
    if not kinds:  # it has no rule, and so needs only the number of rows
        return Examples(table, None, np.arange(table.n_rows), {"": np.zeros(table.n_rows)})
    known = {source: list(map(str, model.levels(name))) for name, source in zip(kinds, read, strict=True)}
    found, unreadable = read_features(table, read, None, known)
    cells = dict(zip(kinds, found.values(), strict=True))
    for name, column in cells.items():
        if kinds[name] == "category":
            cells[name] = _as_levels(column, model, name, flags)
        else:
            unreadable |= np.abs(column) > LARGEST
    rows = np.flatnonzero(~unreadable & model.judges(cells))
    return Examples(table, None, rows, shapes_in(table, read) or cells)


def _as_levels(column: Any, model: Model, name: str, flags: Flags) -> Any:
    """Text as the model's own values, which may be numbers. Values that it has not seen are named in a notice."""
    from weakhull.columns._levels import respelled

    levels, found = respelled(set(column) - {None}, model.levels(name)), {}
    folded = {str(level).casefold(): level for level in model.levels(name)}
    for text in sorted(set(column) - {None} - set(levels)):
        if flags.read.case != "keep" and text.casefold() in folded:
            found[text] = folded[text.casefold()]
            if flags.read.case is None:
                notify(
                    f"In column {name!r}, {text!r} is taken as {found[text]!r}. To keep them apart, pass --case keep."
                )
    if unseen := sorted(set(column) - {None} - set(levels) - set(found)):
        notify(
            f"Column {name!r} has {counted(len(unseen), 'value')} that no rule knows, such as {unseen[0]!r}."
        )
    return AS_CATEGORY.tagged(objects(levels.get(text, found.get(text, text)) for text in column))


def _by_coordinates(model: Model, flags: Flags, known: Floats) -> tuple[Table, Ints]:
    examples, place = _features(model, flags), {tuple(point): row for row, point in enumerate(known.tolist())}
    points = np.column_stack(list(examples.points(np.arange(examples.table.n_rows)).values())).tolist()
    return examples.table, np.array([place.get(tuple(point), -1) for point in points], np.int64)


def _on_streets(model: Model, flags: Flags, is_drawn: bool) -> tuple[Table, Queries | None]:
    """The table of a model in a finite space; and its rows, if they are places."""
    names, saved, streets = point_names(model, model.notes), model.notes.vertex, model.space.streets()
    headings = {flags.vertex or saved or "", *flags.named()} - set(names)
    crs = streets.ground.crs if streets else model.notes.crs
    table = read_file(
        flags, Expectation({*names, *flags.named()}, empty_rows=True, columns=headings, crs=crs or None)
    )
    has_junctions = len(model.notes.positions or ()) == len(names)
    if crs is None or not (streets or has_junctions) or (streets and saved in table.columns):
        return table, None
    if not (columns := has_places(table, flags, names, bool(saved))):
        return table, None
    cells, points = read_places(table, columns, None, crs), np.full(table.n_rows, None)
    rows = np.flatnonzero(~np.isnan(list(cells.values())).any(axis=0))
    if streets:
        found, rows = located(table, cells, rows, streets)
        model, points[rows] = (model, model.space.nearer_ends(found)) if is_drawn else model.at_places(found)
    else:
        known = np.nan_to_num(np.array(model.notes.positions, float))
        junctions = nearest_junctions(
            np.column_stack(list(cells.values()))[rows], known, model.space.edges()[0], crs
        )
        points[rows], rows = objects(model.space.points())[junctions], rows[junctions >= 0]
        notify(f"This model has no streets, so each place in {table.name} stands for its nearest junction.")
    cause = too_far(streets) if streets else "no junction is near"
    return table, Queries(model, Examples(table, None, rows, points), f"a coordinate is missing, or {cause}")


def _by_name(model: Model, flags: Flags, table: Table) -> Ints:
    names, saved = point_names(model, model.notes), model.notes.vertex
    if not (saved or flags.vertex or model.space.names_points()) and table.n_rows == len(names):
        notify(
            f"The model's points have no names, so the rows of {table.name} are taken in order. "
            "To go by numbers from 0, pass --vertex."
        )
        return np.arange(len(names))
    vertex = flags.vertex or (saved if saved in table.columns else None)
    return find_names(table.names(vertex_column(table, replace(flags, vertex=vertex))), names)


def _in_finite_space(model: Model, flags: Flags, is_drawn: bool) -> Queries:
    if not flags.vertex and (known := model.space.coordinates()) is not None:
        table, found = _by_coordinates(model, flags, known)
    else:
        table, queries = _on_streets(model, flags, is_drawn)
        if queries:
            return queries
        found = _by_name(model, flags, table)
    examples = Examples(table, None, np.flatnonzero(found >= 0), objects(model.space.points())[found])
    return Queries(model, examples, "the model's space has no such point")


def read_queries(model: Model, flags: Flags, is_drawn: bool = False) -> tuple[Model, Examples]:
    """The model that answers for the rows, and those. A picture may show any column; a prediction needs some."""
    if model.space.is_finite:
        model, examples, cause = _in_finite_space(model, flags, is_drawn)
    else:
        examples, cause = (
            _features(model, flags, is_drawn),
            "a feature is missing, unreadable or out of range",
        )
    if len(rows := np.delete(np.arange(examples.table.n_rows), examples.rows)):
        notify(f"Cannot judge {counted(len(rows), 'row')}, because {cause}: {places(examples.table, rows)}.")
    return model, examples


def saved_labels(model: Model, flags: Flags, queries: Examples) -> tuple[Flags, Labels | None, Ints]:
    """The flags, with what the model remembers of its labels; the labels; and the rows that have one."""
    saved = model.notes
    label = flags.label
    if label is None and saved.label:
        with suppress(InputError):
            label = queries.table.resolve(saved.label)
    if saved.limits and not flags.positive:
        flags = replace(flags, at_least=saved.limits[0], at_most=saved.limits[1])
    positive = flags.positive or saved.positives or ([saved.positive] if saved.positive else [])
    if model.one_class and label and not positive:
        raise InputError("The model does not say which label is positive.", advice="Pass --positive.")
    flags = replace(flags, label=label, positive=positive)
    labels, known = labelled(queries.table, flags)
    return flags, labels, np.intersect1d(queries.rows, known)
