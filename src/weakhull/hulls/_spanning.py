"""`hull`: the hull at one θ, of all points or of each group, and of all of them or a share."""

import numbers
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple, overload

import numpy as np

from weakhull.basics import (
    Array,
    ForCommands,
    InputError,
    Option,
    WrongType,
    _arguments,
    counted,
    message_of,
    some,
    warn,
)
from weakhull.engines.blocks._predicates import LARGEST
from weakhull.engines.cover._ranks import covered
from weakhull.hulls._chain import chain, checked_tau, checked_theta
from weakhull.hulls._grouping import Faults, Group, bound_groups, for_each, suggest
from weakhull.hulls._guards import vetted
from weakhull.hulls._hull import Hull
from weakhull.hulls._hulls import Hulls
from weakhull.hulls._hulls_model import Family, Member
from weakhull.hulls._lazy import is_partitioned
from weakhull.hulls._origins import Buffered, Covered, Exact, Strays
from weakhull.hulls._partitioned import partitioned_hull
from weakhull.hulls._shapes import bound, seeds
from weakhull.hulls._steps import Suggestion
from weakhull.protocols._abilities import Buffers, holding, hulls_at_once, spanned_by
from weakhull.protocols._choices import Block, SpaceOf
from weakhull.protocols._space import Region, Space
from weakhull.spaces._own import as_space
from weakhull.spaces._remarks import remark_on_blocks, remark_on_points


class Request(NamedTuple):
    theta: float
    shares: tuple[float, ...] = ()  # none, to cover all points
    radius: float = 0.0  # of the buffer
    is_nested: bool = False  # whether the shares came as a list, and so are keys


