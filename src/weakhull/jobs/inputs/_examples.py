"""The rows of FILE as labelled points."""

import warnings
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

import numpy as np

from weakhull.basics import (
    Array,
    Floats,
    InputError,
    Ints,
    Option,
    Row,
    Text,
    WeakHullWarning,
    message_of,
    saying,
    some,
)
from weakhull.basics._axes import likeliest_axes
from weakhull.basics._errors import BeyondOneMap
from weakhull.basics._messages import Wording
from weakhull.columns._cells import Columns, equal_rows
from weakhull.columns._guesses import differing_zones, likely_coordinates, zone_column
from weakhull.columns._reading import read_columns
from weakhull.files._options import ColumnChoice, Notify
from weakhull.hulls._guards import Vetted
from weakhull.io.columns._table import Table
from weakhull.io.tables import _features as columns
from weakhull.jobs._options import LearningOptions, Scale, SpaceOptions
from weakhull.protocols._abilities import coordinates_of
from weakhull.protocols._forms import AS_CATEGORY
from weakhull.protocols._notes import Notes
from weakhull.protocols._registry import space_class
from weakhull.protocols._space import Space
from weakhull.protocols._traits import Traits
from weakhull.spaces._polytopes import check_axes
from weakhull.spaces.inputs._coordinates import BadCell
from weakhull.spaces.inputs._geometry import Geometries

T = TypeVar("T")


@dataclass(frozen=True)
class Examples:
    """The rows of a table as points of a space.

    Attributes:
        space: None where a classifier makes its own, or a saved model has one.
        rows: Those of the table that are points.
        cells: For every row of the table: its features, its point of a finite space, or its shape.
        notes: What a model that is learned from them should remember.
        files: What the user asked for about the input itself, such as the loose ends of streets.
    """

    table: Table
    space: Any
    rows: Ints
    cells: dict[str, Array] | Array | Geometries
    notes: Notes = field(default_factory=Notes)
    files: dict[str, bytes] = field(default_factory=dict)

    def points(self, rows: Ints) -> Any:
        if isinstance(self.cells, dict):
            return Vetted({name: column[rows] for name, column in self.cells.items()})
        return self.cells.take(rows) if isinstance(self.cells, Geometries) else self.cells[rows]

    def typed(self, rows: Ints) -> Columns:
        """For a learner of rules, which then guesses no column's kind again."""
        return read_columns(self.points(rows), {})

    def equal_rows(self, rows: Ints) -> Ints:
        """The same number for those of the rows that are the same point, whatever their order."""

        if isinstance(cells := self.points(rows), Geometries):
            cells = dict(zip("xy", cells.places().points.T, strict=True))
        elif not isinstance(cells, dict):
            places = coordinates_of(self.space)
            columns = [AS_CATEGORY.tagged(cells)] if places is None else places[cells.astype(int)].T
            cells = {str(place): column for place, column in enumerate(columns)}
        return equal_rows(read_columns(cells, {}))

    @contextmanager
    def naming_lines(self, **roles: Ints) -> Iterator[None]:
        """Let an error about a cell, or a notice, name its line in the file, and not its row among the points."""
        show = warnings.showwarning

        def line(piece: Wording) -> Text:
            if isinstance(piece, Row) and piece.role in roles:
                noun = "run" if piece.role == "runs" else "point"
                return f"The {noun} on {self.table.where(roles[piece.role][piece.position])}"
            return piece

        def by_lines(message: Any, *where: Any, **more: Any) -> None:
            if isinstance(message, WeakHullWarning):
                message = WeakHullWarning(message_of(message).reworded(line))
            show(message, *where, **more)

        try:
            with warnings.catch_warnings():
                warnings.showwarning = by_lines
                yield
        except BadCell as error:
            row = roles[error.role][error.row or 0]
            raise InputError(
                f"{self.table.name}, {self.table.where(row)}: column {error.column!r} is {error.value!r}.",
                advice=error.advice,
                row=row,
                column=error.column,
            ) from None
        except InputError as error:
            raise saying(error, message_of(error).reworded(line)) from None


def label_notes(table: Table, choice: ColumnChoice) -> Notes:
    """What a model remembers of its labels. Each way to read examples adds its own notes to these."""
    if not choice.label:
        return Notes()
    limits = [choice.at_least, choice.at_most] if choice.outcomes else None
    return Notes(label=table.resolve(choice.label), limits=limits)


def booleans_in(kinds: dict[str, str]) -> list[str]:
    return [name for name, kind in kinds.items() if kind == "boolean"]


def shapes_in(table: Table, columns: Collection[str]) -> Geometries | None:
    """The table's shapes, if it has some and these columns are their coordinates."""
    if not set(columns) & set(table.axes) or (shapes := table.shapes()) is None:
        return None
    if set(columns) != set(table.axes):
        raise InputError(
            f"{table.name} has lines or polygons, which take no other coordinates beside them.",
            advice=f"Use --features {','.join(table.axes)}, or convert them to points.",
            option="features",
        )
    return Geometries(*shapes)


