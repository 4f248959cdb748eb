"""The region in which a classifier gives a class a stated probability, as a hull."""

import math
from collections.abc import Iterator, Mapping
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from weakhull.basics import Floats, ForCommands, InputError, Option, flag_hint, some, suggestion, warn
from weakhull.columns._cells import Columns
from weakhull.columns._levels import respelled
from weakhull.geometry._faces import Faces, box_faces, has_inside
from weakhull.geometry._flats import Flat, section_for_region
from weakhull.geometry._polytopes import Fenced
from weakhull.hulls._hull import Hull
from weakhull.hulls._likelihood import together
from weakhull.hulls._origins import Probable, given_texts
from weakhull.rules._areas import Areas
from weakhull.rules._depths import Depths, medians_of
from weakhull.rules._odds import Grading
from weakhull.rules._rule_list import RuleList
from weakhull.rules._tests import as_faces
from weakhull.selection._backing import Backing, rows_needed
from weakhull.selection._held_out import HeldOut
from weakhull.spaces._blockwise import BlockSpace, shapes_of

_MOST_BLOCKS = 200
_HAIR = 1e-9  # in probability, so that rounding leaves no point of the region below the one stated


class _LinearRules(NamedTuple):
    """Rules as half-spaces among the points of a space, within a box."""

    space: BlockSpace
    lower: Floats
    upper: Floats
    depths: list[Faces]  # for each rule, those whose `Faces.depths` give its probabilities
    tests: list[Faces]  # and those within which a point meets it


def _of_polytopes(rules: RuleList, depths: Depths, given: Mapping[str, Any]) -> _LinearRules:
    for name in given.keys() - rules.schema.kinds.keys():
        known = list(rules.schema.kinds)
        raise InputError(
            f"There is no column {name!r} to fix.{suggestion(name, known)} There are {some(known, 12)}.",
            column=name,
        )
    axes = [name for name in rules.schema.numbers if not rules.schema.is_rank(name)]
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
        span = depths.spans.get(name)
        if span and not span.least <= fixed[name].values[0] <= span.most:
            raise InputError(
                f"In training, {name!r} was from {span.least:g} to {span.most:g}.",
                advice="Give a value in that range.",
            )
    space = depths.space_of(names, rules.schema.forms)
    box = depths.box(names)
    if rules.schema.flat:
        space = space._with_flat(
            _section(rules.schema.flat, rules.schema.numbers, names, fixed), np.array(box)
        )
    faces = [as_faces(own, names, fixed, medians_of(depths.spans)) for own in depths.faces]
    return _LinearRules(space, *box, faces, [as_faces(tests, names, fixed) for tests in rules.tests])


def _section(flat: Flat, numbers: list[str], names: list[str], fixed: Columns) -> Flat | None:
    lying = f"The training rows lie in a flat: {flat.text(numbers)}."
    values = np.array(
        [fixed[name].values[0] if name in fixed else 0 for name in numbers if name not in names], float
    )
    advice = "Fix fewer columns with `given`" + flag_hint("given") + "."
    return section_for_region(flat, np.array([name in names for name in numbers]), values, lying, advice)


def _of_polygons(areas: Areas, extent: tuple[Floats, Floats], given: Mapping[str, Any]) -> _LinearRules:
    if given:
        raise InputError("Polygons have two columns, and none can be fixed.", advice="Drop `given`.")
    shapes = shapes_of(areas.region)
    tests = [areas.space._geometry().faces(shapes.block(rule)) for rule in range(shapes.size)]
    return _LinearRules(areas.space, *extent, list(areas.faces), tests)


def _shifted(faces: Faces, depth: float) -> Faces:
    """Moved in to this depth. They hold everywhere or nowhere if it is infinite."""
    if math.isfinite(depth):
        return Faces(faces.normals, faces.offsets - depth)
    return Faces(np.zeros((1, faces.normals.shape[1])), np.array([-math.copysign(1, depth)]))


def _is_solid(faces: Faces, shapes: _LinearRules) -> bool:
    if (sides := faces.without_constants()) is None:
        return False
    box = box_faces(shapes.lower, shapes.upper)
    block = Fenced(box.plus(sides), box.normals[:0]).within(shapes.space._flat)
    return has_inside(block.faces, *block.box)


def _around(piece: Faces, hole: Faces, shapes: _LinearRules) -> list[Faces]:
    """The part of a piece beyond each face of a hole."""
    if not _is_solid(piece.plus(hole), shapes):
        return [piece]
    return [piece.plus(Faces(-normal[None], -offset[None])) for normal, offset in zip(*hole, strict=True)]


