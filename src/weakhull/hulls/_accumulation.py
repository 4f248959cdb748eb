"""The area of a range against the number of its points. If that has not levelled off, more would add to it."""

import warnings
from typing import cast

import numpy as np

from weakhull.basics import Array, Floats, listening
from weakhull.hulls._held_share import cores_of
from weakhull.hulls._origins import Origin
from weakhull.hulls._repeats import keys_of
from weakhull.protocols._abilities import Buffers

_STEPS = 8
_SHUFFLES = 5
_ENOUGH = 5000  # points, over all shuffles


def accumulation_curve(space: Buffers, rows: Array, origin: Origin) -> Floats:
    """Rows of a count, and the mean area from so many points at random, with the range's own θ, cover and buffer."""
    random = np.random.default_rng(0)
    rows = rows[np.argsort(keys_of(rows))]
    shuffles = [random.permutation(rows) for _ in range(np.clip(_ENOUGH // len(rows), 1, _SHUFFLES))]
    counts = np.unique(np.ceil(np.linspace(0, len(rows), _STEPS + 1)[1:]).astype(int))

    def area(some: Array) -> float:
        region = cores_of(space, some, origin.theta, [origin.cover or 1.0])[0].region
        if origin.buffer:
            region = space._buffered(region, origin.buffer)[1]
        return region.volume(may_overlap=origin.buffer > 0)

    with warnings.catch_warnings(action="ignore"), listening(None):
        areas = [np.mean([area(shuffled[:count]) for shuffled in shuffles]) for count in counts]
    return cast(Floats, np.column_stack([counts, areas]))
