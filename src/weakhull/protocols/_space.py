"""What `hull`, `learn` and `chain` need from every space. What only some can do is in `_abilities.py`.

Each plain name on a public class is promised for good, so the methods of a space start with an underscore.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple, Self

import numpy as np

from weakhull.basics import Array, Bools, Floats, InputError, Ints
from weakhull.basics._documents import Document, expect, field
from weakhull.engines._tolerance import reach
from weakhull.protocols._features import Features, default_names
from weakhull.protocols._forms import Forms
from weakhull.protocols._pickling import Picklable, State
from weakhull.protocols._registry import SPACES, space_class
from weakhull.protocols._traits import Traits

if TYPE_CHECKING:
    from weakhull.engines._votes import Votes
    from weakhull.engines.blocks._layout import Shapes


class Region(ABC):
    """The blocks of one hull, in canonical order."""

    is_fenced = False  # whether its blocks are kept as their faces

    @abstractmethod
    def __len__(self) -> int: ...

    @abstractmethod
    def block(self, index: int) -> Any:
        """One block, as users see it."""

    @abstractmethod
    def block_of(self, rows: Array) -> Ints:
        """The first block that holds each point, or -1."""

    def holds(self, rows: Array) -> Bools:
        return self.block_of(rows) >= 0

    @abstractmethod
    def nearest(self, rows: Array) -> tuple[Ints, Floats]:
        """The first of the nearest blocks to each point (-1 if all are infinitely far), and its distance."""

    def recognised(self, rows: Array) -> Array:
        """A user's points, with the blocks' own corners in place of the rounded forms in which they are shown."""
        return rows

    @abstractmethod
    def take(self, chosen: Ints) -> "Region":
        """Only these blocks, in this order."""

    @abstractmethod
    def plus(self, other: Self) -> "Region":
        """These blocks, and then those of another region."""

    def equals(self, other: Self) -> bool:
        """Whether another region of the same space has the same blocks."""
        return len(self) == len(other) and all(self.block(at) == other.block(at) for at in range(len(self)))

    @abstractmethod
    def document(self) -> Any:
        """The blocks, for a model file."""

    def state(self) -> Any:
        """The blocks, for a pickle."""
        return self.document()

    def volumes(self) -> Array:
        raise _unmeasured("volume")

    def volume(self, may_overlap: bool) -> float:
        """Of the union of the blocks."""
        raise _unmeasured("volume")

    def estimated_volume(self, may_overlap: bool, samples: int) -> tuple[float, float]:
        """As `volume`, with a standard error, which is 0 unless that would take long."""
        return self.volume(may_overlap), 0.0

    def is_quick(self, may_overlap: bool = False) -> bool:
        """Whether its volumes, and that of their union, can be had in passing."""
        return False

    def nearest_points(self, rows: Array) -> Array:
        """As users write points."""
        raise _unmeasured("nearest point")

    def depths(self, rows: Array, may_overlap: bool) -> Floats:
        """For points inside, the greatest distance to the outside of a block that holds them."""
        raise _unmeasured("depth")

    def deepest_points(self) -> Array:
        """As users write points."""
        raise _unmeasured("depth")

    def support(self, rows: Array) -> Ints:
        """The number of rows in each block. A row counts for every block that holds it."""
        every = np.arange(len(self))
        first = self.block_of(rows)
        is_shared = (first >= 0) & (first + self.take(every[::-1]).block_of(rows) != len(self) - 1)
        counts = np.bincount(first[~is_shared] + 1, minlength=len(self) + 1)[1:]
        if is_shared.any():
            # By halves, since asking each of thousands of blocks about all rows would take minutes.
            halves = np.array_split(every, 2)
            counts += np.hstack([self.take(half).support(rows[is_shared]) for half in halves])
        return counts

    def widened(self, negatives: Array) -> "Region":
        """Each block, grown halfway to these points, which are all outside."""
        raise _unmeasured("way to grow")

    def extreme_points(self, theta: float) -> list[tuple[Any, ...]]:
        raise InputError(
            "extreme_vertices is for a Graph or a FiniteMetric. A polygon or polytope has its vertices."
        )


def _unmeasured(what: str) -> InputError:
    return InputError(
        f"weakhull knows no {what} for the blocks of a space of your own.",
        advice="Work that out from hull.blocks.",
    )


class Cornered(Region):
    """It keeps the corners of all its blocks in one array: two of a box, and the vertices of any other."""

    shapes: "Shapes"


class Stage(NamedTuple):
    """A hull together with the block of each point that spans it."""

    region: Region
    labels: Ints


class Ascent(ABC):
    """A walk up the chain of some points, as far as it went."""

    entry: Floats  # the level at which each watched point entered, or infinity

    @abstractmethod
    def levels(self) -> tuple[Floats, Ints]:
        """The θ where the walk began and each level above, with the number of blocks there."""

    @abstractmethod
    def at(self, theta: float) -> Stage:
        """The hull at a θ that the walk has passed."""

    @abstractmethod
    def entry_of(self, rows: Array) -> Floats:
        """The level at which each of these points enters."""

    def seeds(self) -> State:
        """What `Space._ascend_again` needs. The hull where the walk began has the same chain as the points."""
        return {"blocks": self.at(float(self.levels()[0][0])).region.document()}

    def level_at(self, theta: float) -> int:
        """The position of the level whose hull is that at θ."""
        return max(int(np.searchsorted(self.levels()[0], reach(theta), side="right")) - 1, 0)

    def levels_around(self, limit: float) -> tuple[float, float]:
        """The last level before the one at which something entered, and that level."""
        levels = self.levels()[0]
        return float(levels[levels < limit].max(initial=levels[0])), limit


def levels_of_joins(start: float, count: int, join_levels: Floats) -> tuple[Floats, Ints]:
    """`Ascent.levels` where every change is a join."""
    levels = np.concatenate([[start], join_levels])
    last = np.flatnonzero(np.append(levels[1:] != levels[:-1], True))
    return levels[last], count - last


class Space(Picklable, ABC):
    """A metric space that the engines know. Users' own spaces need no base class."""

    _block_type: Any  # for type checkers alone
    _traits: ClassVar[Traits]
    _width: int | None = None
    _columns: tuple[str, ...] | None = None
    _forms: Forms = MappingProxyType({})

    tau: float = 0.0
    """The least θ that `learn` and `chain` consider by default."""

    def _check_theta(self, theta: float, name: str) -> None:
        """Refuse a θ ≥ 0 that is too small for this space."""

    def _bind(self, points: Any, role: str) -> tuple[Self, Array]:
        """Read the points that span a hull. The space returned expects later points to be like them."""
        return self, self._read(points, role)

    @abstractmethod
    def _listed(self, points: Any) -> Any:
        """Points before their values are checked. It has a `shape`, and `take` gives some for `_bind`."""

    @abstractmethod
    def _read(self, points: Any, role: str) -> Array:
        """Check points, and put them in the engine's form, one a row. Errors call them `role`."""

    def _shown(self, rows: Array) -> Array:
        """Points in the engine's form as users write their coordinates."""
        return rows

    def _features(self) -> Features:
        kinds = dict.fromkeys(self._columns or default_names(self._width or 0), self._traits.column_kind)
        return Features(kinds, self._columns, self._forms, self._traits.fixed_crs)

    @abstractmethod
    def _ascend(self, rows: Array, start: float, limit: float, watch: Array, allowed: int) -> Ascent:
        """Walk from θ = `start` to `limit`, or to the level at which over `allowed` watched points are inside."""

    @abstractmethod
    def _ascend_again(self, seeds: State, start: float) -> Ascent:
        """The whole walk from `Ascent.seeds`."""

    @abstractmethod
    def _join_locally(
        self, stage: Stage, positives: Array, negatives: Array, theta: float, noise: float
    ) -> Stage:
        """Go on joining the nearest blocks, and skip each join that would take in too many negatives."""

    @abstractmethod
    def _vote(self, rows: Array, classes: Ints, n_classes: int) -> "Votes":
        """What the examples around each of two or more examples say of its class."""

    @abstractmethod
    def _remoteness(self, rows: Array, theta: float, shares: Sequence[float]) -> Floats:
        """Values that rank points by their mean of min(d, θ)² to all. They need be exact only near these quantiles."""

    def _hull_of(self, rows: Array, theta: float) -> Region:
        return self._ascend(rows, theta, theta, rows[:0], 0).at(theta).region

    def _effort(self, count: int) -> int:
        """About how long the hull of so many points takes, in steps of a microsecond or two."""
        return count

    def _nearest_among(self, sources: Array, rows: Array) -> tuple[Ints, Floats]:
        """For each row, the position of a nearest source, unless all are infinitely far, and its distance."""
        stage = self._ascend(sources, 0.0, 0.0, sources[:0], 0).at(0.0)
        (source := np.zeros(len(stage.region), np.int64))[stage.labels] = np.arange(len(sources))
        blocks, distances = stage.region.nearest(rows)
        return source[blocks], distances

    def _distinct(self, rows: Array) -> Ints:
        """The position of one of each kind of point."""
        return np.unique(rows, axis=0, return_index=True)[1].astype(np.int64)

    def _equal(self, rows: Array, point: Array) -> Bools:
        """Which rows are the same point as the one row of `point`."""
        return np.asarray((rows == point).reshape(len(rows), -1).all(axis=1))

    def _describe(self, block: Any) -> str:
        """A block in full, on one line."""
        return repr(block)

    @abstractmethod
    def _document(self) -> Document:
        """The space, for a model file."""

    @classmethod
    @abstractmethod
    def _from_document(cls, document: Document) -> Self: ...

    @abstractmethod
    def _read_region(self, document: Any) -> Region:
        """The inverse of `Region.document`."""

    def _region_from_state(self, state: Any) -> Region:
        """The inverse of `Region.state`."""
        return self._read_region(state)


def traits_of(space: Space) -> Traits:
    return space._traits


def features_of(space: Space) -> Features:
    return space._features()


def write_space(space: Space) -> Document:
    return {"name": space._traits.name, **space._document()}


def read_space(document: Document, own: Any = None) -> Space:
    """The space that a model file describes. Only the user can give a space of their `own`."""
    name = field(document, "name", str)
    expect(name in SPACES, f"its space {name!r} is not known")
    kind = space_class(name)
    space: Space = kind(own) if name == "custom" and own is not None else kind._from_document(document)
    return space
