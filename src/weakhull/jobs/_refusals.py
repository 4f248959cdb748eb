"""Saying which lines of a file leave no consistent hull."""

from weakhull.basics import ContradictoryExamples, Ints, Message, NoConsistentHull, rounded
from weakhull.io.columns._table import places
from weakhull.jobs._options import SpaceOptions
from weakhull.jobs._summary import row_text
from weakhull.jobs.inputs._examples import Examples


def by_lines(
    refusal: NoConsistentHull, examples: Examples, inside: Ints, outside: Ints, space: SpaceOptions
) -> NoConsistentHull:
    table = examples.table
    positives, negatives = inside[list(refusal.positives)], outside[list(refusal.negatives)]
    negative = f"the negative on {row_text(table, negatives[0])}"
    already = f"already at θ = {rounded(refusal.tau)}"
    noise = "or pass --noise auto to set wrong labels aside."
    if isinstance(refusal, ContradictoryExamples):
        positive = f"the positive on {row_text(table, positives[0])}"
        if space.graph and examples.notes.vertex is None:
            cause = f"{negative} and {positive} lie on the same spot of a street"
            advice = f"Remove or relabel one of them, {noise}"
        else:
            cause = f"{negative} is the same point as {positive}"
            advice = f"Remove or relabel one of them, add a column that tells them apart, {noise}"
        advice += _on_text_columns(examples, space)
    elif not len(positives):
        cause = f"{already} the hull meets {negative}"
        advice = refusal.advice
    else:
        cause = f"{already} {negative} is in the block of the positives on {places(table, positives)}"
        if refusal.option == "tau":
            advice = f"Lower --tau, check those labels, {noise}{_on_text_columns(examples, space)}"
        elif space.traits.column_kind == "boolean":
            advice = (
                f"Check those labels, {noise} If the labels are right, the function is no hull: run weakhull fit, "
                "which takes any function."
            )
        else:
            advice = f"Check those labels, {noise}{_on_text_columns(examples, space)}"
    cause = f"No consistent hull in {table.name}: {cause}."
    if len(negatives) > 1:
        cause += f" In all, {len(negatives):,} negatives clash: {places(table, negatives)}."
    return NoConsistentHull(Message(cause, advice, row=negatives[0], option=refusal.option))


def _on_text_columns(examples: Examples, space: SpaceOptions) -> str:
    table = examples.table
    others = [column for column in table.columns if column != examples.notes.label]
    if any(table.kind(column) == "category" for column in others) and not space.traits.is_finite:
        return " To use the text columns too, run weakhull fit."
    return ""
