"""Reading the table and the weights that users give to a rule learner, and remarking on what looks unmeant."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from sklearn.utils.validation import check_array

from weakhull.basics import (
    Array,
    Floats,
    InputError,
    Ints,
    _arguments,
    counted,
    flag_hint,
    number,
    some,
    suggestion,
    warn,
)
from weakhull.columns._cells import Cells
from weakhull.columns._guesses import no_data_code
from weakhull.columns._levels import respelled
from weakhull.estimators._base import our_errors
from weakhull.learners._training import FEW_ROWS, Training
from weakhull.protocols._conditions import LEVEL_TYPES
from weakhull.protocols._features import default_names
from weakhull.rules._rule_list import RuleList
from weakhull.selection._folds import FoldRequest, Folds
from weakhull.spaces.inputs._coordinates import named_columns, unrounded
from weakhull.spaces.inputs._memory import need_dense

_MANY_CLASSES = 20
_TELLING_COLUMNS = 3  # the first of a training table, which tell most of the labels


def columns_of(X: Any) -> tuple[Mapping[str, Any], bool]:
    """The columns of X, and whether they came with names."""
    if (named := named_columns(X)) is not None:
        return named, True
    if hasattr(X, "iloc") and X.ndim == 2 and X.size:  # its columns keep their own types
        return dict(zip(default_names(X.shape[1]), (one for _, one in X.items()), strict=True)), False
    if hasattr(X, "tocoo"):
        need_dense(X.shape)
        X = X.toarray()
    with our_errors():
        rows = (row for row in X if isinstance(row, list | tuple)) if isinstance(X, list) else ()
        has_text = any(isinstance(cell, str) for row in rows for cell in row)
        if isinstance(X, list) and not has_text and (exact := unrounded(X)).dtype == object:
            X = exact
        array = check_array(X, dtype=object if has_text else None, ensure_all_finite=False)
    return dict(zip(default_names(array.shape[1]), array.T, strict=True)), False


def _checked(given: Any, count: int, name: str) -> Floats:
    with our_errors():
        weights = np.asarray(given, float)
    weights = np.full(count, weights) if weights.ndim == 0 else weights
    if weights.shape != (count,):
        raise InputError(
            f"{name} has the shape {weights.shape}.",
            advice=f"Give one number for each of the {count:,} rows.",
        )
    if (wrong := ~((weights >= 0) & (weights <= 2**53))).any():
        raise InputError(
            f"{name} has the value {weights[wrong][0]}.", advice="Give finite weights that are 0 or more."
        )
    if not weights.any():
        raise InputError(f"Every weight in {name} is zero.", advice="Give at least one a weight above zero.")
    return weights


def are_counts(weights: Floats, weighting: Any) -> bool:
    """Whether a row stands for that many rows, or only matters that much."""
    are_whole = not (weights % 1).any()
    if (
        _arguments.one_of(weighting, "weighting", ("auto", "counts", "importance")) == "counts"
        and not are_whole
    ):
        raise InputError(
            f"The weight {weights[weights % 1 > 0][0]} is no count.",
            advice="Round it, or set weighting to 'importance'.",
        )
    if weighting == "auto" and are_whole and weights.sum() >= 2 * (rows := np.count_nonzero(weights)):
        warn(
            f"The weights are whole numbers, so the {rows:,} rows count as {weights.sum():,.0f}, and chance "
            "patterns can pass for rules.",
            advice="For survey weights or costs, pass weighting='importance'"
            + flag_hint("weighting", "importance")
            + ". If they are counts, say so with weighting='counts'.",
        )
    return are_whole and weighting != "importance"


def read_weights(
    sample_weight: Any, class_weight: Any, labels: Array, classes: Ints
) -> tuple[Floats, Floats]:
    """The weight of each row, and the weight of each class. A row's class weight is 1 on average."""
    weights = _checked(1 if sample_weight is None else sample_weight, len(classes), "sample_weight")
    totals = np.bincount(classes, weights, len(labels))
    known = labels.tolist()
    if class_weight is None:
        return weights, np.ones(len(labels))
    if isinstance(class_weight, Mapping):
        unknown = [one for one in class_weight if one not in known]
        unweighted = set(known) - set(class_weight)
        if unknown and unweighted:  # a rare class may only be absent from one fold
            raise InputError(
                f"class_weight names {unknown[0]!r}, but the labels are {some([*map(repr, known)])}."
            )
        class_weights = _checked([class_weight.get(label, 1) for label in known], len(known), "class_weight")
    elif isinstance(class_weight, str) and class_weight == "balanced":
        class_weights = np.divide(1, totals, out=np.zeros(len(totals)), where=totals > 0)
    else:
        raise InputError(
            f"class_weight is {class_weight!r}.", advice="Give 'balanced', or a dict from label to weight."
        )
    return weights, class_weights * totals.sum() / (class_weights @ totals or 1)


