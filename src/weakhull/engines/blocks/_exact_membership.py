"""Whether a point is a convex combination of some vertices, decided in whole numbers.

Each vertex v is a column (v − point, 1), and we seek shares ≥ 0 whose columns sum to (0, ..., 0, 1). A basis starts
as the unit vectors, which must end with the share 0. While some share is wrong, a vertex that helps replaces its
column. If none helps, that row of the basis's inverse is a plane between the point and all vertices. Taking the
first wrong share and the first helpful vertex, as in Bland's rule, cannot go in circles.
"""

import math
from typing import Any, NamedTuple

from weakhull.engines.blocks._integers import (
    LIMB_BITS,
    NO_BIT,
    Integers,
    add_float,
    add_product,
    assign,
    copy,
    divide,
    estimate,
    odd_part,
    sign,
)
from weakhull.engines.blocks._runs import Run
from weakhull.engines.blocks._wolfe import MOST_AXES, WolfeSearch, lowest
from weakhull.engines.jit._decorators import inline, pasted, step
from weakhull.engines.jit._lanes import scratch_floats, scratch_ints

_ROWS = MOST_AXES + 1
_UNIT_VECTOR = -1
_GUIDED = 60  # pivots for which floats choose the most helpful vertex, before Bland's rule takes over
_DOUBT = 1e-12  # more than the error of a helpfulness in floats, whose largest term is about 1

