"""What people ask of a region: how large it is, how far inside a point lies, and the way in from outside."""

import logging
import math
from collections.abc import Callable
from typing import Any, cast

import numpy as np

from weakhull.basics import Array, Floats, InputError, _arguments
from weakhull.hulls._lazy import lazily
from weakhull.hulls._widening import safest_point
from weakhull.protocols._space import Region, Space
from weakhull.spaces._blockwise import BlockRegion


class Measures:
    """The part of `Hull` that measures."""

    _space: Space
    _region: Region
    _complete: bool
    _theta: float
    _tight: BlockRegion | None = None  # for each widened block, the one that it grew from

    @property
    def _longest_way(self) -> float:
        raise NotImplementedError

    def _ask(self, question: Callable[[Region, Array], Array], points: Any) -> Array:
        def answer(part: Any) -> Array:
            space, (region,), part = self._space._refined([(self._region, self._longest_way)], part)
            return question(region, region.recognised(space._read(part, "points")))

        return lazily(answer, points, lambda: answer([]))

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
        self._say_if_slow(not self._complete)
        return self._region.volume(not self._complete)

    def _say_if_slow(self, may_overlap: bool) -> None:
        is_wide = (
            self._space._traits.picture == "solid" and (cast(BlockRegion, self._region).space._width or 0) > 4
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
            not self._complete, max(_arguments.whole(samples, "samples"), 2000)
        )

    @property
    def deepest_points(self) -> Array:
        """For each block, the point with the greatest `margin`: the centre of the largest ball inside it.

        It has one row a block, in the order of `columns`; in a finite space, one name a block. Of a flat block,
        which has no depth, it is the middle. Of a widened block, it is the point with the greatest margin among
        those of the block that it grew from, so it lies among the positives.
        """
        if self._tight:
            wide = cast(BlockRegion, self._region)
            return np.array([safest_point(self._tight, wide, block) for block in range(len(wide))])
        return self._region.deepest_points()

    @property
    def extreme_vertices(self) -> list[tuple[Any, ...]]:
        """In a finite space, for each block the members that lie between no two others within θ.

        Every set with this hull holds them. For blocks that were joined locally or widened, θ is no limit.
        """
        return self._region.extreme_points(self._theta if self._complete else math.inf)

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
                values[inside] = region.depths(rows[inside], not self._complete)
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
