"""Which class each vertex takes from the classes' hulls, and which class, if any, is only a background."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from weakhull.basics import Bools, Floats, Ints
from weakhull.engines._tolerance import reach
from weakhull.hulls._hull import Hull
from weakhull.spaces._finite import FiniteSpace
from weakhull.spaces._graph import Graph

_FOLDS = 5
_LEAD = 0.15  # in the share of held-out vertices that their own class's hull holds, for convex classes
_CLEAR_GAIN = 1.5  # standard deviations of the errors, by which a background wins without that lead
_NEARLY_WHOLE = 0.6  # from this share on, hulls are taken as they are
_DOUBT = 4  # vertices that count as missed in that share, so that a few labels do not suffice
_FEWER_ERRORS = 3  # with so many fewer, hulls are taken as they are all the same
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
    for held in (fold == number for number in range(_FOLDS)):
        for own in range(size):
            known = rows[~held & (classes == own)]
            hull = learn(known, rows[~held & (classes != own)])
            claims[own][:, held] = claim(space, hull, known, rows[held])
    return claims


def may_have_background(classes: Ints) -> bool:
    return int((np.bincount(classes) >= _FOLDS).sum()) >= 2


def judged_background(claims: Floats, classes: Ints, by_size: Ints, given: int | None) -> Background | None:
    """The hull of a convex class holds its held-out vertices. A background's is in pieces, and misses them."""
    counts, is_held = (
        np.bincount(classes, minlength=len(claims)),
        claims[classes, 0, range(len(classes))] == 0,
    )

    def errors(background: Background | None) -> int:
        return int((winners(claims.__getitem__, by_size, len(classes), background)[0] != classes).sum())

    def share(chosen: Bools) -> float:
        return float(is_held[chosen].mean()) if chosen.any() else 0.0

    def best_for(own: int) -> Background:
        plain, wide = Background(own, 0.0), Background(own, _MARGIN)
        is_whole = is_held[classes != own].sum() >= _NEARLY_WHOLE * ((classes != own).sum() + _DOUBT)
        return plain if is_whole or errors(plain) + _FEWER_ERRORS <= errors(wide) else wide

    if given is not None:
        return best_for(given)
    without, fitting = errors(None), []
    for candidate in map(best_for, by_size[counts[by_size] >= _FOLDS].tolist()):
        is_in_pieces = share(classes == candidate.own) + _LEAD <= share(classes != candidate.own)
        gain = without - errors(candidate)
        if gain >= (0 if is_in_pieces else max(_CLEAR_GAIN * math.sqrt(without), 1)):
            fitting.append(candidate)
    return min(fitting, key=errors, default=None)
