"""Refusing a matrix that cannot fit, before it is allocated."""

import math
import os
from contextlib import suppress
from pathlib import Path

from weakhull.basics import InputError

_ASSUMED = 16 << 30  # where the system does not say


def _memory() -> int:
    total = _ASSUMED
    with suppress(AttributeError, ValueError, OSError):
        total = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    for container in ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"):
        with suppress(ValueError, OSError):
            total = min(total, int(Path(container).read_text()))
    return total


def need_dense(shape: tuple[int, ...]) -> None:
    """Raise unless a sparse table fits in memory once it is filled in, with the copies that learning makes."""
    if (size := 32 * math.prod(shape)) > 0.75 * _memory():
        raise InputError(
            f"Rules are learned from a dense table, and one of the shape {shape} needs "
            f"{size / 1000000000.0:,.1f} GB.",
            advice="Keep fewer columns, as with scikit-learn's SelectKBest.",
        )


def need_matrix(count: int, held: int = 0) -> None:
    """Raise unless a matrix of `count` points fits in three quarters of the memory, beside `held` bytes."""
    size = 8 * count * count
    memory = _memory()
    if size + held > 0.75 * memory:
        raise InputError(
            f"The distances between {count:,} points need {size / 1000000000.0:,.1f} GB, and this machine has "
            f"{memory / 1000000000.0:,.1f} GB of memory.",
            advice="Use a sample of the points, or a space that needs no matrix: boxes, polygons, Hamming or a "
            "graph.",
        )
