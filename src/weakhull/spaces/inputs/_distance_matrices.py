"""Making a distance matrix, and checking that it is a metric."""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np

from weakhull.basics import Array, Floats, InputError, number, progress
from weakhull.engines._tolerance import reach
from weakhull.spaces.inputs._memory import need_matrix

_CELLS = 1 << 21  # handled at a time, which bounds both temporary memory and the wait for Ctrl-C
_SAMPLE = 1 << 24  # triples in a sampled check
_ALIASES = {"manhattan": "cityblock", "l1": "cityblock", "l2": "euclidean"}  # scikit-learn's names


def bands(count: int, width: int | None = None) -> Iterator[slice]:
    size = max(_CELLS // max(count if width is None else width, 1), 1)
    return (slice(start, min(start + size, count)) for start in range(0, count, size))


def _refuse(matrix: Floats, band: slice, wrong: Array, complaint: str) -> None:
    if wrong.any():
        row, column = np.argwhere(wrong)[0] + (band.start, 0)
        there, back = number(matrix[row, column]), number(matrix[column, row])
        raise InputError(
            f"The distance from point {row} to point {column} is {there}. {complaint.format(back=back)}"
        )


def square(distances: Any) -> Floats:
    """A new square matrix from a square or condensed one."""
    if hasattr(distances, "tocoo"):
        raise InputError(
            "The distances are a sparse matrix. Use weakhull.Graph for it, or give all distances."
        )
    try:
        given = np.asarray(distances)
        given = given if given.dtype.kind in "biuf" else given.astype(object).astype(float)
    except (TypeError, ValueError) as error:
        raise InputError(f"The distances must be a square or condensed matrix of numbers: {error}.") from None
    count = (1 + math.isqrt(1 + 8 * given.size)) // 2 if given.ndim == 1 else len(np.atleast_1d(given))
    if given.shape not in ((count, count), (count * (count - 1) // 2,)):
        raise InputError(
            f"The distances have shape {given.shape}. Give n × n of them, or n(n − 1)/2 as from SciPy's pdist. "
            "For coordinates, use FiniteMetric.from_points."
        )
    need_matrix(count, given.nbytes)
    if given.ndim == 2:
        return np.asarray(np.add(given, 0.0, dtype=np.float64, order="C"))
    from scipy.spatial.distance import squareform

    return np.asarray(squareform(given.astype(np.float64, copy=False)))


def from_coordinates(points: Floats, metric: str | Callable[..., float]) -> Floats:
    from scipy.spatial.distance import cdist

    need_matrix(len(points))
    matrix, options = np.empty((len(points), len(points))), {}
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
            f"The metric {metric!r} cannot be used on these points: {error}. "
            "Name one of scipy.spatial.distance, such as 'euclidean', 'cityblock' or 'chebyshev'."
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


def check_and_symmetrise(matrix: Floats) -> None:
    """Refuse what no metric has, short of the triangle inequality. Rounding between the halves is evened out."""
    for band in bands(len(matrix)):
        advice = "Distances must be 0 or more; inf keeps points apart for good."
        _refuse(matrix, band, ~(matrix[band] >= 0), advice)
    for band in bands(len(matrix)):
        own = np.equal.outer(np.arange(band.start, band.stop), np.arange(len(matrix)))
        advice = "It must be 0. Are these similarities, and not distances?"
        _refuse(matrix, band, own & (matrix[band] != 0), advice)
        least = np.minimum(matrix[band], matrix[:, band].T)
        uneven = np.maximum(matrix[band], matrix[:, band].T) > least * reach(1.0)
        _refuse(
            matrix, band, uneven, "The way back is {back}, but a metric is symmetric. Average the two halves."
        )
        matrix[band], matrix[:, band] = least, least.T


def check_triangles(matrix: Floats, full: bool) -> None:
    """Test pairs against every third point: all pairs, or a fixed sample once there are over 320 points."""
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
                wrong = matrix[x] > (matrix[x, ys, None] + matrix[ys]) * reach(1.0)
                wrong |= matrix[ys] > (matrix[x, ys, None] + matrix[x]) * reach(1.0)
                if wrong.any():
                    place, z = np.argwhere(wrong)[0]
                    a, b = (x, ys[place]) if matrix[x, z] > matrix[ys[place], z] else (ys[place], x)
                    raise InputError(
                        f"The triangle inequality fails: from point {a} to point {z} is {number(matrix[a, z])}, "
                        f"but by way of point {b} only {number(matrix[a, b])} + {number(matrix[b, z])}. Use a true "
                        "metric (squared and cosine distances are not), or if this is only rounding, pass check='none'."
                    )
            report(done)
