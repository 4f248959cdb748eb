"""The errors and warnings that weakhull raises."""

import copy
import importlib
import sys
import traceback
import warnings
from collections.abc import Mapping, Sequence
from itertools import takewhile
from typing import Any, SupportsInt, TypeVar

from weakhull.basics._messages import Message, Notice, Text, Wording

E = TypeVar("E", bound="_Explained")


class _Explained(Exception):
    """The fields of a `Message`, which is given whole or field by field."""

    def __init__(
        self,
        *args: object,
        advice: Text = "",
        row: SupportsInt | None = None,
        column: str | int | None = None,
        option: str | None = None,
        **others: Any,
    ) -> None:
        if len(args) == 1 and isinstance(args[0], Message):
            self._message = args[0]
        elif len(args) == 1 and isinstance(args[0], str | Wording):
            self._message = Message(args[0], advice, row, column, option)
        else:  # any exception takes any arguments
            super().__init__(*args, **others)
            self._message = Message(str(self))
            return
        super().__init__(str(self._message), **others)

    @property
    def advice(self) -> str:
        """The way out, with which the message ends. It is empty if there is none."""
        return str(self._message.advice)

    @property
    def row(self) -> int | None:
        """The row that it is about, counted from 0 and below any header; or None."""
        return None if self._message.row is None else int(self._message.row)

    @property
    def column(self) -> str | int | None:
        """The name of the column that it is about, or its position if it has no name; or None."""
        return self._message.column

    @property
    def option(self) -> str | None:
        """The keyword of the setting that is at fault, or that is the way out; or None."""
        return self._message.named_option()


class WeakHullError(_Explained):
    """Base of every error that weakhull raises."""


class InputError(WeakHullError, ValueError):
    """The input cannot be used. The message names the cause and the way out."""


class BeyondOneMap(InputError):
    """Places lie too far apart for a flat map. The command line then uses the sphere."""

    def __init__(self, cause: str, *, advice: str = "", finding: str = "") -> None:
        super().__init__(cause, advice=advice)
        self.finding = finding  # the cause without its article, to follow other words


class NoGuarantee(InputError):
    """The theory does not cover this hull, or these examples."""


class Tangled(InputError):
    """Blocks overlap in too many ways for their union to be measured."""


class NotPlanar(InputError, AttributeError):
    """There is no `__geo_interface__`. An AttributeError too, since GIS libraries ask with `hasattr`."""


class WrongType(InputError, TypeError):
    """A TypeError too, where scikit-learn expects one."""


class MissingDependency(WeakHullError, ImportError):
    """The job needs a package from one of the extras."""


class WeakHullWarning(_Explained, UserWarning):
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
        self, message: Notice, negatives: Sequence[int] = (), positives: Sequence[int] = (), tau: float = 0.0
    ) -> None:
        super().__init__(message)
        self.negatives = tuple(negatives)
        self.positives = tuple(positives)
        self.tau = tau

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (str(self), self.negatives, self.positives, self.tau), vars(self)


class ContradictoryExamples(NoConsistentHull, InputError):
    """One point is both a positive and a negative example, so no θ can help."""


class NoDesignSpace(InputError):
    """No setting meets the specifications with the probability that was asked for.

    Parameters
    ----------
    message : str
        What to tell the user.
    best : dict
        The setting that comes nearest. Kept as an attribute, as is the next.
    probability : float
        That a run at that setting meets all specifications.
    """

    def __init__(
        self, message: Notice, best: Mapping[str, float] | None = None, probability: float = 0.0
    ) -> None:
        super().__init__(message)
        self.best = dict(best or {})
        self.probability = probability

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (str(self), self.best, self.probability), vars(self)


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

    def __init__(self, message: Notice, lower: int = 0, best: Sequence[Any] = ()) -> None:
        super().__init__(message)
        self.lower = lower
        self.upper = len(best)
        self.best = tuple(best)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (str(self), self.lower, self.best), vars(self)


def message_of(problem: BaseException) -> Message:
    """The fields of one of our errors or warnings. Any other has only a cause."""
    return problem._message if isinstance(problem, _Explained) else Message(str(problem))


def saying(error: E, message: Message) -> E:
    """An error of the same class, and with the same other fields, that has this message."""
    other = copy.copy(error)
    other._message = message
    other.args = (str(message),)
    return other


def warn(
    notice: Notice,
    *,
    advice: Text = "",
    row: SupportsInt | None = None,
    column: str | int | None = None,
    option: str | None = None,
) -> None:
    """Give a `WeakHullWarning` that points at the user's own line, however deep the call."""
    homes = (frame.f_globals.get("__name__", "") for frame, _ in traceback.walk_stack(sys._getframe()))
    depth = sum(1 for _ in takewhile(lambda home: home.startswith(("weakhull.", "contextlib")), homes))
    warning = WeakHullWarning(notice, advice=advice, row=row, column=column, option=option)
    warnings.warn(warning, stacklevel=depth + 1)


def require(module: str, extra: str, purpose: str) -> Any:
    """Import `module`, or say which extra brings it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise MissingDependency(
            f"{purpose} needs the package {module.partition('.')[0]}.",
            advice=f"Install it, or weakhull with its '{extra}' extra: pip install '.[{extra}]' in a checkout.",
        ) from error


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
