"""The hulls of one group of points: of all or of a share, with a buffer, or chosen to hold a share of new points."""

from typing import cast

import numpy as np

from weakhull.basics import InputError, Ints, Option, warn
from weakhull.basics._wording import percent
from weakhull.engines.cover._ranks import rank_of
from weakhull.hulls._grouping import Group
from weakhull.hulls._held_share import Core, HeldShare, KnownShare, Recipe, ShareOnFolds, cores_of, region_of
from weakhull.hulls._holding import plans_for
from weakhull.hulls._hull import Hull
from weakhull.hulls._origins import Buffered, Covered, Exact, Holding, Origin, Strays
from weakhull.hulls._requests import Request
from weakhull.hulls._shapes import seeds
from weakhull.protocols._abilities import Buffers, is_a_map
from weakhull.protocols._space import Region, Space
from weakhull.spaces._remarks import remark_on_blocks


def ranges_of(group: Group, request: Request, is_tested: bool) -> list[Hull]:
    """One for each share. If a range `is_tested`, it can state its held-out share."""
    space, rows = group.space, group.rows
    if (request.covers or request.holds) and group.parts is not None and not np.diff(group.parts).all():
        raise InputError(
            f"{'holds' if request.holds else 'cover'} ranks points, but here are lines or polygons.",
            advice="Drop it, or use their centroids.",
        )
    order = None if request.order is None else request.order[group.positions]
    if request.holds:
        return _holding(group, order, request)
    theta = cast(float, request.theta)

    def held_out(cover: float) -> HeldShare:
        if not (is_tested and is_a_map(space) and group.parts is None):
            return KnownShare(None)
        return ShareOnFolds(space, rows, order, Recipe(theta, cover, request.radius or 0.0))

    if not request.covers:
        if group.parts is None:
            region = region_of(space, rows, theta)
        else:
            region = space._hull_of(seeds(space, rows, group.parts), theta)
        return [finished(space, region, Exact(theta=theta, held_out=held_out(1.0)), request.radius)]
    hulls = []
    for cover, core in zip(request.covers, cores_of(space, rows, theta, request.covers), strict=True):
        _remark_on_ties(cover, core)
        origin = Covered(
            theta=theta, cover=cover, kept=_kept(core), strays=_strays(group, core), held_out=held_out(cover)
        )
        hulls.append(finished(space, core.region, origin, request.radius))
    return hulls


def _holding(group: Group, order: Ints | None, request: Request) -> list[Hull]:
    hulls = []
    plans = plans_for(group.space, group.rows, order, request)
    for share, (plan, core) in zip(request.holds, plans, strict=True):
        origin = Holding(
            holds=share,
            held_out=KnownShare(plan.backed),
            theta=plan.recipe.theta,
            cover=plan.recipe.cover,
            kept=_kept(core),
            buffer=plan.recipe.radius,
            strays=_strays(group, core),
        )
        hulls.append(_grown(group.space, core.region, origin))
    return hulls


def _kept(core: Core) -> float | None:
    return float(core.is_kept.mean()) if len(core.is_kept) else None


def _strays(group: Group, core: Core) -> Strays:
    return Strays(tuple(np.unique(group.positions[~core.is_kept]).tolist()))


def _remark_on_ties(cover: float, core: Core) -> None:
    """Where ties keep over half of the points that were to be set aside, and more than a pair."""
    count = len(core.is_kept)
    meant = rank_of(cover, count) + 1
    if (extra := int(core.is_kept.sum()) - meant) > 1 and 2 * extra > count - meant:
        warn(
            f"The cover of {percent(cover)} keeps {meant + extra:,} of the {count:,} points, since many are equally "
            "central.",
            advice="Points tie if they are at one place, or if none is within θ of them. A larger "
            + Option("theta")
            + " tells lone points apart.",
        )


def finished(space: Space, region: Region, origin: Exact | Covered, radius: float | None) -> Hull:
    """With the buffer, if there is one."""
    if not radius:
        return _grown(space, region, origin)
    buffered = Buffered(
        theta=origin.theta,
        buffer=radius,
        cover=origin.cover,
        kept=origin.kept,
        strays=origin.strays,
        held_out=origin.held_out,
    )
    return _grown(space, region, buffered)


def _grown(space: Space, region: Region, origin: Origin) -> Hull:
    if origin.buffer:
        space, region = cast(Buffers, space)._buffered(region, origin.buffer)
    remark_on_blocks(space, region)
    return Hull(space, region, origin)
