"""A hull as a model: what it predicts and says."""

import math
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING, Any, cast

import numpy as np

from weakhull.basics import Array, InputError, Ints, counted, rounded
from weakhull.basics._documents import Document
from weakhull.basics._errors import Tangled
from weakhull.basics._wording import percent
from weakhull.hulls._selection import LIKELIHOOD
from weakhull.hulls._widening import safest_point
from weakhull.protocols._model import Model, Part
from weakhull.protocols._space import traits_of
from weakhull.spaces._blockwise import BlockRegion

if TYPE_CHECKING:
    from weakhull.hulls._hull import Hull


def measured(hull: "Hull") -> tuple[Array, float | None] | None:
    """As `Model.volumes`."""
    if not hull._region.is_quick():
        return None
    with suppress(Tangled):
        if hull._region.is_quick(not hull._complete):
            return hull.volumes, hull.volume
    return hull.volumes, None


class HullModel(Model):
    kind, one_class, takes_shapes = "hull", True, True

    def __init__(self, hull: "Hull") -> None:
        super().__init__(hull, traits_of(hull._space), [1])
        is_new = hull._probability or hull._tight or hull._space._flat or hull._space._grain is not None
        is_new = is_new or self.space.streets() is not None
        self.version = 3 if is_new else 2 if "scale" in self.space.facts() else 1
        if hull._given:
            self.caution = (
                f"This region holds only where {hull._proviso}. Its answers for other rows mean nothing."
            )

    def predict(self, points: Any, outside: str | None, notify: Callable[[str], None]) -> list[str]:
        if self.caution:
            notify(self.caution)
        answers = np.array(["" if outside == "abstain" else "0", "1"], object)
        return list(answers[self.subject.contains(points).astype(int)])

    def support(self, points: Any) -> Ints:
        """The number of these points in each block. Where blocks overlap, each counts the point."""
        hull = self.subject
        if hull._complete:  # its blocks are apart
            return np.bincount(hull.block_of(points) + 1, minlength=hull.n_blocks + 1)[1:]
        return cast(Ints, hull._ask(lambda region, rows: region.support(rows), points))

    def at_places(self, places: Any) -> tuple[Model, Array]:
        hull = self.subject
        space, (region,), names = hull._space._refined([(hull._region, hull._longest_way)], places)
        return HullModel(hull._moved(space, region)), names

    def headline(self, noun: tuple[str, str] | None = None) -> str:
        hull, unit = self.subject, self.space.unit
        blocks, theta = counted(hull.n_blocks, *(noun or self.space.block_noun)), rounded(hull.theta)
        if not hull.n_blocks and not any(hull.set_aside):
            return f"no {self.space.block_noun[1]}"
        if hull._probability:
            given = f", given {hull._proviso}" * bool(hull._given)
            return f"{blocks}, with a probability of {hull._probability:g} or more{given}"
        if hull._is_widened:
            return f"{blocks}, widened"
        if hull.cover or hull.buffer:
            cover = f", covering {percent(hull.cover or 1)}" * bool(hull.cover)
            buffer = f", buffered by {rounded(hull.buffer)}{unit}" * bool(hull.buffer)
            return f"{blocks} at θ = {theta}{unit}{cover}{buffer}"
        if count := sum(map(len, hull.set_aside)):
            return f"{blocks}, with {counted(count, 'example')} set aside"
        if hull.learner == LIKELIHOOD:
            return f"{blocks}, fitted by likelihood"
        if hull.strategy == "local":
            return f"{blocks}, joined locally from θ = {theta}{unit}"
        if hull.theta_limit is None:
            return f"{blocks} at θ = {theta}{unit}"
        if hull.theta_limit == math.inf:
            return f"{blocks} for θ ≥ {theta}{unit}"
        return f"{blocks} for {theta} ≤ θ < {rounded(hull.theta_limit)}{unit}"

    def summary(self, chosen: Iterable[int] | None = None) -> list[str]:
        if tight := (hull := self.subject)._tight:
            wide = cast(BlockRegion, hull._region)
            return [
                self.space.summarise_widened(hull.blocks[block], partial(safest_point, tight, wide, block))
                for block in (range(len(wide)) if chosen is None else chosen)
            ]
        blocks = self.subject.blocks if chosen is None else map(self.subject.blocks.__getitem__, chosen)
        return [self.space.summarise(block, self.notes.names) for block in blocks]

    def facts(self) -> Document:
        hull = self.subject
        own: Document = {"space": self.space.name, "features": hull.columns, "n_blocks": hull.n_blocks}
        own |= {name: value for name, value in (("cover", hull.cover), ("buffer", hull.buffer)) if value}
        if (ways := self.ways()) is not None and (streets := self.space.streets()):
            own["street_length"] = float(streets.lines.lengths[np.unique(ways.points)].sum())
        return {**own, "theta": None if hull.theta == math.inf else hull.theta, **self.space.facts()}

    def text(self) -> str:
        return self.space.describe_all(self.subject.blocks)

    def parts(self) -> list[Part]:
        return [Part(1, block, {}, self.subject._longest_way) for block in self.subject.blocks]

    def vertex_values(self) -> dict[str, list[Any]]:
        blocks = self.subject._region.block_of(self.subject._space._all())
        return {"block": blocks.tolist(), "inside": (blocks >= 0).tolist()}

    def volumes(self) -> tuple[Array, float | None] | None:
        return measured(self.subject)

    def estimated_volume(self) -> tuple[float, float] | None:
        with suppress(InputError):  # too many columns
            return self.subject.estimate_volume() if self.space.picture == "solid" else None
        return None
