"""A rule learner for tables, with one weakly convex hull for each class."""

import copy
import functools
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any, Literal, Self

import numpy as np

from weakhull.basics import Array, Bools, Floats, InputError, Ints, Option, _arguments, flag_hint, some, warn
from weakhull.basics._documents import Document, as_read_back, expect, field
from weakhull.columns._cells import Cells, Columns, check_forms, count_rows
from weakhull.columns._guesses import two_coordinates
from weakhull.columns._levels import respelled
from weakhull.columns._reading import read_training_columns
from weakhull.estimators._base import check_width, need_fitted, note_columns, plain
from weakhull.estimators._classifier_base import Classifier
from weakhull.estimators._inputs import (
    against_the_rest,
    are_counts,
    columns_of,
    for_positive,
    read_weights,
    remark_on,
    remark_on_copies,
    remark_on_dates,
)
from weakhull.estimators._models import RuleModel
from weakhull.estimators._rule_tables import importances, rule_table
from weakhull.estimators._settings import checked_directions, checked_settings, named_directions
from weakhull.estimators._spaces import checked_space, name_of, new_space
from weakhull.exports._sql import write_sql
from weakhull.hulls._hull import Hull
from weakhull.hulls._lazy import lazily
from weakhull.learners._policy import best_rules
from weakhull.learners._training import Settings, Training, arranged
from weakhull.protocols._choices import HULL, Noise, Outside, SpaceOf, Strategy, Weighting
from weakhull.protocols._conditions import LEVEL_TYPES
from weakhull.protocols._notes import Notes
from weakhull.protocols._pickling import State
from weakhull.protocols._registry import spaces_that, traits_named
from weakhull.protocols._traits import Traits
from weakhull.rules._documents import OldRules, read_rules, write_rules
from weakhull.rules._reasons import reasons
from weakhull.rules._regions import Claim, remark_on_backing, safe_region
from weakhull.rules._rule import Rule
from weakhull.rules._rule_list import RuleList
from weakhull.rules._stand_ins import new_gaps
from weakhull.selection._folds import fold_request, make_folds, remark_on_folds
from weakhull.selection._held_out import HeldOut
from weakhull.spaces._hamming import spelled_out
from weakhull.spaces._polytopes import Polytopes
from weakhull.spaces.inputs._coordinates import select
from weakhull.spaces.inputs._geometry import without_geometry
from weakhull.spaces.inputs._times import is_missing


