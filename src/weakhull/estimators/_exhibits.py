"""A classifier for a page: its rules, and the rows that each decides."""

from typing import TYPE_CHECKING, Any

import numpy as np

from weakhull.basics import Array, Bools, InputError, Ints, counted
from weakhull.estimators._polytope_rules import PolytopeRules
from weakhull.estimators._rule_lists import BoxRules
from weakhull.hulls import _pieces as pieces
from weakhull.hulls._hull_model import drawn_rows
from weakhull.protocols._exhibits import Exhibit, Piece, Points, Step
from weakhull.protocols._scenes import Listing, Plane, View, pairs_of, two_columns
from weakhull.protocols._space import traits_of

if TYPE_CHECKING:
    from weakhull.estimators._models import RuleModel, VertexModel


def _codes(labels: Any, count: int, classes: list[Any]) -> tuple[Ints, list[str]]:
    """The position of each label among the classes, which gain the labels that the model does not know."""
    given, known = (
        np.asarray(labels, object).ravel().tolist(),
        {label: own for own, label in enumerate(classes)},
    )
    if len(given) != count:
        raise InputError(f"There are {count} rows and {len(given)} labels. Give one label each.")
    known |= {str(label): own for label, own in known.items()}  # a file's labels are text
    names = list(map(str, classes))
    for label in dict.fromkeys(given):
        if label not in known:
            known[label] = len(names)
            names.append(str(label))
    return np.array([known[label] for label in given], int), names


def _tally(decided: Bools, wrong: Bools, noun: tuple[str, str], has_labels: bool) -> str:
    errors = f", with {counted(int((decided & wrong).sum()), 'error')}" * has_labels
    return f"decides {counted(int(decided.sum()), *noun)}{errors}"


def _listing(columns: dict[str, Array]) -> Listing:
    def rows(chosen: Ints) -> list[list[str]]:
        cells = (map(str, np.asarray(column, object)[chosen]) for column in columns.values())
        return [[f"row {row}", *texts] for row, *texts in zip(chosen.tolist(), *cells, strict=True)]

    return Listing(list(map(str, columns)), rows)


def _boxed(rules: BoxRules, names: list[str], made: list[Piece]) -> list[Piece]:
    """A rule's sides may be open, so it is drawn as the box around the rows that it gets."""
    for place, (core, conditions) in enumerate(zip(rules.cores, rules.conditions, strict=True)):
        sides = {side.column: (side.lower, side.upper) for side in core}
        uses = [
            names.index(name) for name in dict.fromkeys(one.column for one in conditions) if name in names
        ]
        made[place] = made[place]._replace(
            box=np.reshape([sides[name] for name in names], (-1, 2)).T, uses=uses
        )
    return made


def _sectioned(rules: PolytopeRules, names: list[str], made: list[Piece]) -> list[Piece]:
    for place, faces in enumerate(rules.faces):
        tested = dict.fromkeys(name for face in faces for name in face.columns)
        uses, rings = [names.index(name) for name in tested if name in names], {}
        for across, up in pairs_of(len(names)) or [[0, 0]] * len(names):
            if (across in uses or up in uses) and np.isfinite(
                ring := rules.section(place, [names[across], names[up]])
            ).all():
                rings[across, up] = ring
        made[place] = made[place]._replace(rings=rings, uses=uses)
    return made


def exhibit_of_rules(model: "RuleModel", view: View) -> Exhibit:
    classifier, rules, X, notes = model.subject, model.subject._rules, view.points, list[str]()
    decider = np.empty(0, int) if X is None else rules.decide(classifier._table(X))
    predicted, has_labels = rules.labels()[decider], view.labels is not None
    group, groups = (
        _codes(view.labels, len(decider), model.labels) if has_labels else (predicted, model.labels)
    )
    wrong, made = group != predicted, []
    for place, line in enumerate(model.summary()):
        text, _, figures = line.rpartition("  [")
        facts = (
            f"in training: {figures[:-1]}"
            if X is None
            else _tally(decider == place, wrong, ("row", "rows"), has_labels)
        )
        made.append(Piece(text, facts, int(rules.labels()[place])))

    numbers = [name for name, kind in rules.kinds.items() if kind == "number"]
    cells = {name: np.empty(0) if X is None else model.column(X, name) for name in numbers}
    if isinstance(rules, BoxRules | PolytopeRules) and not (rules.areas and len(numbers) == 3):
        uses = rules.uses()
        by_use = np.argsort([-uses[name] for name in numbers], kind="stable").tolist()
        first = sorted(by_use[:2]) if view.columns is None else two_columns(numbers, view.columns)
        offered = pieces.offered_columns(numbers, first + by_use, notes)
        names = [numbers[place] for place in offered]
        places = np.reshape([cells[name] for name in names], (len(names), len(decider))).T
        plane = Plane(names, forms=rules.forms)
        if isinstance(rules, BoxRules):
            made, how = _boxed(rules, names, made), "as the box around its training rows"
        else:
            made, how = _sectioned(rules, names, made), "with its other columns at their average in that rule"
        notes += [f"A rule is drawn {how}, if it tests a column that is shown."] * bool(names)
    else:
        space, region, count = traits_of(rules.areas._space), rules.areas._region, len(rules.classes)
        first, offered = pieces.first_columns(space, view), list(range(len(numbers)))
        plane, places = space.plane(offered), space.placed(rules.areas._space._read(cells, "rows"))
        sized = zip(made, pieces.sizes_of(space, region), strict=False)
        areas = [
            piece._replace(facts=f"{piece.facts}; {size}" if size else piece.facts) for piece, size in sized
        ]
        made = pieces.shaped(space, region, offered, areas) + made[count:]
    if X is not None and rules.left is None and (beyond := int((~classifier.covers(X)).sum())):
        notes.append(f"Rows that meet no rule count for the nearest: here {beyond:,}.")

    listing = view.listing or _listing({} if X is None else dict(classifier._columns(X)[0]))
    points = Points(plane, places, list(map(str, groups)), group, listing, group >= 0)
    status = (
        f"The model {_tally(group >= 0, wrong, ('row', 'rows'), has_labels)}." * (X is not None)
        + model.remark
    )
    own = Step(0, "", status.strip(), list(range(len(made))))
    return Exhibit(
        model.headline(), points, made, own, wrong, list(map(offered.index, first)), notes, None, decider
    )


def exhibit_of_vertices(model: "VertexModel", view: View) -> Exhibit:
    classifier, space, everyone = model.subject, model.space, model.subject._space._all()
    examples = drawn_rows(classifier._space, view.points, "vertices")
    origin, predicted = pieces.example_positions(everyone, examples), classifier._winner[everyone]
    wrong, has_labels, made = np.zeros(len(origin), bool), view.labels is not None, []
    if has_labels:
        wrong = (origin >= 0) & (
            np.append(_codes(view.labels, len(examples), model.labels)[0], 0)[origin] != predicted
        )
    for own, line in enumerate(model.class_lines()):
        members = np.flatnonzero(classifier.hulls_[own]._region.block_of(everyone) >= 0)
        made.append(
            Piece(line, _tally(predicted == own, wrong, space.point_noun, has_labels), own, members=members)
        )
    points = pieces.network_points(
        space, view, origin, list(map(str, model.labels)), predicted, model.notes.names
    )
    status = f"Colours show the predicted class. The {space.point_noun[1]} in a hull have a halo."
    own_step = Step(0, "", status, list(range(len(made))))
    return Exhibit(model.headline(), points, made, own_step, wrong, [0, 1], [], None, predicted)
