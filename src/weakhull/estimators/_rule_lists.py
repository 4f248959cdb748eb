"""Ordered rules that decide rows: what all kinds share, boxes over a mixed table, and polygons over two columns."""

import math
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from types import MappingProxyType
from typing import Any

import numpy as np

from weakhull.basics import Array, Bools, Floats, ForCommands, InputError, Ints, Option
from weakhull.basics._documents import Document, expect, field, list_field, numbers
from weakhull.estimators._columns import KINDS, Cells, Columns, count_rows, take
from weakhull.estimators._grading import Grading
from weakhull.estimators._levels import as_trained
from weakhull.estimators._rules import Rule, holds, matching, with_round_bounds
from weakhull.estimators.learners._training import Training
from weakhull.geometry._faces import Faces
from weakhull.hulls._hull import Hull
from weakhull.protocols._conditions import LEVEL_TYPES, Condition, Conjunction, in_forms
from weakhull.protocols._forms import Forms, read_forms, tagged, write_forms
from weakhull.protocols._space import traits_of
from weakhull.protocols._traits import Traits


class RuleList(ABC):
    """Rules in the order in which they are tried.

    Attributes:
        kinds: The kind of each column, by name.
        classes: Each rule's class.
        decided: For each rule, the training rows of each class that it decides.
        met: The rows that its figures count. These are the same, but in version 1 all that meet it.
        rest: The class of the default rule, or -1 if a row that meets no rule goes to the nearest.
        left: If there is a default rule, the training rows of each class that meet no rule.
        shares: The probabilities of each rule, and then of the default rule. If None, they follow from `decided`.
        forms: Of the columns that are dates, amounts, ranks or places.
        other_levels: The values of each category among the rows that meet no rule.
        learner: The one that made the rules. Earlier releases did not say.
        overruled: For each rule, the earlier ones of another class that decide some training rows that meet it.
        precisions: Of each rule and then the default rule, if the rows had weights that were no counts.
        grading: If the probabilities rise with depth, in place of `shares`.
        areas: The rules as blocks of a space, in their order, if they are such.
    """

    rest = -1
    left: Ints | None = None
    shares: Floats | None = None
    other_levels: Mapping[str, list[Any]] = MappingProxyType({})
    forms: Forms = MappingProxyType({})
    learner: str | None = None
    overruled: Sequence[list[int]] = ()
    precisions: Floats | None = None
    grading: Grading | None = None
    areas: Hull | None = None

    def __init__(self, kinds: dict[str, str], classes: Ints, decided: Ints) -> None:
        self.kinds, self.classes, self.met, self.decided = kinds, classes, decided, decided

    def describe(self, data: Training, names: Sequence[str]) -> None:
        """Note what the columns hold, in the user's order, and how the rules share the training rows."""
        table, count = data.table, len(self.classes)
        self.kinds = {name: table[name].kind for name in names}
        self.forms = {name: form for name in names if (form := table[name].form)}
        first = self.first_met(table)
        self.overruled = []
        for rule, own in enumerate(
            self.classes if self.left is not None else ()
        ):  # pure rules do not overrule
            earlier = np.unique(first[self.meeting(rule, table)])
            self.overruled.append(earlier[self.classes[earlier] != own].tolist())
        if (data.weights != data.repeats).any():
            weights = data.counts(np.where(first < 0, count, first), count + 1, data.weights)
            self.precisions = weights[np.arange(count + 1), self.labels()] / weights.sum(axis=1).clip(1e-300)

    def read(self, columns: Mapping[str, Any]) -> Columns:
        """Some of its columns, for new rows."""
        return as_trained(columns, self.kinds, self.forms, self.levels)

    def needed(self) -> list[str]:
        """The columns without which it cannot predict."""
        return list(self.kinds)

    def levels(self, column: str) -> list[Any]:
        """The values of a category that the rules know."""
        return list(self.forms[column].marks if self.is_rank(column) else self.other_levels.get(column, []))

    def is_rank(self, column: str) -> bool:
        """Whether it is an ordered category, whose numbers are the ranks of its values."""
        return column in self.forms and self.forms[column].kind == "rank"

    def labels(self) -> Ints:
        """The class of each rule, and then that of the default rule, or -1."""
        return np.append(self.classes, self.rest)

    def decide(self, table: Columns) -> Ints:
        """The rule for each row: the first that it meets, or else the default rule or the nearest."""
        rule, count = self.first_met(table), len(self.classes)
        has_otherwise = self.left is not None
        rule[rule < 0] = count if has_otherwise else self.nearest(take(table, rule < 0), np.arange(count))[0]
        return rule

    def graded(self, grading: Grading, depths: Iterable[Floats], table: Columns) -> Floats:
        """The probabilities of rows with these depths in the rules."""
        return grading.probabilities(depths, self.labels()[self.decide(table)], self.first_met(table) >= 0)

    def probabilities(self, table: Columns) -> Floats:
        shares, every = self.shares, np.arange(len(self.classes))
        if shares is None:
            shares = self.decided + 1 / self.decided.shape[1]
            shares[every, self.classes] = (
                shares.max(axis=1) + 0.5
            )  # its label is the likeliest, even after a tie
            shares = shares / shares.sum(axis=1, keepdims=True)
        rule = self.first_met(table)
        outside, probabilities = take(table, rule < 0), shares[rule]
        if self.left is None:
            nearest, least = self.nearest(outside, every)
            pull = np.zeros((len(nearest), shares.shape[1]))
            for label in np.unique(self.classes):
                distance = self.nearest(outside, np.flatnonzero(self.classes == label))[1]
                pull[:, label] = (
                    np.divide(least, distance, out=np.ones(len(least)), where=distance > least) ** 2
                )
            probabilities[rule < 0] = (shares[nearest] + pull / pull.sum(axis=1, keepdims=True)) / 2
        return np.asarray(probabilities)

    @abstractmethod
    def first_met(self, table: Columns) -> Ints:
        """The first rule that each row meets, or -1."""

    @abstractmethod
    def meeting(self, rule: int, table: Columns) -> Ints:
        """The rows that meet a rule, whether or not an earlier one decides them."""

    @abstractmethod
    def nearest(self, table: Columns, rules: Ints) -> tuple[Ints, Floats]:
        """For each row the first nearest of these rules, and its distance."""

    @abstractmethod
    def traits(self) -> Traits:
        """Of the space that the rules are blocks of."""

    @abstractmethod
    def blocks(self) -> Sequence[Any]: ...

    def tested(self, rule: int) -> dict[str, float]:
        """The columns that a rule tests, each with its share in the rule."""
        return dict.fromkeys(self.kinds, 1 / len(self.kinds))

    def bounded(self, rule: int) -> list[str]:
        """Those on whose numbers it puts a bound."""
        return list(self.tested(rule))

    def uses(self) -> Counter[str]:
        """The number of rules that test each column."""
        return Counter(name for rule in range(len(self.classes)) for name in self.tested(rule))

    def box(self, names: Sequence[str]) -> tuple[Floats, Floats]:
        """The range of the training rows in some columns of numbers, as far as it is known."""
        return np.full(len(names), np.nan), np.full(len(names), np.nan)

    def training_counts(self) -> Ints:
        """`decided`, and then `left` if there is a default rule."""
        return self.decided if self.left is None else np.vstack([self.decided, self.left])

    @abstractmethod
    def _extras(self) -> Document: ...

    @abstractmethod
    def read_extras(self, document: Document) -> None:
        """The inverse of `_extras`."""

    @abstractmethod
    def _shape(self, rule: int) -> dict[str, Any]:
        """The fields of a `Rule` that say which rows meet it."""

    def rules(self, labels: list[Any]) -> list[Rule]:
        return [
            Rule(labels[own], support=sum(met), precision=self._precision(rule, met), **self._shape(rule))
            for rule, (own, met) in enumerate(zip(self.classes, self.met.tolist(), strict=True))
        ]

    def otherwise(self, labels: list[Any]) -> Rule | None:
        if self.left is None:
            return None
        precision = self._precision(len(self.classes), self.left.tolist())
        return Rule(labels[self.rest], (), int(self.left.sum()), precision, is_otherwise=True)

    def _precision(self, rule: int, counts: list[int]) -> float:
        by_count = counts[self.labels()[rule]] / max(sum(counts), 1)
        return float(by_count if self.precisions is None else self.precisions[rule])

    def document(self) -> Document:
        return {
            "columns": list(self.kinds),
            "kinds": list(self.kinds.values()),
            "classes": self.classes.tolist(),
            "met": self.met.tolist(),
            "decided": self.decided.tolist(),
            "otherwise": None if self.left is None else self.rest,
            "left": None if self.left is None else self.left.tolist(),
            "shares": None if self.shares is None else self.shares.tolist(),
            "other_levels": dict(self.other_levels),
            "learner": self.learner,
            "overruled": list(self.overruled),
            "precisions": None if self.precisions is None else self.precisions.tolist(),
            **({"grading": self.grading.document()} if self.grading else {}),
            **write_forms(self.forms),
            **self._extras(),
        }


