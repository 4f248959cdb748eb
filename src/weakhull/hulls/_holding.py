"""`holds`: the θ, cover and buffer that give the least area with a share of held-out points in it.

If a new point is as likely as each of m held-out ones to be the farthest from the range, the second farthest and so
on, then a buffer that takes in k of those takes in the new one with a chance of k / (m + 1). The best of many
candidates has had some luck, so a point or two are not counted, and a small θ must be clearly better.
"""

import math
import warnings
from collections.abc import Iterator, Sequence
from typing import NamedTuple, cast

import numpy as np

from weakhull.basics import Array, Floats, InputError, Ints, Option, counted, listening, warn
from weakhull.basics._tuning import HOLDING
from weakhull.basics._wording import percent, rounded_down
from weakhull.engines._tolerance import reach
from weakhull.hulls._held_share import Core, Recipe, cores_of, fold_systems, held_out_distances
from weakhull.hulls._repeats import keys_of
from weakhull.hulls._requests import Request
from weakhull.hulls._shapes import holds_runs
from weakhull.protocols._abilities import Buffers
from weakhull.protocols._space import Region, Space
from weakhull.spaces._blockwise import BlockSpace, shapes_of

_MOST_POINTS = 20_000  # on which the choice is made


class BackedRecipe(NamedTuple):
    recipe: Recipe
    backed: float  # the share of new points that held-out ones back


class _TriedCore(NamedTuple):
    theta: float
    cover: float
    core: Region
    distances: Sequence[Floats]  # of the held-out points, ascending, for each system of folds


def plans_for(
    space: Space, rows: Array, order: Ints | None, request: Request
) -> list[tuple[BackedRecipe, Core]]:
    """One for each share, with the core of all rows. Each range lies within the next."""
    chosen = np.sort(np.argsort(keys_of(rows), kind="stable")[:_MOST_POINTS])
    sample = rows[chosen]
    systems = fold_systems(sample, None if order is None else order[chosen]) if len(rows) else []
    if not systems and order is not None:
        raise InputError(
            "Nearly all points have the same time, so there are no later ones to hold out.",
            advice="Give other times, or none.",
        )
    if not systems:
        raise InputError(
            "All points are at one place, so none can be held out, and they back no share.",
            advice="Give more points. Or drop " + Option("holds") + ", and give " + Option("buffer") + ".",
        )
    covers = request.covers or sorted({cover for share in request.holds for cover in _covers(share, request)})
    found: list[tuple[BackedRecipe, Core]] = []
    with warnings.catch_warnings(action="ignore"), listening(None):
        trials = []
        for theta in _thetas(space, sample) if request.theta is None else [request.theta]:
            distances = [held_out_distances(space, sample, folds, theta, covers) for folds in systems]
            for cover, core, *own in zip(
                covers, cores_of(space, sample, theta, covers), *distances, strict=True
            ):
                trials.append(_TriedCore(theta, cover, core.region, own))
        for share in reversed(request.holds):
            outer = found[-1] if found else None
            allowed = {*(request.covers or _covers(share, request)), outer and outer[0].recipe.cover}
            own_trials = [trial for trial in trials if trial.cover in allowed]
            found.append(
                _first_within(space, rows, _best_first(space, own_trials, share, request.radius), outer)
            )
    _remark_on_backing(found[0][0], request, len(trials[0].distances[0]))
    return found[::-1]


def _covers(share: float, request: Request) -> list[float]:
    """The largest first. Where the buffer is given, only the cover can make the share come out right."""
    if request.radius is None:
        return [1.0, *(round(share * factor, 2) or share for factor in HOLDING.covers)]
    return [round(cover, 4) for cover in np.linspace(1, share**2, 9).tolist()]


