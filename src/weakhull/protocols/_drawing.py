"""What a picture needs from the user. Naming it loads no Matplotlib."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from weakhull.basics import InputError, Ints, some, suggestion


class Listing(NamedTuple):
    """Rows as text. For some positions, `rows` gives where each is found, such as "line 7", and then its cells."""

    columns: Sequence[str]
    rows: Callable[[Ints], list[list[str]]]


class View(NamedTuple):
    """What the user gives a picture. Each part may be left out."""

    points: Any = None  # a hull's positives, or a classifier's rows
    negatives: Any = None
    labels: Any = None
    columns: Sequence[str | int] | None = None
    positions: Any = None
    truth: Any = None
    listing: Listing | None = None  # of the points, and then the negatives
    questions: Any = None  # points to label next


def two_columns(names: Sequence[str], chosen: Sequence[str | int] | None) -> list[int]:
    """The positions of the columns to draw: those chosen, or the first two."""
    if chosen is None:
        return list(range(min(len(names), 2)))
    if len(chosen) != 2 or isinstance(chosen, str):
        raise InputError(
            f"A picture has two columns, but {chosen!r} were chosen.",
            advice=f"Give two of: {some(names, 12)}.",
        )
    for column in chosen:
        if column not in names and column not in range(len(names)):
            raise InputError(
                f"There is no column {column!r} to draw.{suggestion(str(column), names)}",
                advice=f"Give two of: {some(names, 12)}.",
                column=column,
            )
    return [names.index(column) if isinstance(column, str) else int(column) for column in chosen]
