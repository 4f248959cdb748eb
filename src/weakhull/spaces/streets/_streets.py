"""The streets of a graph, and the vertices that places become on them."""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from weakhull.basics import Array, Floats, Ints
from weakhull.basics._documents import Document, expect, field, numbers, read_length, write_length
from weakhull.engines.blocks._layout import Shapes
from weakhull.engines.closure._links import Links
from weakhull.protocols._pickling import State
from weakhull.spaces.inputs._coordinates import objects
from weakhull.spaces.inputs._vertices import Vertices
from weakhull.spaces.streets._ground import Ground
from weakhull.spaces.streets._lines import CutLines, Lines
from weakhull.spaces.streets._noding import names_at


class Located(NamedTuple):
    """Places, in the streets' coordinate system, and where each lies on the nearest: NaN if none is within reach."""

    places: Floats
    positions: Floats
    distances: Floats

    @property
    def is_far(self) -> Array:
        return np.isnan(self.positions)

    def take(self, rows: Array) -> "Located":
        return Located(self.places[rows], self.positions[rows], self.distances[rows])


class Split(NamedTuple):
    """Streets that were cut at some places. Numbers are positions among the new vertices."""

    streets: "Streets"
    vertices: Vertices
    old: Ints  # of each old vertex
    places: Ints  # of each place; one that is too far is a vertex with no edge
    inner: Shapes  # the new vertices on each old street


