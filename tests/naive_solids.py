"""Slow twins of polytopes and of the sphere, in exact fractions or by plain solvers. Nothing here imports weakhull."""

import itertools
import math
from fractions import Fraction
from functools import cache

import numpy as np
from scipy.optimize import lsq_linear

RADIUS = 6371.0088


def nnls(system, target):
    """Non-negative weights, and the residual's length. SciPy's own `nnls` is wrong in some supported versions."""
    solved = lsq_linear(system, target, (0, np.inf), "bvls", tol=1e-15, max_iter=10_000)
    return solved.x, np.linalg.norm(solved.fun)


def _solved(columns, target):
    """The one combination of some columns that gives the target; None if there is none, or many."""
    rows = [[Fraction(one) for one in row] for row in zip(*columns, target, strict=True)]
    for place in range(len(columns)):
        pivot = next((row for row in range(place, len(rows)) if rows[row][place]), None)
        if pivot is None:
            return None
        rows[place], rows[pivot] = rows[pivot], rows[place]
        lead = rows[place] = [one / rows[place][place] for one in rows[place]]
        rows = [
            row if row is lead else [a - row[place] * b for a, b in zip(row, lead, strict=True)]
            for row in rows
        ]
    return None if any(row[-1] for row in rows[len(columns) :]) else [row[-1] for row in rows[: len(columns)]]


def in_cone(rays, ray):
    """By Carathéodory's theorem: it is a positive combination of some that are independent."""
    if ray in rays:
        return True
    for size in range(min(len(rays), len(ray)), 0, -1):
        found = [_solved(some, ray) for some in itertools.combinations(rays, size)]
        if any(shares is not None and min(shares) >= 0 for shares in found):
            return True
    return False


def _extremes(points, holds):
    points = sorted(set(points))
    return tuple(
        point for point in points if not holds(tuple(other for other in points if other != point), point)
    )


class Polytopes:
    """A block is its vertices, in order."""

    def __init__(self, scale=1):
        self.scale = np.asarray(scale, float)

    def singleton(self, point):
        return (tuple(point),)

    @cache  # noqa: B019
    def contains(self, block, point):
        if (
            not block
            or self.distance(block, (point,)) > 1e-6 * (np.ptp([*block, point], axis=0) / self.scale).max()
        ):
            return False
        return in_cone([(*vertex, 1) for vertex in block], (*point, 1))

    def distance(self, a, b):
        """The shortest vector among the combinations of all differences, from non-negative least squares."""
        differences = (np.array(a)[:, None] - np.array(b)).reshape(-1, len(a[0])) / self.scale
        size = np.abs(differences).max() or 1
        system = np.vstack([differences.T / size, np.ones(len(differences))])
        shares = nnls(system, np.eye(len(system))[-1])[0]
        length = float(np.linalg.norm(shares @ differences / size / shares.sum()))
        return length * size if length > 1e-13 else 0.0

    def join(self, a, b):
        return _extremes(a + b, self.contains)


WHOLE = ((0.0, -90.0), (0.0, 90.0))


def _cos_sin(degrees):
    """The same digits for angles that mirror each other, or a meridian would not go on beyond the pole."""
    folded = min(abs(degrees), 180 - abs(degrees))
    cos, sin = (
        math.cos(math.radians(one)) if one <= 45 else math.sin(math.radians(90 - one))
        for one in (folded, 90 - folded)
    )
    return math.copysign(cos, 90 - abs(degrees)), math.copysign(sin, degrees)


def ray(place):
    (x, y), (across, z) = map(_cos_sin, place)
    return (x, y, z / across) if across else (0.0, 0.0, z)


def unit(place):
    return np.array(ray(place)) / np.linalg.norm(ray(place))


def angle(a, b):
    return math.atan2(np.linalg.norm(np.cross(a, b)), a @ b)


class Sphere:
    """A block is its corners, sorted, or `WHOLE`."""

    def singleton(self, place):
        return (tuple(place),)

    @cache  # noqa: B019
    def contains(self, block, place):
        return block == WHOLE or in_cone(list(map(ray, block)), ray(place))

    def _has_opposites(self, places):
        rays = list(map(ray, places))
        return any(in_cone(rays, tuple(-one for one in own)) for own in rays)

    def _from_place(self, block, place):
        """The nearest point of a cone lies towards the nearest place, unless that is over a right angle away."""
        corners, target = np.array(list(map(unit, block))), unit(place)
        foot = nnls(corners.T, target)[0] @ corners
        return min(angle(one, target) for one in [*corners, *([foot] if np.linalg.norm(foot) > 1e-9 else [])])

    def distance(self, a, b):
        if WHOLE in (a, b):
            return 0.0
        # Cones meet if one and the other's opposite hold a whole line between them.
        rays = [*map(unit, a), *(-unit(place) for place in b)]
        if nnls(np.vstack([np.transpose(rays), np.ones(len(rays))]), [0, 0, 0, 1])[1] < 1e-13:
            return 0.0
        return RADIUS * min(
            self._from_place(one, place) for one, other in ((a, b), (b, a)) for place in other
        )

    def join(self, a, b):
        places = sorted(set(a + b))
        if self._has_opposites(places):
            return WHOLE
        return _extremes(places, lambda others, place: in_cone(list(map(ray, others)), ray(place)))
