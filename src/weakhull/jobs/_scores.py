"""How well a model does, on its own rows and on held-out ones, beside what guessing achieves."""

from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

from weakhull.basics import (
    Array,
    Bools,
    Floats,
    InputError,
    Ints,
    NoConsistentHull,
)
from weakhull.basics._documents import Document
from weakhull.hulls._hull import Hull
from weakhull.jobs._folds import CrossValidation
from weakhull.jobs.inputs._examples import Examples
from weakhull.protocols._abilities import points_of
from weakhull.selection._choice import Attempt, errors, race
from weakhull.selection._folds import (
    DEFAULT_FOLDS,
    Fold,
    Sample,
    are_recurring,
    fold_request,
    make_folds,
    remark_on_folds,
)
from weakhull.selection._held_out import HeldOut

if TYPE_CHECKING:  # a hull's job needs no scikit-learn
    from weakhull.estimators._classifier import WeaklyConvexClassifier
    from weakhull.estimators._vertex_classifier import VertexClassifier

_SMALL = 2000  # rows, up to which a hull is cross-validated unasked
_SMALL_SPACE = 20_000  # points of a graph or a metric
_CLASSES_SHOWN = 20


def hull_scores(
    examples: Examples, inside: Ints, outside: Ints, asked: CrossValidation, learn: Callable[[Any, Any], Hull]
) -> Document:
    """The shares of held-out positives found, and of negatives let in. Nothing if there are no folds."""
    rows = np.append(inside, outside)
    is_positive = np.arange(len(rows)) < len(inside)
    is_large = len(rows) > _SMALL or len(points_of(examples.space)) > _SMALL_SPACE
    is_unasked = asked.cv is None and asked.groups is None
    if asked.cv == 0 or (is_unasked and is_large):
        return {}
    points = examples.equal_rows(rows)  # all copies of a point are in one fold
    n_distinct = len(np.unique(points[is_positive]))
    if is_unasked and n_distinct < 2 * DEFAULT_FOLDS:
        return {}
    if isinstance(asked.cv, int) and asked.cv > n_distinct:
        raise InputError(
            f"--cv {asked.cv} needs two folds or more, and as many distinct positives. There are {n_distinct}.",
            advice="Use fewer folds, or --cv 0 for none.",
            option="cv",
        )
    request = fold_request(asked.cv, asked.groups, None, is_positive)
    cells = examples.points(rows)
    recur = isinstance(cells, dict) and are_recurring(cells.values(), points, is_positive.astype(np.int64))
    units = np.arange(len(rows)) if recur else points
    order = np.lexsort([is_positive, points])
    sample = Sample(is_positive.astype(np.int64), np.ones(len(rows)), units, np.ones(len(rows), np.int64))
    folds = make_folds(request, sample.take(order), order, needs_two_classes=len(outside) > 0)
    rows, is_positive = rows[order], is_positive[order]
    if not is_unasked:
        remark_on_folds(folds, request, ["negative", "positive"])

    def trial(fold: Fold) -> Attempt | None:
        known = is_positive[fold.known]
        if not known.any():
            return Attempt(np.zeros(len(fold.held), bool), 0)
        try:
            hull = learn(examples.points(rows[fold.known][known]), examples.points(rows[fold.known][~known]))
        except NoConsistentHull:  # fewer positives allow fewer negatives inside
            return None
        return Attempt(hull.contains(examples.points(rows[fold.held])), hull.n_blocks)

    truth = is_positive[folds.held]
    if not truth.any() or not (trials := race([trial], folds, errors)):
        return {}
    is_inside = trials[0].answers
    return {
        "cv_folds": len(folds.splits),
        "cv_positives_found": float(is_inside[truth].mean()),
        "cv_negatives_inside": None if truth.all() else float(is_inside[~truth].mean()),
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


def classifier_scores(
    classifier: "WeaklyConvexClassifier | VertexClassifier", points: Any, y: Array, weights: Floats | None
) -> Document:
    """The figures of each class are held-out ones, if there are any."""
    predicted = classifier.predict(points).astype(object)
    amounts = np.ones(len(y)) if weights is None else weights
    scores: Document = {"training_accuracy": _share(amounts, predicted == y)}
    scores |= class_scores(y, predicted, amounts, classifier.classes_.tolist())
    if evidence := classifier.held_out_:
        scores |= {"cv_accuracy": evidence.accuracy, "cv_scores": list(evidence.fold_accuracies)}
        scores["held_out"] = {
            name: value for name, value in vars(evidence).items() if not name.startswith("_")
        }
        for own, recall, precision in zip(
            scores["per_class"].values(), evidence.recall, evidence.precision, strict=True
        ):
            own |= {"recall": recall, "precision": precision}
    return scores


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


def classifier_score_lines(facts: Document, evidence: HeldOut | None, is_ranking: bool) -> Iterator[str]:
    """Rules for a positive class are a ranking, which is not meant to be accurate."""
    if evidence is None:
        yield f"Accuracy: {facts['training_accuracy']:.1%} on these rows. {guessing_text(facts)}"
        yield "No rows were held out, and new rows usually score lower."
        yield from class_lines(facts["per_class"], "On these rows")
        return
    how = (
        f"in {evidence.folds}-fold cross-validation"
        if evidence.folds > 1 and evidence.rows >= facts["n_rows"]
        else "on held-out rows"
    )
    accuracies = f"{facts['training_accuracy']:.1%} on these rows; {evidence.accuracy:.1%} {how}"
    yield f"Accuracy: {accuracies}. {guessing_text(facts)}"
    yield ""
    yield from str(evidence).splitlines()
    if facts["n_blocks"] and evidence.accuracy <= evidence.baseline_accuracy:
        ranks = evidence.log_loss is not None and evidence.log_loss < (evidence.baseline_log_loss or 0)
        if is_ranking:
            yield "These rules flag rows at risk. So go by the AUC, and not by the accuracy."
        elif ranks:
            yield "It ranks the rows, but is no more accurate than guessing. For rules on one class, pass --positive."
        else:
            yield "On held-out rows, this model is no more accurate than guessing."
    counts = "" if evidence.rows == facts["n_rows"] else " (but with the counts of all rows)"
    yield from class_lines(facts["per_class"], f"On held-out rows{counts}")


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