class Streets:
    """One line for each edge, from its tail to its head. Loops and parallel edges count, since places lie on them."""

    def __init__(self, lines: Lines, edges: Links, count: int) -> None:
        self.lines = lines
        self.edges = edges
        self.count = count  # of vertices
        self.ground = lines.ground

    @cached_property
    def is_measured(self) -> bool:
        """Whether the lengths of the edges are those of their lines."""
        return bool(np.allclose(self.edges.levels, self.lines.lengths, 1e-3))

    @classmethod
    def distinct(cls, lines: Lines, edges: Links, count: int) -> "Streets":
        """A street that is given twice, as for each direction, is kept once, with its lesser length."""
        import shapely

        is_turned = edges.tails > edges.heads
        lines = lines.turned(is_turned)
        edges = Links(
            np.minimum(edges.tails, edges.heads), np.maximum(edges.tails, edges.heads), edges.levels
        )
        _, pairs, counts = np.unique(
            edges.tails * count + edges.heads, return_inverse=True, return_counts=True
        )
        twins = np.flatnonzero(counts[pairs] > 1)
        kept = counts[pairs] == 1
        twins = twins[np.argsort(-edges.levels[twins], kind="stable")]
        if len(twins):
            own = lines.shapes.take(twins)
            courses = shapely.to_wkb(shapely.normalize(shapely.linestrings(own.points, indices=own.owners)))
            kept[
                list(dict(zip(zip(pairs[twins].tolist(), courses, strict=True), twins, strict=True)).values())
            ] = True
        return cls(lines.like(lines.shapes.take(np.flatnonzero(kept))), edges.take(kept), count)

    @cached_property
    def positions(self) -> Floats:
        """Of each vertex; NaN if it is on no street."""
        found = np.full((self.count, 2), np.nan)
        found[self.edges.tails] = self.lines.shapes.firsts
        found[self.edges.heads] = self.lines.shapes.lasts
        return found

    def locate(self, places: Floats) -> Located:
        feet = self.lines.nearest(places)
        positions, distances = np.full((2, len(places)), np.nan)
        positions[feet.points] = feet.positions
        distances[feet.points] = feet.distances
        return Located(places, positions, distances)

    def nearer_ends(self, positions: Floats) -> tuple[Ints, Array]:
        """The vertex at the nearer end of each position's street, and whether the position is that vertex."""
        ends, ways = self.lines.to_ends(positions)
        own = self.lines.line_of(positions)
        vertices = np.where(ends == self.lines.firsts[own], self.edges.tails[own], self.edges.heads[own])
        return vertices, ways <= self.lines.grain

    def halved(self, is_cut: Array) -> tuple[CutLines, Ints]:
        """With these streets cut in the middle; and for each piece, a vertex at which it ends."""
        lines = self.lines
        pieces = lines.cut(lines.middles()[is_cut & (lines.lengths > 0)])
        is_first = pieces.stops[pieces.ends[:, 0]] == lines.firsts[pieces.parents]
        return pieces, np.where(is_first, self.edges.tails[pieces.parents], self.edges.heads[pieces.parents])

    def split(self, vertices: Vertices, located: Located) -> Split:
        lines = self.lines
        near = np.flatnonzero(~located.is_far)
        far = np.flatnonzero(located.is_far)
        ends, is_end = self.nearer_ends(located.positions[near])
        given, back = np.unique(located.positions[near[~is_end]], return_inverse=True)
        is_first = (np.diff(lines.line_of(given), prepend=-1) != 0) | (
            np.diff(lines.along(given), prepend=0) > lines.grain
        )
        cuts = given[is_first]
        pieces = lines.cut(cuts)
        added = self.count + np.arange(len(cuts))
        at_stop = np.empty(len(pieces.stops), np.int64)
        for positions, own in (
            (lines.firsts, self.edges.tails),
            (lines.lasts, self.edges.heads),
            (cuts, added),
        ):
            at_stop[np.searchsorted(pieces.stops, positions)] = own
        digits = 9 if self.ground.is_degrees else 1 - math.floor(math.log10(lines.grain))
        shown = np.vstack([lines.at(cuts), located.places[far]]).round(digits) + 0.0
        names = (
            np.concatenate([vertices.names, objects(names_at(shown, vertices.names.tolist()))])
            if len(shown)
            else vertices.names
        )
        more = Vertices(names) if len(shown) else vertices
        number = more.places(names)
        places = np.empty(len(located.places), np.int64)
        places[near] = ends
        places[far] = self.count + len(cuts) + np.arange(len(far))
        places[near[~is_end]] = added[np.cumsum(is_first) - 1][back]
        tails, heads = number[at_stop[pieces.ends]].T
        edges = Links(tails, heads, self.edges.levels[pieces.parents] * pieces.shares)
        inner = Shapes(number[added], np.searchsorted(lines.line_of(cuts), np.arange(len(lines) + 1)))
        return Split(
            Streets(pieces.lines, edges, len(names)), more, number[: self.count], number[places], inner
        )

    def document(self) -> Document:
        return {
            "crs": self.ground.crs,
            "max_distance": write_length(self.lines.reach),
            "tails": self.edges.tails.tolist(),
            "heads": self.edges.heads.tolist(),
            "lengths": self.edges.levels.tolist(),
            "sizes": np.diff(self.lines.shapes.starts).tolist(),
            "points": self.lines.points.tolist(),
        }

    @classmethod
    def read(cls, document: Document, count: int) -> "Streets":
        tails = numbers(field(document, "tails", list), "the streets", (None,), count)
        heads = numbers(field(document, "heads", list), "the streets", tails.shape, count)
        lengths = numbers(field(document, "lengths", list), "the streets' lengths", tails.shape)
        points = numbers(field(document, "points", list), "the streets' points", (None, 2))
        sizes = numbers(field(document, "sizes", list), "the streets' sizes", tails.shape, len(points) + 1)
        expect(
            len(sizes) and sizes.min() > 1 and sizes.sum() == len(points),
            "the streets do not fit their points",
        )
        ground = Ground(field(document, "crs", str), points)
        expect(lengths.min() >= 0 and ground.holds(points).all(), "a street is out of range")
        reach = read_length(field(document, "max_distance", int, float, str), "max_distance")
        lines = Lines(Shapes(points, np.append(0, np.cumsum(sizes))), ground, reach)
        return cls(lines, Links(tails, heads, lengths), count)

    def state(self) -> State:
        """Unlike a document, it keeps the origin of the frame, on which the last digits of positions depend."""
        return {
            "crs": self.ground.crs,
            "origin": self.ground.origin,
            "max_distance": self.lines.reach,
            "tails": self.edges.tails,
            "heads": self.edges.heads,
            "lengths": self.edges.levels,
            "starts": self.lines.shapes.starts,
            "points": self.lines.points,
        }

    @classmethod
    def from_state(cls, state: State, count: int) -> "Streets":
        ground = Ground(state["crs"], state["origin"][None])
        lines = Lines(Shapes(state["points"], state["starts"]), ground, state["max_distance"])
        return cls(lines, Links(state["tails"], state["heads"], state["lengths"]), count)