def _check_count(features: list[str], traits: Traits) -> None:
    if traits.width == 2 and len(features) != 2:
        pairs = [f"{axes.east},{axes.north}" for axes in likeliest_axes(features)[:3]]
        raise InputError(
            f"Polygons need two columns, but there are {len(features)}: {some(features, 12)}.",
            advice="Choose two with " + Option("features", " or ".join(pairs) or "x,y") + ".",
        )
    if traits.shape == "polytope":
        check_axes(features, "Choose fewer with " + Option("features"))


def coordinate_kinds(table: Table, options: LearningOptions) -> dict[str, str]:
    """The columns that are the coordinates, and how to read each."""
    traits = options.space.traits

    def preferred(suitable: list[str]) -> list[str]:
        if traits.width == len(table.axes) or table.has_shapes:
            return table.axes
        # Only boxes measure each column on its own. Elsewhere dates and amounts are a last resort.
        plain = (
            suitable if traits.mixes_kinds and traits.norm == 1 else list(filter(table.is_plain, suitable))
        )
        chosen = likely_coordinates(suitable, traits)
        return chosen if chosen != suitable or len(plain) < (traits.width or 1) else plain

    features = columns.choose_features(table, options.file.choice, ("number", "boolean"), preferred)
    _check_count(features, traits)
    zones = zone_column(table.columns, traits)
    if zones and (notice := differing_zones(zones, table.names(zones))):
        table.notify(notice)
    return {name: "boolean" if table.kind(name) == "boolean" else traits.column_kind for name in features}


def scale_for(table: Table, space: SpaceOptions) -> Scale:
    scale = space.parsed_scale()
    return {table.resolve(name): unit for name, unit in scale.items()} if isinstance(scale, dict) else scale


def new_space(options: SpaceOptions, scale: Scale) -> Space:
    """One whose points are coordinates. Not every such class takes a scale."""
    make: Callable[..., Space] = space_class(options.name)
    return make() if scale is None else make(scale)


def on_the_globe(work: Callable[[Any], T], space: Space | str, notify: Notify) -> T:
    """`work(space)`; or, where --lonlat cannot fit the places on one map, the same on the sphere.

    If the space is given by its name, so is the sphere.
    """
    try:
        return work(space)
    except BeyondOneMap as error:
        notify(message_of(error).cause + " So the sphere is used, as with --space sphere.")
        return work("sphere" if isinstance(space, str) else space_class("sphere")())


def in_coordinates(
    table: Table, options: LearningOptions, rows: Ints, kinds: dict[str, str] | None = None
) -> Examples:
    """With --by, a bad cell is left for its own group to fail on."""
    choice = options.file.choice
    kinds = kinds or coordinate_kinds(table, options)
    cells, _ = columns.read_features(table, kinds, None if choice.by else rows)
    if choice.drop_missing or not choice.by:
        rows = columns.complete_rows(table, cells, rows, choice.drop_missing)
    space = new_space(options.space, scale_for(table, options.space))
    notes = replace(label_notes(table, choice), booleans=booleans_in(kinds))
    return Examples(table, space, rows, shapes_in(table, kinds) or cells, notes)


def for_rules(table: Table, options: LearningOptions, rows: Ints, as_points: bool = False) -> Examples:
    """Rows for a classifier. Some take missing values and text, unless the rows are needed `as_points`."""
    choice = options.file.choice
    traits = options.space.traits
    if traits.mixes_kinds and not as_points:
        features = columns.choose_features(table, choice, columns.FEATURE_KINDS)
        kinds = columns.mixed_kinds(table, choice, features)
    else:
        kinds = dict.fromkeys(coordinate_kinds(table, options), traits.column_kind)
    cells, _ = columns.read_features(table, kinds, rows)
    if choice.drop_missing or as_points or not traits.takes_missing:
        rows = columns.complete_rows(table, cells, rows, choice.drop_missing)
    notes = replace(label_notes(table, choice), case="fold" if options.file.read.case == "fold" else None)
    return Examples(table, None, rows, columns.with_booleans(cells, kinds), notes)


def row_weights(examples: Examples, choice: ColumnChoice) -> Floats | None:
    """The column that --sample-weight names."""
    if choice.sample_weight is None:
        return None
    table = examples.table
    used = np.isin(np.arange(table.n_rows), examples.rows)
    weights = table.numbers(choice.sample_weight, used)[used]
    if (wrong := ~(weights >= 0)).any():
        row = examples.rows[wrong.argmax()]
        raise InputError(
            f"{table.name}, {table.where(row)}: the weight is missing or negative.",
            advice="Give a number that is 0 or more.",
            row=row,
            column=table.resolve(choice.sample_weight),
            option="sample_weight",
        )
    return weights
