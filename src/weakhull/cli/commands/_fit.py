"""`weakhull fit`."""

import warnings
from typing import Any

import numpy as np
from sklearn.base import clone
from sklearn.model_selection import StratifiedKFold

from weakhull.basics import Array, InputError, counted, progress, some
from weakhull.cli._console import notify, say, say_json
from weakhull.cli._options import Flags
from weakhull.cli._outputs import check_flags, write_results
from weakhull.cli._summary import say_more
from weakhull.cli.inputs._examples import Examples, for_rules
from weakhull.cli.inputs._sources import read_examples
from weakhull.cli.inputs._vertices import with_positions
from weakhull.estimators._classifier import WeaklyConvexClassifier
from weakhull.estimators._vertex_classifier import VertexClassifier
from weakhull.io.columns._labels import Labels
from weakhull.protocols._model import Model, as_model
from weakhull.protocols._scenes import View

_SHOWN = 40


def run(flags: Flags, folds: int | None, settings: dict[str, Any]) -> None:
    check_flags(flags)
    on_vertices = flags.traits.rules == "vertices"
    examples, labels = read_examples(flags, None if on_vertices else for_rules)
    assert labels is not None
    X, y = examples.points(examples.rows), labels.texts[examples.rows]
    _check_classes(y, labels, folds)
    kind, space = (
        (VertexClassifier, examples.space) if on_vertices else (WeaklyConvexClassifier, flags.space_name)
    )
    with examples.naming_lines(rows=examples.rows):
        classifier = kind(space, **settings).fit(X, y)
    model = as_model(classifier)
    model.notes = with_positions(examples.notes, model, flags)
    scores = _cross_validate(classifier, examples, y, folds) if folds else []
    write_results(flags, model, View(X, labels=y))

    result = model.facts() | {"n_rows": len(y), "training_accuracy": classifier.score(X, y)}
    result |= {"cv_accuracy": float(np.mean(scores)), "cv_scores": scores} if scores else {}
    if flags.as_json:
        say_json(result)
    else:
        _say_summary(model, result, classifier.outside == "abstain")


def _check_classes(y: Array, labels: Labels, folds: int | None) -> None:
    sizes = np.unique(y, return_counts=True)[1]
    if not len(y) or (len(sizes) > 20 and len(sizes) > len(y) / 2):
        raise InputError(
            f"There are {counted(len(sizes), 'label')} among {counted(len(y), 'row')} in {labels.place}, "
            "so these are not classes. Give --label a column with a few values."
        )
    if folds and folds > sizes.max():
        raise InputError(
            f"--cv {folds} needs a class of at least that many rows, but the largest has {sizes.max()}. "
            "Use fewer folds."
        )


def _cross_validate(model: Any, examples: Examples, y: Array, folds: int) -> list[float]:
    scores: list[float] = []
    names, sizes = np.unique(y, return_counts=True)
    if small := names[sizes < folds].tolist():
        notify(f"Some of the {folds} folds test no row of these classes, which are smaller: {some(small)}.")
    with warnings.catch_warnings(action="ignore"):
        splits = list(StratifiedKFold(folds, shuffle=True, random_state=0).split(y, y))
    with progress("Cross-validating", folds) as report:
        for train, test in splits:
            fitted = clone(model).fit(examples.points(examples.rows[train]), y[train])
            scores.append(fitted.score(examples.points(examples.rows[test]), y[test]))
            report(len(scores))
    return scores


def _say_summary(model: Model, result: dict[str, Any], abstains: bool) -> None:
    say(f"{model.headline()}, from {counted(result['n_rows'], 'row')}.{model.remark}")
    say()
    for line in (lines := model.summary())[:_SHOWN]:
        say(line)
    say_more(len(lines) - _SHOWN)
    say()
    rest = f"; the rest {'get no class' if abstains else 'go to the nearest'}" * (result["coverage"] < 1)
    noun = model.space.point_noun[1] if model.space.is_finite else "rows"
    say(f"They cover {result['coverage']:.1%} of the {noun}{rest}.")
    folds = len(result.get("cv_scores", ()))
    crossed = f"; {result['cv_accuracy']:.1%} in {folds}-fold cross-validation" if folds else ""
    say(f"Accuracy: {result['training_accuracy']:.1%} on these rows{crossed}.")