def class_of(label: Any, labels: list[Any]) -> int:
    """The position of the label that a user means."""
    if isinstance(label, LEVEL_TYPES):
        label = respelled([label], labels).get(label, label)
    if np.ndim(label) or label not in labels:
        raise InputError(
            f"No row has the label {label!r}.{suggestion(str(label), map(str, labels))} "
            f"The labels are {some([*map(repr, labels)])}."
        )
    return labels.index(label)


def against_the_rest(positive: Any, labels: Array, classes: Ints) -> tuple[Array, Ints, int]:
    """Two labels, each row's position among them, and that of the positive one. Several others become one."""
    own = class_of(positive, labels.tolist())
    if len(labels) == 1:
        raise InputError(
            f"Every row has the label {labels.tolist()[own]!r}.", advice="Give some rows with another."
        )
    if len(labels) == 2:
        return labels, classes, own
    pooled, places = np.unique([f"not {labels[own]}", str(labels[own])], return_inverse=True)
    return pooled, places[(classes == own).astype(int)], int(places[1])


def for_positive(
    positive: int, classes: Ints, weights: Floats, class_weights: Floats, is_default: bool
) -> Floats:
    """The class weights. By default a rare positive class counts as much as all other rows together."""
    totals = np.bincount(classes, weights, 2)
    if not (totals * class_weights).all():
        raise InputError("With a positive class, both it and the others need a weight above zero.")
    if is_default and totals[positive] < totals[1 - positive]:
        return np.asarray(totals.sum() / totals / 2)
    return class_weights


def _gives_away(cells: Cells, data: Training) -> bool:
    """Whether each class has one stretch of a column's numbers, or values of a category, to itself."""
    values = np.unique(cells.values, return_inverse=True)[1]
    pairs = np.unique(values * len(data.class_weights) + data.classes)
    if len(pairs) > values.max() + 1:
        return False
    if cells.kind == "number":
        return bool(
            np.count_nonzero(np.diff(pairs % len(data.class_weights))) < np.count_nonzero(data.totals)
        )
    return bool(np.bincount(values).min() > 1)  # values of single rows would give any label away


def _remark_on_codes(data: Training) -> None:
    for name in data.names:
        cells = data.table[name]
        if cells.kind == "number" and cells.adds_up and (code := no_data_code(cells.values)) is not None:
            rows = counted(int(data.repeats[cells.values == code].sum()), "row")
            warn(
                f"Column {name!r} has {number(code)} in {rows}, "
                "far from its other values. It is used as a number.",
                advice="If it means 'no value', make those cells NaN"
                + flag_hint("missing", number(code))
                + ".",
                column=name,
            )


def remark_on_copies(folds: Folds, request: FoldRequest) -> None:
    distinct = len(np.unique(folds.sample.units))
    if (
        folds.splits
        and request.groups is None
        and request.splits is None
        and 2 * distinct <= len(folds.sample.units)
    ):
        warn(
            f"The {len(folds.sample.units):,} rows are only {distinct:,} distinct ones. Equal rows are held out "
            "together, so the figures and probabilities are for rows unlike any in this table.",
        )


def remark_on_dates(lists: list[RuleList], request: FoldRequest) -> None:
    """Folds at random test a model on days between those that it knows, which is far easier than the days to come."""
    forms = lists[0].schema.forms
    dates = [name for rules in lists for name in rules.uses() if name in forms and forms[name].kind == "date"]
    if dates and request.n_folds != 0 and request.groups is None and request.splits is None:
        warn(
            f"A rule tests the date {dates[0]!r}, but rows were held out at random. Later rows may score far lower.",
            advice="To test on later rows, sort them and pass cv=TimeSeriesSplit()"
            + flag_hint("cv_order", dates[0])
            + ".",
            column=dates[0],
        )


def remark_on(data: Training, labels: Array) -> None:
    _remark_on_codes(data)
    if len(labels) > _MANY_CLASSES and all(
        str(label).lstrip("-").removesuffix(".0").isdigit() for label in labels
    ):
        warn(
            f"The labels are {len(labels):,} whole numbers, and each is taken as a class of its own.",
            advice="If they measure something, cut them into a few ranges first.",
        )
    if len(data.table) > 1 and len(data.classes) >= FEW_ROWS and np.count_nonzero(data.totals) > 1:
        for name in list(data.table)[:_TELLING_COLUMNS]:
            if _gives_away(data.table[name], data):
                warn(
                    f"Column {name!r} alone gives the class of every row.",
                    advice="If the label was made from it, or it is known only afterwards, leave it out.",
                    column=name,
                )
