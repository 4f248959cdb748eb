"""From fitted blocks to a list of printed rules, in which no rule or face is idle."""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from weakhull.basics import Array, Bools, Floats, Ints
from weakhull.columns._cells import Columns, count_rows
from weakhull.learners._draft import Draft
from weakhull.learners._rounding import PrintedFace, TermBlock, printed_faces
from weakhull.learners._training import Settings, Training
from weakhull.protocols._choices import HULL
from weakhull.protocols._inequalities import Inequality
from weakhull.rules._depths import Depths, Span, medians_of
from weakhull.rules._odds import graded
from weakhull.rules._tests import Test, passes, summed, term_values


class Sketch(NamedTuple):
    """Fitted blocks in the order in which they are tried, with the depth of each training row in each."""

    blocks: list[TermBlock]
    depths: Array  # [block, row]
    otherwise: int | None  # as in `OrderedRules`

    @classmethod
    def of(
        cls, blocks: list[TermBlock], otherwise: int | None, table: Columns, medians: Mapping[str, float]
    ) -> "Sketch":
        depths = np.full((len(blocks), count_rows(table)), math.inf, np.float32)
        for own, block in zip(depths, blocks, strict=True):
            for below_face in block.depths(table, medians):
                np.minimum(own, below_face.clip(-1e30, 1e30), out=own)
        return cls(blocks, depths, otherwise)

    def take(self, chosen: Array) -> "Sketch":
        return Sketch([self.blocks[place] for place in chosen], self.depths[chosen], self.otherwise)

    @property
    def n_faces(self) -> int:
        return sum(len(block.faces.offsets) for block in self.blocks)

    def predicted(self) -> Ints:
        owners = [block.label for block in self.blocks]
        first = _first(self.depths >= np.array([block.level for block in self.blocks])[:, None])
        if self.otherwise is None:
            return np.array(owners)[np.where(first < len(owners), first, self.depths.argmax(axis=0))]
        return np.array([*owners, self.otherwise])[first]


def _first(met: Bools) -> Ints:
    """For each row the first rule that it meets, or their number."""
    return np.asarray(np.vstack([met, np.ones(met.shape[1], bool)]).argmax(axis=0))


def _needed_faces(
    faces: list[PrintedFace], data: Training, matters: Bools
) -> tuple[list[PrintedFace], Bools]:
    """Those that alone keep out some row that matters, the strictest first; and the rows that meet them all."""
    fails = np.array([~passes(face.test, data.table) for face in faces]).reshape(len(faces), len(matters))
    order = np.argsort(fails.sum(axis=1), kind="stable").tolist()
    failed = fails.sum(axis=0)
    for place in order.copy():
        if len(order) > 1 and not (fails[place] & (failed == 1) & matters).any():
            order.remove(place)
            failed -= fails[place]
    return [faces[place] for place in reversed(order)], failed == 0


def _without_idle(
    rules: list[list[PrintedFace]], owners: Ints, data: Training, least: int
) -> tuple[Ints, Bools]:
    """Drop faces from `rules`. Returns the rules that are kept, and the rows that meet each."""
    kept = np.arange(len(rules))
    everyone = np.ones(len(data.classes), bool)
    met = np.array([_needed_faces(rule, data, everyone)[1] for rule in rules]).reshape(
        len(rules), len(everyone)
    )
    while True:
        before = sum(len(rules[rule]) for rule in kept)
        for rule in kept[::-1]:
            others = kept[kept != rule]
            first = np.append(others, len(rules))[_first(met[others])]
            matters = (first > rule) & (np.append(owners, -1)[first] != owners[rule])
            rules[rule], met[rule] = _needed_faces(rules[rule], data, matters)
            if not (met[rule] & matters).any() or data.repeats[met[rule] & (first > rule)].sum() < least:
                kept = others
        if sum(len(rules[rule]) for rule in kept) == before:
            return kept, met[kept]


def _slack(test: Test, rows: Training) -> float:
    if not isinstance(test, Inequality):
        return 0.0
    mean = float(summed(test, rows.table, dict(test.fills)).mean())
    return mean - test.lower if test.lower > -math.inf else test.upper - mean


def _depths(rules: list[list[PrintedFace]], first: Ints, data: Training, spans: dict[str, Span]) -> Depths:
    medians = medians_of(spans)
    slacks, centres = [], []
    for place, rule in enumerate(rules):
        own = data.take(first == place)
        slacks.append([_slack(one.test, own) for one in rule])
        centres.append({name: float(term_values(name, own.table, medians).mean()) for name in spans})
    return Depths([[one.face for one in rule] for rule in rules], slacks, centres, spans)


def printed_rules(
    learner: str, sketch: Sketch, data: Training, spans: dict[str, Span], settings: Settings
) -> Draft:
    """For a hull, rounding moves no training row across a face."""
    exact = learner == HULL
    owners = np.array([block.owner for block in sketch.blocks], int)
    faces = []
    for place, block in enumerate(sketch.blocks):
        mates = (owners == block.owner) & (np.arange(len(owners)) != place)
        rival: Floats = sketch.depths[mates].max(axis=0, initial=-math.inf)
        faces.append(printed_faces(block, data, medians_of(spans), rival, exact))
    kept, met = _without_idle(faces, owners, data, 0 if exact else settings.min_support or 0)
    rules, blocks = [faces[place] for place in kept], [sketch.blocks[place] for place in kept]

    totals = data.totals * data.class_weights
    otherwise = sketch.otherwise if blocks else int(totals.argmax())
    grading = graded(owners[kept], [block.link for block in blocks], totals, otherwise is not None)

    return Draft(
        learner=learner,
        classes=np.array([block.label for block in blocks], np.int64),
        tests=[tuple(one.test for one in rule) for rule in rules],
        geometry=_depths(rules, _first(met), data, spans),
        otherwise=otherwise,
        odds=grading,
    )
