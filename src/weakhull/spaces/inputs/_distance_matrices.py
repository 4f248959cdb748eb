"""Making a distance matrix, and checking that it is a metric."""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np

from weakhull.basics import Array, Floats, InputError, Option, Text, number, progress, warn
from weakhull.basics._messages import MatrixPoint
from weakhull.engines._tolerance import reach
from weakhull.spaces.inputs._memory import need_matrix
from weakhull.spaces.inputs._rounding import (
    EXACT,
    SINGLE,
    Guess,
    Slack,
    as_decimals,
    guess_rounding,
    slack_for,
)

_CELLS = 1 << 21  # handled at a time, which bounds both temporary memory and the wait for Ctrl-C
_SAMPLE = 1 << 24  # triples in a sampled check
_ALIASES = {"manhattan": "cityblock", "l1": "cityblock", "l2": "euclidean"}  # scikit-learn's names


def bands(count: int, width: int | None = None) -> Iterator[slice]:
    size = max(_CELLS // max(count if width is None else width, 1), 1)
    return (slice(start, min(start + size, count)) for start in range(0, count, size))


def _refuse(matrix: Floats, band: slice, wrong: Array, complaint: str) -> None:
    if wrong.any():
        row, column = (np.argwhere(wrong)[0] + (band.start, 0)).tolist()
        there, back = number(matrix[row, column]), number(matrix[column, row])
        raise InputError(
            "The distance from " + MatrixPoint(row) + " to " + MatrixPoint(column) + f" is {there}.",
            advice=complaint.format(back=back),
            row=row,
            column=column,
        )


def square(distances: Any) -> Floats:
    """A new square matrix from a square or condensed one."""
    if hasattr(distances, "tocoo"):
        raise InputError(
            "The distances are a sparse matrix.", advice="Use weakhull.Graph for it, or give all distances."
        )
    try:
        given = np.asarray(distances)
        given = given if given.dtype.kind in "biuf" else given.astype(object).astype(float)
    except (TypeError, ValueError) as error:
        raise InputError(f"The distances must be a square or condensed matrix of numbers: {error}.") from None
    count = (1 + math.isqrt(1 + 8 * given.size)) // 2 if given.ndim == 1 else len(np.atleast_1d(given))
    if given.shape not in ((count, count), (count * (count - 1) // 2,)):
        raise InputError(
            f"The distances have shape {given.shape}.",
            advice="Give n × n of them, or n(n − 1)/2 as from SciPy's pdist. For coordinates, use "
            "FiniteMetric.from_points.",
        )
    need_matrix(count, given.nbytes)
    if given.ndim == 2:
        return np.asarray(np.add(given, 0.0, dtype=np.float64, order="C"))
    from scipy.spatial.distance import squareform

    return np.asarray(squareform(given.astype(np.float64, copy=False)))


def from_coordinates(points: Floats, metric: str | Callable[..., float]) -> Floats:
    from scipy.spatial.distance import cdist

    need_matrix(len(points))
    matrix = np.empty((len(points), len(points)))
    options = {}
    metric = _ALIASES.get(metric, metric) if isinstance(metric, str) else metric
    try:
        # Left to itself, cdist would estimate these anew for each band.
        if metric in ("seuclidean", "se", "s"):
            options["V"] = points.var(axis=0, ddof=1)
        elif metric in ("mahalanobis", "mahal", "mah"):
            options["VI"] = np.linalg.inv(np.atleast_2d(np.cov(points.T)))
        with progress("Measuring distances", len(points)) as report:
            for band in bands(len(points), points.size // 4):
                matrix[band] = cdist(points[band], points, metric, **options)
                report(band.stop)
    except (TypeError, ValueError) as error:
        raise InputError(
            f"The metric {metric!r} cannot be used on these points: {error}.",
            advice="Name one of scipy.spatial.distance, such as 'euclidean', 'cityblock' or 'chebyshev'.",
        ) from None
    np.fill_diagonal(matrix, 0)
    return matrix


def from_callable(items: Sequence[Any], metric: Callable[[Any, Any], float]) -> Floats:
    """Measures each pair once. A sample is measured backwards too, so that asymmetry shows."""
    need_matrix(len(items))
    matrix = np.empty((len(items), len(items)))
    with progress("Measuring distances", len(items)) as report:
        for row, item in enumerate(items):
            matrix[row, row:] = matrix[row:, row] = [metric(item, other) for other in items[row:]]
            for column in range(0, row, 1 + len(items) // 16):
                matrix[row, column] = metric(item, items[column])
            report(row)
    return matrix


def _check_and_symmetrise(matrix: Floats, slack: Slack) -> None:
    """Refuse what no metric has, short of the triangle inequality. Rounding between the halves is evened out."""
    for band in bands(len(matrix)):
        advice = "Distances must be 0 or more; inf keeps points apart for good."
        _refuse(matrix, band, ~(matrix[band] >= 0), advice)
    for band in bands(len(matrix)):
        own = np.equal.outer(np.arange(band.start, band.stop), np.arange(len(matrix)))
        advice = "It must be 0. Are these similarities, and not distances?"
        _refuse(matrix, band, own & (matrix[band] != 0), advice)
        least = np.minimum(matrix[band], matrix[:, band].T)
        uneven = np.maximum(matrix[band], matrix[:, band].T) > slack.widened(least) * reach(1.0)
        _refuse(
            matrix, band, uneven, "The way back is {back}, but a metric is symmetric. Average the two halves."
        )
        matrix[band] = least
        matrix[:, band] = least.T


def _triangles(matrix: Floats, full: bool) -> Iterator[tuple[Array, Array, Floats, Floats]]:
    """Pairs against every third point: all pairs, or a fixed sample once there are over 320 points.

    Gives the points a and b, the distances from a to all, and the lengths of the ways there through b.
    """
    count = len(matrix)
    if full or count**3 <= 2 * _SAMPLE:
        pairs = ((x, np.arange(x + 1, count)) for x in range(count))
    else:
        random = np.random.default_rng(0)
        pairs = (
            (x, random.integers(count, size=1 + _SAMPLE // (256 * count)))
            for x in random.choice(count, 256, False).tolist()
        )
    with progress("Checking the triangle inequality", count) as report:
        for done, (x, others) in enumerate(pairs):
            for band in bands(len(others), count):
                ys = others[band]
                xs = np.full(len(ys), x)
                rows = matrix[ys]
                yield xs, ys, matrix[x], matrix[x, ys, None] + rows
                yield ys, xs, rows, matrix[x, ys, None] + matrix[x]
            report(done)


def _shortcut(matrix: Floats, full: bool, slack: Slack) -> Text:
    """A way through a third point that is shorter than the direct one, in words; or nothing."""
    for starts, middles, direct, detour in _triangles(matrix, full):
        if (wrong := direct > (detour if slack == EXACT else slack.widened(detour)) * reach(1.0)).any():
            place, z = np.argwhere(wrong)[0]
            a, b = starts[place], middles[place]
            way = "from " + MatrixPoint(int(a)) + " to " + MatrixPoint(int(z)) + f" is {number(matrix[a, z])}"
            lengths = f"{number(matrix[a, b])} + {number(matrix[b, z])}"
            return way + ", but by way of " + MatrixPoint(int(b)) + f" only {lengths}"
    return ""


def _has_near_ties(matrix: Floats, slack: Slack) -> bool:
    return any(
        ((detour <= slack.widened(direct)) & (direct <= slack.widened(detour)))[
            (detour > direct * reach(1.0)) | (direct > detour * reach(1.0))
        ].any()
        for _, _, direct, detour in _triangles(matrix, False)
    )


def check_metric(matrix: Floats, check: str, rounding: float | None) -> Slack:
    """Refuse distances that are no metric, and say how closely their sums agree. They are evened out in place."""
    guess = guess_rounding(matrix) if rounding is None else Guess(slack_for(rounding), True)
    slack = guess.slack if guess.is_fine else EXACT
    _check_and_symmetrise(matrix, slack)
    is_close = guess.has_fractions and _has_near_ties(matrix, guess.slack)
    if guess.slack == SINGLE:  # so that they tie with a θ of 0.1 too
        for band in bands(len(matrix)):
            matrix[band] = as_decimals(matrix[band])
    if check != "none" and (shortcut := _shortcut(matrix, check == "full", slack)):
        if slack == guess.slack or _shortcut(matrix, check == "full", guess.slack):
            raise InputError(
                "The triangle inequality fails: " + shortcut + ".",
                advice="Use a true metric (squared and cosine distances are not). If this is only rounding, give "
                "its unit, as in " + Option("rounding", 0.01) + ", or pass " + Option("check", "none") + ".",
            )
        slack = guess.slack
        is_close = True
    if is_close and slack != EXACT:
        warn(
            f"The distances look rounded, so ways that differ by {slack} or less count as equally long.",
            advice="To compare them exactly, pass " + Option("rounding", 0) + ".",
        )
    elif is_close:
        unit = f"{guess.slack.absolute / 1.5 or 0.001:.3g}"
        warn(
            f"Some ways differ in length by only {guess.slack}, and are taken as unequal.",
            advice="If the distances were rounded, give the unit, as in "
            + Option("rounding", float(unit))
            + ". If they are exact, pass "
            + Option("rounding", 0)
            + ".",
        )
    return slack
