"""How well a model does, on its own rows and on held-out ones, beside what guessing achieves."""

import warnings
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from weakhull.basics import (
    Array,
    Bools,
    Floats,
    InputError,
    Ints,
    NoConsistentHull,
    listening,
    progress,
    some,
)
from weakhull.basics._documents import Document
from weakhull.engines.jit._budget import expect_again
from weakhull.hulls._hull import Hull
from weakhull.jobs.inputs._examples import Examples
from weakhull.protocols._space import traits_of

_FOLDS = 5
_SMALL = 2000  # rows, up to which a table is cross-validated unasked
_SMALL_SPACE = 20_000  # points of a graph or a metric
_CLASSES_SHOWN = 20


def _is_wanted(asked: int | None, examples: Examples) -> bool:
    """Whether to cross-validate."""
    if asked is not None:
        return asked > 0
    is_finite = examples.space is not None and traits_of(examples.space).is_finite
    return len(examples.rows) <= _SMALL and not (is_finite and len(examples.space) > _SMALL_SPACE)


def hull_scores(
    examples: Examples, inside: Ints, outside: Ints, asked: int | None, learn: Callable[[Any, Any], Hull]
) -> Document:
    """The shares of held-out positives found, and of negatives let in. Nothing if there are no folds."""
    rows = np.append(inside, outside)
    is_positive = np.arange(len(rows)) < len(inside)
    if not _is_wanted(asked, examples):
        return {}
    points = examples.equal_rows(rows)  # all copies of a point are in one fold
    has_positive = np.bincount(points, is_positive) > 0
    if asked is None and has_positive.sum() < 2 * _FOLDS:
        return {}
    folds = asked or _FOLDS
    if not 2 <= folds <= has_positive.sum():
        raise InputError(
            f"--cv {folds} needs two folds or more, and as many distinct positives. There are "
            f"{has_positive.sum()}.",
            advice="Use fewer folds, or --cv 0 for none.",
            option="cv",
        )
    turns = np.lexsort([np.random.default_rng(0).random(len(has_positive)), has_positive]).argsort()
    fold = turns[points] % folds
    is_held = np.zeros(len(rows), bool)
    expect_again(folds)
    with (
        progress("Cross-validating", folds) as report,
        listening(None),
        warnings.catch_warnings(action="ignore"),
    ):
        for one in range(folds):
            test = fold == one
            positives = examples.points(rows[~test & is_positive])
            negatives = examples.points(rows[~test & ~is_positive])
            try:
                hull = learn(positives, negatives)
            except NoConsistentHull:  # fewer positives allow fewer negatives inside
                return {}
            is_held[test] = hull.contains(examples.points(rows[test]))
            report(one + 1)
    return {
        "cv_folds": folds,
        "cv_positives_found": float(is_held[is_positive].mean()),
        "cv_negatives_inside": float(is_held[~is_positive].mean()) if len(outside) else None,
    }


def hull_score_lines(scores: Document) -> Iterator[str]:
    if not scores:
        return
    let_in = scores["cv_negatives_inside"]
    negatives = "" if let_in is None else f", and lets in {let_in:.1%} of the negatives"
    yield (
        f"On held-out rows ({scores['cv_folds']}-fold cross-validation), it finds "
        f"{scores['cv_positives_found']:.1%} of the positives{negatives}."
    )
    if scores["cv_positives_found"] <= (let_in or 0):
        yield "That is no better than chance, so do not rely on this answer for new rows."


