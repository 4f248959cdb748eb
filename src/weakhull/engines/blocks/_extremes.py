"""Membership in the convex hull of some points, and which of those points are its vertices.

It is exact if the *grain* is 0. Otherwise that has a length for each axis, within which a point counts as inside.
"""

from weakhull.basics import Floats
from weakhull.engines.blocks._exact_membership import holds_exactly
from weakhull.engines.blocks._runs import Run
from weakhull.engines.blocks._wolfe import ROUNDING, WolfeSearch, lowest, separate, surrounds
from weakhull.engines.jit._decorators import inline, step

INSIDE, OUTSIDE, SEPARATED = range(3)  # the last leaves a plane between the two in `search.normal`
_INNER = 0.25  # of a grain: a point this near the others is no vertex, so it stays well inside what they span


@step
def locate(search: WolfeSearch, point: Run, body: Run, keen: float, grain: Floats, grains: float) -> int:
    """Floats decide if they find a plane or a simplex that proves it. The caller sets the search's extent."""
    axes, slack = len(body.store), grains if grain[0] > 0 else 0.0
    for axis in range(axes):  # membership does not depend on the units, so each axis gets the extent 1
        search.origin[axis] = point.store[axis, point.start]
        unit = grain[axis] if slack else search.extent[axis]
        search.weights[axis] = 1 / unit if unit > 1e-300 else 0.0
        search.shortest[axis] = (search.origin[axis] - body.store[axis, body.start]) * search.weights[axis]
    found = separate(search, point, body, slack if slack else ROUNDING, slack, keen)
    if slack and found.upper <= slack:
        return INSIDE
    if found.lower > 0:
        return SEPARATED
    is_vertex = found.members == 1
    for axis in range(axes if is_vertex else 0):
        is_vertex &= body.store[axis, search.ends[1]] == search.origin[axis]
    if is_vertex or (not slack and surrounds(search, found.members, axes)):
        return INSIDE
    if holds_exactly(body, search, found.members):
        return INSIDE
    return OUTSIDE


@inline
def _swap(store: Floats, a: int, b: int) -> None:
    for axis in range(len(store)):
        store[axis, a], store[axis, b] = store[axis, b], store[axis, a]


@step
def thin(search: WolfeSearch, run: Run, grain: Floats, known: int, patience: int) -> int:
    """Move a run's vertices to its front, and return their number. Ties may leave a few other points among them.

    As in Clarkson's method, each point is tested against the vertices found so far, which are at first the `known`
    ones. If it lies outside them, the farthest point in that direction is another. Once that has happened `patience`
    times more often than not, most points are vertices, and all the rest stay.
    """
    store, kept, stop = run.store, run.start + (known if known else 1), run.start + run.size
    while kept < stop:
        if kept - run.start > patience + (run.start + run.size - stop):
            return stop - run.start
        place = locate(
            search, Run(store, stop - 1, 1), Run(store, run.start, kept - run.start), 0.5, grain, _INNER
        )
        if place == INSIDE:
            stop -= 1
        else:
            rest = Run(store, kept, stop - kept)
            _swap(
                store,
                kept,
                lowest(rest, search.origin, search.normal, -1.0)[0] if place == SEPARATED else stop - 1,
            )
            kept += 1
    return kept - run.start


@step
def keep_vertices(search: WolfeSearch, run: Run, grain: Floats, known: int) -> int:
    """As `thin`, with no other point left."""
    store, stop = run.store, run.start + thin(search, run, grain, known, run.size)
    for tested in range(stop - 1, run.start + known - 1, -1):
        _swap(store, tested, stop - 1)
        others = Run(store, run.start, stop - 1 - run.start)
        if others.size and locate(search, Run(store, stop - 1, 1), others, 0.0, grain, _INNER) == INSIDE:
            stop -= 1
    return stop - run.start