# The slots: the basis's inverse times its determinant, row by row; a column; their product; and three more.
_COLUMN = _ROWS * _ROWS
_PRODUCT = _COLUMN + _ROWS
_DETERMINANT, _SUM, _SPARE = range(_PRODUCT + _ROWS, _PRODUCT + _ROWS + 3)
_WIDEST = 1074 + 502  # bits, from the least float to the largest difference of coordinates
_MEMORY = (_SPARE + 1) * (2 * (MOST_AXES * _WIDEST + 20) // LIMB_BITS + 1)


class _Tableau(NamedTuple):
    numbers: Integers
    run: Run
    point: Any
    units: Any  # for each axis, the power of two that is counted as 1
    basis: Any  # for each row, its vertex


@pasted
def _new_tableau(run: Run, search: WolfeSearch) -> _Tableau:
    axes, units, basis, bits = len(run.store), scratch_ints(MOST_AXES), scratch_ints(_ROWS), 20
    for axis in range(axes):
        units[axis] = odd_part(search.origin[axis])[1]
        for vertex in range(run.start, run.start + run.size):
            own = odd_part(run.store[axis, vertex])[1]
            units[axis] = own if own < units[axis] else units[axis]
        own = math.frexp(search.extent[axis])[1] + 1 - units[axis]
        bits += own if own > 0 and search.extent[axis] > 0 else 0
    # By Hadamard's bound, a determinant has at most so many bits. A pivot multiplies two.
    numbers = Integers(2 * bits // LIMB_BITS + 1, scratch_ints(_MEMORY))
    for row in range(axes + 1):
        basis[row] = _UNIT_VECTOR
        for place in range(axes + 1):
            assign(numbers, row * _ROWS + place, int(row == place))
    assign(numbers, _DETERMINANT, 1)
    return _Tableau(numbers, run, search.origin, units, basis)


@step
def _load(tableau: _Tableau, vertex: int, first: int, stop: int) -> None:
    """Set the column to a vertex's, and these rows of the product."""
    numbers, axes = tableau.numbers, len(tableau.run.store)
    for axis in range(axes):
        assign(numbers, _COLUMN + axis, 0)
        add_float(numbers, _COLUMN + axis, tableau.run.store[axis, vertex], tableau.units[axis])
        add_float(numbers, _COLUMN + axis, -tableau.point[axis], tableau.units[axis])
    for row in range(first, stop):
        copy(numbers, _PRODUCT + row, row * _ROWS + axes)
        for axis in range(axes):
            add_product(numbers, _PRODUCT + row, row * _ROWS + axis, _COLUMN + axis, 1)


@inline
def _pivot(tableau: _Tableau, row: int, vertex: int) -> None:
    """Put the loaded vertex into the basis. As in Bareiss's elimination, each division leaves nothing over."""
    numbers, rows = tableau.numbers, len(tableau.run.store) + 1
    for other in range(rows):
        for place in range(rows if other != row else 0):
            assign(numbers, _SUM, 0)
            add_product(numbers, _SUM, other * _ROWS + place, _PRODUCT + row, 1)
            add_product(numbers, _SUM, row * _ROWS + place, _PRODUCT + other, -1)
            divide(numbers, other * _ROWS + place, _SUM, _DETERMINANT, _SPARE)
    copy(numbers, _DETERMINANT, _PRODUCT + row)
    tableau.basis[row] = vertex


@inline
def _wrong_row(tableau: _Tableau) -> int:
    numbers, axes, basis, wrong = tableau.numbers, len(tableau.run.store), tableau.basis, -1
    for row in range(axes + 1):
        share = sign(numbers, row * _ROWS + axes) * sign(numbers, _DETERMINANT)
        if (share < 0 or (share and basis[row] == _UNIT_VECTOR)) and (wrong < 0 or basis[row] < basis[wrong]):
            wrong = row
    return wrong


@inline
def _free_row(tableau: _Tableau) -> int:
    """A row that the loaded vertex can take from a unit vector."""
    for row in range(len(tableau.run.store) + 1):
        if tableau.basis[row] == _UNIT_VECTOR and sign(tableau.numbers, _PRODUCT + row):
            return row
    return -1


@inline
def _plane_in_floats(tableau: _Tableau, row: int, extent: Any, normal: Any) -> float:
    """A row as normal · (v − point) + constant, scaled so that no term is much above 1. Returns the constant."""
    axes = len(tableau.run.store)
    constant, own = estimate(tableau.numbers, row * _ROWS + axes)
    top = own
    for sweep in range(2):
        for axis in range(axes):
            mantissa, exponent = estimate(tableau.numbers, row * _ROWS + axis)
            exponent -= tableau.units[axis] if extent[axis] else 10 * NO_BIT
            if sweep:
                normal[axis] = math.ldexp(mantissa, exponent - top)
            elif exponent + math.frexp(extent[axis])[1] > top:
                top = exponent + math.frexp(extent[axis])[1]
    return math.ldexp(constant, own - top)


@pasted
def _helpful_vertex(tableau: _Tableau, row: int, extent: Any, is_guided: bool) -> int:
    run, axes, normal = tableau.run, len(tableau.run.store), scratch_floats(MOST_AXES)
    wanted, constant = (
        sign(tableau.numbers, row * _ROWS + axes),
        _plane_in_floats(tableau, row, extent, normal),
    )
    best, value = lowest(run, tableau.point, normal, -float(wanted))
    if is_guided and _DOUBT < wanted * constant - value < 2 * _ROWS:
        return best
    for vertex in range(run.start, run.start + run.size):
        value = constant
        for axis in range(axes):
            value += normal[axis] * (run.store[axis, vertex] - tableau.point[axis])
        if not -2 * _ROWS < wanted * value < -_DOUBT:  # anything further down has overflowed
            _load(tableau, vertex, row, row + 1)
            if sign(tableau.numbers, _PRODUCT + row) == wanted:
                return vertex
    return -1


@step
def holds_exactly(run: Run, search: WolfeSearch, members: int) -> bool:
    """The point is the search's origin. The first vertices to try are those of B in its corral."""
    tableau, pivots = _new_tableau(run, search), 0
    while True:
        row, vertex = -1, search.ends[2 * pivots + 1] if pivots < members else -1
        if vertex < 0:
            row = _wrong_row(tableau)
            vertex = _helpful_vertex(tableau, row, search.extent, pivots < _GUIDED) if row >= 0 else -1
            if vertex < 0:
                return row < 0
        _load(tableau, vertex, 0, len(run.store) + 1)
        row = row if row >= 0 else _free_row(tableau)
        if row >= 0:
            _pivot(tableau, row, vertex)
        pivots += 1
