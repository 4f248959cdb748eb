"""A hull as a model: what it predicts and says."""

import math
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import Any, cast

import numpy as np

from weakhull.basics import Array, InputError, Ints, counted
from weakhull.basics._documents import Document
from weakhull.basics._errors import Tangled
from weakhull.basics._wording import rounded_down
from weakhull.engines._tolerance import as_given
from weakhull.hulls._descriptions import describe_all, face_lines, facts_of, summarise, summarise_widened
from weakhull.hulls._union import BlockUnion
from weakhull.hulls._widening import safest_point
from weakhull.protocols._abilities import FindsFlats, refined
from weakhull.protocols._model import Model, Part
from weakhull.protocols._space import Region
from weakhull.spaces._blockwise import BlockRegion
from weakhull.spaces._on_streets import streets_of


def measured(region: Region, may_overlap: bool) -> tuple[Array, float | None] | None:
    """As `Model.volumes`."""
    if not region.is_quick():
        return None
    with suppress(Tangled):
        if region.is_quick(may_overlap):
            return region.volumes(), region.volume(may_overlap)
    return region.volumes(), None


class HullModel(Model):
    kind = "hull"
    one_class = True
    takes_shapes = True

    def __init__(self, hull: BlockUnion) -> None:
        super().__init__(hull, [1], hull._space._traits, hull._space._features(), hull._space)
        self._hull = hull
        self.origin = hull._origin
        self.version = self._oldest_format()
        if (design := self.origin.design) and design.worst < (self.origin.probability or 0):
            self.caution_for_solvers = (
                "An optimum lies in a corner, and in some corners of this region the probability falls to "
                f"{rounded_down(design.worst):.2f}. For a solver, make a strict design space."
            )
        if self.origin.given:
            proviso = self.origin.proviso
            self.caution = f"This region holds only where {proviso}. Its answers for other rows mean nothing."

    def _oldest_format(self) -> int:
        """That can hold it, so that earlier releases open as many files as they can."""
        space, origin = self._hull._space, self.origin
        if origin.probability or origin.tight or streets_of(space):
            return 3
        if isinstance(space, FindsFlats) and (space._flat or space._grain is not None):
            return 3
        return 1 if self.features.units is None else 2

    def predict(self, points: Any, outside: str | None, notify: Callable[[str], None]) -> list[str]:
        if self.caution:
            notify(self.caution)
        answers = np.array(["" if outside == "abstain" else "0", "1"], object)
        return list(answers[self._hull.contains(points).astype(int)])

    def support(self, points: Any) -> Ints:
        """The number of these points in each block. Where blocks overlap, each counts the point."""
        hull = self._hull
        if self.origin.is_hull:
            return np.bincount(hull.block_of(points) + 1, minlength=hull.n_blocks + 1)[1:]
        return cast(Ints, hull._ask(lambda region, rows: region.support(rows), points))

    def at_places(self, places: Any) -> tuple[Model, Array]:
        hull = self._hull
        space, (region,), names = refined(hull._space, [(hull._region, self.origin.longest_way)], places)
        return HullModel(hull._moved(space, region)), names

    def headline(self, noun: tuple[str, str] | None = None) -> str:
        if not self._hull.n_blocks and not any(self.origin.strays):
            return f"no {self.traits.block_noun[1]}"
        blocks = counted(self._hull.n_blocks, *(noun or self.traits.block_noun))
        return blocks + self.origin.words(self.traits.unit)

    def summary(self, chosen: Iterable[int] | None = None) -> list[str]:
        space = self._hull._space
        blocks = self._hull.blocks
        places = range(len(blocks)) if chosen is None else chosen
        if self.traits.shape == "polytope" and (tight := self.origin.tight):
            wide = cast(BlockRegion, self._hull._region)
            return [
                summarise_widened(space, blocks[place], safest_point(tight, wide, place)) for place in places
            ]
        return [summarise(space, blocks[place], self.notes.names) for place in places]

    def facts(self) -> Document:
        hull, origin = self._hull, self.origin
        facts: Document = {"space": self.traits.name, "features": hull.columns, "n_blocks": hull.n_blocks}
        if origin.cover:
            facts["cover"] = origin.cover
        if origin.kept is not None:
            facts["kept"] = origin.kept
        if origin.holds:
            facts["holds"] = origin.holds
        if origin.held_out.value is not None:
            facts["held_out"] = origin.held_out.value
        if origin.buffer or origin.holds:
            facts["buffer"] = origin.buffer
        if (ways := self.ways()) is not None and (streets := streets_of(self.space)):
            facts["street_length"] = float(streets.lines.lengths[np.unique(ways.points)].sum())
        facts["theta"] = None if as_given(origin.theta) == math.inf else origin.theta
        return facts | facts_of(hull._space)

    def text(self) -> str:
        if self.origin.probability is not None and self.traits.shape == "polytope":
            return "\nor\n".join(
                "\nand ".join(face_lines(block, self.features)) for block in self._hull.blocks
            )
        return describe_all(self._hull._space, self._hull.blocks)

    def parts(self) -> list[Part]:
        return [Part(1, block, {}, self.origin.longest_way) for block in self._hull.blocks]

    def vertex_values(self) -> dict[str, list[Any]]:
        blocks = self.subject._region.block_of(self.subject._space._all())
        return {"block": blocks.tolist(), "inside": (blocks >= 0).tolist()}

    def volumes(self) -> tuple[Array, float | None] | None:
        return measured(self._hull._region, not self.origin.is_hull)

    def estimated_volume(self) -> tuple[float, float] | None:
        with suppress(InputError):  # too many columns
            return self._hull.estimate_volume() if self.traits.shape == "polytope" else None
        return None
