"""The runs that would settle the edge of a design space.

A run is worth the variance that it would take off each response's model, at the settings where that response may
decide the edge (Picheny et al. 2010, "Adaptive designs of experiments for accurate approximation of a target region").
"""

from typing import Any, NamedTuple

import numpy as np

from weakhull.basics import Bools, Floats, InputError, Ints, Option, _arguments, counted, warn
from weakhull.columns._cells import take
from weakhull.design._factors import Factors, suits_a_log_scale
from weakhull.design._process import Brief, Process, Study, read_study, without_copies
from weakhull.design._responses import ChanceModel, MeasuredResponse, TooFewRuns
from weakhull.engines.regions._fit import one_blas_thread
from weakhull.geometry._flats import Flat
from weakhull.hulls._asking import questions
from weakhull.hulls._design_report import LOST
from weakhull.hulls._new_settings import SettingRange, SettingRanges, settings_within

_NEAR_THE_EDGE = 700  # candidates, which also stand for the edge
_ANYWHERE = 300  # further ones
_WIDTH = 1.5  # of an edge, in standard errors


class NextRuns(NamedTuple):
    names: list[str]
    settings: Floats
    # The shares of all settings that reach the probability, and that more runs may show to. None without models.
    safe: float | None = None
    undecided: float | None = None


def next_runs(
    runs: Any, brief: Brief, ranges: SettingRanges | None, count: int, probability: float
) -> NextRuns:
    probability = _arguments.probability(probability, "probability")
    if (ranges is None and runs is None) or (ranges is not None and not ranges.names):
        raise InputError(
            "The settings have no names.",
            advice="Give " + Option("ranges") + " with the name of each column.",
        )
    names = None if ranges is None else list(map(str, ranges.names or ()))
    if names and (both := set(names) & set(brief.given or ())):
        raise InputError(f"{min(both)!r} has a range and a given value.", advice="Drop one of them.")
    if runs is None:
        assert ranges is not None
        return _spread_out(ranges, np.empty((0, len(ranges.each))), count)
    study = read_study(runs, brief._replace(features=names or brief.features))
    names = [name for name in study.settings if name not in study.fixed]
    earlier = np.column_stack([study.settings[name].values for name in names])
    ranges = (ranges or _ranges_of(names, earlier)).like(earlier)
    is_done = ~study.results.is_blank
    if pending := int((~is_done).sum()):
        warn(
            f"{counted(pending, 'run has', 'runs have')} no result. Such a run is taken to be under way.",
            advice="If they crashed, pass " + Option("lost", "fail") + ".",
        )
    with one_blas_thread():
        try:
            process = _modelled(study, is_done, brief, ranges)
        except TooFewRuns:
            return _spread_out(ranges, earlier, count)
        candidates = np.unique(ranges.sample(count, len(earlier)), axis=0)
        return _at_the_edge(process, names, candidates, earlier[~is_done], count, probability)


def _ranges_of(names: list[str], runs: Floats) -> SettingRanges:
    if len(runs) < 2:
        raise InputError("The runs are too few to have ranges.", advice="Give " + Option("ranges") + ".")
    each = []
    for own in runs.T:
        is_log = suits_a_log_scale(own)
        is_whole = not is_log and not (own % 1).any()
        each.append(
            SettingRange(float(own.min()), float(own.max()), step=1.0 if is_whole else 0.0, is_log=is_log)
        )
    return SettingRanges(list(names), each)


def _spread_out(ranges: SettingRanges, earlier: Floats, count: int) -> NextRuns:
    new = settings_within("boxes", ranges, count, len(earlier))
    pending = new.placed(ranges.given_as(earlier), "runs")
    found = questions(new.space, None, None, new.points, count, 0.0, pending, are_new=True)
    return NextRuns(list(map(str, ranges.names or ())), new.rows[found.positions])


def _modelled(study: Study, is_done: Bools, brief: Brief, ranges: SettingRanges) -> Process:
    """With inputs that suit the ranges, which the runs so far need not fill."""
    if is_done.sum() < 2:
        raise TooFewRuns("There are too few runs for any model.")
    study = without_copies(Study(take(study.settings, is_done), study.fixed, study.results.take(is_done)))
    factors = Factors.of(study.settings, study.fixed)
    lower, upper, is_log = factors.lower.copy(), factors.upper.copy(), factors.is_log.copy()
    for place, one in enumerate(ranges.each):
        lower[place], upper[place] = min(lower[place], one.low), max(upper[place], one.high)
        is_log[place] = one.is_log and lower[place] > 0
    flat = None
    if mixture := ranges.mixture:
        sums = np.isin(np.arange(len(lower)), mixture.parts)[None].astype(float)
        flat = Flat(sums, np.array([mixture.total]), np.zeros(1), np.array(mixture.parts[-1:]))
    return Process(factors._replace(lower=lower, upper=upper, is_log=is_log, flat=flat), study.results, brief)


