"""Consistent hypothesis finding: the largest hull of the positives that holds no negative, or few enough."""

import math
from typing import Any, NamedTuple

import numpy as np

from weakhull.basics import (
    Array,
    ContradictoryExamples,
    InputError,
    Ints,
    Message,
    NoConsistentHull,
    Option,
    counted,
    rounded,
    some,
)
from weakhull.engines._tolerance import as_given, reach, tolerated
from weakhull.hulls._chain import checked_tau
from weakhull.hulls._hull import Hull
from weakhull.hulls._origins import Exact, Origin, Relaxed, Stop, Strays
from weakhull.protocols._space import Region, Space, Stage


class LearnSettings(NamedTuple):
    """The arguments of `learn`, other than the examples."""

    tau: float | None = None
    strategy: str = "global"
    noise: float | str = 0.0
    min_support: int = 1
    learner: str = "auto"
    cv: Any = None
    groups: Any = None

    def start_in(self, space: Space) -> float:
        return checked_tau(space, self.tau)

    @property
    def allowance(self) -> float:
        """The share of the examples inside that may be negatives. "auto" sets such examples aside instead."""
        return 0.0 if isinstance(self.noise, str) else self.noise

    @property
    def is_plain(self) -> bool:
        """Whether they ask for just the paper's learner."""
        return self.strategy == "global" and self.noise == 0 and self.min_support == 1


class Learned(NamedTuple):
    hull: Hull
    # The distinct positives of each block, if there may be too many blocks.
    support: Ints = np.empty(0, np.int64)


class ConsistentWalk:
    """One walk up the chain of the positives, until too many negatives are inside. All answers are read from it.

    With `noise="auto"`, the negatives that are inside from the start are set aside, and not refused.
    """

    def __init__(self, space: Space, positives: Array, negatives: Array, settings: LearnSettings) -> None:
        self._space = space
        self._settings = settings
        self._start = start = settings.start_in(space)
        self._strays = Strays()
        # The positions of the examples that take part. Repeats change nothing until examples are counted.
        self._own, self._other = np.arange(len(positives)), np.arange(len(negatives))
        self._has_repeats = not settings.allowance and settings.min_support == 1
        if not self._has_repeats:
            self._own = np.sort(space._distinct(positives))
        if settings.allowance:
            self._other = np.sort(space._distinct(negatives))
        if settings.noise == "auto":
            clashes = space._ascend(positives, start, start, negatives, len(negatives)).entry <= reach(start)
            self._other = np.flatnonzero(~clashes)
            self._strays = Strays(negatives=tuple(np.flatnonzero(clashes).tolist()))
        self._positives, self._negatives = _taken(positives, self._own), _taken(negatives, self._other)

        self._allowed = tolerated(len(self._positives), settings.allowance)
        most = self._at_first(settings.strategy)
        self._ascent = space._ascend(self._positives, start, math.inf, self._negatives, most)
        self._entered = np.flatnonzero(self._ascent.entry < math.inf)
        self._entries = self._ascent.entry[self._entered]
        self._clashing = self._entered[self._entries <= reach(start)]
        if len(self._clashing) > self._allowed:
            raise self._refusal(self._ascent.at(start), self._clashing)

    def _at_first(self, strategy: str) -> int:
        """The negatives to let in. Local joins are judged block by block, so they start before the first."""
        return 0 if strategy == "local" else self._allowed

    def _range_with(self, let_in: int) -> tuple[float, float]:
        """The last level that holds at most so many negatives, and the next."""
        if len(self._clashing) > let_in:
            return self._start, self._start
        if len(self._entries) <= let_in:
            return self._ascent.levels_around(math.inf)
        return self._ascent.levels_around(float(np.partition(self._entries, let_in)[let_in]))

    def region(self) -> Region:
        """The paper's answer, with all its blocks."""
        return self._ascent.at(self._range_with(0)[0]).region

    def answer(self, strategy: str) -> Learned:
        space, least = self._space, self._settings.min_support
        let_in = self._at_first(strategy)
        while True:
            theta, limit = self._range_with(let_in)
            stage = self._ascent.at(theta)
            if strategy == "local" and len(stage.region) > 1:
                allowance = self._settings.allowance
                stage = space._join_locally(stage, self._positives, self._negatives, theta, allowance)
            support = np.bincount(stage.labels)
            region = stage.region.take(np.flatnonzero(support >= least)) if least > 1 else stage.region
            if len(region) == len(stage.region) or (strategy == "local" and not len(self._clashing)):
                break
            # The positives of dropped blocks earn no allowance, so θ may have to come down.
            wrong, excess = self._beyond_allowance(region)
            if excess <= 0:
                break
            if let_in <= len(self._clashing):
                from_the_start = np.intersect1d(wrong, self._clashing)
                raise self._refusal(stage, from_the_start if len(from_the_start) else wrong)
            let_in = max(int((self._entries < limit).sum()) - excess, len(self._clashing))

        blockers = self._other[self._entered[(self._entries >= limit) & (self._entries <= reach(limit))]]
        stop = Stop(limit, tuple(blockers.tolist()))
        origin: Origin
        if strategy == "global" and len(region) == len(stage.region):
            origin = Exact(theta=theta, stop=stop, strays=self._strays)
        else:
            origin = Relaxed(theta=theta, stop=stop, strategy=strategy, strays=self._strays)
        if self._has_repeats and len(support) > len(self._positives) / 100:  # they may hide tiny blocks
            support = np.bincount(stage.labels[space._distinct(self._positives)])
        return Learned(Hull(space, region, origin), support[support >= least])

    def _beyond_allowance(self, region: Region) -> tuple[Ints, int]:
        """The negatives inside, and by how many they are more than its positives allow."""
        if not self._settings.allowance:
            return self._entered[:0], 0
        wrong = np.flatnonzero(region.block_of(self._negatives) >= 0)
        held = int((region.block_of(self._positives) >= 0).sum())
        return wrong, len(wrong) - tolerated(held, self._settings.allowance)

    def _refusal(self, stage: Stage, clashing: Ints) -> NoConsistentHull:
        """The answer "No", naming the positives to blame for the first of the clashing negatives."""
        first = self._negatives[clashing[:1]]
        mates = np.flatnonzero(stage.labels == stage.region.block_of(first)[0])
        same = mates[self._space._equal(self._positives[mates], first)]
        blamed = self._own[same if len(same) else mates]
        return no_hull(blamed, self._other[clashing], bool(len(same)), self._start, self._space.tau)


