"""An ordered list of boxes in which every rule pays for itself.

A row goes to the first box that holds it, or else to the *otherwise*. Each of these predicts the class shares of its
rows. A list's score is the log-likelihood of that, less a cost for each error, less the penalty of each rule and bound.
The search inserts the best of a few new boxes at its best place, and now and then takes out each rule to improve,
move or drop it. Every step raises the score, so the search ends.
"""

import math
from typing import NamedTuple

import numpy as np

from weakhull.basics import Floats, Ints
from weakhull.engines.rules._climb import Goal, climb, count_bounds, new_room, penalty_of
from weakhull.engines.rules._grid import ANY, CODES, MISSING, Grid, decide, rows_in, span, tally
from weakhull.engines.rules._seeds import Seeds

_LEAST_GAIN = 1e-6
_RULE_PENALTY = 2.0  # in nats, as all penalties are
_RULE_PENALTY_PER_ROW = 2e-4  # in a large table nearly anything is significant, but a rule should also matter


class Terms(NamedTuple):
    """What a search charges, and how hard it looks."""

    strictness: float  # multiplies the penalties
    error_cost: float
    seeds: int  # for each round
    patience: int  # the rounds in a row that may find nothing
    most_rules: float = math.inf
    most_bounds: int = 1 << 30
    least_support: float = 0.0
    only_class: int | None = None  # if every rule must be for it


STRICT = Terms(strictness=1.5, error_cost=0.0, seeds=6, patience=3)  # next to nothing pays in pure noise


class BoxList(NamedTuple):
    """A list, and how it divides the rows. The default rule is last in `counts`."""

    boxes: Ints
    sets: Ints
    owner: Ints
    counts: Floats


class _RuleOffer(NamedTuple):
    gain: float
    place: int
    box: Ints
    rows: Ints


def bound_penalties(grid: Grid) -> Floats:
    """The more columns and cuts there are to choose from, the more a bound can gain by chance."""
    return np.asarray(0.8 + 0.5 * math.log(len(grid.sizes)) + 0.35 * np.log(np.maximum(grid.sizes - 1, 1)))


