"""A list of rules: tests or areas, a fallback for the rows that meet none, and probabilities."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from weakhull.basics import Floats, Ints
from weakhull.columns._cells import Columns, count_rows, take
from weakhull.columns._levels import as_trained
from weakhull.engines.blocks._wolfe import MOST_AXES
from weakhull.geometry._flats import Flat
from weakhull.protocols._conditions import Condition, in_forms
from weakhull.protocols._forms import Forms
from weakhull.protocols._inequalities import Inequality
from weakhull.rules._areas import Areas
from weakhull.rules._cores import Cores
from weakhull.rules._depths import Depths, medians_of
from weakhull.rules._odds import Grading
from weakhull.rules._rule import Rule, Rules
from weakhull.rules._stand_ins import StandIns, averaged
from weakhull.rules._tests import Tests, columns_in, count_bounds, matching, with_ranges
from weakhull.selection._calibration import Calibration


@dataclass(frozen=True, eq=False, kw_only=True)
class OrderedRules:
    """All that it takes to predict. A learner's `Draft` has this too, so that it is judged by what would predict.

    Attributes:
        learner: The one that made the rules. Files before format 3 do not say.
        classes: Each rule's class, in the order in which they are tried.
        tests: Of each rule. They are empty if the rules are areas.
        geometry: What tells how near a row is to a rule. `Areas` also tell whether it meets it.
        otherwise: The class of the default rule. If None, a row that meets no rule goes to the nearest.
        odds: A `Grading`; or the class shares of each rule, and then of the default rule. If None, those follow
            from the training rows that each rule decides.
        positive: The class that all rules were asked to be for.
    """

    learner: str | None
    classes: Ints
    tests: Sequence[Tests]
    geometry: Cores | Depths | Areas
    otherwise: int | None = None
    odds: Grading | Floats | None = None
    positive: int | None = None

    def __len__(self) -> int:
        return len(self.classes)

    def labels(self) -> Ints:
        """The class of each rule, and then that of the default rule, or -1."""
        return np.append(self.classes, -1 if self.otherwise is None else self.otherwise)

    def meeting(self, rule: int, table: Columns) -> Ints:
        """The rows that meet a rule, whether or not an earlier one decides them."""
        if isinstance(self.geometry, Areas):
            return self.geometry.meeting(rule, table)
        return matching(self.tests[rule], table)

    def first_met(self, table: Columns) -> Ints:
        """The first rule that each row meets, or -1."""
        if isinstance(self.geometry, Areas):
            return self.geometry.region.block_of(self.geometry.points(table))
        first = np.full(count_rows(table), -1)
        free = np.arange(len(first))
        for rule, tests in enumerate(self.tests):
            first[matching(tests, table, free)] = rule
            free = free[first[free] < 0]
        return first

    def nearest(self, table: Columns, rules: Ints) -> tuple[Ints, Floats]:
        """For each row the first nearest of these rules, and its distance."""
        if isinstance(self.geometry, Areas):
            return self.geometry.nearest(table, rules)
        nearest, least = np.full(count_rows(table), rules[0]), np.full(count_rows(table), math.inf)
        for rule in rules.tolist():
            distances = self.geometry.distances(rule, table)
            nearest[distances < least] = rule
            least = np.minimum(least, distances)
        return nearest, least

    def decide(self, table: Columns) -> Ints:
        """The rule for each row: the first that it meets, or else the default rule or the nearest."""
        return self._with_fallback(self.first_met(table), table)

    def _with_fallback(self, first: Ints, table: Columns) -> Ints:
        if self.otherwise is not None:
            return np.where(first < 0, len(self), first)
        deciders = first.copy()
        deciders[first < 0] = self.nearest(take(table, first < 0), np.arange(len(self)))[0]
        return deciders

    def predict(self, table: Columns) -> Ints:
        return self.labels()[self.decide(table)]

    def reads(self, column: str) -> bool:
        """Whether a column has a say in the prediction."""
        if isinstance(self.geometry, Areas):
            return True
        if isinstance(self.geometry, Cores) and self.geometry.scales[column]:
            return True
        return column in self._tested_columns

    @cached_property
    def _tested_columns(self) -> set[str]:
        return {name for tests in self.tests for test in tests for name in columns_in(test)}


class Schema(NamedTuple):
    """What the training table held."""

    kinds: dict[str, str]  # of each column, in the user's order
    forms: Forms  # of the columns that are dates, amounts, ranks or places
    other_levels: Mapping[
        str, list[Any]
    ]  # values of categories that no rule need name, but that are not unseen
    flat: Flat | None  # for polytopes: the one in which the rows lie, over the columns of numbers
    stand_ins: StandIns

    @property
    def numbers(self) -> list[str]:
        return [name for name, kind in self.kinds.items() if kind == "number"]

    def is_rank(self, column: str) -> bool:
        """Whether it is an ordered category, whose numbers are the ranks of its values."""
        return column in self.forms and self.forms[column].kind == "rank"


class Figures(NamedTuple):
    """How the rules share the training rows. Counts are by rule and class."""

    decided: Ints
    met: Ints  # the rows in a rule's support. These are the same, but in format 1 all that meet it.
    left: Ints | None  # by class, the rows of the default rule
    # For each rule, the earlier ones of another class that decide some rows that meet it. Empty for pure rules.
    overruled: Sequence[list[int]]
    precisions: Floats | None  # of each rule and then the default rule, if the weights were no counts
    # Of the same rules, on new rows: the precision, or the rate of the positive class.
    expected: Floats | None = None
    base_rate: float = 1.0  # of the positive class

    @property
    def counts(self) -> Ints:
        """`decided`, and then `left` if there is a default rule."""
        return self.decided if self.left is None else np.vstack([self.decided, self.left])


@dataclass(frozen=True, eq=False, kw_only=True)
class RuleList(OrderedRules):
    """A fitted classifier's rules. `learners/_draft.py` makes one from a draft, and `_documents.py` from a file."""

    schema: Schema
    figures: Figures
    calibration: Calibration | None = None
    joins_ranges: bool = True  # whether two bounds on one column print as one. Before format 4 they did not.

    @property
    def size(self) -> int:
        """What there is to read: bounds and terms, or areas."""
        if isinstance(self.geometry, Areas):
            return len(self)
        tests = (test for own in self.tests for test in own)
        return sum(
            len(test.terms) if isinstance(test, Inequality) else count_bounds([test]) for test in tests
        )

    @property
    def typical(self) -> dict[str, float]:
        """A round value in the middle of each column of numbers, if there may be sums."""
        return medians_of(self.geometry.spans) if isinstance(self.geometry, Depths) else {}

    def needed(self) -> list[str]:
        """The columns without which it cannot predict."""
        return list(filter(self.reads, self.schema.kinds))

    def levels(self, column: str) -> list[Any]:
        """The values of a category that the rules know."""
        named: list[Any] = []
        if isinstance(self.geometry, Cores):
            for tests, core in zip(self.tests, self.geometry.boxes, strict=True):
                for side in (*tests, *core):
                    if isinstance(side, Condition) and side.column == column:
                        named.extend(side.values or ())
        if self.schema.is_rank(column):
            return [*named, *self.schema.forms[column].marks]
        return [*named, *self.schema.other_levels.get(column, [])]

    def read(self, columns: Mapping[str, Any]) -> Columns:
        """Some of its columns, for new rows."""
        return as_trained(columns, self.schema.kinds, self.schema.forms, self.levels)

    def probabilities(self, table: Columns) -> Floats:
        return averaged(self._calibrated, table, self.schema.stand_ins)

    def _calibrated(self, table: Columns) -> Floats:
        fitted = self.as_fitted(table)
        return fitted if self.calibration is None else self.calibration.applied(fitted)

    def as_fitted(self, table: Columns) -> Floats:
        """The learner's own probabilities."""
        first = self.first_met(table)
        if isinstance(self.odds, Grading):
            assert not isinstance(self.geometry, Cores)
            predicted = self.labels()[self._with_fallback(first, table)]
            return self.odds.probabilities(self.geometry.depths(table), predicted, first >= 0)
        shares = self._counted_shares() if self.odds is None else self.odds
        probabilities = shares[first]
        if self.otherwise is None:
            probabilities[first < 0] = self._shares_by_distance(shares, take(table, first < 0))
        return np.asarray(probabilities)

    def _counted_shares(self) -> Floats:
        shares = self.figures.decided + 1 / self.figures.decided.shape[1]
        # A rule's label is the likeliest, even after a tie.
        shares[np.arange(len(self)), self.classes] = shares.max(axis=1) + 0.5
        return np.asarray(shares / shares.sum(axis=1, keepdims=True))

    def _shares_by_distance(self, shares: Floats, outside: Columns) -> Floats:
        """Half are the nearest rule's. The other half go by the inverse squared distance to each class."""
        nearest, least = self.nearest(outside, np.arange(len(self)))
        pull = np.zeros((len(nearest), shares.shape[1]))
        for own in np.unique(self.classes):
            distances = self.nearest(outside, np.flatnonzero(self.classes == own))[1]
            pull[:, own] = np.divide(least, distances, out=np.ones(len(least)), where=distances > least) ** 2
        return np.asarray((shares[nearest] + pull / pull.sum(axis=1, keepdims=True)) / 2)

    def column_shares(self, rule: int) -> dict[str, float]:
        """The columns that a rule tests, each with its share in the rule."""
        if isinstance(self.geometry, Depths):
            return self.geometry.column_shares(rule)
        if isinstance(self.geometry, Areas):
            names = list(self.schema.kinds)
        else:
            names = [name for test in self.tests[rule] for name in columns_in(test)]
        return {name: names.count(name) / len(names) for name in names}

    def uses(self) -> Counter[str]:
        """The number of rules that test each column."""
        return Counter(name for rule in range(len(self)) for name in self.column_shares(rule))

    @cached_property
    def areas(self) -> Areas | None:
        """The rules as blocks of a space. Polytopes are such if all columns are numbers, and few."""
        if isinstance(self.geometry, Areas):
            return self.geometry
        names = self.schema.numbers
        if (
            isinstance(self.geometry, Depths)
            and len(self)
            and len(names) == len(self.schema.kinds) <= MOST_AXES
        ):
            return self.geometry.as_areas(self.tests, names, self.schema.forms)
        return None

    def shown(self, labels: Sequence[Any]) -> Rules:
        """As users see them, with these labels for the classes."""
        return Rules((self._shown(rule, labels) for rule in range(len(self))), self.default_rule(labels))

    def _shown(self, rule: int, labels: Sequence[Any]) -> Rule:
        forms = self.schema.forms
        counts = self.figures.met[rule].tolist()
        tests = with_ranges(self.tests[rule]) if self.joins_ranges else self.tests[rule]
        return Rule(
            label=labels[self.classes[rule]],
            conditions=tuple(
                in_forms((test,), forms)[0] if isinstance(test, Condition) else test for test in tests
            ),
            support=sum(counts),
            precision=self._precision(rule, counts),
            polygon=None if self.areas is None else self.areas.region.block(rule),
            core=in_forms(self.geometry.boxes[rule], forms) if isinstance(self.geometry, Cores) else (),
            **self._outlook(rule, counts),
        )

    def default_rule(self, labels: Sequence[Any]) -> Rule | None:
        if self.otherwise is None or self.figures.left is None:
            return None
        counts = self.figures.left.tolist()
        precision = self._precision(len(self), counts)
        return Rule(
            labels[self.otherwise],
            (),
            sum(counts),
            precision,
            is_otherwise=True,
            **self._outlook(len(self), counts),
        )

    def _outlook(self, rule: int, counts: list[int]) -> dict[str, Any]:
        """The fields of a `Rule` that not every model has."""
        expected = None if self.figures.expected is None else float(self.figures.expected[rule])
        if self.positive is None:
            return {"expected": expected}
        precision = self._precision(rule, counts)
        rate = precision if rule < len(self) else 1 - precision
        return {"expected": expected, "rate": rate, "lift": rate / self.figures.base_rate}

    def _precision(self, rule: int, counts: list[int]) -> float:
        if self.figures.precisions is not None:
            return float(self.figures.precisions[rule])
        return float(counts[self.labels()[rule]] / max(sum(counts), 1))