@overload
def hull(
    space: SpaceOf[Block],
    points: Any,
    theta: float | None = None,
    *,
    by: None = None,
    cover: float | None = None,
    buffer: float = 0.0,
) -> Hull[Block]: ...
@overload
def hull(
    space: SpaceOf[Block],
    points: Any,
    theta: float | None = None,
    *,
    by: Any = None,
    cover: float | Sequence[float] | None = None,
    buffer: float = 0.0,
) -> Any: ...
def hull(
    space: SpaceOf[Block],
    points: Any,
    theta: float | None = None,
    *,
    by: Any = None,
    cover: float | Sequence[float] | None = None,
    buffer: float = 0.0,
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
        out, the error suggests some, as `Chain.suggest` does.
    by : str, list of str or array-like, optional
        The column or columns that name each point's group, or the names themselves.
        Each group gets its own hull. One that
        cannot be hulled gives a warning, and is listed in `Hulls.failed`.
    cover : float or list of float, optional
        Take only this share of the points, such as 0.95: those with the least mean of min(d, θ)² to all points.
        `Hull.set_aside` lists the others. Several shares give nested hulls.
    buffer : float, default 0
        In the plane and on the globe, grow each block by this distance, in the unit of θ.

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
    if is_partitioned(points) and not (by is None and cover is None):
        raise InputError("by and cover need all points in memory.", advice="Call .compute() on them first.")
    if theta is None:
        if by is None:
            found = [] if is_partitioned(points) else chain(space, points).suggest()
        else:
            (_, found), _ = suggestions_by(space, points, by)
        raise WrongType(
            "hull needs a theta.", advice=f"Try {some(found or ['a distance, or inf for the convex hull'])}."
        )
    request = request_of(space, theta, cover, buffer)
    if by is not None:
        of_groups, faults = hulls_by(space, points, by, request)
        if faults:
            name, fault = next(iter(faults.items()))
            lead = f"No hull for {counted(len(faults), 'group')}, which `failed` lists. In {name!r}: "
            warn(message_of(fault).after(lead))
        return of_groups
    if is_partitioned(points):
        whole = partitioned_hull(space, points, request.theta)
        return _finished(whole._space, whole._region, Exact(theta=request.theta), request.radius)
    space, (points,) = holding(space, points=vetted(space, points))
    space, rows, corners = bound(space, points, "points")
    space, rows, _ = spanned_by(space, rows, rows[:0])
    remark_on_points(space, rows)
    if corners:
        group = Group(space, rows, corners.rows, corners.parts)
    else:
        group = Group(space, rows, np.arange(len(rows)), None)
    hulls = _hulls_of(group, request)
    if not request.is_nested:
        return hulls[0]
    members = [Member(None, group.size, one) for one in hulls]
    return Hulls(Family(space, members, is_grouped=False, is_nested=True), {})


def _share(given: Any) -> float:
    if isinstance(given, bool) or not isinstance(given, numbers.Real) or not 0 < float(given) <= 1:
        raise InputError(f"cover is {given!r}, but must be above 0 and at most 1: 0.95 is 95%.")
    return float(given)


def _check_buffer(space: Space, radius: float) -> None:
    if not isinstance(space, Buffers):
        flags = Option("space", "polygons") + " or " + Option("lonlat", True)
        raise InputError(
            "A buffer is for polygons: in the plane, or on the globe.",
            advice="Use Polygons(), LonLat() or Sphere()"
            + ForCommands("; on the command line, " + flags)
            + ".",
        )
    if radius > LARGEST / 2:
        raise InputError(f"buffer is {radius:g}.", advice="Give a finite distance, in the unit of θ.")


def request_of(space: Space, theta: Any, cover: Any, buffer: Any) -> Request:
    is_nested = isinstance(cover, list | tuple) or np.ndim(cover) > 0
    if not is_nested:
        cover = [] if cover is None else [cover]
    shares = tuple(sorted(set(map(_share, cover))))
    if is_nested and not shares:
        raise InputError("cover is empty.", advice="Give a share such as 0.95, or a list of them.")
    if radius := _arguments.length(buffer, "buffer"):
        _check_buffer(space, radius)
    return Request(checked_theta(space, theta, "theta"), shares, radius, is_nested)


def _finished(space: Space, region: Region, origin: Exact | Covered, radius: float) -> Hull:
    """With the buffer, if there is one."""
    if radius:
        assert isinstance(space, Buffers)
        space, region = space._buffered(region, radius)
    remark_on_blocks(space, region)
    if radius:
        buffered = Buffered(theta=origin.theta, buffer=radius, cover=origin.cover, strays=origin.strays)
        return Hull(space, region, buffered)
    return Hull(space, region, origin)


def _region_of(space: Space, rows: Array, theta: float) -> Region:
    if len(rows) and (regions := hulls_at_once(space, [rows], theta)):
        return regions[0]
    return space._hull_of(rows, theta)


def _hulls_of(group: Group, request: Request) -> list[Hull]:
    """One for each share."""
    space, rows = group.space, group.rows
    theta = request.theta
    if not request.shares:
        if group.parts is None:
            region = _region_of(space, rows, theta)
        else:
            region = space._hull_of(seeds(space, rows, group.parts), theta)
        return [_finished(space, region, Exact(theta=theta), request.radius)]
    if group.parts is not None and not np.diff(group.parts).all():
        raise InputError(
            "cover ranks points, but here are lines or polygons.", advice="Drop it, or use their centroids."
        )
    remoteness = space._remoteness(rows, theta, request.shares) if len(rows) else np.empty(0)
    hulls = []
    for share in request.shares:
        kept = covered(remoteness, share) if len(rows) else np.empty(0, bool)
        strays = Strays(tuple(np.unique(group.positions[~kept]).tolist()))
        origin = Covered(theta=theta, cover=share, strays=strays)
        hulls.append(_finished(space, _region_of(space, rows[kept], theta), origin, request.radius))
    return hulls


def hulls_by(
    space: Space, points: Any, by: Any, request: Request, reason: Callable[[InputError], str] = str
) -> tuple[Hulls, Faults]:
    """Also gives the error of each group that has no hull. If none has one, the first error is raised.

    `reason` words those errors for `Hulls.failed`.
    """
    shared, groups, faults = bound_groups(space, points, by)
    are_plain = not request.shares and all(
        one.space is shared and one.parts is None for one in groups.values()
    )
    if are_plain and (regions := hulls_at_once(shared, [one.rows for one in groups.values()], request.theta)):
        origin = Exact(theta=request.theta)
        found = {
            name: [_finished(shared, region, origin, request.radius)]
            for name, region in zip(groups, regions, strict=True)
        }
    else:
        found = for_each("Finding hulls", groups, partial(_hulls_of, request=request), faults)
    if faults and not found:
        raise next(iter(faults.values()))
    members = [Member(name, groups[name].size, one) for name, hulls in found.items() for one in hulls]
    failed = {name: reason(fault) for name, fault in faults.items()}
    return Hulls(Family(shared, members, is_grouped=True, is_nested=request.is_nested), failed), faults


def suggestions_by(space: Space, points: Any, by: Any) -> tuple[tuple[Space, list[Suggestion]], Faults]:
    """The groups' space with values of θ to try for all of them, and the error of each group that has no say."""
    shared, groups, faults = bound_groups(space, points, by)
    return (shared, suggest(groups, checked_tau(space, None), faults)), faults
