"""The regions of one class in a space of coordinates, fitted by likelihood, as blocks of that space."""

import functools
import math
from collections.abc import Sequence
from typing import NamedTuple, cast

import numpy as np

from weakhull.basics import Array, Bools, Floats
from weakhull.engines.regions._fit import Standardised, fit_regions, one_blas_thread
from weakhull.engines.regions._link import Link
from weakhull.engines.regions._problem import Language
from weakhull.geometry._faces import Faces
from weakhull.protocols._space import Region
from weakhull.spaces._blockwise import BlockSpace

_NEW = 0.1  # the share of its rows that a block must add to those of other charts


class FittedBlock(NamedTuple):
    region: Region  # of this one block
    faces: Faces  # on `Geometry.located`, and scaled such that `Faces.depths` is what the link takes
    link: Link
    label: bool  # of the rows inside


def engine_faces(functions: Floats) -> Faces:
    """The region engine has each face as a function w·x + b, with b last, that is 0 or more inside."""
    return Faces(-functions[:, :-1], functions[:, -1])


def fitted_blocks(
    space: BlockSpace,
    rows: Array,
    labels: Bools,
    weights: Floats,
    *,
    either_class: bool = False,
    is_tight: bool = False,
    most_blocks: float = math.inf,
) -> list[FittedBlock]:
    """Each reaches no farther than the range of all rows; if it `is_tight`, than that of its own positives."""
    charts = list(space._charts(rows, labels)) if labels.any() else []
    blocks = []
    for chart in charts:
        points = chart.points
        own = labels[chart.rows]
        language = Language.of_numbers(points.shape[1], alone=space._traits.norm == 1)
        with one_blas_thread():
            found = fit_regions(
                Standardised.of(points.T, *points.T.shape),
                own,
                weights[chart.rows],
                language._replace(most_blocks=most_blocks),
                either_class=either_class and len(charts) == 1,
                is_drawn=space._traits.norm == 2,
            )
        for faces in map(engine_faces, found.blocks):
            sides = cast(Faces, faces.without_constants())
            if (members := (sides.depths(points) >= 0) & (own == found.label)).any():
                extent = points[members] if is_tight else points
                box = extent.min(axis=0), extent.max(axis=0)
                region = space._bounded(sides, *box, rows[chart.rows[members]], chart)
                blocks.append(FittedBlock(region, chart.lifted(faces), found.link, found.label))
    return _distinct(blocks, rows, labels, weights) if len(charts) > 1 else blocks


def _distinct(blocks: list[FittedBlock], rows: Array, labels: Bools, weights: Floats) -> list[FittedBlock]:
    """Charts overlap, so several may find one region. The best of those stays."""
    held = [one.region.block_of(rows) >= 0 for one in blocks]
    gains = (2.0 * labels - 1) * weights
    kept = []
    is_free = np.ones(len(rows), bool)
    for place in np.argsort([-gains[one].sum() for one in held], kind="stable"):
        if gains[held[place] & is_free].sum() > max(_NEW * gains[held[place]].sum(), 0):
            kept.append(blocks[place])
            is_free &= ~held[place]
    return kept


def together(space: BlockSpace, regions: Sequence[Region]) -> Region:
    if not regions:
        return space._no_blocks()
    return functools.reduce(lambda first, second: first.plus(second), regions)
