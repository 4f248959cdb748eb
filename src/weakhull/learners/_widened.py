"""Rules that are the paper's hull of polytopes, widened halfway to the other classes."""

from typing import cast

import numpy as np

from weakhull.basics import Floats
from weakhull.engines.regions._link import Link
from weakhull.geometry._cells import PointCells
from weakhull.geometry._faces import Faces
from weakhull.geometry._widening import fence
from weakhull.learners._areas import TrainingPoints, hull_areas
from weakhull.learners._design import spans_of
from weakhull.learners._draft import Draft
from weakhull.learners._printing import Sketch, printed_rules
from weakhull.learners._rounding import TermBlock
from weakhull.learners._training import Settings
from weakhull.protocols._choices import HULL
from weakhull.rules._areas import Areas
from weakhull.rules._depths import medians_of
from weakhull.spaces._blockwise import shapes_of

_ROUNDING = 1e-12


def widened_hulls(points: TrainingPoints, settings: Settings, rest: int | None) -> Draft:
    """The `rest` has no blocks, and is the default rule."""
    data = points.data
    tight = hull_areas(points, settings, rest)
    region = cast(Areas, tight.geometry).region
    blocks = []
    for place, own in enumerate(tight.classes.tolist()):
        others = points.rows[points.voted != own]
        others = others[region.take(np.array([place])).block_of(others) < 0]
        faces = _halfway(shapes_of(region).block(place), others)
        faces = _strictest(faces, others, settings.max_conditions)
        blocks.append(TermBlock(own, data.names, faces, Link(1e-4, 1e-4)))
    if rest is None and len(set(tight.classes)) == 1 < len(data.class_weights):
        is_other = np.arange(len(data.class_weights)) != tight.classes[0]
        rest = int(np.where(is_other, data.totals, 0).argmax())
    spans = spans_of(data.table)
    sketch = Sketch.of(blocks, rest, data.table, medians_of(spans))
    return printed_rules(HULL, _sharpened(sketch), data, spans, settings)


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
