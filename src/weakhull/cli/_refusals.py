"""Saying which lines of a file leave no consistent hull."""

from weakhull.basics import ContradictoryExamples, Ints, NoConsistentHull, rounded
from weakhull.cli import _summary as summary
from weakhull.cli._flags import Flags
from weakhull.io.columns._table import Table
from weakhull.io.tables._features import places
from weakhull.protocols._notes import Notes


def by_lines(
    refusal: NoConsistentHull, table: Table, inside: Ints, outside: Ints, notes: Notes, flags: Flags
) -> NoConsistentHull:
    positives, negatives = inside[list(refusal.positives)], outside[list(refusal.negatives)]
    negative = summary.row_text(table, negatives[0])
    more = f" In all, {len(negatives):,} negatives clash: {places(table, negatives)}." * (len(negatives) > 1)
    if isinstance(refusal, ContradictoryExamples):
        positive = summary.row_text(table, positives[0])
        cause = f"the negative on {negative} is the same point as the positive on {positive}"
        advice = "Remove or relabel one of them, add a column that tells them apart"
        if flags.graph and notes.vertex is None:
            cause = (
                f"the negative on {negative} and the positive on {positive} lie on the same spot of a street"
            )
            advice = "Remove or relabel one of them"
    else:
        if not len(positives):
            return NoConsistentHull(
                f"No consistent hull in {table.name}: already at θ = {rounded(refusal.tau)} the hull meets the "
                f"negative on {negative}.{more} {refusal.advice}"
            )
        block = f"the block of the positives on {places(table, positives)}"
        cause = f"already at θ = {rounded(refusal.tau)} the negative on {negative} is in {block}"
        advice = "Lower --tau, check those labels" if refusal.option == "tau" else "Check those labels"
    has_text = any(table.kind(column) == "category" for column in table.columns if column != notes.label)
    use_text = " To use the text columns too, run weakhull fit." * (has_text and not flags.traits.is_finite)
    if flags.traits.column_kind == "boolean" and advice.startswith("Check"):
        use_text = (
            " If the labels are right, the function is no hull: run weakhull fit, which takes any function."
        )
    advice += f", or pass --noise auto to set wrong labels aside.{use_text}"
    return NoConsistentHull(f"No consistent hull in {table.name}: {cause}.{more} {advice}")
