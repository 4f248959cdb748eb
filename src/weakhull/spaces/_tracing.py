"""Following a block's edges in degrees, where they are curves, and cutting the result as GeoJSON wants it."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from weakhull.basics import Floats, Ints
from weakhull.basics._documents import Document

MOST_SAG = 0.05  # km by which the middle of a line that is straight in degrees may miss the edge
MARGIN = 0.001  # km around a block in its covering shape
PIECE = 25.0  # km between the vertices of an exported edge, at most
DIGITS = 10  # of a degree: undoes the rounding of the way to a map or a vector, and back

Convert = Callable[[Floats], Floats]


def one_spelling(degrees: Floats) -> Floats:
    """Longitudes from −180 up to 180, and 0 at the poles. A decimal stays one: 350.1 is −9.9."""
    degrees = degrees.copy()
    beyond = np.flatnonzero((degrees[:, 0] >= 180) | (degrees[:, 0] < -180))
    given = degrees[beyond, 0]
    turned = given - np.copysign(360, given)
    degrees[beyond, 0] = np.where(given.round(DIGITS) == given, turned.round(DIGITS), turned)
    degrees[np.abs(degrees[:, 1]) == 90, 0] = 0
    return degrees


def _unwrapped(path: Floats, is_ring: bool) -> tuple[Floats, Ints]:
    """A path with no jump in longitude, and the place in the given one of each point.

    A pole has no longitude of its own. The path reaches it on the meridian of the point before, and leaves on that of
    the point after. A ring has its inside on the left, so between those it runs west at the north pole, and east at
    the south pole.
    """
    at_pole = np.abs(path[:, 1]) == 90
    last = len(path) - 1
    places = np.repeat(np.arange(len(path)), 1 + at_pole)
    outline = path[places]
    poles = np.flatnonzero(at_pole)
    arrivals = poles + np.arange(len(poles))
    after = 1 if is_ring else last - 1
    outline[arrivals, 0] = path[np.where(poles > 0, poles - 1, 1), 0]
    outline[arrivals + 1, 0] = path[np.where(poles < last, poles + 1, after), 0]
    steps = (np.diff(outline[:, 0]) + 180) % 360 - 180
    is_backwards = is_ring & (steps[arrivals] * np.sign(path[poles, 1]) > 90)  # a half turn may go either way
    steps[arrivals] -= 360 * np.sign(path[poles, 1]) * is_backwards
    outline[1:, 0] += 360 * np.round((outline[0, 0] + np.cumsum(steps) - outline[1:, 0]) / 360)
    return outline, places


def traced(
    corners: Floats, to_degrees: Convert, from_degrees: Convert, most_sag: float, piece: float
) -> Floats:
    """A ring or segment in degrees, with no jump at the antimeridian, and enough vertices to follow it closely.

    The corners are in kilometres, on a map or in space. A ring ends where it began, or else a turn further on.
    """
    path = np.vstack([corners, corners[: int(len(corners) > 2)]])
    if corners.shape[1] == 2:  # on a map, an edge can be cut into equal pieces at once
        counts = np.ceil(np.hypot(*np.diff(path, axis=0).T) / piece).astype(int).clip(1)
        pieces = map(partial(np.linspace, endpoint=False), path[:-1], path[1:], counts)
        path = np.vstack([*pieces, path[-1:]])
    for _ in range(40):
        outline, places = _unwrapped(to_degrees(path), len(corners) > 2)
        halfway = from_degrees(to_degrees((path[:-1] + path[1:]) / 2))
        middles = ((outline[:-1] + outline[1:]) / 2)[np.diff(places) > 0]
        sag = np.linalg.norm(from_degrees(middles) - halfway, axis=1)
        if not len(
            cuts := np.flatnonzero((sag > most_sag) | (np.linalg.norm(np.diff(path, axis=0), axis=1) > piece))
        ):
            break
        path = np.insert(path, cuts + 1, halfway[cuts], axis=0)
    return outline


def over_the_pole(outline: Floats) -> Floats:
    """A ring that ends a turn further on goes round a pole, and is closed there, from its nearest vertex."""
    if abs(turned := outline[-1, 0] - outline[0, 0]) < 270:
        return outline
    pole = math.copysign(90, turned)
    first = int((outline[:-1, 1] * pole).argmax())
    outline = np.vstack([outline[first:], outline[1 : first + 1] + (round(turned / 360) * 360, 0)])
    return np.vstack([outline, [outline[-1, 0], pole], [outline[0, 0], pole]])


def cut_at_antimeridian(outline: Floats, closed: bool) -> Document:
    """As RFC 7946 asks: counter-clockwise, and with no part that crosses."""
    import shapely.ops

    whole = (
        shapely.make_valid(shapely.Polygon(over_the_pole(outline))) if closed else shapely.LineString(outline)
    )
    parts = []
    for shift in range(-720, 721, 360):
        piece = whole.intersection(shapely.box(shift - 180, -90, shift + 180, 90))
        moved = shapely.transform(piece, lambda points, by=shift: (points - (by, 0)).round(DIGITS))
        parts += [
            part
            for part in shapely.get_parts(moved)
            if shapely.get_dimensions(part) == shapely.get_dimensions(whole) and not part.is_empty
        ]
    cut = shapely.union_all(shapely.make_valid(parts)) if len(parts) != 1 else parts[0]
    if cut.geom_type == "GeometryCollection":  # mending a ring has left loose lines
        cut = shapely.union_all([part for part in cut.geoms if part.area])
    return dict(shapely.ops.orient(cut).__geo_interface__)
