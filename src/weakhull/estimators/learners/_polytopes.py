"""The candidates for rules that are polytopes: regions fitted by likelihood, and the paper's hull, widened."""

import functools
import math
from collections.abc import Iterator, Mapping
from typing import cast

import numpy as np

from weakhull.basics import Floats, progress
from weakhull.basics._tuning import LIKELIHOOD as TUNING
from weakhull.basics._tuning import SELECTION
from weakhull.engines._threads import in_threads
from weakhull.engines.blocks._wolfe import MOST_AXES
from weakhull.engines.regions._fit import fit_regions, one_blas_thread
from weakhull.engines.regions._link import Link
from weakhull.estimators._polytope_rules import PolytopeRules
from weakhull.estimators.learners._areas import Points, hull_rules
from weakhull.estimators.learners._design import Design, spans_of
from weakhull.estimators.learners._printing import Draft, printed_rules
from weakhull.estimators.learners._rounding import Block
from weakhull.estimators.learners._training import Settings, Training
from weakhull.hulls._selection import HULL, LIKELIHOOD, Candidate, choose
from weakhull.spaces._blockwise import BlockRegion, BlockSpace

_ROUNDING = 1e-12


class PolytopeLearner:
    def __init__(self, data: Training, settings: Settings) -> None:
        self._data, self._settings, self._spans = data, settings, spans_of(data.table)
        self._medians: Mapping[str, float] = {name: span[1] for name, span in self._spans.items()}

    def rules(self, space: BlockSpace, names: list[str]) -> tuple[str, PolytopeRules]:
        """Faces are slanted if the space's blocks are."""
        settings = self._settings
        with one_blas_thread():
            if settings.learner == HULL:
                winner = self._widened(Points(space, self._data, names), None)
            else:
                fitted = choose(self._fitted(space._traits.norm == 2))
                winner = choose([fitted, self._widened_if_clean(space, names, fitted)])
            return winner.learner, printed_rules(
                winner.answer, self._data, self._spans, settings, winner.learner == HULL
            )

    def _candidate(self, learner: str, draft: Draft) -> Candidate[Draft]:
        faces = sum(len(block.faces) for block in draft.blocks)
        return Candidate(learner, draft, self._data.errors(draft.predicted()), faces)

    def _draft(self, blocks: list[Block], rest: int) -> Draft:
        depths = np.full((len(blocks), len(self._data.classes)), math.inf, np.float32)
        for own, block in zip(depths, blocks, strict=True):
            for heights in block.heights(self._data.table, self._medians):
                np.minimum(own, heights.clip(-1e30, 1e30), out=own)
        return Draft(blocks, depths, rest)

    def _blocks_of(self, own: int, is_slanted: bool, other: int | None = None) -> list[Block]:
        """Of one class against the rest. If that is one `other` class, the blocks may be of that instead."""
        data, settings = self._data, self._settings
        design = Design(data.table, self._medians, labels := data.classes == own, data.evidence)
        language = design.language(is_slanted)._replace(
            most_blocks=settings.max_rules or math.inf, most_faces=settings.max_conditions or math.inf
        )
        signs = design.signs(settings.monotone)
        found = fit_regions(
            design.columns, labels, data.evidence, language, signs, either_class=other is not None
        )
        owner = own if found.label or other is None else other
        return [Block(owner, design.terms, faces, found.link) for faces in found.blocks]

    def _fitted(self, is_slanted: bool) -> Iterator[Candidate[Draft]]:
        present = np.flatnonzero(self._data.totals * self._data.stakes).tolist()
        if len(present) <= 2:
            blocks = self._blocks_of(present[1], is_slanted, present[0]) if len(present) == 2 else []
            draft = self._draft(
                blocks, present[-1] if blocks and blocks[0].owner == present[0] else present[0]
            )
            yield self._candidate(LIKELIHOOD, self._by_support(self._showing_the_odds(draft)))
            return
        blocks = []
        with progress("Fitting classes", len(present)) as report:
            job = functools.partial(self._blocks_of, is_slanted=is_slanted)
            for done, found in enumerate(in_threads(job, present), 1):
                blocks += found
                report(done)
        every = self._draft(blocks, -1)
        for rest in present:
            others = every.take(np.flatnonzero([block.owner != rest for block in blocks]))
            yield self._candidate(LIKELIHOOD, self._by_support(others._replace(rest=rest)))
        if len((draft := self._by_support(self._without_rims(every))).blocks) > 1:
            yield self._candidate(LIKELIHOOD, draft)

    def _showing_the_odds(self, draft: Draft) -> Draft:
        """If a rare class is nowhere the likelier, the rule marks where it is likelier than on average."""
        if len(draft.blocks) != 1 or 0 < (draft.depths >= 0).mean() < 1:
            return draft
        (block,), depths, data = draft.blocks, draft.depths[0], self._data
        usual = block.link.depth_at(float(np.average(data.classes == block.owner, weights=data.evidence)))
        return draft._replace(
            blocks=[block._replace(level=float(np.clip(usual, depths.min(), depths.max())))]
        )

    def _without_rims(self, draft: Draft) -> Draft:
        """Where rules overlap, the first decides, though a later one may be surer. So each leaves its rim open."""
        deepest = draft.depths.argmax(axis=0) if draft.blocks else np.empty(0, int)
        kept = draft.take(np.unique(deepest))
        rims = (
            np.quantile(draft.depths[place, deepest == place], TUNING.rim) for place in np.unique(deepest)
        )
        pairs = zip(kept.blocks, rims, strict=True)
        return kept._replace(
            blocks=[block._replace(level=min(float(rim), TUNING.rim_depth)) for block, rim in pairs]
        )

    def _by_support(self, draft: Draft) -> Draft:
        """Surer rules go first, and then larger ones. Of too many, those stay that gain most."""
        data, levels = self._data, np.array([block.level for block in draft.blocks])
        met, owners = draft.depths >= levels[:, None], np.array([block.owner for block in draft.blocks], int)
        gains = [
            data.worth[rows] @ ((data.classes[rows] == own) * 1 - (data.classes[rows] == draft.rest))
            for own, rows in zip(owners, met, strict=True)
        ]
        kept = np.argsort(np.negative(gains), kind="stable")[: self._settings.max_rules]
        kept = kept[met[kept].any(axis=1)]
        return draft.take(kept[np.lexsort([-met[kept].sum(axis=1), -levels[kept]])])

    def _widened_if_clean(
        self, space: BlockSpace, names: list[str], rival: Candidate[Draft]
    ) -> Candidate[Draft] | None:
        """Round regions with exact labels need many faces, each of which the likelihood finds too costly."""
        data, draft, settings = self._data, rival.answer, self._settings
        is_numeric = all(cells.kind == "number" and not cells.missing.any() for cells in data.table.values())
        add_up = all(cells.adds_up for cells in data.table.values())
        is_free = settings.learner == "auto" and not settings.monotone and space._traits.norm == 2
        if not (is_free and is_numeric and add_up and len(names) <= MOST_AXES):
            return None
        guessing = data.worth.sum() - (data.totals * data.stakes).max()
        if not guessing or (growth := rival.score / SELECTION.growth / guessing) < 1:
            return None
        points, owners = Points(space, data, names), [block.owner for block in draft.blocks]
        owners = owners or [own for own in np.flatnonzero(data.totals).tolist() if own != draft.rest]
        if not points.are_clean(draft.predicted(), owners):
            return None
        found = self._widened(points, draft.rest if draft.rest >= 0 else None, sorted(set(owners)))
        return found if found.size <= growth * max(rival.size, 1) else None

    def _widened(self, points: Points, rest: int | None, wanted: list[int] | None = None) -> Candidate[Draft]:
        tight = hull_rules(points, self._settings, wanted)
        region, rows, blocks = cast(BlockRegion, tight.areas._region), points.rows, []
        for place, own in enumerate(tight.classes.tolist()):
            others = rows[points.voted != own]
            vertices, others = (
                region.shapes.block(place),
                others[region.take(np.array([place])).block_of(others) < 0],
            )
            faces = _strictest(_halfway(vertices, others), others, self._settings.max_conditions)
            blocks.append(Block(own, list(points.space._columns or ()), faces, Link(1e-4, 1e-4)))
        draft = self._draft(blocks, tight.rest if rest is None else rest)
        if draft.rest < 0 and len(set(tight.classes)) == 1:
            draft = draft._replace(
                rest=int(
                    np.argmax(self._data.totals * (np.arange(len(self._data.stakes)) != tight.classes[0]))
                )
            )
        return self._candidate(HULL, _sharpened(draft))