def _less(start: Faces, holes: list[Faces], shapes: _LinearRules) -> list[Faces]:
    """A polytope without some others, as convex pieces that may overlap."""
    pieces = [start] if _is_solid(start, shapes) else []
    for hole in holes:
        pieces = [
            part for piece in pieces for part in _around(piece, hole, shapes) if _is_solid(part, shapes)
        ]
        if len(pieces) > _MOST_BLOCKS:
            raise InputError(
                f"This class lies around the rules of the others, in over {_MOST_BLOCKS} convex parts.",
                advice="Fit with fewer rules (max_rules" + ForCommands(", " + Option("max_rules")) + ").",
            )
    return pieces


def _within_rules(shapes: _LinearRules, grading: Grading, own: int, probability: float) -> Iterator[Faces]:
    """Where a rule decides, its class has at least the rule's chance."""
    size = np.maximum(np.abs(shapes.lower), np.abs(shapes.upper))

    def moved_out(faces: Faces, hairs: float) -> Faces:
        return Faces(faces.normals, faces.offsets + hairs * _HAIR * (np.abs(faces.normals) @ size))

    for rule in np.flatnonzero(grading.owners == own):
        deep = _shifted(shapes.depths[rule], grading.links[rule].depth_at(probability))
        earlier = [moved_out(shapes.tests[one], 1) for one in range(rule) if grading.owners[one] != own]
        # The probability may jump at a printed bound, and a solver's optimum may lie a rounding error beyond it.
        yield from _less(deep.plus(moved_out(shapes.tests[rule], -1)), earlier, shapes)


def _beside_rules(shapes: _LinearRules, grading: Grading, own: int, probability: float) -> Iterator[Faces]:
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
        everywhere = Faces(np.zeros((0, len(shapes.lower))), np.zeros(0))
        starts = [everywhere] if share >= probability else []
    holes = [_shifted(depths, link.depth_at(most[owner])) for owner, link, depths in rules if owner != own]
    for start in starts:
        yield from _less(start, holes, shapes)


def _pieces(
    shapes: _LinearRules, grading: Grading, otherwise: int | None, own: int, least: float
) -> Iterator[Faces]:
    """Where the learner's own probability is `least` or more."""
    has_rules = own in grading.owners and otherwise != own
    if has_rules and least > 0.5:
        return _within_rules(shapes, grading, own, least + _HAIR)
    beside = _beside_rules(shapes, grading, own, least + _HAIR)
    if (
        has_rules and len(grading.leftover) > 2
    ):  # then `beside` errs so far on the safe side that it may be the smaller
        return chain(_within_rules(shapes, grading, own, 0.5 + _HAIR), beside)
    return beside


class Claim(NamedTuple):
    probability: float
    backing: Backing | None


def remark_on_backing(
    evidence: HeldOut | None, found: Backing | None, probability: float, rules: RuleList
) -> None:
    if evidence is None or found is None:
        warn(
            f"This model keeps no held-out rows, so nothing backs the probability {probability:g}. "
            "New rows in the region may fail far more often.",
            advice="It is from an earlier release, or had no folds. Fit it again, with folds.",
        )
    elif found.lower_bound < probability:
        n_rows = max(int(rules.figures.counts.sum()), evidence.rows)
        warn(
            f"The probability {probability:g} is not backed: {found}. {rows_needed(found, probability, n_rows)}",
            advice="Test the region on new rows before you rely on it.",
        )


def safe_region(rules: RuleList, own: int, label: Any, claim: Claim, given: Mapping[str, Any]) -> Hull:
    probability = claim.probability
    geometry, grading = rules.geometry, rules.odds
    if isinstance(geometry, Depths):
        shapes = _of_polytopes(rules, geometry, given)
    elif isinstance(geometry, Areas) and geometry.extent and len(geometry.extent[0]) == 2:
        shapes = _of_polygons(geometry, geometry.extent, given)
    else:
        raise InputError(
            "This model has no region of a chosen probability.",
            advice="Fit with learner='likelihood'"
            + flag_hint("learner", "likelihood")
            + ", in the space polytopes, boxes, polygons or lonlat.",
        )
    assert isinstance(grading, Grading)
    least = probability if rules.calibration is None else rules.calibration.least_fitted(own, probability)
    blocks = []
    for piece in _pieces(shapes, grading, rules.otherwise, own, least):
        if (faces := piece.without_constants()) is not None:
            faces = faces.tightest(shapes.upper - shapes.lower)
            blocks.append(shapes.space._bounded(faces, shapes.lower, shapes.upper, shapes.lower[None][:0]))
    if not blocks:
        raise InputError(
            f"Within the range of the training rows, {label!r} nowhere has a probability of {probability:g}.",
            advice="Ask for a lower one.",
        )
    values = given_texts(given)
    return Hull(
        shapes.space,
        together(shapes.space, blocks),
        Probable(probability=probability, given=values, backing=claim.backing),
    )
