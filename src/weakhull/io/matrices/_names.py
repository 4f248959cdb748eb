"""The names of a matrix's points."""

from collections import Counter
from collections.abc import Sequence

from weakhull.basics import Floats, InputError
from weakhull.files._spelling import shown

Distances = tuple[Floats, list[str] | None]
"""A square matrix, and the names of its points if they have any."""


def checked_names(names: Sequence[str], file: str) -> list[str]:
    name, count = Counter(names).most_common(1)[0]
    if count > 1 or not all(names):
        fault = f"{count} points called {shown(name)}" if all(names) else "a point with no name"
        raise InputError(f"{file} has {fault}.", advice="Give each point a name of its own.")
    return list(names)
