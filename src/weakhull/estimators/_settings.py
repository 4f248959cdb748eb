"""Checking a classifier's settings, and which learner they ask for."""

from collections.abc import Iterator, Mapping
from numbers import Integral
from typing import Any

import numpy as np

from weakhull.basics import InputError, _arguments, some, suggestion
from weakhull.columns._cells import Columns
from weakhull.estimators._base import plain
from weakhull.learners._training import Settings
from weakhull.protocols._choices import DECISION_LIST, DENSE, HULL, LIKELIHOOD
from weakhull.protocols._traits import Traits


def checked_settings(model: Any, traits: Traits) -> Settings:
    strategy = _arguments.one_of(model.strategy, "strategy", ("global", "local"))
    noise = None if model.noise is None else _arguments.noise(model.noise)
    given = {
        name: getattr(model, name)
        for name in ("min_support", "max_rows", "max_rules", "max_conditions", "max_terms")
    }
    limits: Any = {name: _arguments.whole(value, name) for name, value in given.items() if value is not None}
    learners = ["auto", LIKELIHOOD, DENSE, DECISION_LIST, HULL]
    if not traits.widens:
        learners.remove(DENSE)
    if traits.rules != "conditions":
        learners.remove(DECISION_LIST)
    learner = _arguments.one_of(model.learner, "learner", learners)
    wants_pure = noise != "auto" and (noise is not None or strategy == "global")
    if wants_pure and learner not in ("auto", HULL):
        raise InputError(
            f"A number for noise, or the global strategy, asks for the learner 'hull', not {learner!r}."
        )
    if model.monotone:
        if wants_pure or learner not in ("auto", LIKELIHOOD) or traits.width == 2:
            raise InputError(
                "monotone needs the learner 'likelihood', in boxes, polytopes or hamming.",
                advice="Drop it, or change those.",
            )
        learner = LIKELIHOOD
    if wants_pure or (learner == "auto" and noise is None and model.min_support is not None):
        learner = HULL
    abstains = _arguments.one_of(model.outside, "outside", ("nearest", "abstain")) == "abstain"
    allowance = noise if isinstance(noise, float) else 0.0
    return Settings(strategy, allowance, learner=learner, abstains=abstains, **limits)


def named_directions(monotone: Any, names: list[str]) -> Iterator[tuple[str, Any]]:
    """A column may also be given by its position."""
    if not isinstance(monotone, Mapping):
        raise InputError(
            f"monotone is {monotone!r}.", advice="Give a dict from column to 1 or -1, such as {'debt': 1}."
        )
    for key, direction in monotone.items():
        name = names[int(key)] if isinstance(key, Integral) and 0 <= int(key) < len(names) else key
        if name not in names:
            raise InputError(
                f"monotone names {key!r}, but the columns are {some(names, 12)}.{suggestion(str(key), names)}"
            )
        yield name, plain(direction)


def greater_label(labels: list[Any]) -> Any:
    """The one that `monotone` speaks of: the last in sorted order, or the greatest if all are texts of numbers."""
    try:
        return max(labels, key=float)
    except ValueError:
        return labels[-1]


def checked_directions(monotone: Any, table: Columns, labels: list[Any]) -> dict[str, int]:
    """For the last of the labels."""
    directions = dict(named_directions({} if monotone is None else monotone, list(table)))
    if directions and len(labels) > 2:
        raise InputError(
            f"monotone is for two classes, but there are {len(labels)}.",
            advice="Fit one class against the rest.",
        )
    for name, direction in directions.items():
        if np.ndim(direction) or direction not in (1, 0, -1):
            raise InputError(
                f"In monotone, {name!r} has {direction!r}.", advice="Give 1 for a rise, or -1 for a fall."
            )
        if table[name].kind == "category":
            raise InputError(
                f"In monotone, {name!r} is a category, which has no order.",
                advice="Make it numbers, or drop it.",
            )
    sign = 1 if not directions or greater_label(labels) == labels[-1] else -1
    return {name: sign * int(direction) for name, direction in directions.items()}