class ListSearch:
    def __init__(self, grid: Grid, n_classes: int, terms: Terms) -> None:
        self.grid = grid
        self._terms = terms
        self._random = np.random.default_rng(0)
        self._room, self._seeds = new_room(grid, n_classes), Seeds(grid, self._random)
        totals = np.bincount(grid.classes, grid.weights, n_classes) + 0.5
        self._prior = (totals / totals.sum() + 1 / n_classes) * n_classes / 4
        self._penalties = terms.strictness * bound_penalties(grid)
        self._rule_penalty = terms.strictness * _RULE_PENALTY + _RULE_PENALTY_PER_ROW * totals.sum()
        self._anything = np.full(len(grid.sizes), ANY)

    def run(self, largest: int | None = None) -> BoxList:
        """`largest` is the class that the default rule should keep, if not the one of most weight."""
        nothing = self._divide(np.empty((0, len(self._anything)), np.int64), self.grid.below[0, :0])
        return self._turned(self._grown(nothing), int(self._prior.argmax()) if largest is None else largest)

    def penalty(self, found: BoxList) -> float:
        return sum(map(self._penalty_of, found.boxes))

    def losses(self, found: BoxList) -> Floats:
        """What a row of each class costs under each rule."""
        shares = (found.counts + self._prior) / (found.counts + self._prior).sum(axis=1, keepdims=True)
        return np.asarray(
            self._terms.error_cost * (shares < shares.max(axis=1, keepdims=True)) - np.log(shares)
        )

    def still_paying(self, found: BoxList, rows: list[Ints]) -> list[int]:
        """The rules that pay once each holds exactly these rows. Others only made up for the coarseness of bins."""
        marks = np.zeros((len(rows), 64 * found.sets.shape[1]), bool)
        for rule, own in enumerate(rows):
            marks[rule, own] = True
        sets, kept = np.packbits(marks, axis=1, bitorder="little").view("<i8"), list(range(len(rows)))
        found = self._divide(found.boxes, sets.astype(np.int64))
        for rule in reversed(range(len(rows))):
            is_small = found.counts[rule].sum() < self._terms.least_support  # earlier rules took its rows
            if self._score(rest := self._without(found, rule)) >= self._score(found) or is_small:
                found = rest
                del kept[rule]
        return kept

    def only(self, found: BoxList, rules: list[int]) -> BoxList:
        return self._divide(found.boxes[rules], found.sets[rules])

    def _penalty_of(self, box: Ints) -> float:
        return float(self._rule_penalty) + penalty_of(self.grid, self._penalties, box)

    def _fit(self, counts: Floats) -> Floats:
        totals = np.maximum(counts.sum(axis=1), 1e-9)
        likelihood = (counts * np.log(np.maximum(counts, 1e-9) / totals[:, None])).sum(axis=1)
        return np.asarray(likelihood - self._terms.error_cost * (totals - counts.max(axis=1)))

    def _score(self, found: BoxList) -> float:
        return float(self._fit(found.counts).sum()) - self.penalty(found)

    def _divide(self, boxes: Ints, sets: Ints) -> BoxList:
        owner, counts = np.empty(len(self.grid.codes), np.int64), np.zeros((len(boxes) + 1, len(self._prior)))
        decide(self.grid, sets, owner, counts)
        return BoxList(boxes, sets, owner, counts)

    def _with(self, found: BoxList, offer: _RuleOffer) -> BoxList:
        place = offer.place
        return self._divide(
            np.insert(found.boxes, place, offer.box, 0), np.insert(found.sets, place, offer.rows, 0)
        )

    def _without(self, found: BoxList, rule: int) -> BoxList:
        return self._divide(np.delete(found.boxes, rule, 0), np.delete(found.sets, rule, 0))

    def _climbed(self, found: BoxList, box: Ints, place: int) -> _RuleOffer:
        """The other rules' predictions are held fixed during the climb, which can only understate the gain."""
        eligible, box = (
            self.grid.below[0, CODES] & ~np.bitwise_or.reduce(found.sets[:place], axis=0),
            box.copy(),
        )
        terms = self._terms
        goal = Goal(
            eligible,
            found.owner,
            self.losses(found),
            1.0,
            terms.error_cost,
            self._penalties,
            terms.most_bounds,
        )
        climb(self.grid, goal, box, self._room)
        return self._offer(found, box)

    def _offer(self, found: BoxList, box: Ints) -> _RuleOffer:
        """The exact gain at every place. At each, the box takes its rows from all the rules that follow."""
        rows, taken = rows_in(self.grid, box), np.zeros_like(found.counts)
        tally(self.grid, rows, found.owner, taken)
        changes, own = (
            self._fit(found.counts - taken) - self._fit(found.counts),
            np.cumsum(taken[::-1], axis=0),
        )
        gains = np.cumsum(changes[::-1]) + self._fit(own)
        gains[own.sum(axis=1) < self._terms.least_support] = -math.inf
        if self._terms.only_class is not None:
            gains[own.argmax(axis=1) != self._terms.only_class] = -math.inf
        last = int(np.argmax(gains >= gains.max() - _LEAST_GAIN / 10))
        return _RuleOffer(gains[last] - self._penalty_of(box), len(found.boxes) - last, box, rows)

    def _grown(self, found: BoxList) -> BoxList:
        failures = 0
        tuned = 0
        spare = list[Ints]()
        while failures < self._terms.patience:
            offers = sorted(
                self._new_offers(found) + [self._offer(found, box) for box in spare], key=_falling
            )
            spare = [offer.box for offer in offers[1:8] if offer.gain > 0]
            grown = self._with(found, offers[0]) if offers[0].gain > _LEAST_GAIN else found
            if len(grown.boxes) > self._terms.most_rules:
                grown = max((self._without(grown, rule) for rule in range(len(grown.boxes))), key=self._score)
            is_better = self._score(grown) > self._score(found) + _LEAST_GAIN
            found, failures = (grown, 0) if is_better else (found, failures + 1)
            if failures == 1 or len(found.boxes) > 1.2 * tuned:
                found = self._retuned(found)
                tuned = len(found.boxes)
        return found

    def _new_offers(self, found: BoxList) -> list[_RuleOffer]:
        """From the whole space, and from around rows that are badly predicted, as exceptions to their rules."""
        losses = self.grid.weights * self.losses(found)[found.owner, self.grid.classes]
        if self._terms.only_class is not None:
            losses[self.grid.classes != self._terms.only_class] = 0
        running = np.cumsum(losses)
        offers = [self._climbed(found, self._anything, place) for place in {0, len(found.boxes)}]
        for row in np.searchsorted(running, self._random.random(self._terms.seeds) * running[-1]).tolist():
            place = (
                found.owner[row]
                if self._random.random() < 0.6
                else self._random.integers(found.owner[row] + 1)
            )
            offers.append(self._climbed(found, self._seeds.around(row), int(place)))
        return offers

    def _retuned(self, found: BoxList) -> BoxList:
        rule = 0
        while rule < len(found.boxes):
            box, rest = found.boxes[rule], self._without(found, rule)
            present = self._fit(found.counts).sum() - self._fit(rest.counts).sum() - self._penalty_of(box)
            best = min(self._climbed(rest, box, rule), self._offer(rest, box), key=_falling)
            if best.gain <= 0:
                found = rest
            else:
                is_small = found.counts[rule].sum() < self._terms.least_support
                found, rule = (
                    self._with(rest, best) if is_small or best.gain > present + _LEAST_GAIN else found,
                    rule + 1,
                )
        return found

    def _turned(self, found: BoxList, largest: int) -> BoxList:
        """A last rule of one bound can change places with the default rule, which should keep the largest class."""
        columns = np.nonzero(found.boxes[-1:] != ANY)[1].tolist()
        if len(columns) != 1 or count_bounds(self.grid, columns[0], int(found.boxes[-1, columns[0]])) > 1:
            return found
        column = columns[0]
        ours, theirs = found.counts[-2:, largest] / np.maximum(found.counts[-2:].sum(axis=1), 1e-9)
        if ours <= theirs or found.counts[-1].sum() < self._terms.least_support:
            return found
        boxes = found.boxes.copy()
        codes = span(0, int(self.grid.sizes[column]) - 1) | -int(self.grid.incomplete[column]) << MISSING
        boxes[-1, column] = ~boxes[-1, column] & codes
        return self._divide(boxes, np.vstack([found.sets[:-1], rows_in(self.grid, boxes[-1])]))


def _falling(offer: _RuleOffer) -> float:
    return -offer.gain
