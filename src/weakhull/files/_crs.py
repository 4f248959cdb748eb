"""Coordinate reference systems, as files declare them."""

import json
import re
import warnings

import numpy as np

from weakhull.basics import Floats, InputError, require
from weakhull.basics._axes import WGS84
from weakhull.files._source import parse_json, parsing
from weakhull.files._spelling import shown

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
            f"{name} has a coordinate system that refers to another file, which is not opened. "
            "Convert the places to a system with an EPSG code."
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
