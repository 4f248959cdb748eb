"""How well a classifier does, on its own rows and on held-out ones, beside what guessing achieves."""

import warnings
from typing import Any

import numpy as np
from sklearn.base import clone
from sklearn.model_selection import StratifiedKFold

from weakhull.basics import Array, Floats, InputError, progress, some
from weakhull.cli._console import notify, say
from weakhull.cli._held_out import FOLDS, SMALL
from weakhull.cli.inputs._examples import Examples

_CLASSES_SHOWN = 20


def count_folds(y: Array, asked: int | None, is_table: bool) -> int:
    """0 for no cross-validation."""
    names, sizes = np.unique(y, return_counts=True)
    if asked is None:
        return FOLDS * (is_table and len(y) <= SMALL and len(sizes) > 1 and sizes.max() >= 2 * FOLDS)
    if asked == 1 or asked > sizes.max():
        raise InputError(
            f"--cv {asked} needs two folds or more, and a class of at least that many rows. The largest has "
            f"{sizes.max()}. Use fewer folds, or --cv 0 for none."
        )
    if small := names[sizes < asked].tolist():
        notify(f"Some of the {asked} folds test no row of these classes, which are smaller: {some(small)}.")
    return asked


def scores(model: Any, examples: Examples, y: Array, weights: Floats | None, folds: int) -> dict[str, Any]:
    """The figures of each class are held-out ones, if there are folds."""
    predicted = model.predict(examples.points(examples.rows)).astype(object)
    amounts = np.ones(len(y)) if weights is None else weights

    def share(part: Array, whole: Any = slice(None)) -> float | None:
        return float(amounts[whole] @ part[whole] / total) if (total := amounts[whole].sum()) else None

    result: dict[str, Any] = {"training_accuracy": share(predicted == y)}
    if folds:
        with warnings.catch_warnings(action="ignore"):
            splits = list(StratifiedKFold(folds, shuffle=True, random_state=0).split(y, y))
        with progress("Cross-validating", folds) as report:
            for done, (train, test) in enumerate(splits, 1):
                weighted = {} if weights is None else {"sample_weight": weights[train]}
                fitted = clone(model).fit(examples.points(examples.rows[train]), y[train], **weighted)
                predicted[test] = fitted.predict(examples.points(examples.rows[test]))
                report(done)
        each = [score for _, test in splits if (score := share(predicted == y, test)) is not None]
        result |= {"cv_accuracy": float(np.mean(each)), "cv_scores": each}
    labels, right = model.classes_.tolist(), predicted == y
    result["per_class"] = {
        label: {
            "rows": int((y == label).sum()),
            "recall": share(right, y == label),
            "precision": share(right, predicted == label),
        }
        for label in labels
    }
    shares = [share(y == label) or 0 for label in labels]
    return result | {"largest_class": labels[np.argmax(shares)], "largest_class_share": max(shares)}


def say_scores(result: dict[str, Any]) -> None:
    folds = len(result.get("cv_scores", ()))
    crossed = f"; {result['cv_accuracy']:.1%} in {folds}-fold cross-validation" if folds else ""
    guess = f"Always guessing {result['largest_class']} gives {result['largest_class_share']:.1%}."
    say(f"Accuracy: {result['training_accuracy']:.1%} on these rows{crossed}. {guess}")
    if not folds:
        say("That flatters the model. For a score on held-out rows, pass --cv.")
    classes = sorted(result["per_class"].items(), key=lambda item: -item[1]["rows"])
    width = min(max(len(label) for label, _ in [("class", 0), *classes[:_CLASSES_SHOWN]]), 40)
    say()
    say(f"{'class':{width}}     rows  recall  precision  ({'held out' if folds else 'on these rows'})")
    for label, own in classes[:_CLASSES_SHOWN]:
        recall, precision = (
            "-" if own[key] is None else f"{own[key]:.1%}" for key in ("recall", "precision")
        )
        say(f"{label:{width}}  {own['rows']:7,}  {recall:>6}  {precision:>9}")
    if len(classes) > _CLASSES_SHOWN:
        say(f"and {len(classes) - _CLASSES_SHOWN:,} smaller classes, which --json lists.")
