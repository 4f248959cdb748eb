"""What the spaces of the compiled block engine share."""

import math
from abc import abstractmethod
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from itertools import pairwise
from typing import Any, Self, cast

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from weakhull.basics import Array, Bools, Floats, Ints, progress
from weakhull.basics._documents import expect, field, numbers
from weakhull.engines._tolerance import LONGEST
from weakhull.engines._votes import Votes, vote_by_neighbours
from weakhull.engines.blocks._ascent import BlockAscent
from weakhull.engines.blocks._convex_hull import convex_hulls
from weakhull.engines.blocks._layout import Layout, Shapes, concatenate, shapes_from
from weakhull.engines.blocks._local import join_locally
from weakhull.engines.blocks._nearest import Answers, Question, nearest
from weakhull.engines.blocks._operations import Blocks
from weakhull.engines.blocks._polygons import PolygonLayout
from weakhull.engines.cover._moments import remoteness
from weakhull.geometry._cells import PointCells
from weakhull.geometry._charts import Chart
from weakhull.geometry._faces import Faces
from weakhull.geometry._rings import ring_between
from weakhull.protocols._abilities import Batches, Extends, MapsEachGroup
from weakhull.protocols._pickling import State
from weakhull.protocols._space import Ascent, Region, Space, Stage, levels_of_joins
from weakhull.spaces._measured import MeasuredRegion, MeasuredSpace

_BATCH = 1 << 22  # numbers in one batch of queries
_CACHE = 1 << 20  # bytes of index beyond which sorting the queries pays


def read_only(values: ArrayLike, dtype: DTypeLike = np.float64) -> Array:
    array = np.array(values, dtype)
    array.flags.writeable = False
    return array


def _canonical_order(shapes: Shapes) -> Ints:
    firsts = shapes.firsts
    order = np.argsort(firsts[:, 0]) if shapes.size else np.empty(0, np.int64)
    if shapes.size and (firsts[order[1:], 0] == firsts[order[:-1], 0]).any():
        order = np.lexsort((*shapes.lasts.T[::-1], *firsts.T[::-1]))
    return order


