"""Which class each vertex takes from the classes' hulls, and which class, if any, is only a background."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from weakhull.basics import Floats, Ints, progress
from weakhull.engines._tolerance import reach
from weakhull.hulls._hull import Hull
from weakhull.hulls._selection import HULL, Candidate, choose
from weakhull.spaces._finite import FiniteSpace
from weakhull.spaces._graph import Graph

_FOLDS = 5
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
            winner[better], best[:, better] = own, here[:, better]
    if background is None:
        return winner, best[0]
    to_label = claim_of(background.own)[1]
    within = background.margin * to_label * reach(1.0) if background.margin else 0
    winner[(best[0] > within) | np.isinf(best[0])] = background.own
    return winner, np.minimum(best[0], to_label)


def held_out_claims(
    space: FiniteSpace, rows: Ints, classes: Ints, size: int, learn: Callable[[Ints, Ints], Hull]
) -> Floats:
    """Each class's `claim` on each labelled vertex, from the labels in the other folds."""
    # The folds go by the vertices' names, so the order of the examples does not matter.
    shuffled = np.argsort(space._ranks(rows))[np.random.default_rng(0).permutation(len(rows))]
    fold, claims = np.empty(len(rows), int), np.empty((size, 3, len(rows)))
    fold[shuffled[np.argsort(classes[shuffled], kind="stable")]] = np.arange(len(rows)) % _FOLDS
    with progress("Looking for a background class", _FOLDS * size) as report:
        for done, (number, own) in enumerate(np.ndindex(_FOLDS, size), 1):
            held = fold == number
            known = rows[~held & (classes == own)]
            hull = learn(known, rows[~held & (classes != own)])
            claims[own][:, held] = claim(space, hull, known, rows[held])
            report(done)
    return claims


def may_have_background(classes: Ints) -> bool:
    return int((np.bincount(classes) >= _FOLDS).sum()) >= 2


def best_background(claims: Floats, classes: Ints, by_size: Ints, given: int | None) -> Background | None:
    """The one with the fewest held-out errors, which need no cost for size."""
    counts = np.bincount(classes, minlength=len(claims))
    classes_tried = by_size[counts[by_size] >= _FOLDS].tolist() if given is None else [given]
    options = [
        *[None] * (given is None),
        *(Background(own, margin) for own in classes_tried for margin in (_MARGIN, 0.0)),
    ]
    guesses = (winners(claims.__getitem__, by_size, len(classes), option)[0] for option in options)
    pairs = zip(options, guesses, strict=True)
    return choose(Candidate(HULL, option, int((guess != classes).sum()), 0) for option, guess in pairs).answer
