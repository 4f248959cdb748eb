"""Plane geometry without rounding trouble: exact turns, and distances that are rounded once.

A *pair* is an unevaluated sum of two floats, which carries about 106 bits. Rounding distances once matters:
a grown polygon is then never measured as farther than its part, so levels do not depend on the order of joins.
"""

import math

from weakhull.engines.jit._decorators import inline, step
from weakhull.engines.jit._lanes import fma, scratch_floats, scratch_ints

Point = tuple[float, float]
Pair = tuple[float, float]

LARGEST = 1e150  # products of differences of such coordinates do not overflow
_TINY = 1e-250  # products below this may have lost bits to underflow
_GONE = -9999  # the exponent of a product that is zero or already summed


@inline
def exact_sum(a: float, b: float) -> Pair:
    total = a + b
    part = total - a
    return total, (a - (total - part)) + (b - part)


@inline
def pair_product(a: Pair, b: Pair) -> Pair:
    head = a[0] * b[0]
    return head, fma(a[0], b[0], -head) + (a[0] * b[1] + a[1] * b[0])


@inline
def pair_sum(a: Pair, b: Pair) -> Pair:
    head, tail = exact_sum(a[0], b[0])
    return head, tail + a[1] + b[1]


@inline
def pair_root(square: Pair) -> Pair:
    root = math.sqrt(square[0])
    return root, (fma(-root, root, square[0]) + square[1]) / (2 * root) if root else 0.0


@inline
def rounded_once(head: float, tail: float) -> float:
    """The nearest float. The nudge exceeds the error of any pair here, so an exact tie always goes up."""
    return head + (tail + head * 2.0**-80)


@step
def _exact_cross(a: Point, b: Point, c: Point, d: Point) -> tuple[float, float, int]:
    """(b − a) × (d − c), with the exact sign, as a pair and a power of two, for any finite floats."""
    left, right = (b[0], -b[0], -a[0], a[0], -b[1], b[1], a[1], -a[1]), (d[1], c[1], d[0], c[0])
    terms, exponents, parts = scratch_floats(16), scratch_ints(8), scratch_floats(16)
    for term in range(8):
        x, x_exponent = math.frexp(left[term])
        y, y_exponent = math.frexp(right[(term & 1) + 2 * (term >> 2)])
        terms[2 * term], terms[2 * term + 1] = x * y, fma(x, y, -(x * y))
        exponents[term] = x_exponent + y_exponent if x * y != 0 else _GONE
    # Sum from the greatest product down, into parts that do not overlap. A non-zero sum cannot be
    # cancelled by products far below the last one, and scaling by `base` keeps the rest within range.
    count, base = 0, 0
    while True:
        top = 0
        for term in range(8):
            top = term if exponents[term] > exponents[top] else top
        if exponents[top] == _GONE or (count > 0 and exponents[top] < base - 940):
            break
        base = base if count else exponents[top]
        for half in range(2):
            carry, kept = math.ldexp(terms[2 * top + half], exponents[top] - base), 0
            for part in range(count):
                carry, parts[kept] = exact_sum(carry, parts[part])
                kept += parts[kept] != 0
            parts[kept] = carry
            count = kept + (carry != 0)
        exponents[top] = _GONE
    head, tail = 0.0, 0.0
    for part in range(count):
        head, error = exact_sum(head, parts[part])
        tail += error
    head, tail = exact_sum(head, tail)
    return head, tail, base


@step
def _cross(a: Point, b: Point, c: Point, d: Point) -> tuple[float, float, int]:
    """As `_exact_cross`, which it avoids where pairs are exact or far from cancelling."""
    ux, uy, vx, vy = (
        exact_sum(b[0], -a[0]),
        exact_sum(b[1], -a[1]),
        exact_sum(d[0], -c[0]),
        exact_sum(d[1], -c[1]),
    )
    if (ux[0] == 0 or vy[0] == 0) and (uy[0] == 0 or vx[0] == 0):
        return 0.0, 0.0, 0
    left, right = pair_product(ux, vy), pair_product(uy, vx)
    head, tail = exact_sum(left[0], -right[0])
    head, tail = exact_sum(head, tail + (left[1] - right[1]))
    size = abs(left[0]) + abs(right[0])
    cancels = left[0] == right[0] and left[1] == right[1] and ux[1] == uy[1] == vx[1] == vy[1] == 0
    if size > _TINY and (cancels or abs(head) > 1e-4 * size):
        return head, tail, 0
    return _exact_cross(a, b, c, d)


@inline
def turn(a: Point, b: Point, c: Point, d: Point) -> float:
    """Positive if the direction c→d points to the left of a→b, negative if to the right, 0 if parallel."""
    left, right = (b[0] - a[0]) * (d[1] - c[1]), (b[1] - a[1]) * (d[0] - c[0])
    if abs(left - right) > 1e-15 * (abs(left) + abs(right)) + _TINY:
        return left - right
    return _cross(a, b, c, d)[0]


@inline
def before(a: Point, b: Point) -> bool:
    """Lexicographic order."""
    return (a[0] < b[0]) | ((a[0] == b[0]) & (a[1] < b[1]))


@inline
def _scale(dx: float, dy: float) -> float:
    """A power of two that lifts a vector's square clear of underflow."""
    return 1.0 if abs(dx) + abs(dy) > 1e-100 else 2.0**700


@step
def _length(a: Point, b: Point) -> tuple[float, float, float]:
    """|b − a| as a pair, and the factor by which that is too large."""
    dx, dy = exact_sum(b[0], -a[0]), exact_sum(b[1], -a[1])
    scale = _scale(dx[0], dy[0])
    dx, dy = (dx[0] * scale, dx[1] * scale), (dy[0] * scale, dy[1] * scale)
    xx, yy = pair_product(dx, dx), pair_product(dy, dy)
    root, tail = pair_root(pair_sum(xx, yy))
    return root, tail, scale


@inline
def point_distance(a: Point, b: Point) -> float:
    head, tail, scale = _length(a, b)
    return rounded_once(head, tail) / scale


@inline
def is_past(a: Point, b: Point, p: Point) -> bool:
    """Whether b is the point of ab nearest to p. A close call changes the distance only in the second order."""
    along, onward = _scale(b[0] - a[0], b[1] - a[1]), _scale(p[0] - b[0], p[1] - b[1])
    x = ((p[0] - b[0]) * onward) * ((b[0] - a[0]) * along)
    y = ((p[1] - b[1]) * onward) * ((b[1] - a[1]) * along)
    return x + y >= 0


@step
def segment_distance(a: Point, b: Point, p: Point) -> float:
    """The distance from p to the segment ab; zero only if p lies on it."""
    if is_past(b, a, p):
        return point_distance(a, p)
    if is_past(a, b, p):
        return point_distance(b, p)
    area, area_tail, exponent = _cross(a, b, a, p)
    if area == 0:
        return 0.0
    length, length_tail, scale = _length(a, b)
    quotient = area / length
    height = abs(
        rounded_once(quotient, (fma(-quotient, length, area) + area_tail - quotient * length_tail) / length)
    )
    if exponent != 0 or scale != 1:
        height = math.ldexp(height, exponent + (700 if scale != 1 else 0))
    return height if height > 0 else 5e-324
