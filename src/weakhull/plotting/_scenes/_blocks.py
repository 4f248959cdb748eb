"""What scenes share: blocks as pieces, and the points of a space."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from weakhull.basics import Array, Bools, Floats, InputError, Ints, counted
from weakhull.basics._wording import shortened, size_text
from weakhull.hulls._guards import read_negatives
from weakhull.hulls._shapes import shapes_among
from weakhull.plotting import _style as style
from weakhull.plotting._scenes._scene import Group, Pieces, Points
from weakhull.protocols._drawing import Listing, Mesh, Network, Plane, View
from weakhull.protocols._model import Model
from weakhull.protocols._space import Region, Space
from weakhull.protocols._traits import Traits

_LONGEST_TEXT = 400


class Part(NamedTuple):
    space: Traits
    region: Region
    lead: str = ""  # before the text of each block


class Blocks(Pieces):
    """Of one or more hulls. `support` has the positives in each, and `names` those of a finite space's points."""

    def __init__(
        self,
        parts: list[Part],
        colours: Ints,
        support: Ints | None = None,
        names: Sequence[str] | None = None,
    ) -> None:
        self._parts, self.colours, self._support, self._names = parts, colours, support, names

    def first(self, count: int) -> "Blocks":
        parts, left = [], count
        for part in self._parts:
            own = min(len(part.region), left)
            parts += [part._replace(region=part.region.take(np.arange(own)))] if own else []
            left -= own
        return Blocks(parts, self.colours[:count], self._support, self._names)

    def words(self) -> list[tuple[str, str]]:
        words = list[tuple[str, str]]()
        for space, region, lead in self._parts:
            for index, size in enumerate(sizes_of(space, region)):
                text = lead + space.summarise(region.block(index), self._names)
                text = shortened(text, _LONGEST_TEXT)
                held = "" if self._support is None else counted(int(self._support[len(words)]), "positive")
                words.append((text, ", ".join(filter(None, [held, size]))))
        return words

    def outlines(self, columns: list[int]) -> list[Floats]:
        return [ring for space, region, _ in self._parts for ring in space.outlines(region, columns)]

    def boxes(self) -> Floats | None:
        boxes: Any = [space.bounds(region) for space, region, _ in self._parts]
        return np.concatenate(boxes) if boxes and boxes[0] is not None else None

    def corners(self) -> list[Floats] | None:
        if not self._parts or self._parts[0].space.picture != "solid":
            return None
        return [own for space, region, _ in self._parts for own in space.corners(region)]

    def meshes(self) -> list[Mesh]:
        return [mesh for space, region, _ in self._parts for mesh in space.meshes(region)]

    def members(self) -> list[Ints] | None:
        if not self._parts or not self._parts[0].space.is_finite:
            return None
        return [
            space.members(region, block) for space, region, _ in self._parts for block in range(len(region))
        ]

    def reach(self, columns: list[int]) -> Floats:
        if not len(self):
            return super().reach(columns)
        if (
            corners := self.corners() if (boxes := self.boxes()) is None else [*boxes.swapaxes(0, 1)]
        ) is not None:
            return np.vstack(corners)[:, columns]
        return np.vstack(self.outlines(columns))[:, : len(columns)]


def sizes_of(space: Traits, region: Region) -> list[str]:
    """Each block's volume in words, or nothing if that would take long."""
    if space.is_finite or not region.is_quick():  # in a finite space, a block's summary has its size
        return [""] * len(region)
    noun, amounts = space.volume_noun(), map(size_text, region.volumes())
    return [f"{amount} {noun}" if space.fixed_crs else f"{noun} {amount}" for amount in amounts]


def need_picture(space: Traits) -> None:
    if space.picture is None:
        raise InputError("A hull in a space of your own cannot be drawn.", advice="Draw its blocks yourself.")


def drawn_rows(space: Space, points: Any, role: str, positives: Array | None = None) -> Array:
    """The points of a picture. A line or a polygon is marked by one of its corners. Negatives come with `positives`."""
    if (shapes := shapes_among(space, points, is_new=False)) is not None:
        points = shapes.places()
    if points is not None and positives is not None and not space._traits.is_finite:
        return read_negatives(space, positives, points)
    rows = np.asarray(space._read_near([] if points is None else points, role))
    return rows[rows >= 0] if space._traits.is_finite else rows


def class_groups(labels: Sequence[Any]) -> list[Group]:
    return list(map(Group, map(str, labels), style.hex_colours(np.arange(len(labels)))))


def coordinate_points(
    space: Traits, places: Floats, groups: list[Group], group: Ints, wrong: Bools, listing: Listing
) -> Points:
    names = list(space.kinds()) if space.picture in ("plane", "solid") else []
    return Points(names, space.plane, places[:, : len(names)], groups, group, listing, wrong)


def network_points(
    model: Model, network: Network, view: View, origin: Ints, groups: list[Group], group: Ints, wrong: Bools
) -> Points:
    """All points of a finite space. `origin` has for each its position among the view's points, or -1."""
    given = view.listing

    def rows(chosen: Ints) -> list[list[str]]:
        everyone = model.notes.names or model.space.points()
        texts = [[f"{model.space.point_noun[0]} {everyone[place]}"] for place in chosen.tolist()]
        if given and len(listed := np.flatnonzero(origin[chosen] >= 0)):
            for place, (where, *cells) in zip(listed, given.rows(origin[chosen][listed]), strict=True):
                texts[place] = [f"{texts[place][0]}, {where}", *cells]
        return texts

    plane, listing = (
        Plane(list(network.axes) or ["", ""], True),
        Listing(given.columns if given else (), rows),
    )
    return Points(plane.axes, lambda _: plane, network.positions, groups, group, listing, wrong)


def example_positions(everyone: Ints, examples: Array) -> Ints:
    """For each of all points of a finite space, a position at which it is among the examples, or -1."""
    position = np.full(everyone.max(initial=0) + 1, -1)
    position[examples] = np.arange(len(examples))
    return position[everyone]
