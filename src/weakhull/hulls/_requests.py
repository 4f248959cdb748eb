"""What `hull` is asked for, once its arguments are checked."""

import numbers
from typing import Any, NamedTuple

import numpy as np

from weakhull.basics import ForCommands, InputError, Ints, Option, _arguments, suggestion
from weakhull.engines.blocks._predicates import LARGEST
from weakhull.hulls._chain import checked_theta
from weakhull.protocols._abilities import Buffers
from weakhull.protocols._space import Space
from weakhull.spaces.inputs._coordinates import named_columns
from weakhull.spaces.inputs._geometry import is_geo
from weakhull.spaces.inputs._times import is_missing

NO_BUFFER = np.float64(0).item()
"""The default. It is an object of its own, since with `holds` a buffer of 0 that is given must stay 0."""


class Request(NamedTuple):
    """With `holds`, whichever of the first three is None or empty is to be chosen."""

    theta: float | None
    covers: tuple[float, ...] = ()  # none, to cover all points
    radius: float | None = None  # of the buffer
    holds: tuple[float, ...] = ()
    is_nested: bool = False  # whether the shares came as a list, and so are keys
    order: Ints | None = None  # the rank in time of each of the user's points


def request_of(space: Space, theta: Any, cover: Any, buffer: Any, holds: Any, order: Any) -> Request:
    covers = _shares(cover, "cover")
    held = _shares(holds, "holds")
    radius = None if buffer is None or buffer is NO_BUFFER else _arguments.length(buffer, "buffer")
    if radius:
        _need_polygons(space, "A buffer")
        if radius > LARGEST / 2:
            raise InputError(f"buffer is {radius:g}.", advice="Give a finite distance, in the unit of θ.")
    if held:
        _need_polygons(space, "A range that holds a share of new points")
        if held[-1] == 1:
            raise InputError(
                "No range holds all new points.", advice="Give " + Option("holds", 0.99) + ", or less."
            )
        if len(covers) > 1:
            raise InputError(
                Option("holds") + " takes one " + Option("cover") + " at most.",
                advice="For nested ranges, give several shares to " + Option("holds") + " alone.",
            )
    return Request(
        theta=None if theta is None and held else checked_theta(space, theta, "theta"),
        covers=covers,
        radius=radius,
        holds=held,
        is_nested=_is_list(holds if held else cover),
        order=None if order is None else _ranks(order),
    )


def _is_list(given: Any) -> bool:
    return isinstance(given, list | tuple) or np.ndim(given) > 0


def _shares(given: Any, name: str) -> tuple[float, ...]:
    """Ascending."""
    if given is None:
        return ()
    shares = list(given) if _is_list(given) else [given]
    if not shares:
        raise InputError(f"{name} is empty.", advice="Give a share such as 0.95, or a list of them.")
    for share in shares:
        if isinstance(share, bool) or not isinstance(share, numbers.Real) or not 0 < float(share) <= 1:
            raise InputError(f"{name} is {share!r}, but must be above 0 and at most 1: 0.95 is 95%.")
    return tuple(sorted(set(map(float, shares))))


def _need_polygons(space: Space, subject: str) -> None:
    if not isinstance(space, Buffers):
        flags = Option("space", "polygons") + " or " + Option("lonlat", True)
        raise InputError(
            f"{subject} is for polygons: in the plane, or on the globe.",
            advice="Use Polygons(), LonLat() or Sphere()"
            + ForCommands("; on the command line, " + flags)
            + ".",
        )


def without_order(points: Any, order: Any) -> tuple[Any, Any]:
    """If `order` names a column: the points without it, and its values."""
    if not isinstance(order, str):
        return points, order
    if (columns := named_columns(points)) is None or order not in columns:
        raise InputError(
            f"order is {order!r}, but the points have no such column.{suggestion(order, columns or ())}",
            advice="Name a column, or give one time a point.",
        )
    times = columns.pop(order)
    return points.drop(columns=order) if is_geo(points) else columns, times


def _ranks(order: Any) -> Ints:
    times = np.asarray(order)
    if times.ndim != 1:
        raise InputError(
            f"order has the shape {times.shape}.", advice="Give one time a point.", option="order"
        )
    lacking = np.fromiter(map(is_missing, times), bool) if times.dtype == object else times != times
    if lacking.any():
        raise InputError(
            f"Row {lacking.argmax()} has no time in order.",
            advice="Fill it in, or leave the row out.",
            row=lacking.argmax(),
            option="order",
        )
    try:
        if times.dtype.kind in "OU" and any(isinstance(time, str) for time in times):
            times = np.array([time.removesuffix("Z") for time in map(str, times)], "datetime64[us]")
        return np.unique(times, return_inverse=True)[1]
    except (TypeError, ValueError):
        raise InputError(
            "The values of order cannot be put in the order of time.",
            advice="Give numbers or dates, or text such as 2024-03-01 12:30.",
            option="order",
        ) from None
