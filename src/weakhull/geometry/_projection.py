"""The shortest way into a polytope that is given by its faces."""

from contextlib import suppress
from decimal import Decimal, localcontext

import numpy as np

from weakhull.basics import Array, Floats
from weakhull.engines._tolerance import TOLERANCE

_DIGITS = 120  # the square of a ratio of ranges, and a float's own digits, fit many times


def shortest_way(rows: Floats, limits: Floats) -> Floats:
    """The shortest y with `rows @ y <= limits`, by Lawson and Hanson's reduction to non-negative least squares.

    That loses all its digits where faces meet at a very sharp angle, as they do if the columns' ranges are far
    apart; and `nnls` gives up in SciPy 1.14 and errs in 1.15. So its answer is checked.
    """
    from scipy.optimize import nnls

    if (size := -limits.min()) <= 0:
        return np.zeros(rows.shape[1])
    system = -np.vstack([rows.T, limits / size])
    wanted = np.eye(rows.shape[1] + 1)[-1]
    with suppress(RuntimeError, np.linalg.LinAlgError):
        weights = nnls(system, wanted, maxiter=50 * system.shape[1])[0]
        residual = system @ weights - wanted
        way: Floats = residual[:-1] * size / max(-residual[-1], 1e-30)
        heights = rows @ way - limits
        allowed = TOLERANCE * (np.abs(rows) @ np.abs(way) + np.abs(limits))
        if (np.where(weights > 0, np.abs(heights), heights) <= allowed).all():
            return way
    with localcontext(prec=_DIGITS):
        decimals = (np.asarray(np.frompyfunc(Decimal, 1, 1)(values)) for values in (rows, limits))
        return _by_active_set(*decimals).astype(np.float64)


def _solve(matrix: Array, values: Array) -> Array:
    """For a positive definite matrix, which needs no pivoting."""
    system = np.column_stack([matrix, values])
    for row in range(len(system)):
        pivot = system[row] / system[row, row]
        system -= np.outer(system[:, row], pivot)
        system[row] = pivot
    return system[:, -1]


def _by_active_set(rows: Array, limits: Array) -> Array:
    """Goldfarb and Idnani's dual method, on decimals. If rounding has left no point inside, it gives the way so far."""
    way: Array = rows[0] * 0
    active = list[int]()
    multipliers = limits[:0]
    noise = Decimal(10) ** -(_DIGITS // 2)
    while (heights := rows @ way - limits).max() > noise * np.abs(limits).max():
        face = int(heights.argmax())
        own = Decimal(0)
        while face not in active:
            shares = (
                _solve(rows[active] @ rows[active].T, rows[active] @ rows[face]) if active else limits[:0]
            )
            along = rows[face] - shares @ rows[active] if active else rows[face]
            steps = [(multipliers[place] / share, place) for place, share in enumerate(shares) if share > 0]
            if along @ along > noise * (rows[face] @ rows[face]):
                steps.append(((rows[face] @ way - limits[face]) / (along @ along), -1))
            if not steps:
                return way
            step, leaving = min(steps)
            way = way - step * along
            multipliers = multipliers - step * shares
            own = own + step
            if leaving < 0:
                active = [*active, face]
                multipliers = np.append(multipliers, np.array([own]))
            else:
                del active[leaving]
                multipliers = np.delete(multipliers, leaving)
    return way
