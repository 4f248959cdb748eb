"""The region in which a classifier gives a class a stated probability, as a hull."""

import math
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from weakhull.basics import Floats, ForCommands, InputError, Option, flag_hint, some, suggestion, warn
from weakhull.estimators._columns import Columns
from weakhull.estimators._grading import Grading
from weakhull.estimators._levels import respelled
from weakhull.estimators._polytope_rules import PolytopeRules
from weakhull.estimators._rule_lists import PolygonRules, RuleList
from weakhull.geometry._faces import above_zero, box_faces, has_inside
from weakhull.geometry._flats import Flat
from weakhull.geometry._polytopes import Fenced
from weakhull.hulls._hull import Hull
from weakhull.hulls._likelihood import together
from weakhull.hulls._selection import HULL, LIKELIHOOD
from weakhull.spaces._blockwise import BlockSpace

_MOST_BLOCKS = 200
_HAIR = 1e-9  # in probability, so that rounding leaves no point of the region below the one stated


class _Linear(NamedTuple):
    """Rules as functions w·x + b of a space's points, with b last."""

    space: BlockSpace
    lower: Floats
    upper: Floats
    depths: list[Floats]  # the least is a point's depth in the rule
    tests: list[Floats]  # all are 0 or more where it meets the rule


def _of_polytopes(rules: PolytopeRules, given: Mapping[str, Any]) -> _Linear:
    for name in given.keys() - rules.kinds.keys():
        known = list(rules.kinds)
        raise InputError(
            f"There is no column {name!r} to fix.{suggestion(name, known)} There are {some(known, 12)}.",
            column=name,
        )
    axes = [name for name in rules.numbers if not rules.is_rank(name)]
    if open_columns := [name for name in rules.needed() if name not in axes and name not in given]:
        name = open_columns[0]
        example = next(iter(rules.levels(name)), True)
        raise InputError(
            f"A region is made of numbers, but the rules also test {some(open_columns, 12)}.",
            advice=f"Give the value of each, as in given={{{name!r}: {example!r}}}"
            + flag_hint("given", f"{name}={example}")
            + ".",
        )
    if not (names := [name for name in axes if name not in given]):
        raise InputError(
            "A region needs a column of numbers that is not fixed.", advice="Use predict_proba instead."
        )
    for name, value in given.items():
        if (known := rules.levels(name)) and not respelled([value], known):
            raise InputError(
                f"Column {name!r} had no value {value!r}. It had {some(known, 12)}.", column=name
            )
    fixed: Columns = rules.read({name: [one] for name, one in given.items()}) if given else {}
    for name in given:
        if name in rules.spans and not rules.spans[name][0] <= fixed[name].values[0] <= rules.spans[name][2]:
            least, _, most = rules.spans[name]
            raise InputError(
                f"In training, {name!r} was from {least:g} to {most:g}.", advice="Give a value in that range."
            )
    every = range(len(rules.faces))
    depths, tests = (
        [read(rule, names, fixed) for rule in every] for read in (rules.depth_functions, rules.printed)
    )
    space, box = rules.space_of(names), rules.box(names)
    if rules.flat:
        space = space._with_flat(_section(rules.flat, rules.numbers, names, fixed), np.array(box))
    return _Linear(space, *box, depths, tests)


def _section(flat: Flat, numbers: list[str], names: list[str], fixed: Columns) -> Flat | None:
    lying = f"The training rows lie in a flat: {flat.text(numbers)}."
    values = np.array(
        [fixed[name].values[0] if name in fixed else 0 for name in numbers if name not in names], float
    )
    try:
        section = flat.section(np.array([name in names for name in numbers]), values)
    except ValueError as error:
        raise InputError(
            f"{lying} But {error}.", advice="Fix fewer columns with `given`" + flag_hint("given") + "."
        ) from None
    warn(f"{lying} The region is taken in that flat.")
    return section


def _of_polygons(rules: PolygonRules, given: Mapping[str, Any]) -> _Linear:
    space, region = rules.areas._space, rules.areas._region
    assert isinstance(space, BlockSpace)
    if given:
        raise InputError("Polygons have two columns, and none can be fixed.", advice="Drop `given`.")
    sides = (space._geometry().faces(region.shapes.block(rule)) for rule in range(len(region)))  # type: ignore[attr-defined]
    tests = [np.column_stack([-normals, offsets]) for normals, offsets in sides]
    return _Linear(space, *rules.extent, rules.depth_functions, tests)


def _shifted(faces: Floats, depth: float) -> Floats:
    """Such that they are 0 at this depth. They hold everywhere or nowhere if it is infinite."""
    constant = np.eye(faces.shape[1])[-1:]
    return faces - depth * constant if math.isfinite(depth) else -math.copysign(1, depth) * constant


