"""A list of rules in a model file, and in a pickle of format 3 or before. docs/model-files.md has the schema."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from weakhull.basics import Floats, Ints
from weakhull.basics._documents import Document, expect, field, list_field, numbers
from weakhull.columns._cells import KINDS
from weakhull.geometry._flats import Flat
from weakhull.hulls._likelihood import engine_faces
from weakhull.protocols._conditions import LEVEL_TYPES, Condition, Conjunction
from weakhull.protocols._forms import read_forms, write_forms
from weakhull.protocols._inequalities import Inequality, Term, read_terms, write_terms
from weakhull.protocols._space import read_space, traits_of, write_space
from weakhull.rules._areas import Areas
from weakhull.rules._cores import Cores
from weakhull.rules._depths import Depths, Span
from weakhull.rules._odds import Grading
from weakhull.rules._rule_list import Figures, RuleList, Schema
from weakhull.rules._stand_ins import COUNT, StandIns
from weakhull.rules._tests import Test, Tests
from weakhull.selection._calibration import Calibration
from weakhull.spaces._blockwise import BlockSpace

# The format has areas in the form of a hull. Nothing reads these fields of it, but earlier releases require them.
_AS_A_HULL: Document = {
    "theta": 0.0,
    "theta_limit": None,
    "blockers": [],
    "strategy": "local",
    "complete": False,
    "metadata": {},
}


def _listed(array: Floats | Ints | None) -> Any:
    return None if array is None else array.tolist()


def write_rules(rules: RuleList) -> Document:
    schema, figures = rules.schema, rules.figures
    document = {
        "columns": list(schema.kinds),
        "kinds": list(schema.kinds.values()),
        "classes": rules.classes.tolist(),
        "met": figures.met.tolist(),
        "decided": figures.decided.tolist(),
        "otherwise": rules.otherwise,
        "left": _listed(figures.left),
        "shares": None if isinstance(rules.odds, Grading) else _listed(rules.odds),
        "other_levels": dict(schema.other_levels),
        "learner": rules.learner,
        "overruled": list(figures.overruled),
        "precisions": _listed(figures.precisions),
        "joins_ranges": rules.joins_ranges,
    }
    if isinstance(rules.odds, Grading):
        document["grading"] = rules.odds.document()
    if rules.calibration:
        document["calibration"] = rules.calibration.document()
    if figures.expected is not None:
        document["expected"] = figures.expected.tolist()
    if rules.positive is not None:
        document |= {"positive": rules.positive, "base_rate": figures.base_rate}
    if schema.stand_ins:
        document["stand_ins"] = dict(schema.stand_ins)
    document |= write_forms(schema.forms)
    if isinstance(rules.geometry, Cores):
        document |= _write_cores(rules.geometry, rules)
    elif isinstance(rules.geometry, Depths):
        document |= _write_depths(rules.geometry, rules)
    else:
        document |= _write_areas(rules.geometry)
    if schema.flat:
        document["flat"] = schema.flat.document()
    return document


def _write_cores(cores: Cores, rules: RuleList) -> Document:
    return {
        "conditions": [[test._document() for test in tests] for tests in rules.tests],
        "cores": [[side._document() for side in box] for box in cores.boxes],
        "scales": [cores.scales[name] for name in rules.schema.kinds],
    }


def _write_depths(depths: Depths, rules: RuleList) -> Document:
    def written(test: Test, face: Inequality, slack: float) -> Document:
        factors = [-factor for factor in face.factors]
        depth = {"factors": factors, "terms": write_terms(face.terms), "offset": face.upper}
        return {"test": test._document(), "depth": depth, "slack": slack}

    each_rule = zip(rules.tests, depths.faces, depths.slacks, strict=True)
    return {
        "faces": [list(map(written, *rule)) for rule in each_rule],
        "spans": {name: list(span) for name, span in depths.spans.items()},
        "centres": [[centre[name] for name in depths.spans] for centre in depths.centres],
    }


def _write_areas(areas: Areas) -> Document:
    hull = {"space": write_space(areas.space), **_AS_A_HULL, "blocks": areas.region.document()}
    if areas.extent is None:
        return {"areas": hull}
    depths = [np.column_stack([-normals, offsets]).tolist() for normals, offsets in areas.faces]
    return {"areas": hull, "depths": depths, "extent": np.array(areas.extent).tolist()}


def read_rules(document: Document, n_classes: int) -> RuleList:
    schema = _read_schema(document)
    classes = numbers(field(document, "classes", list), "the rules' classes", (None,), n_classes)
    geometry: Cores | Depths | Areas
    if "faces" in document:
        tests, geometry = _read_depths(document, schema, len(classes))
    elif "areas" in document:
        tests = [()] * len(classes)
        geometry = _read_areas(document, schema, len(classes))
    else:
        tests, geometry = _read_cores(document, schema, len(classes))
    figures = _read_figures(document, len(classes), n_classes)
    otherwise = None
    if figures.left is not None:
        otherwise = int(
            numbers(field(document, "otherwise", int), "the default rule's classes", (), n_classes)
        )
    calibration = positive = None
    if "calibration" in document:
        calibration = Calibration.read(field(document, "calibration", dict), n_classes)
    if "positive" in document:
        positive = int(numbers(field(document, "positive", int), "the positive classes", (), n_classes))
    return RuleList(
        calibration=calibration,
        joins_ranges=document.get("joins_ranges") is True,
        positive=positive,
        learner=field(document, "learner", str, None) if "learner" in document else None,
        classes=classes,
        tests=tests,
        geometry=geometry,
        otherwise=otherwise,
        odds=_read_odds(document, figures),
        schema=schema,
        figures=figures,
    )


def _read_schema(document: Document) -> Schema:
    columns, kinds = list_field(document, "columns", str), list_field(document, "kinds", str)
    distinct = 0 < len(set(columns)) == len(columns) == len(kinds)
    expect(distinct and set(kinds) <= set(KINDS), "the columns are not valid")
    levels = field(document, "other_levels", dict) if "other_levels" in document else {}
    return Schema(
        kinds=dict(zip(columns, kinds, strict=True)),
        forms=read_forms(document),
        other_levels={name: list_field(levels, name, *LEVEL_TYPES) for name in levels},
        flat=Flat.read(field(document, "flat", dict), kinds.count("number")) if "flat" in document else None,
        stand_ins=_read_stand_ins(document, dict(zip(columns, kinds, strict=True))),
    )


def _read_stand_ins(document: Document, kinds: dict[str, str]) -> StandIns:
    given = field(document, "stand_ins", dict) if "stand_ins" in document else {}
    found = {
        name: list_field(given, name, *((float,) if kinds.get(name) == "number" else LEVEL_TYPES))
        for name in given
    }
    expect(
        all(name in kinds and len(found[name]) == COUNT for name in found),
        "the stand-ins do not fit the columns",
    )
    return found


def _read_figures(document: Document, n_rules: int, n_classes: int) -> Figures:
    def counts(key: str, *shape: int) -> Ints:
        return numbers(field(document, key, list), "the counts", (*shape, n_classes), 2**53)

    met = counts("met", n_rules)
    left = None if document.get("left") is None else counts("left")
    expect((n_rules or left is not None) and met.any(axis=1).all(), "a rule has no support")
    overruled = list_field(document, "overruled", list) if "overruled" in document else []
    for earlier in overruled:
        numbers(earlier, "the earlier rules", (None,), n_rules)
    expect(len(overruled) in (0, n_rules), "the earlier rules do not fit the rules")
    precisions = None
    if document.get("precisions") is not None:
        precisions = numbers(field(document, "precisions", list), "the precisions", (n_rules + 1,))
    expected = None
    if "expected" in document:
        expected = numbers(field(document, "expected", list), "the expected precisions", (n_rules + 1,))
    base_rate = field(document, "base_rate", float) if "positive" in document else 1.0
    expect(0 < base_rate <= 1, "a share is out of range")
    return Figures(counts("decided", n_rules), met, left, overruled, precisions, expected, base_rate)


def _read_odds(document: Document, figures: Figures) -> Grading | Floats | None:
    if "grading" in document:
        expect("faces" in document or "areas" in document, "the grading does not fit the rules")
        return Grading.read(field(document, "grading", dict), *figures.decided.shape)
    if document.get("shares") is None and figures.left is None:
        return None
    shares = numbers(field(document, "shares", list), "the shares", figures.counts.shape)
    expect(((shares > 0) & (shares <= 1)).all(), "a share is out of range")
    return shares


def _read_cores(document: Document, schema: Schema, n_rules: int) -> tuple[Sequence[Tests], Cores]:
    def conjunctions(key: str) -> list[Conjunction]:
        return [
            tuple(Condition._from_document(one, schema.kinds) for one in rule)
            for rule in list_field(document, key, list)
        ]

    tests, boxes = conjunctions("conditions"), conjunctions("cores")
    expect(len(tests) == len(boxes) == n_rules, "the conditions do not fit the rules")
    scales = numbers(field(document, "scales", list), "the scales", (len(schema.kinds),))
    return tests, Cores(boxes, dict(zip(schema.kinds, scales.tolist(), strict=True)))


class StoredFace(NamedTuple):
    """As files and old pickles have it: a row's depth is the sum of the terms times the factors, plus the offset."""

    test: Test
    factors: tuple[float, ...]
    terms: tuple[Term, ...]
    offset: float
    slack: float


