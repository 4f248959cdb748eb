"""What the scenes of ranges on a map share: a title in words, and the curve of area against the number of points."""

import math
from collections.abc import Sequence
from typing import Any

from weakhull.basics import Floats, counted
from weakhull.basics._wording import percent, significant
from weakhull.hulls._accumulation import accumulation_curve
from weakhull.hulls._hulls_model import shortfall
from weakhull.hulls._origins import Buffered, Covered, Exact, Holding, Relaxed
from weakhull.plotting._scenes._axes import ground_unit
from weakhull.protocols._abilities import Buffers, is_a_map

_MOST_CURVES = 30


def title_in_words(hulls: Sequence[Any], n_groups: int | None = None) -> str | None:
    """None unless the hulls lie on a map, and their usual title would speak of θ."""
    if not hulls:
        return None
    first = hulls[0]
    origin, space = first._origin, first._space
    is_range = origin.stop is None and isinstance(origin, Exact | Covered | Buffered | Holding)
    if not is_a_map(space) or not (space._features().crs or (is_range and (n_groups or origin.share))):
        return None

    def length(value: float) -> str:
        return f"{significant(value, 3):,g}{ground_unit(space) if isinstance(space, Buffers) else ''}"

    if not is_range:
        areas = counted(first.n_blocks, "region")
        if isinstance(origin, Exact) and not any(origin.strays):
            return f"{areas} that no negative enters"
        return areas if isinstance(origin, Relaxed) and not any(origin.strays) else None
    subject = "Range" if n_groups is None else f"Ranges of {counted(n_groups, 'group')}"
    shares = ", ".join(map(percent, sorted({one._origin.share or 1 for one in hulls})))
    if origin.holds:
        return f"{subject} for {shares} of new places{shortfall(hulls)}"
    which = f"the central {shares} of the places" if origin.cover else "all places"
    if first.theta < math.inf:
        how = f"joined up to {length(origin.theta)} apart"
    elif isinstance(space, Buffers):
        how = "in one polygon each" if n_groups else "in one polygon"
    else:
        how = "with the shortest ways between them"
    around = f", plus {length(origin.buffer)} around" if origin.buffer else ""
    return f"{subject} over {which}, {how}{around}"


def accumulation_curves(hulls: Sequence[Any], places: Sequence[Floats]) -> list[Floats]:
    """For ranges of a share, each with its group's places. Nothing if there are no places, or too many groups."""
    origin, space = hulls[0]._origin, hulls[0]._space
    if not (
        origin.share and isinstance(space, Buffers) and len(hulls) <= _MOST_CURVES and all(map(len, places))
    ):
        return []
    return [
        accumulation_curve(one._space, one._space._reread(own), one._origin)
        for one, own in zip(hulls, places, strict=True)
    ]
