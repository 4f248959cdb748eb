"""The part of `Graph` that takes places for points, and tells which streets a block uses."""

from abc import abstractmethod
from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise
from typing import Any, Self, cast

import numpy as np

from weakhull.basics import Array, Bools, Floats, InputError, Ints, warn
from weakhull.engines._tolerance import reach
from weakhull.engines.blocks._layout import Shapes, concatenate
from weakhull.engines.closure._links import Links
from weakhull.engines.closure._nearby import are_shortest
from weakhull.engines.closure._search import Network as Arcs
from weakhull.protocols._abilities import HasEdges, StreetMap, TakesPlaces
from weakhull.protocols._features import Features
from weakhull.protocols._space import Region, Space
from weakhull.spaces._finite import FiniteRegion, FiniteSpace, grouped, listed
from weakhull.spaces._graph_sources import LONGEST_EDGE
from weakhull.spaces.inputs._coordinates import objects
from weakhull.spaces.inputs._geometry import geometries_of
from weakhull.spaces.inputs._vertices import Vertices
from weakhull.spaces.streets._sources import places_among
from weakhull.spaces.streets._streets import Located, Split, Streets


def _expanded(lists: Shapes, each: Shapes) -> Shapes:
    """The lists, with each item replaced by its own run in `each`."""
    runs = each.take(lists.points)
    return Shapes(runs.points, runs.starts[lists.starts])