def _at_the_edge(
    process: Process, names: list[str], candidates: Floats, pending: Floats, count: int, probability: float
) -> NextRuns:
    inputs = process.factors.at(candidates)
    each = process.each_chance(candidates)
    doubts = np.array(
        [
            _nearness_to_edge(model, inputs, each[place], probability)
            * _may_pass(np.delete(each, place, axis=0))
            for place, model in enumerate(process.models)
        ]
    )
    random = np.random.default_rng(len(process.factors.runs))
    rates = doubts.sum(axis=0) + 1e-300
    near = np.argsort(random.exponential(size=len(rates)) / rates)[: max(_NEAR_THE_EDGE, 2 * count)]
    pool = np.append(near, np.setdiff1d(random.permutation(len(rates))[:_ANYWHERE], near))
    everything = np.vstack([inputs[pool], process.factors.at(pending)])
    beliefs = [
        _Belief.of(model, everything, own[near] / rates[near])
        for model, own in zip(process.models, doubts, strict=True)
    ]
    # A run that is lost measures nothing.
    lost = [
        own[pool] for model, own in zip(process.models, each, strict=True) if model.facts["response"] == LOST
    ]
    chosen = _greedily(beliefs, np.prod(lost, axis=0) * np.ones(len(pool)), count)
    chances = each.prod(axis=0)
    is_safe = chances >= probability
    is_open = ~is_safe & (chances >= 0.5)
    return NextRuns(names, candidates[pool[chosen]], float(is_safe.mean()), float(is_open.mean()))


def _may_pass(chances: Floats) -> Floats:
    return np.asarray((2 * chances + 1e-12).clip(max=1).prod(axis=0))


def _nearness_to_edge(model: ChanceModel, inputs: Floats, chances: Floats, probability: float) -> Floats:
    """From 0 to about 1. It fades slowly, so that some settings are the nearest even if all are far."""
    from scipy.special import ndtri

    if not isinstance(model, MeasuredResponse):
        return 4 * chances * (1 - chances)
    gaps = np.array(model.margins(model.surface.forecast(inputs), inputs)) - ndtri(probability)
    return np.asarray((1 / (1 + (gaps.clip(-1e30, 1e30) / _WIDTH) ** 4)).sum(axis=0))


class _Belief(NamedTuple):
    """Of one response, at the candidates and then at the runs that are under way."""

    covariance: Floats
    noise: float  # the variance of a run
    weights: Floats  # of the variance at the first candidates

    @classmethod
    def of(cls, model: ChanceModel, inputs: Floats, shares: Floats) -> "_Belief":
        covariance = model.surface.covariance(inputs)
        variances = model.surface.forecast(inputs).spread ** 2
        noise = float(np.median(variances - covariance.diagonal()).clip(1e-9 * variances.mean()))
        return cls(covariance, noise, shares / variances[: len(shares)])

    def gains(self) -> Floats:
        taken_off = self.weights @ self.covariance[: len(self.weights)] ** 2
        return np.asarray(taken_off / (self.covariance.diagonal().clip(0) + self.noise))

    def after_a_run(self, place: int) -> "_Belief":
        own = self.covariance[place]
        return self._replace(
            covariance=self.covariance - np.outer(own, own) / (max(own[place], 0) + self.noise)
        )


def _greedily(beliefs: list[_Belief], completing: Floats, count: int) -> Ints:
    """`completing` has the chance of each candidate to give results at all."""
    for place in range(len(completing), len(beliefs[0].covariance)):
        beliefs = [belief.after_a_run(place) for belief in beliefs]
    chosen: list[int] = []
    for _ in range(min(count, len(completing))):
        worth = np.sum([belief.gains() for belief in beliefs], axis=0)[: len(completing)] * completing
        worth[chosen] = -1
        chosen.append(int(worth.argmax()))
        beliefs = [belief.after_a_run(chosen[-1]) for belief in beliefs]
    return np.array(chosen, np.int64)
