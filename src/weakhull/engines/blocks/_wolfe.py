"""The distance between two convex polytopes that are given by their vertices, by Wolfe's method.

It is the length of the shortest vector in their difference, A − B. The search keeps a *corral*: a few affinely
independent vertices of the difference, whose shortest combination lies strictly between them. Each round adds the
vertex that reaches farthest against that vector, and drops those that no longer count.
"""

import math
from typing import Any, NamedTuple

from weakhull.engines.blocks._predicates import exact_sum, pair_product, pair_root, pair_sum, rounded_once
from weakhull.engines.blocks._runs import Run
from weakhull.engines.jit._decorators import LANES, inline, pasted, step
from weakhull.engines.jit._lanes import (
    at_most,
    lanes_from,
    least,
    lowest_bit,
    only,
    scratch_floats,
    scratch_ints,
    spread,
)

MOST_AXES = 8
_CORRAL = MOST_AXES + 1
_SQUARE = _CORRAL * MOST_AXES
_STALLS = 16  # rounds that gain nothing measurable; after so many, rounding has sent the search in circles
ROUNDING = 4e-15  # more than the relative error of a sum of so many products


class WolfeSearch(NamedTuple):
    """Scratch memory. The caller sets the first three. A vector of the corral starts at `member * MOST_AXES`."""

    origin: Any  # a point of either polytope
    extent: Any  # along each axis, at least the width of the box around both
    weights: Any  # the length that one unit of each axis counts for; at most about 1 / extent
    shortest: Any  # the shortest vector so far, weighted
    normal: Any  # of the last plane tried, in the units of the vertices; it points from B to A
    corral: Any  # weighted
    ends: Any  # for each member, its vertex of A and its vertex of B
    shares: Any  # of each member in `shortest`
    trial: Any  # the shares of the shortest vector in the corral's affine hull
    basis: Any  # the edges from the first member to the others are basis × triangle
    triangle: Any


class DistanceBounds(NamedTuple):
    lower: float  # a plane proves this, whatever the rounding
    upper: float
    members: int


@pasted
def new_search() -> WolfeSearch:
    return WolfeSearch(
        scratch_floats(MOST_AXES),
        scratch_floats(MOST_AXES),
        scratch_floats(MOST_AXES),
        scratch_floats(MOST_AXES),
        scratch_floats(MOST_AXES),
        scratch_floats(_SQUARE),
        scratch_ints(_SQUARE),
        scratch_floats(_CORRAL),
        scratch_floats(_CORRAL),
        scratch_floats(_SQUARE),
        scratch_floats(_SQUARE),
    )


@step
def lowest(run: Run, origin: Any, normal: Any, sign: float) -> tuple[int, float]:
    """The column of the vertex v with the least sign · normal · (v − origin), and that value."""
    best, value = run.start, math.inf
    for start in range(run.start, run.start + run.size, LANES):
        heights, left = spread(0.0), run.start + run.size - start
        for axis in range(len(run.store)):
            offsets = lanes_from(run.store, axis, start) - spread(origin[axis])
            heights = heights + offsets * spread(sign * normal[axis])
        lower = at_most(heights, value) & ((1 << left) - 1 if left < LANES else -1)
        if lower:
            value = least(only(heights, lower))
            best = start + lowest_bit(lower & at_most(heights, value))
    return best, value


@inline
def _dot(first: Any, at: int, second: Any, other_at: int, axes: int) -> float:
    total = 0.0
    for axis in range(axes):
        total += first[at + axis] * second[other_at + axis]
    return total


@step
def _project_off(
    search: WolfeSearch, vector: Any, at: int, count: int, axes: int, parts: Any, parts_at: int
) -> None:
    """Take from a vector its parts along the first basis vectors, and note those. Twice, against cancellation."""
    for sweep in range(2):
        for row in range(count):
            part = _dot(search.basis, row * MOST_AXES, vector, at, axes)
            parts[parts_at + row] = part + (parts[parts_at + row] if sweep else 0.0)
            for axis in range(axes):
                vector[at + axis] -= part * search.basis[row * MOST_AXES + axis]


@inline
def _extend_basis(search: WolfeSearch, member: int, axes: int) -> bool:
    """Take in the edge to a member, unless that lies in the span of those before it."""
    at, basis = (member - 1) * MOST_AXES, search.basis
    for axis in range(axes):
        basis[at + axis] = search.corral[member * MOST_AXES + axis] - search.corral[axis]
    before = _dot(basis, at, basis, at, axes)
    _project_off(search, basis, at, member - 1, axes, search.triangle, at)
    after = _dot(basis, at, basis, at, axes)
    search.triangle[at + member - 1] = math.sqrt(after)
    inverse = 1 / search.triangle[at + member - 1]
    for axis in range(axes):
        basis[at + axis] *= inverse
    return after > 1e-28 * before + 1e-280


@inline
def _solve(search: WolfeSearch, members: int, axes: int) -> None:
    """The shortest vector in the corral's affine hull, and its shares."""
    trial = search.trial
    for axis in range(axes):
        search.shortest[axis] = search.corral[axis]
    _project_off(search, search.shortest, 0, members - 1, axes, trial, 1)
    trial[0] = 1.0
    for row in range(members - 2, -1, -1):
        rest = -trial[row + 1]
        for later in range(row + 1, members - 1):
            rest -= search.triangle[later * MOST_AXES + row] * trial[later + 1]
        trial[row + 1] = rest / search.triangle[row * MOST_AXES + row]
        trial[0] -= trial[row + 1]


