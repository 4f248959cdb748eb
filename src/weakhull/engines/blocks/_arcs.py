"""Places on the sphere and the arcs between them: exact sides, and angles.

A place is a *ray* from the centre, (cos lon, sin lon, tan lat), beside its unit vector. Sides are exact on rays. So
the places on a meridian, or on the equator, lie exactly on one great circle, as they would not after scaling.
"""

import math

import numpy as np

from weakhull.basics import Floats
from weakhull.engines.blocks._predicates import exact_sum
from weakhull.engines.jit._decorators import inline, step
from weakhull.engines.jit._lanes import fma, scratch_floats

Vector = tuple[float, float, float]

RADIUS = 6371.0088  # km: the Earth's mean
_NO_ANGLE = 1e-60  # degrees; less counts as 0, so that no product underflows


def _cos_sin(degrees: Floats) -> tuple[Floats, Floats]:
    """Exact at right angles, and with the same digits for angles that mirror each other."""
    quarters = np.round(degrees / 90)
    rest = np.radians(np.where(np.abs(degrees) < _NO_ANGLE, 0, degrees) - 90 * quarters)
    is_diagonal = np.abs(degrees - 90 * quarters) == 45
    cos = np.cos(rest)
    sin, turn = np.where(is_diagonal, np.copysign(cos, rest), np.sin(rest)), quarters.astype(np.int64) & 3
    return np.choose(turn, [cos, -sin, -cos, sin]) + 0.0, np.choose(turn, [sin, cos, -sin, -cos]) + 0.0


def rays_and_units(degrees: Floats) -> Floats:
    """Six numbers for each (longitude, latitude)."""
    (x, y), (across, z) = _cos_sin(degrees[:, 0]), _cos_sin(degrees[:, 1])
    off_pole = across > 0
    ray = x * off_pole, y * off_pole, z / np.where(off_pole, across, 1)
    return np.column_stack([*ray, x * across, y * across, z])


def units(degrees: Floats) -> Floats:
    return rays_and_units(degrees)[:, 3:]


def in_degrees(vectors: Floats) -> Floats:
    x, y, z = vectors.T
    return np.column_stack(
        [np.degrees(np.arctan2(y, x)) + 0.0, np.degrees(np.arctan2(z, np.hypot(x, y))) + 0.0]
    )


@inline
def minus(a: Vector, b: Vector) -> Vector:
    return a[0] - b[0], a[1] - b[1], a[2] - b[2]


@inline
def opposite(a: Vector) -> Vector:
    return -a[0], -a[1], -a[2]


@inline
def dot(a: Vector, b: Vector) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@inline
def cross(a: Vector, b: Vector) -> Vector:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


@inline
def pole_of(a: Vector, b: Vector) -> Vector:
    """a × b, without the cancellation that a short arc would bring."""
    return cross(a, minus(b, a))


@step
def _exact_side(a: Vector, b: Vector, c: Vector) -> float:
    """The six products of the determinant, as 24 floats, summed into parts that do not overlap."""
    parts, count = scratch_floats(25), 0
    for term in range(6):
        turn, first = 1 + term // 3, term % 3
        x, y, z = a[first] * (3 - 2 * turn), b[(first + turn) % 3], c[(first + 2 * turn) % 3]
        head, tail = x * y, fma(x, y, -(x * y))
        for carry in (head * z, fma(head, z, -(head * z)), tail * z, fma(tail, z, -(tail * z))):
            kept = 0
            for part in range(count):
                carry, parts[kept] = exact_sum(carry, parts[part])
                kept += parts[kept] != 0
            parts[kept] = carry
            count = kept + (carry != 0)
    return float(parts[count - 1]) if count else 0.0


@step
def side(a: Vector, b: Vector, c: Vector) -> int:
    """1 if c lies to the left of the way from a to b, −1 if to the right, and 0 if on its great circle."""
    u, v = minus(b, a), minus(c, a)
    value, size = dot(a, cross(u, v)), 0.0
    for x, y, z in ((0, 1, 2), (1, 2, 0), (2, 0, 1)):
        size += abs(a[x]) * (abs(u[y] * v[z]) + abs(u[z] * v[y]))
    if size and abs(value) <= 2e-15 * size:
        value = _exact_side(a, b, c)
    return (value > 0) - (value < 0)


@inline
def axis_vector(axis: int) -> Vector:
    return 1.0 * (axis == 0), 1.0 * (axis == 1), 1.0 * (axis == 2)


@step
def on_arc(a: Vector, b: Vector, place: Vector) -> bool:
    """Whether a place is on the shorter arc from a to b, which may be one place but not opposite ones."""
    if side(a, b, place):
        return False
    is_a = dot(a, place) > 0
    for axis in range(3):  # seen from any point off the circle, the place must lie between the two
        eye = axis_vector(axis)
        way, from_a = side(a, b, eye), side(a, place, eye)
        if way:
            return from_a * way >= 0 and side(place, b, eye) * way >= 0
        is_a &= from_a == 0
    return is_a


@inline
def angle(a: Vector, b: Vector) -> float:
    """Between unit vectors."""
    near, far = minus(a, b), minus(a, opposite(b))
    return 2 * math.atan2(math.sqrt(dot(near, near)), math.sqrt(dot(far, far)))
