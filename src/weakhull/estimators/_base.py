"""What all our estimators share: scikit-learn's checks in our own errors, and pickles."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any, ClassVar, Self, cast

import numpy as np
from sklearn.base import BaseEstimator
from sklearn.exceptions import NotFittedError
from sklearn.utils.validation import check_is_fitted

from weakhull.basics import InputError, WeakHullError, WrongType
from weakhull.protocols._pickling import Picklable, State


class _NotFitted(WeakHullError, NotFittedError):  # type: ignore[misc]
    pass


@contextmanager
def our_errors() -> Iterator[None]:
    """Let scikit-learn's checks speak, with their words, in our classes."""
    try:
        yield
    except WeakHullError:
        raise
    except NotFittedError as error:
        raise _NotFitted(str(error)) from None
    except ValueError as error:
        raise InputError(str(error)) from None
    except TypeError as error:
        raise WrongType(str(error)) from None


def need_fitted(estimator: Any) -> None:
    with our_errors():
        check_is_fitted(estimator)


def check_width(estimator: Any, width: int) -> None:
    if width != estimator.n_features_in_:
        raise InputError(
            f"X has {width} features, but {type(estimator).__name__} is expecting "
            f"{estimator.n_features_in_} features as input."
        )


def note_columns(estimator: Any, width: int, names: Iterable[str] | None) -> None:
    estimator.n_features_in_ = width
    if names is not None:
        estimator.feature_names_in_ = np.array(list(names), object)
    elif hasattr(estimator, "feature_names_in_"):
        del estimator.feature_names_in_


def plain(value: Any) -> Any:
    """A NumPy scalar as JSON takes it."""
    return value.item() if isinstance(value, np.generic) else value


class Estimator(Picklable, BaseEstimator):  # type: ignore[misc]
    """A pickle has its attributes as scikit-learn would, but those of private classes as a plain state."""

    _made_from_state: ClassVar[tuple[str, ...]] = ()

    def _state(self) -> State:
        return {}

    def _take_state(self, state: State) -> None:
        """The inverse of `_state`, if that is not empty."""

    @classmethod
    def _from_state(cls, state: State) -> Self:
        model: Self = object.__new__(cls)
        if state:
            model._take_state(state)
        return model

    def __reduce__(self) -> tuple[Any, ...]:
        # They are set once the estimator exists, since scikit-learn's own may refer back to it.
        every = cast(State, self.__getstate__())
        attributes = {name: one for name, one in every.items() if name not in self._made_from_state}
        return *super().__reduce__(), attributes
