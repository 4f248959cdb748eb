"""A Dask array that also serves code which expects a NumPy array."""

import math
from collections.abc import Callable
from typing import Any

import dask
import dask.array as da
import numpy as np

from weakhull.basics import Array

_KEEPING = "getitem invert neg and or xor eq ne lt le gt ge add sub mul truediv array_ufunc"
_REDUCING = "sum mean min max std var any all argmin argmax"


class LazyArray(da.Array):  # type: ignore[misc]
    """What only NumPy arrays have, such as `tolist`, is taken from the computed array."""

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or not hasattr(np.ndarray, name):
            raise AttributeError(name)
        return getattr(self.compute(), name)

    def __iter__(self) -> Any:
        return iter(self.compute())

    def __array_function__(self, function: Any, types: Any, arguments: Any, options: Any) -> Any:
        """Dask has only some of NumPy's functions and options. So they compute, unless other Dask arrays take part."""
        if da.Array in types or function in (np.ndim, np.shape, np.result_type):
            return _as_lazy(super().__array_function__(function, types, arguments, options))
        arguments, options = dask.compute(arguments, options)
        return function(*arguments, **options)

    def __call__(self, frame: Any) -> Any:
        """A data frame takes only NumPy's arrays as masks, but it calls a mask or a new column that can be called."""
        if not dask.is_dask_collection(frame):
            return self.compute()
        return da.Array(self.dask, self.name, self.chunks, meta=self._meta).to_dask_dataframe(
            index=frame.index
        )

    def __format__(self, form: str) -> str:
        return format(self.compute(), form) if form or not self.ndim else str(self)

    def __round__(self, digits: int | None = None) -> Any:
        return round(self.compute(), digits)


def _as_lazy(array: Any) -> Any:
    return (
        LazyArray(array.dask, array.name, array.chunks, meta=array._meta)
        if type(array) is da.Array
        else array
    )


def _settled(result: Any) -> Any:
    if type(result) is tuple:
        return tuple(map(_settled, result))
    if not isinstance(result, da.Array) or (result.ndim and not math.isnan(result.size)):
        return _as_lazy(result)
    return result.compute()  # one number, or a selection whose length only computing can tell


def _keeping(name: str) -> Callable[..., Any]:
    return lambda self, *arguments, **options: _settled(getattr(da.Array, name)(self, *arguments, **options))


def _reducing(name: str) -> Callable[..., Any]:
    return lambda self, *arguments, **options: _as_lazy(getattr(da.Array, name)(self, *arguments, **options))


for _name in _REDUCING.split():
    setattr(LazyArray, _name, _reducing(_name))
for _name in (*(f"__{operator}__" for operator in _KEEPING.split()), "astype"):
    setattr(LazyArray, _name, _keeping(_name))


def _of_part(part: Any, answer: Callable[[Any], Array], blank: Array) -> Array:
    return answer(part) if len(part) else blank


def answers_by_part(answer: Callable[[Any], Array], points: Any, parts: list[Any], blank: Array) -> LazyArray:
    """An array must know its length, so partitions that do not know theirs are counted now, on the workers."""
    sizes = points.chunks[0] if hasattr(points, "rechunk") else (math.nan,)
    if math.isnan(sum(sizes)):
        sizes = dask.compute(*map(dask.delayed(len), parts))
    shared = dask.delayed(answer, traverse=False), dask.delayed(blank)
    answers = [
        da.from_delayed(dask.delayed(_of_part)(part, *shared), (size, *blank.shape[1:]), blank.dtype)
        for part, size in zip(parts, sizes, strict=True)
    ]
    lazy: LazyArray = _as_lazy(da.concatenate(answers))
    return lazy
