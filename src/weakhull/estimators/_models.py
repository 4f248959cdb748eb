"""The fitted classifiers as models: what they predict, say and show."""

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Any, cast

import numpy as np

from weakhull.basics import Array, Bools, InputError, counted, printable
from weakhull.basics._documents import Document
from weakhull.estimators._base import check_width
from weakhull.estimators._exhibits import exhibit_of_rules, exhibit_of_vertices
from weakhull.estimators._polytope_rules import SECTION, PolytopeRules
from weakhull.estimators._rules import Rule
from weakhull.hulls._hull_model import measured
from weakhull.protocols._exhibits import Exhibit
from weakhull.protocols._inequalities import Inequality
from weakhull.protocols._model import Model, Part
from weakhull.protocols._scenes import (
    ClassesInNetwork,
    Panels,
    RulesAsBars,
    RulesInPlane,
    Scene,
    View,
    pairs_of,
)
from weakhull.protocols._space import traits_of
from weakhull.spaces.inputs._coordinates import missing_cells, select

_MOST_PANEL_COLUMNS = 4
_LONGEST_LINE = 120


def _wrapped(rule: Rule) -> list[str]:
    """A long rule of sums gets a line for each face."""
    if len(str(rule)) <= _LONGEST_LINE or not any(isinstance(one, Inequality) for one in rule.conditions):
        return [str(rule)]
    first, *others = rule._lines()
    return [first, *(f"    {line}" for line in others)]


class _ClassifierModel(Model):
    def predict(self, points: Any, outside: str | None, notify: Callable[[str], None]) -> list[str]:
        model = self.subject.set_params(outside=outside or self.subject.outside)
        labels = model.predict(points).tolist()
        if beyond := int((~model.covers(points)).sum()):
            given = (
                "the nearest block's class"
                if self.otherwise is None
                else f"the background's class, {self.otherwise}, unless a block is near"
                if self.space.is_finite
                else f"the otherwise's class, {self.otherwise}"
            )
            fate = "left without a prediction" if model._abstains else f"given {given}"
            notify(f"{counted(beyond, 'row')} in no block: {fate}.")
        return ["" if label is None else str(label) for label in labels]

    def headline(self) -> str:
        blocks = counted(len(self.parts()), "block" if self.space.is_finite else "rule")
        return f"{blocks} for {counted(len(self.labels), 'class', 'classes')}"

    def facts(self) -> Document:
        own = {"n_blocks": len(self.parts()), "classes": self.labels, "coverage": self.subject.coverage_}
        return {"space": self.space.name, **own}


