"""The rows of a table as points for a saved model. Rows that it cannot judge are counted, and not refused."""

from dataclasses import replace
from typing import Any

import numpy as np

from weakhull.basics import Floats, InputError, Ints, counted
from weakhull.basics._axes import axes_among
from weakhull.cli._console import notify
from weakhull.cli._options import Flags
from weakhull.cli.inputs._examples import Examples, read_file
from weakhull.cli.inputs._junctions import nearest_junctions, place_cells
from weakhull.cli.inputs._vertices import find_names, point_names, vertex_column
from weakhull.engines.blocks._predicates import LARGEST
from weakhull.io.columns._table import Table
from weakhull.io.tables._features import places, read_features
from weakhull.io.tables._header import Expectation
from weakhull.protocols._forms import AS_CATEGORY
from weakhull.protocols._model import Model
from weakhull.spaces.inputs._coordinates import objects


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
    table = read_file(flags, Expectation(names, empty_rows=True, columns=list(every), crs=model.space.crs()))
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
            f"{error} The model reads that column, so add it{empty}. Or learn again with other --features."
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
    return Examples(table, None, np.flatnonzero(~unreadable & model.judges(cells)), cells)


def _as_levels(column: Any, model: Model, name: str, flags: Flags) -> Any:
    """Text as the model's own values, which may be numbers. Values that it has not seen are named in a notice."""
    from weakhull.estimators._levels import respelled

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
    points = np.column_stack(list(dict(examples.cells).values())).tolist()
    return examples.table, np.array([place.get(tuple(point), -1) for point in points], np.int64)


def _by_name(model: Model, flags: Flags) -> tuple[Table, Ints]:
    names, saved = point_names(model, model.notes), model.notes.vertex
    headings = {flags.vertex or saved or "", *flags.named()} - set(names)
    crs, positions = model.notes.crs, model.notes.positions or []
    table = read_file(
        flags, Expectation({*names, *flags.named()}, empty_rows=True, columns=headings, crs=crs or None)
    )
    if (
        crs is not None
        and len(positions) == len(names)
        and not flags.vertex
        and (cells := place_cells(table, None))
    ):
        rows = np.flatnonzero(np.isfinite(list(cells.values())).all(axis=0))
        return table, nearest_junctions(table, cells, rows, np.nan_to_num(np.array(positions, float)), crs)
    if not (saved or flags.vertex or model.space.names_points()) and table.n_rows == len(names):
        notify(
            f"The model's points have no names, so the rows of {table.name} are taken in order. "
            "To go by numbers from 0, pass --vertex."
        )
        return table, np.arange(len(names))
    vertex = flags.vertex or (saved if saved in table.columns else None)
    return table, find_names(table.names(vertex_column(table, replace(flags, vertex=vertex))), names)


def read_queries(model: Model, flags: Flags, is_drawn: bool = False) -> Examples:
    """A picture may show any column, and a prediction needs only some."""
    if model.space.is_finite:
        known = None if flags.vertex else model.space.coordinates()
        table, found = _by_name(model, flags) if known is None else _by_coordinates(model, flags, known)
        examples = Examples(table, None, np.flatnonzero(found >= 0), objects(model.space.points())[found])
        cause = "the model's space has no such point"
    else:
        examples, cause = (
            _features(model, flags, is_drawn),
            "a feature is missing, unreadable or out of range",
        )
    if len(rows := np.delete(np.arange(examples.table.n_rows), examples.rows)):
        notify(f"Cannot judge {counted(len(rows), 'row')}, because {cause}: {places(examples.table, rows)}.")
    return examples
