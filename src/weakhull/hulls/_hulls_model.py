"""Several hulls as one model: what it predicts and says."""

import math
from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from weakhull.basics import Array, Ints, counted, rounded
from weakhull.basics._documents import Document
from weakhull.basics._wording import percent
from weakhull.hulls._descriptions import facts_of
from weakhull.hulls._hull import Hull
from weakhull.hulls._hull_model import HullModel, measured
from weakhull.hulls._shapes import shapes_among
from weakhull.protocols._abilities import held_by, is_a_map, measure_all, points_of, refined
from weakhull.protocols._model import Model, Part
from weakhull.protocols._space import Region, Space
from weakhull.spaces._on_streets import streets_of


class Member(NamedTuple):
    group: Any  # None if there are no groups
    n_points: int  # of the group, with those that were set aside
    hull: Hull
    n_sites: int | None = None  # the distinct places of a group on a map, if they are known


class Family(NamedTuple):
    """The content of a `Hulls`: one hull for each group, for each share of the points, or for each pair of those."""

    space: Space  # which the hulls share, unless each group has a map of its own
    members: list[Member]
    is_grouped: bool
    is_nested: bool

    def key_of(self, member: Member) -> Any:
        if self.is_grouped and self.is_nested:
            return member.group, member.hull._origin.share
        return member.hull._origin.share if self.is_nested else member.group

    def label_of(self, member: Member) -> str:
        words = []
        if self.is_grouped:
            words.append(str(member.group))
        if self.is_nested:
            words.append(percent(member.hull._origin.share or 1))
        return " ".join(words)

    def facts_of(self, member: Member) -> Document:
        facts: Document = {"group": member.group} if self.is_grouped else {}
        hull = member.hull
        if hull.holds:
            facts["holds"] = hull.holds
        elif hull.cover:
            facts["cover"] = hull.cover
        facts["n_points"] = member.n_points
        if hull.holds:
            theta = None if hull.theta == math.inf else hull.theta
            facts |= {"theta": theta, "cover": hull.cover, "buffer": hull.buffer}
        if hull.cover:
            facts["n_set_aside"] = len(hull.set_aside.positives)
        return facts

    def refined(self, points: Any) -> tuple[Space, list[Region], Any]:
        """As `TakesPlaces._refined`."""
        regions = [(one.hull._region, one.hull._origin.longest_way) for one in self.members]
        return refined(self.space, regions, points)

    def held(self, points: Any) -> tuple[int, list[Ints]]:
        """The number of points, and for each hull those that it holds."""
        if (shapes := shapes_among(self.space, points, is_new=False)) is not None:
            return len(shapes), [np.flatnonzero(one.hull.contains(points)) for one in self.members]
        space, regions, points = self.refined(points)
        return held_by(space, regions, points)


def shortfall(hulls: Sequence[Hull]) -> str:
    """To follow the shares that they were to hold."""
    count = sum(one._origin.falls_short for one in hulls)
    return f" ({counted(count, 'range falls', 'ranges fall')} short of that)" if count else ""


def _facts_of_range(member: Member, volume: float | None) -> Document:
    """Under three sites span no area, which is not the same as an extent that was measured as 0."""
    facts: Document = {"n_sites": member.n_sites, "has_extent": volume != 0 or (member.n_sites or 3) >= 3}
    if member.hull.cover:
        facts["kept"] = 1 - len(member.hull.set_aside.positives) / max(member.n_points, 1)
    return facts | {"held_out": member.hull.held_out}


