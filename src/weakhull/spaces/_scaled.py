"""Spaces in which each column may count in a unit of its own. Points keep their values; only distances change."""

import numbers as abstract
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Self

import numpy as np

from weakhull.basics import Array, Floats, InputError, Ints, _arguments, some, suggestion
from weakhull.basics._documents import Document, expect, field, numbers
from weakhull.geometry._flats import varying
from weakhull.protocols._abilities import FitsExamples
from weakhull.protocols._features import Features, default_names
from weakhull.spaces._blockwise import BlockSpace
from weakhull.spaces.inputs._coordinates import Coordinates, finite_floats

Scale = str | float | Sequence[float] | Mapping[str, float] | None

_LEAST, _MOST = 1e-100, 1e100


def _checked_unit(value: object) -> float:
    if isinstance(value, bool) or not isinstance(value, abstract.Real) or not _LEAST <= float(value) <= _MOST:
        raise InputError(
            f"A scale is {value!r}.",
            advice=f"Give 'range', 'std', or for each column the length that counts as 1, from {_LEAST:g} to "
            f"{_MOST:g}.",
        )
    return float(value)


def _spread(values: Floats, kind: str) -> Floats:
    """Of the distinct points, in an order of their own. A constant column keeps its unit."""
    ranges = np.ptp(values, axis=0)
    ranges[~varying(values)] = 1
    if kind == "std":
        deviations = (np.unique(values - values.min(axis=0), axis=0) / ranges).std(axis=0)
        ranges *= np.where(varying(values), deviations, 1)
    return np.asarray(ranges.clip(_LEAST, _MOST))


class ScaledSpace(BlockSpace, FitsExamples):
    scale: Scale = None
    _units: tuple[float, ...] | None = None  # the length in each column that counts as 1, unless all are 1

    def __init__(self, scale: Scale = None) -> None:
        if isinstance(scale, str):
            self.scale = _arguments.one_of(scale, "scale", ("range", "std"))
        elif hasattr(scale, "items"):
            self.scale = {str(name): _checked_unit(unit) for name, unit in scale.items()}  # type: ignore[union-attr]
        elif isinstance(scale, Sequence | np.ndarray):
            self.scale = tuple(map(_checked_unit, scale))
        elif scale is not None:
            self.scale = _checked_unit(scale)

    def __repr__(self) -> str:
        setting = "" if self.scale is None else f"scale={self.scale!r}"
        return f"{type(self).__name__}({setting})"

    @property
    def _weights(self) -> Floats:
        return np.ones(self._width or 1) if self._units is None else 1 / np.array(self._units)

    def _features(self) -> Features:
        return replace(super()._features(), units=self._units)

    def _units_for(self, matrix: Coordinates) -> Sequence[float] | None:
        scale = self.scale
        width = matrix.values.shape[1]
        if isinstance(scale, str):
            return _spread(finite_floats(matrix), scale).tolist() if len(matrix.values) else None
        if isinstance(scale, Mapping):
            names = matrix.columns or default_names(width)
            for name in scale.keys() - set(names):
                raise InputError(
                    f"The scale names {name!r}, but the columns are {some(names, 12)}.{suggestion(name, names)}"
                )
            return [scale.get(name, 1.0) for name in names]
        if isinstance(scale, Sequence) and len(scale) != width:
            raise InputError(
                f"The scale has {len(scale)} numbers for {width} columns.", advice="Give one for each."
            )
        return [scale] * width if isinstance(scale, float | int) else scale

    def _settle(self, units: Sequence[float]) -> None:
        self.scale = dict(zip(self._columns, units, strict=True)) if self._columns else tuple(units)
        self._units = tuple(units) if set(units) != {1} else None

    def _like(self, matrix: Coordinates) -> Self:
        bound = super()._like(matrix)
        if bound._width and (units := self._units_for(matrix)) is not None:
            bound._settle(units)
        return bound

    def _settled_by(self, rows: Array) -> Ints | None:
        """The space keeps only the units, so those tell. The ends of a range lie on the rim of any hull."""
        if self._units is None or np.allclose(self._units, _spread(rows, "range"), 1e-6, 0):
            return np.empty(0, np.int64)
        return None if np.allclose(self._units, _spread(rows, "std"), 1e-6, 0) else np.empty(0, np.int64)

    def _floats(self, matrix: Coordinates, largest: float) -> Floats:
        """Small enough for their weighted distances too."""
        return finite_floats(matrix, largest * min(1, *(self._units or [1])))

    def _plain(self) -> Self:
        return type(self)(self._units or 1)

    def _in_parts(self) -> bool:
        return not isinstance(self.scale, str)

    def _document(self) -> Document:
        return {**super()._document(), **({} if self._units is None else {"scale": list(self._units)})}

    @classmethod
    def _from_document(cls, document: Document) -> Self:
        space = super()._from_document(document)
        if "scale" in document:
            units = numbers(field(document, "scale", list), "the scales", (space._width or 0,))
            expect(((units >= _LEAST) & (units <= _MOST)).all(), "a scale is out of range")
            space._settle(units.tolist())
        return space
