"""The names of a graph's vertices, in an order that does not depend on how they were listed."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from weakhull.basics import Array, InputError, Ints, Row, some, suggestion
from weakhull.basics._documents import expect
from weakhull.spaces.inputs._coordinates import objects, unrounded


def sorted_order(items: Sequence[Any]) -> list[int]:
    """An order that depends on the items alone: their own if they have one, else that of their reprs."""
    keys = [item.tolist() if isinstance(item, np.ndarray) else item for item in items]
    if not any(isinstance(key, set | frozenset) for key in keys):  # `<` on sets is no total order
        try:
            return sorted(range(len(keys)), key=keys.__getitem__)
        except (TypeError, ValueError):
            pass
    return sorted(range(len(keys)), key=lambda index: repr(keys[index]))


def as_names(names: Any) -> Array:
    """A flat array: of int64 if all names are such numbers, else of Python objects."""
    if hasattr(names, "__array__"):
        array = unrounded(names)
        if array.ndim == 2 and array.shape[1] != 1:
            return objects(map(tuple, array.tolist()))
        if np.can_cast(array.dtype, np.int64) and array.dtype != bool:
            return array.ravel().astype(np.int64)
        names = array.ravel().tolist()
    items = [name.item() if isinstance(name, np.generic) else name for name in names]
    if all(type(name) is int and -(2**63) <= name < 2**63 for name in items):
        return np.array(items, np.int64)
    return objects(items)


def read_names(items: list[Any]) -> Array:
    """The names in a model file. JSON has no tuples, and a list cannot be a name."""

    def name(item: Any) -> Any:
        expect(not isinstance(item, dict), "a vertex name is an object")
        return tuple(map(name, item)) if isinstance(item, list) else item

    return as_names(list(map(name, items)))


class Vertices:
    """Distinct names, sorted."""

    def __init__(self, names: Array) -> None:
        if names.dtype == object:
            try:
                distinct = objects(dict.fromkeys(names))
            except TypeError as error:
                raise InputError(
                    f"A vertex name cannot be used ({error}).", advice="Use numbers, text or tuples."
                ) from None
            numerals = all(isinstance(name, str) and name.isdigit() for name in distinct)
            keys = [(len(name), name) if numerals else name for name in distinct]  # so "9" is before "10"
            self.names = distinct[sorted_order(keys)]
        else:
            self.names = np.unique(names)

    @classmethod
    def as_ordered(cls, names: Array) -> "Vertices":
        """From the `names` of another. Those that sort by their addresses would not sort alike twice."""
        vertices = cls.__new__(cls)
        vertices.names = names
        return vertices

    @cached_property
    def _places(self) -> dict[Any, int]:
        return {name: place for place, name in enumerate(self.names.tolist())}

    def _place(self, name: Any) -> int:
        try:
            return self._places.get(tuple(name) if isinstance(name, list) else name, -1)
        except TypeError:
            return -1

    def places(self, names: Array) -> Ints:
        """The position of each name, or -1."""
        if object in (names.dtype, self.names.dtype) or not len(self.names):
            return np.fromiter(map(self._place, names.tolist()), np.int64, len(names))
        if int(self.names[-1]) - int(self.names[0]) == len(self.names) - 1:
            places = np.clip(names, self.names[0], self.names[-1]) - self.names[0]
        else:
            places = np.minimum(np.searchsorted(self.names, names), len(self.names) - 1)
        return np.where(self.names[places] == names, places, -1)

    def find(self, points: Any, role: str, noun: str = "vertex", whole: str = "graph") -> Ints:
        """The position of each of the user's points."""
        names = as_names(points if isinstance(points, Iterable) and not isinstance(points, str) else [points])
        if len(names) and isinstance(names[0], bool) and not isinstance(self.names[0], bool):
            raise InputError(
                f"The {role} are booleans, but must be {noun} names.",
                advice="Index the vertices with the mask.",
            )
        places = self.places(names)
        if (places < 0).any():
            row = int(places.argmin())
            name = names[row : row + 1].tolist()[0]
            is_text = isinstance(name, str) and self.names.dtype == object
            hint = suggestion(name, map(str, self.names[:5000])) if is_text else ""
            raise InputError(
                Row(row, role) + f" is {name!r}, which is not a {noun} of the {whole}.{hint}",
                advice=f"Use the {whole}'s own names, such as "
                f"{some([repr(name) for name in self.names[:3].tolist()])}.",
                row=row,
            )
        return places
