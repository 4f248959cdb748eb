"""Warnings of points that do not suit their space, and of hulls that are not what a user would expect."""

import numpy as np

from weakhull.basics import Array, Floats, flag_hint, warn
from weakhull.basics._axes import north_is_first
from weakhull.files._crs import MOST_STRETCH, crs_name, measure_of, stretch_at
from weakhull.geometry._rings import are_whole
from weakhull.protocols._space import Region, Space
from weakhull.spaces._blockwise import shapes_of
from weakhull.spaces._scaled import ScaledSpace
from weakhull.spaces._sphere import Sphere

_DWARFS = 20  # times the range of every other column
_ENOUGH = 10  # points, for their ranges to mean something


def remark_on_points(space: Space, rows: Array) -> None:
    """Of the points that span a hull."""
    is_plane = space._traits.shape == "polygon" and not space._traits.fixed_crs
    if isinstance(space, ScaledSpace) and space.scale is None and len(rows) >= _ENOUGH:
        _remark_on_ranges(rows, list(space._features().kinds))
    elif is_plane and len(rows) and (crs := space._features().crs):
        _remark_on_map(rows[:, ::-1] if north_is_first(space._columns) else rows, crs)


def remark_on_blocks(space: Space, region: Region) -> None:
    if isinstance(space, Sphere) and len(region) and are_whole(shapes_of(region)).any():
        warn(
            "The hull is the whole sphere: one block reaches over more than half of the globe, and so "
            "holds opposite places and everything between them.",
            advice="Use a lower θ.",
        )


def _remark_on_ranges(rows: Floats, names: list[str]) -> None:
    ranges = np.ptp(rows[:: len(rows) // 100_000 + 1], axis=0)
    if (ranges > 0).sum() > 1 and (ratio := float(ranges.max()) / float(np.sort(ranges)[-2])) >= _DWARFS:
        name = names[ranges.argmax()]
        times = f"{ratio:,.0f}" if ratio < 1e9 else "over a billion"
        warn(
            f"Column {name!r} spans {times} times as much as any other, so it nearly decides the distances alone.",
            advice="Pass scale='range'"
            + flag_hint("scale", "range")
            + " to let all count alike, or scale=1 to keep it so.",
            column=name,
        )


def _remark_on_map(points: Floats, crs: str) -> None:
    """Warn where the plane is not the globe."""
    if measure_of(crs).is_degrees:
        east = points[:, 0]
        if np.ptp(east) > 180 > np.ptp(east % 360) and np.abs(east).max() <= 180:
            warn(
                "The places lie on both sides of the antimeridian, but polygons in plain degrees go the long "
                "way round.",
                advice="Use LonLat()" + flag_hint("lonlat", True) + ", which measures in kilometres.",
            )
        return
    stretch = stretch_at(crs, points.min(axis=0) / 2 + points.max(axis=0) / 2)[1]
    if abs(stretch - 1) > MOST_STRETCH:
        warn(
            f"Here {crs_name(crs)} makes areas {stretch:.3g} times their true size.",
            advice="For true distances and areas, use LonLat()" + flag_hint("lonlat", True) + ".",
        )
