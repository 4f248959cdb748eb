"""Checked access to the parts of a model file. See docs/model-files.md for the schema."""

import math
import sys
from typing import Any

import numpy as np

from weakhull.basics._arrays import Array
from weakhull.basics._errors import InputError

Document = dict[str, Any]


class BadDocument(InputError):
    """A part of a model file is not as the schema says."""


def expect(condition: Any, complaint: str) -> None:
    if not condition:
        raise BadDocument(complaint)


def field(document: Any, key: str, *kinds: type | None) -> Any:
    """A field of a JSON object, which must be of one of these types."""
    expect(isinstance(document, dict) and key in document, f"the field {key!r} is missing")
    value = document[key]
    expect((None if value is None else type(value)) in kinds, f"the field {key!r} has the wrong type")
    return value


def list_field(document: Any, key: str, *kinds: type | None) -> list[Any]:
    items: list[Any] = field(document, key, list)
    found = {None if item is None else type(item) for item in items}
    expect(found <= set(kinds), f"the field {key!r} has an item of the wrong type")
    return items


def numbers(values: Any, what: str, shape: tuple[int | None, ...], below: int | None = None) -> Array:
    """An array of this shape (None is any length): finite floats, or whole numbers in `range(below)`."""
    dtype = np.float64 if below is None else np.int64
    if values == [] and shape and not shape[0]:
        return np.empty([size or 0 for size in shape], dtype)
    try:
        array = np.array(values)
    except ValueError:
        raise BadDocument(f"{what} have different lengths") from None
    fits = array.ndim == len(shape) and all(
        size in (None, got) for size, got in zip(shape, array.shape, strict=True)
    )
    is_numeric = array.dtype.kind in ("if" if below is None else "i")
    expect(fits and is_numeric, f"{what} are not numbers of the right shape")
    in_range = np.isfinite(array) if below is None else (array >= 0) & (array < below)
    expect(in_range.all(), f"{what} are out of range")
    return array.astype(dtype)


def as_read_back(part: Any) -> Any:
    """A part of a document as it would come back from JSON: with lists for tuples, and Python's own numbers."""
    if isinstance(part, dict):
        return {key: as_read_back(value) for key, value in part.items()}
    if isinstance(part, list | tuple):
        return list(map(as_read_back, part))
    return part.item() if isinstance(part, np.generic) else part


def write_length(value: float | None) -> float | str | None:
    """JSON has no infinity, and null stands for a length that does not apply."""
    if value == math.inf:
        return "inf"
    return value.item() if isinstance(value, np.generic) else value


def read_length(value: Any, what: str) -> float:
    is_finite = type(value) in (int, float) and 0 <= value <= sys.float_info.max
    expect(is_finite or value == "inf", f"{what} is not a length")
    return float(value)
