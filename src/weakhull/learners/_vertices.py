"""Which class each vertex takes from the classes' hulls, and which class, if any, is only a background."""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from weakhull.basics import Array, Bools, Floats, Ints
from weakhull.engines._tolerance import reach
from weakhull.hulls._hull import Hull
from weakhull.protocols._choices import HULL
from weakhull.selection._choice import Attempt, errors, race, winner
from weakhull.selection._folds import Fold, Folds, Sample
from weakhull.spaces._finite import FiniteSpace
from weakhull.spaces._graph import Graph

_FEWEST = 5  # labelled vertices of a class that may be the background
_MARGIN = 0.5  # of the distance to the nearest background label; smaller hulls claim vertices so far out


class Background(NamedTuple):
    own: int  # its class
    margin: float


def _pull(space: FiniteSpace, known: Ints) -> Floats:
    """In a graph, how often a random walk of three steps from each vertex is expected to meet these."""
    visits = np.zeros(space._count)
    if isinstance(space, Graph):
        tails, heads, _ = space._point_edges
        tails, heads = np.concatenate([[tails, heads], [heads, tails]], axis=1)
        degree = np.maximum(np.bincount(tails, minlength=space._count), 1)
        for _step in range(3):
            visits[known] += 1
            visits = np.bincount(tails, visits[heads], space._count) / degree
    return visits


def claim(space: FiniteSpace, hull: Hull, known: Ints, asked: Ints) -> Floats:
    """Three rows, in each of which less is better: the distance to the hull, that to a label, and the walk."""
    to_hull, to_label = hull._region.nearest(asked)[1], space._distances_from(known)[asked]
    return np.array([to_hull, to_label, 1 / (1 + _pull(space, known)[asked])])


def winners(
    claim_of: Callable[[int], Floats], by_size: Ints, count: int, background: Background | None
) -> tuple[Ints, Floats]:
    """The class of each vertex, and its distance from the nearest hull or background label."""
    best, winner = np.full((3, count), math.inf), np.full(count, by_size[0])
    for own in by_size.tolist():
        if background is None or own != background.own:
            here = claim_of(own)
            less, level = here * reach(1.0) < best, here <= best * reach(1.0)
            better = less[0] | (level[0] & (less[1] | (level[1] & less[2])))
            winner[better] = own
            best[:, better] = here[:, better]
    if background is None:
        return winner, best[0]
    to_label = claim_of(background.own)[1]
    within = background.margin * to_label * reach(1.0) if background.margin else 0
    winner[(best[0] > within) | np.isinf(best[0])] = background.own
    return winner, np.minimum(best[0], to_label)


class Plan(NamedTuple):
    """One way to classify the vertices."""

    learner: str  # of the hulls
    background: Background | None


def backgrounds(classes: Ints, by_size: Ints) -> list[Background | None]:
    """Those that are worth a trial."""
    large = by_size[np.bincount(classes, minlength=len(by_size))[by_size] >= _FEWEST].tolist()
    return [None, *(one for own in large if len(large) >= 2 for one in as_background(own))]


def as_background(own: int) -> list[Background | None]:
    return [Background(own, _MARGIN), Background(own, 0.0)]


class Claims(NamedTuple):
    """Of each class, from a fold's known vertices."""

    on_held: Floats  # its `claim` on the held-out ones
    n_blocks: Ints


def best_plan(
    plans: list[Plan], claims_in: Callable[[str, Fold], Claims], by_size: Ints, folds: Folds
) -> tuple[Plan, Ints, Bools]:
    """With its class for each of `folds.held`, and whether a hull covers it.

    Plans share the claims, which are the slow part. A plan is larger if some hull of it has several blocks, and
    if it sets strays aside.
    """
    cached: dict[tuple[str, int], Claims] = {}

    def trial(plan: Plan, fold: Fold) -> Attempt:
        key = plan.learner, id(fold)
        if key not in cached:
            cached[key] = claims_in(plan.learner, fold)
        claims, n_blocks = cached[key]
        answers = np.empty(len(fold.held), [("predicted", np.int64), ("is_covered", bool)])
        answers["predicted"] = winners(claims.__getitem__, by_size, len(fold.held), plan.background)[0]
        with_hull = [own for own in by_size.tolist() if not plan.background or own != plan.background.own]
        answers["is_covered"] = (claims[with_hull, 0] == 0).any(axis=0)
        return Attempt(answers, int((n_blocks[with_hull] > 1).any()) + (plan.learner != HULL))

    def losses(answers: Array, rows: Sample) -> Floats:
        return errors(answers["predicted"], rows)

    trials = race([partial(trial, plan) for plan in plans], folds, losses)
    of_guessing = 1 - np.bincount(folds.sample.classes).max() / len(folds.sample.classes)
    best = winner(trials, folds, losses, of_guessing)
    return plans[best], trials[best].answers["predicted"], trials[best].answers["is_covered"]
