"""Coordinate reference systems, as files declare them."""

import re
import warnings

import numpy as np

from weakhull.basics import Floats, InputError, require
from weakhull.basics._axes import WGS84
from weakhull.files._source import parsing
from weakhull.files._spelling import shown

_CODE = re.compile(
    r"(?i)(?:urn:[\w:.-]*?|https?://www\.opengis\.net/def/crs/)?(EPSG|ESRI|OGC)[:/]+(?:[\d.]+[:/])?(\w+)"
)
_NAMES_A_FILE = re.compile(r"(?i)grids\s*=\s*(?!@null\b)|\b(?:init|file|model)\s*=|PARAMETERFILE|GRIDS\W*\[")


def checked_crs(declared: str, name: str) -> str:
    """One spelling for a system: its code, such as EPSG:25832, if it has one, and else its definition."""
    if code := _CODE.fullmatch(declared.strip()):
        return (
            WGS84
            if code[2].upper() in ("4326", "4979", "CRS84", "CRS84H")
            else f"{code[1].upper()}:{code[2]}"
        )
    if _NAMES_A_FILE.search(declared):
        raise InputError(
            f"{name} has a coordinate system that refers to another file, which is not opened. "
            "Convert the places to a system with an EPSG code."
        )
    pyproj = require("pyproj", "geo", "Reading a coordinate system")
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
    pyproj = require("pyproj", "geo", f"Converting {name} from its coordinate system")
    with parsing(name, f"places in {shown(source)}"), warnings.catch_warnings(action="ignore"):
        convert = pyproj.Transformer.from_crs(source, checked_crs(target, "The model"), always_xy=True)
        result = np.column_stack(convert.transform(*points.T))
    return np.where(np.isnan(points).any(axis=1, keepdims=True), np.nan, result)