class RuleModel(_ClassifierModel):
    kind = "classifier"

    def __init__(self, classifier: Any) -> None:
        super().__init__(classifier, classifier._rules.traits(), classifier.classes_.tolist())
        self.named, self.takes_missing = hasattr(classifier, "feature_names_in_"), self.space.rules != "areas"
        self.otherwise = classifier.otherwise_ and classifier.otherwise_.label
        self.remark = (
            " Each row gets the class of the first rule that it meets."
            if classifier.blocks_
            else " No rule in the given directions explains more than chance would."
            if classifier.monotone
            else " No rule explains more than chance would: in these columns, the labels look like noise."
        )

    def needed(self) -> list[str]:
        return list(self.subject._rules.needed())

    def levels(self, column: str) -> list[Any]:
        return list(self.subject._rules.levels(column))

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
        return [_wrapped(rule) for rule in (*self.subject.blocks_, self.subject.otherwise_) if rule]

    def facts(self) -> Document:
        own = {
            "space": self.subject.space,
            "features": list(self.subject._rules.kinds),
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
        pairs = zip(self.subject.blocks_, self.subject._rules.blocks(), strict=True)
        keys = "label", "support", "precision"
        return [Part(rule.label, block, {key: getattr(rule, key) for key in keys}) for rule, block in pairs]

    def volumes(self) -> tuple[Array, float | None] | None:
        return None if (areas := self.subject._rules.areas) is None else measured(areas)

    def exhibit(self, view: View) -> Exhibit:
        return exhibit_of_rules(self, view)

    def column(self, X: Any, name: str) -> Array:
        columns, named = self.subject._columns(X)
        if not (named and self.named):
            check_width(self.subject, len(columns))
            columns = dict(zip(self.subject._rules.kinds, columns.values(), strict=True))
        return cast(Array, self.subject._rules.read(select(columns, [name], "rows"))[name].tagged)

    def _panel_columns(self) -> list[str]:
        """Polytopes are drawn on each pair of the columns that they use most."""
        if not isinstance(rules := self.subject._rules, PolytopeRules):
            return list(rules.kinds) if self.space.picture == "solid" else []
        most = [name for name, _ in rules.uses().most_common() if name in rules.spans][:_MOST_PANEL_COLUMNS]
        return [name for name in rules.numbers if name in most]

    def scene(self, view: View) -> Scene:
        model, rules = self.subject, self.subject._rules
        title = f"{counted(len(model.blocks_), 'rule')}, covering {model.coverage_:.0%} of the training rows"
        if view.columns is None and (width := len(names := self._panel_columns())) > 2:
            view = (
                view._replace(labels=model.predict(view.points))
                if view.labels is None and view.points is not None
                else view
            )
            pairs = ([names[across], names[up]] for across, up in pairs_of(width))
            views = [cast(RulesInPlane, self.scene(view._replace(columns=pair))) for pair in pairs]
            return Panels(title + SECTION * isinstance(rules, PolytopeRules), width, views)
        drawing = rules.drawing(
            None if view.points is None else partial(self.column, view.points), view.columns
        )
        if drawing is None:
            texts = [line.rpartition("  [")[0] for line in self.summary()]
            supports = [rule.support for rule in (*model.blocks_, model.otherwise_) if rule]
            return RulesAsBars(title, self.labels, texts, supports, rules.labels()[: len(texts)])
        key, plane, outlines, points = drawing
        given = (
            [] if view.points is None else model.predict(view.points) if view.labels is None else view.labels
        )
        if len(given) != len(points):
            raise InputError(f"There are {len(points)} rows and {len(given)} labels. Give one label each.")
        labels = np.asarray(given, object)
        return RulesInPlane(title + key, self.labels, plane, outlines, rules.classes, points, labels)


class VertexModel(_ClassifierModel):
    kind = "vertex-classifier"

    def __init__(self, classifier: Any) -> None:
        super().__init__(classifier, traits_of(classifier._space), classifier.classes_.tolist())
        self.otherwise, self.version = classifier.background_, 2 if self.space.streets() else 1

    def class_lines(self) -> list[str]:
        return [
            f"{label}: the background, which is not convex"
            if label == self.otherwise
            else f"{label}: {counted(int(hull.volume), *self.space.point_noun)} in {counted(hull.n_blocks, 'block')}"
            for label, hull in zip(self.labels, self.subject.hulls_, strict=True)
        ]

    def summary(self, chosen: Iterable[int] | None = None) -> list[str]:
        lines = dict(zip(self.labels, self.class_lines(), strict=True))
        return [lines[label] for label in sorted(lines, key=lambda label: label == self.otherwise)]

    def exhibit(self, view: View) -> Exhibit:
        return exhibit_of_vertices(self, view)

    def facts(self) -> Document:
        return {**super().facts(), "background": self.otherwise}

    def text(self) -> str:
        lines = (
            f"{printable(str(label))}: {self.space.describe(block)}" for label, block, *_ in self.parts()
        )
        return "\n".join(lines)

    def parts(self) -> list[Part]:
        pairs = zip(self.labels, self.subject.hulls_, strict=True)
        return [
            Part(label, block, {"label": label}, hull._longest_way)
            for label, hull in pairs
            for block in hull.blocks
        ]

    def vertex_values(self) -> dict[str, list[Any]]:
        everyone = self.space.points()
        return {
            "class": self.subject.predict(everyone).tolist(),
            "covered": self.subject.covers(everyone).tolist(),
        }

    def scene(self, view: View) -> Scene:
        model, space = self.subject, self.subject._space
        classes = counted(len(self.labels), "class", "classes")
        return ClassesInNetwork(
            f"{classes}; their hulls hold {model.coverage_:.0%} of the {self.space.point_noun[1]}",
            self.labels,
            self.space.network(view.positions),
            model._winner[space._all()],
            model._covered[space._all()],
            space._among(view.points, "vertices"),
            self.ways_by_label([own for own, hull in enumerate(model.hulls_) for _ in hull.blocks]),
        )
