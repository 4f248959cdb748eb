"""How well a classifier does, on its own rows and on held-out ones, beside what guessing achieves."""

import warnings
from typing import Any

import numpy as np
from sklearn.base import clone
from sklearn.model_selection import StratifiedKFold

from weakhull.basics import Array, Bools, Floats, InputError, progress, some
from weakhull.cli._console import notify, say
from weakhull.cli._held_out import FOLDS, is_wanted
from weakhull.cli.inputs._examples import Examples
from weakhull.engines.jit._budget import expect_again

_CLASSES_SHOWN = 20


def held_out_splits(examples: Examples, y: Array, asked: int | None, size: int) -> list[Bools]:
    """The rows that each fold holds out; none for no cross-validation. Equal rows are in one fold."""
    if not is_wanted(asked, len(y), size):
        return []
    groups = examples.equal_rows(examples.rows)
    labels = y[np.unique(groups, return_index=True)[1]]
    names, sizes = np.unique(labels, return_counts=True)
    if asked is None and (len(sizes) < 2 or sizes.max() < 2 * FOLDS):
        return []
    if asked and (asked == 1 or asked > sizes.max()):
        raise InputError(
            f"--cv {asked} needs two folds or more, and a class of at least that many distinct rows. The "
            f"largest has {sizes.max()}.",
            advice="Use fewer folds, or --cv 0 for none.",
        )
    if asked and (small := names[sizes < asked].tolist()):
        notify(f"Some of the {asked} folds test no row of these classes, which are smaller: {some(small)}.")
    if 2 * len(labels) <= len(y):
        notify(
            f"The {len(y):,} rows are only {len(labels):,} distinct ones. Cross-validation keeps equal rows in one "
            "fold, so its score is for rows unlike any in this table."
        )
    with warnings.catch_warnings(action="ignore"):
        splits = StratifiedKFold(asked or FOLDS, shuffle=True, random_state=0).split(labels, labels)
        return [np.isin(groups, test) for _, test in splits]


def scores(
    model: Any, examples: Examples, y: Array, weights: Floats | None, splits: list[Bools]
) -> dict[str, Any]:
    """The figures of each class are held-out ones, if there are folds."""
    predicted = model.predict(examples.points(examples.rows)).astype(object)
    amounts = np.ones(len(y)) if weights is None else weights
    result: dict[str, Any] = {"training_accuracy": _share(amounts, predicted == y)}
    if splits:
        expect_again(len(splits))
        with progress("Cross-validating", len(splits)) as report, warnings.catch_warnings(action="ignore"):
            for done, test in enumerate(splits, 1):
                train = ~test
                weighted = {} if weights is None else {"sample_weight": weights[train]}
                fitted = clone(model).fit(examples.points(examples.rows[train]), y[train], **weighted)
                predicted[test] = fitted.predict(examples.points(examples.rows[test]))
                report(done)
        each = [score for test in splits if (score := _share(amounts, predicted == y, test)) is not None]
        result |= {"cv_accuracy": float(np.mean(each)), "cv_scores": each}
    return result | by_class(y, predicted, amounts, model.classes_.tolist())


def _share(amounts: Floats, part: Array, whole: Any = slice(None)) -> float | None:
    return float(amounts[whole] @ part[whole] / total) if (total := amounts[whole].sum()) else None


def by_class(y: Array, predicted: Array, amounts: Floats, labels: list[str]) -> dict[str, Any]:
    right = predicted == y
    each = {
        label: {
            "rows": int((y == label).sum()),
            "recall": _share(amounts, right, y == label),
            "precision": _share(amounts, right, predicted == label),
        }
        for label in labels
    }
    shares = [_share(amounts, y == label) or 0 for label in labels]
    return {"per_class": each, "largest_class": labels[np.argmax(shares)], "largest_class_share": max(shares)}


def say_scores(result: dict[str, Any]) -> None:
    folds = len(result.get("cv_scores", ()))
    crossed = f"; {result['cv_accuracy']:.1%} in {folds}-fold cross-validation" if folds else ""
    guess = f"Always guessing {result['largest_class']} gives {result['largest_class_share']:.1%}."
    say(f"Accuracy: {result['training_accuracy']:.1%} on these rows{crossed}. {guess}")
    if not folds:
        say("New rows usually score lower. For a score on held-out rows, pass --cv.")
    elif result["n_blocks"] and result["cv_accuracy"] <= result["largest_class_share"]:
        say("On held-out rows, this model is no more accurate than guessing.")
    say_classes(result["per_class"], "On held-out rows" if folds else "On these rows")


def say_classes(figures: dict[str, Any], where: str) -> None:
    classes = sorted(figures.items(), key=lambda item: -item[1]["rows"])
    width = min(max(len(label) for label, _ in [("class", 0), *classes[:_CLASSES_SHOWN]]), 40)
    say()
    say(f"{where}:")
    say(f"{'class':{width}}     rows  recall  precision")
    for label, own in classes[:_CLASSES_SHOWN]:
        recall, precision = (
            "-" if own[key] is None else f"{own[key]:.1%}" for key in ("recall", "precision")
        )
        say(f"{label:{width}}  {own['rows']:7,}  {recall:>6}  {precision:>9}")
    if len(classes) > _CLASSES_SHOWN:
        say(f"and {len(classes) - _CLASSES_SHOWN:,} smaller classes, which --json lists.")
