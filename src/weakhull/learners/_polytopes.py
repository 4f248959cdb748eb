"""Rules that are polytopes: regions fitted by likelihood, and the paper's hull, widened."""

import functools
import math
from collections.abc import Iterator
from typing import cast

import numpy as np

from weakhull.basics import Floats, progress
from weakhull.basics._tuning import LIKELIHOOD as TUNING
from weakhull.engines._threads import in_threads
from weakhull.engines.regions._fit import fit_regions
from weakhull.engines.regions._link import Link
from weakhull.geometry._cells import PointCells
from weakhull.geometry._faces import Faces
from weakhull.geometry._widening import fence
from weakhull.hulls._likelihood import engine_faces
from weakhull.hulls._selection import HULL, LIKELIHOOD, Candidate, choose
from weakhull.learners._areas import TrainingPoints, hull_areas
from weakhull.learners._design import Design, spans_of
from weakhull.learners._draft import Draft
from weakhull.learners._printing import Sketch, printed_rules
from weakhull.learners._rounding import TermBlock
from weakhull.learners._training import Settings, Training
from weakhull.rules._areas import Areas
from weakhull.rules._depths import medians_of
from weakhull.spaces._blockwise import shapes_of

_ROUNDING = 1e-12


class PolytopeLearner:
    """Printing takes a while, so the candidates are sketches, and only the winner becomes a draft."""

    def __init__(self, data: Training, settings: Settings) -> None:
        self._data = data
        self._settings = settings
        self._spans = spans_of(data.table)
        self._medians = medians_of(self._spans)

    def printed(self, winner: Candidate[Sketch]) -> Draft:
        return printed_rules(winner.learner, winner.answer, self._data, self._spans, self._settings)

    def fitted(self, is_slanted: bool) -> Candidate[Sketch]:
        """Unless faces are slanted, each tests one column."""
        present = np.flatnonzero(self._data.totals * self._data.class_weights).tolist()
        if len(present) <= 2:
            return self._candidate(LIKELIHOOD, self._of_two(present, is_slanted))
        return choose(self._candidate(LIKELIHOOD, one) for one in self._of_many(present, is_slanted))

    def _candidate(self, learner: str, sketch: Sketch) -> Candidate[Sketch]:
        return Candidate(learner, sketch, self._data.errors(sketch.predicted()), sketch.n_faces)

    def _sketch(self, blocks: list[TermBlock], otherwise: int | None) -> Sketch:
        depths = np.full((len(blocks), len(self._data.classes)), math.inf, np.float32)
        for own, block in zip(depths, blocks, strict=True):
            for below_face in block.depths(self._data.table, self._medians):
                np.minimum(own, below_face.clip(-1e30, 1e30), out=own)
        return Sketch(blocks, depths, otherwise)

    def _blocks_of(self, own: int, is_slanted: bool, other: int | None = None) -> list[TermBlock]:
        """Of one class against the rest. If that is one `other` class, the blocks may be of that instead."""
        data, settings = self._data, self._settings
        labels = data.classes == own
        design = Design(data.table, self._medians, labels, data.evidence)
        language = design.language(is_slanted)._replace(
            most_blocks=settings.max_rules or math.inf, most_faces=settings.max_conditions or math.inf
        )
        signs = design.signs(settings.monotone)
        found = fit_regions(
            design.columns, labels, data.evidence, language, signs, either_class=other is not None
        )
        owner = own if found.label or other is None else other
        return [TermBlock(owner, design.terms, engine_faces(faces), found.link) for faces in found.blocks]

    def _of_two(self, present: list[int], is_slanted: bool) -> Sketch:
        """One class has the blocks, and the other is the default rule."""
        blocks = self._blocks_of(present[1], is_slanted, present[0]) if len(present) == 2 else []
        otherwise = present[-1] if blocks and blocks[0].owner == present[0] else present[0]
        return self._by_support(self._showing_the_odds(self._sketch(blocks, otherwise)))

    def _of_many(self, present: list[int], is_slanted: bool) -> Iterator[Sketch]:
        """With each class as the default rule, and with none."""
        blocks = []
        with progress("Fitting classes", len(present)) as report:
            job = functools.partial(self._blocks_of, is_slanted=is_slanted)
            for done, found in enumerate(in_threads(job, present), 1):
                blocks += found
                report(done)
        every = self._sketch(blocks, None)
        for otherwise in present:
            others = every.take(np.flatnonzero([block.owner != otherwise for block in blocks]))
            yield self._by_support(others._replace(otherwise=otherwise))
        by_nearest = self._by_support(_without_rims(every))
        if len(by_nearest.blocks) > 1:
            yield by_nearest

    def _showing_the_odds(self, sketch: Sketch) -> Sketch:
        """If a rare class is nowhere the likelier, the rule marks where it is likelier than on average."""
        if len(sketch.blocks) != 1 or 0 < (sketch.depths >= 0).mean() < 1:
            return sketch
        block, depths = sketch.blocks[0], sketch.depths[0]
        share = float(np.average(self._data.classes == block.owner, weights=self._data.evidence))
        level = float(np.clip(block.link.depth_at(share), depths.min(), depths.max()))
        return sketch._replace(blocks=[block._replace(level=level)])

    def _by_support(self, sketch: Sketch) -> Sketch:
        """Surer rules go first, and then larger ones. Of too many, those stay that gain most."""
        data = self._data
        levels = np.array([block.level for block in sketch.blocks])
        met = sketch.depths >= levels[:, None]
        gains = []
        for block, rows in zip(sketch.blocks, met, strict=True):
            classes = data.classes[rows]
            gains.append(
                data.costs[rows] @ ((classes == block.owner).astype(int) - (classes == sketch.otherwise))
            )
        kept = np.argsort(np.negative(gains), kind="stable")[: self._settings.max_rules]
        kept = kept[met[kept].any(axis=1)]
        return sketch.take(kept[np.lexsort([-met[kept].sum(axis=1), -levels[kept]])])

    def widened(
        self, points: TrainingPoints, otherwise: int | None = None, wanted: list[int] | None = None
    ) -> Candidate[Sketch]:
        """The hulls of the classes that are `wanted`, or as `hull_areas` sees fit."""
        tight = hull_areas(points, self._settings, wanted)
        region = cast(Areas, tight.geometry).region
        blocks = []
        for place, own in enumerate(tight.classes.tolist()):
            others = points.rows[points.voted != own]
            others = others[region.take(np.array([place])).block_of(others) < 0]
            faces = _halfway(shapes_of(region).block(place), others)
            faces = _strictest(faces, others, self._settings.max_conditions)
            blocks.append(TermBlock(own, self._data.names, faces, Link(1e-4, 1e-4)))
        if otherwise is None:
            otherwise = tight.otherwise
        if otherwise is None and len(set(tight.classes)) == 1:
            is_other = np.arange(len(self._data.class_weights)) != tight.classes[0]
            otherwise = int(np.where(is_other, self._data.totals, 0).argmax())
        return self._candidate(HULL, _sharpened(self._sketch(blocks, otherwise)))


