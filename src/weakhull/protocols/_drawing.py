"""What a picture needs from the user, and from a space."""

from collections.abc import Callable, Sequence
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

import numpy as np

from weakhull.basics import Array, Floats, InputError, Ints, some, suggestion
from weakhull.protocols._forms import Forms

if TYPE_CHECKING:
    from weakhull.engines.blocks._layout import Shapes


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


class Plane(NamedTuple):
    axes: list[str]  # their names: two, or fewer if the space has fewer columns
    to_scale: bool = False
    forms: Forms = MappingProxyType({})
    # With longitude and latitude for axes: whether the space is the globe, or takes degrees as plain numbers.
    map: Literal["globe", "flat", None] = None


class Mesh(NamedTuple):
    corners: Floats
    triangles: Ints  # of corners; none for a point or a segment


class Network(NamedTuple):
    positions: Floats
    edges: Ints | None  # two vertices each; None in a metric space
    axes: Sequence[str] = ()
    streets: "Shapes | None" = None  # to draw in place of the edges
    squeeze: float = 1.0  # what a unit across is worth in units upwards

    def lines(self) -> tuple[Floats, Ints]:
        """The points of a graph's streets or else its edges, and where each line starts and the last ends."""
        assert self.edges is not None
        return self.streets or (
            self.positions[self.edges].reshape(-1, 2),
            np.arange(0, self.edges.size + 1, 2),
        )


def pairs_of(width: int) -> list[list[int]]:
    return [[across, up] for up in range(width) for across in range(up)]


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


def flat(points: Array, shown: list[int]) -> Floats:
    """Points in the plane of the columns shown. One column lies along the x-axis."""
    return np.column_stack([points[:, shown], np.zeros((len(points), 2 - len(shown)))])


def rectangles(lower: Floats, upper: Floats) -> list[Floats]:
    corners = np.stack([lower, upper], axis=1)
    return list(np.stack([corners[:, [0, 1, 1, 0], 0], corners[:, [0, 0, 1, 1], 1]], axis=2))
