"""A weakly convex hull, and the questions it answers."""

import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, cast

import numpy as np

from weakhull.basics import InputError, _arguments
from weakhull.basics._documents import Document, expect, field
from weakhull.basics._errors import NoGuarantee
from weakhull.engines._tolerance import as_given
from weakhull.hulls._certifying import certify
from weakhull.hulls._design_report import DesignReport
from weakhull.hulls._guarantee import Guarantee
from weakhull.hulls._hull_model import HullModel
from weakhull.hulls._origins import (
    Exact,
    Origin,
    Strays,
    Widened,
    origin_in_old_pickle,
    read_origin,
    write_origin,
)
from weakhull.hulls._score import Score
from weakhull.hulls._shapes import bound, read, seeds
from weakhull.hulls._union import BlockUnion
from weakhull.hulls._widening import needed_blocks
from weakhull.protocols._abilities import Extends, FindsFlats, refined, spanned_by
from weakhull.protocols._blocks import geometry_of
from weakhull.protocols._choices import Block
from weakhull.protocols._envelope import write_model
from weakhull.protocols._model import HasModel, in_plotting
from weakhull.protocols._notes import Notes
from weakhull.protocols._pickling import Picklable, State
from weakhull.protocols._space import Region, Space, read_space, write_space
from weakhull.selection._backing import Backing
from weakhull.spaces._blockwise import BlockRegion
from weakhull.spaces._own import OwnSpace
from weakhull.spaces._planar import to_shapely

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Hull(BlockUnion[Block], HasModel, Picklable):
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

    def __init__(
        self,
        _space: Space,
        _region: Region,
        _origin: Origin,
        _metadata: Mapping[str, Any] | None = None,
        _notes: Notes | None = None,
    ) -> None:
        super().__init__(_space, _region, _origin)
        self.metadata = dict(_metadata or {})
        self._notes = _notes or Notes()

    @property
    def theta(self) -> float:
        """The θ of the hull. From `learn`, the least θ ≥ τ that gives this answer."""
        return as_given(self._origin.theta)

    @property
    def theta_limit(self) -> float | None:
        """From `learn`, the θ at which one negative too many enters (infinity if none does). Otherwise None."""
        stop = self._origin.stop
        return None if stop is None else as_given(stop.limit)

    @property
    def blockers(self) -> tuple[int, ...]:
        """From `learn`, the positions of negatives that enter at `theta_limit`; at least one if that is finite."""
        stop = self._origin.stop
        return () if stop is None else stop.blockers

    @property
    def set_aside(self) -> Strays:
        """The positions of the examples that `cover` or `noise="auto"` left out, as `.positives` and `.negatives`."""
        return self._origin.strays

    @property
    def backing(self) -> Backing | None:
        """For a classifier's `region` or a design space: how held-out rows inside fared, if any were kept."""
        return self._origin.backing

    @property
    def design(self) -> DesignReport | None:
        """For a `design_space`: the models of its responses, and its set point. Otherwise None."""
        return self._origin.design

    @property
    def saved_guarantee(self) -> Guarantee | None:
        """The guarantee that the `learn` command wrote into the model file, or None."""
        return self._origin.guarantee

    @property
    def cover(self) -> float | None:
        """The share of the points that `hull` was asked to cover, or chose for `holds`. Otherwise None."""
        return self._origin.cover

    @property
    def kept(self) -> float | None:
        """The share of the points that `cover` really took. It differs where they are few, or tie."""
        return self._origin.kept

    @property
    def holds(self) -> float | None:
        """The share of new points that `hull` was asked to hold, or None."""
        return self._origin.holds

    @property
    def held_out(self) -> float | None:
        """For a range on a map or on streets: the share of held-out points that lie in the range of the others.

        It tells which share of new points to expect inside. None for other hulls, and where it would take long.
        """
        return self._origin.held_out.value

    @property
    def buffer(self) -> float:
        """The distance by which `hull` grew each block."""
        return self._origin.buffer

    @property
    def learner(self) -> str:
        """What made the blocks: "hull" for the paper's algorithms, or else "likelihood" or "votes"."""
        return self._origin.learner

    @property
    def strategy(self) -> str:
        """The word "global", or "local" if blocks went on joining beyond `theta_limit`."""
        return self._origin.strategy

    @property
    def space(self) -> Any:
        """The space that the hull lives in."""
        return self._space.own if isinstance(self._space, OwnSpace) else self._space

    def guarantee(self, positives: Any, negatives: Any = None, *, confidence: float = 0.95) -> Guarantee:
        """Bound how often the hull is wrong on new examples, from its own examples, with none held out.

        It is for the exact answers of `learn` and `hull`. The examples must be independent draws from the same
        source as new ones. That source may be anything: the truth need not be a hull.

        Parameters
        ----------
        positives : points
            Those that the hull was made from.
        negatives : points, optional
            Those that it was learned from. For the answer of `hull`, any.
        confidence : float, default 0.95
            Of each bound.

        Returns
        -------
        Guarantee
            The bounds `missed`, `let_in` and `error`, and the `support`.

        Raises
        ------
        InputError
            These examples do not give this hull. Or the theory does not cover it, as with noise, the local
            strategy, `cover`, a buffer, widening or `scale="std"`; `score` is for those.

        References
        ----------
        Campi and Garatti, "Compression, generalization and learning", 2023.

        Examples
        --------
        >>> import numpy as np
        >>> import weakhull as wh
        >>> ages = np.random.default_rng(0).uniform(0, 100, (1000, 1))
        >>> is_positive = (20 < ages[:, 0]) & (ages[:, 0] < 60)
        >>> examples = ages[is_positive], ages[~is_positive]
        >>> guarantee = wh.learn("boxes", *examples).guarantee(*examples)
        >>> round(guarantee.error, 4), len(guarantee.support)
        (0.0088, 2)
        """
        return certify(self._space, self._region, self._origin, positives, negatives, confidence)

    def score(self, positives: Any, negatives: Any = None, *, confidence: float = 0.95) -> Score:
        """Test the hull, of whatever kind, on examples that it was not made from.

        Parameters
        ----------
        positives, negatives : points
            New points that should be inside, and ones that should not. Either may be None.
        confidence : float, default 0.95
            Of each interval.

        Returns
        -------
        Score
            The shares `found` and `let_in`, with exact intervals.

        Raises
        ------
        InputError
            There is no example, or the points do not fit the space.

        Examples
        --------
        >>> import weakhull as wh
        >>> print(wh.hull("boxes", [[0], [4]], theta=4).score([[1], [2], [3], [5]], [[9]]))
        Found 3 of 4 positives: 75.0% (95% interval: 19.4% to 99.4%).
        Let in 0 of 1 negative: 0.0% (95% interval: 0.0% to 97.5%).
        """
        confidence = _arguments.probability(confidence, "confidence")
        found, let_in = (
            np.asarray([] if points is None else self.contains(points), bool)
            for points in (positives, negatives)
        )
        if not len(found) and not len(let_in):
            raise InputError("There is no example to score.", advice="Give some positives or negatives.")
        return Score(len(found), int(found.sum()), len(let_in), int(let_in.sum()), confidence)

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
        if isinstance(self._origin, Widened) and self._region.is_fenced:
            raise InputError(
                "These polytopes are widened already.", advice="Widen the hull that they came from."
            )
        space, (own,), negatives = refined(self._space, [(self._region, self._origin.longest_way)], negatives)
        rows = own.recognised(space._read(negatives, "negatives"))
        if len(own) and isinstance(space, FindsFlats):
            space, own, rows = space._with_room_for(own, rows, is_widening=True)
        region = own.widened(rows[own.block_of(rows) < 0])
        tight = None
        if isinstance(own, BlockRegion) and len(own):
            kept = needed_blocks(own, region)
            region = region.take(kept)
            tight = BlockRegion(own.space, (self._origin.tight or own).shapes.take(kept))
        origin = Widened(theta=self.theta, strategy=self.strategy, learner=self.learner, tight=tight)
        return Hull(space, region, origin, self.metadata, self._notes)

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
        if not self._origin.is_hull:
            raise InputError(
                "A hull with widened, buffered, fitted, locally joined or dropped blocks is not a θ-convex "
                "hull, so it cannot be extended.",
                advice="Call hull() or learn() again with all the examples.",
            )
        space, (region,), points = refined(
            self._space, [(self._region, self.theta)], points, are_examples=True
        )
        if self.n_blocks:
            rows, corners = read(space, points, "points")
            if isinstance(space, FindsFlats):
                space, region, rows = space._with_room_for(region, rows, is_widening=False)
        else:
            space, rows, corners = bound(space, points, "points")
            space, rows, _ = spanned_by(space, rows, rows[:0])
        if not isinstance(space, Extends):
            raise InputError(
                f"A hull in {space!r} cannot take in new points.", advice="Call hull() on all the points."
            )
        region = space._extend(region, seeds(space, rows, corners.parts if corners else None), self.theta)
        return Hull(space, region, Exact(theta=self.theta), self.metadata, self._notes)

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
        if positions is None:
            axes = in_plotting(":plot_hull")(self, positives, negatives, ax=ax, columns=columns)
        else:
            axes = in_plotting(":plot_graph")(self, positives, negatives, ax=ax, positions=positions)
        return cast("Axes", axes)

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
        geometries = [geometry_of(block, self._space) for block in self.blocks]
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
        geometries = [geometry_of(block, self._space, covering) for block in self.blocks]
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

    def _model(self) -> HullModel:
        return HullModel(self)

    def _document(self) -> Document:
        return {"space": write_space(self._space), **self._own_document()}

    def _own_document(self, write: Callable[[Region], Any] = lambda region: region.document()) -> Document:
        """Without the space, which several hulls may share."""
        document = write_origin(self._origin, self.metadata)
        if self._origin.tight:
            document["tight"] = write(self._origin.tight)
        document["blocks"] = write(self._region)
        return document

    @classmethod
    def _from_document(cls, document: Document, own_space: Any = None, notes: Notes | None = None) -> "Hull":
        space = read_space(field(document, "space", dict), own_space)
        return cls._in_space(document, space, space._read_region, notes)

    @classmethod
    def _in_space(
        cls, document: Document, space: Space, read: Callable[[Any], Region], notes: Notes | None = None
    ) -> "Hull":
        region = read(field(document, "blocks", list, dict))
        tight = None
        if "tight" in document:
            tight = cast(BlockRegion, read(field(document, "tight", list, dict)))
            expect(type(tight) is BlockRegion and len(tight) == len(region), "the tight blocks do not fit")
        return cls(space, region, read_origin(document, tight), field(document, "metadata", dict), notes)

    def _state(self) -> State:
        """A file may leave out a space's distances, and needs the user's help with a space of their own."""
        own = self._own_document(lambda region: region.state())
        del own["metadata"]
        return {"space": self._space, "hull": own, "metadata": self.metadata, "notes": self._notes.document()}

    @classmethod
    def _from_state(cls, state: State) -> "Hull":
        space = state["space"]
        document = state["hull"] | {"metadata": dict(state["metadata"])}
        return cls._in_space(document, space, space._region_from_state, Notes(**state["notes"]))

    def __setstate__(self, attributes: State) -> None:
        """Only a pickle of format 3 or before calls this."""
        space = attributes["_space"]
        region = attributes["_region"]
        origin = origin_in_old_pickle(attributes)
        Hull.__init__(self, space, region, origin, attributes["metadata"], attributes.get("_notes"))


def with_guarantee(hull: Hull, positives: Any, negatives: Any) -> Hull:
    """The same hull, which carries its guarantee if it has one."""
    if not isinstance(hull._origin, Exact):
        return hull
    try:
        origin = replace(hull._origin, guarantee=hull.guarantee(positives, negatives))
    except NoGuarantee:
        return hull
    return Hull(hull._space, hull._region, origin, hull.metadata, hull._notes)
