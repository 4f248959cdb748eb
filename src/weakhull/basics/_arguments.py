"""Checks on the scalar arguments of the public functions."""

import numbers
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from weakhull.basics._errors import InputError
from weakhull.basics._wording import suggestion


def length(value: Any, name: str) -> float:
    """A distance: a number from 0 to infinity."""
    if isinstance(value, bool) or not isinstance(value, numbers.Real | Decimal) or not float(value) >= 0:
        raise InputError(
            f"{name} is {value!r}, but it is a distance.",
            advice="Give a number that is 0 or more, or inf.",
            option=name,
        )
    return float(value) + 0.0


def share(value: Any, name: str) -> float:
    """A number from 0 up to, but not including, 1."""
    if isinstance(value, bool) or not isinstance(value, numbers.Real) or not 0 <= float(value) < 1:
        raise InputError(
            f"{name} is {value!r}, but must be 0 or more and less than 1: 0.05 is 5%.", option=name
        )
    return float(value)


def probability(value: Any, name: str) -> float:
    if isinstance(value, bool) or not isinstance(value, numbers.Real) or not 0 < float(value) < 1:
        raise InputError(f"{name} is {value!r}, but must be above 0 and below 1: 0.95 is 95%.", option=name)
    return float(value)


def noise(value: Any) -> float | str:
    """A share, or the word "auto"."""
    if isinstance(value, str) and value != "auto":
        raise InputError(
            f"noise is {value!r}.", advice="Give 'auto', or a share such as 0.05.", option="noise"
        )
    return value if isinstance(value, str) else share(value, "noise")


def whole(value: Any, name: str, least: int = 1) -> int:
    if isinstance(value, bool) or not isinstance(value, numbers.Integral) or int(value) < least:
        raise InputError(
            f"{name} is {value!r}.", advice=f"Give a whole number that is {least} or more.", option=name
        )
    return int(value)


def one_of(value: Any, name: str, choices: Sequence[str]) -> str:
    if not isinstance(value, str) or value not in choices:
        hint = suggestion(value, choices) if isinstance(value, str) else ""
        raise InputError(
            f"{name} is {value!r}.", advice=f"Give one of {', '.join(map(repr, choices))}.{hint}", option=name
        )
    return value