def _without_rims(sketch: Sketch) -> Sketch:
    """Where rules overlap, the first decides, though a later one may be surer. So each leaves its rim open."""
    deepest = sketch.depths.argmax(axis=0) if sketch.blocks else np.empty(0, int)
    kept = np.unique(deepest)
    blocks = []
    for place in kept:
        rim = float(np.quantile(sketch.depths[place, deepest == place], TUNING.rim))
        blocks.append(sketch.blocks[place]._replace(level=min(rim, TUNING.rim_depth)))
    return Sketch(blocks, sketch.depths[kept], sketch.otherwise)


def _halfway(vertices: Floats, negatives: Floats) -> Faces:
    """Faces between a block and the negatives. Each has the depth 1 at the block's middle."""
    normals, offsets = fence(vertices, PointCells(negatives))[0]
    middle = vertices.mean(axis=0)
    reaches = offsets - normals @ middle
    reaches = np.where(reaches > 0, reaches, 1)
    # A face along a column gets a factor for it that is only rounding error, and would be printed.
    effects = np.abs(normals) * np.ptp(np.vstack([vertices, negatives]), axis=0)
    idle = normals * (effects < _ROUNDING * effects.max(axis=1, keepdims=True))
    return Faces((normals - idle) / reaches[:, None], (offsets - idle @ middle) / reaches)


def _strictest(faces: Faces, negatives: Floats, most: int | None) -> Faces:
    """At most so many faces. Each keeps out the most negatives that those before it let in."""
    if most is None or len(faces.offsets) <= most:
        return faces
    fails = negatives @ faces.normals.T > faces.offsets
    kept = []
    for _ in range(most):
        kept.append(int(fails.sum(axis=0).argmax()))
        fails = fails[~fails[:, kept[-1]]]
    distinct = np.unique(kept)
    return Faces(faces.normals[distinct], faces.offsets[distinct])


def _sharpened(sketch: Sketch) -> Sketch:
    """A hull errs on about as many new rows as it has faces, since each face rests on one row.

    So its depths are stretched until the probabilities expect that many errors. See Littlestone and Warmuth (1986),
    "Relating data compression and learnability".
    """
    distances = np.abs(sketch.depths.max(axis=0, initial=-1e30))
    stretches = np.geomspace(3, 1e4, 50)
    expected = np.array(
        [Link(1e-12, 1e-12).probabilities(-distances * stretch).sum() for stretch in stretches]
    )
    stretch = float(stretches[np.abs(expected - sketch.n_faces / 2).argmin()])
    blocks = [
        block._replace(faces=Faces(block.faces.normals * stretch, block.faces.offsets * stretch))
        for block in sketch.blocks
    ]
    return Sketch(blocks, sketch.depths * stretch, sketch.otherwise)
