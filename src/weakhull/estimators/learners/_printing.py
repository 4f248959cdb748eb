"""From fitted blocks to a list of printed rules, in which no rule or face is idle."""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from weakhull.basics import Array, Bools, Floats, Ints
from weakhull.estimators._faces import Face, passes, summed, term_values
from weakhull.estimators._grading import graded
from weakhull.estimators._polytope_rules import PolytopeRules
from weakhull.estimators.learners._rounding import Block, printed_faces
from weakhull.estimators.learners._training import Settings, Training
from weakhull.protocols._inequalities import Inequality


class Draft(NamedTuple):
    """Blocks in the order in which they are tried."""

    blocks: list[Block]
    depths: Array  # [block, row]
    rest: int  # the class of the default rule, or -1 if a row that meets no rule goes to the nearest

    def take(self, chosen: Array) -> "Draft":
        return Draft([self.blocks[place] for place in chosen], self.depths[chosen], self.rest)

    def deciders(self) -> Ints:
        """For each row its block, or their number for the default rule."""
        met = self.depths >= np.array([block.level for block in self.blocks])[:, None]
        first = _first(met)
        return np.where(first < len(met), first, self.depths.argmax(axis=0)) if self.rest < 0 else first

    def predicted(self) -> Ints:
        return np.array([*(block.owner for block in self.blocks), self.rest])[self.deciders()]


def _first(met: Bools) -> Ints:
    """For each row the first rule that it meets, or their number."""
    return np.asarray(np.vstack([met, np.ones(met.shape[1], bool)]).argmax(axis=0))


def _needed_faces(faces: list[Face], data: Training, matters: Bools) -> tuple[list[Face], Bools]:
    """Those that alone keep out some row that matters, the strictest first; and the rows that meet them all."""
    fails = np.array([~passes(face.test, data.table) for face in faces]).reshape(len(faces), len(matters))
    order, failed = np.argsort(fails.sum(axis=1), kind="stable").tolist(), fails.sum(axis=0)
    for place in order.copy():
        if len(order) > 1 and not (fails[place] & (failed == 1) & matters).any():
            order.remove(place)
            failed -= fails[place]
    return [faces[place] for place in reversed(order)], failed == 0


def _without_idle(rules: list[list[Face]], owners: Ints, data: Training, least: int) -> tuple[Ints, Bools]:
    """Drop faces from `rules`. Returns the rules that are kept, and the rows that meet each."""
    kept, everyone = np.arange(len(rules)), np.ones(len(data.classes), bool)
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


def _with_slack(face: Face, rows: Training) -> Face:
    if not isinstance(test := face.test, Inequality):
        return face
    mean = float(summed(test.factors, test.terms, rows.table, dict(test.fills)).mean())
    return face._replace(slack=mean - test.lower if test.lower > -math.inf else test.upper - mean)


def printed_rules(
    draft: Draft, data: Training, spans: Mapping[str, tuple[float, ...]], settings: Settings, exact: bool
) -> PolytopeRules:
    """If `exact`, rounding moves no training row across a face."""
    medians = {name: span[1] for name, span in spans.items()}
    owners = np.array([one.owner for one in draft.blocks], int)
    faces = []
    for place, block in enumerate(draft.blocks):
        mates = (owners == block.owner) & (np.arange(len(owners)) != place)
        rival: Floats = draft.depths[mates].max(axis=0, initial=-math.inf)
        faces.append(
            printed_faces(
                block, data.table, medians, rival, data.classes == block.owner, data.evidence, exact
            )
        )
    kept, met = _without_idle(faces, owners, data, 0 if exact else settings.min_support or 0)
    first, kinds = _first(met), {name: cells.kind for name, cells in data.table.items()}
    counts, rest = data.counts(first, len(kept) + 1), draft.rest
    rules = PolytopeRules(kinds, owners[kept], counts[:-1])
    rules.spans, rules.faces, rules.centres = dict(spans), [], []
    for place, rule in enumerate(kept):
        own = data.take(first == place)
        rules.faces.append([_with_slack(face, own) for face in faces[rule]])
        rules.centres.append({name: float(term_values(name, own.table, medians).mean()) for name in spans})
    totals = data.totals * data.stakes
    if not len(kept):
        rest = int(totals.argmax())
    rules.grading = graded(owners[kept], [draft.blocks[rule].link for rule in kept], totals, rest >= 0)
    if rest >= 0:
        rules.rest, rules.left = rest, counts[-1]
        # Such a rule never changes the class, but only the odds.
        if len(kept) and (level := draft.blocks[kept[0]].level):
            rules.rest = rules.classes[0] = owners[kept[0]] if level > 0 else rest
    rules.other_levels = {
        name: list(cells.levels)
        for name, cells in data.table.items()
        if cells.kind == "category" and name in rules.uses()
    }
    return rules
