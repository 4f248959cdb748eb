"""A hull for a page: its examples, its own blocks, and the hulls of its positives at other θ."""

import math
from typing import TYPE_CHECKING

import numpy as np

from weakhull.basics import Array, Floats, InputError, Ints, counted, listening, progress, rounded
from weakhull.engines._tolerance import reach
from weakhull.hulls import _pieces as pieces
from weakhull.protocols._exhibits import Exhibit, Ladder, Piece, Points, Step
from weakhull.protocols._scenes import Listing, Plane, View
from weakhull.protocols._space import Ascent, Region

if TYPE_CHECKING:
    from weakhull.hulls._hull_model import HullModel

_STEPS, _STEPS_IF_LARGE, _LARGE = 150, 40, 10_000  # positions of the slider; the last in points
_DRAWN = {0: 200, 1: 1000, 2: 1000, 3: 200}  # the most blocks of a step, by the number of columns
_DRAWN_IN_MORE = 50


def chosen_levels(levels: Floats, counts: Ints, needed: list[int], most: int) -> Ints:
    """Positions of levels: all, or some spread over θ, some over the number of blocks, and the needed ones."""
    if len(levels) <= most:
        return np.arange(len(levels))
    share = most // 3
    by_theta = np.searchsorted(levels, np.linspace(levels[0], levels[-1], share), side="right") - 1
    by_count = np.searchsorted(-np.minimum.accumulate(counts), -np.geomspace(counts[0], counts[-1], share))
    by_place = np.linspace(0, len(levels) - 1, share).round()
    return np.unique(np.concatenate([by_theta, by_count, by_place, needed]).clip(0, len(levels) - 1)).astype(
        int
    )


