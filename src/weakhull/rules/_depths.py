"""Where rules are polytopes over a mixed table: how deep a row lies in each, and how they lie among the columns."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from weakhull.basics import Floats
from weakhull.columns._cells import Columns, count_rows
from weakhull.geometry._faces import Faces
from weakhull.geometry._rings import ring_between
from weakhull.hulls._likelihood import together
from weakhull.protocols._forms import Forms
from weakhull.protocols._inequalities import Inequality, column_of
from weakhull.rules._areas import Areas
from weakhull.rules._tests import Tests, as_faces, summed
from weakhull.spaces._polytopes import Polytopes


class Span(NamedTuple):
    """Of a column of numbers in training."""

    least: float
    median: float  # or a short number near it, which stands in for a missing value
    most: float


def medians_of(spans: Mapping[str, Span]) -> dict[str, float]:
    return {name: span.median for name, span in spans.items()}


def depths_below(face: Inequality, table: Columns, medians: Mapping[str, float]) -> Floats:
    """How far the sum of each row is below the face's upper bound."""
    return np.nan_to_num(face.upper - summed(face, table, medians), nan=-math.inf)


class Depths(NamedTuple):
    """Each rule has a face for each of its tests. That is the test before rounding, and scaled for the link."""

    faces: Sequence[Sequence[Inequality]]
    slacks: Sequence[
        Sequence[float]
    ]  # for each sum, how far the rule's rows are within its bound, on average
    centres: Sequence[dict[str, float]]  # for each rule, the mean of those rows in each column of numbers
    spans: dict[str, Span]

    def distances(self, rule: int, table: Columns) -> Floats:
        """Negative inside. So the nearest rule is the one in which a row is least shallow."""
        return -self._depths_in(rule, table)

    def depths(self, table: Columns) -> Iterator[Floats]:
        """In each rule."""
        return (self._depths_in(rule, table) for rule in range(len(self.faces)))

    def _depths_in(self, rule: int, table: Columns) -> Floats:
        medians = medians_of(self.spans)
        depths = np.full(count_rows(table), math.inf)
        for face in self.faces[rule]:
            np.minimum(depths, depths_below(face, table, medians), out=depths)
        return depths

    def column_shares(self, rule: int) -> dict[str, float]:
        """The faces have equal shares. Within a sum, a term's share goes by its factor times its range."""
        shares: dict[str, float] = defaultdict(float)
        for face in self.faces[rule]:
            ranges = [
                self.spans[term].most - self.spans[term].least if isinstance(term, str) else 1
                for term in face.terms
            ]
            sizes = np.abs(face.factors) * ranges + 1e-300
            for term, size in zip(face.terms, sizes / sizes.sum(), strict=True):
                shares[column_of(term)] += size / len(self.faces[rule])
        return dict(shares)

    def box(self, names: Sequence[str]) -> tuple[Floats, Floats]:
        lower, _, upper = np.reshape([self.spans[name] for name in names], (-1, 3)).T
        return lower, upper

    def space_of(self, names: list[str], forms: Forms) -> Polytopes:
        """In which each column's range counts as 1."""
        lower, upper = self.box(names)
        scale = np.where(upper > lower, upper - lower, 1).clip(1e-100, 1e100)
        return Polytopes._of_faces(
            names, scale, {name: form for name, form in forms.items() if name in names}
        )

    def as_areas(self, tests: Sequence[Tests], names: list[str], forms: Forms) -> Areas | None:
        """Each rule within the range of the training rows. None if some rule holds only missing values."""
        space = self.space_of(names, forms)
        lower, upper = self.box(names)
        blocks = []
        for own, centre in zip(tests, self.centres, strict=True):
            if (faces := as_faces(own, names, {}).without_constants()) is None:
                return None
            inside = np.array([[centre[name] for name in names]])
            blocks.append(space._bounded(faces, lower, upper, inside))
        return Areas(space, together(space, blocks))

    def section(self, rule: int, tests: Tests, shown: list[str]) -> Floats:
        """The outline of a rule in two columns, with the others as in its average row. Empty if it tests neither."""
        centre = np.array([self.centres[rule][name] for name in shown])
        sides = Faces(np.empty((0, 2)), np.empty(0))
        for test, slack in zip(tests, self.slacks[rule], strict=True):
            if isinstance(test, Inequality):
                factors = dict(zip(test.terms, test.factors, strict=True))
                normal = np.array([factors.get(name, 0) for name in shown], float)
                if test.lower > -math.inf:
                    normal = -normal
                sides = sides.plus(Faces(normal[None], np.array([slack + normal @ centre])))
            elif test.column in shown:
                sides = sides.plus(as_faces([test], shown, {}))
        faces = sides.without_constants()
        if faces and len(faces.offsets) and len(ring := ring_between(faces, *self.box(shown))):
            return ring
        return np.empty((0, 2))
