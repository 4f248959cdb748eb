"""The scenes of the classifiers: rules with their class shares, and the classes of vertices."""

import math

import numpy as np

from weakhull.basics import Array, Bools, Floats, InputError, Ints, counted
from weakhull.estimators._models import RuleModel, VertexModel
from weakhull.estimators._rule_tables import class_codes, rule_counts
from weakhull.plotting._scenes import _blocks as blocks
from weakhull.plotting._scenes._axes import Plane, flat
from weakhull.plotting._scenes._network import network_of
from weakhull.plotting._scenes._outlines import rectangles
from weakhull.plotting._scenes._scene import MOST_COLUMNS, NOT_DRAWN, Bars, Marks, Paint, Pieces, Scene
from weakhull.plotting._scenes._shadows import as_shadows
from weakhull.protocols._conditions import Condition
from weakhull.protocols._drawing import Listing, View, two_columns
from weakhull.rules._areas import Areas
from weakhull.rules._cores import Cores
from weakhull.rules._depths import Depths
from weakhull.rules._rule_list import RuleList

_BOXES = "A dashed rule also tests other columns, so it holds for only some of the rows within it."
_SECTIONS = "A dashed rule is a slice: its other columns are fixed at the mean of the rows that it decides."


class _Listed(Pieces):
    """Pieces that have no outline."""

    def __init__(
        self, colours: Ints, words: list[tuple[str, str]], members: list[Ints] | None = None
    ) -> None:
        self.colours = colours
        self._words = words
        self._members = members

    def words(self) -> list[tuple[str, str]]:
        return self._words

    def members(self) -> list[Ints] | None:
        return self._members

    def outlines(self, columns: list[int]) -> list[Floats]:
        return [NOT_DRAWN] * len(self)


def _bounded(rules: RuleList, rule: int) -> list[str]:
    """The columns on whose numbers a rule puts a bound."""
    if isinstance(rules.geometry, Depths):
        return list(rules.column_shares(rule))
    sides = (side for side in rules.tests[rule] if isinstance(side, Condition))
    return [side.column for side in sides if math.isfinite(side.lower) or math.isfinite(side.upper)]


class _TestedRules(_Listed):
    """Each is drawn only along the columns that it tests, and ends where the rows end."""

    def __init__(
        self, listed: _Listed, rules: RuleList, geometry: Cores | Depths, names: list[str], places: Floats
    ) -> None:
        super().__init__(listed.colours, listed.words())
        self._rules = rules
        self._names = names
        known = np.ma.masked_invalid(np.vstack([places, *geometry.box(names)]))
        self._ends = np.array([known.min(axis=0).filled(0), known.max(axis=0).filled(1)])
        own = [
            (
                [names.index(name) for name in _bounded(rules, rule) if name in names],
                len(rules.column_shares(rule)),
            )
            for rule in range(len(rules.classes))
        ]
        self._tested = own + [([], 0)] * (len(self) - len(own))

    def tested(self) -> list[tuple[list[int], int]]:
        return self._tested

    def boxes(self) -> Floats | None:
        if not isinstance(self._rules.geometry, Cores):
            return None
        boxes = np.tile(self._ends, (len(self), 1, 1))
        for box, conditions in zip(boxes, self._rules.tests, strict=False):
            for one in conditions:
                if isinstance(one, Condition) and one.column in self._names:
                    sides = box[:, self._names.index(one.column)]
                    sides[:] = np.clip([one.lower, one.upper], *sides)
        return boxes

    def outlines(self, columns: list[int]) -> list[Floats]:
        drawn = [rule for rule, (own, _) in enumerate(self.tested()) if set(own) & set(columns)]
        rings = super().outlines(columns)
        if (boxes := self.boxes()) is not None:
            for rule, ring in zip(
                drawn, rectangles(*(flat(side, columns) for side in boxes[drawn].swapaxes(0, 1))), strict=True
            ):
                rings[rule] = ring
        elif isinstance(depths := self._rules.geometry, Depths) and len(columns) == 2:
            for rule in drawn:
                rings[rule] = depths.section(
                    rule, self._rules.tests[rule], [self._names[column] for column in columns]
                )
        return rings

    def reach(self, columns: list[int]) -> Floats:
        return self._ends[:, columns]


