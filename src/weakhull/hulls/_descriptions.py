"""A space and its blocks in words, for summaries, tables and pictures."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from weakhull.basics import Floats, column_text, counted, number, some
from weakhull.basics._documents import Document
from weakhull.basics._wording import signed_sum, significant
from weakhull.geometry._faces import box_faces
from weakhull.protocols._abilities import HasMatrix
from weakhull.protocols._blocks import faces_of_block, kept_faces
from weakhull.protocols._conditions import Condition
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


def _short(bound: float, span: float) -> float:
    """One with many digits is rounded to about a ten-thousandth of the span of its sum."""
    if significant(bound, 11) == significant(bound, 8):
        return significant(bound, 8)
    return round(float(bound), 4 - math.floor(math.log10(span)))


def face_lines(block: Polytope, features: Features) -> list[str]:
    """A range for each column, and then the slanted faces. In each, the factor with the greatest effect is 1."""
    names = [column_text(name) for name in features.kinds]
    if features.flat:
        faces = kept_faces(block) or box_faces(block.vertices.min(axis=0), block.vertices.max(axis=0))
    else:
        faces = faces_of_block(block)
    effects = np.abs(faces.normals) * (features.units or 1)
    lower, upper = np.full((2, len(names)), np.inf) * [[-1], [1]]
    sums = []
    for (normal, offset), own in zip(zip(*faces, strict=True), effects, strict=True):
        main = int(own.argmax())
        factors = normal / normal[main] * (own > 1e-9 * own[main])
        bound = _short(offset / normal[main], own.sum() / abs(normal[main]))
        if np.count_nonzero(factors) > 1:
            order = np.argsort(np.arange(len(names)) != main, kind="stable")
            terms = (
                (factors[at] < 0, f"{abs(factors[at]):.6g} * ".removeprefix("1 * ") + names[at])
                for at in order
                if factors[at]
            )
            sums.append((main, f"{signed_sum(terms)} {'<=' if normal[main] > 0 else '>='} {number(bound)}"))
        elif normal[main] > 0:
            upper[main] = min(upper[main], bound)
        else:
            lower[main] = max(lower[main], bound)
    ranges = [
        str(Condition(name, low + 0.0, high + 0.0))
        for name, low, high in zip(features.kinds, lower, upper, strict=True)
        if np.isfinite([low, high]).any()
    ]
    flat = [features.flat.text(list(features.kinds))] if features.flat else []
    return [*flat, *ranges, *(text for _, text in sorted(sums))]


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
