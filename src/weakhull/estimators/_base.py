"""What the two classifiers share: labels, abstention, scoring and model files."""

import numbers
import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, ClassVar, Self, cast

import numpy as np
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.exceptions import NotFittedError
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import check_array, check_is_fitted, column_or_1d

from weakhull.basics import Array, Floats, InputError, Ints, WeakHullError, WrongType, _arguments, some, warn
from weakhull.basics._axes import WGS84
from weakhull.basics._documents import Document, expect, field, list_field
from weakhull.columns._levels import respelled
from weakhull.files._options import ColumnChoice
from weakhull.protocols._choices import Outside
from weakhull.protocols._conditions import LEVEL_TYPES
from weakhull.protocols._envelope import write_model
from weakhull.protocols._model import HasModel, as_model, in_plotting
from weakhull.protocols._notes import Notes
from weakhull.protocols._pickling import Picklable, State
from weakhull.protocols._registry import space_class, traits_named
from weakhull.protocols._space import Space
from weakhull.spaces.inputs._coordinates import (
    named_columns,
    objects,
    read_coordinates,
    refuse_inexact,
    unrounded,
)
from weakhull.spaces.inputs._geometry import without_geometry
from weakhull.spaces.inputs._times import is_missing

if TYPE_CHECKING:
    from matplotlib.axes import Axes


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


def read_points(estimator: Any, X: Any, fitting: bool, least: int = 1) -> Floats:
    """A table of numbers. Once fitted on named columns, an estimator matches them by name."""
    names = None
    known = None if fitting else getattr(estimator, "feature_names_in_", None)
    columns = None if known is None else tuple(known)
    space = name_of(getattr(estimator, "space", ""))
    X = without_geometry(
        X, columns, {}, WGS84 if space == "sphere" else None, space in ("polygons", "sphere")
    )
    if named_columns(X) is not None or getattr(getattr(X, "dtype", None), "kind", "") in ("m", "M"):
        X, names, *_ = read_coordinates(X, "rows", None, columns)
    with our_errors():
        points: Floats = check_array(X, dtype=np.float64, ensure_min_samples=least, estimator=estimator)
    if (np.abs(points) >= 2**53).any():
        refuse_inexact(unrounded(X), "rows", names)
    if fitting:
        note_columns(estimator, points.shape[1], names)
    check_width(estimator, points.shape[1])
    return points


def with_names(estimator: Any, points: Array) -> Any:
    """The points under the names that the estimator was fitted on, for a hull to keep."""
    names = getattr(estimator, "feature_names_in_", None)
    if names is None:
        return points
    return np.ascontiguousarray(points).view([(name, float) for name in names])[:, 0]


def name_of(space: Any) -> Any:
    """An estimator's space may be a name or an object."""
    return space._traits.name if isinstance(space, Space) and space._traits.source == "columns" else space


def checked_space(estimator: Any, choices: list[str]) -> tuple[str, Any]:
    """The name of its space, and the scale that it or its space has."""
    if isinstance(space := estimator.space, Space) and space._traits.is_finite:
        raise InputError(
            f"{type(estimator).__name__} takes rows of a table. In a {type(space).__name__}, use VertexClassifier, "
            "learn or hull."
        )
    name = _arguments.one_of(name_of(space), "space", choices)
    own = getattr(space, "scale", None)
    if own is not None and estimator.scale is not None:
        raise InputError(f"Both {space!r} and the estimator have a scale.", advice="Give only one.")
    return name, estimator.scale if own is None else own


def new_space(given: Any, scale: Any) -> Any:
    """`given` is a name or an object."""
    name = name_of(given)
    if scale is not None and not traits_named(name).takes_scale:
        raise InputError(f"The space {name!r} takes no scale.", advice="Drop it, or use boxes or polytopes.")
    if scale is not None:
        return space_class(name)(scale)
    if (centre := getattr(given, "centre", None)) is not None:
        return space_class(name)(centre)
    return space_class(name)()


def plain(value: Any) -> Any:
    """A NumPy scalar as JSON takes it."""
    return value.item() if isinstance(value, np.generic) else value


def _label_array(y: Any) -> Array:
    """Categories that are neither text nor numbers, such as the bins of pandas.cut, become their text."""
    given = unrounded(y)
    if given.dtype != object or not hasattr(getattr(y, "dtype", None), "categories"):
        return given
    return objects(one if is_missing(one) or isinstance(one, LEVEL_TYPES) else str(one) for one in given)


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


