"""Moving values between Arrow, NumPy and Python.

`pyarrow.array`, `pyarrow.scalar`, `to_numpy` and every compute call given a Python value import pandas if
it is installed, which takes longer than a whole small job. These functions go through buffers instead.
"""

from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import DTypeLike, NDArray

from weakhull.files._spelling import PADDING

Texts: TypeAlias = Any
"""An Arrow array of strings with no nulls, chunked or not."""


def texts(values: Sequence[str]) -> Texts:
    """`values` as an Arrow array."""
    joined = "".join(values)
    if joined.isascii():
        data, sizes = joined.encode(), map(len, values)
    else:
        encoded = [value.encode(errors="backslashreplace") for value in values]
        data, sizes = b"".join(encoded), map(len, encoded)
    offsets = np.zeros(len(values) + 1, np.int64)
    np.cumsum(np.fromiter(sizes, np.int64, len(values)), out=offsets[1:])
    buffers = [None, pa.py_buffer(offsets), pa.py_buffer(data)]
    return pa.Array.from_buffers(pa.large_string(), len(values), buffers).cast(pa.string())


def text(value: str) -> Any:
    """`value` as an Arrow scalar."""
    return texts([value])[0]


def as_texts(array: Any) -> Texts:
    """Any flat Arrow array as text, with an empty cell for each null."""
    return pc.coalesce(array.cast(pa.string()), text(""))


def chunks(array: Any) -> list[Any]:
    """The plain arrays that make up `array`."""
    return list(array.chunks) if isinstance(array, pa.ChunkedArray) else [array]


def to_numpy(array: Any, dtype: DTypeLike) -> NDArray[Any]:
    """A fresh NumPy copy of an Arrow array of numbers or booleans with no nulls."""
    stored = np.dtype(np.uint8 if dtype is bool else dtype)
    parts = [
        np.frombuffer(part.buffers()[1], stored, len(part), part.offset * stored.itemsize)
        for part in chunks(array.cast(pa.from_numpy_dtype(stored)))
        if len(part)
    ]
    return np.concatenate([np.empty(0, stored), *parts]).view(dtype)


def take(array: Any, rows: NDArray[Any]) -> Any:
    """The entries of `array` where the boolean mask `rows` is set."""
    bits = pa.py_buffer(np.packbits(rows, bitorder="little"))
    return array.filter(pa.Array.from_buffers(pa.bool_(), len(rows), [None, bits]))


def trimmed(cells: Texts) -> Texts:
    """`cells` without padding."""
    return pc.utf8_trim(cells, PADDING)


def among(cells: Texts, values: Sequence[str]) -> NDArray[np.bool_]:
    """Which cells equal one of `values`."""
    return to_numpy(pc.is_in(cells, value_set=texts(values)), bool)


def matching(cells: Texts, pattern: str) -> NDArray[np.bool_]:
    """Which cells match all of the RE2 `pattern`."""
    return to_numpy(pc.match_substring_regex(cells, f"^(?:{pattern})$"), bool)


def content(cells: Texts) -> bytes:
    """All the bytes of a plain array of `pyarrow.string`, end to end."""
    _, offsets, data = cells.buffers()
    bounds = np.frombuffer(offsets, np.int32, len(cells) + 1, 4 * cells.offset)
    return bytes(memoryview(data)[bounds[0] : bounds[-1]]) if bounds[0] < bounds[-1] else b""


def containing(cells: Texts, part: str) -> NDArray[np.bool_]:
    """Which cells contain `part`. Mostly none does, which their bytes show far sooner."""
    wanted = part.encode()
    if cells.type == pa.string() and not any(wanted in content(one) for one in chunks(cells) if len(one)):
        return np.zeros(len(cells), bool)
    return to_numpy(pc.match_substring(cells, part), bool)


def starting(cells: Texts, start: str) -> NDArray[np.bool_]:
    """Which cells begin with `start`."""
    return to_numpy(pc.starts_with(cells, start), bool)


def blank(cells: Texts) -> NDArray[np.bool_]:
    """Which cells hold nothing but padding."""
    return np.equal(lengths(trimmed(cells)), 0)


def distinct(cells: Texts) -> tuple[NDArray[np.int64], Texts]:
    """Each cell's position among the distinct cells, and those, in order of first appearance."""
    if len(cells) == 0:
        return np.empty(0, np.int64), texts([])
    parts = chunks(pc.dictionary_encode(cells))
    return to_numpy(pa.chunked_array([part.indices for part in parts]), np.int64), parts[-1].dictionary


def of_numbers(values: NDArray[Any]) -> Any:
    """A NumPy array of numbers as an Arrow array."""
    buffer = pa.py_buffer(np.ascontiguousarray(values))
    return pa.Array.from_buffers(pa.from_numpy_dtype(values.dtype), len(values), [None, buffer])


def at(array: Any, positions: NDArray[Any]) -> Any:
    """The entries of `array` at these positions."""
    return array.take(of_numbers(positions))


def joined(arrays: Sequence[Any]) -> Any:
    """One plain array of all the entries."""
    return pa.concat_arrays([texts([]), *(chunk for array in arrays for chunk in chunks(array))])


def groups(cells: Texts, pattern: str) -> dict[str, Texts]:
    """The text of each named group of the RE2 `pattern`, which is empty in a cell that does not match all of it."""
    found = pc.extract_regex(joined([cells]), f"^(?:{pattern})$")
    return {field.name: as_texts(part) for field, part in zip(found.type, found.flatten(), strict=True)}


def lengths(cells: Texts) -> NDArray[np.int32]:
    return to_numpy(pc.binary_length(cells), np.int32)


def whole_numbers(cells: Texts) -> NDArray[np.int64]:
    """Cells of digits as numbers. An empty one is 0."""
    return to_numpy(pc.utf8_lpad(cells, 1, "0"), np.int64)
