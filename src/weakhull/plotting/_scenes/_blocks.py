"""What scenes share: blocks as pieces, and the points of a space."""

from collections.abc import Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from weakhull.basics import Array, Bools, Floats, InputError, Ints, counted
from weakhull.basics._wording import shortened, size_text
from weakhull.hulls._descriptions import summarise, volume_noun
from weakhull.hulls._guards import read_negatives
from weakhull.hulls._shapes import shapes_among
from weakhull.plotting import _style as style
from weakhull.plotting._scenes._axes import Plane, plane_of
from weakhull.plotting._scenes._network import Network
from weakhull.plotting._scenes._outlines import Mesh, boxes_of, corners_of, mesh_of, outlines_of
from weakhull.plotting._scenes._scene import Marks, Pieces, PointGroup
from weakhull.protocols._abilities import ListsPoints, points_of, read_near
from weakhull.protocols._drawing import Listing, View
from weakhull.protocols._model import Model
from weakhull.protocols._space import Region, Space
from weakhull.protocols._traits import Shape

_LONGEST_TEXT = 400


class ShownRegion(NamedTuple):
    space: Space
    region: Region
    lead: str = ""  # before the text of each block


class HullPieces(Pieces):
    """Of one or more hulls. `support` has the positives in each, and `names` those of a finite space's points."""

    def __init__(
        self,
        parts: list[ShownRegion],
        colours: Ints,
        support: Ints | None = None,
        names: Sequence[str] | None = None,
    ) -> None:
        self._parts = parts
        self.colours = colours
        self._support = support
        self._names = names

    def first(self, count: int) -> "HullPieces":
        parts = []
        left = count
        for part in self._parts:
            own = min(len(part.region), left)
            if own:
                parts.append(part._replace(region=part.region.take(np.arange(own))))
            left -= own
        return HullPieces(parts, self.colours[:count], self._support, self._names)

    def words(self) -> list[tuple[str, str]]:
        words = list[tuple[str, str]]()
        for space, region, lead in self._parts:
            for index, size in enumerate(sizes_of(space, region)):
                text = lead + summarise(space, region.block(index), self._names)
                text = shortened(text, _LONGEST_TEXT)
                held = "" if self._support is None else counted(int(self._support[len(words)]), "positive")
                words.append((text, ", ".join(filter(None, [held, size]))))
        return words

    def outlines(self, columns: list[int]) -> list[Floats]:
        return [ring for space, region, _ in self._parts for ring in outlines_of(space, region, columns)]

    def _have(self, shape: Shape) -> bool:
        return bool(self._parts) and self._parts[0].space._traits.shape == shape

    def boxes(self) -> Floats | None:
        if not self._have("box"):
            return None
        return np.concatenate([boxes_of(part.space, part.region) for part in self._parts])

    def corners(self) -> list[Floats] | None:
        if not self._have("polytope"):
            return None
        return [corners for part in self._parts for corners in corners_of(part.region)]

    def meshes(self) -> list[Mesh]:
        return list(map(mesh_of, self.corners() or []))

    def members(self) -> list[Ints] | None:
        if not self._have("members"):
            return None
        found = []
        for space, region, _ in self._parts:
            assert isinstance(space, ListsPoints)
            found += [space._positions_in(region, block) for block in range(len(region))]
        return found

    def reach(self, columns: list[int]) -> Floats:
        if not len(self):
            return super().reach(columns)
        if (boxes := self.boxes()) is not None:
            return np.vstack([boxes[:, 0], boxes[:, 1]])[:, columns]
        if (corners := self.corners()) is not None:
            return np.vstack(corners)[:, columns]
        return np.vstack(self.outlines(columns))[:, : len(columns)]


def sizes_of(space: Space, region: Region) -> list[str]:
    """Each block's volume in words, or nothing if that would take long."""
    traits = space._traits
    if traits.is_finite or not region.is_quick():  # in a finite space, a block's summary has its size
        return [""] * len(region)
    return [volume_text(space, volume) for volume in region.volumes()]


def volume_text(space: Space, volume: float) -> str:
    noun = volume_noun(space._traits, space._features())
    return f"{size_text(volume)} {noun}" if space._traits.fixed_crs else f"{noun} {size_text(volume)}"


def need_picture(space: Space) -> None:
    if space._traits.shape is None:
        raise InputError("A hull in a space of your own cannot be drawn.", advice="Draw its blocks yourself.")


def drawn_rows(space: Space, points: Any, role: str, positives: Array | None = None) -> Array:
    """The points of a picture. A line or a polygon is marked by one of its corners. Negatives come with `positives`."""
    if (shapes := shapes_among(space, points, is_new=False)) is not None:
        points = shapes.places()
    if points is not None and positives is not None and not space._traits.is_finite:
        return read_negatives(space, positives, points)
    rows = np.asarray(read_near(space, [] if points is None else points, role))
    return rows[rows >= 0] if space._traits.is_finite else rows


def class_groups(labels: Sequence[Any]) -> list[PointGroup]:
    return list(map(PointGroup, map(str, labels), style.hex_colours(np.arange(len(labels)))))


def coordinate_points(
    space: Space, places: Floats, groups: list[PointGroup], group: Ints, wrong: Bools, listing: Listing
) -> Marks:
    names = [] if space._traits.shape == "subcube" else list(space._features().kinds)
    return Marks(names, partial(plane_of, space), places[:, : len(names)], groups, group, listing, wrong)


def network_points(
    model: Model,
    network: Network,
    view: View,
    origin: Ints,
    groups: list[PointGroup],
    group: Ints,
    wrong: Bools,
) -> Marks:
    """All points of a finite space. `origin` has for each its position among the view's points, or -1."""
    given = view.listing

    def rows(chosen: Ints) -> list[list[str]]:
        everyone = model.notes.names or points_of(model.space)
        texts = [[f"{model.traits.point_noun[0]} {everyone[place]}"] for place in chosen.tolist()]
        if given and len(listed := np.flatnonzero(origin[chosen] >= 0)):
            for place, (where, *cells) in zip(listed, given.rows(origin[chosen][listed]), strict=True):
                texts[place] = [f"{texts[place][0]}, {where}", *cells]
        return texts

    plane = Plane(list(network.axes) or ["", ""], True)
    listing = Listing(given.columns if given else (), rows)
    return Marks(plane.axes, lambda _: plane, network.positions, groups, group, listing, wrong)


def example_positions(everyone: Ints, examples: Array) -> Ints:
    """For each of all points of a finite space, a position at which it is among the examples, or -1."""
    position = np.full(everyone.max(initial=0) + 1, -1)
    position[examples] = np.arange(len(examples))
    return position[everyone]
