"""What the two classifiers share: labels, abstention, scoring and model files."""

import numbers
import os
from typing import TYPE_CHECKING, Any, cast

import numpy as np
from sklearn import get_config
from sklearn.base import ClassifierMixin
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import column_or_1d

from weakhull.basics import Array, InputError, Ints, _arguments, some, warn
from weakhull.basics._documents import Document, expect, field, list_field
from weakhull.columns._levels import respelled
from weakhull.estimators._base import Estimator, need_fitted, our_errors, plain
from weakhull.files._options import ColumnChoice
from weakhull.protocols._choices import Outside
from weakhull.protocols._conditions import LEVEL_TYPES
from weakhull.protocols._envelope import write_model
from weakhull.protocols._model import HasModel, as_model, in_plotting
from weakhull.protocols._notes import Notes
from weakhull.selection._held_out import HeldOut, read_held_out
from weakhull.spaces.inputs._coordinates import (
    objects,
    unrounded,
)
from weakhull.spaces.inputs._times import is_missing

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def _label_array(y: Any) -> Array:
    """Categories that are neither text nor numbers, such as the bins of pandas.cut, become their text."""
    given = unrounded(y)
    if given.dtype != object or not hasattr(getattr(y, "dtype", None), "categories"):
        return given
    return objects(one if is_missing(one) or isinstance(one, LEVEL_TYPES) else str(one) for one in given)


class Classifier(HasModel, ClassifierMixin, Estimator):  # type: ignore[misc]
    outside: Outside
    classes_: Array
    metadata_: dict[str, Any]
    cv: Any = None  # as in the pickles of releases that had no such setting
    _held_out: HeldOut | None = None

    @property
    def held_out_(self) -> HeldOut | None:
        """How it did on held-out rows. None if there were none, or it is from a release that did not keep that."""
        need_fitted(self)
        return self._held_out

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

    def _meant(self, labels: set[Any]) -> dict[Any, Any]:
        return respelled(labels, self.classes_.tolist())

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
        meant = self._meant(set(given))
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

    def _repr_html_(self) -> str | None:  # type: ignore[override]
        """Until it is fitted, it shows as any estimator of scikit-learn. A notebook takes None for no HTML."""
        if get_config()["display"] == "text":
            return None
        return super()._repr_html_() if self._model() else str(self._repr_html_inner())

    def _repr_mimebundle_(self, **_: Any) -> dict[str, str]:
        bundle = {"text/plain": repr(self)}
        if html := self._repr_html_():
            bundle["text/html"] = html
        return bundle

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
        document = {"metadata": self.metadata_, "labels": self.classes_.tolist()}
        if self._held_out:
            document["held_out"] = self._held_out._state()
        return document

    def _settings(self, *left_out: str) -> Document:
        """The parameters, as JSON."""
        pairs = (pair for pair in self.get_params(deep=False).items() if pair[0] not in left_out)
        settings = {name: plain(value) for name, value in pairs}
        if not isinstance(settings["cv"], int):  # a splitter is code, which a file does not hold
            settings["cv"] = None
        return settings

    def _restore(self, document: Document, notes: Notes, *left_out: str) -> None:
        settings = {"cv": None} | field(document, "settings", dict)
        labels = list_field(document, "labels", *LEVEL_TYPES)
        expect(settings.keys() == self._settings(*left_out).keys(), "the settings are not the expected ones")
        expect(settings["outside"] in ("nearest", "abstain"), "the setting 'outside' is not valid")
        expect(
            len(set(map(type, labels))) == 1 and len(set(labels)) == len(labels), "the labels are not valid"
        )
        self.set_params(**settings)
        self.classes_ = np.array(labels)
        self.metadata_ = field(document, "metadata", dict)
        self._held_out = read_held_out(document.get("held_out"), len(labels))
        self._notes = notes
