"""For each exchange rate between positives gained and negatives taken in, the best single box."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from weakhull.basics import Floats, Ints
from weakhull.engines.rules._bounds import Sharp, sharpen
from weakhull.engines.rules._climb import Goal, climb, new_room, penalty_of
from weakhull.engines.rules._grid import ANY, CODES, Coded, Grid, rows_in, tally
from weakhull.engines.rules._search import bound_penalties
from weakhull.engines.rules._seeds import Seeds

_SEEDS = 4
_PENALTY = 0.02  # of a bound, as a share of its usual penalty times the spread of the gain


def best_boxes(grid: Grid, columns: Sequence[Coded], rates: Floats, most_bounds: int) -> Iterator[Sharp]:
    """Class 1 is positive. At each rate, a box gains the weight of its positives less that many times its negatives."""
    random = np.random.default_rng(0)
    origins = np.arange(len(grid.codes))
    nobody = np.zeros_like(grid.classes)
    seeds = Seeds(grid, random)
    room = new_room(grid, 2)
    positives = np.flatnonzero(grid.classes)
    anything, everyone = np.full(len(grid.sizes), ANY), grid.below[0, CODES]
    # What a bound gains by chance grows with the root of the number of positives, and of the rate.
    penalties = np.outer(np.sqrt(rates * grid.weights[positives].sum()), _PENALTY * bound_penalties(grid))
    goals = [
        Goal(everyone, nobody, np.array([[-rate, 1.0]]), 0.0, 0.0, penalty, most_bounds)
        for rate, penalty in zip(rates, penalties, strict=True)
    ]

    def best(goal: Goal, starts: list[Ints]) -> Ints:
        boxes, scores = [start.copy() for start in starts], []
        for box in boxes:
            climb(grid, goal, box, room)
            tally(grid, rows := rows_in(grid, box), nobody, counts := np.zeros((1, 2)))
            scores.append(
                (counts * goal.worth).sum() - penalty_of(grid, goal.penalties, box)
                if rows.any()
                else -math.inf
            )
        return boxes[np.argmax(scores)]

    found = [anything]
    for goal in goals:
        found.append(best(goal, [found[-1], anything, *map(seeds.around, random.choice(positives, _SEEDS))]))
    for place in reversed(range(1, len(goals))):  # a good narrow box may be the start of a better wide one
        found[place] = best(goals[place - 1], found[place : place + 2])
    for goal, box in zip(goals, found[1:], strict=True):
        gains = goal.worth[0, grid.classes] * grid.weights
        yield sharpen(grid, columns, origins, box, gains.__getitem__, 1e-9)
