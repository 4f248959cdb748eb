"""Ordered rules that decide rows: boxes over a mixed table, or polygons over two columns."""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from weakhull.basics import Array, Bools, Floats, InputError, Ints
from weakhull.basics._documents import Document, expect, field, list_field, numbers
from weakhull.estimators._columns import KINDS, Cells, Columns, count_rows
from weakhull.estimators._rules import Rule, holds, matching
from weakhull.hulls._hull import Hull
from weakhull.protocols._conditions import Condition, Conjunction
from weakhull.protocols._scenes import Plane, rectangles, two_columns
from weakhull.protocols._space import traits_of
from weakhull.protocols._traits import Traits

Drawing = tuple[str, Plane, list[Floats], Floats]  # a key for the title, the axes, the outlines and the rows


class RuleList(ABC):
    """Rules in the order in which they are tried.

    Attributes:
        kinds: The kind of each column, by name.
        classes: Each rule's class.
        met: For each rule, the training rows of each class that meet it.
        decided: And those of them that meet no earlier rule.
    """

    def __init__(self, kinds: dict[str, str], classes: Ints, met: Ints, decided: Ints) -> None:
        self.kinds, self.classes, self.met, self.decided = kinds, classes, met, decided

    @abstractmethod
    def first_met(self, table: Columns) -> Ints:
        """The first rule that each row meets, or -1."""

    @abstractmethod
    def nearest(self, table: Columns, rules: Ints) -> tuple[Ints, Floats]:
        """For each row the first nearest of these rules, and its distance."""

    @abstractmethod
    def traits(self) -> Traits:
        """Of the space that the rules are blocks of."""

    @abstractmethod
    def blocks(self) -> Sequence[Any]: ...

    @abstractmethod
    def drawing(self, table: Columns | None, columns: Sequence[str | int] | None) -> Drawing | None:
        """The rules and the rows in a plane, if they have one."""

    @abstractmethod
    def _extras(self) -> Document: ...

    @abstractmethod
    def _shape(self, rule: int) -> dict[str, Any]:
        """The fields of a `Rule` that say which rows meet it."""

    def rules(self, labels: list[Any]) -> list[Rule]:
        return [
            Rule(labels[own], support=sum(met), precision=met[own] / sum(met), **self._shape(rule))
            for rule, (own, met) in enumerate(zip(self.classes, self.met.tolist(), strict=True))
        ]

    def document(self) -> Document:
        return {
            "columns": list(self.kinds),
            "kinds": list(self.kinds.values()),
            "classes": self.classes.tolist(),
            "met": self.met.tolist(),
            "decided": self.decided.tolist(),
            **self._extras(),
        }


class _RowTraits(Traits):
    """The rows of a mixed table, where a block is a conjunction. `space` is the kind of each column."""

    name, point_noun, rules = "boxes", ("row", "rows"), "conditions"

    def columns(self) -> tuple[str, ...]:
        return tuple(self.space)

    def kinds(self) -> dict[str, str]:
        return dict(self.space)

    def accepts(self, columns: Mapping[str, Array]) -> Bools:
        return np.ones(len(next(iter(columns.values()))), bool)

    def conditions(self, block: Conjunction) -> Conjunction:
        return block

    def geometry(self, block: Conjunction) -> Document:
        raise InputError("Rules with open sides are no shapes. Fit with the space 'polygons', or --lonlat.")


