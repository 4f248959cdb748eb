"""Any finite metric space, given by its distances."""

import copy
import math
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property, partial
from typing import Any, Self

import numpy as np

from weakhull.basics import Array, Bools, Floats, InputError, Ints, Row, _arguments, counted, number, rounded
from weakhull.basics._documents import Document, expect, field, list_field, numbers, read_length, write_length
from weakhull.engines._tolerance import reach
from weakhull.engines._votes import Votes, vote_by_distances
from weakhull.engines.blocks._layout import Shapes
from weakhull.engines.blocks._predicates import LARGEST
from weakhull.engines.closure import _matrix_walk
from weakhull.engines.closure._growth import Growth, run
from weakhull.engines.closure._links import Links, matrix_links
from weakhull.engines.cover._ranks import from_distances
from weakhull.protocols._abilities import HasMatrix
from weakhull.protocols._features import Features, default_names
from weakhull.protocols._pickling import State
from weakhull.protocols._traits import Traits
from weakhull.spaces._finite import FiniteRegion, FiniteSpace
from weakhull.spaces.inputs import _distance_matrices as matrices
from weakhull.spaces.inputs._coordinates import finite_floats, read_coordinates
from weakhull.spaces.inputs._rounding import EXACT, Slack
from weakhull.spaces.inputs._vertices import Vertices, as_names, read_names