def _thetas(space: Space, rows: Array) -> list[float]:
    """From ∞ down. The extent is that of the bulk of the points, since one stray could be anywhere."""
    places = cast(BlockSpace, space)._geometry().located(rows)
    middle = np.abs(places - np.median(places, axis=0)).sum(axis=1)
    centre = rows[[np.lexsort([keys_of(rows), middle])[0]]]
    extent = 2 * float(np.quantile(space._nearest_among(centre, rows)[1], 0.95))
    return [math.inf, *(float(f"{extent / part:.2g}") for part in HOLDING.parts_of_extent if extent)]


def _rounded_up(length: float) -> float:
    """To three digits."""
    if not length:
        return 0.0
    unit = 10.0 ** (math.floor(math.log10(length)) - 2)
    return max(float(f"{math.ceil(length / unit) * unit:.4g}"), length)


def _grown(space: Space, core: Region, radius: float) -> Region:
    return cast(Buffers, space)._buffered(core, radius)[1] if radius else core


def _best_first(
    space: Space, trials: list[_TriedCore], share: float, given_radius: float | None
) -> Iterator[BackedRecipe]:
    """By area among those that back the share, and then by how near they come."""
    count = len(trials[0].distances[0])
    backed = [_backed_shares(len(own)) for own in trials[0].distances]
    needed = [min(int(np.searchsorted(own * reach(1.0), share)), len(own) - 1) for own in backed]
    attainable = min(share, *(own[-1] for own in backed))
    thetas = sorted({trial.theta for trial in trials}, reverse=True)
    ranked = []
    for place, trial in enumerate(trials):
        radius = given_radius
        if radius is None:
            radius = _rounded_up(
                max(float(own[k - 1]) for own, k in zip(trial.distances, needed, strict=True))
            )
        held = min(
            float(shares[np.searchsorted(own, radius, side="right")])
            for own, shares in zip(trial.distances, backed, strict=True)
        )
        area = _grown(space, trial.core, radius).volume(may_overlap=radius > 0)
        charge = 1 + HOLDING.charge_a_step * thetas.index(trial.theta) / (share * count)
        plan = BackedRecipe(Recipe(trial.theta, trial.cover, radius), held)
        ranked.append((max(attainable - reach(held), 0), area * charge, -trial.cover, place, plan))
    return (plan for *_, plan in sorted(ranked))


def _backed_shares(count: int) -> Floats:
    """The share that is backed if none of so many held-out points is inside, if one is, and so on up to all."""
    inside = np.arange(count + 1)
    by_luck = np.floor(HOLDING.lucky_points * (count - inside) / (count + 1))
    return np.asarray((inside - by_luck).clip(0) / (count + 1))


def _first_within(
    space: Space, rows: Array, plans: Iterator[BackedRecipe], outer: tuple[BackedRecipe, Core] | None
) -> tuple[BackedRecipe, Core]:
    """The outer range's own core, with a buffer that is no wider, is always among them."""
    around = outer and _grown(space, outer[1].region, outer[0].recipe.radius)
    for plan in plans:
        theta, cover, radius = plan.recipe
        (core,) = cores_of(space, rows, theta, [cover])
        if outer is None or around is None or (theta, cover) == outer[0].recipe[:2]:
            return plan, core
        if holds_runs(around, shapes_of(_grown(space, core.region, radius)), may_overlap=True).all():
            return plan, core
    raise AssertionError("The outer range's own core was not tried.")


def _remark_on_backing(plan: BackedRecipe, request: Request, count: int) -> None:
    share = request.holds[-1]
    if reach(plan.backed) >= share:
        return
    backed = percent(rounded_down(plan.backed))
    needed = math.ceil(share / (1 - share) / reach(1.0))
    if count < needed:
        warn(
            f"{counted(count, 'distinct held-out point')} can back a share of {backed} at most, so the range is for "
            "that share.",
            advice=f"It takes {needed:,} to back {percent(share)}.",
        )
    else:
        warn(
            f"With this buffer, the range holds only {backed} of held-out points.",
            advice="Give a wider " + Option("buffer") + ", or leave it out.",
        )
