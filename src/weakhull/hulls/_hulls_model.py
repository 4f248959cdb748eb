"""Several hulls as one model: what it predicts, says and shows."""

import math
from collections.abc import Callable, Iterable
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np

from weakhull.basics import Array, Floats, InputError, Ints, counted, rounded
from weakhull.basics._documents import Document
from weakhull.basics._wording import percent
from weakhull.hulls import _pieces as pieces
from weakhull.hulls._hull_model import HullModel, drawn_rows
from weakhull.protocols._exhibits import Exhibit, Piece, Points, Step
from weakhull.protocols._model import Model, Part
from weakhull.protocols._scenes import (
    ClassesInNetwork,
    Listing,
    NestedRanges,
    Plane,
    RulesAsBars,
    RulesInPlane,
    Scene,
    View,
    flat,
    two_columns,
)
from weakhull.protocols._space import traits_of

if TYPE_CHECKING:
    from weakhull.hulls._hulls import Hulls

_MOST_PIECES = 5000  # on a page


class HullsModel(Model):
    kind, formats = "hulls", ("rules", "geojson", "graphml", "gexf")
    takes_shapes = True

    def __init__(self, hulls: "Hulls") -> None:
        self._members = hulls._members
        names = [str(one.group) for one in self._members] if hulls._is_grouped else []
        shares = [percent(one.hull.cover or 1) for one in self._members] if hulls._is_nested else []
        labels = [" ".join(words) for words in zip(*filter(None, [names, shares]), strict=True)]
        super().__init__(hulls, traits_of(hulls._space), labels)

    def predict(self, points: Any, outside: str | None, notify: Callable[[str], None]) -> list[str]:
        return self.answers(points, outside, notify)["prediction"]

    def answers(
        self, points: Any, outside: str | None, notify: Callable[[str], None]
    ) -> dict[str, list[str]]:
        """Of a group's nested hulls, the least is named. The count tells a place in none from one not judged."""
        count, held = self.subject._held(points)
        names, last = [list[str]() for _ in range(count)], np.full(count, -1)
        for label, group, rows in zip(self.labels, self._group_codes(), held, strict=True):
            for row in rows[last[rows] != group].tolist():
                names[row].append(label)
            last[rows] = group
        counted_as = "n_groups" if self.subject._is_grouped else "inside"
        return {"prediction": list(map("; ".join, names)), counted_as: [str(len(own)) for own in names]}

    def at_places(self, places: Any) -> tuple[Model, Array]:
        space, regions, names = self.subject._space._refined(
            [(one.hull._region, one.hull._longest_way) for one in self._members], places
        )
        members = [
            one._replace(hull=one.hull._moved(space, region))
            for one, region in zip(self._members, regions, strict=True)
        ]
        hulls = type(self.subject)(space, members, {}, self.subject._is_grouped, self.subject._is_nested)
        return HullsModel(hulls), names

    def _group_codes(self) -> Ints:
        groups = [one.group for one in self._members]
        return np.cumsum([0, *(a != b for a, b in pairwise(groups))])[: len(groups)]

    def headline(self) -> str:
        if not self._members:
            return "no group"
        first, shares = (
            self._members[0].hull,
            sorted({one.hull.cover for one in self._members if one.hull.cover}),
        )
        groups = f"{counted(int(self._group_codes()[-1]) + 1, 'group')} " * self.subject._is_grouped
        cover = f", covering {', '.join(map(percent, shares))}" * bool(shares)
        buffer = f", buffered by {rounded(first.buffer)}{self.space.unit}" * bool(first.buffer)
        return f"{groups or 'nested ranges '}at θ = {rounded(first.theta)}{self.space.unit}{cover}{buffer}"

    def summary(self, chosen: Iterable[int] | None = None) -> list[str]:
        return [
            f"{self.labels[place]}: {counted(self._members[place].hull.n_blocks, *self.space.block_noun)}"
            for place in (range(len(self.labels)) if chosen is None else chosen)
        ]

    def facts(self) -> Document:
        first = HullModel(self._members[0].hull).facts() if self._members else {}
        own = {name: value for name, value in first.items() if name in ("theta", "buffer")}
        groups = [
            row | {"volume": row["volume"] if math.isfinite(row["volume"] or 0) else None}
            for row in self.subject.table()
        ]
        return {
            "space": self.space.name,
            "features": self.space.columns(),
            "n_blocks": sum(row["n_blocks"] for row in groups),
            **own,
            **self.space.facts(),
            "groups" if self.subject._is_grouped else "ranges": groups,
        }

    def text(self) -> str:
        return "\n\n".join(
            f"{label}:\n{one.hull}" for label, one in zip(self.labels, self._members, strict=True)
        )

    def parts(self) -> list[Part]:
        return [
            part._replace(label=label, properties=self.subject._facts(one))
            for label, one in zip(self.labels, self._members, strict=True)
            for part in HullModel(one.hull).parts()
        ]

    def vertex_values(self) -> dict[str, list[Any]]:
        names, counts = self.answers(self.space.points(), None, print).values()
        return {"groups": names, "n_groups": list(map(int, counts))}

    def volumes(self) -> tuple[Array, float | None] | None:
        self.subject._space._measure_all([one.hull._region for one in self._members])
        regions = [one.hull._region for one in self._members]
        if not all(region.is_quick() for region in regions):
            return None
        return np.concatenate([[], *(region.volumes() for region in regions)]), None

    def _colouring(self) -> tuple[list[str], Ints]:
        """The names in the legend, and the one of each hull: the groups, or else the shares."""
        if self.subject._is_grouped:
            return list(dict.fromkeys(str(one.group) for one in self._members)), self._group_codes()
        return self.labels, np.arange(len(self.labels))

    def _first_holders(self, points: Any) -> Ints:
        """The colour of the first hull that holds each point, or -1."""
        (count, held), colours = self.subject._held(points), self._colouring()[1]
        found = np.full(count, -1)
        for colour, rows in zip(colours[::-1], held[::-1], strict=True):
            found[rows] = colour
        return found

    def _points(self, view: View) -> tuple[Floats, Ints]:
        """Where the view's points are drawn, and the colour of each: that of its group, or of its first holder."""
        if view.points is None:
            return np.empty((0, len(self.space.kinds()))), np.empty(0, np.int64)
        space = self.subject._space._of_all_groups()
        places = space._numbers(space._shown(drawn_rows(space, view.points, "points")))
        if view.labels is None or not self.subject._is_grouped:
            return places, self._first_holders(places)
        known = {name: colour for colour, name in enumerate(self._colouring()[0])}
        if len(labels := np.asarray(view.labels, object).ravel()) != len(places):
            raise InputError(
                f"There are {len(places)} points and {len(labels)} groups. Give one group a point."
            )
        return places, np.array([known.get(str(label), -1) for label in labels], np.int64)

    def scene(self, view: View) -> Scene:
        whole = self._view(view)
        key, noun = (
            ("street_length", "length of streets")
            if self.space.streets()
            else ("volume", self.space.volume_noun())
        )
        sizes = [row[key] for row in self.subject.table()] if self.subject._is_nested else []
        if not sizes or None in sizes:
            return whole
        shares, codes = np.array([one.hull.cover for one in self._members]), self._group_codes()
        curves = [
            np.column_stack([shares, np.array(sizes, float)])[codes == code] for code in range(codes[-1] + 1)
        ]
        return NestedRanges(self.headline(), whole, curves, noun)

    def _view(self, view: View) -> RulesInPlane | ClassesInNetwork | RulesAsBars:
        (names, colours), space, title = self._colouring(), self.space, self.headline()
        if space.picture is None:
            raise InputError("Hulls in a space of your own cannot be drawn. Draw their blocks yourself.")
        if space.picture == "terms":
            return RulesAsBars(
                title, names, self.summary(), [one.n_points for one in self._members], colours, "points"
            )
        if space.picture == "network":
            holders, examples = (
                self._first_holders(space.points()),
                self.subject._space._among(view.points, "points"),
            )
            return ClassesInNetwork(
                title,
                names,
                space.network(view.positions),
                holders,
                holders >= 0,
                examples,
                self.ways_by_label(np.repeat(colours, [one.hull.n_blocks for one in self._members]).tolist()),
            )
        shown, (places, own) = two_columns(list(space.kinds()), view.columns), self._points(view)
        rings = [traits_of(one.hull._space).outlines(one.hull._region, shown) for one in self._members]
        owners = np.repeat(colours, list(map(len, rings)))
        outlines = [ring for several in rings for ring in several][::-1]  # the wider shares lie beneath
        labels = np.array([*names, None], object)[own]
        return RulesInPlane(
            title, names, space.plane(shown), outlines, owners[::-1], flat(places, shown), labels
        )

    def exhibit(self, view: View) -> Exhibit:
        self._view(view._replace(points=None))
        (names, colours), space, notes = self._colouring(), self.space, list[str]()
        first = pieces.first_columns(space, view) if space.picture in ("plane", "solid") else []
        columns, made = (
            pieces.offered_columns(list(space.kinds()), first, notes) if first else [],
            list[Piece](),
        )
        for label, colour, one in zip(self.labels, colours.tolist(), self._members, strict=True):
            region = one.hull._region.take(np.arange(min(one.hull.n_blocks, _MOST_PIECES - len(made))))
            own = pieces.block_pieces(
                traits_of(one.hull._space), region, np.zeros(len(region), int), columns, self.notes.names
            )
            made += [piece._replace(text=f"{label}: {piece.text}", group=colour) for piece in own]
        notes += [f"The first {_MOST_PIECES:,} blocks are shown."] * (len(made) == _MOST_PIECES)
        groups = [*names, "in no hull" if view.labels is None else "other"]
        if space.is_finite:
            everyone = self.subject._space._all()
            origin = pieces.example_positions(
                everyone, drawn_rows(self.subject._space, view.points, "points")
            )
            holders = self._first_holders(space.points()) % len(groups)
            points = pieces.network_points(
                space, view, origin, [*names, "in no hull"], holders, self.notes.names
            )
        else:
            places, holders = self._points(view)
            listing = view.listing or Listing(
                list(space.kinds()),
                lambda rows: [[f"row {row}", *space.place_texts(places[row])] for row in rows.tolist()],
            )
            plane = space.plane(columns) if columns else Plane([])
            points = Points(plane, places[:, columns], groups, holders % len(groups), listing, holders >= 0)
        step = Step(0, "", counted(len(made), *space.block_noun), list(range(len(made))))
        shown = [0, 1] if space.is_finite else list(map(columns.index, first))
        return Exhibit(self.headline(), points, made, step, np.zeros(len(holders), bool), shown, notes)
