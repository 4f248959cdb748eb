"""What only some spaces can do. A space inherits those that it has, and a caller asks with `isinstance`.

Where all callers do the same without an ability, a function after it asks for them.
"""

from abc import abstractmethod
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple, Self, TypeVar

import numpy as np

from weakhull.basics import Array, Floats, Ints
from weakhull.geometry._flats import Flat
from weakhull.protocols._space import Region, Space

if TYPE_CHECKING:
    from weakhull.engines.blocks._layout import Shapes

AnySpace = TypeVar("AnySpace", bound=Space)


class Extends(Space):
    """Its hulls take in more points, without those that they were made from."""

    @abstractmethod
    def _extend(self, region: Region, rows: Array, theta: float) -> Region:
        """The hull at θ of some points and a region, which is a hull at θ or below."""


class Buffers(Space):
    @abstractmethod
    def _buffered(self, region: Region, radius: float) -> tuple[Self, Region]:
        """Each block with all that is within a finite radius."""


class FindsFlats(Space):
    """If its examples lie in a flat, it works in that flat."""

    _flat: Flat | None
    _grain: Floats | None  # for each column, how near a block a point counts as inside

    @abstractmethod
    def _spanned_by(self, positives: Array, negatives: Array) -> tuple[Self, Array, Array]:
        """The space within the flat in which these examples lie, if there is one; and the examples in that space."""

    @abstractmethod
    def _with_room_for(self, region: Region, rows: Array, is_widening: bool) -> tuple[Self, Region, Array]:
        """The same, for a region that is to take in more points, or to be widened towards them."""


def spanned_by(space: AnySpace, positives: Array, negatives: Array) -> tuple[AnySpace, Array, Array]:
    if isinstance(space, FindsFlats):
        return space._spanned_by(positives, negatives)
    return space, positives, negatives


class Batches(Space):
    """It makes, measures and asks the hulls of many groups faster than one by one."""

    @abstractmethod
    def _hulls_at_once(self, groups: Sequence[tuple[Space, Array]], theta: float) -> list[Region]:
        """The hull of each group, in its own space; or nothing, if at this θ there is no faster way."""

    @abstractmethod
    def _measure_all(self, regions: Sequence[Region]) -> None:
        """Work out the volumes, which the regions then keep."""

    @abstractmethod
    def _held_by(self, regions: Sequence[Region], points: Any) -> tuple[int, list[Ints]]:
        """The number of points, and for each region the positions of those that it holds."""


def hulls_at_once(space: Space, groups: Sequence[tuple[Space, Array]], theta: float) -> list[Region]:
    return space._hulls_at_once(groups, theta) if isinstance(space, Batches) else []


def measure_all(space: Space, regions: Sequence[Region]) -> None:
    if isinstance(space, Batches):
        space._measure_all(regions)


def held_by(space: Space, regions: Sequence[Region], points: Any) -> tuple[int, list[Ints]]:
    if isinstance(space, Batches):
        return space._held_by(regions, points)
    rows = space._read(points, "points")
    return len(rows), [np.flatnonzero(region.holds(rows)) for region in regions]


class FitsExamples(Space):
    """Its map or its scale may have been chosen to fit the points that span a hull."""

    @abstractmethod
    def _settled_by(self, rows: Array) -> Ints | None:
        """The few of these that decide it, if any do. None if they all do, so that any new point would move it."""


class MapsEachGroup(Space):
    """It works on a map, and groups that lie far apart need one each."""

    @abstractmethod
    def _fits_each_group(self) -> bool:
        """Whether each group gets a space of its own from `_bind`. Else the user has chosen one map for all."""

    @abstractmethod
    def _bind_each(self, points: Any, starts: Ints) -> list[tuple[Space, Array]]:
        """`_bind` for each run of some `_listed` points. Nothing, if one of them needs an error or a notice."""

    @abstractmethod
    def _of_all_groups(self) -> Space:
        """A space that can read the points of all groups."""


