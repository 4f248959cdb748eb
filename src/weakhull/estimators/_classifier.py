"""A rule learner for tables, with one weakly convex hull for each class."""

from collections.abc import Mapping
from typing import Any, Self

import numpy as np
from sklearn.utils.validation import check_array

from weakhull.basics import Array, Bools, Floats, InputError, Ints, _arguments
from weakhull.basics._documents import Document, field
from weakhull.estimators._base import Classifier, check_width, need_fitted, note_columns, our_errors
from weakhull.estimators._columns import Columns, count_rows, read_columns, take
from weakhull.estimators._induction import Settings, induce_boxes, induce_polygons
from weakhull.estimators._models import RuleModel
from weakhull.estimators._rule_lists import RuleList, read_rule_list
from weakhull.exports._sql import write_sql
from weakhull.protocols._registry import space_class, spaces_that
from weakhull.protocols._traits import default_names
from weakhull.spaces.inputs._coordinates import named_columns, select


class WeaklyConvexClassifier(Classifier):
    """A few readable rules that tell classes apart.

    Each class is learned against the others with `weakhull.learn`. Its boxes are then simplified into rules,
    which are tried in order of falling support. X may be an array, a pandas or Polars frame, or a dict of
    columns, with numbers, booleans, text and missing values. Equal rows with different labels go to the majority;
    so do rows that differ only in pooled values of a category with more than 32.

    Parameters
    ----------
    space : {"boxes", "hamming", "polygons", "lonlat"}, default "boxes"
        "boxes" takes any table, "hamming" columns of 0 and 1, "polygons" two numbers, unscaled, and "lonlat"
        longitude and latitude.
    strategy : {"local", "global"}, default "local"
        As in `weakhull.learn`.
    outside : {"nearest", "abstain"}, default "nearest"
        A row that meets no rule takes the nearest rule's label, or None.
    noise : float, default 0
        The share of wrong training rows that a block may take in. It buys fewer rules, at a cost in accuracy.
    min_support : int, default 2
        A rule must decide this many more training rows rightly than wrongly (a class's first, one). With
        `noise=0, min_support=1, max_rows=None` every training row is fitted, unless it is outvoted.
    max_rows : int or None, default 10000
        Boxes are joined from at most this many distinct rows, and then simplified and counted on all.

    Attributes
    ----------
    blocks_ : list of Rule
        Every rule, in the order in which they are tried.
    coverage_ : float
        The share of the training rows that meet a rule.
    classes_ : numpy.ndarray
        The labels.
    metadata_ : dict
        Entries of your own, saved with the model.

    Examples
    --------
    >>> import weakhull as wh
    >>> model = wh.WeaklyConvexClassifier().fit({"age": [21, 25, 33, 61, 70]}, ["no", "no", "no", "yes", "yes"])
    >>> print(model.to_text())
    no: age <= 50  [3 rows, precision 1.000]
    yes: age >= 50  [2 rows, precision 1.000]
    """

    def __init__(
        self,
        space: str = "boxes",
        strategy: str = "local",
        outside: str = "nearest",
        *,
        noise: float = 0.0,
        min_support: int = 2,
        max_rows: int | None = 10_000,
    ) -> None:
        self.space = space
        self.strategy = strategy
        self.outside = outside
        self.noise = noise
        self.min_support = min_support
        self.max_rows = max_rows

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = self.space in spaces_that(lambda traits: traits.rules == "conditions")
        return tags

    def _columns(self, X: Any) -> tuple[Mapping[str, Any], bool]:
        """The columns of X, and whether they came with names."""
        if (named := named_columns(X)) is not None:
            return named, True
        if hasattr(X, "iloc") and X.ndim == 2 and X.size:  # its columns keep their own types
            return dict(zip(default_names(X.shape[1]), (one for _, one in X.items()), strict=True)), False
        with our_errors():
            mixed = isinstance(X, list) and any(
                isinstance(cell, str) for row in X if isinstance(row, list | tuple) for cell in row
            )
            array = check_array(X, dtype=object if mixed else None, ensure_all_finite=False)
        return dict(zip(default_names(array.shape[1]), array.T, strict=True)), False

    def fit(self, X: Any, y: Any) -> Self:
        """Learn the rules.

        Parameters
        ----------
        X : rows
            An array, a pandas or Polars frame, or a dict of columns, with numbers, booleans, text and missing
            values.
        y : array-like
            The label of each row.

        Returns
        -------
        WeaklyConvexClassifier
            This classifier.

        Raises
        ------
        InputError
            A setting is not valid, a label is missing, or a column does not suit the space.
        """
        choices = spaces_that(lambda traits: traits.rules in ("conditions", "areas"))
        space = space_class(_arguments.one_of(self.space, "space", choices))()
        _arguments.one_of(self.outside, "outside", ("nearest", "abstain"))
        settings = Settings(
            _arguments.one_of(self.strategy, "strategy", ("global", "local")),
            _arguments.share(self.noise, "noise"),
            _arguments.whole(self.min_support, "min_support"),
            None if self.max_rows is None else _arguments.whole(self.max_rows, "max_rows"),
        )
        columns, named = self._columns(X)
        kinds = {} if space._traits.mixes_kinds else dict.fromkeys(columns, space._traits.column_kind)
        table = read_columns(columns, kinds)
        labels, classes = self._read_labels(y, count_rows(table))
        if space._traits.rules == "areas":
            rules: RuleList = induce_polygons(space, table, classes, settings)
        else:
            rules = induce_boxes(table, classes, settings)
        self.classes_, self.metadata_ = labels, {}
        self._adopt(rules, named, float(rules.decided.sum() / len(classes)))
        return self

    def _adopt(self, rules: RuleList, named: bool, coverage: float) -> None:
        self._rules, self.blocks_, self.coverage_ = rules, rules.rules(self.classes_.tolist()), coverage
        note_columns(self, len(rules.kinds), rules.kinds if named else None)

    def _table(self, X: Any) -> Columns:
        need_fitted(self)
        (columns, named), kinds = self._columns(X), self._rules.kinds
        if named and hasattr(self, "feature_names_in_"):
            columns = select(columns, list(kinds), "rows")
        check_width(self, len(columns))
        table = read_columns(dict(zip(kinds, columns.values(), strict=True)), kinds)
        for name, cells in table.items():
            known = self._levels(name) if cells.kind == "category" and cells.levels else []
            texts = [{isinstance(level, str) for level in levels} for levels in (known, cells.levels)]
            if known and texts[0].isdisjoint(texts[1]):
                raise InputError(
                    f"Column {name!r} has values like {cells.levels[0]!r}, but in training they were like "
                    f"{known[0]!r}. Text never equals a number: convert the column."
                )
        return table

    def _levels(self, column: str) -> list[Any]:
        """The values of a category that the rules know."""
        sides = (side for rule in self.blocks_ for side in (*rule.conditions, *rule.core))
        return [level for side in sides if side.column == column for level in side.values or ()]

    def covers(self, X: Any) -> Bools:
        """Whether each row meets a rule.

        Parameters
        ----------
        X : rows
            As for `fit`. Columns with names are matched by name.

        Returns
        -------
        numpy.ndarray of bool
            One for each row.

        Raises
        ------
        InputError
            X lacks a column, or has a value of another kind than in training.
        NotFittedError
            `fit` has not been called.
        """
        table = self._table(X)
        return self._rules.first_met(table) >= 0

    def apply(self, X: Any) -> Ints:
        """The rule that decides each row.

        Parameters
        ----------
        X : rows
            As for `fit`. Columns with names are matched by name.

        Returns
        -------
        numpy.ndarray of int
            Its position in `blocks_`, or -1 where the model abstains.

        Raises
        ------
        InputError
            X lacks a column, or has a value of another kind than in training.
        NotFittedError
            `fit` has not been called.
        """
        table = self._table(X)
        rule = self._rules.first_met(table)
        if not self._abstains:
            rule[rule < 0] = self._rules.nearest(take(table, rule < 0), np.arange(len(self.blocks_)))[0]
        return rule

    def explain(self, X: Any) -> list[Any]:
        """The rule that decides each row. `covers` tells whether the row meets it, or is only nearest to it.

        Parameters
        ----------
        X : rows
            As for `fit`. Columns with names are matched by name.

        Returns
        -------
        list of Rule
            None where the model abstains.

        Raises
        ------
        InputError
            X lacks a column, or has a value of another kind than in training.
        NotFittedError
            `fit` has not been called.
        """
        return [self.blocks_[rule] if rule >= 0 else None for rule in self.apply(X)]

    def predict(self, X: Any) -> Array:
        """The label of each row.

        Parameters
        ----------
        X : rows
            As for `fit`. Columns with names are matched by name.

        Returns
        -------
        numpy.ndarray
            None where the model abstains.

        Raises
        ------
        InputError
            X lacks a column, or has a value of another kind than in training.
        NotFittedError
            `fit` has not been called.
        """
        rule = self.apply(X)
        return self._labels_of(np.append(self._rules.classes, -1)[rule])

    def predict_proba(self, X: Any) -> Floats:
        """The smoothed class shares among the training rows that the deciding rule decided.

        For a row that meets no rule these count half; the other half goes by inverse squared distance.

        Parameters
        ----------
        X : rows
            As for `fit`. Columns with names are matched by name.

        Returns
        -------
        numpy.ndarray of shape (rows, classes)
            In the order of `classes_`.

        Raises
        ------
        InputError
            X lacks a column, or has a value of another kind than in training.
        NotFittedError
            `fit` has not been called.
        """
        table = self._table(X)
        rules, size = self._rules, len(self.classes_)
        counts = rules.decided + 1 / size
        own = np.arange(len(counts)), rules.classes
        counts[own] = counts.max(axis=1) + 0.5  # the rule's label is the likeliest, even after a tied vote
        shares, rule = counts / counts.sum(axis=1, keepdims=True), rules.first_met(table)
        outside, probabilities = take(table, rule < 0), shares[rule]
        nearest, least = rules.nearest(outside, own[0])
        pull = np.zeros((len(nearest), size))
        for label in np.unique(rules.classes):
            distance = rules.nearest(outside, np.flatnonzero(rules.classes == label))[1]
            pull[:, label] = np.divide(least, distance, out=np.ones(len(least)), where=distance > least) ** 2
        probabilities[rule < 0] = (shares[nearest] + pull / pull.sum(axis=1, keepdims=True)) / 2
        return np.asarray(probabilities)

    def decision_function(self, X: Any) -> Floats:
        """A score for each row, from `predict_proba`.

        Parameters
        ----------
        X : rows
            As for `fit`. Columns with names are matched by name.

        Returns
        -------
        numpy.ndarray
            With two classes the log-odds of the second. Otherwise the log of each class's probability.

        Raises
        ------
        InputError
            X lacks a column, or has a value of another kind than in training.
        NotFittedError
            `fit` has not been called.
        """
        logs = np.log(self.predict_proba(X))
        return np.asarray(logs[:, 1] - logs[:, 0] if logs.shape[1] == 2 else logs)

    def to_text(self) -> str:
        """The rules, for reading.

        Returns
        -------
        str
            One rule a line.

        Raises
        ------
        NotFittedError
            `fit` has not been called.
        """
        need_fitted(self)
        return RuleModel(self).text()

    def to_sql(self) -> str:
        """The rules as one SQL expression. Missing values must be NULL in the table.

        Returns
        -------
        str
            It gives a row's label, or NULL if the row meets no rule.

        Raises
        ------
        InputError
            The rules are areas on the globe.
        NotFittedError
            `fit` has not been called.
        """
        need_fitted(self)
        return write_sql(RuleModel(self))

    def _model(self) -> RuleModel | None:
        return RuleModel(self) if hasattr(self, "blocks_") else None

    def _document(self) -> Document:
        return {
            **super()._document(),
            "settings": self._settings(),
            "named": hasattr(self, "feature_names_in_"),
            "coverage": self.coverage_,
            "rules": self._rules.document(),
        }

    @classmethod
    def _from_document(cls, document: Document, own_space: Any) -> Self:
        model = cls()
        model._restore(document)
        rules = read_rule_list(field(document, "rules", dict), len(model.classes_))
        model._adopt(rules, field(document, "named", bool), field(document, "coverage", float))
        return model