def _taken(rows: Array, ascending: Ints) -> Array:
    """Without a copy, if they are all."""
    return rows if len(ascending) == len(rows) else rows[ascending]


def need_positives(count: int) -> None:
    if not count:
        raise InputError("There are no positives.", advice="Give at least one point for the hull to cover.")


def no_hull(positives: Ints, negatives: Ints, same_point: bool, tau: float, least: float) -> NoConsistentHull:
    """`least` is the least τ that the space allows."""
    may_be_lower = tau > least
    tau = as_given(tau)
    more = f" In all, {counted(len(negatives), 'negative')} clash." if len(negatives) > 1 else ""
    culprits = negatives.tolist(), positives.tolist(), tau
    if same_point:
        return ContradictoryExamples(
            Message(
                f"No consistent hull: row {negatives[0]} of the negatives is the same point as row "
                f"{positives[0]} of the positives.{more}",
                advice="Remove or relabel one of them, or pass " + Option("noise", "auto") + ".",
                row=negatives[0],
            ),
            *culprits,
        )
    check = "Lower tau, check" if may_be_lower else "Check"
    return NoConsistentHull(
        Message(
            f"No consistent hull: already at θ = {rounded(tau)}, row {negatives[0]} of the negatives is in the "
            f"block of rows {some(positives.tolist())} of the positives.{more}",
            advice=f"{check} those labels, or pass "
            + Option("noise", "auto")
            + " to set wrong labels aside.",
            row=negatives[0],
            option="tau" if may_be_lower else "noise",
        ),
        *culprits,
    )
