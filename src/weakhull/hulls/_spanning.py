"""`hull`: the hull at one θ, of all points or of each group, and of all of them or a share."""

from collections.abc import Callable, Collection, Mapping, Sequence
from functools import partial
from typing import Any, overload

import numpy as np

from weakhull.basics import (
    InputError,
    WrongType,
    counted,
    message_of,
    some,
    warn,
)
from weakhull.hulls._chain import chain, checked_tau
from weakhull.hulls._far_rows import remark_on_far_rows
from weakhull.hulls._grouping import Faults, Group, bound_groups, count_sites, for_each, suggest
from weakhull.hulls._guards import vetted
from weakhull.hulls._hull import Hull
from weakhull.hulls._hulls import Hulls
from weakhull.hulls._hulls_model import Family, Member
from weakhull.hulls._lazy import is_partitioned
from weakhull.hulls._one_range import finished, ranges_of
from weakhull.hulls._origins import Exact
from weakhull.hulls._partitioned import partitioned_hull
from weakhull.hulls._requests import NO_BUFFER, Request, request_of, without_order
from weakhull.hulls._shapes import bound
from weakhull.hulls._steps import Suggestion
from weakhull.protocols._abilities import holding, hulls_at_once, spanned_by
from weakhull.protocols._choices import Block, SpaceOf
from weakhull.protocols._space import Space
from weakhull.spaces._own import as_space
from weakhull.spaces._remarks import remark_on_points

# In the steps of `Space._effort`: up to so much work, ranges state their held-out share. Each has an overhead.
_CHEAP = 150_000
_OVERHEAD = 200


@overload
def hull(
    space: SpaceOf[Block],
    points: Any,
    theta: float | None = None,
    *,
    by: None = None,
    cover: float | None = None,
    buffer: float = NO_BUFFER,
    holds: float | None = None,
    order: Any = None,
) -> Hull[Block]: ...
@overload
def hull(
    space: SpaceOf[Block],
    points: Any,
    theta: float | None = None,
    *,
    by: Any = None,
    cover: float | Sequence[float] | None = None,
    buffer: float = NO_BUFFER,
    holds: float | Sequence[float] | None = None,
    order: Any = None,
) -> Any: ...
def hull(
    space: SpaceOf[Block],
    points: Any,
    theta: float | None = None,
    *,
    by: Any = None,
    cover: float | Sequence[float] | None = None,
    buffer: float = NO_BUFFER,
    holds: float | Sequence[float] | None = None,
    order: Any = None,
) -> Any:
    """The least θ-convex set that holds the points.

    A set is θ-convex if it holds everything between any two of its points that are at most θ apart.
    It falls into blocks that are more than θ apart.

    Parameters
    ----------
    space : space
        Where the points live: `Boxes()`, `Polygons()`, `Polytopes()`, `Sphere()`, `LonLat()`, `Hamming()`, a
        `Graph`, a `FiniteMetric`, or a `CustomSpace` of your own. Or a name, such as "boxes".
    points : points
        An array, data frame or dict of columns, with one row a point. In a `Graph`, vertex names, or places if it
        has streets; in a `FiniteMetric`, its names or row numbers. Dask collections work too. The polygons, lines
        and multipoints of GeoPandas and Shapely each count as their whole shape.
    theta : float
        How far apart two points may be and still be joined. `math.inf` gives the convex hull. If it is left
        out without `holds`, the error suggests some, as `Chain.suggest` does.
    by : str, list of str or array-like, optional
        The column or columns that name each point's group, or the names themselves.
        Each group gets its own hull. One that
        cannot be hulled gives a warning, and is listed in `Hulls.failed`.
    cover : float or list of float, optional
        Take only this share of the points, such as 0.95: those with the least mean of min(d, θ)² to all points.
        `Hull.set_aside` lists the others. Several shares give nested hulls.
    buffer : float, default 0
        In the plane and on the globe, grow each block by this distance, in the unit of θ.
    holds : float or list of float, optional
        In the plane and on the globe, find the least area that holds this share of *new* points, such as 0.95.
        Whichever of `theta`, `cover` and `buffer` you leave out is chosen on held-out points, for each group by
        itself. Several shares give nested ranges. If the points are too few, it warns, and says what they can back.
    order : str or array-like, optional
        The column with each point's time, or the times themselves. Later points are then held out from earlier ones,
        for `holds` and for `Hull.held_out`. Give it if you want the range of a track to hold later fixes.

    Returns
    -------
    Hull or Hulls
        `Hulls` with `by`, or with a list of shares.

    Raises
    ------
    InputError
        The points do not fit the space, θ is left out or below the least that the space allows, or no group can be
        hulled.

    References
    ----------
    Mohr, "Table of equivalent populations of North American small mammals", 1947: the minimum convex polygon.

    Examples
    --------
    >>> import weakhull as wh
    >>> wh.hull(wh.Boxes(), [[0, 0], [1, 1], [5, 5]], theta=2)
    <Hull of 2 boxes at θ = 2>
    >>> print(wh.hull(wh.Boxes(), [[0], [1], [2], [3], [50]], theta=100, cover=0.8))
    0 <= x0 <= 3
    >>> wh.hull(wh.Boxes(), {"x": [0, 1, 5, 9], "kind": ["a", "a", "b", "b"]}, theta=2, by="kind")["b"]
    <Hull of 2 boxes at θ = 2>
    """
    space = as_space(space)
    if is_partitioned(points) and not (by is None and cover is None and holds is None):
        raise InputError(
            "by, cover and holds need all points in memory.", advice="Call .compute() on them first."
        )
    points, order = without_order(points, order)
    if theta is None and holds is None:
        if by is None:
            found = [] if is_partitioned(points) else chain(space, points).suggest()
        else:
            (_, found), _ = suggestions_by(space, points, by)
        raise WrongType(
            "hull needs a theta.", advice=f"Try {some(found or ['a distance, or inf for the convex hull'])}."
        )
    request = request_of(space, theta, cover, buffer, holds, order)
    if by is not None:
        of_groups, faults = hulls_by(space, points, by, request)
        if faults:
            name, fault = next(iter(faults.items()))
            lead = f"No hull for {counted(len(faults), 'group')}, which `failed` lists. In {name!r}: "
            warn(message_of(fault).after(lead))
        return of_groups
    if is_partitioned(points):
        assert request.theta is not None
        whole = partitioned_hull(space, points, request.theta)
        return finished(whole._space, whole._region, Exact(theta=request.theta), request.radius)
    hulls = hulls_of_all(space, points, request)
    return hulls if request.is_nested else hulls._family.members[0].hull