class Classifier(HasModel, ClassifierMixin, Estimator):  # type: ignore[misc]
    outside: Outside
    classes_: Array
    metadata_: dict[str, Any]

    def _read_labels(self, y: Any, count: int) -> tuple[Array, Ints]:
        """The distinct labels, and each row's position among them."""
        if y is None:
            raise InputError(f"{type(self).__name__} requires y to be passed, but the target y is None.")
        with our_errors():
            given = _label_array(y)
            if given.dtype.kind == "U" and isinstance(y, list | tuple):  # NumPy makes text even of NaN
                cells = np.asarray(y, object)
                given = given if all(isinstance(cell, str) for cell in cells.flat) else cells
            y = column_or_1d(given, warn=True)
            if len(y) != count or not count:
                raise InputError(
                    f"There are {count} samples and {len(y)} labels.",
                    advice="Give one label each, and at least one.",
                )
            if y.dtype.kind in "fO" and any(missing := list(map(is_missing, y.tolist()))):
                row = missing.index(True)
                raise InputError(
                    f"Input y contains NaN: row {row} has no label.",
                    advice="Drop the rows without one.",
                    row=row,
                )
            if y.dtype == object and not all(isinstance(label, str) for label in y):
                if any(isinstance(label, str) for label in y):
                    raise InputError(
                        "The labels mix text and numbers.", advice="Make them all one or the other."
                    )
                y = np.array(y.tolist())
            check_classification_targets(y)
        return np.unique(y, return_inverse=True)

    @property
    def _abstains(self) -> bool:
        return _arguments.one_of(self.outside, "outside", ("nearest", "abstain")) == "abstain"

    def _labels_of(self, classes: Ints) -> Array:
        """Class -1 becomes None."""
        if not self._abstains and (classes >= 0).all():
            return self.classes_[classes]
        return np.array([*self.classes_.tolist(), None], object)[classes]

    def _true_labels(self, y: Any) -> list[Any]:
        """Labels of new rows, as the classes are spelled. Numbers become classes by the limits that made those."""
        given, classes = np.asarray(y, object).ravel().tolist(), self.classes_.tolist()
        if (limits := self._notes.limits) and all(isinstance(one, numbers.Real | np.bool_) for one in given):
            choice = ColumnChoice(at_least=limits[0], at_most=limits[1])
            values = np.array(given)
            is_beyond = ~values if values.dtype == bool else choice.is_beyond(values)
            return [
                None if is_missing(one) else choice.outcomes[own]
                for one, own in zip(given, is_beyond.tolist(), strict=True)
            ]
        meant = respelled(set(given), classes)
        given = [meant.get(label, label) for label in given]
        if given and set(given).isdisjoint(classes):
            warn(
                f"No label is one of the model's classes, {some([*map(repr, classes)])}. The first is {given[0]!r}."
            )
        return given

    def score(self, X: Any, y: Any, sample_weight: Any = None) -> float:
        """The share of rows predicted rightly. An abstention counts as wrong.

        Labels from a file are text, so the label 1 counts as the class "1". A model that was fitted with `--at-least`
        or `--at-most` also takes the numbers themselves.

        Parameters
        ----------
        X : rows or vertices
            As for `predict`.
        y : array-like
            The true label of each.
        sample_weight : array-like, optional
            How much each counts.

        Returns
        -------
        float
            From 0 to 1.

        Raises
        ------
        InputError
            X does not fit the model, or y has another length.
        NotFittedError
            `fit` has not been called.
        """
        predicted = np.asarray(self.predict(X))
        with our_errors():
            y = column_or_1d(_label_array(y))
        if len(y) != len(predicted):
            raise InputError(
                f"There are {len(predicted)} samples and {len(y)} labels.", advice="Give one label each."
            )
        truth = objects(self._true_labels(y))
        return float(np.average(predicted.astype(object) == truth, weights=sample_weight))

    def plot(
        self,
        X: Any = None,
        y: Any = None,
        *,
        columns: Any = None,
        positions: Any = None,
        ax: "Axes | None" = None,
    ) -> "Axes":
        """Draw it, as `plotting.plot_classifier` does.

        Parameters
        ----------
        X, y, columns, positions, ax : optional
            As for that function.

        Returns
        -------
        matplotlib.axes.Axes
            The axes drawn on.

        Raises
        ------
        InputError
            It is not fitted, or the arguments do not fit it.
        """
        return cast(
            "Axes", in_plotting(":plot_classifier")(self, X, y, columns=columns, positions=positions, ax=ax)
        )

    def _repr_html_(self) -> str:
        """Until it is fitted, it shows as any estimator of scikit-learn."""
        return super()._repr_html_() if self._model() else str(self._repr_html_inner())

    def _repr_mimebundle_(self, **_: Any) -> dict[str, str]:
        return {"text/plain": repr(self), "text/html": self._repr_html_()}

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a model file, which `weakhull.load` reads. `metadata_` is saved too.

        Parameters
        ----------
        path : str or os.PathLike
            The file to write. An existing one is replaced whole or not at all.

        Raises
        ------
        InputError
            The file cannot be written, or the metadata or labels do not fit in JSON.
        NotFittedError
            `fit` has not been called.
        """
        need_fitted(self)
        write_model(path, as_model(self))

    def _document(self) -> Document:
        return {"metadata": self.metadata_, "labels": self.classes_.tolist()}

    def _settings(self, *left_out: str) -> Document:
        """The parameters, as JSON."""
        pairs = (pair for pair in self.get_params(deep=False).items() if pair[0] not in left_out)
        return {name: plain(value) for name, value in pairs}

    def _restore(self, document: Document, notes: Notes, *left_out: str) -> None:
        settings, labels = field(document, "settings", dict), list_field(document, "labels", *LEVEL_TYPES)
        expect(settings.keys() == self._settings(*left_out).keys(), "the settings are not the expected ones")
        expect(settings["outside"] in ("nearest", "abstain"), "the setting 'outside' is not valid")
        expect(
            len(set(map(type, labels))) == 1 and len(set(labels)) == len(labels), "the labels are not valid"
        )
        self.set_params(**settings)
        self.classes_ = np.array(labels)
        self.metadata_ = field(document, "metadata", dict)
        self._notes = notes
