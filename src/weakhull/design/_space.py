"""`design_space`: from the runs to a hull."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, Literal

import numpy as np

from weakhull.basics import Floats, InputError, Message, Option, _arguments, progress, some, warn
from weakhull.basics._errors import NoDesignSpace
from weakhull.basics._tuning import DESIGN
from weakhull.basics._wording import rounded_down, significant
from weakhull.design._domain import Domain
from weakhull.design._factors import Factors
from weakhull.design._inscribing import Inscribed, Target, inscribed
from weakhull.design._process import Brief, Process, Study, measured_study
from weakhull.design._remarks import remark_on_settings
from weakhull.design._safe_set import SAMPLE, climbed, sample_of
from weakhull.design._sketching import sketches_of
from weakhull.design._specs import read_specs
from weakhull.engines.blocks._wolfe import MOST_AXES
from weakhull.engines.regions._fit import one_blas_thread
from weakhull.geometry._faces import Faces
from weakhull.hulls._design_report import DesignReport
from weakhull.hulls._hull import Hull
from weakhull.hulls._largest_box import largest_box, read_set_point, short_box
from weakhull.hulls._likelihood import together
from weakhull.hulls._origins import Probable, given_texts
from weakhull.protocols._space import Region
from weakhull.selection._backing import Backing
from weakhull.selection._shares import lower_bound, upper_bound
from weakhull.spaces._polytope import Polytope
from weakhull.spaces._polytopes import Polytopes

ModelName = Literal["auto", "quadratic", "gaussian-process"]


def design_space(
    runs: Any,
    specs: Mapping[str, Any] | Sequence[str],
    *,
    features: Sequence[str] | None = None,
    probability: float = 0.95,
    model: ModelName | Mapping[str, ModelName] = "auto",
    given: Mapping[str, Any] | None = None,
    lost: Literal["skip", "fail"] = "skip",
    around: Mapping[str, float] | Sequence[float] | None = None,
    strict: bool = False,
) -> Hull[Polytope]:
    """The settings at which a new run meets all specifications with a high probability.

    Each response gets a model, which is chosen and tested on held-out runs. A few polytopes of few faces are then
    drawn inside the settings that are safe by those models, and within the ranges of the runs.

    Parameters
    ----------
    runs : data frame or dict of columns
        One row a run, with its settings and its responses. A response may be missing, or a bound such as "<0.05".
    specs : dict or list of str
        For each response `(least, greatest)`, with None for no limit. For a column of pass and fail, the value that
        passes. Or texts such as "400 <= elongation <= 600".
    features : list of str, optional
        The settings, up to 8. The default is the columns of numbers to the left of the responses.
    probability : float, default 0.95
        The least chance, anywhere in the region, that one new run meets all specifications.
    model : {"auto", "quadratic", "gaussian-process"} or dict, default "auto"
        Of all responses that are numbers, or of each by name.
    given : dict, optional
        Values at which to fix some settings. A category must be fixed. The models still learn from all runs.
    lost : {"skip", "fail"}, default "skip"
        Whether a missing response says nothing, or means that the run failed. A word such as "failed" always does.
    around : dict or list, optional
        The set point, through which pictures cut the region. The default is the middle of the largest box.
    strict : bool, default False
        Whether the probability must hold in every corner, whatever that costs. By default it does unless that would
        lose over 15% of the region, as it may with four settings or more. It then holds in about 99% of the
        region, and a warning gives the chance in the worst corner.

    Returns
    -------
    Hull
        Of polytopes. Its `design` has the models' figures, and `largest_box` gives operating ranges.

    Raises
    ------
    NoDesignSpace
        No setting reaches the probability. It has the best one, and its chance.
    InputError
        A column is unknown, a specification is not valid, or the runs are too few for any model.

    References
    ----------
    Peterson, "A Bayesian approach to the ICH Q8 definition of design space", 2008.

    Examples
    --------
    >>> import numpy as np
    >>> import weakhull as wh
    >>> heat = np.linspace(50, 100, 30)
    >>> runs = {"heat": heat, "yield": heat + np.random.default_rng(0).normal(0, 2, 30)}
    >>> wh.design_space(runs, {"yield": (70, None)}).contains([[71], [80]])
    array([False,  True])
    """
    brief = Brief(read_specs(specs), features, given, model, lost)
    probability = _arguments.probability(probability, "probability")
    study = measured_study(runs, brief)
    factors = Factors.of(study.settings, study.fixed)
    if factors.n_open > MOST_AXES:
        raise InputError(
            f"A design space has at most {MOST_AXES} settings, but there are {factors.n_open}: "
            f"{some(factors.names[: factors.n_open], 12)}.",
            advice="Fix some with " + Option("given") + ", or choose with " + Option("features") + ".",
        )
    domain = Domain(factors)
    space = _space_of(domain, study)
    set_point = None if around is None else read_set_point(space, around)
    remark_on_settings(factors, are_guessed=features is None)
    with one_blas_thread():
        process = Process(factors, study.results, brief)
        even = domain.even(SAMPLE, np.random.default_rng(0))
        each = process.each_chance(domain.settings(even))
        responses = [
            model.facts | {"alone": float((own >= probability).mean())}
            for model, own in zip(process.models, each, strict=True)
        ]
        found = _safe_blocks(process, domain, even, probability, strict, responses)
        region = together(
            space, [_block_of(domain.in_settings(faces), domain, space) for faces in found.blocks]
        )
        if set_point is None:
            set_point = np.mean(short_box(*largest_box(space, region, None), domain.flat), axis=0)
        report = DesignReport(
            responses=responses,
            limiting=_limiting(each, probability, responses),
            set_point={
                name: significant(value, 12) for name, value in zip(domain.names, set_point, strict=True)
            },
            probability=float(process.chances(set_point[None])[0]),
            worst=found.worst,
            n_runs=len(factors.runs),
            n_passed=int(study.results.passed.sum()),
            _specifications=brief.specifications,
            _lost=lost,
            _sketches=sketches_of(process, domain, study.results, set_point, probability),
        )
    if found.worst < probability:
        warn(
            f"The probability {probability:g} holds in about 99% of the region. In its farthest corners, where a "
            f"solver may look, it falls to {rounded_down(found.worst):.2f}.",
            advice="For a smaller region that has it in every corner, pass " + Option("strict", True) + ".",
        )
    values = given_texts(given or {})
    backing = _backing(process, study, probability)
    return Hull(
        space, region, Probable(probability=probability, given=values, backing=backing, design=report)
    )


def _space_of(domain: Domain, study: Study) -> Polytopes:
    """The range of each setting counts as a distance of 1."""
    forms = {name: form for name in domain.names if (form := study.settings[name].form)}
    space = Polytopes._of_faces(domain.names, domain.upper - domain.lower, forms)
    return space._with_flat(domain.flat, np.array([domain.lower, domain.upper])) if domain.flat else space


def _safe_blocks(
    process: Process, domain: Domain, even: Floats, probability: float, is_strict: bool, responses: list[Any]
) -> Inscribed:
    random = np.random.default_rng(0)

    def chances(places: Floats) -> Floats:
        return np.where(domain.holds(places), process.chances(domain.settings(places)), -1)

    starts = np.vstack([even[: SAMPLE // 4], domain.near_runs(SAMPLE // 4, random)])
    summits = climbed(chances, starts, lambda places: places.clip(1e-6, 1 - 1e-6), random)
    heights = chances(summits)
    # No search finds every unsafe place on a face, so the faces are drawn for a little more.
    wanted = probability + DESIGN.spare * (1 - probability)
    if heights[0] <= wanted:
        raise _refusal(process, domain, summits[0], probability, responses)

    def is_safe(places: Floats) -> Any:
        return process.reach(domain.settings(places), wanted)

    least = probability + (wanted - probability) / 4
    stages = 3 * DESIGN.most_blocks
    with progress("Drawing faces", 2 * stages) as report:
        sample = sample_of(domain, is_safe, even, summits[heights > wanted], random)
        target = Target(
            domain, is_safe, lambda places: process.chances(domain.settings(places)), least, sample, True
        )
        found = inscribed(target, random, report)
        # In many columns, far corners with hardly any volume can cost most of the region.
        if not is_strict and found.share < DESIGN.strict_share:
            bulk = inscribed(target._replace(is_strict=False), random, lambda done: report(stages + done))
            if found.share < DESIGN.strict_share * bulk.share:
                found = bulk
    return found


def _block_of(faces: Faces, domain: Domain, space: Polytopes) -> Region:
    """A face across one setting becomes a bound of the block's box."""
    lower, upper = domain.lower.copy(), domain.upper.copy()
    is_bound = np.count_nonzero(faces.normals, axis=1) == 1
    for normal, offset in zip(*faces.take(is_bound), strict=True):
        lower = np.where(normal < 0, np.maximum(lower, significant(-offset, 12)), lower)
        upper = np.where(normal > 0, np.minimum(upper, significant(offset, 12)), upper)
    return space._bounded(faces.take(~is_bound), lower, upper, np.empty((0, len(lower))))


