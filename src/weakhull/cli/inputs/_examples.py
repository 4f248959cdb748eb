"""The rows of FILE as labelled points."""

from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

import numpy as np

from weakhull.basics import Array, Floats, InputError, Ints, message_of
from weakhull.basics._errors import BeyondOneMap
from weakhull.cli._console import notify
from weakhull.cli._flags import Flags
from weakhull.io.columns._table import Table
from weakhull.io.tables import _features as columns
from weakhull.io.tables._header import Expectation
from weakhull.io.tables._read import read_table
from weakhull.protocols._forms import AS_CATEGORY
from weakhull.protocols._notes import Notes
from weakhull.protocols._registry import space_class
from weakhull.protocols._space import traits_of
from weakhull.spaces.inputs._coordinates import BadCell
from weakhull.spaces.inputs._geometry import Geometries

T = TypeVar("T")


@dataclass
class Examples:
    """The rows of a table as points of a space."""

    table: Table
    space: Any
    rows: Ints  # the rows that are points
    cells: (
        dict[str, Array] | Array | Geometries
    )  # by row: the features, the points of a finite space, or shapes
    notes: Notes = field(default_factory=Notes)

    def points(self, rows: Ints) -> Any:
        if isinstance(self.cells, dict):
            return {name: column[rows] for name, column in self.cells.items()}
        return self.cells.take(rows) if isinstance(self.cells, Geometries) else self.cells[rows]

    def equal_rows(self, rows: Ints) -> Ints:
        """The same number for those of the rows that are the same point, whatever their order."""
        from weakhull.columns._cells import equal_rows, read_columns

        if isinstance(cells := self.points(rows), Geometries):
            cells = dict(zip("xy", cells.places().points.T, strict=True))
        elif not isinstance(cells, dict):
            places = traits_of(self.space).coordinates()
            columns = [AS_CATEGORY.tagged(cells)] if places is None else places[cells.astype(int)].T
            cells = {str(place): column for place, column in enumerate(columns)}
        return equal_rows(read_columns(cells, {}))

    @contextmanager
    def naming_lines(self, **roles: Ints) -> Iterator[None]:
        """Let an error about a cell name its line in the file, and not its row among the points."""
        try:
            yield
        except BadCell as error:
            place = self.table.where(roles[error.role][error.row or 0])
            raise InputError(
                f"{self.table.name}, {place}: column {error.column!r} is {error.value!r}.",
                advice=error.advice,
            ) from None


def expectation(flags: Flags, values: Sequence[str] = (), takes_shapes: bool = False) -> Expectation:
    """`values` are texts that FILE should hold, such as the names of vertices."""
    expected, traits = Expectation({*flags.named(), *values}, crs=flags.traits.fixed_crs), flags.traits
    expected = replace(expected, columns=[flags.label] if flags.label else ())
    if takes_shapes and traits.source == "columns":
        return replace(expected, shapes="wanted" if traits.width == 2 and not flags.features else "taken")
    return expected


def shapes_in(table: Table, columns: Collection[str]) -> Geometries | None:
    """The table's shapes, if it has some and these columns are their coordinates."""
    if not set(columns) & set(table.axes) or (shapes := table.shapes()) is None:
        return None
    if set(columns) != set(table.axes):
        raise InputError(
            f"{table.name} has lines or polygons, which take no other coordinates beside them.",
            advice=f"Use --features {','.join(table.axes)}, or convert them to points.",
        )
    return Geometries(*shapes)


def read_file(flags: Flags, expected: Expectation) -> Table:
    return read_table(flags.file or "-", flags.read, notify, expected)


def coordinate_kinds(table: Table, flags: Flags) -> dict[str, str]:
    """The columns that are the coordinates, and how to read each."""
    traits = flags.traits

    def preferred(suitable: list[str]) -> list[str]:
        if traits.width == len(table.axes) or table.has_shapes:
            return table.axes
        # Only boxes measure each column on its own. Elsewhere dates and amounts are a last resort.
        plain = (
            suitable if traits.mixes_kinds and traits.norm == 1 else list(filter(table.is_plain, suitable))
        )
        chosen = traits.preferred(suitable)
        return chosen if chosen != suitable or len(plain) < (traits.width or 1) else plain

    features = columns.choose_features(table, flags, ("number", "boolean"), preferred)
    flags.traits.check_features(features)
    return {
        name: "boolean" if table.kind(name) == "boolean" else flags.traits.column_kind for name in features
    }


def booleans_in(kinds: dict[str, str]) -> Notes:
    return Notes(booleans=[name for name, kind in kinds.items() if kind == "boolean"])


def scale_for(table: Table, flags: Flags) -> Any:
    scale = flags.scale_given
    return {table.resolve(name): unit for name, unit in scale.items()} if isinstance(scale, dict) else scale


def on_the_globe(job: Callable[[Any], T], space: Any, sphere: Callable[[], Any] | None = None) -> T:
    """`job(space)`; or, where --lonlat cannot fit the places on one map, the same on the sphere."""
    try:
        return job(space)
    except BeyondOneMap as error:
        notify(f"{message_of(error).cause} So the sphere is used, as with --space sphere.")
        return job((sphere or space_class("sphere"))())


def in_coordinates(table: Table, flags: Flags, rows: Ints, kinds: dict[str, str] | None = None) -> Examples:
    """With --by, a bad cell is left for its own group to fail on."""
    kinds, is_strict = kinds or coordinate_kinds(table, flags), not flags.by or flags.drop_missing
    cells = columns.read_features(table, kinds, None if flags.by else rows)[0]
    rows = columns.complete_rows(table, cells, rows, flags.drop_missing) if is_strict else rows
    space = space_class(flags.space_name)(*[scale_for(table, flags)] * bool(flags.scale))
    return Examples(table, space, rows, shapes_in(table, kinds) or cells, booleans_in(kinds))


def for_rules(table: Table, flags: Flags, rows: Ints, as_points: bool = False) -> Examples:
    """Rows for a classifier. Some take missing values and text, unless the rows are needed `as_points`."""
    if flags.traits.mixes_kinds and not as_points:
        features = columns.choose_features(table, flags, columns.FEATURE_KINDS)
        kinds = columns.mixed_kinds(table, flags, features)
    else:
        kinds = dict.fromkeys(coordinate_kinds(table, flags), flags.traits.column_kind)
    cells = columns.read_features(table, kinds, rows)[0]
    if flags.drop_missing or as_points or not flags.traits.takes_missing:
        rows = columns.complete_rows(table, cells, rows, flags.drop_missing)
    return Examples(
        table,
        None,
        rows,
        columns.with_booleans(cells, kinds),
        Notes(case="fold" if flags.read.case == "fold" else None),
    )


def row_weights(examples: Examples, flags: Flags) -> Floats | None:
    """The column that --sample-weight names."""
    if flags.sample_weight is None:
        return None
    table, used = examples.table, np.isin(np.arange(examples.table.n_rows), examples.rows)
    weights = table.numbers(flags.sample_weight, used)[used]
    if (wrong := ~(weights >= 0)).any():
        place = table.where(examples.rows[wrong.argmax()])
        raise InputError(
            f"{table.name}, {place}: the weight is missing or negative.",
            advice="Give a number that is 0 or more.",
        )
    return weights
