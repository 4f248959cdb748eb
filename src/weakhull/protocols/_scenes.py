"""What a model says is to be drawn. A scene holds places and words, and knows no plotting library."""

from collections.abc import Callable, Sequence
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

import numpy as np

from weakhull.basics import Array, Bools, Floats, InputError, Ints, some, suggestion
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


class HullInPlane(NamedTuple):
    title: str
    plane: Plane
    outlines: list[Floats]
    positives: Floats
    negatives: Floats
    blockers: Floats
    next_outlines: Sequence[Floats] = ()  # of the blocks that would take in the blockers
    next_label: str = ""
    ruler: tuple[float, str] = (0, "")  # a length to show, or 0, and its label


class HullInSpace(NamedTuple):
    title: str
    axes: Plane  # three of them
    meshes: list[Mesh]
    positives: Floats
    negatives: Floats
    blockers: Floats


class HullInNetwork(NamedTuple):
    """Each array has one entry a point."""

    title: str
    network: Network
    blocks: Ints
    positives: Bools
    negatives: Bools
    blockers: Bools
    truth: Bools | None
    ways: "Shapes | None" = None  # for each block, the streets that it uses


class Terms(NamedTuple):
    title: str
    variables: Sequence[str]
    table: Array  # a row a term, with 0 for false, 1 for free and 2 for true


class RulesInPlane(NamedTuple):
    title: str
    labels: list[Any]
    plane: Plane
    outlines: list[Floats]
    rule_classes: Ints
    points: Floats
    point_labels: Array


class RulesAsBars(NamedTuple):
    title: str
    labels: list[Any]
    texts: list[str]
    supports: list[int]
    rule_classes: Ints
    counted: str = "training rows that the rule decides"


class ClassesInNetwork(NamedTuple):
    title: str
    labels: list[Any]
    network: Network
    classes: Ints  # -1 for none
    covered: Bools
    labelled: Bools
    ways: "Shapes | None" = None  # for each class, the streets that its blocks use


class NestedRanges(NamedTuple):
    title: str
    view: RulesInPlane | ClassesInNetwork | RulesAsBars
    curves: list[Floats]  # for each group, rows of a share and a volume
    volume_noun: str


class TradeCurve(NamedTuple):
    title: str
    points: Floats  # the coverage and precision of each rule
    held_out: Floats
    lengths: list[int]  # its number of conditions
    base_rate: float
    picked: int | None


class Panels(NamedTuple):
    """One view for each pair of columns, in the order of `pairs_of`."""

    title: str
    width: int
    views: Sequence[HullInPlane | RulesInPlane]


Scene = (
    TradeCurve
    | HullInPlane
    | HullInSpace
    | HullInNetwork
    | Terms
    | RulesInPlane
    | RulesAsBars
    | ClassesInNetwork
    | Panels
    | NestedRanges
)


def pairs_of(width: int) -> list[list[int]]:
    return [[across, up] for up in range(width) for across in range(up)]


def two_columns(names: Sequence[str], chosen: Sequence[str | int] | None) -> list[int]:
    """The positions of the columns to draw: those chosen, or the first two."""
    if chosen is None:
        return list(range(min(len(names), 2)))
    if len(chosen) != 2 or isinstance(chosen, str):
        raise InputError(
            f"A picture has two columns, but {chosen!r} were chosen. Give two of: {some(names, 12)}."
        )
    for column in chosen:
        if column not in names and column not in range(len(names)):
            raise InputError(
                f"There is no column {column!r} to draw.{suggestion(str(column), names)} Give two of: "
                f"{some(names, 12)}."
            )
    return [names.index(column) if isinstance(column, str) else int(column) for column in chosen]


def flat(points: Array, shown: list[int]) -> Floats:
    """Points in the plane of the columns shown. One column lies along the x-axis."""
    return np.column_stack([points[:, shown], np.zeros((len(points), 2 - len(shown)))])


def rectangles(lower: Floats, upper: Floats) -> list[Floats]:
    corners = np.stack([lower, upper], axis=1)
    return list(np.stack([corners[:, [0, 1, 1, 0], 0], corners[:, [0, 0, 1, 1], 1]], axis=2))
