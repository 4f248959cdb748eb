"""Rules that are polytopes over a mixed table: each face is a condition on one column, or on a sum of several."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from weakhull.basics import Floats, InputError, Ints, NotPlanar
from weakhull.basics._documents import Document, expect, field, list_field, numbers
from weakhull.engines.blocks._wolfe import MOST_AXES
from weakhull.estimators._columns import Columns, count_rows, take
from weakhull.estimators._faces import Face, Test, halfspace, linear, passes
from weakhull.estimators._grading import Grading
from weakhull.estimators._rule_lists import RowTraits, RuleList
from weakhull.estimators._rules import Rule
from weakhull.estimators.learners._training import Training
from weakhull.geometry._faces import above_zero
from weakhull.geometry._flats import Flat, flat_of
from weakhull.geometry._rings import ring_between
from weakhull.hulls._hull import Hull
from weakhull.hulls._likelihood import together
from weakhull.protocols._conditions import Condition, Conjunction, in_forms
from weakhull.protocols._inequalities import Inequality, column_of
from weakhull.protocols._traits import Traits
from weakhull.spaces._polytopes import Polytopes


class _PolytopeRowTraits(RowTraits):
    """A block is a `Rule`."""

    name = "polytopes"

    def conditions(self, block: Any) -> Conjunction:
        if not all(isinstance(one, Condition) for one in block.conditions):
            raise InputError(
                "This format cannot hold a sum of columns.", advice="Fit with the space 'boxes' or 'hamming'."
            )
        return tuple(block.conditions)

    def sql(self, block: Rule, writer: SqlWords) -> list[str]:
        tests = block.conditions
        return [
            writer.condition(one) if isinstance(one, Condition) else writer.inequality(one) for one in tests
        ]

    def geometry(self, block: Any) -> Document:
        if block.polygon is None:
            raise NotPlanar(
                "These rules are not shapes in the plane.", advice="Fit on two columns of numbers."
            )
        return dict(block.polygon.__geo_interface__)


def _flat_of(data: Training, names: list[str]) -> Flat | None:
    """Of the complete rows, on these columns. Times and ranks take no part in it."""
    used = np.flatnonzero([data.table[name].adds_up for name in names])
    if not len(used):
        return None
    rows = np.column_stack([data.table[names[place]].values for place in used])
    rows = rows[np.isfinite(rows).all(axis=1)]
    if len(rows) <= len(used) + 1 or (flat := flat_of(rows)) is None:
        return None
    return flat._replace(factors=flat.factors @ np.eye(len(names))[used], dependent=used[flat.dependent])


class PolytopeRules(RuleList):
    """With no default rule, a row that meets no rule goes to the one in which it is least shallow.

    Attributes:
        faces: Of each rule.
        spans: For each column of numbers, its least value, its median and its greatest in training.
        centres: For each rule, the mean of each such column over the training rows that it decides.
        flat: The one in which the training rows lie, over those columns, if there is one.
    """

    faces: list[list[Face]]
    spans: dict[str, tuple[float, ...]]
    centres: list[dict[str, float]]
    grading: Grading
    flat: Flat | None = None

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "areas"}

    def describe(self, data: Training, names: Sequence[str]) -> None:
        super().describe(data, names)
        self.flat = _flat_of(data, self.numbers)

    @property
    def numbers(self) -> list[str]:
        return [name for name in self.kinds if name in self.spans]

    @property
    def medians(self) -> dict[str, float]:
        return {name: span[1] for name, span in self.spans.items()}

    def tested(self, rule: int) -> dict[str, float]:
        """The faces have equal shares. Within a sum, a term's share goes by its factor times its range."""
        shares: dict[str, float] = defaultdict(float)
        for face in self.faces[rule]:
            ranges = [
                self.spans[term][2] - self.spans[term][0] if isinstance(term, str) else 1
                for term in face.terms
            ]
            sizes = np.abs(face.factors) * ranges + 1e-300
            for term, size in zip(face.terms, sizes / sizes.sum(), strict=True):
                shares[column_of(term)] += size / len(self.faces[rule])
        return dict(shares)

    def needed(self) -> list[str]:
        return list(filter(self.uses().__contains__, self.kinds))

    def first_met(self, table: Columns) -> Ints:
        first, free = np.full(count_rows(table), -1), np.arange(count_rows(table))
        for rule in range(len(self.faces)):
            first[self.meeting(rule, table, free)] = rule
            free = free[first[free] < 0]
        return first

    def meeting(self, rule: int, table: Columns, among: Ints | None = None) -> Ints:
        rows = np.arange(count_rows(table)) if among is None else among
        for face in self.faces[rule]:
            rows = rows[passes(face.test, take({name: table[name] for name in face.columns}, rows))]
        return rows

    def _depths(self, table: Columns, rules: Ints) -> Iterator[Floats]:
        medians = self.medians
        for rule in rules:
            depths = np.full(count_rows(table), math.inf)
            for face in self.faces[rule]:
                np.minimum(depths, face.depths(table, medians), out=depths)
            yield depths

    def nearest(self, table: Columns, rules: Ints) -> tuple[Ints, Floats]:
        nearest, least = np.full(count_rows(table), rules[0]), np.full(count_rows(table), math.inf)
        for rule, depths in zip(rules, self._depths(table, rules), strict=True):
            nearest[-depths < least] = rule
            least = np.minimum(least, -depths)
        return nearest, least

    def probabilities(self, table: Columns) -> Floats:
        depths = self._depths(table, np.arange(len(self.faces)))
        return self.graded(self.grading, depths, table)

    def box(self, names: Sequence[str]) -> tuple[Floats, Floats]:
        lower, _, upper = np.reshape([self.spans[name] for name in names], (-1, 3)).T
        return lower, upper

    def space_of(self, names: list[str]) -> Polytopes:
        """In which each column's range counts as 1."""
        lower, upper = self.box(names)
        forms = {name: form for name, form in self.forms.items() if name in names}
        return Polytopes._of_faces(
            names, np.where(upper > lower, upper - lower, 1).clip(1e-100, 1e100), forms
        )

    def printed(self, rule: int, names: list[str], fixed: Columns) -> Floats:
        """A rule's tests, as functions w·x + b of the named columns that are 0 or more inside."""
        return np.reshape(
            [halfspace(face.test, names, fixed) for face in self.faces[rule]], (-1, len(names) + 1)
        )

    def depth_functions(self, rule: int, names: list[str], fixed: Columns) -> Floats:
        sums = (
            (linear(one.factors, one.terms, names, fixed, self.medians), one.offset)
            for one in self.faces[rule]
        )
        return np.reshape(
            [[*row, constant + offset] for (row, constant), offset in sums], (-1, len(names) + 1)
        )

    @cached_property
    def areas(self) -> Hull | None:  # type: ignore[override]
        """Each rule within the range of the training rows, if all columns are numbers, and few."""
        names = self.numbers
        if not (self.faces and len(names) == len(self.kinds) <= MOST_AXES):
            return None
        space, (lower, upper), blocks = self.space_of(names), self.box(names), []
        for rule, centre in enumerate(self.centres):
            if (faces := above_zero(self.printed(rule, names, {}))) is None:  # it holds only missing values
                return None
            inside = np.array([[centre[name] for name in names]])
            blocks.append(space._bounded(faces, lower, upper, inside))
        return Hull(space, together(space, blocks), 0.0, _strategy="local", _complete=False)

    def _tests(self, rule: int) -> tuple[Test, ...]:
        tests = (face.test for face in self.faces[rule])
        return tuple(in_forms((one,), self.forms)[0] if isinstance(one, Condition) else one for one in tests)

    def _shape(self, rule: int) -> dict[str, Any]:
        return {"conditions": self._tests(rule), "polygon": self.areas and self.areas.blocks[rule]}

    def traits(self) -> Traits:
        return _PolytopeRowTraits(self)

    def blocks(self) -> Sequence[Any]:
        return self.rules(list(range(self.decided.shape[1])))

    def section(self, rule: int, shown: list[str]) -> Floats:
        """The outline of a rule in two columns, with the others as in its average row. Empty if it tests neither."""
        centre, rows = np.array([self.centres[rule][name] for name in shown]), []
        for test, *_, slack in self.faces[rule]:
            if isinstance(test, Inequality):
                factors = dict(zip(test.terms, test.factors, strict=True))
                row = np.array([factors.get(name, 0) for name in shown]) * (
                    1 if test.lower > -math.inf else -1
                )
                rows.append(np.append(row, slack - row @ centre))
            elif test.column in shown:
                rows.append(halfspace(test, shown, {}))
        faces = above_zero(np.reshape(rows, (-1, 3)))
        if faces and len(faces.offsets) and len(ring := ring_between(faces, *self.box(shown))):
            return ring
        return np.empty((0, 2))

    def _extras(self) -> Document:
        return {
            "faces": [[face.document() for face in rule] for rule in self.faces],
            "spans": {name: list(span) for name, span in self.spans.items()},
            "centres": [[centre[name] for name in self.spans] for centre in self.centres],
            **({"flat": self.flat.document()} if self.flat else {}),
        }

    def read_extras(self, document: Document) -> None:
        self.faces = [
            [Face.read(one, self.kinds) for one in rule] for rule in list_field(document, "faces", list)
        ]
        spans = field(document, "spans", dict)
        self.spans = {name: tuple(numbers(span, "the spans", (3,)).tolist()) for name, span in spans.items()}
        centres = numbers(field(document, "centres", list), "the centres", (len(self.classes), len(spans)))
        self.centres = [dict(zip(spans, centre, strict=True)) for centre in centres.tolist()]
        if "flat" in document:
            self.flat = Flat.read(field(document, "flat", dict), len(spans))
        are_numbers = spans.keys() == {name for name, kind in self.kinds.items() if kind == "number"}
        fits = are_numbers and len(self.faces) == len(self.classes) and "grading" in document
        expect(fits, "the faces do not fit the rules")
