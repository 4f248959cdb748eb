"""Intervals, one-step closures, tests of convexity and decompositions."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from weakhull.basics import InputError, Ints, _arguments
from weakhull.engines._tolerance import reach
from weakhull.engines.closure._growth import new_growth
from weakhull.hulls._chain import checked_theta
from weakhull.hulls._spanning import hull
from weakhull.protocols._choices import SpaceOf
from weakhull.protocols._pickling import State, reduced
from weakhull.spaces._finite import FiniteSpace


@dataclass(frozen=True)
class Convexity:
    """The answer of `is_convex`: true or false, with a reason if false.

    Attributes
    ----------
    violation : tuple or None
        None if the set is convex. Otherwise (x, y, z): two members within θ, and a point between them that is
        no member.
    """

    violation: tuple[Any, Any, Any] | None

    def __bool__(self) -> bool:
        return self.violation is None

    def __reduce__(self) -> tuple[Any, ...]:
        return reduced(self, {"violation": self.violation})

    @classmethod
    def _from_state(cls, state: State) -> "Convexity":
        return cls(**state)


def _finite(space: Any, function: str) -> FiniteSpace:
    if not isinstance(space, FiniteSpace):
        raise InputError(
            f"{function} works on sets of points in a Graph or a FiniteMetric. In {space!r}, use hull()."
        )
    return space


def _origins(space: FiniteSpace, members: Ints, theta: Any, first_only: bool) -> Ints:
    level = checked_theta(space, theta, "theta")
    return space._origins(new_growth(space._count, members, level, level, members[:0], 0), first_only)


def interval(space: SpaceOf, x: Any, y: Any) -> Any:
    """The points between x and y, these included. In a graph, that is all vertices on shortest paths.

    Parameters
    ----------
    space : space
        Where the points live.
    x, y : point
        The two ends.

    Returns
    -------
    tuple or block
        In a finite space a tuple of points, which is empty if x and y are infinitely far apart. Otherwise a
        block.

    Raises
    ------
    InputError
        x or y is not a point of the space.

    Examples
    --------
    >>> import weakhull as wh
    >>> wh.interval(wh.Graph([(0, 1), (1, 2), (2, 3), (3, 0), (3, 4)]), 0, 2)
    (0, 1, 2, 3)
    """
    if not isinstance(space, FiniteSpace):
        return hull(space, [x, y], math.inf).blocks[0]
    ends = space._read([x, y], "ends")
    from_x, from_y = space._distances_from(ends[:1]), space._distances_from(ends[1:])
    return space._names_of(np.flatnonzero(from_x + from_y <= reach(space._longest_detour(from_x[ends[1]]))))


def geodetic_closure(space: FiniteSpace, points: Any, theta: float = math.inf) -> tuple[Any, ...]:
    """The union of the intervals of all pairs within θ. The hull repeats this step until nothing changes.

    Parameters
    ----------
    space : Graph or FiniteMetric
        Where the points live.
    points : points
        The set.
    theta : float, default inf
        Only pairs at most this far apart count.

    Returns
    -------
    tuple
        The points of the closure, in the space's order.

    Raises
    ------
    InputError
        The space is not finite, a point is not in it, or θ is not valid.

    Examples
    --------
    >>> import weakhull as wh
    >>> wh.geodetic_closure(wh.Graph([(0, 1), (1, 2), (2, 3)]), [0, 2])
    (0, 1, 2)
    """
    members = _finite(space, "geodetic_closure")._read(points, "points")
    return space._names_of(np.union1d(members, np.flatnonzero(_origins(space, members, theta, False) >= 0)))


def is_convex(space: FiniteSpace, points: Any, theta: float = math.inf) -> Convexity:
    """Whether a set holds everything between any two of its points that are at most θ apart.

    Parameters
    ----------
    space : Graph or FiniteMetric
        Where the points live.
    points : points
        The set.
    theta : float, default inf
        The default asks for ordinary convexity.

    Returns
    -------
    Convexity
        True or false in an `if`. If false, it shows three points that prove it.

    Raises
    ------
    InputError
        The space is not finite, a point is not in it, or θ is not valid.

    Examples
    --------
    >>> import weakhull as wh
    >>> wh.is_convex(wh.Graph([("a", "b"), ("b", "c")]), ["a", "c"])
    Convexity(violation=('a', 'c', 'b'))
    """
    members = np.unique(_finite(space, "is_convex")._read(points, "points"))
    origin = _origins(space, members, theta, True)
    missing = np.flatnonzero(origin >= 0)
    if not len(missing):
        return Convexity(None)
    x, z = origin[missing[:1]], missing[:1]
    from_x, from_z = space._distances_from(x), space._distances_from(z)
    near = members[from_x[members] <= reach(theta)]
    y = near[[np.argmin(from_z[near] - from_x[near])]]
    ends = sorted((x, y), key=lambda end: int(space._ranks(end)[0]))
    return Convexity((space._names_of(ends[0])[0], space._names_of(ends[1])[0], space._names_of(z)[0]))


def decomposition(space: FiniteSpace, points: Any, theta: float) -> list[tuple[Any, ...]]:
    """The θ-connected parts of a set, which are more than θ apart. If it is θ-convex, they are its blocks.

    Parameters
    ----------
    space : Graph or FiniteMetric
        Where the points live.
    points : points
        The set.
    theta : float
        Points at most this far apart are in one part.

    Returns
    -------
    list of tuple
        The points of each part.

    Raises
    ------
    InputError
        The space is not finite, a point is not in it, or θ is not valid.

    Examples
    --------
    >>> import weakhull as wh
    >>> wh.decomposition(wh.Graph([(vertex, vertex + 1) for vertex in range(9)]), [0, 2, 7], theta=2)
    [(0, 2), (7,)]
    """
    members = np.unique(_finite(space, "decomposition")._read(points, "points"))
    links = space._connections(members)
    region = space._components(members, links.take(links.levels <= reach(_arguments.length(theta, "theta"))))
    return [region.block(index) for index in range(len(region))]
