"""All hulls of a set of points."""

import math
from functools import cached_property
from typing import TYPE_CHECKING, Any, Generic, Self, cast

from weakhull.basics import Floats, InputError, Ints, _arguments, counted, number, rounded
from weakhull.engines._tolerance import LONGEST, reach
from weakhull.hulls._guards import vetted
from weakhull.hulls._hull import Hull
from weakhull.hulls._origins import Exact
from weakhull.hulls._shapes import bound, seeds
from weakhull.hulls._steps import Suggestion, widest_steps
from weakhull.protocols._abilities import holding, spanned_by
from weakhull.protocols._choices import Block, SpaceOf
from weakhull.protocols._model import in_plotting
from weakhull.protocols._pickling import Picklable, State
from weakhull.protocols._space import Ascent, Space
from weakhull.spaces._own import as_space
from weakhull.spaces._remarks import remark_on_points

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def checked_theta(space: Space, theta: Any, name: str) -> float:
    value = _arguments.length(theta, name)
    space._check_theta(value, name)
    return value


def checked_tau(space: Space, tau: Any) -> float:
    """Where a walk starts. That is finite, since a point that enters at infinity never does."""
    return min(checked_theta(space, space.tau if tau is None else tau, "tau"), LONGEST)


class Chain(Picklable, Generic[Block]):
    """The hulls of a set of points for every θ from τ on. `chain` makes these, and has an example."""

    def __init__(self, _space: Space, _ascent: Ascent, _tau: float) -> None:
        self._space = _space
        self._ascent = _ascent
        self._tau = _tau

    def _state(self) -> State:
        return {"space": self._space, "tau": self._tau, "seeds": self._ascent.seeds()}

    @classmethod
    def _from_state(cls, state: State) -> Self:
        space: Space = state["space"]
        return cls(space, space._ascend_again(state["seeds"], state["tau"]), state["tau"])

    @cached_property
    def _levels(self) -> tuple[Floats, Ints]:
        levels, counts = self._ascent.levels()
        levels.flags.writeable = counts.flags.writeable = False
        return levels, counts

    @property
    def levels(self) -> Floats:
        """τ, and then each θ at which the hull or its split into blocks changes, ascending."""
        return self._levels[0]

    @property
    def n_blocks(self) -> Ints:
        """The number of blocks at each level."""
        return self._levels[1]

    def at(self, theta: float) -> Hull[Block]:
        """The hull at one θ.

        Parameters
        ----------
        theta : float
            Any θ from the chain's τ on.

        Returns
        -------
        Hull
            The same as `weakhull.hull` gives for the chain's points.

        Raises
        ------
        InputError
            θ is below τ.

        Examples
        --------
        >>> import weakhull as wh
        >>> wh.chain(wh.Boxes(), [[0], [1], [5]]).at(2)
        <Hull of 2 boxes at θ = 2>
        """
        theta = checked_theta(self._space, theta, "theta")
        if reach(theta) < self._tau:
            raise InputError(
                f"theta is {number(theta)}, but this chain starts at {number(self._tau)}.",
                advice="Give at least that, or make a chain with a lower tau.",
            )
        return Hull(self._space, self._ascent.at(max(theta, self._tau)).region, Exact(theta=theta))

    def suggest(self, count: int = 5) -> list[Suggestion]:
        """Values of θ to try: those in the widest ranges over which the number of blocks stays the same.

        Parameters
        ----------
        count : int, default 5
            The most to give.

        Returns
        -------
        list of named tuples
            The widest first. Each has a round `theta`, the range `lower` ≤ θ < `upper`, and `n_blocks`.

        Raises
        ------
        InputError
            `count` is not a positive whole number.

        Examples
        --------
        >>> import weakhull as wh
        >>> wh.chain(wh.Boxes(), [[0], [1], [9], [11]]).suggest(1)
        [Suggestion(theta=5.0, lower=2.0, upper=8.0, n_blocks=2)]
        """
        return widest_steps(*self._levels, _arguments.whole(count, "count"))

    def entry(self, points: Any) -> Floats:
        """The θ at which each point enters the hull.

        Parameters
        ----------
        points : points
            In the form that `weakhull.hull` takes. Columns with names are matched by name.

        Returns
        -------
        numpy.ndarray of float
            The least level whose hull holds the point, or infinity outside the convex hull.

        Raises
        ------
        InputError
            The points do not fit the space: a column is lacking, or a value is not valid.
        """
        return self._ascent.entry_of(self._space._read(points, "points"))

    def plot(self, *, ax: "Axes | None" = None) -> "Axes":
        """Draw the number of blocks against θ, as `plotting.plot_chain` does.

        Parameters
        ----------
        ax : optional
            As for that function.

        Returns
        -------
        matplotlib.axes.Axes
            The axes drawn on.

        Raises
        ------
        AttributeError
            `ax` is not a Matplotlib axes.
        """
        return cast("Axes", in_plotting(":plot_chain")(self, ax=ax))

    def _repr_html_(self) -> str:
        return str(in_plotting("._notebook:of_chain")(self))

    def __repr__(self) -> str:
        levels, counts = self._levels
        unit = self._space._traits.unit
        return (
            f"<Chain of {counted(len(levels), 'level')}: from {counted(counts[0], *self._space._traits.block_noun)} at "
            f"θ = {rounded(levels[0])}{unit} to {counts[-1]:,} at θ = {rounded(levels[-1])}{unit}>"
        )


def chain(space: SpaceOf[Block], points: Any, tau: float | None = None) -> Chain[Block]:
    """The hulls of some points for every θ, up to the convex hull.

    Parameters
    ----------
    space : space
        Where the points live: `Boxes()`, `Polygons()`, `Polytopes()`, `Sphere()`, `LonLat()`, `Hamming()`, a
        `Graph`, a `FiniteMetric`, or a `CustomSpace` of your own. Or a name, such as "boxes".
    points : points
        An array, data frame or dict of columns, with one row a point. In a `Graph`, vertex names; in a
        `FiniteMetric`, its names or row numbers.
    tau : float, optional
        The least θ. The default is the space's.

    Returns
    -------
    Chain
        It gives the hull at any θ ≥ `tau` without a new search.

    Raises
    ------
    InputError
        The points do not fit the space, or `tau` is infinite or too small for the space.

    Examples
    --------
    >>> import weakhull as wh
    >>> c = wh.chain(wh.Boxes(), [[0], [1], [5]])
    >>> c.levels, c.n_blocks
    (array([0., 1., 4.]), array([3, 2, 1]))
    >>> c.entry([[0.5], [3], [9]])
    array([ 1.,  4., inf])
    """
    space = as_space(space)
    start = checked_tau(space, tau)
    if start == LONGEST:
        raise InputError(
            "tau is inf, so the chain would be the convex hull alone.", advice="Call hull(..., theta=inf)."
        )
    space, (points,) = holding(space, points=vetted(space, points))
    space, rows, corners = bound(space, points, "points")
    space, rows, _ = spanned_by(space, rows, rows[:0])
    remark_on_points(space, rows)
    items = seeds(space, rows, corners.parts if corners else None)
    return Chain(space, space._ascend(items, start, math.inf, rows[:0], 0), start)
