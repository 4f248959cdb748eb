"""A hull as a model: what it predicts, says and shows."""

import math
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING, Any, cast

import numpy as np

from weakhull.basics import Array, InputError, counted, rounded
from weakhull.basics._documents import Document
from weakhull.basics._errors import Tangled
from weakhull.basics._wording import percent
from weakhull.hulls._hull_exhibit import HullExhibitor
from weakhull.hulls._selection import LIKELIHOOD
from weakhull.hulls._shapes import shapes_among
from weakhull.hulls._widening import safest_point
from weakhull.protocols._exhibits import Exhibit
from weakhull.protocols._model import Model, Part
from weakhull.protocols._scenes import (
    HullInNetwork,
    HullInPlane,
    HullInSpace,
    Panels,
    Scene,
    Terms,
    View,
    flat,
    pairs_of,
    two_columns,
)
from weakhull.protocols._space import Space, traits_of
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


def drawn_rows(space: Space, points: Any, role: str) -> Array:
    """The points of a picture. A line or a polygon is marked by one of its corners."""
    if (shapes := shapes_among(space, points, is_new=False)) is not None:
        points = shapes.places()
    rows = np.asarray(space._read_near([] if points is None else points, role))
    return rows[rows >= 0] if space._traits.is_finite else rows


class HullModel(Model):
    kind, one_class, takes_shapes = "hull", True, True

    def __init__(self, hull: "Hull") -> None:
        super().__init__(hull, traits_of(hull._space), [1])
        is_new = hull._probability or hull._tight or hull._space._flat or hull._space._grain is not None
        is_new = is_new or self.space.streets() is not None
        self.version = 3 if is_new else 2 if "scale" in self.space.facts() else 1

    def predict(self, points: Any, outside: str | None, notify: Callable[[str], None]) -> list[str]:
        if self.subject._given:
            notify(
                f"This region holds only where {self.subject._proviso}. Its answers for other rows mean nothing."
            )
        answers = np.array(["" if outside == "abstain" else "0", "1"], object)
        return list(answers[self.subject.contains(points).astype(int)])

    def at_places(self, places: Any) -> tuple[Model, Array]:
        hull = self.subject
        space, (region,), names = hull._space._refined([(hull._region, hull._longest_way)], places)
        return HullModel(hull._moved(space, region)), names

    def headline(self) -> str:
        hull, unit = self.subject, self.space.unit
        blocks, theta = counted(hull.n_blocks, *self.space.block_noun), rounded(hull.theta)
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

    def scene(self, view: View) -> Scene:
        scenes = {
            "plane": self._in_plane,
            "solid": self._as_solid,
            "terms": self._as_terms,
            "network": self._in_network,
        }
        return scenes[self._picture()](view)

    def exhibit(self, view: View) -> Exhibit:
        self._picture()
        examples = self._rows(view.points, "positives"), self._rows(view.negatives, "negatives")
        return HullExhibitor(self, view, *examples).exhibit()

    def _picture(self) -> str:
        if self.space.picture is None:
            raise InputError("A hull in a space of your own cannot be drawn. Draw its blocks yourself.")
        return self.space.picture

    def _rows(self, points: Any, role: str) -> Array:
        return drawn_rows(self.subject._space, points, role)

    def _blockers(self, negatives: Array) -> Array:
        hull = self.subject
        known = hull.strategy == "global" and max(hull.blockers, default=math.inf) < len(negatives)
        return negatives[list(hull.blockers) if known else []]

    def _in_plane(self, view: View) -> Scene:
        hull, space, shown = self.subject, self.space, two_columns(list(self.space.kinds()), view.columns)
        inside, outside = self._rows(view.points, "positives"), self._rows(view.negatives, "negatives")
        blockers, limit, following = self._blockers(outside), hull.theta_limit or math.inf, []
        if len(blockers) and (beyond := hull._space._at_larger(hull._region, limit)):
            if ((holders := beyond.block_of(blockers)) >= 0).all():
                following = space.outlines(beyond.take(np.unique(holders)), shown)
            else:  # these are not the negatives that it was learned from
                blockers = blockers[:0]
        plane = space.plane(shown)
        ruler = hull.theta if plane.to_scale and hull._complete else 0
        return HullInPlane(
            self.headline(),
            plane,
            space.outlines(hull._region, shown),
            flat(space.placed(inside), shown),
            flat(space.placed(outside), shown),
            flat(space.placed(blockers), shown),
            following,
            f"next block, at θ = {rounded(limit)}",
            (ruler, f"θ = {float(f'{ruler:.3g}'):g}{space.unit}"),
        )

    def _as_solid(self, view: View) -> Scene:
        space, region, width = self.space, self.subject._region, len(self.space.kinds())
        if width < 3 or view.columns is not None:
            return self._in_plane(view)
        inside, outside = self._rows(view.points, "positives"), self._rows(view.negatives, "negatives")
        blockers = self._blockers(outside)
        if width == 3:
            return HullInSpace(
                self.headline(),
                space.plane([0, 1, 2]),
                space.meshes(region, [0, 1, 2]),
                inside,
                outside,
                blockers,
            )
        views = [
            HullInPlane(
                "",
                space.plane(pair),
                space.outlines(region, pair),
                inside[:, pair],
                outside[:, pair],
                blockers[:, pair],
            )
            for pair in pairs_of(width)
        ]
        return Panels(self.headline(), width, views)

    def _as_terms(self, view: View) -> Scene:
        table = np.array([block.lower + block.upper for block in self.subject.blocks])
        return Terms(self.headline(), self.space.columns() or (), table)

    def _in_network(self, view: View) -> Scene:
        space, region = self.subject._space, self.subject._region
        return HullInNetwork(
            self.headline(),
            self.space.network(view.positions),
            region.block_of(space._all()),
            space._among(view.points, "positives"),
            space._among(view.negatives, "negatives"),
            np.isin(space._all(), self._blockers(self._rows(view.negatives, "negatives"))),
            None if view.truth is None else space._among(view.truth, "truth"),
            self.ways(),
        )