def classifier_folds(examples: Examples, y: Array, asked: int | None) -> list[Bools]:
    """The rows that each fold holds out; none for no cross-validation. Equal rows are in one fold."""
    from sklearn.model_selection import StratifiedKFold

    if not _is_wanted(asked, examples):
        return []
    groups = examples.equal_rows(examples.rows)
    labels = y[np.unique(groups, return_index=True)[1]]
    names, sizes = np.unique(labels, return_counts=True)
    if asked is None and (len(sizes) < 2 or sizes.max() < 2 * _FOLDS):
        return []
    if asked and (asked == 1 or asked > sizes.max()):
        raise InputError(
            f"--cv {asked} needs two folds or more, and a class of at least that many distinct rows. The "
            f"largest has {sizes.max()}.",
            advice="Use fewer folds, or --cv 0 for none.",
            option="cv",
        )
    if asked and (small := names[sizes < asked].tolist()):
        examples.table.notify(
            f"Some of the {asked} folds test no row of these classes, which are smaller: {some(small)}."
        )
    if 2 * len(labels) <= len(y):
        examples.table.notify(
            f"The {len(y):,} rows are only {len(labels):,} distinct ones. Cross-validation keeps equal rows in one "
            "fold, so its score is for rows unlike any in this table."
        )
    with warnings.catch_warnings(action="ignore"):
        splits = StratifiedKFold(asked or _FOLDS, shuffle=True, random_state=0).split(labels, labels)
        return [np.isin(groups, test) for _, test in splits]


def classifier_scores(
    classifier: Any, examples: Examples, y: Array, weights: Floats | None, folds: list[Bools]
) -> Document:
    """The figures of each class are held-out ones, if there are folds."""
    from sklearn.base import clone

    predicted = classifier.predict(examples.points(examples.rows)).astype(object)
    amounts = np.ones(len(y)) if weights is None else weights
    scores: Document = {"training_accuracy": _share(amounts, predicted == y)}
    if folds:
        expect_again(len(folds))
        with progress("Cross-validating", len(folds)) as report, warnings.catch_warnings(action="ignore"):
            for done, test in enumerate(folds, 1):
                train = ~test
                weighted = {} if weights is None else {"sample_weight": weights[train]}
                fitted = clone(classifier).fit(examples.points(examples.rows[train]), y[train], **weighted)
                predicted[test] = fitted.predict(examples.points(examples.rows[test]))
                report(done)
        each = [score for test in folds if (score := _share(amounts, predicted == y, test)) is not None]
        scores |= {"cv_accuracy": float(np.mean(each)), "cv_scores": each}
    return scores | class_scores(y, predicted, amounts, classifier.classes_.tolist())


def _share(amounts: Floats, part: Array, whole: Bools | slice = slice(None)) -> float | None:
    total = amounts[whole].sum()
    return float(amounts[whole] @ part[whole] / total) if total else None


def class_scores(y: Array, predicted: Array, amounts: Floats, labels: list[str]) -> Document:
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


def guessing_text(scores: Document) -> str:
    return f"Always guessing {scores['largest_class']} gives {scores['largest_class_share']:.1%}."


def share_text(share: float | None) -> str:
    return "-" if share is None else f"{share:.1%}"


def classifier_score_lines(facts: Document) -> Iterator[str]:
    folds = len(facts.get("cv_scores", ()))
    crossed = f"; {facts['cv_accuracy']:.1%} in {folds}-fold cross-validation" if folds else ""
    yield f"Accuracy: {facts['training_accuracy']:.1%} on these rows{crossed}. {guessing_text(facts)}"
    if not folds:
        yield "New rows usually score lower. For a score on held-out rows, pass --cv."
    elif facts["n_blocks"] and facts["cv_accuracy"] <= facts["largest_class_share"]:
        yield "On held-out rows, this model is no more accurate than guessing."
    yield from class_lines(facts["per_class"], "On held-out rows" if folds else "On these rows")


def class_lines(per_class: Document, where: str) -> Iterator[str]:
    shown = sorted(per_class, key=lambda label: -per_class[label]["rows"])[:_CLASSES_SHOWN]
    width = min(max(map(len, ["class", *shown])), 40)
    yield ""
    yield f"{where}:"
    yield f"{'class':{width}}     rows  recall  precision"
    for label in shown:
        own = per_class[label]
        yield f"{label:{width}}  {own['rows']:7,}  {share_text(own['recall']):>6}  {share_text(own['precision']):>9}"
    if len(per_class) > len(shown):
        yield f"and {len(per_class) - len(shown):,} smaller classes, which --json lists."