class TakesPlaces(Space):
    """A place between its listed points can become one of them, in a larger space."""

    @abstractmethod
    def _holding(self, **roles: Any) -> tuple[Self, list[Any]]:
        """A space that has these examples among its points, and the examples as that space knows them."""

    @abstractmethod
    def _refined(
        self, hulls: Sequence[tuple[Region, float]], points: Any, are_examples: bool
    ) -> tuple[Self, list[Region], Any]:
        """The same for points that are asked about; with the regions of some hulls, each with its longest way."""

    @abstractmethod
    def _blocks_at(self, hulls: Sequence[tuple[Region, float]], points: Any) -> list[Ints] | None:
        """`block_of` in each of those hulls, which needs no larger space. None unless the points are places."""

    @abstractmethod
    def _read_near(self, points: Any, role: str) -> Array:
        """As `_read`. But a place between two points is the nearer, and one near none is -1."""


def holding(space: AnySpace, **roles: Any) -> tuple[AnySpace, list[Any]]:
    if isinstance(space, TakesPlaces):
        return space._holding(**roles)
    return space, list(roles.values())


def refined(
    space: AnySpace, hulls: Sequence[tuple[Region, float]], points: Any, are_examples: bool = False
) -> tuple[AnySpace, list[Region], Any]:
    if isinstance(space, TakesPlaces):
        return space._refined(hulls, points, are_examples)
    return space, [region for region, _ in hulls], points


def blocks_at(space: Space, hulls: Sequence[tuple[Region, float]], points: Any) -> list[Ints] | None:
    return space._blocks_at(hulls, points) if isinstance(space, TakesPlaces) else None


def read_near(space: Space, points: Any, role: str) -> Array:
    return space._read_near(points, role) if isinstance(space, TakesPlaces) else space._read(points, role)


class ListsPoints(Space):
    """It is finite. A *position* is a place in the user's list of its points."""

    @abstractmethod
    def _point_names(self) -> list[Any]:
        """That list."""

    @abstractmethod
    def _all(self) -> Ints:
        """The point at each position, in the engine's form."""

    @abstractmethod
    def _positions_in(self, region: Region, block: int) -> Ints:
        """Of a block's members, ascending."""


def points_of(space: Space | None) -> list[Any]:
    return space._point_names() if isinstance(space, ListsPoints) else []


class HasMatrix(ListsPoints):
    """It is given by the distances between all its points."""

    @property
    @abstractmethod
    def names(self) -> list[Any] | None: ...

    @property
    @abstractmethod
    def _matrix(self) -> Floats: ...

    @abstractmethod
    def _made_from(self) -> Floats | None:
        """The coordinates from which the distances were computed, if they were."""


def coordinates_of(space: Space | None) -> Floats | None:
    return space._made_from() if isinstance(space, HasMatrix) else None


class Original(NamedTuple):
    """A graph as its file has it, with all attributes."""

    graph: Any  # of NetworkX
    names: Sequence[str]  # of its nodes in the space, in their order
    positions: Floats | None
    crs: str = ""


class StreetMap(NamedTuple):
    """Where a graph's streets lie."""

    positions: Floats  # of each vertex; NaN if it is on no street
    courses: "Shapes"
    crs: str
    is_degrees: bool
    length_unit: str  # to follow a length along them
    is_measured: bool  # whether the lengths of the edges are those


class HasEdges(ListsPoints):
    """It is a graph."""

    @abstractmethod
    def adjacency(self) -> Any: ...

    @abstractmethod
    def _edge_list(self) -> tuple[Ints, Floats | None]:
        """The positions of each edge's ends, and the lengths unless it counts hops."""

    @abstractmethod
    def _street_map(self) -> StreetMap | None: ...

    @abstractmethod
    def _ways_of(self, blocks: Sequence[Any], longest: Sequence[float], of_streets: bool) -> "Shapes":
        """For each block, the streets or the edges that it uses, up to its longest way."""

    @abstractmethod
    def _original(self) -> Any:
        """The NetworkX or igraph graph, or the `Original`, that it was made from, if that is still known."""


def street_map_of(space: Space | None) -> StreetMap | None:
    return space._street_map() if isinstance(space, HasEdges) else None


def is_a_map(space: Space) -> bool:
    """Whether a hull in it is a range: of places in the plane, on the globe or on streets."""
    return isinstance(space, Buffers) or street_map_of(space) is not None
