"""Several hulls in one space: one for each group, or for each share of the points."""

import os
from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any, cast

from weakhull.basics import suggestion
from weakhull.basics._documents import Document, expect, field, list_field
from weakhull.exports._frames import as_geodataframe
from weakhull.hulls._hull import Hull
from weakhull.hulls._hulls_model import Family, HullsModel, Member
from weakhull.protocols._envelope import write_model
from weakhull.protocols._model import HasModel, in_plotting
from weakhull.protocols._notes import Notes
from weakhull.protocols._pickling import Picklable, State
from weakhull.protocols._space import read_space, write_space
from weakhull.spaces.inputs._vertices import read_names

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Hulls(Mapping[Any, Hull], HasModel, Picklable):
    """A read-only dict of hulls, which `hull` makes with `by` or with several shares for `cover` or `holds`.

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
        _family: Family,
        _failed: dict[Any, str],
        _metadata: Mapping[str, Any] | None = None,
        _notes: Notes | None = None,
    ) -> None:
        self._family = _family
        self.failed = _failed
        self.metadata = dict(_metadata or {})
        self._notes = _notes or Notes()

    @cached_property
    def _by_key(self) -> dict[Any, Hull]:
        return {self._family.key_of(one): one.hull for one in self._family.members}

    def __getitem__(self, key: Any) -> Hull:
        if key not in self._by_key:
            reason = self.failed.get(key) or suggestion(str(key), map(str, self._by_key)).strip()
            raise KeyError(f"There is no hull for {key!r}. {reason}".strip())
        return self._by_key[key]

    def __iter__(self) -> Iterator[Any]:
        return iter(self._by_key)

    def __len__(self) -> int:
        return len(self._family.members)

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
            A range on a map also has `n_sites`, its distinct places; `has_extent`, which is False if those are too
            few for an area; the share `kept` by a cover; and the `held_out` share, as in `Hull`. With `holds`, it
            has that, and the `theta` (None for ∞), `cover` and `buffer` that were chosen.

        Examples
        --------
        >>> import weakhull as wh
        >>> wh.hull(wh.Boxes(), [[0], [4]], theta=9, by=["fox", "fox"]).table()
        [{'group': 'fox', 'n_points': 2, 'n_blocks': 1, 'volume': 4.0}]
        """
        return self._model().table()

    def to_geopandas(self) -> Any:
        """The ranges on a map as a table for GeoPandas.

        Returns
        -------
        geopandas.GeoDataFrame
            A row for each hull, with the columns of `table`. Its geometry is the union of its blocks, or the streets
            that it uses. It has the coordinate system of the points, if that is known.

        Raises
        ------
        InputError
            The blocks are not shapes in the plane.
        MissingDependency
            GeoPandas is not installed.

        Examples
        --------
        >>> import weakhull as wh
        >>> wh.hull("polygons", [[0, 0], [2, 0], [0, 2]], theta=9, by=["fox"] * 3).to_geopandas().area.tolist()
        [2.0]
        """
        return as_geodataframe(self._model(), [one.hull.n_blocks for one in self._family.members])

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
        count, held = self._family.held(points)
        found: list[tuple[Any, ...]] = [()] * count
        for key, rows in zip(self, held, strict=True):
            for row in rows.tolist():
                found[row] += (key,)
        return found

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
        return HullsModel(self, self._family)

    def _document(self) -> Document:
        family = self._family

        def written(member: Member) -> Document:
            hull = member.hull
            own = hull._own_document() if hull._space is family.space else hull._document()
            sites = {} if member.n_sites is None else {"n_sites": member.n_sites}
            return {"group": member.group, "n_points": member.n_points, **sites, **own}

        return {
            "space": write_space(family.space),
            "grouped": family.is_grouped,
            "nested": family.is_nested,
            "failed": [{"group": name, "reason": reason} for name, reason in self.failed.items()],
            "metadata": self.metadata,
            "hulls": list(map(written, family.members)),
        }

    @classmethod
    def _from_document(cls, document: Document, own_space: Any, notes: Notes) -> "Hulls":
        space = read_space(field(document, "space", dict), own_space)

        def name(holder: Document) -> Any:
            return read_names([field(holder, "group", str, int, float, bool, list, None)]).tolist()[0]

        def member(own: Document) -> Member:
            if "space" in own:
                hull = Hull._from_document(own, own_space)
            else:
                hull = Hull._in_space(own, space, space._read_region)
            expect(type(hull._space) is type(space), "a hull is in another space")
            n_sites = field(own, "n_sites", int) if "n_sites" in own else None
            return Member(name(own), field(own, "n_points", int), hull, n_sites)

        failed = {name(one): field(one, "reason", str) for one in list_field(document, "failed", dict)}
        members = list(map(member, list_field(document, "hulls", dict)))
        family = Family(space, members, field(document, "grouped", bool), field(document, "nested", bool))
        expect(len(set(map(family.key_of, members))) == len(members), "two hulls have one name")
        return cls(family, failed, field(document, "metadata", dict), notes)

    def _state(self) -> State:
        return {
            "space": self._family.space,
            "grouped": self._family.is_grouped,
            "nested": self._family.is_nested,
            "hulls": list(map(tuple, self._family.members)),
            "failed": self.failed,
            "metadata": self.metadata,
            "notes": self._notes.document(),
        }

    @classmethod
    def _from_state(cls, state: State) -> "Hulls":
        members = [Member(*one) for one in state["hulls"]]
        family = Family(state["space"], members, state["grouped"], state["nested"])
        return cls(family, state["failed"], state["metadata"], Notes(**state["notes"]))

    def __setstate__(self, attributes: State) -> None:
        """Only a pickle of format 3 calls this."""
        family = Family(*(attributes[name] for name in ("_space", "_members", "_is_grouped", "_is_nested")))
        Hulls.__init__(self, family, attributes["failed"], attributes["metadata"], attributes.get("_notes"))