class _AreaRules(_Listed):
    def __init__(self, listed: _Listed, areas: Areas) -> None:
        space = areas.space
        words = listed.words()
        sizes = blocks.sizes_of(space, areas.region)
        sized = [
            (text, f"{facts}; {size}" if size else facts)
            for (text, facts), size in zip(words, sizes, strict=False)
        ]
        super().__init__(listed.colours, sized + words[len(sized) :])
        self._blocks = blocks.HullPieces(
            [blocks.ShownRegion(space, areas.region)], listed.colours[: len(sized)]
        )

    def outlines(self, columns: list[int]) -> list[Floats]:
        return self._blocks.outlines(columns) + [NOT_DRAWN] * (len(self) - len(self._blocks))

    def reach(self, columns: list[int]) -> Floats:
        return self._blocks.reach(columns)


def _tally(decided: Bools, wrong: Bools | None, noun: tuple[str, str] = ("row", "rows")) -> str:
    errors = "" if wrong is None else f", with {counted(int((decided & wrong).sum()), 'error')}"
    return f"decides {counted(int(decided.sum()), *noun)}{errors}"


def _listing(columns: dict[str, Array]) -> Listing:
    def rows(chosen: Ints) -> list[list[str]]:
        cells = (map(str, np.asarray(column, object)[chosen]) for column in columns.values())
        return [[f"row {row}", *texts] for row, *texts in zip(chosen.tolist(), *cells, strict=True)]

    return Listing(list(map(str, columns)), rows)


def _offered(model: RuleModel, view: View) -> tuple[list[str], list[str]]:
    """The columns of numbers that can be drawn, and the first to show: those chosen, or else the most used."""
    rules = model.subject._rules
    numbers = [name for name, kind in rules.schema.kinds.items() if kind == "number"]
    if view.columns is not None and len(numbers) < 2:
        raise InputError(
            "Rules are drawn on two number columns, and this model has fewer.", advice="Choose no columns."
        )
    chosen = [] if view.columns is None else [numbers[place] for place in two_columns(numbers, view.columns)]
    if view.points is not None and model.named and (given := model.subject._columns(view.points))[1]:
        numbers = [name for name in numbers if name in given[0] or name in chosen]
    uses = rules.uses()
    by_use = sorted(numbers, key=lambda name: -uses[name])
    offered = list(dict.fromkeys([*chosen, *by_use]))[:MOST_COLUMNS]
    return [name for name in numbers if name in offered], chosen or [
        name for name in numbers if name in by_use[:2]
    ]


