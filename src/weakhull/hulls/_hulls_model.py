"""Several hulls as one model: what it predicts and says."""

import math
from collections.abc import Callable, Iterable
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np

from weakhull.basics import Array, Ints, counted, rounded
from weakhull.basics._documents import Document
from weakhull.basics._wording import percent
from weakhull.hulls._hull_model import HullModel
from weakhull.protocols._model import Model, Part
from weakhull.protocols._space import traits_of

if TYPE_CHECKING:
    from weakhull.hulls._hulls import Hulls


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
        for label, group, rows in zip(self.labels, self.group_codes(), held, strict=True):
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

    def group_codes(self) -> Ints:
        groups = [one.group for one in self._members]
        return np.cumsum([0, *(a != b for a, b in pairwise(groups))])[: len(groups)]

    def headline(self) -> str:
        if not self._members:
            return "no group"
        first, shares = (
            self._members[0].hull,
            sorted({one.hull.cover for one in self._members if one.hull.cover}),
        )
        groups = f"{counted(int(self.group_codes()[-1]) + 1, 'group')} " * self.subject._is_grouped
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

    def table(self) -> list[Document]:
        return self.subject.table()  # type: ignore[no-any-return]

    def vertex_values(self) -> dict[str, list[Any]]:
        names, counts = self.answers(self.space.points(), None, print).values()
        return {"groups": names, "n_groups": list(map(int, counts))}

    def volumes(self) -> tuple[Array, float | None] | None:
        self.subject._space._measure_all([one.hull._region for one in self._members])
        regions = [one.hull._region for one in self._members]
        if not all(region.is_quick() for region in regions):
            return None
        return np.concatenate([[], *(region.volumes() for region in regions)]), None