def _read_face(document: Document, kinds: dict[str, str]) -> StoredFace:
    test, depth = field(document, "test", dict), field(document, "depth", dict)
    terms = read_terms(depth, kinds)
    return StoredFace(
        (Inequality if "terms" in test else Condition)._from_document(test, kinds),
        tuple(numbers(field(depth, "factors", list), "the factors", (len(terms),)).tolist()),
        terms,
        field(depth, "offset", float),
        field(document, "slack", float),
    )


def _depths_of(
    rules: list[list[StoredFace]], centres: list[dict[str, float]], spans: dict[str, Sequence[float]]
) -> tuple[Sequence[Tests], Depths]:
    def face(stored: StoredFace) -> Inequality:
        return Inequality(tuple(-factor for factor in stored.factors), stored.terms, upper=stored.offset)

    depths = Depths(
        faces=[list(map(face, rule)) for rule in rules],
        slacks=[[one.slack for one in rule] for rule in rules],
        centres=centres,
        spans={name: Span(*span) for name, span in spans.items()},
    )
    return [tuple(one.test for one in rule) for rule in rules], depths


def _read_depths(document: Document, schema: Schema, n_rules: int) -> tuple[Sequence[Tests], Depths]:
    rules = [[_read_face(one, schema.kinds) for one in rule] for rule in list_field(document, "faces", list)]
    spans = {
        name: numbers(span, "the spans", (3,)).tolist()
        for name, span in field(document, "spans", dict).items()
    }
    centres = numbers(field(document, "centres", list), "the centres", (n_rules, len(spans)))
    fits = spans.keys() == set(schema.numbers) and len(rules) == n_rules and "grading" in document
    expect(fits, "the faces do not fit the rules")
    return _depths_of(rules, [dict(zip(spans, centre, strict=True)) for centre in centres.tolist()], spans)


