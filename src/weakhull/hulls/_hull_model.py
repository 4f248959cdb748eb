"""A hull as a model: what it predicts and says."""

import math
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import partial
from typing import Any, cast

import numpy as np

from weakhull.basics import Array, InputError, Ints, counted
from weakhull.basics._documents import Document
from weakhull.basics._errors import Tangled
from weakhull.engines._tolerance import as_given
from weakhull.hulls._union import BlockUnion
from weakhull.hulls._widening import safest_point
from weakhull.protocols._model import Model, Part
from weakhull.protocols._space import Region, traits_of
from weakhull.spaces._blockwise import BlockRegion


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
        super().__init__(hull, traits_of(hull._space), [1])
        self._hull = hull
        self.origin = hull._origin
        self.version = self._oldest_format()
        if self.origin.given:
            proviso = self.origin.proviso
            self.caution = f"This region holds only where {proviso}. Its answers for other rows mean nothing."

    def _oldest_format(self) -> int:
        """That can hold it, so that earlier releases open as many files as they can."""
        space, origin = self._hull._space, self.origin
        if origin.probability or origin.tight or space._flat or space._grain is not None:
            return 3
        if self.space.streets() is not None:
            return 3
        return 2 if "scale" in self.space.facts() else 1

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
        space, (region,), names = hull._space._refined([(hull._region, self.origin.longest_way)], places)
        return HullModel(hull._moved(space, region)), names

    def headline(self, noun: tuple[str, str] | None = None) -> str:
        if not self._hull.n_blocks and not any(self.origin.strays):
            return f"no {self.space.block_noun[1]}"
        blocks = counted(self._hull.n_blocks, *(noun or self.space.block_noun))
        return blocks + self.origin.words(self.space.unit)

    def summary(self, chosen: Iterable[int] | None = None) -> list[str]:
        blocks = self._hull.blocks
        places = range(len(blocks)) if chosen is None else chosen
        if tight := self.origin.tight:
            wide = cast(BlockRegion, self._hull._region)
            return [
                self.space.summarise_widened(blocks[place], partial(safest_point, tight, wide, place))
                for place in places
            ]
        return [self.space.summarise(blocks[place], self.notes.names) for place in places]

    def facts(self) -> Document:
        hull, origin = self._hull, self.origin
        facts: Document = {"space": self.space.name, "features": hull.columns, "n_blocks": hull.n_blocks}
        if origin.cover:
            facts["cover"] = origin.cover
        if origin.buffer:
            facts["buffer"] = origin.buffer
        if (ways := self.ways()) is not None and (streets := self.space.streets()):
            facts["street_length"] = float(streets.lines.lengths[np.unique(ways.points)].sum())
        facts["theta"] = None if as_given(origin.theta) == math.inf else origin.theta
        return facts | self.space.facts()

    def text(self) -> str:
        return self.space.describe_all(self._hull.blocks)

    def parts(self) -> list[Part]:
        return [Part(1, block, {}, self.origin.longest_way) for block in self._hull.blocks]

    def vertex_values(self) -> dict[str, list[Any]]:
        blocks = self.subject._region.block_of(self.subject._space._all())
        return {"block": blocks.tolist(), "inside": (blocks >= 0).tolist()}

    def volumes(self) -> tuple[Array, float | None] | None:
        return measured(self._hull._region, not self.origin.is_hull)

    def estimated_volume(self) -> tuple[float, float] | None:
        with suppress(InputError):  # too many columns
            return self._hull.estimate_volume() if self.space.picture == "solid" else None
        return None