class RowTraits(Traits):
    """The rows of a mixed table, where a block is a conjunction. `space` is the list of rules."""

    name, point_noun, rules = "boxes", ("row", "rows"), "conditions"

    def columns(self) -> tuple[str, ...]:
        return tuple(self.space.kinds)

    def kinds(self) -> dict[str, str]:
        return dict(self.space.kinds)

    def forms(self) -> Forms:
        return dict(self.space.forms)

    def accepts(self, columns: Mapping[str, Array]) -> Bools:
        return np.ones(len(next(iter(columns.values()))), bool)

    def conditions(self, block: Conjunction) -> Conjunction:
        return block

    def geometry(self, block: Conjunction) -> Document:
        raise InputError(
            "Rules with open sides are no shapes.",
            advice="Fit with the space 'polygons'" + ForCommands(", or " + Option("lonlat", True)) + ".",
        )


class BoxRules(RuleList):
    conditions: list[Conjunction]
    cores: list[Conjunction]
    scales: dict[str, float]

    def describe(self, data: Training, names: Sequence[str]) -> None:
        sides = [one for rule in self.conditions for one in rule if math.isfinite(one.lower)]
        taken = {name: {math.ceil(one.lower) for one in sides if one.column == name} for name in self.uses()}
        self.conditions = [
            tuple(with_round_bounds(one, data.table[one.column], taken[one.column]) for one in rule)
            for rule in self.conditions
        ]
        super().describe(data, names)

    def meeting(self, rule: int, table: Columns) -> Ints:
        return matching(self.conditions[rule], table)

    def needed(self) -> list[str]:
        used = {one.column for rule in self.conditions for one in rule}
        return [name for name in self.kinds if name in used or self.scales[name]]

    def levels(self, column: str) -> list[Any]:
        sides = (
            side for rule, core in zip(self.conditions, self.cores, strict=True) for side in (*rule, *core)
        )
        return [
            level for side in sides if side.column == column for level in side.values or ()
        ] + super().levels(column)

    def tested(self, rule: int) -> dict[str, float]:
        names = [one.column for one in self.conditions[rule]]
        return {name: names.count(name) / len(names) for name in names}

    def bounded(self, rule: int) -> list[str]:
        return [
            one.column for one in self.conditions[rule] if math.isfinite(min(abs(one.lower), abs(one.upper)))
        ]

    def box(self, names: Sequence[str]) -> tuple[Floats, Floats]:
        cores = [{side.column: (side.lower, side.upper) for side in core} for core in self.cores]
        sides = np.reshape([[core[name] for name in names] for core in cores], (len(cores), len(names), 2))
        ends = np.where(np.isfinite(sides), sides, np.nan)
        return np.fmin.reduce(ends, (0, 2), initial=np.nan), np.fmax.reduce(ends, (0, 2), initial=np.nan)

    def first_met(self, table: Columns) -> Ints:
        first, rows = np.full(count_rows(table), -1), np.arange(count_rows(table))
        for rule, conditions in enumerate(self.conditions):
            first[matching(conditions, table, rows)] = rule
            rows = rows[first[rows] < 0]
        return first

    def nearest(self, table: Columns, rules: Ints) -> tuple[Ints, Floats]:
        nearest, least = np.full(count_rows(table), rules[0]), np.full(count_rows(table), math.inf)
        for rule in rules:
            with np.errstate(over="ignore"):
                scaled = ((side, self.scales[side.column]) for side in self.cores[rule])
                sides = (_offset(side, table[side.column]) * scale for side, scale in scaled if scale)
                distance = sum(sides, np.zeros(len(least)))
            nearest[distance < least] = rule
            least = np.minimum(least, distance)
        return nearest, least

    def _shape(self, rule: int) -> dict[str, Any]:
        return {
            "conditions": in_forms(self.conditions[rule], self.forms),
            "core": in_forms(self.cores[rule], self.forms),
        }

    def traits(self) -> Traits:
        return RowTraits(self)

    def blocks(self) -> Sequence[Any]:
        return self.conditions

    def _extras(self) -> Document:
        return {
            "conditions": [[one._document() for one in rule] for rule in self.conditions],
            "cores": [[one._document() for one in rule] for rule in self.cores],
            "scales": [self.scales[name] for name in self.kinds],
        }

    def read_extras(self, document: Document) -> None:
        read = partial(Condition._from_document, columns=self.kinds)
        self.conditions = [tuple(map(read, rule)) for rule in list_field(document, "conditions", list)]
        self.cores = [tuple(map(read, core)) for core in list_field(document, "cores", list)]
        expect(
            len(self.conditions) == len(self.cores) == len(self.classes),
            "the conditions do not fit the rules",
        )
        scales = numbers(field(document, "scales", list), "the scales", (len(self.kinds),))
        self.scales = dict(zip(self.kinds, scales.tolist(), strict=True))


