"""The fitted classifiers as models: what they predict and say."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, cast

import numpy as np

from weakhull.basics import (
    Array,
    Bools,
    Floats,
    ForCommands,
    InputError,
    NotPlanar,
    Option,
    counted,
    printable,
)
from weakhull.basics._documents import Document
from weakhull.estimators._base import check_width
from weakhull.estimators._spaces import name_of
from weakhull.hulls._hull_model import measured
from weakhull.protocols._abilities import points_of
from weakhull.protocols._features import Features
from weakhull.protocols._inequalities import Inequality
from weakhull.protocols._model import Model, Part
from weakhull.protocols._traits import Traits
from weakhull.rules._areas import Areas
from weakhull.rules._cores import Cores
from weakhull.rules._rule import Rule
from weakhull.rules._rule_list import RuleList
from weakhull.rules._scorecard import condition_lines, is_long
from weakhull.spaces._on_streets import streets_of
from weakhull.spaces.inputs._coordinates import missing_cells, select

_LONGEST_LINE = 120


def _wrapped(rule: Rule, typical: Mapping[str, float]) -> list[str]:
    """A long rule of sums gets a line for each face, and a long sum a table of points."""
    if any(map(is_long, rule.conditions)):
        first, *others = condition_lines(rule.conditions, typical)
        return [
            f"{printable(str(rule.label))}: {first}  [{rule._figures()}]",
            *(f"    {line}" for line in others),
        ]
    if len(str(rule)) <= _LONGEST_LINE or not any(isinstance(one, Inequality) for one in rule.conditions):
        return [str(rule)]
    first, *others = rule._lines()
    return [first, *(f"    {line}" for line in others)]


class _ClassifierModel(Model):
    def predict(self, points: Any, outside: str | None, notify: Callable[[str], None]) -> list[str]:
        model = self.subject.set_params(outside=outside or self.subject.outside)
        labels = model.predict(points).tolist()
        if beyond := int((~model.covers(points)).sum()):
            fate = "left without a prediction" if model._abstains else f"given {self._fallback()}"
            where = "in no block" if self.traits.is_finite else "met no rule"
            notify(f"{counted(beyond, 'row')} {where}: {fate}.")
        return ["" if label is None else str(label) for label in labels]

    def _fallback(self) -> str:
        if self.otherwise is None:
            return "the nearest block's class" if self.traits.is_finite else "the nearest rule's class"
        if self.traits.is_finite:
            return f"the background's class, {self.otherwise}, unless a block is near"
        return f"the default rule's class, {self.otherwise}"

    def headline(self) -> str:
        blocks = counted(len(self.parts()), "block" if self.traits.is_finite else "rule")
        return f"{blocks} for {counted(len(self.labels), 'class', 'classes')}"

    def facts(self) -> Document:
        own = {"n_blocks": len(self.parts()), "classes": self.labels, "coverage": self.subject.coverage_}
        return {"space": self.space_name, **own}


class RuleModel(_ClassifierModel):
    kind = "classifier"

    def __init__(self, classifier: Any) -> None:
        rules: RuleList = classifier._rules
        labels = classifier.classes_.tolist()
        if isinstance(rules.geometry, Areas):
            space = rules.geometry.space
            super().__init__(classifier, labels, space._traits, space._features(), space)
        else:
            name = "boxes" if isinstance(rules.geometry, Cores) else "polytopes"
            traits = Traits(name, shape="rule", point_noun=("row", "rows"), rules="conditions")
            features = Features(dict(rules.schema.kinds), tuple(rules.schema.kinds), rules.schema.forms)
            super().__init__(classifier, labels, traits, features, None)
        self.rules = rules
        self.named = hasattr(classifier, "feature_names_in_")
        self.takes_missing = self.traits.rules != "areas"
        self.otherwise = classifier.otherwise_ and classifier.otherwise_.label
        if classifier.blocks_:
            self.remark = " Each row gets the class of the first rule that it meets."
        elif classifier.monotone:
            self.remark = " No rule in the given directions explains more than chance would."
        else:
            self.remark = " No rule in these columns explains more than chance would."
            self.remark += " A weak pattern may need more rows."

    @property
    def space_name(self) -> str:
        return str(name_of(self.subject.space))

    def needed(self) -> list[str]:
        return self.rules.needed()

    def levels(self, column: str) -> list[Any]:
        return self.rules.levels(column)

    def judges(self, columns: Mapping[str, Array]) -> Bools:
        judged = super().judges(columns)
        if (
            self.takes_missing
            and not self.subject.otherwise_
            and (bare := missing_cells(columns).all(axis=0)).any()
        ):
            # A row with no feature at all is equally near to every rule.
            judged[bare] = self.subject.covers({name: column[bare] for name, column in columns.items()})
        return judged

    def summary(self, chosen: Iterable[int] | None = None) -> list[str]:
        return [str(rule) for rule in (*self.subject.blocks_, self.subject.otherwise_) if rule]

    def paragraphs(self) -> list[list[str]]:
        return [
            _wrapped(rule, self.rules.typical)
            for rule in (*self.subject.blocks_, self.subject.otherwise_)
            if rule
        ]

    def points_tables(self) -> list[list[str]]:
        typical = self.rules.typical
        return [
            condition_lines(rule.conditions, typical) if any(map(is_long, rule.conditions)) else []
            for rule in self.subject.blocks_
        ]

    def facts(self) -> Document:
        own = {
            "features": list(self.rules.schema.kinds),
            "learner": self.subject.learner_,
        }
        otherwise = self.subject.otherwise_ and str(self.subject.otherwise_)
        return {
            **super().facts(),
            **own,
            "rules": list(map(str, self.subject.blocks_)),
            "otherwise": otherwise,
        }

    def text(self) -> str:
        return "\n".join(self.summary())

    def parts(self) -> list[Part]:
        return [
            Part(
                rule.label,
                rule.conditions if self.space is None else rule.polygon,
                {"label": rule.label, "support": rule.support, "precision": rule.precision},
            )
            for rule in self.subject.blocks_
        ]

    def geometries(self, covering: bool) -> list[Document]:
        rules = self.subject.blocks_
        if self.space is not None or not rules:
            return super().geometries(covering)
        if isinstance(self.subject._rules.geometry, Cores):
            raise InputError(
                "Rules with open sides are no shapes.",
                advice="Fit with the space 'polygons'" + ForCommands(", or " + Option("lonlat", True)) + ".",
            )
        if any(rule.polygon is None for rule in rules):
            raise NotPlanar(
                "These rules are not shapes in the plane.", advice="Fit on two columns of numbers."
            )
        return [dict(rule.polygon.__geo_interface__) for rule in rules]

    def volumes(self) -> tuple[Array, float | None] | None:
        return None if (areas := self.rules.areas) is None else measured(areas.region, may_overlap=True)

    def table(self) -> list[Document]:
        return cast(list[Document], self.subject.rule_table())

    def column(self, X: Any, name: str) -> Array:
        columns, named = self.subject._columns(X)
        if not (named and self.named):
            check_width(self.subject, len(columns))
            columns = dict(zip(self.rules.schema.kinds, columns.values(), strict=True))
        return self.rules.read(select(columns, [name], "rows"))[name].tagged


class VertexModel(_ClassifierModel):
    kind = "vertex-classifier"

    def __init__(self, classifier: Any) -> None:
        space = classifier._space
        super().__init__(classifier, classifier.classes_.tolist(), space._traits, space._features(), space)
        self.otherwise = classifier.background_

    def at_places(self, places: Any) -> tuple[Model, Array]:
        classifier, names = self.subject._at_places(places)
        return VertexModel(classifier).noted(self.notes), names

    def classed_streets(self) -> list[tuple[Floats, Document]]:
        if (streets := streets_of(self.space)) is None or (ways := self.ways()) is None:
            return []
        classifier = self.subject
        classes = classifier._winner[classifier._space._all()]
        pieces, vertices = streets.halved(classes[streets.edges.tails] != classes[streets.edges.heads])
        is_covered = np.isin(pieces.parents, ways.points)
        classed = []
        for piece, (own, covered) in enumerate(
            zip(classes[vertices].tolist(), is_covered.tolist(), strict=True)
        ):
            label = None if classifier._abstains and not covered else self.labels[own]
            facts = {"label": label, "covered": covered, "length": float(pieces.lines.lengths[piece])}
            classed.append((pieces.lines.shapes.block(piece), facts))
        return classed

    def class_lines(self) -> list[str]:
        return [
            f"{label}: the background, which is not convex"
            if label == self.otherwise
            else f"{label}: {counted(int(hull.volume), *self.traits.point_noun)} in {counted(hull.n_blocks, 'block')}"
            for label, hull in zip(self.labels, self.subject.hulls_, strict=True)
        ]

    def summary(self, chosen: Iterable[int] | None = None) -> list[str]:
        lines = dict(zip(self.labels, self.class_lines(), strict=True))
        return [lines[label] for label in sorted(lines, key=lambda label: label == self.otherwise)]

    def facts(self) -> Document:
        return {**super().facts(), "background": self.otherwise}

    def text(self) -> str:
        lines = (
            f"{printable(str(label))}: {self.subject._space._describe(block)}"
            for label, block, *_ in self.parts()
        )
        return "\n".join(lines)

    def parts(self) -> list[Part]:
        pairs = zip(self.labels, self.subject.hulls_, strict=True)
        return [
            Part(label, block, {"label": label}, hull._origin.longest_way)
            for label, hull in pairs
            for block in hull.blocks
        ]

    def vertex_values(self) -> dict[str, list[Any]]:
        everyone = points_of(self.space)
        return {
            "class": self.subject.predict(everyone).tolist(),
            "covered": self.subject.covers(everyone).tolist(),
        }