def _halfway(vertices: Floats, negatives: Floats) -> Floats:
    """Faces between a block and the negatives. Each has the depth 1 at the block's middle."""
    from weakhull.geometry._cells import Cells
    from weakhull.geometry._widening import fence

    normals, offsets = fence(vertices, Cells(negatives))[0]
    reaches = offsets - normals @ (middle := vertices.mean(axis=0))
    # A face along a column gets a factor for it that is only rounding error, and would be printed.
    effects = np.abs(normals) * np.ptp(np.vstack([vertices, negatives]), axis=0)
    idle = normals * (effects < _ROUNDING * effects.max(axis=1, keepdims=True))
    normals, offsets = normals - idle, offsets - idle @ middle
    return np.asarray(np.column_stack([-normals, offsets]) / np.where(reaches > 0, reaches, 1)[:, None])


def _strictest(faces: Floats, negatives: Floats, most: int | None) -> Floats:
    """At most so many faces. Each keeps out the most negatives that those before it let in."""
    if most is None or len(faces) <= most:
        return faces
    fails, kept = negatives @ faces[:, :-1].T + faces[:, -1] < 0, list[int]()
    for _ in range(most):
        kept.append(int(fails.sum(axis=0).argmax()))
        fails = fails[~fails[:, kept[-1]]]
    return faces[np.unique(kept)]


def _sharpened(draft: Draft) -> Draft:
    """A hull errs on about as many new rows as it has faces, since each face rests on one row.

    So its depths are stretched until the probabilities expect that many errors. See Littlestone and Warmuth (1986),
    "Relating data compression and learnability".
    """
    faces = sum(len(block.faces) for block in draft.blocks)
    distances, stretches = np.abs(draft.depths.max(axis=0, initial=-1e30)), np.geomspace(3, 1e4, 50)
    expected = np.array(
        [Link(1e-12, 1e-12).probabilities(-distances * stretch).sum() for stretch in stretches]
    )
    stretch = float(stretches[np.abs(expected - faces / 2).argmin()])
    blocks = [block._replace(faces=block.faces * stretch) for block in draft.blocks]
    return Draft(blocks, draft.depths * stretch, draft.rest)
