"""Coordinate reference systems, as files declare them."""

import functools
import json
import re
import warnings
from typing import NamedTuple

import numpy as np

from weakhull.basics import Floats, InputError
from weakhull.basics._axes import WGS84
from weakhull.files._source import parse_json, parsing
from weakhull.files._spelling import shown

MOST_STRETCH = 0.02  # a map that stretches by more than this earns a warning

_CODE = re.compile(
    r"(?i)(?:urn:[\w:.-]*?|https?://www\.opengis\.net/def/crs/)?(EPSG|ESRI|OGC)[:/]+(?:[\d.]+[:/])?(\w+)"
)
# The grid @null is no file, but only if it is the whole list. PROJ joins a list across spaces and plus signs.
_NAMES_A_FILE = re.compile(
    r"""(?isx) grids \b (?! =@null (?: \s+ \+? [a-z] | (?: "\]+ )? \s* $ ) )
    | \b (?: init | file | model ) (?: \W* = | ": )
    | PARAMETERFILE | "value":\ " | geoid_?model .* \bPROJ\s"""
)


def names_a_file(definition: str) -> bool:
    """Whether PROJ or GDAL might open a file for this coordinate system, given as WKT, JSON or a PROJ string."""
    texts = [definition, re.sub("[\r\n]", "", definition)]  # GDAL joins the lines of a .prj file
    if definition.lstrip().startswith("{"):  # JSON has many spellings of one text
        plain = json.dumps(parse_json(definition.encode(errors="replace"), "A coordinate system", "utf-8"))
        texts.append(re.sub(r"\\(?:u....|[a-z])", " ", plain))
    return any(map(_NAMES_A_FILE.search, texts))


def check_no_file(definition: str, name: str) -> None:
    if names_a_file(definition):
        raise InputError(
            f"{name} has a coordinate system that refers to another file, which is not opened.",
            advice="Convert the places to a system with an EPSG code.",
        )


def checked_crs(declared: str, name: str) -> str:
    """One spelling for a system: its code, such as EPSG:25832, if it has one, and else its definition."""
    if code := _CODE.fullmatch(declared.strip()):
        return (
            WGS84
            if code[2].upper() in ("4326", "4979", "CRS84", "CRS84H")
            else f"{code[1].upper()}:{code[2]}"
        )
    check_no_file(declared, name)
    import pyproj

    with parsing(name, f"places in the coordinate system {shown(declared)}"):
        system = pyproj.CRS.from_user_input(declared)
        known = system.to_authority()
        return (
            checked_crs(":".join(known), name)
            if known and _CODE.fullmatch(":".join(known))
            else system.to_wkt()
        )


def axis_names(crs: str) -> list[str]:
    return ["longitude", "latitude"] if crs == WGS84 else ["x", "y"]


def converted(points: Floats, source: str, target: str, name: str) -> Floats:
    """Rows of x and y in another system. A place that has no position there becomes infinite."""
    import pyproj

    with parsing(name, f"places in {shown(source)}"), warnings.catch_warnings(action="ignore"):
        convert = pyproj.Transformer.from_crs(source, checked_crs(target, "The model"), always_xy=True)
        result = np.column_stack(convert.transform(*points.T))
    return np.where(np.isnan(points).any(axis=1, keepdims=True), np.nan, result)


class Measure(NamedTuple):
    """The unit of a system's coordinates."""

    is_degrees: bool
    unit: str
    metres: float = 1.0  # in the unit, unless that is the degree


@functools.lru_cache(maxsize=16)
def measure_of(crs: str) -> Measure:
    if crs == WGS84:
        return Measure(True, "degree")
    import pyproj

    try:
        system = pyproj.CRS.from_user_input(checked_crs(crs, "The model"))
    except pyproj.exceptions.CRSError:
        return Measure(False, "unit")
    axis = system.axis_info[0]
    if system.is_geographic:
        return Measure(
            axis.unit_name.startswith("degree"), axis.unit_name, 6.371e6 * axis.unit_conversion_factor
        )
    return Measure(False, axis.unit_name, axis.unit_conversion_factor)


def stretch_at(crs: str, place: Floats) -> tuple[float, float]:
    """By how much a map magnifies lengths, on average, and areas around a place. 1 where that cannot be told."""
    import pyproj

    step = 100 / measure_of(crs).metres
    try:
        corners = converted(place + step * np.array([[0, 0], [1, 0], [1, 1], [0, 1]]), crs, WGS84, "The map")
    except InputError:
        return 1.0, 1.0
    area, perimeter = pyproj.Geod(ellps="WGS84").polygon_area_perimeter(*corners.T)
    return (400 / perimeter, 1e4 / abs(area)) if abs(area) > 0 else (1.0, 1.0)


def crs_name(crs: str) -> str:
    """For messages. A system that has no code is known by a long definition."""
    return crs if len(crs) < 30 else "the file's own coordinate system"
