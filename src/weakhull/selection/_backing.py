"""What held-out rows say of a claim that some share of new rows will pass."""

import math
from typing import Any, NamedTuple

from weakhull.basics import Bools, Floats, counted
from weakhull.basics._wording import rounded_down
from weakhull.protocols._pickling import State, reduced
from weakhull.selection import _shares
from weakhull.selection._folds import Sample

_DOUBT = 0.05


def lower_bound(share: float, size: float) -> float:
    """One-sided, at 95%, for a share among so many independent rows."""
    return _shares.lower_bound(share * size, size, _DOUBT)


class Backing(NamedTuple):
    """How the held-out rows fared that fell inside a region, or met a rule.

    Parameters
    ----------
    inside : int
        How many did, each by a model that had not seen it.
    passed : int
        How many of those had the class.
    lower_bound : float
        With 95% confidence, at least this share of new rows inside have it. Rows of one group, and copies of a row,
        count as one.
    """

    inside: int
    passed: int
    lower_bound: float

    def __str__(self) -> str:
        if not self.inside:
            return "no held-out row fell inside"
        are_tied = self.lower_bound < lower_bound(self.passed / self.inside, self.inside) - 0.01
        allowance = ", allowing for groups, copies and weights" if are_tied else ""
        return (
            f"{self.passed:,} of {counted(self.inside, 'held-out row')} inside passed, "
            f"which backs {rounded_down(self.lower_bound, 3):g} at 95% confidence{allowance}"
        )

    def __reduce__(self) -> tuple[Any, ...]:
        return reduced(self, self._asdict())

    @classmethod
    def _from_state(cls, state: State) -> "Backing":
        return cls(**state)


def backing(inside: Sample, repeats: Floats, passes: Bools) -> Backing:
    """`repeats` are the rows that each stands for."""
    bound = lower_bound(inside.mean(passes), inside.size) if len(passes) else 0.0
    return Backing(round(repeats.sum()), round(repeats[passes].sum()), bound)


def rows_needed(found: Backing, claim: float, n_rows: int) -> str:
    """A sentence on how many rows would back the claim, where `n_rows` gave this backing."""
    if not found.inside:
        return f"It takes {math.ceil(math.log(_DOUBT) / math.log(claim)):,} rows inside that all pass."
    share = found.passed / found.inside
    if share <= claim:
        return f"More rows are unlikely to help, unless they give a better model: only {share:.1%} passed."
    size = 1.0
    while lower_bound(share, size) <= found.lower_bound:  # the independent rows that those were worth
        size *= 1.05
    growth = 1.0
    while lower_bound(share, size * growth) < claim:
        growth *= 1.05
    rows = int(float(f"{1.05 * growth * n_rows:.2g}"))
    return f"At that rate, it would take about {rows:,} rows, where there are {n_rows:,}."
