"""Noticing examples that are likely not what their user meant: a column too many, or labels for negatives."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from weakhull.basics import Array, InputError, message_of, warn
from weakhull.columns._guesses import remark_on_identifiers, remark_on_zones, two_coordinates
from weakhull.hulls._lazy import is_partitioned
from weakhull.protocols._space import Space
from weakhull.protocols._traits import Traits
from weakhull.spaces.inputs._coordinates import named_columns
from weakhull.spaces.inputs._geometry import is_geo

_LIKE_LABELS = "The negatives look like labels, but they must be points, as the positives are."
_SPLIT_THEM = (
    "Split the rows by their label, as in learn(space, X[y == 1], X[y != 1]), or use "
    "WeaklyConvexClassifier().fit(X, y)."
)


class Vetted(dict[str, Any]):
    """Named columns that have had their notices, from a command's reader or from an estimator."""


def vetted(space: Space, points: Any) -> Any:
    """A user's points, with the guards that a command applies to the columns of its file."""
    if space._traits.source != "columns" or isinstance(points, Vetted):
        return points
    if is_partitioned(points) or is_geo(points):
        return points
    if (columns := named_columns(points)) is None:
        return points
    chosen = vetted_columns(columns, space._traits)
    return points if chosen is columns else chosen


def vetted_columns(columns: Mapping[str, Any], traits: Traits) -> Mapping[str, Any]:
    if traits.width == 2:
        remark_on_zones(columns, traits)
        columns = two_coordinates(columns, traits)
    remark_on_identifiers(columns)
    return columns


def _one_column(given: Any) -> Array | None:
    shape = getattr(given, "shape", None)
    if shape is None and isinstance(given, list | tuple) and given:
        shape = (len(given), *np.shape(np.asarray(given[0], object)))
    if shape is None or tuple(shape[1:]) not in ((), (1,)) or hasattr(given, "tocoo"):
        return None
    return np.asarray(given, object if isinstance(given, list | tuple) else None).reshape(-1)


def read_negatives(space: Space, positives: Array, negatives: Any) -> Array:
    """As `space._read`. Among whole numbers, the numbers of classes may be points too, and only earn a warning."""
    if (cells := _one_column(negatives)) is None or not len(cells):
        return space._read(negatives, "negatives")
    are_bits = space._traits.column_kind == "boolean" or (
        space._width is not None and np.isin(positives, (0, 1)).all()
    )
    are_booleans = cells.dtype == bool or (
        cells.dtype == object and all(isinstance(cell, bool | np.bool_) for cell in cells)
    )
    if are_booleans and not are_bits and space._traits.source == "columns":
        raise InputError(_LIKE_LABELS, advice=_SPLIT_THEM)
    if space._traits.source != "columns" or len(cells) != len(positives):
        return space._read(negatives, "negatives")
    try:
        rows = space._read(negatives, "negatives")
    except InputError as error:
        if len(set(map(str, cells))) < len(cells):
            raise InputError(_LIKE_LABELS, advice=f"{_SPLIT_THEM} " + message_of(error).text) from None
        raise
    classes = np.unique(rows)
    are_numbered = np.array_equal(classes, (-1, 1)) or any(
        np.array_equal(classes, np.arange(len(classes)) + first) for first in (0, 1)
    )
    if are_numbered and 1 < len(classes) < len(cells) and not are_bits and not space._forms:
        if space._width == 1 and (positives % 1).any():
            raise InputError(
                _LIKE_LABELS, advice=f"{_SPLIT_THEM} If they are points, leave out their repeats."
            )
        warn(_LIKE_LABELS, advice=_SPLIT_THEM)
    return rows
