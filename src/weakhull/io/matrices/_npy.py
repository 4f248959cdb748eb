"""Reading a matrix of distances from a NumPy file."""

import math

import numpy as np

from weakhull.basics import Floats, InputError
from weakhull.files import _limits as limits
from weakhull.files._options import Notify, ReadOptions
from weakhull.files._source import Source, parsing


def read_npy(source: Source, options: ReadOptions, notify: Notify) -> tuple[Floats, None]:
    """Read a square or condensed array. `numpy.load` would allocate whatever shape the file states."""
    with parsing(source.name, "a NumPy array"):
        major, _ = np.lib.format.read_magic(source)
        if major != 1:  # later versions are only written for the huge headers of record arrays
            raise ValueError(f"version {major} of the format does not hold plain matrices")
        shape, by_columns, dtype = np.lib.format.read_array_header_1_0(source)
    condensed = len(shape) == 1 and shape[0] > 0
    side = (1 + math.isqrt(1 + 8 * shape[0])) // 2 if condensed else max(shape, default=0)
    expected = (side * (side - 1) // 2,) if condensed else (side, side)
    if dtype.kind not in "fiub" or side < 1 or shape != expected:
        raise InputError(
            f"{source.name} holds {dtype} in the shape {shape}.",
            advice="Save a square or condensed array of numbers.",
        )
    matrix = limits.new_matrix(source.name, side)
    for row in range(side):
        start = row + 1 if condensed else 0
        data = source.read((side - start) * dtype.itemsize)
        if len(data) < (side - start) * dtype.itemsize:
            raise InputError(
                f"{source.name} is cut short in row {row + 1} of {side}.", advice="Save it again."
            )
        with np.errstate(all="ignore"):
            matrix[row, start:] = np.frombuffer(data, dtype)
        if not np.isfinite(matrix[row]).all():
            raise InputError(
                f"{source.name}, row {row + 1}: a distance is not a finite number.", advice="Mend it."
            )
        if condensed:
            matrix[row, :row] = matrix[:row, row]
    if source.read(1):
        raise InputError(f"{source.name} goes on after its array.", advice="Save one array a file.")
    return matrix.T.copy() if by_columns else matrix, None