class BoxRules(RuleList):
    conditions: list[Conjunction]
    cores: list[Conjunction]
    scales: dict[str, float]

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
                sides = (
                    _offset(one, table[one.column]) * self.scales[one.column] for one in self.cores[rule]
                )
                distance = sum(sides, np.zeros(len(least)))
            nearest[distance < least] = rule
            least = np.minimum(least, distance)
        return nearest, least

    def _shape(self, rule: int) -> dict[str, Any]:
        return {"conditions": self.conditions[rule], "core": self.cores[rule]}

    def traits(self) -> Traits:
        return _RowTraits(self.kinds)

    def blocks(self) -> Sequence[Any]:
        return self.conditions

    def drawing(self, table: Columns | None, columns: Sequence[str | int] | None) -> Drawing | None:
        names = [name for name, kind in self.kinds.items() if kind == "number"]
        if len(names) < 2:
            if columns is None:
                return None
            raise InputError(
                "Rules are drawn on two number columns, and this model has fewer. Choose no columns."
            )
        uses = [-sum(one.column == name for rule in self.conditions for one in rule) for name in names]
        chosen = (
            sorted(np.argsort(uses, kind="stable")[:2]) if columns is None else two_columns(names, columns)
        )
        shown = [names[place] for place in chosen]
        cores = [{side.column: (side.lower, side.upper) for side in core} for core in self.cores]
        sides = np.array([[core[name] for name in shown] for core in cores]).reshape(-1, 2, 2)
        outlines = rectangles(*np.moveaxis(np.where(np.isfinite(sides), sides, np.nan), 2, 0))
        points = np.column_stack([table[name].values if table else [] for name in shown])
        return "\nEach box is drawn around the rows that its rule gets right", Plane(shown), outlines, points

    def _extras(self) -> Document:
        return {
            "conditions": [[one._document() for one in rule] for rule in self.conditions],
            "cores": [[one._document() for one in rule] for rule in self.cores],
            "scales": list(self.scales.values()),
        }


def _offset(side: Condition, cells: Cells) -> Floats:
    """How far cells are from one side of a core, as in the embedding. A missing value costs nothing."""
    if cells.kind == "number":
        return np.asarray(np.fmax(np.maximum(side.lower - cells.values, cells.values - side.upper), 0))
    return np.where(holds(side, cells) | cells.missing, 0, 1.0 if len(side.values or ()) == 1 else 0.5)


class PolygonRules(RuleList):
    areas: Hull  # one block a rule, in the rules' order

    def _points(self, table: Columns) -> Floats:
        return self.areas._space._read({name: cells.values for name, cells in table.items()}, "rows")

    def first_met(self, table: Columns) -> Ints:
        return self.areas._region.block_of(self._points(table))

    def nearest(self, table: Columns, rules: Ints) -> tuple[Ints, Floats]:
        nearest, distance = self.areas._region.take(rules).nearest(self._points(table))
        return rules[nearest], distance

    def _shape(self, rule: int) -> dict[str, Any]:
        return {"conditions": (), "polygon": self.areas.blocks[rule]}

    def traits(self) -> Traits:
        return traits_of(self.areas._space)

    def blocks(self) -> Sequence[Any]:
        return self.areas.blocks

    def drawing(self, table: Columns | None, columns: Sequence[str | int] | None) -> Drawing:
        traits, points = self.traits(), self._points(table) if table else np.empty((0, 2))
        return "", traits.plane([0, 1]), traits.outlines(self.areas._region, [0, 1]), points

    def _extras(self) -> Document:
        return {"areas": self.areas._document()}


def read_rule_list(document: Document, n_classes: int) -> RuleList:
    columns, kinds = list_field(document, "columns", str), list_field(document, "kinds", str)
    distinct = 0 < len(set(columns)) == len(columns) == len(kinds)
    expect(distinct and set(kinds) <= set(KINDS), "the columns are not valid")
    classes = numbers(field(document, "classes", list), "the rules' classes", (None,), n_classes)
    met, decided = (
        numbers(field(document, key, list), "the counts", (len(classes), n_classes), 2**53)
        for key in ("met", "decided")
    )
    expect(len(classes) and met.any(axis=1).all(), "a rule has no support")
    shared = dict(zip(columns, kinds, strict=True)), classes, met, decided
    if "areas" in document:
        polygons = PolygonRules(*shared)
        polygons.areas = Hull._from_document(field(document, "areas", dict))
        fits = polygons.traits().rules == "areas" and set(polygons.areas.columns or ()) == set(columns)
        expect(fits and polygons.areas.n_blocks == len(classes), "the areas do not fit the rules")
        return polygons
    boxes = BoxRules(*shared)
    read = partial(Condition._from_document, columns=boxes.kinds)
    boxes.conditions = [tuple(map(read, rule)) for rule in list_field(document, "conditions", list)]
    boxes.cores = [tuple(map(read, core)) for core in list_field(document, "cores", list)]
    expect(len(boxes.conditions) == len(boxes.cores) == len(classes), "the conditions do not fit the rules")
    scales = numbers(field(document, "scales", list), "the scales", (len(columns),))
    boxes.scales = dict(zip(columns, scales.tolist(), strict=True))
    return boxes
