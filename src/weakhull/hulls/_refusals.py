"""The cases in which `learn` has no answer."""

from weakhull.basics import ContradictoryExamples, InputError, Ints, NoConsistentHull, counted, rounded, some
from weakhull.engines._tolerance import as_given


def need_positives(count: int) -> None:
    if not count:
        raise InputError("There are no positives. Give at least one point for the hull to cover.")


def no_hull(positives: Ints, negatives: Ints, same_point: bool, tau: float, least: float) -> NoConsistentHull:
    """`least` is the least τ that the space allows."""
    check, tau = "Lower tau, check" if tau > least else "Check", as_given(tau)
    more = f" In all, {counted(len(negatives), 'negative')} clash." if len(negatives) > 1 else ""
    culprits = negatives.tolist(), positives.tolist(), tau
    if same_point:
        return ContradictoryExamples(
            f"No consistent hull: row {negatives[0]} of the negatives is the same point as row {positives[0]} of "
            f"the positives.{more} Remove or relabel one of them, or pass noise='auto'.",
            *culprits,
        )
    return NoConsistentHull(
        f"No consistent hull: already at θ = {rounded(tau)}, row {negatives[0]} of the negatives is in the block of "
        f"rows {some(positives.tolist())} of the positives.{more} {check} those "
        "labels, or pass noise='auto' to set wrong labels aside.",
        *culprits,
    )
