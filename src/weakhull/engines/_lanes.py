"""Sixteen numbers as one value, so that a kernel handles sixteen blocks or sources at once; and a few more
things that Numba has no name for: stack memory, bit scans and fused multiply-add.

Each lane is plain IEEE arithmetic, in the order written, so results are the same on every machine. Lanes of
single precision are for whole numbers below 2²⁴, which they hold exactly in half the room.
"""

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from weakhull.basics import Array
from weakhull.engines import _lanes_plain
from weakhull.engines._compile import NATIVE
from weakhull.engines._interpreter import STAND_INS

if TYPE_CHECKING or NATIVE:
    from weakhull.engines._lanes_native import *  # noqa: F403
else:
    from weakhull.engines._lanes_plain import *  # noqa: F403

STAND_INS.update({id(globals()[name]): getattr(_lanes_plain, name) for name in _lanes_plain.__all__})

Lanes = Any  # exists only inside kernels


def aligned(shape: tuple[int, ...], dtype: Any) -> Array:
    """An array of zeros that starts on a cache line, so that no load of lanes straddles two."""
    memory = np.zeros(math.prod(shape) * np.dtype(dtype).itemsize + 64, np.uint8)
    start = -memory.ctypes.data % 64
    return np.ndarray(shape, dtype, memory, start)