class WeaklyConvexClassifier(Classifier):
    """A few readable rules that tell classes apart. The first rule that a row meets decides it.

    Several learners compete on held-out rows, and the smallest answer wins unless another is clearly better. The same
    rows calibrate the probabilities, and `held_out_` says how the model did on them. A row that meets no rule goes to
    the *default rule*; or, where there is none, to the nearest rule.

    Parameters
    ----------
    space : {"boxes", "polytopes", "hamming", "polygons", "sphere", "lonlat"} or such a space, default "boxes"
        "boxes" and "polytopes" take any table. In a box each condition tests one column; in a polytope it may test a
        weighted sum, which usually gives fewer and better rules. "hamming" takes columns of 0 and 1, "polygons" two
        numbers, and "sphere" and "lonlat" longitude and latitude.
    strategy : {"local", "global"}, default "local"
        For pure rules, as in `weakhull.learn`. "global" asks for pure rules.
    outside : {"nearest", "abstain"}, default "nearest"
        A row that meets no rule takes the label of the default rule or of the nearest rule; or None.
    noise : float or "auto", optional
        A number asks for pure rules whose blocks may take in this share of wrong rows. "auto" judges the noise,
        and is the default unless `min_support` or `strategy` asks for pure rules.
    min_support : int, optional
        Asks for pure rules that each decide this many more training rows rightly than wrongly; a class's first
        rule needs only one. With `min_support=1, max_rows=None` every row is fitted, unless equal rows outvote
        it. With `noise="auto"`, it is the fewest rows that a rule may decide.
    max_rows : int or None, default 10000
        Pure rules are joined from at most this many distinct rows. All rules are judged on all rows.
    max_rules : int, optional
        The most rules, not counting the default rule.
    max_conditions : int, optional
        The most conditions in a rule. A range counts as two, and a sum as one. Polygons have none.
    class_weight : dict or "balanced", optional
        How much it matters to get a row of each label right. "balanced" makes all classes matter equally,
        however rare. Probabilities are weighted likewise.
    scale : {"range", "std"}, number, sequence or dict, optional
        For the hull of polytopes, as in `Polytopes`. The default is "range". No other learner needs one.
    learner : {"auto", "likelihood", "dense", "decision-list", "hull"}, default "auto"
        "likelihood" fits a few faces to the labels, and its probabilities rise with depth. "dense" is for polytopes,
        and gives each class one sum of all columns. "decision-list" is for boxes and bits. "hull" gives pure rules;
        for polytopes it takes up to 8 columns of numbers.
    monotone : dict, optional
        For two classes: 1 for a column whose rise may never make `classes_[1]` less likely, and -1 for one whose
        rise may never make it likelier. If the labels are texts of numbers, that class is the greater number.
        It asks for the learner "likelihood", with boxes or polytopes.
    weighting : {"auto", "counts", "importance"}, default "auto"
        What `sample_weight` means. With "counts", each row stands for that many rows. With "importance", as for
        survey weights or costs, only the ratios matter. "auto" takes whole numbers as counts, and warns if that
        doubles the rows.
    cv : int or splitter, optional
        The number of folds, or a splitter of scikit-learn such as `TimeSeriesSplit()`. The default is five folds, of
        which a large table uses fewer. With 0, the space's first learner is taken, and nothing is calibrated.
    max_terms : int, optional
        The most terms in a sum.
    positive : label, optional
        Write all rules for this class, the riskiest first. They mark where it is more frequent than on average, or
        than all others together, and `predict` gives it to those rows. The probabilities are unweighted. If there are
        several other classes, they become one, such as "not fraud".

    Attributes
    ----------
    blocks_ : list of Rule
        The rules, in the order in which they are tried. There are none if no rule explains more than chance would.
    coverage_ : float
        The share of the training rows that meet a rule.
    learner_ : str
        The learner that made the rules. None for a model from a release that did not record it.
    held_out_ : HeldOut or None
        How it did on held-out rows.
    classes_ : numpy.ndarray
        The labels.
    metadata_ : dict
        Entries of your own, saved with the model.

    References
    ----------
    Hulls: Stadtländer, Horváth and Wrobel, "Learning weakly convex sets in metric spaces".

    Decision lists: Rivest (1987), "Learning decision lists".

    A class as a polytope of fitted faces: Kantchelian, Tschantz, Huang, Bartlett, Joseph and Tygar (2014),
    "Large-margin convex polytope machine". Here there are several, with sparse faces, fitted by likelihood.

    Examples
    --------
    >>> import weakhull as wh
    >>> X, y = wh.read_table("examples/loans.csv", label="outcome")
    >>> print(wh.WeaklyConvexClassifier().fit(X, y).to_text())
    default: debt_ratio >= 0.405 and income <= 49  [304 rows, precision 0.875]
    default: late_payments >= 2 and home == rent  [112 rows, precision 0.884]
    repaid: otherwise  [1,084 rows, precision 0.877]
    """

    # Pickles and model files from before these settings existed lack them.
    max_rules: int | None = None
    max_conditions: int | None = None
    class_weight: Any = None
    scale: Any = None
    learner: str = "auto"
    monotone: Any = None
    weighting: str = "auto"
    max_terms: int | None = None
    positive: Any = None

    _guesses = dict.fromkeys(("rules", "rules_"), "blocks_, or rule_table() or to_text()")

    def __init__(
        self,
        space: SpaceOf = "boxes",
        strategy: Strategy = "local",
        outside: Outside = "nearest",
        *,
        noise: Noise | None = None,
        min_support: int | None = None,
        max_rows: int | None = 10_000,
        max_rules: int | None = None,
        max_conditions: int | None = None,
        class_weight: Any = None,
        scale: Any = None,
        learner: Literal["auto", "likelihood", "dense", "decision-list", "hull"] = "auto",
        monotone: Any = None,
        weighting: Weighting = "auto",
        cv: Any = None,
        max_terms: int | None = None,
        positive: Any = None,
    ) -> None:
        self.space = space
        self.strategy = strategy
        self.outside = outside
        self.noise = noise
        self.min_support = min_support
        self.max_rows = max_rows
        self.max_rules = max_rules
        self.max_conditions = max_conditions
        self.class_weight = class_weight
        self.scale = scale
        self.learner = learner
        self.monotone = monotone
        self.weighting = weighting
        self.cv = cv
        self.max_terms = max_terms
        self.positive = positive

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = name_of(self.space) in spaces_that(lambda traits: traits.takes_missing)
        tags.input_tags.sparse = True
        return tags

    def fit(self, X: Any, y: Any, sample_weight: Any = None, groups: Any = None) -> Self:
        """Learn the rules.

        Parameters
        ----------
        X : rows
            An array, a sparse matrix, a pandas or Polars frame, or a dict of columns, with numbers, booleans,
            text and missing values.
        y : array-like
            The label of each row.
        sample_weight : array-like, optional
            The weight of each row. `weighting` says what it means.
        groups : array-like, optional
            A name for each row, such as its patient. The rows of one group are held out together.

        Returns
        -------
        WeaklyConvexClassifier
            This classifier.

        Raises
        ------
        InputError
            A setting or weight is not valid, a label is missing, or a column does not suit the space.
        """
        choices = spaces_that(lambda traits: traits.rules in ("conditions", "areas"))
        name, scale = checked_space(self, choices)
        traits = traits_named(name)
        if scale is not None and not traits.widens:
            raise InputError(
                "Only rules that are polytopes take a scale.", advice="Drop it, since other rules need none."
            )
        space = new_space(self.space, "range" if traits.widens and scale is None else scale)
        settings = checked_settings(self, traits)
        table, named = _training_table(X, traits, settings)

        labels, classes = self._read_labels(y, count_rows(table))
        request = fold_request(self.cv, groups, X, labels[classes])
        if self.positive is not None:
            labels, classes, positive = against_the_rest(self.positive, labels, classes)
            settings = settings._replace(positive=positive)

        weights, class_weights = read_weights(sample_weight, self.class_weight, labels, classes)
        if settings.positive is not None:
            class_weights = for_positive(
                settings.positive, classes, weights, class_weights, self.class_weight is None
            )
        is_counted = are_counts(weights, self.weighting)
        data = arranged(table, classes, weights, class_weights, is_counted, request.apart(len(classes)))
        remark_on(data, labels)
        settings = settings._replace(monotone=checked_directions(self.monotone, table, labels.tolist()))

        folds = make_folds(request, data.sample(), data.origins)
        remark_on_folds(folds, request, labels.tolist())
        if sample_weight is None:
            remark_on_copies(folds, request)
        rules, evidence = best_rules(space, data, settings, folds)
        remark_on_dates([rules], request)
        return self._take_rules(rules, evidence, data, labels, named)

    def _take_rules(
        self, rules: RuleList, evidence: HeldOut | None, data: Training, labels: Array, named: bool
    ) -> Self:
        self.metadata_ = {}
        self._held_out = evidence
        self.coverage_ = float(rules.figures.decided.sum() / data.repeats.sum())
        self._set_rules(rules, labels)
        note_columns(self, len(data.names), data.names if named else None)
        return self

    def _set_rules(self, rules: RuleList, labels: Array) -> None:
        self._rules = rules
        self.classes_ = labels
        self.blocks_: list[Rule] = rules.shown(labels.tolist())

    @property
    def otherwise_(self) -> Rule | None:
        """The rule for the rows that meet none in `blocks_`; None if each goes to its nearest rule instead."""
        return self._rules.default_rule(self.classes_.tolist())

    @property
    def learner_(self) -> str | None:
        """The learner that made the rules: "likelihood", "dense", "decision-list" or "hull"."""
        return self._rules.learner

    @property
    def feature_importances_(self) -> Floats:
        """For each column, its share in how much the rules lower the Gini impurity of the training rows.

        A rule's gain is split equally among its conditions. Within a sum, it goes by each factor times its column's
        range. The shares add up to 1, or are all 0 if there is no rule.
        """
        need_fitted(self)
        return importances(self._rules)

    def _columns(self, X: Any) -> tuple[Mapping[str, Any], bool]:
        if hasattr(X, "geometry"):
            schema = self._rules.schema
            model = RuleModel(self)
            is_plane = model.traits.width == 2
            X = without_geometry(X, list(schema.kinds), schema.forms, model.features.crs, is_plane)
        return columns_of(spelled_out(X) if name_of(self.space) == "hamming" else X)

    def _table(self, X: Any) -> Columns:
        """The rows as the rules read them. A column that they do not need may be absent, or hold anything."""
        need_fitted(self)
        columns, named = self._columns(X)
        needed = self._rules.needed()
        if not (named and hasattr(self, "feature_names_in_")):
            check_width(self, len(columns))
            needed = list(self._rules.schema.kinds)
            columns = dict(zip(needed, columns.values(), strict=True))
        if not needed and columns:  # only the number of rows matters
            return {"": Cells("number", np.zeros(len(np.atleast_1d(next(iter(columns.values()))))))}
        table = self._rules.read(select(columns, needed, "rows"))
        check_forms(table, self._rules.schema.forms, named)
        if gaps := new_gaps(table, self._rules.schema.stand_ins):
            warn(
                f"Values are missing in {some([*map(repr, gaps)])}, which had no gaps in training. Such a cell fails "
                "every condition, and its row's probabilities are a mean over the values that it might have.",
                advice="Go by those probabilities, or fill the cells in.",
                row=table[gaps[0]].missing.argmax(),
                column=gaps[0],
            )
        return table

    def _meant(self, labels: set[Any]) -> dict[Any, Any]:
        """Beside a positive class, any other label is the other class."""
        meant = super()._meant(labels)
        if (positive := self._rules.positive) is not None:
            own, other = self.classes_[[positive, 1 - positive]].tolist()
            if other == f"not {own}" or self._notes.positives:
                for label in labels - meant.keys():
                    if not is_missing(label):
                        meant[label] = own if label in (self._notes.positives or ()) else other
        return meant

    def covers(self, X: Any) -> Bools:
        """Whether each row meets a rule.

        Parameters
        ----------
        X : rows
            As for `fit`, or a Dask collection, which gives a Dask array. Columns with names are matched by
            name, and those that no rule uses may be left out.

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
        return self._ask(lambda model, table: model._rules.first_met(table) >= 0, X)

    def apply(self, X: Any) -> Ints:
        """The rule that decides each row.

        Parameters
        ----------
        X : rows
            As for `fit`, or a Dask collection, which gives a Dask array. Columns with names are matched by
            name, and those that no rule uses may be left out.

        Returns
        -------
        numpy.ndarray of int
            Its index in `blocks_`, or -1 where the model abstains. The default rule has the index `len(blocks_)`.

        Raises
        ------
        InputError
            X lacks a column, or has a value of another kind than in training.
        NotFittedError
            `fit` has not been called.
        """
        return self._ask(type(self)._apply, X)

    def _apply(self, table: Columns) -> Ints:
        return self._rules.first_met(table) if self._abstains else self._rules.decide(table)

    def _ask(self, question: Callable[..., Array], X: Any) -> Array:
        """For a Dask collection the answer comes later, so it is asked of the model as it is now."""
        need_fitted(self)
        model = copy.copy(self)
        return lazily(
            lambda rows: question(model, model._table(rows)), X, lambda: question(model, model._blank())
        )

    def _blank(self) -> Columns:
        return {
            name: Cells(kind, np.empty(0, float if kind == "number" else int))
            for name, kind in self._rules.schema.kinds.items()
        }

    def explain(self, X: Any) -> list[Any]:
        """The rule that decides each row. `covers` tells whether the row meets it, or is only nearest to it.

        Parameters
        ----------
        X : rows
            As for `fit`. Columns with names are matched by name.

        Returns
        -------
        list of Rule
            None where the model abstains. Where earlier rules overrule it for other rows, its `unless` has those.
            Its `reasons` name the terms that carry a sum, or the conditions that keep the row out of the rules.

        Raises
        ------
        InputError
            X lacks a column, or has a value of another kind than in training.
        NotFittedError
            `fit` has not been called.
        """
        table = self._table(X)
        deciders = self._apply(table).tolist()
        rules = [*self.blocks_, self.otherwise_, None]
        for place, earlier in enumerate(self._rules.figures.overruled):
            if earlier:
                rules[place] = replace(
                    self.blocks_[place], unless=tuple(self.blocks_[one] for one in earlier)
                )

        @functools.cache
        def explained(place: int, why: tuple[str, ...]) -> Rule | None:
            rule = rules[place]
            return replace(rule, reasons=why) if rule and why else rule

        return list(map(explained, deciders, reasons(self._rules, table)))

    def predict(self, X: Any) -> Array:
        """The label of each row.

        Parameters
        ----------
        X : rows
            As for `fit`, or a Dask collection, which gives a Dask array. Columns with names are matched by
            name, and those that no rule uses may be left out.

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
        return self._ask(type(self)._predict, X)

    def _predict(self, table: Columns) -> Array:
        return self._labels_of(np.append(self._rules.labels(), -1)[self._apply(table)])

    def predict_proba(self, X: Any) -> Floats:
        """The probability of each class.

        With polytopes, and with the learner "likelihood", it rises with the row's depth in the rules. Otherwise it
        follows the class's share among the training rows of the deciding rule. Either way it is then made as bold as
        the held-out rows bear out.

        Parameters
        ----------
        X : rows
            As for `fit`, or a Dask collection, which gives a Dask array. Columns with names are matched by
            name, and those that no rule uses may be left out.

        Returns
        -------
        numpy.ndarray of shape (rows, classes)
            In the order of `classes_`. No probability is 0.

        Raises
        ------
        InputError
            X lacks a column, or has a value of another kind than in training.
        NotFittedError
            `fit` has not been called.
        """
        return self._ask(lambda model, table: model._rules.probabilities(table), X)

    def decision_function(self, X: Any) -> Floats:
        """A score for each row, from `predict_proba`.

        Parameters
        ----------
        X : rows
            As for `predict`.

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
        return self._ask(type(self)._scores, X)

    def _scores(self, table: Columns) -> Floats:
        logs = np.log(self._rules.probabilities(table))
        return np.asarray(logs[:, 1] - logs[:, 0] if logs.shape[1] == 2 else logs)

    def region(
        self, label: Any, probability: float = 0.95, *, given: Mapping[str, Any] | None = None
    ) -> Hull:
        """The region in which a class has at least this probability, within the range of the training rows.

        With more than two classes, the region is on the safe side: some points outside have that probability too.
        Its `backing` says how the held-out rows inside fared. If they do not back the probability, this warns.

        Parameters
        ----------
        label : object
            The class.
        probability : float, default 0.95
            Above 0 and below 1.
        given : dict, optional
            A fixed value for some columns, by name. The rules' categories and booleans must each have one.

        Returns
        -------
        Hull
            Over the other columns of numbers. It has margins, nearest and deepest points, and exports to LP and, with
            two columns, GeoJSON. For polytopes, each column's range counts as a distance of 1.

        Raises
        ------
        InputError
            The class nowhere has that probability, a value must be given, or the model has no such regions.
            Polytopes have them, and so have boxes, polygons and lonlat with the learner "likelihood".
        NotFittedError
            `fit` has not been called.

        Examples
        --------
        >>> import weakhull as wh
        >>> X, y = wh.read_table("examples/trials.csv", label="result")
        >>> safe = wh.WeaklyConvexClassifier("polytopes", learner="likelihood").fit(X, y).region("good", 0.95)
        >>> safe.contains([[180, 4, 60], [250, 4, 60]]).tolist()
        [True, False]
        """
        need_fitted(self)
        labels = self.classes_.tolist()
        label = respelled([label], labels).get(label, label) if isinstance(label, LEVEL_TYPES) else label
        if label not in labels:
            raise InputError(
                f"There is no class {label!r}.", advice=f"Give one of {some([*map(repr, labels)], 12)}."
            )
        if not isinstance(given := {} if given is None else given, Mapping):
            raise InputError(f"given is {given!r}.", advice="Give a dict from column to value.")
        chance = _arguments.probability(probability, "probability")
        if self.class_weight is not None and self._rules.positive is None:
            warn(
                "This model's probabilities are weighted by class, so they are not the shares to expect among "
                "real rows.",
                advice="For those, fit without class_weight" + flag_hint("class_weight") + ".",
            )
        own = labels.index(label)
        backing = self._held_out._backing(own, chance) if self._held_out and self._held_out._tallies else None
        found = safe_region(self._rules, own, label, Claim(chance, backing), given)
        remark_on_backing(self._held_out, backing, chance, self._rules)
        return found

    def rule_table(self, X: Any = None, y: Any = None) -> list[dict[str, Any]]:
        """One row for each rule, with its conditions and figures. `pandas.DataFrame` takes it.

        A rule counts the rows that it decides: those that meet it, and no rule before it. Every row counts once,
        whatever its weight in training was, unless the weights were counts.

        Parameters
        ----------
        X : rows, optional
            New rows, as for `predict`. The default is the training rows.
        y : array-like, optional
            Their true labels.

        Returns
        -------
        list of dict
            Each has the `rule`'s position, its `label` and `conditions`; the number of `rows` that it decides, and of
            those that are `correct`; their ratio, the `precision`; the `recall`, which is its share of the rows of
            its class; and the `lift`, the precision over the share of that class. A figure that cannot be had is
            None. For the training rows there is also the precision or rate that is `expected` on new rows, if rows
            were held out. The last is for the default rule, or else for the new rows that go to their nearest rule.

        Raises
        ------
        InputError
            X does not fit the model, or y does not fit X.
        NotFittedError
            `fit` has not been called.

        Examples
        --------
        >>> import weakhull as wh
        >>> model = wh.WeaklyConvexClassifier().fit({"age": [21, 25, 33, 61, 70]}, ["no", "no", "no", "yes", "yes"])
        >>> for row in model.rule_table({"age": [30, 55, 80]}, ["no", "no", "yes"]):
        ...     print(row["conditions"], row["rows"], row["precision"])
        age <= 49 1 1.0
        age >= 50 2 0.5
        """
        need_fitted(self)
        return rule_table(self, X, y)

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

    def to_sql(self, dialect: str | None = None, *, otherwise: bool | None = None) -> str:
        """The rules as one SQL expression. Missing values must be NULL in the table.

        Parameters
        ----------
        dialect : str, optional
            As for `weakhull.export`.
        otherwise : bool, optional
            As for `weakhull.export`.

        Returns
        -------
        str
            It gives a row's label. A row that meets no rule gets NULL, unless `otherwise` is true.

        Raises
        ------
        InputError
            The rules are areas on the globe.
        NotFittedError
            `fit` has not been called.
        """
        need_fitted(self)
        return write_sql(RuleModel(self), dialect, otherwise)

    def _model(self) -> RuleModel | None:
        return RuleModel(self) if hasattr(self, "blocks_") else None

    def _document(self) -> Document:
        settings = self._settings()
        if isinstance(self.class_weight, Mapping):  # in JSON its keys would become text
            settings["class_weight"] = [[*map(plain, pair)] for pair in self.class_weight.items()]
        if self.monotone is not None:
            settings["monotone"] = dict(named_directions(self.monotone, list(self._rules.schema.kinds)))
        settings["space"] = name_of(self.space)
        scale = getattr(self.space, "scale", None)
        if scale is None:
            scale = settings.pop("scale")
        if scale is not None:
            settings["scale"] = Polytopes(scale).scale
        return {
            **super()._document(),
            "settings": settings,
            "named": hasattr(self, "feature_names_in_"),
            "coverage": self.coverage_,
            "rules": write_rules(self._rules),
        }

    @classmethod
    def _from_document(cls, document: Document, notes: Notes) -> Self:
        defaults: dict[str, Any] = {"scale": None, "learner": "auto", "monotone": None, "weighting": "auto"}
        defaults |= {"max_terms": None, "positive": None}
        if document["version"] == 1:
            defaults |= {"max_rules": None, "max_conditions": None, "class_weight": None}
        model = cls()
        model._restore(document | {"settings": defaults | field(document, "settings", dict)}, notes)
        if isinstance(pairs := model.class_weight, list):
            expect(
                all(type(one) is list and len(one) == 2 and type(one[0]) in LEVEL_TYPES for one in pairs),
                "the class weights are not valid",
            )
            model.class_weight = dict(pairs)
        rules = read_rules(field(document, "rules", dict), len(model.classes_))
        model.coverage_ = field(document, "coverage", float)
        model._set_rules(rules, model.classes_)
        names = rules.schema.kinds
        note_columns(model, len(names), names if field(document, "named", bool) else None)
        return model

    _made_from_state = "_notes", "_rules", "blocks_"

    def _state(self) -> State:
        if not hasattr(self, "blocks_"):
            return {}
        rules = as_read_back(write_rules(self._rules))
        return {"rules": rules, "labels": self.classes_, "notes": self._notes.document()}

    def _take_state(self, state: State) -> None:
        self._set_rules(read_rules(state["rules"], len(state["labels"])), state["labels"])
        self._notes = Notes(**state["notes"])

    def __setstate__(self, attributes: State) -> None:
        super().__setstate__(attributes)
        if isinstance(old := attributes.get("_rules"), OldRules):
            self._set_rules(old.migrated(), self.classes_)


def _training_table(X: Any, traits: Traits, settings: Settings) -> tuple[Columns, bool]:
    """With whether its columns came with names."""
    X = without_geometry(X, None, {}, traits.fixed_crs, traits.width == 2)
    columns, named = columns_of(spelled_out(X) if traits.name == "hamming" else X)
    if named and traits.width == 2:
        columns = two_coordinates(columns, traits)
    is_widened = traits.widens and settings.learner == HULL
    if is_widened and settings.max_terms and len(columns) > settings.max_terms:
        raise InputError(
            "The faces of a hull have a term for every column.", advice="Drop " + Option("max_terms") + "."
        )
    kinds = {} if traits.mixes_kinds and not is_widened else dict.fromkeys(columns, traits.column_kind)
    return read_training_columns(columns, kinds, named), named
