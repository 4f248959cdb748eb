"""What a model says is to be shown in a page. Like a scene, an exhibit knows no plotting library."""

from collections.abc import Mapping, Sequence
from types import MappingProxyType
from typing import NamedTuple

from weakhull.basics import Bools, Floats, Ints
from weakhull.protocols._scenes import Listing, Mesh, Plane

MOST_COLUMNS = 30  # to choose among


class Piece(NamedTuple):
    """A block or a rule. It is drawn by whichever of its shapes it has."""

    text: str
    facts: str  # its size and support
    group: int | None = None  # whose colour it takes
    box: Floats | None = None  # the lower and the upper corner
    rings: Mapping[tuple[int, int], Floats] = MappingProxyType({})  # its outline on each pair of columns
    mesh: Mesh | None = None
    members: Ints | None = None  # among the points
    uses: Sequence[int] | None = None  # the columns that a rule tests


class Step(NamedTuple):
    """What is shown at one position of the slider."""

    theta: float
    label: str
    status: str
    pieces: list[int]


class Points(NamedTuple):
    """Each array has one entry a point."""

    plane: Plane  # with all columns that can be chosen; none if there is no picture
    places: Floats
    groups: list[str]
    group: Ints
    listing: Listing
    framed: Bools  # whether the first view must hold it
    edges: Ints | None = None
    is_network: bool = False


class Ladder(NamedTuple):
    """The chain of a hull's positives."""

    levels: Floats
    counts: Ints
    unit: str
    steps: list[Step]
    entry: Floats  # the level at which each point lights up, which only negatives do
    marked: tuple[float, float]  # the model's θ, and the end of its range
    own_step: int | None  # the model, if it is on the chain


class Exhibit(NamedTuple):
    title: str
    points: Points
    pieces: list[Piece]
    own: Step  # the model itself
    wrong: Bools  # the points that it gets wrong
    columns: list[int]  # to show first: two, three for a solid, or fewer if there are no more
    notes: list[str]
    ladder: Ladder | None = None
    decider: Ints | None = None  # for a classifier, the piece that decides each point, or -1
