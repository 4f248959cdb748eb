"""Noticing a few far rows that make most of a range's area, as a fix at (0, 0) does."""

from collections.abc import Mapping
from functools import partial
from typing import Any, cast

import numpy as np

from weakhull.basics import Bools, Floats, Option, Row, counted, warn
from weakhull.basics._wording import size_text
from weakhull.hulls._grouping import Group, for_each
from weakhull.hulls._held_share import region_of
from weakhull.hulls._requests import Request
from weakhull.protocols._abilities import Buffers, MapsEachGroup
from weakhull.spaces._blockwise import BlockSpace

_BULK = 0.9  # of the rows, which are never far
_FAR = 10  # times the distance from the middle within which the bulk lies
_FEWEST = 10  # rows, for a bulk to be one
_GLANCE = 32  # rows of each group
_TRIMMED = 6  # of those, at each end


def remark_on_far_rows(groups: Mapping[Any, Group], request: Request) -> None:
    if request.covers and not request.holds:
        return
    tested = {
        name: group
        for name, group in groups.items()
        if isinstance(group.space, Buffers) and group.parts is None and len(group.rows) >= _FEWEST
    }
    if not tested:
        return
    is_suspect = _may_have_far_rows(list(tested.values()))
    suspects = {name: tested[name] for name, is_one in zip(tested, is_suspect, strict=True) if is_one}
    remark = _remark_on_holding if request.holds else partial(_remark_on_area, theta=request.theta or 0.0)
    if list(suspects) == [None]:
        remark(suspects[None])
    elif suspects:
        for_each("Checking far rows", suspects, remark, {})


def _may_have_far_rows(groups: list[Group]) -> Bools:
    """At a glance, for all groups at once: whether the whole extent dwarfs that of the middle of some rows."""
    sizes = np.array([len(group.rows) for group in groups])
    starts = np.cumsum(sizes) - sizes
    rows = np.concatenate([group.rows for group in groups]) if len(groups) > 1 else groups[0].rows
    whole = np.maximum.reduceat(rows, starts) - np.minimum.reduceat(rows, starts)
    glanced = np.sort(rows[starts[:, None] + np.arange(_GLANCE) * sizes[:, None] // _GLANCE], axis=1)
    middle = glanced[:, -1 - _TRIMMED] - glanced[:, _TRIMMED]
    return np.asarray(whole.max(axis=1) > _FAR / 2 * middle.max(axis=1))


def _far_rows(group: Group) -> tuple[Bools, int]:
    """And the farthest among the user's points."""
    places: Floats = cast(BlockSpace, group.space)._geometry().located(group.rows)
    distances = np.linalg.norm(places - np.median(places, axis=0), axis=1)
    bulk = np.quantile(distances, _BULK, method="lower")
    return (distances > _FAR * bulk) & (bulk > 0), int(group.positions[distances.argmax()])


def _remark_on_holding(group: Group) -> None:
    is_far, row = _far_rows(group)
    if is_far.any():
        warn(
            f"The range must allow for {counted(int(is_far.sum()), 'far point')}, which may make it much larger. "
            + Row(row, "points")
            + " is the farthest.",
            advice="Check those coordinates, and leave out any that are wrong.",
            row=row,
        )


def _remark_on_area(group: Group, theta: float) -> None:
    space = cast(BlockSpace, group.space)
    is_far, row = _far_rows(group)
    if not is_far.any():
        return
    whole = region_of(space, group.rows, theta).volume(False)
    near = group.rows[~is_far]
    if isinstance(space, MapsEachGroup):  # the far rows have moved the map too
        space, near = type(space)()._bind(space._shown(near), "points")
    without = region_of(space, near, theta).volume(False)
    if 0 < without < whole / 2:
        unit = " km²" if space._traits.fixed_crs else ""
        warn(
            f"Most of the area comes from {counted(int(is_far.sum()), 'far point')}. Without, it is "
            f"{size_text(without)}{unit}, and not {size_text(whole)}. "
            + Row(row, "points")
            + " is the farthest.",
            advice="Check those coordinates. To set far points aside, pass " + Option("cover", _BULK) + ".",
            row=row,
        )
