"""Several hulls in one space: one for each group, or for each share of the points."""

import os
from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple, cast

import numpy as np

from weakhull.basics import Ints, suggestion
from weakhull.basics._documents import Document, expect, field, list_field
from weakhull.hulls._hull import Hull
from weakhull.hulls._hull_model import measured
from weakhull.hulls._hulls_model import HullsModel
from weakhull.hulls._shapes import shapes_among
from weakhull.model_files._envelope import write_model
from weakhull.protocols._model import HasModel, in_plotting
from weakhull.protocols._space import Space, read_space, traits_of
from weakhull.spaces.inputs._vertices import read_names

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Member(NamedTuple):
    group: Any  # None if there are no groups
    n_points: int  # of the group, with those that were set aside
    hull: Hull


class Hulls(Mapping[Any, Hull], HasModel):
    """A read-only dict of hulls, which `hull` makes with `by` or with several shares to `cover`.

    A key is a group's name; or a share; or, with both, a pair of them. Groups are sorted, and shares ascend.
    It saves, exports and is drawn as one model.

    Attributes
    ----------
    failed : dict
        For each group that has no hull, the reason.
    metadata : dict
        Entries of your own, which must fit in JSON and are saved with the hulls.

    Examples
    --------
    >>> import weakhull as wh
    >>> homes = wh.hull(wh.Boxes(), [[0], [4], [3], [9]], theta=9, by=["fox", "fox", "owl", "owl"])
    >>> homes["owl"].volume, homes.holders([[1], [3], [20]])
    (6.0, [('fox',), ('fox', 'owl'), ()])
    """

    def __init__(
        self,
        _space: Space,
        _members: list[Member],
        _failed: dict[Any, str],
        _is_grouped: bool,
        _is_nested: bool,
    ) -> None:
        self._space, self._members = _space, _members
        self._is_grouped, self._is_nested = _is_grouped, _is_nested
        self.failed = _failed
        self.metadata: dict[str, Any] = {}

    @cached_property
    def _by_key(self) -> dict[Any, Hull]:
        if not self._is_nested:
            return {one.group: one.hull for one in self._members}
        return {
            (one.group, one.hull.cover) if self._is_grouped else one.hull.cover: one.hull
            for one in self._members
        }

    def __getitem__(self, key: Any) -> Hull:
        if key not in self._by_key:
            reason = self.failed.get(key) or suggestion(str(key), map(str, self._by_key)).strip()
            raise KeyError(f"There is no hull for {key!r}. {reason}".strip())
        return self._by_key[key]

    def __iter__(self) -> Iterator[Any]:
        return iter(self._by_key)

    def __len__(self) -> int:
        return len(self._members)

    def __str__(self) -> str:
        return self._model().text()

    def __repr__(self) -> str:
        return f"<Hulls of {self._model().headline()}>"

    def table(self) -> list[dict[str, Any]]:
        """A summary, which `pandas.DataFrame` takes.

        Returns
        -------
        list of dict
            For each hull: its `group` and `cover`, where those apply; `n_points`, the size of its group; with
            `cover`, `n_set_aside`; `n_blocks`; and `volume`, which is None if it would take long to find. On
            streets, also the `street_length` that it uses.

        Examples
        --------
        >>> import weakhull as wh
        >>> wh.hull(wh.Boxes(), [[0], [4]], theta=9, by=["fox", "fox"]).table()
        [{'group': 'fox', 'n_points': 2, 'n_blocks': 1, 'volume': 4.0}]
        """
        self._space._measure_all([one.hull._region for one in self._members])
        rows = [
            self._facts(one)
            | {"n_blocks": one.hull.n_blocks, "volume": (measured(one.hull) or (None, None))[1]}
            for one in self._members
        ]
        owners = np.repeat(np.arange(len(rows)), [one.hull.n_blocks for one in self._members])
        if (streets := traits_of(self._space).streets()) and (ways := self._model().ways()) is not None:
            lengths = np.bincount(owners[ways.owners], streets.lines.lengths[ways.points], len(rows))
            rows = [row | {"street_length": float(length)} for row, length in zip(rows, lengths, strict=True)]
        return rows

    def _facts(self, member: Member) -> Document:
        facts = {"group": member.group} if self._is_grouped else {}
        if (share := member.hull.cover) is None:
            return facts | {"n_points": member.n_points}
        return facts | {
            "cover": share,
            "n_points": member.n_points,
            "n_set_aside": len(member.hull.set_aside[0]),
        }

    def holders(self, points: Any) -> list[tuple[Any, ...]]:
        """Which hulls hold each point.

        Parameters
        ----------
        points : points
            In the form that `weakhull.hull` takes. Columns with names are matched by name.

        Returns
        -------
        list of tuple
            For each point, the keys of all hulls that hold it.

        Raises
        ------
        InputError
            The points do not fit the space: a column is lacking, or a value is not valid.
        """
        count, held = self._held(points)
        found: list[tuple[Any, ...]] = [()] * count
        for key, rows in zip(self, held, strict=True):
            for row in rows.tolist():
                found[row] += (key,)
        return found

    def _held(self, points: Any) -> tuple[int, list[Ints]]:
        """The number of points, and for each hull those that it holds."""
        hulls = [one.hull for one in self._members]
        if (shapes := shapes_among(self._space, points, is_new=False)) is not None:
            return len(shapes), [np.flatnonzero(hull.contains(points)) for hull in hulls]
        space, regions, points = self._space._refined(
            [(hull._region, hull._longest_way) for hull in hulls], points
        )
        return space._held_by(regions, points)

    def plot(
        self, points: Any = None, *, by: Any = None, columns: Any = None, ax: "Axes | None" = None
    ) -> "Axes":
        """Draw them, as `plotting.plot_hull` does.

        Parameters
        ----------
        points, by, columns, ax : optional
            As for that function.

        Returns
        -------
        matplotlib.axes.Axes
            The axes drawn on.

        Raises
        ------
        InputError
            The arguments do not fit it.
        """
        return cast("Axes", in_plotting(":plot_hull")(self, points, by=by, columns=columns, ax=ax))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write one model file with all the hulls, which `weakhull.load` reads.

        Parameters
        ----------
        path : str or os.PathLike
            The file to write. An existing one is replaced whole or not at all.

        Raises
        ------
        InputError
            The file cannot be written, or the metadata or a group's name does not fit in JSON.
        """
        write_model(path, self._model())

    def _model(self) -> HullsModel:
        return HullsModel(self)

    def _document(self) -> Document:
        def written(member: Member) -> Document:
            own = (
                member.hull._own_document() if member.hull._space is self._space else member.hull._document()
            )
            return {"group": member.group, "n_points": member.n_points, **own}

        return {
            "space": self._space._named_document(),
            "grouped": self._is_grouped,
            "nested": self._is_nested,
            "failed": [{"group": name, "reason": reason} for name, reason in self.failed.items()],
            "metadata": self.metadata,
            "hulls": list(map(written, self._members)),
        }

    @classmethod
    def _from_document(cls, document: Document, own_space: Any = None) -> "Hulls":
        space = read_space(field(document, "space", dict), own_space)

        def name(holder: Document) -> Any:
            return read_names([field(holder, "group", str, int, float, bool, list, None)]).tolist()[0]

        def member(own: Document) -> Member:
            hull = Hull._from_document(own, own_space) if "space" in own else Hull._in_space(own, space)
            expect(type(hull._space) is type(space), "a hull is in another space")
            return Member(name(own), field(own, "n_points", int), hull)

        failed = {name(one): field(one, "reason", str) for one in list_field(document, "failed", dict)}
        members = list(map(member, list_field(document, "hulls", dict)))
        hulls = cls(space, members, failed, field(document, "grouped", bool), field(document, "nested", bool))
        expect(len(hulls._by_key) == len(members), "two hulls have one name")
        hulls.metadata = field(document, "metadata", dict)
        return hulls