@inline
def _settle(search: WolfeSearch, members: int, axes: int) -> int:
    """Move towards the affine solution, and drop each member whose share runs out. Returns how many are left."""
    shares, trial = search.shares, search.trial
    while True:
        _solve(search, members, axes)
        leaving, way = -1, 2.0
        for member in range(members):
            if not trial[member] > 0:
                own = shares[member] / (shares[member] - trial[member]) if shares[member] > 0 else 0.0
                if own < way or leaving < 0:
                    leaving, way = member, own
        for member in range(members):
            moved = shares[member] + way * (trial[member] - shares[member])
            shares[member] = trial[member] if leaving < 0 else moved
        if leaving < 0:
            return members
        members -= 1
        for member in range(leaving, members):
            shares[member] = shares[member + 1]
            search.ends[2 * member] = search.ends[2 * member + 2]
            search.ends[2 * member + 1] = search.ends[2 * member + 3]
            for axis in range(axes):
                search.corral[member * MOST_AXES + axis] = search.corral[(member + 1) * MOST_AXES + axis]
        for member in range(leaving if leaving else 1, members):
            _extend_basis(search, member, axes)


@step
def separate(
    search: WolfeSearch, a: Run, b: Run, enough: float, radius: float, keen: float
) -> DistanceBounds:
    """Bound the weighted distance, from the guess in `search.shortest`.

    The search ends early at a vector no longer than `enough`; or at a plane that proves more than `radius`, and
    at least the share `keen` of the distance.
    """
    axes, members, lower, upper = len(a.store), 0, -math.inf, math.inf
    length = math.sqrt(_dot(search.shortest, 0, search.shortest, 0, axes)) + 1e-300
    stalls = 0
    while stalls < _STALLS:
        error = 1e-300
        for axis in range(axes):
            search.normal[axis] = search.shortest[axis] / length * search.weights[axis]
            error += abs(search.normal[axis]) * search.extent[axis] * ROUNDING
        from_a, low = lowest(a, search.origin, search.normal, 1.0)
        from_b, high = lowest(b, search.origin, search.normal, -1.0)
        lower = low + high - 2 * error
        if (lower > radius and lower >= keen * length) or low + high >= upper - error / 16 or members > axes:
            break
        search.ends[2 * members], search.ends[2 * members + 1], search.shares[members] = from_a, from_b, 0.0
        for axis in range(axes):
            offset = a.store[axis, from_a] - b.store[axis, from_b]
            search.corral[members * MOST_AXES + axis] = offset * search.weights[axis]
        if members and not _extend_basis(search, members, axes):
            break
        members = _settle(search, members + 1, axes)
        length = math.sqrt(_dot(search.shortest, 0, search.shortest, 0, axes))
        stalls, upper = stalls + (length >= upper), length
        if not length > enough:
            break
    return DistanceBounds(lower, upper, members)


@step
def surrounds(search: WolfeSearch, members: int, axes: int) -> bool:
    """Whether the corral is a full simplex with the origin inside, whatever the rounding. Edges are at most 3 long.

    The true shares differ from ours by at most the residual times the inverse of the triangle.
    """
    if members != 1 + _axes_with_extent(search, axes):
        return False
    residual, smallest, inverse, rows = 1e-13, 1.0, 0.0, search.trial
    for axis in range(axes):
        total = 0.0
        for member in range(members):
            total += search.shares[member] * search.corral[member * MOST_AXES + axis]
        residual += abs(total)
    for row in range(members - 2, -1, -1):
        rows[row] = 1.0
        for later in range(row + 1, members - 1):
            rows[row] += abs(search.triangle[later * MOST_AXES + row]) * rows[later]
        rows[row] /= search.triangle[row * MOST_AXES + row]
        inverse += rows[row]
    for member in range(members):
        smallest = smallest if smallest < search.shares[member] else search.shares[member]
    return smallest > 8 * inverse * residual


@inline
def _axes_with_extent(search: WolfeSearch, axes: int) -> int:
    count = 0
    for axis in range(axes):
        count += search.extent[axis] > 0
    return count


@step
def exact_length(search: WolfeSearch, a: Run, b: Run, members: int) -> float:
    """The length of the corral's vector, rounded once. An error in the shares enters it only in the second order."""
    square, ends = (0.0, 0.0), search.ends
    for axis in range(len(a.store)):
        first = exact_sum(a.store[axis, ends[0]], -b.store[axis, ends[1]])
        total = first
        for member in range(1, members):
            own = exact_sum(a.store[axis, ends[2 * member]], -b.store[axis, ends[2 * member + 1]])
            edge = pair_sum(own, (-first[0], -first[1]))
            total = pair_sum(total, pair_product(edge, (search.shares[member], 0.0)))
        total = pair_product(exact_sum(total[0], total[1]), (search.weights[axis], 0.0))
        square = pair_sum(square, pair_product(total, total))
    head, tail = pair_root(square)
    return rounded_once(head, tail)
