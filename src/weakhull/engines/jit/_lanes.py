"""Sixteen numbers as one value, so that a kernel handles sixteen blocks or sources at once; and a few more
things that Numba has no name for: stack memory, bit scans and fused multiply-add.

Each lane is plain IEEE arithmetic, in the order written, so results are the same on every machine. Lanes of
single precision are for whole numbers below 2²⁴, which they hold exactly in half the room.
"""

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from weakhull.basics import Array
from weakhull.engines.jit import _lanes_interpreted
from weakhull.engines.jit._internals import COMPILES, VECTOR_LANES
from weakhull.engines.jit._interpreter import STAND_INS

if TYPE_CHECKING or VECTOR_LANES:
    from weakhull.engines.jit._lanes_llvm import *  # noqa: F403
elif COMPILES:
    from weakhull.engines.jit._lanes_stock import *  # noqa: F403
else:
    from weakhull.engines.jit._lanes_interpreted import *  # noqa: F403

STAND_INS.update(
    {id(globals()[name]): getattr(_lanes_interpreted, name) for name in _lanes_interpreted.__all__}
)

Lanes = Any  # exists only inside kernels


def aligned(shape: tuple[int, ...], dtype: Any) -> Array:
    """An array of zeros that starts on a cache line, so that no load of lanes straddles two."""
    memory = np.zeros(math.prod(shape) * np.dtype(dtype).itemsize + 64, np.uint8)
    start = -memory.ctypes.data % 64
    return np.ndarray(shape, dtype, memory, start)