def _limiting(each: Floats, probability: float, responses: list[Any]) -> str | None:
    """The one without which most settings would be safe; and of equals, the one that is met least."""
    if (each.prod(axis=0) >= probability).all():
        return None
    without = [
        (np.delete(each, place, axis=0).prod(axis=0) >= probability).mean() for place in range(len(each))
    ]
    return str(responses[np.lexsort([each.mean(axis=1), -np.array(without)])[0]]["response"])


def _refusal(
    process: Process, domain: Domain, best: Floats, probability: float, responses: list[Any]
) -> NoDesignSpace:
    setting = domain.settings(best[None])
    each = process.each_chance(setting)[:, 0]
    chance = float(each.prod())
    values = {name: significant(value, 4) for name, value in zip(domain.names, setting[0], strict=True)}
    where = ", ".join(f"{name} = {value:g}" for name, value in values.items())
    parts = "; ".join(f"{_of_response(row)}: {own:.2f}" for row, own in zip(responses, each, strict=True))
    lower = math.floor(20 * (chance - 0.02)) / 20
    advice = "Make more runs near that setting, which `ask` proposes, or relax a specification."
    room = " with room around it" if chance >= probability else ""
    return NoDesignSpace(
        Message(
            f"No setting reaches a probability of {probability:g}{room}. The best is {where}, with "
            f"{rounded_down(chance):.2f}. There, the chances are: {parts}.",
            advice=advice + " Or settle for " + Option("probability", lower) + "." if lower > 0 else advice,
        ),
        values,
        chance,
    )


def _of_response(row: Mapping[str, Any]) -> str:
    fit = "" if row["r2"] is None else f", held-out R² {row['r2']:.2f}"
    return f"{row['specification']} ({row['model']}{fit})"


def _backing(process: Process, study: Study, probability: float) -> Backing:
    """Of the runs that models without them gave the probability."""
    is_inside = np.prod([model.held_out for model in process.models], axis=0) >= probability
    passed = int((is_inside & study.results.passed).sum())
    inside = passed + int((is_inside & study.results.failed).sum())
    backing = Backing(inside, passed, lower_bound(passed, inside, 0.05))
    if upper_bound(passed, inside, 0.05) < probability:
        warn(
            f"Held-out runs contradict the probability {probability:g}: only {passed:,} of the {inside:,} that were "
            "given it passed.",
            advice="Look for a setting that is left out, a drift in time, or wrong results.",
        )
    return backing
