"""Numbers and arrays as interpreted kernels see them, so that they compute just what compiled ones do.

Numba widens every whole number and boolean to 64 bits, as Python's own numbers do and NumPy's scalars do not.
So a kernel reads its arrays through memory views, which give Python's numbers.
"""

import math
import operator
import struct
from collections.abc import Callable, Iterator
from types import SimpleNamespace
from typing import Any

import numpy as np

from weakhull.basics import Array

_WORD = (1 << 64) - 1
_SINGLE = struct.Struct("f")


def _in_single_precision(operation: Callable[[float, float], float]) -> Callable[[Any, Any], Any]:
    return lambda a, b: single(operation(float(a), float(b))) if type(b) is Single else operation(float(a), b)


def divide(a: Any, b: Any) -> Any:
    try:
        return a / b
    except ZeroDivisionError:
        return math.copysign(math.inf, a) * math.copysign(1, b) if a and a == a else math.nan


class Single(float):
    """A float32. Two of them give another, and with any other number it is a float64."""

    __slots__ = ()
    __add__, __sub__, __mul__, __truediv__ = map(
        _in_single_precision, (operator.add, operator.sub, operator.mul, divide)
    )


def single(value: float) -> Single:
    return Single(_SINGLE.unpack(_SINGLE.pack(value))[0] if abs(value) < 1e38 else np.float32(value))


def signed(value: Any) -> int:
    return ((int(value) + (1 << 63)) & _WORD) - (1 << 63)


def shift(value: int, count: int) -> int:
    """To the left, and out of the word."""
    shifted = value << count
    return shifted if -(1 << 63) <= shifted < 1 << 63 else signed(shifted)


def invert(value: Any) -> Any:
    return not value if type(value) is bool else ~value


def power(base: Any, exponent: Any) -> Any:
    return base * base if exponent == 2 and type(exponent) is int else base**exponent


class ArrayView:
    """An array of several dimensions, or of float32."""

    __slots__ = "array", "memory", "shape"

    def __init__(self, array: Array) -> None:
        self.array = array
        self.memory = array.data
        self.shape = array.shape

    def __len__(self) -> int:
        return len(self.array)

    def __iter__(self) -> Iterator[Any]:
        return map(self.__getitem__, range(len(self)))

    def __getitem__(self, index: Any) -> Any:
        if type(index) is tuple:
            try:
                return self.memory[index]
            except (NotImplementedError, TypeError):  # it names more than one number
                pass
        return viewed(self.array[index])

    def __setitem__(self, index: Any, value: Any) -> None:
        try:
            self.memory[index] = value
        except ValueError:  # a word with its top bit set
            self.memory[index] = value & _WORD if self.array.dtype == np.uint64 else signed(value)


class _SinglesView(ArrayView):
    __slots__ = ()

    def __getitem__(self, index: Any) -> Any:
        value = super().__getitem__(index)
        return Single(value) if isinstance(value, float) else value


class _RecordView:
    def __init__(self, array: Array, row: int) -> None:
        vars(self).update(_fields={name: array[name][row : row + 1].data for name in array.dtype.names or ()})

    def __getattr__(self, name: str) -> Any:
        return self._fields[name][0]

    def __setattr__(self, name: str, value: Any) -> None:
        self._fields[name][0] = value


def viewed(value: Any) -> Any:
    """An argument of a kernel, or a constant that it uses."""
    if isinstance(value, np.ndarray):
        if value.dtype.names:
            return tuple(_RecordView(value, row) for row in range(len(value)))
        if value.dtype == np.float32:
            return _SinglesView(value)
        return value.data if value.ndim == 1 and value.dtype != np.uint64 else ArrayView(value)
    if isinstance(value, tuple):
        return getattr(type(value), "_make", tuple)(map(viewed, value))
    if type(value) is np.float32:
        return Single(value)
    return value.item() if isinstance(value, np.generic) else value


def _as_in_c(name: str, twin: Any) -> Callable[..., float]:
    """Where Python raises an error, C gives NaN or infinity, as NumPy's function does."""
    function = getattr(math, name)

    def call(*arguments: float) -> float:
        try:
            return function(*arguments)  # type: ignore[no-any-return]
        except (ValueError, OverflowError):
            return float(twin(*arguments))

    return call


_PARTIAL = {
    "sqrt": np.sqrt,
    "log": np.log,
    "log1p": np.log1p,
    "log10": np.log10,
    "asin": np.arcsin,
    "ldexp": np.ldexp,
}

MATH = SimpleNamespace(
    **{name: getattr(math, name) for name in ("inf", "pi", "atan2", "copysign", "floor", "frexp")},
    **{name: _as_in_c(name, twin) for name, twin in _PARTIAL.items()},
)
NUMPY = SimpleNamespace(
    int32=int,
    int64=lambda value: value if type(value) is int and -(1 << 63) <= value < 1 << 63 else signed(value),
    uint32=lambda value: int(value) & 0xFFFFFFFF,
    uint64=lambda value: int(value) & _WORD,
    float32=single,
)
"""All that a kernel may use of these two modules."""
