"""An estimator's `space` argument, and tables of numbers as its points."""

from typing import Any

import numpy as np
from sklearn.utils.validation import check_array

from weakhull.basics import Array, Floats, InputError, _arguments
from weakhull.basics._axes import WGS84
from weakhull.estimators._base import check_width, note_columns, our_errors
from weakhull.hulls._guards import Vetted, vetted_columns
from weakhull.protocols._registry import space_class, traits_named
from weakhull.protocols._space import Space
from weakhull.spaces._hamming import spelled_out
from weakhull.spaces.inputs._coordinates import (
    named_columns,
    read_coordinates,
    refuse_inexact,
    unrounded,
)
from weakhull.spaces.inputs._geometry import without_geometry


def read_points(estimator: Any, X: Any, fitting: bool, least: int = 1) -> Floats:
    """A table of numbers. Once fitted on named columns, an estimator matches them by name."""
    names = None
    known = None if fitting else getattr(estimator, "feature_names_in_", None)
    columns = None if known is None else tuple(known)
    space = name_of(getattr(estimator, "space", ""))
    X = without_geometry(
        X, columns, {}, WGS84 if space == "sphere" else None, space in ("polygons", "sphere")
    )
    if space == "hamming":
        X = spelled_out(X)
    if fitting and (given := named_columns(X)) is not None:
        X = vetted_columns(given, traits_named(space))
    if named_columns(X) is not None or getattr(getattr(X, "dtype", None), "kind", "") in ("m", "M"):
        X, names, *_ = read_coordinates(X, "rows", None, columns)
    with our_errors():
        points: Floats = check_array(X, dtype=np.float64, ensure_min_samples=least, estimator=estimator)
    if (np.abs(points) >= 2**53).any():
        refuse_inexact(unrounded(X), "rows", names)
    if fitting:
        note_columns(estimator, points.shape[1], names)
    check_width(estimator, points.shape[1])
    return points


def with_names(estimator: Any, points: Array) -> Any:
    """The points under the names that the estimator was fitted on, for a hull to keep."""
    names = getattr(estimator, "feature_names_in_", None)
    if names is None:
        return points
    return Vetted(zip(names, points.T, strict=True))


def name_of(space: Any) -> Any:
    """An estimator's space may be a name or an object."""
    return space._traits.name if isinstance(space, Space) and space._traits.source == "columns" else space


def checked_space(estimator: Any, choices: list[str]) -> tuple[str, Any]:
    """The name of its space, and the scale that it or its space has."""
    if isinstance(space := estimator.space, Space) and space._traits.is_finite:
        raise InputError(
            f"{type(estimator).__name__} takes rows of a table. In a {type(space).__name__}, use VertexClassifier, "
            "learn or hull."
        )
    name = _arguments.one_of(name_of(space), "space", choices)
    own = getattr(space, "scale", None)
    if own is not None and estimator.scale is not None:
        raise InputError(f"Both {space!r} and the estimator have a scale.", advice="Give only one.")
    return name, estimator.scale if own is None else own


def new_space(given: Any, scale: Any) -> Any:
    """`given` is a name or an object."""
    name = name_of(given)
    if scale is not None and not traits_named(name).takes_scale:
        raise InputError(f"The space {name!r} takes no scale.", advice="Drop it, or use boxes or polytopes.")
    if scale is not None:
        return space_class(name)(scale)
    if (centre := getattr(given, "centre", None)) is not None:
        return space_class(name)(centre)
    return space_class(name)()
