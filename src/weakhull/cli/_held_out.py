"""How much of a class a hull finds among held-out examples, and how much of the rest it lets in."""

import warnings
from collections.abc import Callable
from typing import Any

import numpy as np

from weakhull.basics import InputError, Ints, NoConsistentHull, listening, progress
from weakhull.cli._console import say
from weakhull.cli.inputs._examples import Examples
from weakhull.engines.jit._budget import expect_again
from weakhull.hulls._hull import Hull

_SMALL = 2000  # rows, up to which a table is cross-validated unasked
FOLDS = 5
_SMALL_SPACE = 20_000  # points of a graph or a metric


def is_wanted(folds: int | None, rows: int, size: int) -> bool:
    """Whether to cross-validate. `size` is that of a finite space."""
    return rows <= _SMALL and size <= _SMALL_SPACE if folds is None else folds > 0


def held_out(
    examples: Examples,
    inside: Ints,
    outside: Ints,
    folds: int | None,
    size: int,
    learn: Callable[[Any, Any], Hull],
) -> dict[str, Any]:
    """Nothing if there are no folds. All copies of a point are in one fold."""
    rows, is_positive = np.append(inside, outside), np.arange(len(inside) + len(outside)) < len(inside)
    if not is_wanted(folds, len(rows), size):
        return {}
    points = examples.equal_rows(rows)
    has_positive = np.bincount(points, is_positive) > 0
    if folds is None and has_positive.sum() < 2 * FOLDS:
        return {}
    if not 2 <= (folds := folds or FOLDS) <= has_positive.sum():
        raise InputError(
            f"--cv {folds} needs two folds or more, and as many distinct positives. There are "
            f"{has_positive.sum()}.",
            advice="Use fewer folds, or --cv 0 for none.",
        )
    turns = np.lexsort([np.random.default_rng(0).random(len(has_positive)), has_positive]).argsort()
    fold, is_held = turns[points] % folds, np.zeros(len(rows), bool)
    expect_again(folds)
    with (
        progress("Cross-validating", folds) as report,
        listening(None),
        warnings.catch_warnings(action="ignore"),
    ):
        for one in range(folds):
            try:
                hull = learn(
                    *(examples.points(rows[(fold != one) & side]) for side in (is_positive, ~is_positive))
                )
            except NoConsistentHull:  # fewer positives allow fewer negatives inside
                return {}
            is_held[fold == one] = hull.contains(examples.points(rows[fold == one]))
            report(one + 1)
    let_in = float(is_held[~is_positive].mean()) if len(outside) else None
    return {
        "cv_folds": folds,
        "cv_positives_found": float(is_held[is_positive].mean()),
        "cv_negatives_inside": let_in,
    }


def say_held_out(result: dict[str, Any]) -> None:
    if result:
        let_in = result["cv_negatives_inside"]
        negatives = "" if let_in is None else f", and lets in {let_in:.1%} of the negatives"
        say(
            f"On held-out rows ({result['cv_folds']}-fold cross-validation), it finds "
            f"{result['cv_positives_found']:.1%} of the positives{negatives}."
        )
        if result["cv_positives_found"] <= (let_in or 0):
            say("That is no better than chance, so do not rely on this answer for new rows.")
