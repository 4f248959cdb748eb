"""The ranges of θ over which the number of blocks stays the same. A wide one marks a natural split of the points."""

import math
from typing import Any, NamedTuple

import numpy as np

from weakhull.basics import Floats, Ints, counted, number, short_number
from weakhull.protocols._pickling import State, reduced


class Suggestion(NamedTuple):
    """A θ to try, with few digits. Every θ from `lower` up to, but not including, `upper` gives `n_blocks` blocks."""

    theta: float
    lower: float
    upper: float
    n_blocks: int

    def __str__(self) -> str:
        return f"{number(self.theta)} for {counted(self.n_blocks, 'block')}"

    def __reduce__(self) -> tuple[Any, ...]:
        return reduced(self, self._asdict())

    @classmethod
    def _from_state(cls, state: State) -> "Suggestion":
        return cls(**state)


def widest_steps(levels: Floats, counts: Ints, most: int) -> list[Suggestion]:
    """The first range, in which nothing has joined, and the last, which has no end, count only if there is no other."""
    first = np.flatnonzero(np.append(True, np.diff(counts) != 0))
    ends = np.append(levels[first], math.inf).tolist()
    widths = np.diff(ends)[1:-1]
    chosen = np.argsort(-widths, kind="stable")[:most] + 1 if len(widths) else np.arange(len(first))[:most]
    ranges = ((ends[step], ends[step + 1], int(counts[first[step]])) for step in chosen)
    return [
        Suggestion(short_number(low, high if high < math.inf else 2 * low or 2), low, high, n)
        for low, high, n in ranges
    ]