class HullsModel(Model):
    kind = "hulls"
    formats = "rules", "geojson", "graphml", "gexf"
    takes_shapes = True

    def __init__(self, hulls: Any, family: Family) -> None:
        labels = list(map(family.label_of, family.members))
        super().__init__(hulls, labels, family.space._traits, family.space._features(), family.space)
        self.family = family

    def predict(self, points: Any, outside: str | None, notify: Callable[[str], None]) -> list[str]:
        return self.answers(points, outside, notify)["prediction"]

    def answers(
        self, points: Any, outside: str | None, notify: Callable[[str], None]
    ) -> dict[str, list[str]]:
        """Of a group's nested hulls, the least is named. The count tells a place in none from one not judged."""
        count, held = self.family.held(points)
        names: list[list[str]] = [[] for _ in range(count)]
        last_group = np.full(count, -1)
        for label, group, rows in zip(self.labels, self.group_codes(), held, strict=True):
            for row in rows[last_group[rows] != group].tolist():
                names[row].append(label)
            last_group[rows] = group
        counted_as = "n_groups" if self.family.is_grouped else "inside"
        return {"prediction": list(map("; ".join, names)), counted_as: [str(len(own)) for own in names]}

    def at_places(self, places: Any) -> tuple[Model, Array]:
        space, regions, names = self.family.refined(places)
        members = [
            one._replace(hull=one.hull._moved(space, region))
            for one, region in zip(self.family.members, regions, strict=True)
        ]
        family = self.family._replace(space=space, members=members)
        return HullsModel(type(self.subject)(family, {}), family), names

    def group_codes(self) -> Ints:
        groups = [one.group for one in self.family.members]
        return np.cumsum([0, *(a != b for a, b in pairwise(groups))])[: len(groups)]

    def headline(self) -> str:
        members, unit = self.family.members, self.traits.unit
        if not members:
            return "no group"
        first = members[0].hull
        text = (
            counted(int(self.group_codes()[-1]) + 1, "group") if self.family.is_grouped else "nested ranges"
        )
        if first.holds:
            shares = sorted({one.hull.holds or 0 for one in members})
            text += f" for {', '.join(map(percent, shares))} of new points"
            return text + shortfall([one.hull for one in members])
        text += f" at θ = {rounded(first.theta)}{unit}"
        if shares := sorted({one.hull.cover for one in members if one.hull.cover}):
            text += f", covering {', '.join(map(percent, shares))}"
        if first.buffer:
            text += f", buffered by {rounded(first.buffer)}{unit}"
        return text

    def summary(self, chosen: Iterable[int] | None = None) -> list[str]:
        members = self.family.members
        return [
            f"{self.labels[place]}: {counted(members[place].hull.n_blocks, *self.traits.block_noun)}"
            for place in (range(len(members)) if chosen is None else chosen)
        ]

    def facts(self) -> Document:
        members = self.family.members
        first = HullModel(members[0].hull).facts() if members else {}
        own = {
            name: value
            for name, value in first.items()
            if name in ("theta", "buffer") and "holds" not in first
        }
        groups = [
            row | {"volume": row["volume"] if math.isfinite(row["volume"] or 0) else None}
            for row in self.table()
        ]
        return {
            "space": self.traits.name,
            "features": self.features.names,
            "n_blocks": sum(row["n_blocks"] for row in groups),
            **own,
            **facts_of(self.family.space),
            "groups" if self.family.is_grouped else "ranges": groups,
        }

    def text(self) -> str:
        pairs = zip(self.labels, self.family.members, strict=True)
        return "\n\n".join(f"{label}:\n{one.hull}" for label, one in pairs)

    def parts(self) -> list[Part]:
        return [
            part._replace(label=label, properties=self.family.facts_of(one))
            for label, one in zip(self.labels, self.family.members, strict=True)
            for part in HullModel(one.hull).parts()
        ]

    def table(self) -> list[Document]:
        members = self.family.members
        measure_all(self.family.space, [one.hull._region for one in members])
        rows = []
        for one in members:
            sizes = measured(one.hull._region, one.hull._may_overlap)
            volume = None if sizes is None else sizes[1]
            rows.append(self.family.facts_of(one) | {"n_blocks": one.hull.n_blocks, "volume": volume})
        if (streets := streets_of(self.space)) and (ways := self.ways()) is not None:
            owners = np.repeat(np.arange(len(rows)), [one.hull.n_blocks for one in members])
            lengths = np.bincount(owners[ways.owners], streets.lines.lengths[ways.points], len(rows))
            for row, length in zip(rows, lengths.tolist(), strict=True):
                row["street_length"] = float(length)
        if is_a_map(self.family.space):
            for row, one in zip(rows, members, strict=True):
                row |= _facts_of_range(one, row["volume"])
        return rows

    def vertex_values(self) -> dict[str, list[Any]]:
        names, counts = self.answers(points_of(self.space), None, print).values()
        return {"groups": names, "n_groups": list(map(int, counts))}

    def volumes(self) -> tuple[Array, float | None] | None:
        regions = [one.hull._region for one in self.family.members]
        measure_all(self.family.space, regions)
        if not all(region.is_quick() for region in regions):
            return None
        return np.concatenate([[], *(region.volumes() for region in regions)]), None
