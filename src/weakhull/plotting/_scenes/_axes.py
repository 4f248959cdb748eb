"""The one or two columns that a picture shows."""

from types import MappingProxyType
from typing import Literal, NamedTuple

import numpy as np

from weakhull.basics import Array, Floats
from weakhull.basics._axes import WGS84, axes_among
from weakhull.files._crs import measure_of
from weakhull.protocols._forms import Forms
from weakhull.protocols._space import Space


class Plane(NamedTuple):
    axes: list[str]  # their names: two, or fewer if the space has fewer columns
    to_scale: bool = False
    forms: Forms = MappingProxyType({})
    # With longitude and latitude for axes: whether the space is the globe, or takes degrees as plain numbers.
    map: Literal["globe", "flat", None] = None
    unit: str | None = None  # of a scale bar, if it is a projected map


def plane_of(space: Space, shown: list[int]) -> Plane:
    if space._traits.fixed_crs:
        return Plane(["longitude", "latitude"], True, map="globe")
    features = space._features()
    names = [list(features.kinds)[place] for place in shown]
    axes = axes_among(names)
    is_map = axes is not None and list(axes[:2]) == names and features.crs == WGS84
    to_scale = space._traits.norm == 2 and features.units is None
    is_projected = to_scale and axes is not None and not axes.in_degrees and len(features.kinds) == 2
    unit = ground_unit(space) or " units" if is_projected and ground_unit(space) != "°" else None
    return Plane(names, to_scale, features.forms, "flat" if is_map else None, unit)


def ground_unit(space: Space) -> str:
    """To follow a distance on a map. Empty if it is not known."""
    if space._traits.unit or not (crs := space._features().crs):
        return space._traits.unit
    measure = measure_of(crs)
    if measure.is_degrees:
        return "°"
    return " m" if measure.metres == 1 else f" {measure.unit}"


def pairs_of(width: int) -> list[list[int]]:
    return [[across, up] for up in range(width) for across in range(up)]


def flat(points: Array, shown: list[int]) -> Floats:
    """Points in the plane of the columns shown. One column lies along the x-axis."""
    return np.column_stack([points[:, shown], np.zeros((len(points), 2 - len(shown)))])
