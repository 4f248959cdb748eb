"""The parts of a scene. They hold places, colours and words, and know no way of drawing."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from weakhull.basics import Array, Bools, Floats, Ints
from weakhull.plotting import _maps as maps
from weakhull.plotting._scenes._axes import Plane
from weakhull.plotting._scenes._network import Network
from weakhull.plotting._scenes._outlines import Mesh
from weakhull.protocols._drawing import Listing

if TYPE_CHECKING:
    from weakhull.engines.blocks._layout import Shapes

MOST_COLUMNS = 30  # for a page to choose among
NOT_DRAWN = np.empty((0, 2))
_WIDENING = 3  # the most by which a frame grows beyond the answer, to hold more points
_NEIGHBOURS = 40  # the fewest vertices in a frame


class Pieces(ABC):
    """Blocks or rules, the most important first. Columns are positions among those of the scene's points."""

    colours: Ints  # positions in the palette

    def __len__(self) -> int:
        return len(self.colours)

    @abstractmethod
    def words(self) -> list[tuple[str, str]]:
        """What each is, and its figures."""

    @abstractmethod
    def outlines(self, columns: list[int]) -> list[Floats]:
        """The corners of each in one or two columns; none for one that is not drawn there."""

    def first(self, count: int) -> "Pieces":
        """At least so many, if there are that many."""
        return self

    def boxes(self) -> Floats | None:
        """The lower and the upper corner of each, if they are boxes."""
        return None

    def corners(self) -> list[Floats] | None:
        """Of each, if they are polytopes."""
        return None

    def meshes(self) -> list[Mesh]:
        """The surface of each polytope in three columns."""
        return []

    def members(self) -> list[Ints] | None:
        """Positions among the points, in a finite space."""
        return None

    def tested(self) -> list[tuple[list[int], int]] | None:
        """For each rule, the columns of the scene that it bounds, and the number of all columns that it tests."""
        return None

    def reach(self, columns: list[int]) -> Floats:
        """Points that a frame must hold in order to show them."""
        return np.empty((0, len(columns)))


class PointGroup(NamedTuple):
    name: str
    colour: str
    role: str = "class"  # or "positive", "negative" or "other"


class Marks(NamedTuple):
    """Each array has one entry a point."""

    names: list[str]  # of the columns; none if points cannot be drawn
    plane: Callable[[list[int]], Plane]  # the axes of some of the columns
    places: Floats
    groups: list[PointGroup]
    group: Ints
    listing: Listing
    wrong: Bools  # by the model


class Paint(NamedTuple):
    """The colours of a finite space. The first three arrays have one entry a point."""

    network: Network
    colours: Ints  # -1 for none
    inside: Bools  # the others are pale
    labelled: Bools
    ways: Callable[[], "Shapes | None"]  # for each block of the model, the streets that it uses
    way_pieces: Ints  # the piece that each of those blocks belongs to
    truth: Bools | None = None


class Bars(NamedTuple):
    counts: Ints  # for each piece, its rows in each group of points
    caption: str
    ends_in_default: bool = False


class Whole(NamedTuple):
    """One of several hulls, which a page lists in place of its blocks."""

    text: str
    facts: str
    n_pieces: int


class Limit(NamedTuple):
    """Why θ stops."""

    blockers: Floats
    following: Pieces | None = None  # the blocks that would take them in
    label: str = ""

    @property
    def name(self) -> str:
        return "the negative that stops it" if len(self.blockers) == 1 else "the negatives that stop it"


class Step(NamedTuple):
    """What a page shows at one position of its slider."""

    theta: float
    label: str
    status: str
    pieces: list[int]
    colours: list[int]
    count: int  # type: ignore[assignment]  # of all pieces, shown or not


class Ladder(NamedTuple):
    """The chain of a hull's positives."""

    levels: Floats
    counts: Ints
    unit: str
    pieces: list[Pieces]  # which the steps number one after another
    steps: list[Step]
    entry: Floats  # the level at which each point lights up, which only negatives do
    marked: tuple[float, float]  # the model's θ, and the end of its range
    own_step: int | None  # the model, if it is on the chain


