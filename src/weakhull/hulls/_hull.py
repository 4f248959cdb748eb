"""A weakly convex hull, and the questions it answers."""

import copy
import math
import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, Generic, NamedTuple, cast

import numpy as np

from weakhull.basics import Array, Bools, Floats, InputError, Ints, warn
from weakhull.basics._documents import Document, expect, field, numbers, read_length, write_length
from weakhull.engines._tolerance import as_given, reach
from weakhull.hulls._hull_model import HullModel
from weakhull.hulls._lazy import is_partitioned
from weakhull.hulls._measures import Measures
from weakhull.hulls._selection import HULL
from weakhull.hulls._shapes import bound, holds_whole, read, seeds, shapes_among
from weakhull.hulls._widening import needed_blocks
from weakhull.model_files._envelope import write_model
from weakhull.protocols._choices import Block
from weakhull.protocols._model import HasModel, in_plotting
from weakhull.protocols._space import Region, Space, read_space, traits_of
from weakhull.spaces._blockwise import BlockRegion
from weakhull.spaces._own import OwnSpace
from weakhull.spaces._planar import to_shapely
from weakhull.spaces.inputs._coordinates import named_columns

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class _Blocks(Sequence[Any]):
    """Makes block objects on demand, since a hull may have a million."""

    def __init__(self, region: Region) -> None:
        self._region = region

    def __len__(self) -> int:
        return len(self._region)

    def __getitem__(self, index: Any) -> Any:
        chosen = range(len(self))[index]
        return self._region.block(chosen) if isinstance(chosen, int) else [*map(self._region.block, chosen)]

    def __iter__(self) -> Iterator[Any]:
        return map(self._region.block, range(len(self)))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and len(self) == len(other) and list(self) == list(other)

    def __repr__(self) -> str:
        more = f", ... {len(self) - 10:,} more" if len(self) > 10 else ""
        return f"[{', '.join(map(repr, self[:10]))}{more}]"


class Strays(NamedTuple):
    """The examples that `learn(noise="auto")` or `hull(cover=...)` set aside."""

    positives: tuple[int, ...] = ()
    negatives: tuple[int, ...] = ()