class BlockRegion(MeasuredRegion):
    space: "BlockSpace"

    def __init__(self, space: "BlockSpace", shapes: Shapes) -> None:
        self.space = space
        self.shapes = shapes

    def __len__(self) -> int:
        return self.shapes.size

    def __getstate__(self) -> dict[str, Any]:
        return {"space": self.space, "shapes": self.shapes}

    def block(self, index: int) -> Any:
        return self.space._block(self.shapes.block(index))

    @cached_property
    def _index(self) -> tuple[Blocks, Ints]:
        order = self.space._layout.order(self.shapes.firsts)
        return self.space._layout.index(self.shapes.take(order)), order

    def _ask(self, rows: Array, radius: float) -> Answers:
        answers = Answers(np.full(len(rows), -1), np.full(len(rows), math.inf))
        if len(self):
            layout = self.space._layout
            blocks, ranks = self._index
            size = max(_BATCH // rows.shape[1], 1)
            for start in range(0, len(rows), size):
                batch = rows[start : start + size]
                order = layout.order(batch) if blocks.tree.tiles.nbytes > _CACHE else slice(None)
                found = nearest(blocks, layout.singletons(batch[order]), len(batch), Question(radius), ranks)
                answers.blocks[start : start + size][order] = np.append(ranks, -1)[found.blocks]
                answers.distances[start : start + size][order] = found.distances
        return answers

    @cached_property
    def _recognise(self) -> Callable[[Array], Array]:
        return self.space._recogniser(self.shapes.points)

    def recognised(self, rows: Array) -> Array:
        return self._recognise(rows)

    def block_of(self, rows: Array) -> Ints:
        return self._ask(rows, 0.0).blocks

    def nearest(self, rows: Array) -> tuple[Ints, Floats]:
        return self._ask(rows, LONGEST)

    def meets(self, others: Shapes) -> Bools:
        """Whether each of some other blocks has a point in the hull."""
        if not (len(self) and others.size):
            return np.zeros(others.size, bool)
        probes = self.space._layout.index(others)
        return nearest(self._index[0], probes, others.size, Question(0.0, 0.0)).blocks >= 0

    def take(self, chosen: Ints) -> "BlockRegion":
        return BlockRegion(self.space, self.shapes.take(chosen))

    def plus(self, other: Self) -> Region:
        return BlockRegion(self.space, concatenate([self.shapes, other.shapes]))

    def equals(self, other: Self) -> bool:
        return all(map(np.array_equal, self.shapes, other.shapes)) or super().equals(other)

    def document(self) -> Any:
        return self.space._write_shapes(self.shapes)

    def widened(self, negatives: Array) -> Region:
        if not len(self):
            return self
        everything = np.vstack([self.shapes.points, negatives])
        grown = []
        lower = everything.min(axis=0)
        upper = everything.max(axis=0)
        cells = PointCells(negatives)
        with progress("Widening blocks", len(self)) as report:
            for block in range(len(self)):
                grown.append(self._geometry.widened(self.shapes.block(block), cells, lower, upper))
                report(block + 1)
        return self.space._region_of_widened(grown, self, negatives)


class BlockwiseAscent(Ascent):
    def __init__(
        self,
        space: "BlockSpace",
        rows: Array | Shapes,
        start: float,
        limit: float,
        watch: Array,
        allowed: int,
    ) -> None:
        self._space = space
        self._start = start
        self._engine = BlockAscent(space._layout, rows, start, limit, watch, allowed)
        self.entry = self._engine.entry

    def levels(self) -> tuple[Floats, Ints]:
        return levels_of_joins(self._start, self._engine.count, self._engine.join_levels)

    def at(self, theta: float) -> Stage:
        return self._space._stage(*self._engine.at(theta))

    def entry_of(self, rows: Array) -> Floats:
        return self._engine.entry_of(rows) if self._engine.count else np.full(len(rows), math.inf)


class BlockSpace(MeasuredSpace, Extends, Batches):
    """A space of coordinate vectors in which every block is convex."""

    @property
    @abstractmethod
    def _layout(self) -> Layout: ...

    @abstractmethod
    def _block(self, points: Array) -> Any:
        """The block that these rows of `Shapes.points` span."""

    @abstractmethod
    def _write_shapes(self, shapes: Shapes) -> list[Any]: ...

    @abstractmethod
    def _read_shapes(self, blocks: list[Any]) -> Shapes: ...

    def _stage(self, shapes: Shapes, labels: Ints) -> Stage:
        order = _canonical_order(shapes)
        rank = np.empty_like(order)
        rank[order] = np.arange(len(order))
        return Stage(BlockRegion(self, shapes.take(order)), rank[labels])

    def _ascend(self, rows: Array | Shapes, start: float, limit: float, watch: Array, allowed: int) -> Ascent:
        return BlockwiseAscent(self, rows, start, limit, watch, allowed)

    def _ascend_again(self, seeds: State, start: float) -> Ascent:
        shapes = shapes_of(self._read_region(seeds["blocks"]))
        return self._ascend(shapes, start, math.inf, shapes.points[:0], 0)

    def _join_locally(
        self, stage: Stage, positives: Array, negatives: Array, theta: float, noise: float
    ) -> Stage:
        shapes, merged = join_locally(
            self._layout, shapes_of(stage.region), np.bincount(stage.labels), negatives, noise
        )
        return self._stage(shapes, merged[stage.labels])

    def _plain(self) -> "BlockSpace":
        """The space whose points are this one's in the engine's form."""
        return self

    def _vote(self, rows: Array, classes: Ints, n_classes: int) -> Votes:
        return vote_by_neighbours(self._geometry().located(self._numbers(rows)), classes, n_classes)

    def _remoteness(self, rows: Array, theta: float, shares: Sequence[float]) -> Floats:
        return remoteness(self._geometry().located(rows), self._traits.norm, theta, shares)

    def _nearest_among(self, sources: Array, rows: Array) -> tuple[Ints, Floats]:
        """For few pairs, a table of all distances costs less than the engine's index."""
        if len(sources) * len(rows) * (self._width or 1) > _BATCH:
            return super()._nearest_among(sources, rows)
        from scipy.spatial.distance import cdist

        places = self._geometry().located
        table = cdist(places(rows), places(sources), "sqeuclidean" if self._traits.norm == 2 else "cityblock")
        nearest = table.argmin(axis=1)
        return nearest, table[np.arange(len(rows)), nearest] ** (0.5 if self._traits.norm == 2 else 1)

    def _hull_of(self, rows: Array | Shapes, theta: float) -> Region:
        nothing = (rows.points if isinstance(rows, Shapes) else rows)[:0]
        return self._ascend(rows, theta, theta, nothing, 0).at(theta).region

    def _measure_all(self, regions: Sequence[Region]) -> None:
        own = [cast(BlockRegion, one) for one in regions if len(one) and cast(BlockRegion, one).space is self]
        if own and (whole := BlockRegion(self, concatenate([one.shapes for one in own]))).is_quick():
            for one, volumes in zip(
                own, np.split(whole.volumes(), np.cumsum(list(map(len, own)))), strict=False
            ):
                one._volumes = volumes

    def _held_by(self, regions: Sequence[Region], points: Any) -> tuple[int, list[Ints]]:
        """Each region is asked only about the points in its bounding box."""
        reader = cast(BlockSpace, self._of_all_groups()) if isinstance(self, MapsEachGroup) else self
        rows = reader._read(points, "points")
        places = reader._geometry().located(rows)
        order = np.argsort(places[:, 0]) if len(rows) else np.empty(0, np.int64)
        places = places[order]
        held = []
        firsts = np.ascontiguousarray(places[:, :1]).ravel()
        for region in cast(Sequence[BlockRegion], regions):
            near = order[:0]
            if len(region) and len(rows):
                lower, upper = region.space._extent(region)
                span = slice(np.searchsorted(firsts, lower[0]), np.searchsorted(firsts, upper[0], "right"))
                near = np.sort(order[span][((places[span] >= lower) & (places[span] <= upper)).all(axis=1)])
            if len(near):
                own = rows[near] if region.space is reader else region.space._reread(rows[near])
                near = near[region.block_of(region.recognised(own)) >= 0]
            held.append(near)
        return len(rows), held

    def _extent(self, region: BlockRegion) -> tuple[Floats, Floats]:
        """A box around all that a region holds, where `_held_by` locates it."""
        lower, upper = region.boxes()
        room = 1e-9 * np.maximum(np.abs(lower), np.abs(upper)).max(axis=0)
        room += 0 if self._grain is None else self._geometry().located(self._grain)
        return lower.min(axis=0) - room, upper.max(axis=0) + room

    def _charts(self, rows: Array, is_positive: Bools) -> Iterable[Chart]:
        """Together they show every positive."""
        return [Chart(np.arange(len(rows)), self._numbers(rows))]

    def _bounded(
        self, faces: Faces, lower: Floats, upper: Floats, members: Array, chart: Chart | None = None
    ) -> Region:
        """One block that holds some rows, and lies within these faces and corners of a chart."""
        if self._traits.norm == 2:
            ring = ring_between(faces, lower, upper)
            members = np.vstack([members, chart.places(ring) if chart else ring])
        return BlockRegion(self, self._convex_hull(members))

    def _no_blocks(self) -> Region:
        return self._read_region([])

    def _numbers(self, rows: Array) -> Floats:
        """Points in the engine's form as a table of numbers."""
        return rows

    def _convex_hull(self, rows: Array) -> Shapes:
        return shapes_of(self._hull_of(rows, math.inf))

    def _convex_hulls(self, runs: Shapes) -> Shapes:
        """One block for each run of points. No run is empty."""
        if isinstance(self._layout, PolygonLayout):
            return convex_hulls(runs)
        blocks = (self._convex_hull(runs.block(run)) for run in range(runs.size))
        return concatenate([Shapes(runs.points[:0], runs.starts[:1]), *blocks])

    def _hulls_at_once(self, groups: Sequence[tuple[Space, Array]], theta: float) -> list[Region]:
        if theta < math.inf or not (groups and self._width and isinstance(self._layout, PolygonLayout)):
            return []
        spaces, runs = zip(*groups, strict=True)
        points, starts = convex_hulls(shapes_from(runs, runs[0][:0]))
        spans = np.column_stack([np.zeros(len(groups), np.int64), np.diff(starts)])
        return [
            BlockRegion(space, Shapes(points[start:stop], span))
            for space, (start, stop), span in zip(spaces, pairwise(starts.tolist()), spans, strict=True)
        ]

    def _region_of_widened(self, grown: list[Any], old: BlockRegion, negatives: Array) -> Region:
        """Each is some points that span a block. If rounding lets a negative into one, that stays as it was."""
        both = concatenate([self._convex_hulls(shapes_from(grown, negatives[:0])), old.shapes])
        chosen = np.arange(len(old))
        while True:
            region = BlockRegion(self, both.take(chosen))
            wrong = np.intersect1d(region.block_of(negatives), chosen)
            if not len(wrong):
                return region
            chosen[wrong] += len(old)

    def _in_parts(self) -> bool:
        """Whether parts of the points can be read, and their hulls found, without the others."""
        return True

    def _check_spread(self, rows: Array, role: str) -> None:
        """Refuse points that lie too far apart for this space. The corners of their hull are enough to tell."""

    def _recogniser(self, corners: Array) -> Callable[[Array], Array]:
        """What `Region.recognised` does for blocks with these corners."""
        return lambda rows: rows

    def _merge(self, regions: list[Region], theta: float) -> Region:
        """The hull of the union of some hulls at or below θ."""
        parts = [shapes_of(region) for region in regions if len(region)]
        if not parts:
            return regions[0]
        return self._hull_of(concatenate(parts), theta)

    def _extend(self, region: Region, rows: Array | Shapes, theta: float) -> Region:
        rows = rows if isinstance(rows, Shapes) else rows[region.block_of(rows) < 0]
        return self._merge([region, self._hull_of(rows, theta)], theta)

    def _read_region(self, document: Any) -> Region:
        expect(
            isinstance(document, list) and (self._width or not document), "the blocks do not fit the space"
        )
        return BlockRegion(self, self._read_shapes(document))


def write_vertices(shapes: Shapes) -> list[Any]:
    vertices = shapes.points.tolist()
    return [{"vertices": vertices[start:stop]} for start, stop in pairwise(shapes.starts.tolist())]


def read_vertices(blocks: list[Any], width: int, largest: float | tuple[float, float]) -> Shapes:
    runs = [field(block, "vertices", list) for block in blocks]
    points = numbers([vertex for run in runs for vertex in run], "the vertices", (None, width))
    expect(all(runs) and (abs(points) <= largest).all(), "a block has no vertices, or too large ones")
    return Shapes(points, np.cumsum([0, *map(len, runs)], dtype=np.int64))


def shapes_of(region: Region) -> Shapes:
    assert isinstance(region, BlockRegion)
    return region.shapes