def _read_areas(document: Document, schema: Schema, n_rules: int) -> Areas:
    """In format 2, the areas may also be polytopes."""
    hull = field(document, "areas", dict)
    space = read_space(field(hull, "space", dict))
    region = space._read_region(field(hull, "blocks", list, dict))
    fits = traits_of(space).rules == "areas" and set(space._columns or ()) == set(schema.kinds)
    expect(fits and len(region) == n_rules, "the areas do not fit the rules")
    assert isinstance(space, BlockSpace)
    if "grading" not in document:
        return Areas(space, region)
    lower, upper = numbers(field(document, "extent", list), "the corners", (2, None))
    depths = list_field(document, "depths", list)
    expect(len(depths) == n_rules, "the faces do not fit the rules")
    faces = [engine_faces(numbers(rule, "the faces", (None, len(lower) + 1))) for rule in depths]
    return Areas(space, region, faces, (lower, upper))


class OldRules:
    """Takes the attributes of any of the three kinds of list in an old pickle."""

    def migrated(self) -> RuleList:
        old = vars(self)
        geometry: Cores | Depths | Areas
        if "faces" in old:
            tests, geometry = _depths_of(old["faces"], old["centres"], old["spans"])
        elif "areas" in old:
            faces = list(map(engine_faces, old.get("depth_functions", ())))
            tests = [()] * len(old["classes"])
            geometry = Areas(old["areas"]._space, old["areas"]._region, faces, old.get("extent"))
        else:
            tests = old["conditions"]
            geometry = Cores(old["cores"], old["scales"])
        left = old.get("left")
        return RuleList(
            joins_ranges=False,
            learner=old.get("learner"),
            classes=old["classes"],
            tests=tests,
            geometry=geometry,
            otherwise=None if left is None else int(old["rest"]),
            odds=old.get("grading") or old.get("shares"),
            schema=Schema(
                old["kinds"], old.get("forms", {}), old.get("other_levels", {}), old.get("flat"), {}
            ),
            figures=Figures(
                old["decided"], old["met"], left, old.get("overruled", []), old.get("precisions")
            ),
        )
