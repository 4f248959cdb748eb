"""Operating ranges: the largest box inside one block of a hull."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from weakhull.basics import Floats, InputError, flag_hint
from weakhull.geometry._faces import Faces, faces_of
from weakhull.geometry._flats import Flat
from weakhull.geometry._inner_box import inner_box
from weakhull.protocols._space import Region, Space
from weakhull.spaces._blockwise import BlockRegion, BlockSpace
from weakhull.spaces._fenced import FencedRegion

Ends = tuple[Floats, Floats]


def check_has_boxes(space: Space, region: Region) -> None:
    traits = space._traits
    if (
        not isinstance(space, BlockSpace)
        or traits.shape not in ("box", "polygon", "polytope")
        or traits.fixed_crs
    ):
        raise InputError(
            f"The blocks of {space!r} have no straight faces for a box to lie within.",
            advice="Use a hull of Boxes(), Polygons() or Polytopes().",
        )
    if not len(region):
        raise InputError(
            "This hull has no block, so no box is inside it.", advice="Learn it from some points."
        )


def read_set_point(space: Space, given: Any) -> Floats:
    one = given.to_dict() if hasattr(given, "to_dict") and np.ndim(given) == 1 else given
    rows = space._read(
        one if isinstance(one, Mapping) or np.ndim(one) == 2 else [np.ravel(one)], "values of around"
    )
    if len(rows) != 1:
        raise InputError(
            f"around has {len(rows):,} points.", advice="Give one value for each column.", option="around"
        )
    return np.asarray(rows[0])


def largest_box(space: Space, region: Region, centre: Floats | None) -> Ends:
    """In a flat, a box of the free columns, with the ranges that it leaves to the others."""
    assert isinstance(region, BlockRegion)
    flat = space._features().flat
    blocks = np.arange(len(region))
    if centre is not None:
        blocks = _holders(space, region, centre)
    if isinstance(region, FencedRegion):
        lower, upper = np.moveaxis(np.array([one.box for one in region.fenced]), 1, 0)
    else:
        lower, upper = region.shapes.corners
    free = flat.free if flat else np.arange(lower.shape[1])
    best = None
    # No box is larger than the one around its block, so most blocks need no look.
    sizes = [_size((lower[block, free], upper[block, free])) for block in blocks.tolist()]
    for bound, block in sorted(zip(sizes, (-blocks).tolist(), strict=True), reverse=True):
        if best is not None and bound <= _size(best):
            break
        around = lower[-block, free], upper[-block, free]
        box = _in_block(space, region, -block, around, None if centre is None else centre[free])
        if best is None or _size(box) > _size(best):
            best = box
    assert best is not None
    return _with_the_rest(best, flat) if flat else best


def _with_the_rest(box: Ends, flat: Flat) -> Ends:
    middle = flat.lifted((box[0] / 2 + box[1] / 2)[None])[0]
    reach = (box[1] - box[0]) / 2 @ np.abs(flat.basis)
    return middle - reach, middle + reach


def _holders(space: Space, region: BlockRegion, centre: Floats) -> Any:
    if (first := int(region.block_of(centre[None])[0])) < 0:
        nearest = ", ".join(space._features().place_texts(region.nearest_points(centre[None])[0]))
        raise InputError(
            "The set point is outside the hull, so no box around it is inside.",
            advice=f"The nearest point inside is ({nearest}). Give around"
            + flag_hint("around")
            + " a point well beyond that.",
            option="around",
        )
    lower, upper = region.boxes()
    place = region._geometry.located(centre)
    near = np.flatnonzero(((lower <= place) & (place <= upper)).all(axis=1))
    return np.union1d(
        [first], [one for one in near if region.take(np.array([one])).holds(centre[None])[0]]
    ).astype(int)


def _size(box: Ends) -> tuple[int, float]:
    """The number of columns in which it has a width, and the log of its volume in those."""
    widths = (box[1] - box[0])[box[1] > box[0]]
    return len(widths), float(np.log(widths).sum())


def _in_block(space: Space, region: BlockRegion, block: int, around: Ends, centre: Floats | None) -> Ends:
    lower, upper = around
    if space._traits.shape == "box":
        if centre is None:
            return around
        reach = np.minimum(centre - lower, upper - centre)
        return np.maximum(centre - reach, lower), np.minimum(centre + reach, upper)
    flat = space._features().flat
    faces: Faces
    if isinstance(region, FencedRegion):
        faces = region.fenced[block].within(flat).faces
    else:
        vertices = region.shapes.block(block)[:, flat.free if flat else slice(None)]
        faces = faces_of(vertices)
    box = inner_box(faces, lower, upper, centre)
    if centre is None and not isinstance(region, FencedRegion) and not _size(box)[0]:
        return vertices[0], vertices[0]  # rounding may leave any other point beside a thin block
    return box


def short_box(lower: Floats, upper: Floats, flat: Flat | None) -> Ends:
    """Rounded inwards, to about a hundredth of each width."""
    lower, upper = lower.copy(), upper.copy()
    for column in np.flatnonzero(upper > lower).tolist():
        digits = 2 - math.floor(math.log10(upper[column] - lower[column]) + 0.3)
        unit = 10.0**-digits
        lower[column] = round(math.ceil(lower[column] / unit - 1e-5) * unit, digits)
        upper[column] = round(math.floor(upper[column] / unit + 1e-5) * unit, digits)
    return _with_the_rest((lower[flat.free], upper[flat.free]), flat) if flat else (lower, upper)
