"""The hulls of a scene's positives at other θ, for a page's slider."""

import math

import numpy as np

from weakhull.basics import Array, Floats, InputError, Ints, counted, listening, progress, rounded
from weakhull.plotting._scenes._blocks import HullPieces, ShownRegion
from weakhull.plotting._scenes._scene import Ladder, Pieces, Step
from weakhull.protocols._abilities import points_of, street_map_of
from weakhull.protocols._model import Model
from weakhull.protocols._space import Region

_STEPS = 150  # positions of the slider
_STEPS_IF_LARGE = 40
_LARGE = 10_000  # points


def status_of(n_blocks: int, wrong: int | None) -> str:
    held = "" if wrong is None else f"; {counted(wrong, 'negative') if wrong else 'no negative'} inside"
    return counted(n_blocks, "block") + held


def _chosen_levels(levels: Floats, counts: Ints, needed: list[int], most: int) -> Ints:
    """Positions of levels: all, or some spread over θ, some over the number of blocks, and the needed ones."""
    if len(levels) <= most:
        return np.arange(len(levels))
    share = most // 3
    by_theta = np.searchsorted(levels, np.linspace(levels[0], levels[-1], share), side="right") - 1
    by_count = np.searchsorted(-np.minimum.accumulate(counts), -np.geomspace(counts[0], counts[-1], share))
    by_place = np.linspace(0, len(levels) - 1, share).round()
    chosen = np.concatenate([by_theta, by_count, by_place, needed]).clip(0, len(levels) - 1)
    return np.unique(chosen).astype(int)


def _unit_of(model: Model) -> str:
    """To follow a θ."""
    streets = street_map_of(model.space)
    return streets.length_unit if streets and streets.is_measured else model.traits.unit


class _Steps:
    """Steps share the blocks that did not change between them."""

    def __init__(self, model: Model, colour_of: Ints, most: int) -> None:
        self.pieces = list[Pieces]()
        self.unit = _unit_of(model)
        self._known = dict[tuple[int, ...], int]()
        self._model = model
        self._colour_of = colour_of
        self._most = most

    def at(self, theta: float, region: Region, holders: Ints, wrong: int | None) -> Step:
        traits = self._model.traits
        support = np.bincount(holders, minlength=len(region))
        shown = np.argsort(-support, kind="stable")[: self._most]
        first = np.empty(len(region), int)
        first[holders[::-1]] = np.arange(len(holders))[::-1]
        # Along the chain, a block is known by its first positive and its size.
        sizes = region.take(shown).volumes() if traits.is_finite else support[shown]
        keys = list(zip(first[shown].tolist(), support[shown].tolist(), sizes.tolist(), strict=True))
        new = [place for place, key in enumerate(keys) if key not in self._known]
        self._known |= {keys[place]: len(self._known) + rank for rank, place in enumerate(new)}
        if new:
            part = ShownRegion(self._model.subject._space, region.take(shown[new]))
            self.pieces.append(HullPieces([part], shown[new], support[shown[new]], self._model.notes.names))
        label = f"θ = {rounded(theta)}{self.unit}"
        status = status_of(len(region), wrong)
        colours = self._colours(holders, len(region), shown).tolist()
        return Step(theta, label, status, [self._known[key] for key in keys], colours, len(region))

    def _colours(self, holders: Ints, count: int, shown: Ints) -> Ints:
        """Each colour of the result stays with the largest block that has some of its positives."""
        spare = self._colour_of.max() + 1
        wanted = np.full(count, spare)
        np.minimum.at(wanted, holders, np.where(self._colour_of < 0, spare, self._colour_of))
        keeps = np.isin(np.arange(len(shown)), np.unique(wanted[shown], return_index=True)[1])
        return np.where(keeps, wanted[shown], spare + np.cumsum(~keeps))


def ladder_of(
    model: Model, inside: Array, outside: Array, colour_of: Ints, origin: Ints, notes: list[str], most: int
) -> Ladder | None:
    """`colour_of` is for each positive, and `origin` has each point's position among the examples, or -1."""
    hull = model.subject
    space = model.subject._space
    if not len(inside):
        if not hull._origin.probability:
            notes.append("There is no slider, since the positives were not given.")
        return None
    try:
        ascent = space._ascend(inside, min(space.tau, hull.theta), math.inf, inside[:0], 0)
    except InputError as error:  # a saved metric space lacks its distances
        notes.append(f"There is no slider. {error}")
        return None
    levels, counts = ascent.levels()
    entry = ascent.entry_of(outside)
    own = ascent.level_at(hull.theta)
    is_large = max(len(inside), len(points_of(space))) > _LARGE
    chosen = _chosen_levels(levels, counts, [own, own + 1], _STEPS_IF_LARGE if is_large else _STEPS)
    if len(chosen) < len(levels):
        notes.append(
            f"The hull changes at {len(levels):,} values of θ. The slider has {len(chosen)} of them."
        )
    maker = _Steps(model, colour_of, most)
    steps = list[Step]()
    own_step = None
    with progress("Drawing hulls", len(chosen)) as report:
        for place, theta in zip(chosen, levels[chosen].tolist(), strict=True):
            with listening(None):
                region, holders = ascent.at(theta)
            if place == own and hull._origin.is_hull and region.document() == hull._region.document():
                own_step = len(steps)
                theta = max(theta, hull.theta) if hull.theta < math.inf else theta
            steps.append(
                maker.at(theta, region, holders, int((entry <= theta).sum()) if len(entry) else None)
            )
            report(len(steps))
    if own_step is None:
        notes.append("The slider shows hulls of all positives at one θ. The result is not one of those.")
    marked = hull.theta, hull.theta if hull.theta_limit is None else hull.theta_limit
    lit = np.concatenate([np.full(len(inside), math.inf), entry, [math.inf]])[origin]
    return Ladder(levels, counts, maker.unit, maker.pieces, steps, lit, marked, own_step)