class Hull(Measures, HasModel, Generic[Block]):
    """A union of blocks. `hull`, `learn`, `Chain.at` and `load` make these.

    Two hulls are equal when their blocks are, and their columns' names if both have some. Printing one shows
    its blocks: boxes as rules, subcubes as a DNF.

    Attributes
    ----------
    metadata : dict
        Entries of your own, which must fit in JSON and are saved with the hull. Nothing in weakhull reads them.

    Examples
    --------
    >>> import weakhull as wh
    >>> hull = wh.hull(wh.Boxes(), {"age": [20, 22, 60]}, theta=5)
    >>> print(hull)
    20 <= age <= 22
    age == 60
    >>> hull.block_of([[21], [40], [60]]), hull.distance([[21], [25]])
    (array([ 0, -1,  1]), array([0., 3.]))
    """

    _guesses = MappingProxyType({"predict": "contains(points)", "area": "volume, or volumes for each block"})
    _strays = Strays()
    _is_widened = False
    _cover: float | None = None
    _buffer = 0.0
    _learner = HULL
    _probability: float | None = None  # that a classifier gives its class everywhere in it
    _given: Mapping[str, str] = MappingProxyType({})  # the values of other columns, for which that holds

    def __init__(
        self,
        _space: Space,
        _region: Region,
        _theta: float,
        _limit: float | None = None,
        _blockers: tuple[int, ...] = (),
        _strategy: str = "global",
        _complete: bool = True,  # whether this is the whole θ-convex hull of some points
        _metadata: dict[str, Any] | None = None,
    ) -> None:
        self._space, self._region, self._theta, self._limit = _space, _region, as_given(_theta), _limit
        self._blockers, self._strategy, self._complete = _blockers, _strategy, _complete
        self.metadata = dict(_metadata or {})

    @property
    def theta(self) -> float:
        """The θ of the hull. From `learn`, the least θ ≥ τ that gives this answer."""
        return self._theta

    @property
    def theta_limit(self) -> float | None:
        """From `learn`, the θ at which one negative too many enters (infinity if none does). Otherwise None."""
        return self._limit and as_given(self._limit)

    @property
    def blockers(self) -> tuple[int, ...]:
        """From `learn`, the positions of negatives that enter at `theta_limit`; at least one if that is finite."""
        return self._blockers

    @property
    def set_aside(self) -> Strays:
        """The positions of the examples that `cover` or `noise="auto"` left out, as `.positives` and `.negatives`."""
        return self._strays

    @property
    def cover(self) -> float | None:
        """The share of the points that `hull` was asked to cover, or None."""
        return self._cover

    @property
    def buffer(self) -> float:
        """The distance by which `hull` grew each block."""
        return self._buffer

    @property
    def learner(self) -> str:
        """What made the blocks: "hull" for the paper's algorithms, or else "likelihood" or "votes"."""
        return self._learner

    @property
    def strategy(self) -> str:
        """The word "global", or "local" if blocks went on joining beyond `theta_limit`."""
        return self._strategy

    @property
    def space(self) -> Any:
        """The space that the hull lives in."""
        return self._space.own if isinstance(self._space, OwnSpace) else self._space

    @property
    def columns(self) -> tuple[str, ...] | None:
        """The names of the coordinates, if the points came with names."""
        return self._space._columns

    @property
    def blocks(self) -> Sequence[Block]:
        """The blocks, in an order that does not depend on the order of the input."""
        return _Blocks(self._region)

    @property
    def n_blocks(self) -> int:
        """The number of blocks."""
        return len(self._region)

    def contains(self, points: Any) -> Bools:
        """Whether each point is in the hull. Blocks are closed, and there is no tolerance.

        But if the examples lie in a flat, a point need only be in it, and in a block, to within rounding.
        A line or a polygon is inside if each of its connected parts lies wholly in one block.

        Parameters
        ----------
        points : points
            In the form that `weakhull.hull` takes. Columns with names are matched by name.
            A Dask collection gives a Dask array, which can also be used as a NumPy array.

        Returns
        -------
        numpy.ndarray of bool
            One for each point.

        Raises
        ------
        InputError
            The points do not fit the space: a column is lacking, or a value is not valid.

        Examples
        --------
        >>> import weakhull as wh
        >>> wh.hull(wh.Boxes(), [[0], [2]], theta=2).contains([[2], [3]])
        array([ True, False])
        """
        if (shapes := shapes_among(self._space, points, is_new=False)) is not None:
            return holds_whole(self._region, self._space, shapes, not self._complete)
        return self._ask(lambda region, rows: region.block_of(rows) >= 0, points)

    def block_of(self, points: Any) -> Ints:
        """The first block that holds each point.

        Parameters
        ----------
        points : points
            In the form that `weakhull.hull` takes. Columns with names are matched by name.
            A Dask collection gives a Dask array, which can also be used as a NumPy array.

        Returns
        -------
        numpy.ndarray of int
            Its position in `blocks`, or -1 outside the hull.

        Raises
        ------
        InputError
            The points do not fit the space: a column is lacking, or a value is not valid.
        """
        return self._ask(lambda region, rows: region.block_of(rows), points)

    def distance(self, points: Any) -> Floats:
        """The distance from each point to the nearest block.

        Parameters
        ----------
        points : points
            In the form that `weakhull.hull` takes. Columns with names are matched by name.
            A Dask collection gives a Dask array, which can also be used as a NumPy array.

        Returns
        -------
        numpy.ndarray of float
            In the space's own distance; 0 inside.

        Raises
        ------
        InputError
            The points do not fit the space: a column is lacking, or a value is not valid.
        """
        return self._ask(lambda region, rows: region.nearest(rows)[1], points)

    def nearest_block(self, points: Any) -> Ints:
        """The nearest block to each point; the first, if several are equally near.

        Parameters
        ----------
        points : points
            In the form that `weakhull.hull` takes. Columns with names are matched by name.
            A Dask collection gives a Dask array, which can also be used as a NumPy array.

        Returns
        -------
        numpy.ndarray of int
            Its position in `blocks`, or -1 if all blocks are infinitely far.

        Raises
        ------
        InputError
            The points do not fit the space: a column is lacking, or a value is not valid.
        """
        return self._ask(lambda region, rows: region.nearest(rows)[0], points)

    def widened(self, negatives: Any) -> "Hull[Any]":
        """The hull with each block grown halfway to the negatives around it.

        A hull is tight around its positives, and so misses more of the true region the more columns there are.
        A widened block has few faces, and reaches no farther than the range of the positives and these negatives.
        In a finite space, each point joins its nearest block if that is nearer than every negative.

        Parameters
        ----------
        negatives : points
            In the form that `weakhull.hull` takes. Any that the hull holds already are passed over.

        Returns
        -------
        Hull
            It holds all that this one does, and none of the other negatives. Its blocks may overlap. One is left
            out if others have grown over all its positives. It answers, saves and exports like any hull, but cannot
            be extended.

        Raises
        ------
        InputError
            The negatives do not fit the space, or its blocks cannot grow so, as in `Hamming`.

        Examples
        --------
        >>> import weakhull as wh
        >>> print(wh.hull(wh.Boxes(), [[4], [6]], theta=2).widened([[0], [7]]))
        2 <= x0 <= 6.5
        """
        if self._is_widened and self._region.is_fenced:
            raise InputError(
                "These polytopes are widened already.", advice="Widen the hull that they came from."
            )
        space, (own,), negatives = self._space._refined([(self._region, self._longest_way)], negatives)
        rows = own.recognised(space._read(negatives, "negatives"))
        if len(own):
            space, own, rows = space._with_room_for(own, rows, is_widening=True)
        region, tight = own.widened(rows[own.block_of(rows) < 0]), None
        if isinstance(own, BlockRegion) and len(own):
            kept = needed_blocks(own, region)
            region, tight = region.take(kept), BlockRegion(own.space, (self._tight or own).shapes.take(kept))
        wide = Hull(space, region, self.theta, None, (), self.strategy, False, self.metadata)
        wide._tight = tight
        wide._notes, wide._is_widened, wide._learner = self._notes, True, self._learner
        return wide

    def extend(self, points: Any) -> "Hull[Block]":
        """The hull, at the same θ, of this hull's points and some more. Equal to taking them all at once.

        The negatives of a learned hull are not known here, so the result may hold some. In `LonLat` the map
        keeps its centre.

        Parameters
        ----------
        points : points
            In the form that `weakhull.hull` takes. Columns with names are matched by name.

        Returns
        -------
        Hull
            A new hull, with a copy of the metadata.

        Raises
        ------
        InputError
            The points do not fit the space, or blocks of this hull were joined locally or dropped.

        Examples
        --------
        >>> import weakhull as wh
        >>> print(wh.hull(wh.Boxes(), [[0], [4]], theta=2).extend([[2]]))
        0 <= x0 <= 4
        """
        if not self._complete:
            raise InputError(
                "A hull with widened, buffered, fitted, locally joined or dropped blocks is not a θ-convex "
                "hull, so it cannot be extended.",
                advice="Call hull() or learn() again with all the examples.",
            )
        space, (region,), points = self._space._refined(
            [(self._region, self.theta)], points, are_examples=True
        )
        if self.n_blocks:
            rows, corners = read(space, points, "points")
            space, region, rows = space._with_room_for(region, rows, is_widening=False)
        else:
            space, rows, corners = bound(space, points, "points")
            space, rows, _ = space._spanned_by(rows, rows[:0])
        region = space._extend(region, seeds(space, rows, corners.parts if corners else None), self.theta)
        more = Hull(space, region, self.theta, _metadata=self.metadata)
        more._notes = self._notes
        return more

    def plot(
        self,
        positives: Any = None,
        negatives: Any = None,
        *,
        columns: Sequence[str | int] | None = None,
        positions: Any = None,
        ax: "Axes | None" = None,
    ) -> "Axes":
        """Draw it, as `plotting.plot_hull` does; or in a graph, as `plotting.plot_graph` does.

        Parameters
        ----------
        positives, negatives, columns, positions, ax : optional
            As for that function.

        Returns
        -------
        matplotlib.axes.Axes
            The axes drawn on.

        Raises
        ------
        InputError
            The arguments do not fit it.
        """
        if columns is not None and positions is not None:
            raise InputError("Give columns for points with coordinates, or positions for vertices; not both.")
        name, view = (
            (":plot_hull", {"columns": columns})
            if positions is None
            else (":plot_graph", {"positions": positions})
        )
        return cast("Axes", in_plotting(name)(self, positives, negatives, ax=ax, **view))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a model file, which `weakhull.load` reads.

        Parameters
        ----------
        path : str or os.PathLike
            The file to write. An existing one is replaced whole or not at all.

        Raises
        ------
        InputError
            The file cannot be written, or the metadata does not fit in JSON.
        """
        write_model(path, self._model())

    @property
    def __geo_interface__(self) -> Document:
        """A planar hull as a GeoJSON GeometryCollection, with one member a block."""
        geometries = list(map(traits_of(self._space).geometry, self.blocks))
        return {"type": "GeometryCollection", "geometries": geometries}

    def to_shapely(self, covering: bool = False) -> Any:
        """A hull in the plane, for Shapely.

        Parameters
        ----------
        covering : bool, default False
            For `LonLat`, whose edges are curves in degrees: the plain shapes are within 60 m of the blocks, on
            either side. Covering ones are polygons that hold every point of the hull, and reach 2 m beyond it.
            In other spaces the shapes are exact, and this changes nothing.

        Returns
        -------
        shapely.GeometryCollection
            One member a block.

        Raises
        ------
        InputError
            It is not a shape in the plane.
        """
        traits = traits_of(self._space)
        geometries = list(map(traits.cover if covering else traits.geometry, self.blocks))
        return to_shapely({"type": "GeometryCollection", "geometries": geometries})

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Hull)
            and self._space._traits is other._space._traits
            and (self.columns == other.columns or not (self.columns and other.columns))
            and self.blocks == other.blocks
        )

    def __str__(self) -> str:
        return self._model().text()

    def __repr__(self) -> str:
        return f"<Hull of {self._model().headline()}>"

    @property
    def _longest_way(self) -> float:
        """The greatest θ that gives these blocks, up to which the ways between their points belong to them."""
        if not self._complete:
            return math.inf
        return self.theta if self._limit is None else max(self.theta, self._limit / reach(reach(1.0)))

    def _moved(self, space: Space, region: Region) -> "Hull":
        """The same hull in a space that `Space._refined` gave."""
        moved = copy.copy(self)
        moved._space, moved._region = space, region
        return moved

    @property
    def _proviso(self) -> str:
        return " and ".join(f"{name} = {value}" for name, value in self._given.items())

    def _ask(self, question: Callable[[Region, Array], Array], points: Any) -> Array:
        columns = (named_columns(points) or {}) if self._given and not is_partitioned(points) else {}
        if any(len(set(map(str, np.asarray(columns[name])))) > 1 for name in self._given if name in columns):
            warn(
                f"This region holds only where {self._proviso}, but the rows vary there.",
                advice="Choose those rows first.",
            )
        return super()._ask(question, points)

    def _model(self) -> HullModel:
        return HullModel(self)

    def _document(self) -> Document:
        return {"space": self._space._named_document(), **self._own_document()}

    def _own_document(self) -> Document:
        return {
            "theta": write_length(self.theta),
            "theta_limit": write_length(self.theta_limit),
            "blockers": list(self.blockers),
            "strategy": self.strategy,
            "complete": self._complete,
            "metadata": self.metadata,
            **({"set_aside": self._strays._asdict()} if any(self._strays) else {}),
            **({"cover": self._cover} if self._cover else {}),
            **({"buffer": self._buffer} if self._buffer else {}),
            **({"widened": True} if self._is_widened else {}),
            **({"learner": self._learner} if self._learner != HULL else {}),
            **({"probability": self._probability} if self._probability else {}),
            **({"given": dict(self._given)} if self._given else {}),
            **({"tight": self._tight.document()} if self._tight else {}),
            "blocks": self._region.document(),
        }

    @classmethod
    def _from_document(cls, document: Document, own_space: Any = None) -> "Hull":
        return cls._in_space(document, read_space(field(document, "space", dict), own_space))

    @classmethod
    def _in_space(cls, document: Document, space: Space) -> "Hull":
        limit = field(document, "theta_limit", int, float, str, None)
        strategy = field(document, "strategy", str)
        expect(strategy in ("global", "local"), "the strategy is not known")

        def positions(holder: Any, key: str) -> tuple[int, ...]:
            return tuple(numbers(field(holder, key, list), f"the {key}", (None,), 2**63 - 1).tolist())

        region = space._read_region(field(document, "blocks", list, dict))
        theta = read_length(field(document, "theta", int, float, str), "theta")
        limit = None if limit is None else read_length(limit, "theta_limit")
        complete, metadata = field(document, "complete", bool), field(document, "metadata", dict)
        hull = cls(space, region, theta, limit, positions(document, "blockers"), strategy, complete, metadata)
        if "set_aside" in document:
            hull._strays = Strays(*(positions(document["set_aside"], side) for side in Strays._fields))
        if "cover" in document:
            hull._cover = field(document, "cover", float)
        hull._buffer = read_length(document.get("buffer", 0), "the buffer")
        hull._is_widened = document.get("widened") is True
        if "tight" in document:
            tight = space._read_region(field(document, "tight", list, dict))
            expect(type(tight) is BlockRegion and len(tight) == len(region), "the tight blocks do not fit")
            hull._tight = cast(BlockRegion, tight)
        if "learner" in document:
            hull._learner = field(document, "learner", str)
        if "given" in document:
            given = field(document, "given", dict)
            hull._given = {name: field(given, name, str) for name in given}
        if "probability" in document:
            hull._probability = field(document, "probability", float)
        return hull
