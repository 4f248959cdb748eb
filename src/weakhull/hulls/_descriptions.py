"""A space and its blocks in words, for summaries, tables and pictures."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from weakhull.basics import Floats, counted, some
from weakhull.basics._documents import Document
from weakhull.protocols._abilities import HasMatrix
from weakhull.protocols._features import Features
from weakhull.protocols._space import Space
from weakhull.protocols._traits import Traits
from weakhull.spaces._on_streets import WithStreets
from weakhull.spaces._polytope import Polytope
from weakhull.spaces.inputs._coordinates import objects
from weakhull.spaces.streets._noding import is_place_name


def describe_all(space: Space, blocks: Sequence[Any]) -> str:
    """Each block in full: subcubes as a DNF, and others one a line."""
    texts = list(map(space._describe, blocks))
    if space._traits.shape != "subcube":
        return "\n".join(texts)
    if len(texts) > 1:
        return " | ".join(f"({term})" for term in texts)
    return texts[0] if texts else "False"


def summarise(space: Space, block: Any, names: Sequence[str] | None) -> str:
    """A block in brief. The command line may know `names` for the points of a finite space."""
    match space._traits.shape:
        case "members":
            return _of_members(space, block, names)
        case "polygon" | "polytope":
            return _at(space, *block._in_brief())
    return space._describe(block)


def summarise_widened(space: Space, block: Polytope, safest: Floats) -> str:
    """By a place among its positives, since its own middle may be far from them."""
    return _at(space, block._in_brief()[0], safest)


def _at(space: Space, words: str, place: Floats | None) -> str:
    return words if place is None else f"{words} ({', '.join(space._features().place_texts(place))})"


def _of_members(space: Space, block: tuple[Any, ...], names: Sequence[str] | None) -> str:
    count = counted(len(block), *space._traits.point_noun)
    if isinstance(space, WithStreets) and space._streets and all(map(is_place_name, block)):
        # Their names are only their coordinates, so a central one says more than a list.
        places = space._streets.positions[space._vertices.places(objects(block))]
        east, north = places[np.abs(places - np.median(places, axis=0)).sum(axis=1).argmin()]
        return f"{count} around ({east:.8g}, {north:.8g})"
    if names:
        return f"{count}: {some([names[member] for member in block], 6)}"
    if isinstance(space, HasMatrix) and not space.names:
        return f"{count}: {some(block, 6)} (numbered from 0)"
    return f"{count}: {some(block, 6)}"


def volume_noun(traits: Traits, features: Features) -> str:
    """What the volume of a block is called."""
    if traits.is_finite:
        return traits.point_noun[1]
    if traits.fixed_crs:
        return "km²"
    if traits.shape == "subcube":
        return "size"
    dimension = len(features.flat.free) if features.flat else len(features.kinds)
    return {1: "length", 2: "area"}.get(dimension, "volume")


def facts_of(space: Space) -> Document:
    """What `--json` says of a space."""
    if isinstance(space, HasMatrix):
        return {"epsilon": space.tau}
    features = space._features()
    facts: Document = {}
    if features.flat:
        facts["flat"] = features.flat.text(list(features.kinds))
    if features.units is not None:
        facts["scale"] = dict(zip(features.kinds, features.units, strict=True))
    return facts
