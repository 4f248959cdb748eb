"""The cases in which `learn` has no answer."""

from weakhull.basics import (
    ContradictoryExamples,
    InputError,
    Ints,
    Message,
    NoConsistentHull,
    Option,
    counted,
    rounded,
    some,
)
from weakhull.engines._tolerance import as_given


def need_positives(count: int) -> None:
    if not count:
        raise InputError("There are no positives.", advice="Give at least one point for the hull to cover.")


def no_hull(positives: Ints, negatives: Ints, same_point: bool, tau: float, least: float) -> NoConsistentHull:
    """`least` is the least τ that the space allows."""
    may_be_lower = tau > least
    tau = as_given(tau)
    more = f" In all, {counted(len(negatives), 'negative')} clash." if len(negatives) > 1 else ""
    culprits = negatives.tolist(), positives.tolist(), tau
    if same_point:
        return ContradictoryExamples(
            Message(
                f"No consistent hull: row {negatives[0]} of the negatives is the same point as row "
                f"{positives[0]} of the positives.{more}",
                advice="Remove or relabel one of them, or pass " + Option("noise", "auto") + ".",
                row=negatives[0],
            ),
            *culprits,
        )
    check = "Lower tau, check" if may_be_lower else "Check"
    return NoConsistentHull(
        Message(
            f"No consistent hull: already at θ = {rounded(tau)}, row {negatives[0]} of the negatives is in the "
            f"block of rows {some(positives.tolist())} of the positives.{more}",
            advice=f"{check} those labels, or pass "
            + Option("noise", "auto")
            + " to set wrong labels aside.",
            row=negatives[0],
            option="tau" if may_be_lower else "noise",
        ),
        *culprits,
    )
