"""New settings within ranges, as the candidates of `ask`."""

import math
import numbers
import warnings
from collections.abc import Sequence
from contextlib import suppress
from decimal import Decimal
from typing import Any

import numpy as np

from weakhull.basics import Floats, InputError, warn
from weakhull.basics._errors import BeyondOneMap
from weakhull.protocols._space import Space
from weakhull.spaces._own import as_space

_FEWEST = 1 << 13
_DIGITS = 3  # a setting without a step is rounded to about a thousandth of its range


def settings_within(given: Any, ranges: Any, count: int, seed: int) -> tuple[Space, Any, Floats]:
    """A space to the scale of the ranges; and the points of a Sobol sequence, as that space takes them and as rows."""
    from scipy.stats import qmc

    space: Any = as_space(given)
    if space._traits.source != "columns" or space._traits.column_kind == "boolean":
        raise InputError(
            f"{space!r} has no columns of numbers, so it takes no ranges.", advice="Give candidates."
        )
    names = list(ranges) if hasattr(ranges, "items") else None
    listed = [ranges[name] for name in names] if names else ranges
    if isinstance(listed, str) or not hasattr(listed, "__len__") or not len(listed):
        raise InputError(
            f"ranges is {ranges!r}.", advice="Give one for each column, as in {'minutes': (10, 60)}."
        )
    limits = [_checked(one, names[place] if names else place) for place, one in enumerate(listed)]
    shares = qmc.Sobol(len(limits), seed=seed).random_base2(math.ceil(math.log2(max(_FEWEST, 16 * count))))
    settings = np.column_stack([_column(own, *one) for own, one in zip(shares.T, limits, strict=True)])
    if space._traits.takes_scale and space.scale is None:
        space = type(space)([high - low or 1 for low, high, _ in limits])

    def given_as(rows: Floats) -> Any:
        return dict(zip(names, rows.T, strict=True)) if names else rows

    with warnings.catch_warnings(action="ignore"), suppress(BeyondOneMap):
        space._bind(
            given_as(np.array(limits)[:, :2].T), "ranges"
        )  # so that an error names what the user gave
    return space, given_as(settings), settings


def remark_on_ranges(names: Sequence[Any], labelled: Floats, settings: Floats) -> None:
    """Both have the same columns. Ranges far from all labels suggest another unit, or another order."""
    lower, upper = settings.min(axis=0), settings.max(axis=0)
    room = (upper - lower) / 10
    is_far = ((labelled < lower - room) | (labelled > upper + room)).all(axis=0) & (upper > lower)
    if len(labelled) and is_far.any():
        warn(
            f"In column {names[is_far.argmax()]!r}, every labelled point lies outside the range, so the labels "
            "say little about it.",
            advice="Check the unit of the range, and the order of the columns.",
            column=names[is_far.argmax()],
        )


def _checked(limits: Any, name: Any) -> tuple[float, float, float]:
    values = list(limits) if np.ndim(np.asarray(limits, object)) == 1 else []
    is_real = all(isinstance(one, numbers.Real) and math.isfinite(one) for one in values)
    if not (is_real and len(values) in (2, 3) and values[0] <= values[1] and min([*values[2:], 1]) > 0):
        raise InputError(
            f"The range of column {name!r} is {limits!r}.",
            advice="Give a least and a greatest value, in that order, and if you wish a step above 0.",
            column=name,
        )
    low, high, step = map(float, [*values, 0][:3])
    if step > high - low > 0:
        raise InputError(
            f"The range of column {name!r} is {limits!r}, whose step is wider than the range.",
            advice="Give a least value, a greatest and a smaller step. For a list of values, give their "
            "combinations as candidates.",
            column=name,
        )
    return low, high, step


def _column(shares: Floats, low: float, high: float, step: float) -> Floats:
    if step:
        steps = math.floor((high - low) / step * (1 + 1e-12))
        values = low + step * np.floor(shares * (steps + 1))
        digits = max(-int(Decimal(repr(one)).as_tuple().exponent) for one in (low, step))
    else:
        values, digits = low + shares * (high - low), _DIGITS - math.floor(math.log10(high - low or 1))
    return np.asarray(np.clip([round(value, digits) for value in values.tolist()], low, high) + 0.0)
