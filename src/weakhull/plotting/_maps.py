"""Maps in longitude and latitude: where to centre them, and their land."""

import functools
import math
from importlib import resources

import numpy as np

from weakhull.basics import Floats

KM_A_DEGREE = 111.195
CREDIT = "Coastlines: Natural Earth"
_STEPS_A_DEGREE = 100  # in the file
_NARROWEST = 1.0  # in degrees. The shores can be kilometres off, which would put a town in the sea.


@functools.cache
def _coastlines() -> list[Floats]:
    with (
        resources.files(__package__).joinpath("coastlines.npz").open("rb") as stream,
        np.load(stream) as data,
    ):
        return np.split(np.cumsum(data["steps"], axis=0) / _STEPS_A_DEGREE, data["starts"])


def land(left: float, right: float, bottom: float, top: float) -> list[Floats] | None:
    """The closed shores that reach into a frame, with the land on their left. None if they are too coarse for it."""
    if max(right - left, top - bottom) < _NARROWEST:
        return None
    rings = []
    for ring in _coastlines():
        (west, south), (east, north) = ring.min(axis=0), ring.max(axis=0)
        for shift in (-360, 0, 360):
            if west + shift < right and east + shift > left and south <= top and north >= bottom:
                rings.append(ring + (shift, 0))
    return rings


def central_meridian(points: Floats) -> float:
    """Opposite the widest stretch of longitudes that has no point; or 0, if that is as good."""
    longitudes = np.sort(points[:, 0] % 360)
    if not len(longitudes):
        return 0.0
    gaps = np.diff(longitudes, append=longitudes[0] + 360)
    start = longitudes[gaps.argmax()]
    usual = gaps[np.searchsorted(longitudes, 180, side="right") - 1]
    return (
        0.0
        if gaps.max() < max(1.3 * usual, 20) and gaps.max() < 180
        else float((start + gaps.max() / 2) % 360 - 180)
    )


def around(points: Floats, centre: float) -> Floats:
    """The same places, within half a turn of a meridian."""
    return np.asarray(points - np.round((points[:, :1] - centre) / 360) * (360, 0))


def rings_around(rings: list[Floats], centre: float) -> tuple[list[Floats], list[int]]:
    """Each ring wherever it shows on that map, which may be at both edges; and which ring each copy is."""
    copies = []
    for index, ring in enumerate(rings):
        first = math.ceil((centre - 180 - ring[:, 0].max()) / 360)
        last = math.floor((centre + 180 - ring[:, 0].min()) / 360)
        copies += [(ring + (360 * turn, 0), index) for turn in range(first, last + 1)]
    return [ring for ring, _ in copies], [index for _, index in copies]


def frame_on_globe(points: Floats, centre: float) -> tuple[float, float, float, float, float]:
    """The left, right, bottom and top of a map of some points; and the length of a degree east beside one north."""
    (left, bottom), (right, top) = (
        (points.min(axis=0), points.max(axis=0)) if len(points) else ((-180, -90), (180, 90))
    )
    squeeze = 1.0 if top - bottom > 90 else max(math.cos(math.radians((top + bottom) / 2)), 0.2)
    width, height = min(right - left, 360) * squeeze, top - bottom
    room = 0.12 * max(width, height) or 1.0
    across, up = (room + max(height / 2 - width, 0) / 2) / squeeze, room + max(width / 2 - height, 0) / 2
    return (
        max(left - across, centre - 180),
        min(right + across, centre + 180),
        max(bottom - up, -90),
        min(top + up, 90),
        squeeze,
    )


def degree_text(value: float, ends: str) -> str:
    """`ends` is "WE" or "SN"."""
    value = round((value + 180) % 360 - 180 if abs(value) > 180 else value, 9)
    return f"{abs(value):.9g}°{ends[int(value > 0)] if value % 180 else ''}"