def of_rules(model: RuleModel, view: View) -> Scene:
    classifier = model.subject
    rules = model.subject._rules
    X = view.points
    decider = np.empty(0, int) if X is None else rules.decide(classifier._table(X))
    predicted = rules.labels()[decider]
    has_labels = X is not None and view.labels is not None
    group, classes = (
        class_codes(classifier, view.labels, len(decider)) if has_labels else (predicted, model.labels)
    )
    wrong = group != predicted
    every = [rule for rule in (*classifier.blocks_, classifier.otherwise_) if rule]
    is_met = np.ones(len(decider), bool) if X is None or rules.otherwise is not None else classifier.covers(X)
    decider = np.where(is_met, decider, -1)
    facts = [
        f"in training: {rule._figures()}"
        if X is None
        else _tally(decider == place, wrong if has_labels else None)
        for place, rule in enumerate(every)
    ]
    listed = _Listed(
        rules.labels()[: len(every)], list(zip((rule._text() for rule in every), facts, strict=True))
    )
    names, first = _offered(model, view)
    groups = blocks.class_groups(classes)
    cells = {name: np.empty(0) if X is None else model.column(X, name) for name in names}
    listing = view.listing or _listing({} if X is None else dict(classifier._columns(X)[0]))
    subject = counted(len(classifier.blocks_), "rule")
    if model.notes.label:
        subject += f" for {model.notes.label}"
    rest = (
        "and one for all other rows"
        if classifier.otherwise_
        else f"covering {classifier.coverage_:.0%} of the training rows"
    )
    title = f"{subject}, {rest}"
    if not isinstance(rules.geometry, Areas):
        places = np.reshape(list(cells.values()), (len(names), len(decider))).T.astype(float)

        def plane(shown: list[int]) -> Plane:
            return Plane([names[column] for column in shown], forms=rules.schema.forms)

        points = Marks(names, plane, places, groups, group, listing, wrong)
        scene = Scene(
            title,
            _TestedRules(listed, rules, rules.geometry, names, places),
            points,
            list(map(names.index, first)),
        )
        scene.caveat = _BOXES if isinstance(rules.geometry, Cores) else _SECTIONS
        is_whole = len(first) == 2 and bool(rules.uses()) and rules.uses().keys() <= set(first)
        scene.opens_on_bars = view.columns is None and not is_whole
    else:
        space = rules.geometry.space
        rows = space._read(cells, "rows")
        points = blocks.coordinate_points(space, space._shown(rows), groups, group, wrong, listing)
        columns = two_columns(points.names, view.columns if model.traits.shape == "polytope" else None)
        scene = Scene(title, _AreaRules(listed, rules.areas), points, columns)
        if len(points.names) > 2:
            as_shadows(scene, view, rules.areas.region.block_of(rows) < 0)
    if has_labels:
        counts = rule_counts(decider[is_met], group[is_met], len(every), len(groups))
        rows_counted = "the rows"
    else:
        counts = rules.figures.counts[: len(every)]
        rows_counted = "the training rows"
    caption = f"each class's share of {rows_counted} that a rule decides"
    scene.bars = Bars(counts, caption, rules.otherwise is not None)
    scene.decider = decider
    if X is not None:
        scene.status = f"The model {_tally(group >= 0, wrong if has_labels else None)}."
        if not is_met.all():
            beyond = counted(int((~is_met).sum()), "row")
            if has_labels:
                beyond += f" and {counted(int(wrong[~is_met].sum()), 'error')}"
            scene.status += f" That includes {beyond} outside all rules, where the nearest rule decides."
    scene.status = (scene.status + model.remark).strip()
    return scene


def of_vertices(model: VertexModel, view: View) -> Scene:
    classifier = model.subject
    space = classifier._space
    everyone = space._all()
    examples = blocks.drawn_rows(space, view.points, "vertices")
    network = network_of(space, view.positions)
    origin = blocks.example_positions(everyone, examples)
    predicted = classifier._winner[everyone]
    wrong = np.zeros(len(origin), bool)
    if has_labels := view.labels is not None:
        truth = np.append(class_codes(classifier, view.labels, len(examples))[0], 0)
        wrong = (origin >= 0) & (truth[origin] != predicted)
    words = [
        (line, _tally(predicted == own, wrong if has_labels else None, model.traits.point_noun))
        for own, line in enumerate(model.class_lines())
    ]
    members = [np.flatnonzero(hull._region.block_of(everyone) >= 0) for hull in classifier.hulls_]
    colours = np.arange(len(words))
    noun = model.traits.point_noun[1]
    points = blocks.network_points(
        model, network, view, origin, blocks.class_groups(model.labels), predicted, wrong
    )
    title = f"{counted(len(words), 'class', 'classes')}; their hulls hold {classifier.coverage_:.0%} of the {noun}"
    scene = Scene(title, _Listed(colours, words, members), points, [0, 1], decider=predicted)
    scene.status = f"Colours show the predicted class. The {noun} in a hull have a halo."
    of_blocks = np.repeat(colours, [hull.n_blocks for hull in classifier.hulls_])
    scene.paint = Paint(network, predicted, classifier._covered[everyone], origin >= 0, model.ways, of_blocks)
    return scene
