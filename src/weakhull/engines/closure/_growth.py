"""A set that grows with θ: the state that both walks of the closure engine share."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from weakhull.basics import Array, Floats, Ints, progress
from weakhull.engines._tolerance import LONGEST
from weakhull.engines.jit._decorators import inline

STATE = np.dtype(
    [
        ("level", "f8"),  # the present θ
        ("limit", "f8"),  # θ goes no higher
        ("allowed", "i8"),  # stop once more watched points than this have entered
        ("entered", "i8"),
        ("size", "i8"),
        ("handled", "i8"),  # the members before this one have had their first turn
        ("counted", "i8"),  # and those before this one are known to their neighbours
    ]
)


class Growth(NamedTuple):
    state: Array
    members: Array  # in the order in which they entered
    inside: Array
    entry: Floats
    watched: Array  # how many watched points each point of the space stands for


def new_growth(count: int, points: Ints, level: float, limit: float, watch: Ints, allowed: int) -> Growth:
    points, watched = np.unique(points), np.bincount(watch, minlength=count)
    level = min(level, LONGEST)  # an infinite entry level would mean never
    members, entry = np.empty(count, np.uint32), np.full(count, math.inf)
    members[: len(points)], entry[points] = points, level
    state = np.array([(level, limit, allowed, watched[points].sum(), len(points), 0, 0)], STATE)
    inside = np.zeros(count, bool)
    inside[points] = True
    return Growth(state, members, inside, entry, watched)


@inline
def admit(growth: Growth, point: int) -> None:
    state = growth.state[0]
    growth.members[state.size], growth.inside[point], growth.entry[point] = point, True, state.level
    state.size += 1
    state.entered += growth.watched[point]


@inline
def is_over(growth: Growth) -> bool:
    state = growth.state[0]
    over: bool = state.entered > state.allowed or state.size == len(growth.members)
    return over


def run(growth: Growth, advance: Callable[[], bool]) -> None:
    with progress("Growing the hull", len(growth.members)) as report:
        while not advance():
            report(int(growth.state["size"][0]))
