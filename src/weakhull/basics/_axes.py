"""Telling by their names which two columns are a place's coordinates, and which of them is which."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from itertools import product
from typing import NamedTuple

WGS84 = "EPSG:4326"
"""Longitude and latitude in degrees, in that order."""

# For the east and for the north axis: whole words, and letters that may be fused with others, as in INTPTLAT.
_DEGREES = (
    (
        r"lons?|longs?|lng|longitud[a-z]*|lae?ngengrad|lengtegraad|[经經経]度|долгота",
        "longitude|long|lon|lng",
    ),
    (r"lats?|latitud[a-z]*|breitengrad|breedtegraad|[纬緯]度|широта", "latitude|lat"),
)
_PLANE = (
    (r"x|eastings?|rechtswert", "x(?=[ck]oord|pos)|(?<=utm)[xe]|(?<=oord)x"),
    (r"y|northings?|hochwert", "y(?=[ck]oord|pos)|(?<=utm)[yn]|(?<=oord)y"),
)
_WORD = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|[0-9]+|[^\W\d_]+")
_MAIN = re.compile("(decimal|location|dd|deg|degrees|wgs84)+")  # as opposed to verbatim, or a second estimate


class Axes(NamedTuple):
    east: str
    north: str
    in_degrees: bool


class _Clue(NamedTuple):
    in_degrees: bool
    is_north: bool
    rest: str  # of the name
    is_sure: bool  # the `lat` in `population` means nothing unless there is a `popu_lon_ion` too


def _clue(name: str) -> _Clue | None:
    bare = "".join(one for one in unicodedata.normalize("NFKD", name) if not unicodedata.combining(one))
    words = [word.lower() for word in _WORD.findall(bare)]
    fused = "".join(words)
    for family in (_DEGREES, _PLANE):
        found = [
            _Clue(family is _DEGREES, bool(axis), "".join(words[:place] + words[place + 1 :]), True)
            for axis, place in product(range(2), range(len(words)))
            if re.fullmatch(family[axis][0], words[place])
        ]
        if found:
            return found[0] if len(found) == 1 else None
    for family, axis in product((_DEGREES, _PLANE), range(2)):
        if match := re.search(family[axis][1], fused):
            rest = fused[: match.start()] + fused[match.end() :]
            return _Clue(family is _DEGREES, bool(axis), rest, match[0].endswith("itude"))
    return None


def is_degrees(name: str) -> bool:
    """Whether a column is surely a longitude or a latitude."""
    return (clue := _clue(name)) is not None and clue.in_degrees and clue.is_sure


def is_latitude(name: str) -> bool:
    return (clue := _clue(name)) is not None and clue.in_degrees and clue.is_north


def likeliest_axes(columns: Iterable[str], degrees_first: bool = False) -> list[Axes]:
    """The pairs of columns that have the best claim to be the coordinates. Several means that none is better."""
    clues = [(name, clue) for name in columns if (clue := _clue(name))]
    easts, norths = ([one for one in clues if one[1].is_north == side][:100] for side in (False, True))
    ranked: dict[tuple[bool, ...], list[Axes]] = {}
    for (east, one), (north, other) in product(easts, norths):
        is_match = one.rest == other.rest
        in_degrees = one.in_degrees and other.in_degrees
        if (is_match and not one.rest) or (
            one.in_degrees == other.in_degrees and (is_match or (one.is_sure and other.is_sure))
        ):
            is_plain = is_match and not one.rest
            is_main = _MAIN.fullmatch(one.rest) is not None
            rank = degrees_first and in_degrees, is_plain, in_degrees, is_match, is_main
            ranked.setdefault(rank, []).append(Axes(east, north, in_degrees))
    best = max(ranked, default=())
    return ranked.get(best, [])[: 1 if best and best[1] else None]


def axes_among(columns: Iterable[str], degrees_first: bool = False) -> Axes | None:
    """The one pair of columns that are named as coordinates, if there is just one."""
    found = likeliest_axes(columns, degrees_first)
    return found[0] if len(found) == 1 else None


def north_is_first(columns: Sequence[str] | None) -> bool:
    """Whether two columns are named as latitude and then longitude, or as y and then x."""
    if columns is None or len(columns) != 2:
        return False
    if axes := axes_among(columns):
        return axes.north == columns[0]
    told = [
        clue.is_north != place
        for place, name in enumerate(columns)
        if is_degrees(name) and (clue := _clue(name))
    ]
    return told == [True]