class HullExhibitor:
    def __init__(self, model: "HullModel", view: View, inside: Array, outside: Array) -> None:
        self._model, self._view, self._inside, self._outside = model, view, inside, outside
        self._hull, self._space, self._notes = model.subject, model.space, list[str]()
        self._pieces, self._known = list[Piece](), dict[tuple[int, ...], int]()
        self._first, self._columns = list[int](), list[int]()
        if self._space.picture in ("plane", "solid") and self._space.kinds():
            self._first = pieces.first_columns(self._space, view)
            self._columns = pieces.offered_columns(list(self._space.kinds()), self._first, self._notes)
        self._most = _DRAWN.get(2 if self._space.is_finite else len(self._columns), _DRAWN_IN_MORE)

    def exhibit(self) -> Exhibit:
        hull, examples = self._hull, np.concatenate([self._inside, self._outside])
        is_negative, holders = np.arange(len(examples)) >= len(self._inside), hull._region.block_of(examples)
        wrong = is_negative & (holders >= 0)
        own = self._step(hull._region, holders[~is_negative], hull.theta, int(wrong.sum()))
        self._known = {}  # a widened block has the same positives as a block of the chain
        ladder = self._ladder()
        if self._space.is_finite:
            origin = pieces.example_positions(hull._space._all(), examples)
            groups = [f"other {self._space.point_noun[0]}", "positive", "negative"]
            group = np.append(1 + is_negative, 0)[origin]
            points = pieces.network_points(
                self._space, self._view, origin, groups, group, self._model.notes.names
            )
            wrong, first = np.append(wrong, False)[origin], [0, 1]
            ladder = ladder and ladder._replace(entry=np.append(ladder.entry, math.inf)[origin])
        else:
            points, first = self._placed(examples, is_negative), list(map(self._columns.index, self._first))
        own = own._replace(label="The result")
        return Exhibit(self._model.headline(), points, self._pieces, own, wrong, first, self._notes, ladder)

    def _placed(self, examples: Array, is_negative: Array) -> Points:
        space, count = self._space, len(self._inside)
        places = self._hull._space._shown(examples) if len(examples) else np.empty((0, len(space.kinds())))

        def rows(chosen: Ints) -> list[list[str]]:
            return [
                [f"row {row - count} of the negatives" if row >= count else f"row {row} of the positives"]
                + space.place_texts(places[row])
                for row in chosen.tolist()
            ]

        plane = space.plane(self._columns) if self._columns else Plane([])
        listing = self._view.listing or Listing(list(space.kinds()), rows)
        groups = ["positive", "negative"]
        return Points(plane, places[:, self._columns], groups, is_negative.astype(int), listing, ~is_negative)

    def _step(self, region: Region, holders: Ints, theta: float, wrong: int) -> Step:
        """`holders` has the block of each positive, or -1."""
        support, least = np.bincount(holders + 1, minlength=len(region) + 1)[1:], np.full(len(region) + 1, -1)
        least[holders[::-1]] = np.arange(len(holders))[::-1]
        shown = np.argsort(-support, kind="stable")[: self._most]
        # Along the chain, a block is known by its first positive and its size.
        sizes = region.take(shown).volumes() if self._space.is_finite else support[shown]
        firsts = np.where(support[shown] > 0, least[shown], -1 - shown)
        keys = list(zip(firsts.tolist(), support[shown].tolist(), sizes.tolist(), strict=True))
        new = np.array([place for place, key in enumerate(keys) if key not in self._known], int)
        self._known |= {keys[place]: len(self._pieces) + rank for rank, place in enumerate(new)}
        if len(new):
            self._pieces += pieces.block_pieces(
                self._space,
                region.take(shown[new]),
                support[shown[new]],
                self._columns,
                self._model.notes.names,
            )
        status = counted(len(region), *self._space.block_noun)
        if len(shown) < len(region):
            status += f", of which the {len(shown):,} with the most positives are shown"
        if len(self._outside):
            status += f"; {counted(wrong, 'negative') if wrong else 'no negative'} inside"
        return Step(
            theta, f"θ = {rounded(theta)}{self._space.unit}", status, [self._known[key] for key in keys]
        )

    def _ascent(self) -> Ascent | None:
        space, rows = self._hull._space, self._inside
        if not len(rows):
            self._notes.append(
                "There is no slider, since the positives were not given. The hulls are made from them."
            )
            return None
        try:
            ascent: Ascent = space._ascend(rows, min(space.tau, self._hull.theta), math.inf, rows[:0], 0)
        except InputError as error:  # a saved metric space lacks its distances
            self._notes.append(f"There is no slider. {error}")
            return None
        return ascent

    def _ladder(self) -> Ladder | None:
        if (ascent := self._ascent()) is None:
            return None
        hull, (levels, counts), entry = self._hull, ascent.levels(), ascent.entry_of(self._outside)
        own = max(int(np.searchsorted(levels, reach(hull.theta), side="right")) - 1, 0)
        is_large = max(len(self._inside), len(self._space.points())) > _LARGE
        chosen = chosen_levels(levels, counts, [own, own + 1], _STEPS_IF_LARGE if is_large else _STEPS)
        if len(chosen) < len(levels):
            self._notes.append(
                f"The hull changes at {len(levels):,} values of θ. The slider has {len(chosen)} of them."
            )
        steps, own_step = list[Step](), None
        with progress("Drawing hulls", len(chosen)) as report:
            for place, theta in zip(chosen, levels[chosen].tolist(), strict=True):
                with listening(None):
                    region, holders = ascent.at(theta)
                if place == own and hull._complete and region.document() == hull._region.document():
                    own_step, theta = len(steps), max(theta, hull.theta) if hull.theta < math.inf else theta
                steps.append(self._step(region, holders, theta, int((entry <= theta).sum())))
                report(len(steps))
        if own_step is None:
            self._notes.append(
                "The result is not among the slider's hulls, which each have one θ and all positives."
            )
        marked = hull.theta, hull.theta if hull.theta_limit is None else hull.theta_limit
        lit = np.append(np.full(len(self._inside), math.inf), entry)
        return Ladder(levels, counts, self._space.unit, steps, lit, marked, own_step)