class Slice(NamedTuple):
    """A block, cut along each pair of columns."""

    centre: Floats
    rings: dict[tuple[int, int], Floats]


class Section(NamedTuple):
    """A safe region, cut along two columns."""

    row: int  # the centre that it goes through
    columns: tuple[int, int]
    possible: Floats  # the outline of all settings, which in a mixture is no rectangle
    rings: list[Floats]
    edges: list[tuple[int, Floats]]  # lines, each with its specification
    distances: Floats  # of each run from the slice, where each column's range is 1


class Sections(NamedTuple):
    panels: list[Section]
    centres: Floats  # the set point, and perhaps the middles of other blocks
    ranges: tuple[Floats, Floats]
    box: tuple[Floats, Floats] | None
    specifications: list[str]
    runs: Floats
    passed: Bools


@dataclass
class Scene:
    title: str
    pieces: Pieces
    points: Marks
    columns: list[int]  # to show first. Three make a solid, and more are shown in pairs.
    status: str = ""
    caution: str = ""  # on which rows the model may be applied to
    notes: list[str] = field(default_factory=list)  # for a page
    caveat: str = ""  # for pieces that are drawn in fewer columns than they have
    outside: Bools | None = None  # if the outlines are shadows, the points that are in no piece
    paint: Paint | None = None
    bars: Bars | None = None
    opens_on_bars: bool = False  # and not on the columns as well
    terms: Array | None = None  # a row a term, with 0 for false, 1 for free and 2 for true
    variables: Sequence[str] = ()  # of those
    decider: Ints | None = None  # for a classifier, the piece that decides each point, or -1
    limit: Limit | None = None
    ruler: tuple[float, str] = 0, ""  # a length to show, or 0, and its label
    questions: Floats | None = None  # places to label next
    curves: Sequence[Floats] = ()  # for each group, rows of a share and a size
    accumulation: Sequence[Floats] = ()  # and rows of a number of points and a size
    size_noun: str = ""
    sections: Callable[[], Sections] | None = None  # which a still picture shows in place of the pieces
    # These take long, and only a page asks. The argument is the most pieces to show at a time.
    ladder: Callable[[int], Ladder | None] = lambda most: None
    slices: Callable[[int], list[Slice]] = lambda most: []
    holders: Callable[[], Ints | None] = lambda: None  # the piece that holds each point, or -1
    wholes: Callable[[], list[Whole]] = list

    @property
    def is_layered(self) -> bool:
        """Whether a piece hides the later ones, as a rule does unless it is only a shadow."""
        return self.bars is not None and self.outside is None

    def framed(self, columns: list[int]) -> Floats:
        """The points that the first view holds: the answer, and more if that leaves it large enough."""
        places = self.points.places[:, columns]
        plane = self.points.plane(columns)
        marks = (self.questions, self.limit and self.limit.blockers)
        answer = places[self.paint.inside] if self.paint else self.pieces.reach(columns)
        shown = _finite(np.vstack([answer, *(one[:, columns] for one in marks if one is not None)]))
        is_positive = np.array([group.role != "negative" for group in self.points.groups])[self.points.group]
        layers = [_finite(places[is_positive]), _finite(places)]
        if plane.map == "globe":
            centre = maps.central_meridian(shown if len(shown) else layers[1])
            shown, *layers = (maps.around(one, centre) for one in (shown, *layers))
        if self.paint and len(shown):
            by_distance = np.argsort(np.hypot(*(layers[1] - shown.mean(axis=0)).T))
            shown = np.vstack([shown, layers[1][by_distance[:_NEIGHBOURS]]])
        size = np.ptp(shown, axis=0) if len(shown) else np.zeros(len(columns))
        size = np.full(len(size), size.max()) if plane.to_scale else size
        for layer in layers:
            wider = np.vstack([shown, layer])
            if len(wider) and ((size == 0) | (np.ptp(wider, axis=0) <= _WIDENING * size)).all():
                shown = wider
                size = np.where(size > 0, size, np.ptp(wider, axis=0))
        return shown


def _finite(points: Floats) -> Floats:
    return points[np.isfinite(points).all(axis=1)]
