"""Class probabilities that rise with a row's depth in the rules. The others are a row of shares for each rule."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from weakhull.basics import Bools, Floats, Ints
from weakhull.basics._documents import Document, expect, field, numbers
from weakhull.engines.regions._link import Link


class Grading(NamedTuple):
    """Each rule says how likely its class is, against all others. Those chances are then scaled to a sum of 1."""

    owners: Ints  # the class of each rule's depth
    links: list[Link]
    leftover: Floats  # each class's share of the chance that no rule is right

    def probabilities(self, depths: Iterable[Floats], predicted: Ints, is_met: Bools) -> Floats:
        """The class that the printed rules give is the likeliest, even where rounding or their order decides.

        A rule may leave it to earlier ones to keep their rows out. So where a rule `is_met`, its chance stands, and the
        other classes share the rest.
        """
        chances = np.zeros((len(predicted), len(self.leftover)))
        for owner, link, own in zip(self.owners, self.links, depths, strict=True):
            chances[:, owner] = np.maximum(chances[:, owner], link.probabilities(own))
        chances = (chances + (1 - chances.max(axis=1, keepdims=True)) * self.leftover).clip(1e-12)
        rows = np.arange(len(predicted))
        own = chances[rows, predicted]
        chances[rows, predicted] = 0
        room = (1 - own).clip(1e-12) / chances.sum(axis=1).clip(1e-300)
        chances[is_met] *= room[is_met, None].clip(max=1)
        chances[rows, predicted] = np.maximum(own, chances.max(axis=1) * (1 + 1e-9))
        return np.asarray(chances / chances.sum(axis=1, keepdims=True))

    def document(self) -> Document:
        floors = [list(link) for link in self.links]
        return {"owners": self.owners.tolist(), "floors": floors, "leftover": self.leftover.tolist()}

    @classmethod
    def read(cls, document: Document, rules: int, classes: int) -> "Grading":
        owners = numbers(field(document, "owners", list), "the owners", (rules,), classes)
        floors = numbers(field(document, "floors", list), "the floors", (rules, 2))
        leftover = numbers(field(document, "leftover", list), "the leftover shares", (classes,))
        expect(((floors > 0) & (floors < 0.5)).all() and (leftover >= 0).all(), "a share is out of range")
        return cls(owners, [Link(*pair) for pair in floors.tolist()], leftover)


def graded(owners: Ints, links: list[Link], totals: Floats, has_otherwise: bool) -> Grading:
    """The classes without a rule share what is left, by their sizes. With a default rule, they get all of it."""
    leftover = np.where(np.isin(np.arange(len(totals)), owners), 0, totals + 0.5)
    return Grading(owners, links, leftover / (leftover.sum() if has_otherwise else (totals + 0.5).sum()))
