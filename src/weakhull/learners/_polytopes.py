"""Rules that are polytopes fitted by likelihood: a few sparse faces, or one dense face for each class."""

import math
from collections.abc import Callable

import numpy as np

from weakhull.basics import Bools
from weakhull.basics._tuning import LIKELIHOOD as TUNING
from weakhull.engines.regions._fit import FittedUnion, fit_regions
from weakhull.hulls._likelihood import engine_faces
from weakhull.learners._classes import Arrangement, Task, fit_classes
from weakhull.learners._dense import dense_face
from weakhull.learners._design import Design, spans_of
from weakhull.learners._draft import Draft
from weakhull.learners._printing import Sketch, printed_rules
from weakhull.learners._rounding import TermBlock
from weakhull.learners._training import Settings, Training
from weakhull.protocols._choices import DENSE, LIKELIHOOD
from weakhull.rules._depths import medians_of
from weakhull.rules._odds import Grading


def sparse_rules(data: Training, settings: Settings, is_slanted: bool) -> Draft:
    """Unless faces are slanted, each tests one column."""

    def fit(design: Design, labels: Bools, task: Task) -> FittedUnion:
        language = design.language(is_slanted)._replace(
            most_blocks=settings.max_rules or math.inf,
            most_faces=settings.max_conditions or math.inf,
            most_terms=settings.max_terms or math.inf,
        )
        signs = design.signs(settings.monotone)
        if task.own == 0:  # the directions speak of the second class
            signs = -signs
        return fit_regions(
            design.columns, labels, data.evidence, language, signs, either_class=task.other is not None
        )

    return _rules(LIKELIHOOD, fit, data, settings)


def dense_rules(data: Training, settings: Settings) -> Draft:
    def fit(design: Design, labels: Bools, _: Task) -> FittedUnion:
        return dense_face(design, labels, data.evidence, settings.max_terms)

    return _rules(DENSE, fit, data, settings)


def no_faces(data: Training, settings: Settings) -> Draft:
    return printed_rules(
        LIKELIHOOD, Sketch.of([], None, data.table, {}), data, spans_of(data.table), settings
    )


def _rules(
    learner: str, fit: Callable[[Design, Bools, Task], FittedUnion], data: Training, settings: Settings
) -> Draft:
    spans = spans_of(data.table)
    medians = medians_of(spans)

    def blocks_of(task: Task) -> list[tuple[int, Sketch]]:
        """Each block on its own, with its depths."""
        labels = data.classes == task.own
        design = Design(data.table, medians, labels, data.evidence)
        found = fit(design, labels, task)
        owner = task.owner(found.label)
        blocks = (TermBlock(owner, design.terms, engine_faces(faces), found.link) for faces in found.blocks)
        return [(owner, Sketch.of([block], None, data.table, medians)) for block in blocks]

    def arrange(found: list[tuple[int, Sketch]], otherwise: int | None) -> Arrangement[Sketch]:
        depths = np.reshape([one.depths[0] for _, one in found], (len(found), len(data.classes)))
        sketch = Sketch([one.blocks[0] for _, one in found], depths, otherwise)
        if otherwise is None:
            sketch = _without_rims(sketch)
        elif idle := _idle_classes(sketch, data):
            sketch = _showing_the_odds(sketch, data, idle)
        sketch = _by_support(sketch, data, settings.max_rules)
        return Arrangement(sketch, sketch.predicted(), sketch.n_faces)

    # Dense faces are for few rows, which any default rule would fit: a row outside all is better given to the nearest.
    may_have_default = learner != DENSE or settings.max_rules is not None
    sketch = fit_classes(data, settings.positive, blocks_of, arrange, may_have_default)
    draft = printed_rules(learner, sketch, data, spans, settings)
    assert isinstance(draft.odds, Grading)
    # Rounding may leave a rule of a few rows with none.
    lost = {block.owner for block in sketch.blocks} - set(draft.odds.owners.tolist())
    if lost and sketch.otherwise is not None:
        return printed_rules(learner, _showing_the_odds(sketch, data, lost), data, spans, settings)
    return draft


def _idle_classes(sketch: Sketch, data: Training) -> set[int]:
    """Those whose blocks hold no row; or that of a lone block which gets no more rows right than guessing does."""
    is_inside = sketch.depths >= 0
    by_guessing = (data.totals * data.class_weights).max()
    if len(sketch.blocks) == 1 and data.costs[sketch.predicted() == data.classes].sum() <= by_guessing * (
        1 + 1e-9
    ):
        return {sketch.blocks[0].owner}
    owners = np.array([block.owner for block in sketch.blocks], np.int64)
    return set(np.setdiff1d(owners, owners[is_inside.any(axis=1)]).tolist())


def _showing_the_odds(sketch: Sketch, data: Training, classes: set[int]) -> Sketch:
    """Such blocks still rank the rows. So their rules mark where the class is likelier than on average."""
    blocks = []
    otherwise = sketch.otherwise
    for block, depths in zip(sketch.blocks, sketch.depths, strict=True):
        if block.owner in classes:
            share = float(np.average(data.classes == block.owner, weights=data.evidence))
            if len(sketch.blocks) == 1:
                otherwise = int((data.totals * data.class_weights).argmax())
            level = float(np.clip(block.link.depth_at(share), depths.min(), depths.max()))
            block = block._replace(level=level, yields_to=otherwise)
        blocks.append(block)
    return Sketch(blocks, sketch.depths, otherwise)


def _by_support(sketch: Sketch, data: Training, most: int | None) -> Sketch:
    """Surer rules go first, and then larger ones. Of too many, those stay that gain most."""
    levels = np.array([block.level for block in sketch.blocks])
    met = sketch.depths >= levels[:, None]
    gains = []
    for block, rows in zip(sketch.blocks, met, strict=True):
        classes = data.classes[rows]
        gains.append(
            data.costs[rows] @ ((classes == block.owner).astype(int) - (classes == sketch.otherwise))
        )
    kept = np.argsort(np.negative(gains), kind="stable")[:most]
    kept = kept[met[kept].any(axis=1)]
    return sketch.take(kept[np.lexsort([-met[kept].sum(axis=1), -levels[kept]])])


def _without_rims(sketch: Sketch) -> Sketch:
    """Where rules overlap, the first decides, though a later one may be surer. So each leaves its rim open."""
    deepest = sketch.depths.argmax(axis=0) if sketch.blocks else np.empty(0, int)
    kept = np.unique(deepest)
    blocks = []
    for place in kept:
        rim = float(np.quantile(sketch.depths[place, deepest == place], TUNING.rim))
        blocks.append(sketch.blocks[place]._replace(level=min(rim, TUNING.rim_depth)))
    return Sketch(blocks, sketch.depths[kept], sketch.otherwise)
