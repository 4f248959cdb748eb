"""Specifications, as users write them."""

import math
import numbers
import re
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from weakhull.basics import InputError, number
from weakhull.hulls._design_report import Specification

NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_EXAMPLES = "Write it as in 'yield >= 70', '400 <= elongation <= 600' or 'stable == yes'."


def read_specs(given: Any) -> list[Specification]:
    """From a dict, or from texts. Two limits on one response become one specification."""
    if isinstance(given, Mapping):
        listed = [_from_pair(str(name), value) for name, value in given.items()]
    elif isinstance(given, Iterable):
        texts = [given] if isinstance(given, str) else given
        listed = [one if isinstance(one, Specification) else _from_text(str(one)) for one in texts]
    else:
        listed = []
    if not listed:
        raise InputError(
            f"specs is {given!r}.",
            advice="Give one for each response, as in {'yield': (70, None), 'impurity': (None, 0.1)}.",
            option="specs",
        )
    merged: dict[str, Specification] = {}
    for one in listed:
        merged[one.column] = _checked(_both(merged.get(one.column, one), one))
    return list(merged.values())


def _both(first: Specification, second: Specification) -> Specification:
    if first.passing != second.passing:
        raise InputError(
            f"Column {first.column!r} has the specifications '{first}' and '{second}'.",
            advice="Give one. For several values that pass, write 'result == good,fair'.",
            column=first.column,
        )
    return first._replace(low=max(first.low, second.low), high=min(first.high, second.high))


def _checked(one: Specification) -> Specification:
    if one.low >= one.high:
        fault = "are the wrong way round" if one.low > one.high else "are equal, which no measurement meets"
        raise InputError(
            f"The limits of {one.column!r} {fault}: at least {number(one.low)}, and at most {number(one.high)}.",
            advice="Give a lower limit, and then a higher one.",
            column=one.column,
        )
    if not one.passing and (one.low, one.high) == (-math.inf, math.inf):
        raise InputError(
            f"{one.column!r} has no limit.", advice="Give one, or leave it out.", column=one.column
        )
    return one


def _from_pair(name: str, value: Any) -> Specification:
    if isinstance(value, str | numbers.Real | np.bool_):
        return Specification(name, passing=(str(value),))
    values = list(value) if isinstance(value, Iterable) else []
    if values and all(isinstance(one, str) and not re.fullmatch(NUMBER, one) for one in values):
        return Specification(name, passing=tuple(values))
    are_limits = all(one is None or (isinstance(one, numbers.Real) and one == one) for one in values)
    if len(values) != 2 or not are_limits:
        raise InputError(
            f"The specification of {name!r} is {value!r}.",
            advice="Give (least, greatest), with None for no limit; or the value that passes.",
            column=name,
        )
    low, high = values
    return Specification(
        name, -math.inf if low is None else float(low), math.inf if high is None else float(high)
    )


def _from_text(text: str) -> Specification:
    """For a measurement, < is as good as <=."""
    plain = text.replace("≤", "<=").replace("≥", ">=").strip()
    if both := re.fullmatch(rf"({NUMBER})\s*([<>])=?\s*(.+?)\s*\2=?\s*({NUMBER})", plain):
        low, high = (both[1], both[4]) if both[2] == "<" else (both[4], both[1])
        return Specification(both[3], float(low), float(high))
    if one := re.fullmatch(rf"(.*?[^<>=!\s])\s*([<>])=?\s*({NUMBER})", plain):
        name, limit, is_least = one[1], float(one[3]), one[2] == ">"
    elif one := re.fullmatch(rf"({NUMBER})\s*([<>])=?\s*([^<>=]+)", plain):
        name, limit, is_least = one[3], float(one[1]), one[2] == "<"
    elif one := re.fullmatch(r"([^<>=!]+?)\s*==?\s*([^<>=]+)", plain):
        return Specification(one[1], passing=tuple(value.strip() for value in one[2].split(",")))
    else:
        raise InputError(f"The specification {text!r} cannot be read.", advice=_EXAMPLES)
    return Specification(name, low=limit) if is_least else Specification(name, high=limit)