def _offset(side: Condition, cells: Cells) -> Floats:
    """How far cells are from one side of a core, as in the embedding. A missing value costs nothing."""
    if cells.kind == "number":
        return np.asarray(np.fmax(np.maximum(side.lower - cells.values, cells.values - side.upper), 0))
    return np.where(holds(side, cells) | cells.missing, 0, 1.0 if len(side.values or ()) == 1 else 0.5)


class PolygonRules(RuleList):
    """In files of earlier releases, the areas may also be polytopes."""

    areas: Hull
    # With a grading: each rule's faces, as functions w·x + b of `Geometry.located`, and the training rows' range there.
    depth_functions: list[Floats]
    extent: tuple[Floats, Floats]

    def _points(self, table: Columns) -> Floats:
        columns = {name: tagged(cells.values, self.forms.get(name)) for name, cells in table.items()}
        return self.areas._region.recognised(self.areas._space._read(columns, "rows"))

    def first_met(self, table: Columns) -> Ints:
        return self.areas._region.block_of(self._points(table))

    def meeting(self, rule: int, table: Columns) -> Ints:
        return np.flatnonzero(self.areas._region.take(np.array([rule])).block_of(self._points(table)) >= 0)

    def nearest(self, table: Columns, rules: Ints) -> tuple[Ints, Floats]:
        nearest, distance = self.areas._region.take(rules).nearest(self._points(table))
        return rules[nearest], distance

    def probabilities(self, table: Columns) -> Floats:
        if self.grading is None:
            return super().probabilities(table)
        places = self.areas._space._geometry().located(self._points(table))  # type: ignore[attr-defined]
        depths = (Faces(-faces[:, :-1], faces[:, -1]).depths(places) for faces in self.depth_functions)
        return self.graded(self.grading, depths, table)

    def _shape(self, rule: int) -> dict[str, Any]:
        return {"conditions": (), "polygon": self.areas.blocks[rule]}

    def traits(self) -> Traits:
        return traits_of(self.areas._space)

    def blocks(self) -> Sequence[Any]:
        return self.areas.blocks

    def _extras(self) -> Document:
        if self.grading is None:
            return {"areas": self.areas._document()}
        depths = [faces.tolist() for faces in self.depth_functions]
        return {"areas": self.areas._document(), "depths": depths, "extent": np.array(self.extent).tolist()}

    def read_extras(self, document: Document) -> None:
        self.areas = Hull._from_document(field(document, "areas", dict))
        fits = self.traits().rules == "areas" and set(self.areas.columns or ()) == set(self.kinds)
        expect(fits and self.areas.n_blocks == len(self.classes), "the areas do not fit the rules")
        if "grading" in document:
            lower, upper = numbers(field(document, "extent", list), "the corners", (2, None))
            depths = list_field(document, "depths", list)
            expect(len(depths) == len(self.classes), "the faces do not fit the rules")
            self.extent = lower, upper
            self.depth_functions = [numbers(faces, "the faces", (None, len(lower) + 1)) for faces in depths]


