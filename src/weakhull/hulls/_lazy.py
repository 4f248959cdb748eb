"""Answering a question about each row of a Dask collection, without collecting the rows."""

import math
from collections.abc import Callable
from typing import Any, cast

from weakhull.basics import Array, InputError


def is_partitioned(points: Any) -> bool:
    return hasattr(points, "to_delayed")


def need_width(points: Any) -> None:
    if any(map(math.isnan, points.shape[1:])):
        raise InputError(
            "This Dask array's number of columns is not known.",
            advice="Call .compute_chunk_sizes() on it first.",
        )


def partitions_of(points: Any) -> list[Any]:
    """A task for each partition, which gives whole rows."""
    if not hasattr(points, "rechunk"):
        return list(points.to_delayed())
    need_width(points)
    return list(points.rechunk(dict.fromkeys(range(1, points.ndim), -1)).to_delayed().ravel())


def lazily(answer: Callable[[Any], Array], points: Any, blank: Callable[[], Array]) -> Array:
    """`answer(points)`, or for a Dask collection a Dask array of that. `blank` gives the answer for no rows."""
    if not is_partitioned(points):
        return answer(points)
    from weakhull.hulls._lazy_array import answers_by_part

    return cast(Array, answers_by_part(answer, points, partitions_of(points), blank()))
