"""A pickle holds an object's plain state and names no class, so that classes are free to move and to change."""

import copy
from typing import Any, Self

from weakhull.pickles import _PLACES, _VERSION, restore

State = dict[str, Any]
"""Of plain values, NumPy's arrays, the user's own objects, and other objects that are pickled in this way."""


def reduced(thing: Any, state: State) -> tuple[Any, ...]:
    """The answer to `__reduce__`. Its class reads the state with the class method `_from_state`."""
    kind = type(thing)
    is_ours = _PLACES.get(kind.__name__) == kind.__module__
    return restore, (kind.__name__ if is_ours else kind, _VERSION, state)


class Picklable:
    """Copies are made attribute by attribute, which is quicker than by way of the state."""

    def _state(self) -> State:
        raise NotImplementedError

    @classmethod
    def _from_state(cls, state: State) -> Any:
        raise NotImplementedError

    def __reduce__(self) -> tuple[Any, ...]:
        return reduced(self, self._state())

    def __copy__(self) -> Self:
        other = object.__new__(type(self))
        vars(other).update(vars(self))
        return other

    def __deepcopy__(self, memo: dict[int, Any]) -> Self:
        memo[id(self)] = other = object.__new__(type(self))
        vars(other).update(copy.deepcopy(vars(self), memo))
        return other