class WithStreets(FiniteSpace, HasEdges, TakesPlaces):
    _vertices: Vertices
    _edges: Links
    _network: Arcs
    _point: Ints  # of each vertex
    _streets: Streets | None = None

    @cached_property
    def _members(self) -> Shapes:
        """The vertices of each point."""
        return grouped(np.arange(len(self)), self._point)

    @abstractmethod
    def _along(self, split: Split) -> Self:
        """The graph of these streets."""

    def _street_map(self) -> StreetMap | None:
        if (streets := self._streets) is None:
            return None
        ground = streets.ground
        return StreetMap(
            streets.positions,
            streets.lines.shapes,
            ground.crs,
            ground.is_degrees,
            ground.length_unit,
            streets.is_measured,
        )

    def _features(self) -> Features:
        return Features({}, known_crs=self._streets.ground.crs if self._streets else None)

    def _located(self, points: Any) -> Located | None:
        """None if the points are names of vertices."""
        if self._streets is None and geometries_of(points) is not None:
            raise InputError(
                "These are places, but the graph has no streets for them to lie on.",
                advice="Make it from lines, or give names of vertices.",
            )
        if self._streets is None or isinstance(points, Located):
            return points if self._streets else None
        places = places_among(
            points, self._streets.ground.crs, not isinstance(self._vertices.names[0], tuple)
        )
        return None if places is None else self._streets.locate(places)

    def _on_streets(self, points: Any) -> tuple[Ints, Bools] | None:
        """For places: the point at the nearer end of each one's street, or -1; and whether it is at that point."""
        if self._streets is None or (located := self._located(points)) is None:
            return None
        rows = np.full(len(located.places), -1)
        is_there = located.is_far
        ends, is_there[~located.is_far] = self._streets.nearer_ends(located.positions[~located.is_far])
        rows[~located.is_far] = self._point[ends]
        return rows, is_there

    def _read_near(self, points: Any, role: str) -> Array:
        if (found := self._on_streets(points)) is None:
            return self._read(points, role)
        self._check_reach(found[0] < 0, role, False)
        return found[0]

    def _read(self, points: Any, role: str) -> Array:
        if (found := self._on_streets(points)) is None:
            self._located(points)
            return self._point[self._vertices.find(points, role)]
        self._check_reach(found[0] < 0, role, True)
        if not found[1].all():
            warn(
                f"Some of the {role} lie between junctions. Here each counts as the nearer end of its street."
            )
        return found[0]

    def _listed(self, points: Any) -> Array:
        self._located(points)
        return super()._listed(points)

    def _check_reach(self, is_far: Bools, role: str, is_needed: bool) -> None:
        if self._streets and is_far.any():
            fault = (
                f"No street is within {self._streets.lines.reach:,.6g}{self._streets.ground.unit} of "
                f"{is_far.sum():,} of the {role}, first in row {is_far.argmax()}."
            )
            if is_needed:
                raise InputError(
                    fault,
                    row=is_far.argmax(),
                    advice="Check their coordinates, leave them out, or raise max_distance.",
                )
            warn(f"{fault} They are in no hull, and have no class.")

    def _split(self, located: Located) -> tuple[Self, Split]:
        assert self._streets is not None
        split = self._streets.split(self._vertices, located)
        return self if split.vertices is self._vertices else self._along(split), split

    def _holding(self, **roles: Any) -> tuple[Self, list[Any]]:
        places = {role: one for role, points in roles.items() if (one := self._located(points)) is not None}
        if not places:
            return self, list(roles.values())
        for role, located in places.items():
            self._check_reach(located.is_far, role, True)
        graph, split = self._split(Located(*map(np.concatenate, zip(*places.values(), strict=True))))
        names = np.split(
            split.vertices.names[split.places], np.cumsum([len(one.places) for one in places.values()])
        )
        return graph, list((roles | dict(zip(places, names, strict=False))).values())

    def _refined(
        self, hulls: Sequence[tuple[Region, float]], points: Any, are_examples: bool
    ) -> tuple[Self, list[Region], Any]:
        """A block gains the new vertices on the streets that it uses."""
        if (located := self._located(points)) is None:
            return self, [region for region, _ in hulls], points
        self._check_reach(located.is_far, "points", are_examples)
        graph, split = self._split(located)
        regions = [cast(FiniteRegion, region) for region, _ in hulls]
        if graph is not self and regions:
            counts = list(map(len, regions))
            members = _expanded(concatenate([region.blocks for region in regions]), self._members)
            ways = self._ways(members, np.repeat([longest for _, longest in hulls], counts), True)
            inner = _expanded(ways, split.inner)
            own = graph._point[np.append(split.old[members.points], inner.points)]
            owners, own = np.divmod(
                np.unique(np.append(members.owners, inner.owners) * graph._count + own), graph._count
            )
            blocks = Shapes(own, np.searchsorted(owners, np.arange(members.size + 1)))
            ends = np.cumsum([0, *counts])
            regions = [FiniteRegion(graph, blocks.take(np.arange(*span))) for span in pairwise(ends)]
        return graph, list(regions), split.vertices.names[split.places]

    def _blocks_at(self, hulls: Sequence[tuple[Region, float]], points: Any) -> list[Ints] | None:
        if self._streets is None or (located := self._located(points)) is None:
            return None
        self._check_reach(located.is_far, "points", False)
        near = np.flatnonzero(~located.is_far)
        ends, is_end = self._streets.nearer_ends(located.positions[near])
        streets = self._streets.lines.line_of(located.positions[near])
        answers = []
        for region, longest in hulls:
            blocks = np.full(len(located.places), -1)
            of_streets = self._street_blocks(cast(FiniteRegion, region), longest)
            blocks[near] = np.where(is_end, region.block_of(self._point[ends]), of_streets[streets])
            answers.append(blocks)
        return answers

    def _street_blocks(self, region: FiniteRegion, longest: float) -> Ints:
        """For each street, the first block that uses it, or -1."""
        assert self._streets is not None
        ways = self._ways(_expanded(region.blocks, self._members), np.full(len(region), longest), True)
        first = np.full(len(self._streets.lines), len(region))
        np.minimum.at(first, ways.points, ways.owners)
        return np.where(first < len(region), first, -1)

    @cached_property
    def _shortest_streets(self) -> Bools:
        assert self._streets is not None
        return self._are_shortest(self._streets.edges)

    def _are_shortest(self, edges: Links) -> Bools:
        return are_shortest(
            self._network, Links(self._point[edges.tails], self._point[edges.heads], edges.levels)
        )

    def _ways_of(self, blocks: Sequence[Any], longest: Sequence[float], of_streets: bool) -> Shapes:
        members = listed([self._vertices.places(objects(block)) for block in blocks])
        return self._ways(members, np.array(longest, float), of_streets)

    def _ways(self, members: Shapes, longest: Floats, of_streets: bool) -> Shapes:
        """For each block of vertices, the streets or edges that it uses: shortest paths between two of its members."""
        from scipy.sparse import csc_array

        edges = self._streets.edges if self._streets and of_streets else self._edges
        held = csc_array(
            (np.ones(len(members.points), bool), (members.owners, members.points)), (members.size, len(self))
        )
        blocks, ways = (
            one.astype(np.int64)
            for one in held[:, edges.tails].multiply(held[:, edges.heads]).tocsr().nonzero()
        )
        is_used = edges.levels[ways] <= np.minimum(longest[blocks], LONGEST_EDGE) * reach(1.0)
        is_used &= self._shortest_streets[ways] if of_streets else self._are_shortest(edges.take(ways))
        return Shapes(ways[is_used], np.searchsorted(blocks[is_used], np.arange(members.size + 1)))


def streets_of(space: Space | None) -> Streets | None:
    return space._streets if isinstance(space, WithStreets) else None


def nearer_ends(space: Space | None, located: Located) -> Array:
    """The name of the nearer end of each place's street."""
    assert isinstance(space, WithStreets)
    assert space._streets is not None
    return np.asarray(space._vertices.names[space._streets.nearer_ends(located.positions)[0]])
