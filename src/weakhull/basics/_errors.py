"""The errors and warnings that weakhull raises."""

import sys
import traceback
import warnings
from collections.abc import Sequence
from itertools import takewhile
from typing import Any


class WeakHullError(Exception):
    """Base of every error that weakhull raises."""


class InputError(WeakHullError, ValueError):
    """The input cannot be used. The message names the cause and the way out."""


class BeyondOneMap(InputError):
    """Places lie too far apart for a flat map. The command line then uses the sphere."""


class Tangled(InputError):
    """Blocks overlap in too many ways for their union to be measured."""


class NotPlanar(InputError, AttributeError):
    """There is no `__geo_interface__`. An AttributeError too, since GIS libraries ask with `hasattr`."""


class WrongType(InputError, TypeError):
    """A TypeError too, where scikit-learn expects one."""


class MissingDependency(WeakHullError, ImportError):
    """The job needs a package from one of the extras."""


class WeakHullWarning(UserWarning):
    """The input was usable, but was not taken quite as given."""


class NoConsistentHull(WeakHullError):
    """The paper's answer "No": the smallest allowed hull of the positives already holds a negative.

    Parameters
    ----------
    message : str
        What to tell the user.
    negatives : sequence of int
        Positions of the negatives inside that hull. Kept as an attribute, as are the next two.
    positives : sequence of int
        Positions of the positives whose block holds the first of them.
    tau : float
        The least θ that was allowed.
    """

    def __init__(
        self, message: str, negatives: Sequence[int] = (), positives: Sequence[int] = (), tau: float = 0.0
    ) -> None:
        super().__init__(message)
        self.negatives = tuple(negatives)
        self.positives = tuple(positives)
        self.tau = tau

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (str(self), self.negatives, self.positives, self.tau)


class ContradictoryExamples(NoConsistentHull, InputError):
    """One point is both a positive and a negative example, so no θ can help."""


class OutOfTime(WeakHullError, TimeoutError):
    """The search for a smallest hull set ran out of time.

    Parameters
    ----------
    message : str
        What to tell the user.
    lower : int
        No smaller set spans the graph. Kept as an attribute, as is the next.
    best : sequence
        The smallest spanning set that was found. Its size is the attribute `upper`.
    """

    def __init__(self, message: str, lower: int = 0, best: Sequence[Any] = ()) -> None:
        super().__init__(message)
        self.lower, self.upper, self.best = lower, len(best), tuple(best)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (str(self), self.lower, self.best)


def warn(message: str) -> None:
    """Give a `WeakHullWarning` that points at the user's own line, however deep the call."""
    homes = (frame.f_globals.get("__name__", "") for frame, _ in traceback.walk_stack(sys._getframe()))
    depth = sum(1 for _ in takewhile(lambda home: home.startswith(("weakhull.", "contextlib")), homes))
    warnings.warn(message, WeakHullWarning, stacklevel=depth + 1)


for _public in (
    WeakHullError,
    InputError,
    MissingDependency,
    WeakHullWarning,
    NoConsistentHull,
    ContradictoryExamples,
    OutOfTime,
):
    _public.__module__ = "weakhull"  # as tracebacks should name them
