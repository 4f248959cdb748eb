"""Lines on the ground: finding the nearest, and cutting them.

The points of all lines stand end to end. A *position* on the lines is a row of those, and the share of the way to
the next: 7.25 is a quarter of the way from point 7 to point 8.
"""

from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from weakhull.basics import Array, Floats, Ints
from weakhull.engines.blocks._layout import Shapes, gather
from weakhull.spaces.streets._ground import Ground


class Feet(NamedTuple):
    """Pairs of a point and the nearest position on a segment."""

    points: Ints
    positions: Floats
    distances: Floats

    def take(self, chosen: Array) -> "Feet":
        return Feet(self.points[chosen], self.positions[chosen], self.distances[chosen])


class CutLines(NamedTuple):
    lines: "Lines"
    parents: Ints  # the line that each was cut from
    shares: Floats  # of that line's length
    stops: Floats  # the positions at which pieces end, ascending
    ends: Ints  # the two stops of each


class Lines:
    """`reach` is the greatest distance from a line at which a place still lies on it."""

    def __init__(self, shapes: Shapes, ground: Ground, reach: float) -> None:
        self.shapes = shapes
        self.points = shapes.points
        self.ground = ground
        self.reach = reach
        self.firsts, self.lasts = shapes.starts[:-1], shapes.starts[1:] - 1

    def __len__(self) -> int:
        return self.shapes.size

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "index"}

    def like(self, shapes: Shapes) -> "Lines":
        return Lines(shapes, self.ground, self.reach)

    @cached_property
    def owners(self) -> Ints:
        """The line of each point."""
        return self.shapes.owners

    @cached_property
    def _following(self) -> Ints:
        """The next point of the same line. The last is its own."""
        return np.minimum(np.arange(len(self.points)) + 1, self.lasts[self.owners])

    @cached_property
    def _steps(self) -> Floats:
        return self.ground.lengths(self.points, self.points[self._following])

    @cached_property
    def lengths(self) -> Floats:
        """As `Ground.lengths`."""
        return np.asarray(np.bincount(self.owners, self._steps, len(self)), float)

    def line_of(self, positions: Floats) -> Ints:
        return self.owners[positions.astype(np.int64)]

    def along(self, positions: Floats) -> Floats:
        """How far each position is from the start of its line, in the frame's unit."""
        rows = positions.astype(np.int64)
        passed = np.cumsum(self._steps) - self._steps
        own = passed[rows] - passed[self.firsts[self.owners[rows]]] + (positions - rows) * self._steps[rows]
        return self.ground.in_frame(own)

    def middles(self) -> Floats:
        """The position halfway along each line that has a length."""
        passed = np.cumsum(self._steps) - self._steps
        return np.asarray(np.interp(passed[self.firsts] + self.lengths / 2, passed, np.arange(len(passed))))

    def to_ends(self, positions: Floats) -> tuple[Floats, Floats]:
        """The position of the nearer end of each one's line, and the way there in the frame's unit."""
        lines = self.line_of(positions)
        behind = self.along(positions)
        ahead = np.abs(self.ground.in_frame(self.lengths[lines]) - behind)
        return np.where(behind <= ahead, self.firsts[lines], self.lasts[lines]).astype(float), np.minimum(
            behind, ahead
        )

    def between(self, values: Floats, positions: Floats) -> Floats:
        """Interpolates one value a point."""
        rows = positions.astype(np.int64)
        return np.asarray(values[rows] + (positions - rows) * (values[self._following[rows]] - values[rows]))

    def at(self, positions: Floats) -> Floats:
        """The coordinates of positions."""
        rows = positions.astype(np.int64)
        steps = self.ground.steps(self.points[rows], self.points[self._following[rows]])
        return np.asarray(self.points[rows] + (positions - rows)[:, None] * steps)

    @cached_property
    def framed(self) -> Floats:
        return self.ground.frame(self.points)

    @cached_property
    def index(self) -> tuple[Any, Ints]:
        """An STRtree of all segments in the frame, and the first point of each."""
        import shapely

        segments = np.flatnonzero(self._following > np.arange(len(self.points)))
        ends = np.stack([self.framed[segments], self.framed[segments + 1]], axis=1)
        return shapely.STRtree(shapely.linestrings(ends)), segments

    def _feet(self, places: Floats, pairs: Ints) -> Feet:
        """`pairs` has a row of places, and a row of the tree's segments."""
        own = places[pairs[0]]
        segments = self.index[1][pairs[1]]
        scale = np.column_stack([self.ground.widths(own), np.ones(len(own))])
        offsets = (self.ground.frame(own) - self.framed[segments]) * scale
        steps = (self.framed[segments + 1] - self.framed[segments]) * scale
        shares = ((offsets * steps).sum(axis=1) / (steps * steps).sum(axis=1).clip(1e-300)).clip(0, 1)
        return Feet(pairs[0], segments + shares, np.hypot(*(offsets - shares[:, None] * steps).T))

    def within(self, places: Floats, radius: Floats | float) -> Feet:
        """The foot on every segment within the radius of each place."""
        import shapely

        radii = np.broadcast_to(radius, len(places))
        widened = radii / self.ground.widths(places).clip(max=1) * (1 + 1e-9) + 1e-9 * self.grain
        feet = self._feet(
            places, self.index[0].query(shapely.points(self.ground.frame(places)), "dwithin", widened)
        )
        return feet.take(feet.distances <= radii[feet.points])

    @property
    def grain(self) -> float:
        """Positions this near each other are one: a millimetre."""
        return 1e-3 if self.ground.crs else 1e-9 * float(np.abs(self.framed).max(initial=0) or 1)

    def nearest(self, places: Floats) -> Feet:
        """The foot of each place that is within reach. Of feet that tie, it is the least by its coordinates."""
        sound = np.flatnonzero(self.ground.holds(places))
        # Neighbours in turn meet the same part of the index, which is then in the processor's cache.
        across, up = self.ground.frame(places[sound]).T
        sound = sound[np.lexsort([across, up // (8 * self._usual_step)])]
        radii = self._distances_or_more(places[sound])
        sound, radii = sound[np.isfinite(radii)], radii[np.isfinite(radii)]
        feet = self.within(places[sound], radii + self.grain / 1000)
        least = np.full(len(sound), np.inf)
        np.minimum.at(least, feet.points, feet.distances)
        feet = feet.take(
            (feet.distances <= least[feet.points] + self.grain / 1000)
            & (least[feet.points] <= self.reach + self.grain)
        )
        feet = feet._replace(points=sound[feet.points])
        feet = feet.take(np.lexsort([*self.at(feet.positions).T[::-1], feet.points]))
        return feet.take(np.diff(feet.points, prepend=-1) > 0)

    @cached_property
    def _usual_step(self) -> float:
        """The median length of a segment, in the frame."""
        steps = self.ground.in_frame(self._steps[self._steps > 0])
        return float(np.median(steps)) if len(steps) else self.grain

    def _distances_or_more(self, places: Floats) -> Floats:
        """From each place to some line, or infinity if none is within reach. A look nearby is the far quicker."""
        import shapely

        distances = np.full(len(places), np.inf)
        nearby = self.within(places, self._usual_step / 2)
        np.minimum.at(distances, nearby.points, nearby.distances)
        rest = np.flatnonzero(np.isinf(distances))
        reach = min(self.reach, 1e150) / self.ground.widths(places[rest]).min(initial=1) + self.grain
        probes = shapely.points(self.ground.frame(places[rest]))
        found = self._feet(places[rest], self.index[0].query_nearest(probes, reach, all_matches=False))
        distances[rest[found.points]] = found.distances
        return distances

    def cut(self, positions: Floats) -> CutLines:
        stops = np.unique(np.concatenate([positions, self.firsts, self.lasts], dtype=float))
        every = np.union1d(np.arange(len(self.points)), stops)
        rows = np.searchsorted(every, stops)
        lines = self.line_of(stops)
        tails = np.flatnonzero(lines[:-1] == lines[1:])
        pieces = self.like(gather(self.at(every), rows[tails], rows[tails + 1] - rows[tails] + 1))
        parents = lines[tails]
        totals = np.bincount(parents, pieces.lengths)[parents]
        counts = np.bincount(parents)[parents]
        shares = np.divide(pieces.lengths, totals, out=1 / counts, where=totals > 0)
        return CutLines(pieces, parents, shares, stops, np.column_stack([tails, tails + 1]))

    def turned(self, is_turned: Array) -> "Lines":
        """With some of them running the other way."""
        rows = np.arange(len(self.points))
        mirrored = (self.firsts + self.lasts)[self.owners] - rows
        return self.like(
            Shapes(self.points[np.where(is_turned[self.owners], mirrored, rows)], self.shapes.starts)
        )