def _is_solid(faces: Floats, shapes: _Linear) -> bool:
    if (sides := above_zero(faces)) is None:
        return False
    box = box_faces(shapes.lower, shapes.upper)
    block = Fenced(box.plus(sides), box.normals[:0]).within(shapes.space._flat)
    return has_inside(block.faces, *block.box)


def _less(start: Floats, holes: list[Floats], shapes: _Linear) -> list[Floats]:
    """A polytope without some others, as convex pieces that may overlap."""
    pieces = [start] * _is_solid(start, shapes)
    for hole in holes:
        parts = (
            [np.vstack([piece, -face]) for face in hole]
            if _is_solid(np.vstack([piece, hole]), shapes)
            else [piece]
            for piece in pieces
        )
        pieces = [part for some_parts in parts for part in some_parts if _is_solid(part, shapes)]
        if len(pieces) > _MOST_BLOCKS:
            raise InputError(
                f"This class lies around the rules of the others, in over {_MOST_BLOCKS} convex parts.",
                advice="Fit with fewer rules (max_rules" + ForCommands(", " + Option("max_rules")) + ").",
            )
    return pieces


def _within_rules(shapes: _Linear, grading: Grading, own: int, probability: float) -> Iterator[Floats]:
    """Where a rule decides, its class has at least the rule's chance."""
    size = np.maximum(np.abs(shapes.lower), np.abs(shapes.upper))
    closed = [
        tests + np.outer(_HAIR * (np.abs(tests[:, :-1]) @ size), np.eye(len(size) + 1)[-1])
        for tests in shapes.tests
    ]
    for rule in np.flatnonzero(grading.owners == own):
        deep = _shifted(shapes.depths[rule], grading.links[rule].depth_at(probability))
        earlier = [closed[one] for one in range(rule) if grading.owners[one] != own]
        yield from _less(np.vstack([deep, shapes.tests[rule]]), earlier, shapes)


def _beside_rules(shapes: _Linear, grading: Grading, own: int, probability: float) -> Iterator[Floats]:
    """Elsewhere the chances of the other classes must be low. With two classes this is exact."""
    rules = list(zip(grading.owners.tolist(), grading.links, shapes.depths, strict=True))
    rivals = len(set(grading.owners.tolist()) - {own})
    if own in grading.owners:
        most = {owner: link.low + (1 - probability) / 4 / rivals for owner, link, _ in rules if owner != own}
        least = probability * (1 + sum(most.values()))
        starts = [_shifted(depths, link.depth_at(least)) for owner, link, depths in rules if owner == own]
    else:
        share = grading.leftover[own]
        limit = (share - probability) / (share + probability * max(rivals - 1, 0))
        most = dict.fromkeys(grading.owners.tolist(), min(limit, 0.5) if rivals > 1 else limit)
        starts = [np.zeros((0, len(shapes.lower) + 1))] * int(share >= probability)
    holes = [_shifted(depths, link.depth_at(most[owner])) for owner, link, depths in rules if owner != own]
    for start in starts:
        yield from _less(start, holes, shapes)


def safe_region(rules: RuleList, own: int, label: Any, probability: float, given: Mapping[str, Any]) -> Hull:
    if isinstance(rules, PolytopeRules):
        shapes = _of_polytopes(rules, given)
    elif isinstance(rules, PolygonRules) and rules.grading and len(rules.extent[0]) == 2:
        shapes = _of_polygons(rules, given)
    else:
        raise InputError(
            "This model has no region of a chosen probability.",
            advice="Fit with learner='likelihood'"
            + flag_hint("learner", "likelihood")
            + ", in the space polytopes, boxes, polygons or lonlat.",
        )
    assert rules.grading is not None
    if rules.learner == HULL:
        warn(
            "These rules come from the learner 'hull', which takes the labels as exact and does not fit its "
            "probabilities. New rows in the region may fail far more often than stated.",
            advice="For fitted probabilities, fit with learner='likelihood'"
            + flag_hint("learner", "likelihood")
            + ".",
        )
    is_ruled = probability > 0.5 and own in rules.grading.owners and rules.rest != own
    blocks = []
    for piece in (_within_rules if is_ruled else _beside_rules)(
        shapes, rules.grading, own, probability + _HAIR
    ):
        if (faces := above_zero(piece)) is not None:
            faces = faces.tightest(shapes.upper - shapes.lower)
            blocks.append(shapes.space._bounded(faces, shapes.lower, shapes.upper, shapes.lower[None][:0]))
    if not blocks:
        raise InputError(
            f"Within the range of the training rows, {label!r} nowhere has a probability of {probability:g}.",
            advice="Ask for a lower one.",
        )
    found = Hull(shapes.space, together(shapes.space, blocks), 0.0, _strategy="local", _complete=False)
    found._learner, found._probability = LIKELIHOOD, probability
    found._given = {name: str(value).removesuffix(".0") for name, value in given.items()}
    return found