def read_rule_list(document: Document, n_classes: int, kind: type[RuleList]) -> RuleList:
    columns, kinds = list_field(document, "columns", str), list_field(document, "kinds", str)
    distinct = 0 < len(set(columns)) == len(columns) == len(kinds)
    expect(distinct and set(kinds) <= set(KINDS), "the columns are not valid")
    classes = numbers(field(document, "classes", list), "the rules' classes", (None,), n_classes)

    def counts(key: str, *shape: int) -> Ints:
        return numbers(field(document, key, list), "the counts", (*shape, n_classes), 2**53)

    rules = kind(dict(zip(columns, kinds, strict=True)), classes, counts("decided", len(classes)))
    rules.read_extras(document)
    rules.met, rules.left = (
        counts("met", len(classes)),
        None if document.get("left") is None else counts("left"),
    )
    expect((len(classes) or rules.left is not None) and rules.met.any(axis=1).all(), "a rule has no support")
    if rules.left is not None:
        rules.rest = int(
            numbers(field(document, "otherwise", int), "the default rule's classes", (), n_classes)
        )
    rules.forms = read_forms(document)
    if "other_levels" in document:
        levels = field(document, "other_levels", dict)
        rules.other_levels = {name: list_field(levels, name, *LEVEL_TYPES) for name in levels}
    rules.learner = field(document, "learner", str, None) if "learner" in document else None
    for earlier in (overruled := list_field(document, "overruled", list) if "overruled" in document else []):
        numbers(earlier, "the earlier rules", (None,), len(classes))
    expect(len(overruled) in (0, len(classes)), "the earlier rules do not fit the rules")
    rules.overruled = overruled
    if document.get("precisions") is not None:
        rules.precisions = numbers(field(document, "precisions", list), "the precisions", (len(classes) + 1,))
    if "grading" in document:
        rules.grading = Grading.read(field(document, "grading", dict), len(classes), n_classes)
    elif document.get("shares") is not None or rules.left is not None:
        shape = len(classes) + (rules.left is not None), n_classes
        rules.shares = numbers(field(document, "shares", list), "the shares", shape)
        expect(((rules.shares > 0) & (rules.shares <= 1)).all(), "a share is out of range")
    return rules