def hulls_of_all(space: Space, points: Any, request: Request) -> Hulls:
    """Without groups: one hull for each share, or just one."""
    space, (points,) = holding(space, points=vetted(space, points))
    space, rows, corners = bound(space, points, "points")
    space, rows, _ = spanned_by(space, rows, rows[:0])
    remark_on_points(space, rows)
    if corners:
        group = Group(space, rows, corners.rows, corners.parts)
    else:
        group = Group(space, rows, np.arange(len(rows)), None)
    _check_order(request, group.size)
    hulls = ranges_of(group, request, _are_tested([group], request))
    remark_on_far_rows({None: group}, request)
    (n_sites,) = count_sites([group]) if request.is_nested or len(rows) <= _CHEAP else [None]
    members = [Member(None, group.size, one, n_sites) for one in hulls]
    return Hulls(Family(space, members, is_grouped=False, is_nested=request.is_nested), {})


def _check_order(request: Request, count: int) -> None:
    if request.order is not None and len(request.order) != count:
        raise InputError(
            f"There are {count:,} points, but order has {len(request.order):,} times.",
            advice="Give one time a point.",
            option="order",
        )


def _are_tested(groups: Collection[Group], request: Request) -> bool:
    """Whether their held-out shares are cheap."""
    work = sum(group.space._effort(len(group.rows)) + _OVERHEAD for group in groups)
    return request.order is not None or work * max(len(request.covers), 1) <= _CHEAP


def hulls_by(
    space: Space, points: Any, by: Any, request: Request, reason: Callable[[InputError], str] = str
) -> tuple[Hulls, Faults]:
    """Also gives the error of each group that has no hull. If none has one, the first error is raised.

    `reason` words those errors for `Hulls.failed`.
    """
    shared, groups, faults, count = bound_groups(space, points, by)
    _check_order(request, count)
    are_tested = _are_tested(groups.values(), request)
    found = _all_at_once(shared, groups, request, are_tested) or for_each(
        "Finding hulls", groups, partial(ranges_of, request=request, is_tested=are_tested), faults
    )
    if faults and not found:
        raise next(iter(faults.values()))
    groups = {name: groups[name] for name in found}
    remark_on_far_rows(groups, request)
    members = [
        Member(name, group.size, one, n_sites)
        for (name, group), n_sites in zip(groups.items(), count_sites(list(groups.values())), strict=True)
        for one in found[name]
    ]
    failed = {name: reason(fault) for name, fault in faults.items()}
    return Hulls(Family(shared, members, is_grouped=True, is_nested=request.is_nested), failed), faults


def _all_at_once(
    shared: Space, groups: Mapping[Any, Group], request: Request, are_tested: bool
) -> dict[Any, list[Hull]]:
    """The plain hulls of many groups, where the space has a faster way than one by one. Otherwise nothing."""
    is_plain = not (are_tested or request.covers or request.holds or request.radius)
    if request.theta is None or not is_plain or any(group.parts is not None for group in groups.values()):
        return {}
    regions = hulls_at_once(shared, [(group.space, group.rows) for group in groups.values()], request.theta)
    origin = Exact(theta=request.theta)
    return {
        name: [Hull(group.space, region, origin)]
        for (name, group), region in zip(groups.items(), regions, strict=False)
    }


def suggestions_by(space: Space, points: Any, by: Any) -> tuple[tuple[Space, list[Suggestion]], Faults]:
    """The groups' space with values of θ to try for all of them, and the error of each group that has no say."""
    shared, groups, faults, _ = bound_groups(space, points, by)
    return (shared, suggest(groups, checked_tau(space, None), faults)), faults
