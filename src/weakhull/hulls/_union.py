"""What people ask of a union of blocks: whether a point is in it, how far inside or out, and how large it is."""

import copy
import logging
import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, Generic, Self, cast

import numpy as np

from weakhull.basics import Array, Bools, Floats, InputError, Ints, _arguments, warn
from weakhull.engines._tolerance import as_given
from weakhull.hulls._largest_box import check_has_boxes, largest_box, read_set_point
from weakhull.hulls._lazy import is_partitioned, lazily
from weakhull.hulls._origins import Origin
from weakhull.hulls._shapes import holds_whole, shapes_among
from weakhull.hulls._widening import safest_point
from weakhull.protocols._abilities import blocks_at, refined
from weakhull.protocols._choices import Block
from weakhull.protocols._space import Region, Space
from weakhull.spaces._blockwise import BlockRegion
from weakhull.spaces._boxes import Box
from weakhull.spaces.inputs._coordinates import named_columns


class BlockList(Sequence[Any]):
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

    def __reduce__(self) -> tuple[Any, ...]:
        return list, (list(self),)

    def __repr__(self) -> str:
        more = f", ... {len(self) - 10:,} more" if len(self) > 10 else ""
        return f"[{', '.join(map(repr, self[:10]))}{more}]"


class BlockUnion(Generic[Block]):
    """The part of `Hull` that answers questions."""

    def __init__(self, _space: Space, _region: Region, _origin: Origin) -> None:
        self._space = _space
        self._region = _region
        self._origin = _origin

    @property
    def _may_overlap(self) -> bool:
        return not self._origin.is_hull

    def _moved(self, space: Space, region: Region) -> Self:
        """The same blocks in a space that `TakesPlaces._refined` gave."""
        moved = copy.copy(self)
        moved._space, moved._region = space, region
        return moved

    def _ask(self, question: Callable[[Region, Array], Array], points: Any) -> Array:
        def answer(part: Any) -> Array:
            space, (region,), part = refined(self._space, [(self._region, self._origin.longest_way)], part)
            return question(region, region.recognised(space._read(part, "points")))

        if self._origin.given and not is_partitioned(points):
            self._remark_on_given(named_columns(points) or {})
        return lazily(answer, points, lambda: answer([]))

    def _remark_on_given(self, columns: Mapping[str, Any]) -> None:
        given = (columns[name] for name, _ in self._origin.given if name in columns)
        if any(len(set(map(str, np.asarray(column)))) > 1 for column in given):
            warn(
                f"This region holds only where {self._origin.proviso}, but the rows vary there.",
                advice="Choose those rows first.",
            )

    @property
    def columns(self) -> tuple[str, ...] | None:
        """The names of the coordinates, if the points came with names."""
        return self._space._columns

    @property
    def blocks(self) -> Sequence[Block]:
        """The blocks, in an order that does not depend on the order of the input."""
        return BlockList(self._region)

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
            return holds_whole(self._region, self._space, shapes, self._may_overlap)
        if on_streets := blocks_at(self._space, [(self._region, self._origin.longest_way)], points):
            return on_streets[0] >= 0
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
        if on_streets := blocks_at(self._space, [(self._region, self._origin.longest_way)], points):
            return on_streets[0]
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

    @property
    def volumes(self) -> Array:
        """The size of each block: its area or volume in the columns' own units, km² on the globe, or its points.

        If the examples lie in a flat, it is measured in that flat. A thinner block has the volume 0.
        For a polytope of thousands of vertices in six or more dimensions, this takes minutes or longer;
        `estimate_volume` does not.
        """
        self._say_if_slow(False)
        return self._region.volumes()

    @property
    def volume(self) -> float:
        """The size of the whole hull, as for `volumes`. Where blocks overlap, the shared part counts once."""
        self._say_if_slow(self._may_overlap)
        return self._region.volume(self._may_overlap)

    def _say_if_slow(self, may_overlap: bool) -> None:
        is_wide = (
            self._space._traits.shape == "polytope"
            and (cast(BlockRegion, self._region).space._width or 0) > 4
        )
        if is_wide and not self._region.is_quick(may_overlap):
            logging.getLogger("weakhull").warning(
                "The exact volume of these polytopes may take minutes. estimate_volume() takes seconds."
            )

    def estimate_volume(self, samples: int = 40_000) -> tuple[float, float]:
        """The `volume`, in seconds even for large polytopes in many columns.

        Parameters
        ----------
        samples : int, default 40000
            About how many random points to test. Four times as many halve the error. They are the same on every call.
            At least 2,000 are tested, since fewer would not tell the error.

        Returns
        -------
        volume, error : float
            The estimate and its standard error. Where the exact volume is quick to find, it is given, with the error 0.

        Raises
        ------
        InputError
            `samples` is not a positive whole number, or the blocks have no volume.

        Examples
        --------
        >>> import numpy as np
        >>> import weakhull as wh
        >>> corners = np.random.default_rng(0).integers(2, size=(3000, 7))  # those of a cube
        >>> volume, error = wh.hull(wh.Polytopes(), corners, theta=1).estimate_volume()
        >>> abs(volume - 1) < 3 * error < 0.1
        True
        """
        return self._region.estimated_volume(
            self._may_overlap, max(_arguments.whole(samples, "samples"), 2000)
        )

    @property
    def deepest_points(self) -> Array:
        """For each block, the point with the greatest `margin`: the centre of the largest ball inside it.

        It has one row a block, in the order of `columns`; in a finite space, one name a block. Of a flat block,
        which has no depth, it is the middle. Of a widened block, it is the point with the greatest margin among
        those of the block that it grew from, so it lies among the positives.
        """
        if tight := self._origin.tight:
            wide = cast(BlockRegion, self._region)
            return np.array([safest_point(tight, wide, block) for block in range(len(wide))])
        return self._region.deepest_points()

    @property
    def extreme_vertices(self) -> list[tuple[Any, ...]]:
        """In a finite space, for each block the members that lie between no two others within θ.

        Every set with this hull holds them. For blocks that were joined locally or widened, θ is no limit.
        """
        return self._region.extreme_points(math.inf if self._may_overlap else as_given(self._origin.theta))

    def margin(self, points: Any) -> Floats:
        """How deep inside the hull each point lies.

        Parameters
        ----------
        points : points
            In the form that `weakhull.hull` takes. Columns with names are matched by name.
            A Dask collection gives a Dask array, which can also be used as a NumPy array.

        Returns
        -------
        numpy.ndarray of float
            Inside, the distance to the edge of its block; where blocks overlap, the greatest such distance. In a
            finite space it is the distance to the nearest point outside the hull. Outside, it is minus `distance`.

        Raises
        ------
        InputError
            The points do not fit the space, or its blocks have no depth, as in `Hamming`.

        Examples
        --------
        >>> import weakhull as wh
        >>> wh.hull(wh.Boxes(), [[0], [10]], theta=10).margin([[3], [10], [12]]).tolist()
        [3.0, 0.0, -2.0]
        """

        def margins(region: Region, rows: Array) -> Floats:
            values = 0 - region.nearest(rows)[1]
            if (inside := np.flatnonzero(values == 0)).size:
                values[inside] = region.depths(rows[inside], self._may_overlap)
            return values

        return self._ask(margins, points)

    def nearest_point(self, points: Any) -> Array:
        """The point of the hull that is nearest to each point: the least change that gets it inside.

        Parameters
        ----------
        points : points
            In the form that `weakhull.hull` takes. Columns with names are matched by name.
            A Dask collection gives a Dask array, which can also be used as a NumPy array.

        Returns
        -------
        numpy.ndarray
            One row a point, in the order of `columns`. A point inside stays as it is. `contains` holds for each,
            except that rounding may leave one just beside a flat block. In a finite space, one name a point, or
            None if no block can be reached.

        Raises
        ------
        InputError
            The points do not fit the space, or the hull is empty.

        Examples
        --------
        >>> import weakhull as wh
        >>> wh.hull(wh.Polygons(), [[0, 0], [2, 0], [0, 2]], theta=3).nearest_point([[2, 2], [0.5, 0.5]]).tolist()
        [[1.0, 1.0], [0.5, 0.5]]
        """
        if not len(self._region):
            raise InputError(
                "This hull has no block, so no point of it is nearest.", advice="Learn it from some points."
            )
        return self._ask(lambda region, rows: region.nearest_points(rows), points)

    def largest_box(self, around: Any = None) -> Box:
        """The box of greatest volume inside one block: a range for each column, whatever the others are in theirs.

        If the examples lie in a flat, as mixtures do, it is a box in all but the last share, which makes up the rest.

        Parameters
        ----------
        around : dict or array-like, optional
            A set point, on which the box is centred.

        Returns
        -------
        Box
            With `lower` and `upper` in the order of `columns`. Where no block has any width, neither has the box.

        Raises
        ------
        InputError
            The hull is not of boxes, polygons in the plane or polytopes; or the set point is outside it.

        Examples
        --------
        >>> import weakhull as wh
        >>> triangle = wh.hull("polygons", [[0, 0], [4, 0], [0, 2]], theta=9)
        >>> triangle.largest_box().upper.round(6), triangle.largest_box(around=[0.5, 1]).upper.round(6)
        (array([2., 1.]), array([1. , 1.5]))
        """
        check_has_boxes(self._space, self._region)
        centre = None if around is None else read_set_point(self._space, around)
        return Box(*largest_box(self._space, self._region, centre))