class FiniteMetric(FiniteSpace, HasMatrix):
    """A finite metric space, with (θ, ε)-convexity. Points are row numbers, unless they are given names.

    A point z lies between x and y when d(x, z) + d(z, y) ≤ d(x, y) + ε. With x = y, everything within ε/2 of a
    member is a member. Hulls take O(n³) time at worst, and the matrix takes 8n² bytes.

    Parameters
    ----------
    distances : array-like
        A square matrix, or a condensed one as from SciPy's `pdist`. Infinity is allowed.
    epsilon : float or "auto", default 0
        The slack ε; "auto" is `suggest_epsilon()`. With 0, measured points are almost never between two others,
        and hulls add nothing.
    check : {"sample", "full", "none"}, default "sample"
        How much of the triangle inequality to test.
    names : sequence, optional
        A name for each row. Points and blocks then go by these names, and no longer by row numbers.
    rounding : float, optional
        The unit to which the distances were rounded, such as 0.001, or 0 if they are exact. Ways that differ by
        that much count as equally long. By default it is judged from the digits, with a warning if it matters.

    Raises
    ------
    InputError
        The distances are not a metric, or would not fit in memory.

    Examples
    --------
    >>> import weakhull as wh
    >>> space = wh.FiniteMetric.from_points([[0, 0], [1, 0.1], [2, 0], [1, 3]], epsilon=0.1)
    >>> list(wh.hull(space, [0, 2], theta=2).blocks)
    [(0, 1, 2)]
    """

    _traits = Traits("metric", shape="members", source="metric", rules="vertices")
    _points: Floats | None = None  # with `_metric`, enough to make the matrix again
    _metric: str | None = None
    _names: Array | None = None
    _rounding = EXACT

    def __init__(
        self,
        distances: Any,
        epsilon: float | str = 0.0,
        *,
        check: str = "sample",
        names: Any = None,
        rounding: float | None = None,
    ) -> None:
        unit = None if rounding is None else _arguments.length(rounding, "rounding")
        if unit == math.inf:
            raise InputError("rounding is inf.", advice="Give a finite unit, such as 0.001.")
        self._adopt(matrices.square(distances), epsilon, check, unit)
        if names is not None:
            self._names = as_names(names)
            if not len(self._lookup[0].names) == len(self._names) == self._count:
                raise InputError(
                    f"There are {self._count:,} points.", advice="Give as many names, all different."
                )

    @property
    def names(self) -> list[Any] | None:
        """The name of each point, in the order of the matrix; None if points are row numbers."""
        return None if self._names is None else list(self._names.tolist())

    @cached_property
    def _lookup(self) -> tuple[Vertices, Ints]:
        """The names in sorted order, and the row of each."""
        assert self._names is not None
        known = Vertices(self._names)
        return known, np.argsort(known.places(self._names))

    def _names_of(self, points: Ints) -> tuple[Any, ...]:
        return tuple((np.sort(points) if self._names is None else self._names[np.sort(points)]).tolist())

    def _point_names(self) -> list[Any]:
        return self.names or list(range(self._count))

    def _made_from(self) -> Floats | None:
        return self._points

    def _features(self) -> Features:
        width = 0 if self._points is None else self._points.shape[1]
        return Features(dict.fromkeys(self._columns or default_names(width), "number"), self._columns)

    @classmethod
    def from_points(
        cls,
        X: Any,
        metric: str | Callable[[Any, Any], float] = "euclidean",
        epsilon: float | str = 0.0,
        *,
        check: str = "sample",
    ) -> Self:
        """The space of some points under a metric.

        Parameters
        ----------
        X : points
            A table of numbers, one row a point. With a function as the metric, a list of anything, such as
            strings under an edit distance.
        metric : str or callable, default "euclidean"
            The name of a metric in `scipy.spatial.distance`, or a function of two points.
        epsilon : float or "auto", default 0
            The slack ε; "auto" is `suggest_epsilon()`. With 0, measured points are almost never between two
            others, and hulls add nothing.
        check : {"sample", "full", "none"}, default "sample"
            How much of the triangle inequality to test.

        Returns
        -------
        FiniteMetric
            Its points are the row numbers of X.

        Raises
        ------
        InputError
            The distances are not a metric, or would not fit in memory.
        """
        space = cls.__new__(cls)
        if callable(metric):
            items = list(np.asarray(X) if hasattr(X, "columns") else X)
            space._adopt(matrices.from_callable(items, metric), epsilon, check)
        else:
            given = read_coordinates(X, "points", None, None)
            space._points = finite_floats(given, LARGEST)
            space._columns = given.columns
            space._metric = metric
            space._adopt(matrices.from_coordinates(space._points, metric), epsilon, check)
        return space

    def _adopt(self, matrix: Floats, epsilon: float | str, check: str, rounding: float | None = 0.0) -> None:
        check = _arguments.one_of(check, "check", ("sample", "full", "none"))
        self._rounding = matrices.check_metric(matrix, check, rounding)
        self._known: Floats | None = matrix
        self._count = len(matrix)
        self.tau = self._checked_epsilon(epsilon)

    def _checked_epsilon(self, epsilon: float | str) -> float:
        if isinstance(epsilon, str) and epsilon == "auto":
            return self.suggest_epsilon()
        if _arguments.length(epsilon, "epsilon") == math.inf:
            raise InputError("epsilon is inf.", advice="Give a finite slack, or 'auto'.")
        return float(epsilon)

    @property
    def epsilon(self) -> float:
        """The slack ε. It is also τ, since θ must be at least ε."""
        return self.tau

    @property
    def _matrix(self) -> Floats:
        if self._known is None:
            if self._points is None or self._metric is None:
                raise InputError(
                    "A model file keeps the distances to its blocks, and not the whole matrix.",
                    advice="Make the FiniteMetric again from its distances to compute other hulls.",
                )
            self._known = matrices.from_coordinates(self._points, self._metric)
        return self._known

    def with_epsilon(self, epsilon: float | str) -> Self:
        """The same space with another ε.

        Parameters
        ----------
        epsilon : float or "auto"
            The new slack.

        Returns
        -------
        FiniteMetric
            It shares the matrix with this one.

        Raises
        ------
        InputError
            ε is negative or infinite.
        """
        other = copy.copy(self)
        other.tau = self._checked_epsilon(epsilon)
        return other

    def suggest_epsilon(self, share: float = 0.75, neighbours: int = 8) -> float:
        """The least ε with which this share of the points lies between two of their own nearest neighbours.

        A larger ε makes hulls fill in sooner, and leak through gaps sooner.

        Parameters
        ----------
        share : float, default 0.75
            The share of the points, below 1.
        neighbours : int, default 8
            How many neighbours of each point to look at.

        Returns
        -------
        float
            That ε.

        Raises
        ------
        InputError
            `share` or `neighbours` is out of range.
        """
        share = _arguments.share(share, "share")
        neighbours = _arguments.whole(neighbours, "neighbours", 2)
        matrix = self._matrix
        excesses = []
        for row in matrix[:: 1 + len(matrix) // 2000]:
            others = np.flatnonzero((row > 0) & (row < math.inf))
            if len(others) >= 2:
                near = others[np.argsort(row[others], kind="stable")[:neighbours]]
                excesses.append(np.min(row[near, None] + row[near] - matrix[np.ix_(near, near)]))
        return max(float(np.quantile(excesses, share)), 0.0) if excesses else 0.0

    def __repr__(self) -> str:
        return f"<FiniteMetric of {counted(self._count, 'point')}, ε = {rounded(self.epsilon)}>"

    def _check_theta(self, theta: float, name: str) -> None:
        if reach(theta) < self.epsilon:
            raise InputError(
                f"{name} is {number(theta)}, but (θ, ε)-convexity needs θ ≥ ε = {number(self.epsilon)}.",
                advice="Raise the one or lower the other.",
            )

    def _read(self, points: Any, role: str) -> Array:
        if self._names is not None:
            return self._lookup[1][self._lookup[0].find(points, role, "point", "matrix")]
        rows = as_names(points if isinstance(points, Iterable) else [points])
        if rows.dtype == object:
            known = [type(row) in (int, float) and 0 <= row < self._count and row == int(row) for row in rows]
            wrong = ~np.array(known)
        else:
            wrong = (rows < 0) | (rows >= self._count)
        if wrong.any():
            place = int(wrong.argmax())
            raise InputError(
                Row(place, role) + f" is {rows.tolist()[place]!r}, but the points of this FiniteMetric "
                f"are its row numbers, 0 to {self._count - 1}.",
                advice="For a mask, give numpy.flatnonzero(mask).",
                row=place,
            )
        return rows.astype(np.int64)

    def _longest_detour(self, length: float) -> float:
        return length * (1 + self._rounding.relative) + self._rounding.absolute + self.epsilon

    def _representatives(self, rows: Ints) -> Ints:
        return np.array([self._matrix[row].argmin() for row in rows], np.int64)

    def _walk(self, growth: Growth, frozen: bool, first_only: bool) -> Ints:
        walk = _matrix_walk.new_matrix_walk(growth)
        matrix = self._matrix
        detour = _matrix_walk.Detour(1 + self._rounding.relative, self._longest_detour(0.0))
        advance = partial(_matrix_walk.advance, walk, matrix, detour, frozen)
        run(growth, lambda: advance() or (first_only and walk.origin.max() >= 0))
        return walk.origin

    def _grow(self, growth: Growth) -> None:
        self._walk(growth, False, False)

    def _origins(self, growth: Growth, first_only: bool) -> Ints:
        return self._walk(growth, True, first_only)

    def _links(self, entry: Floats, members: Array) -> Links:
        return matrix_links(self._matrix, entry, np.sort(members).astype(np.int64))

    def _effort(self, count: int) -> int:
        return self._count * self._count // 50

    def _extremes(self, blocks: Shapes, theta: float) -> Bools:
        found = (self._extremes_among(blocks.block(block), theta) for block in range(blocks.size))
        return np.concatenate([np.empty(0, bool), *found])

    def _extremes_among(self, members: Ints, theta: float) -> Bools:
        among = self._matrix[np.ix_(members, members)]
        longest = np.where(among <= reach(theta), self._longest_detour(among) * reach(1.0), -1)  # type: ignore[arg-type]
        others = (np.where(row > 0, row, math.inf) for row in among)
        return np.array([not (row[:, None] + row <= longest).any() for row in others], bool)

    def _vote(self, rows: Array, classes: Ints, n_classes: int) -> Votes:
        return vote_by_distances((self._matrix[row, rows] for row in rows), classes, n_classes)

    def _remoteness(self, rows: Array, theta: float, shares: Sequence[float]) -> Floats:
        return from_distances((self._matrix[row, rows] for row in rows), theta)

    def _flood(self, sources: Ints, labels: Ints) -> tuple[Ints, Floats]:
        nearest = np.full(self._count, -1)
        distance = np.full(self._count, math.inf)
        for place in np.argsort(labels, kind="stable"):
            nearer = self._matrix[sources[place]] < distance
            nearest[nearer], distance[nearer] = labels[place], self._matrix[sources[place], nearer]
        return nearest, distance

    def _document(self) -> Document:
        return {
            "size": self._count,
            "epsilon": self.epsilon,
            "metric": self._metric,
            "columns": self._columns and list(self._columns),
            "points": None if self._points is None else self._points.tolist(),
            **({"names": self.names} if self.names else {}),
        }

    @classmethod
    def _from_document(cls, document: Document) -> Self:
        space = cls.__new__(cls)
        space._known = None
        space._count = field(document, "size", int)
        space.tau = read_length(field(document, "epsilon", int, float), "epsilon")
        space._metric = field(document, "metric", str, None)
        points = field(document, "points", list, None)
        if "names" in document:
            space._names = read_names(field(document, "names", list))
            expect(len(space._lookup[0].names) == len(space._names) == space._count, "the names do not fit")
        if points is not None:
            space._points = numbers(points, "the points", (space._count, None))
            if field(document, "columns", list, None) is not None:
                space._columns = tuple(list_field(document, "columns", str))
                expect(len(space._columns) == space._points.shape[1], "the columns do not fit the points")
        return space

    def _state(self) -> State:
        return {
            "size": self._count,
            "epsilon": self.tau,
            "matrix": self._known,
            "slack": self._rounding._asdict(),
            "names": self._names,
            "points": self._points,
            "columns": self._columns,
            "metric": self._metric,
        }

    @classmethod
    def _from_state(cls, state: State) -> Self:
        space = cls.__new__(cls)
        space._count = state["size"]
        space.tau = state["epsilon"]
        space._known = state["matrix"]
        space._rounding = Slack(**state["slack"])
        space._names = state["names"]
        space._points = state["points"]
        space._columns = state["columns"]
        space._metric = state["metric"]
        return space

    def _region_extras(self, region: FiniteRegion) -> dict[str, Any]:
        nearest, distance = region.table
        return {"nearest": nearest.tolist(), "distances": list(map(write_length, distance.tolist()))}

    def _read_region(self, document: Any) -> FiniteRegion:
        nearest = list_field(document, "nearest", int)
        distances = field(document, "distances", list)
        expect(len(nearest) == len(distances) == self._count, "the distances do not fit the size")
        region = super()._read_region(document)
        expect(all(-1 <= block < len(region) for block in nearest), "a nearest block is out of range")
        lengths = [read_length(one, "a distance") for one in distances]
        region.table = np.array(nearest, np.int64), np.array(lengths)
        return region
