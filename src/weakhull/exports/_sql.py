"""A model as one SQL expression."""

import math
import re
from collections.abc import Mapping, Sequence
from contextlib import closing
from functools import partial
from itertools import pairwise
from typing import Any

from weakhull.basics import InputError, counted, flag_hint, warn
from weakhull.basics._wording import signed_sum
from weakhull.exports._sql_dialects import Standard, dialect_named
from weakhull.exports._sql_times import time_bound
from weakhull.files._spelling import TRUTH, are_booleans, tidy
from weakhull.geometry._faces import Faces
from weakhull.protocols._blocks import Spanned, conditions_of, faces_of_block
from weakhull.protocols._conditions import Condition
from weakhull.protocols._features import Features
from weakhull.protocols._forms import Form
from weakhull.protocols._inequalities import Inequality, Term
from weakhull.protocols._model import Model

_CHAIN = 100  # SQLite refuses expressions nested 1,000 deep, and each AND is one level
_MOST_FACES = 20_000
_ROUNDED = {
    "polygon": "SQL tests the edges of polygons in floating point, so it may differ from predict for a point "
    "within rounding error of a slanted edge.",
    "polytope": "SQL tests the faces of polytopes in floating point, so it may differ from predict for a point "
    "within rounding error of a slanted face.",
}
_SPELLINGS = {True: "'1', '1.0', 'true', 't', 'yes', 'y'", False: "'0', '0.0', 'false', 'f', 'no', 'n'"}
_SIGNS = dict.fromkeys("(\u2212\u2013\u2012\uff0d", "-")


def _all(tests: Sequence[str]) -> str:
    while len(tests) > _CHAIN:
        tests = [f"({' AND '.join(tests[start : start + _CHAIN])})" for start in range(0, len(tests), _CHAIN)]
    return " AND ".join(tests) or "1 = 1"


def _checked(text: str) -> str:
    if "\0" in text:
        raise InputError(f"SQL cannot hold the NUL character in {text!r}.", advice="Remove it from the data.")
    return text


class SqlWriter:
    """Spells names, values and conditions."""

    def __init__(self, model: Model, dialect: Standard) -> None:
        self._kinds = model.features.kinds
        self._forms = model.features.forms
        self._dialect = dialect
        self._levels = model.levels
        self._folds = model.notes.case == "fold"
        self.used: dict[str, None] = {}  # the columns that it has named
        self.demands: dict[str, None] = {}

    def column(self, name: str) -> str:
        self.used[name] = None
        return self._dialect.name(_checked(name))

    def as_text(self, name: str) -> str:
        return self._dialect.cast(self.column(name), "TEXT")

    def as_float(self, name: str) -> str:
        form = self._forms.get(name)
        if form and form.kind == "amount" and not form.marks:
            self.demand(name, f"must be numbers in {form.unit}")
        if form and form.is_time:
            raise InputError(
                f"SQL cannot do sums with the times in column {name!r}.",
                advice="Use boxes, or make it numbers.",
                column=name,
            )
        return self._dialect.cast(
            self._digits(name, form) if form and form.marks else self.column(name), "DOUBLE PRECISION"
        )

    def _digits(self, name: str, form: Form) -> str:
        """An amount as the text of a plain number, whether the table holds numbers or the cells as they were."""
        cell = plain = self.as_text(name)
        for old, new in (*((mark, _SIGNS.get(mark, "")) for mark in form.marks), (form.decimal, ".")):
            plain = f"REPLACE({plain}, {self.literal(old)}, {self.literal(new)})" if old != new else plain
        if form.decimal == ".":
            return plain
        return (
            f"CASE WHEN {cell} = REPLACE({cell}, {self.literal(form.unit)}, '') THEN {cell} ELSE {plain} END"
        )

    def literal(self, value: Any) -> str:
        if isinstance(value, str):
            return self._dialect.text(_checked(value))
        return str(int(value)) if isinstance(value, int) else self._dialect.number(value)

    def float_literal(self, value: float) -> str:
        return self._dialect.double(value)

    def _bound(self, name: str, sign: str, value: float) -> str:
        form = self._forms.get(name)
        cell = self.column(name)
        if form and form.is_time:
            return time_bound(self._dialect, cell, sign, form, value, partial(self.demand, name))
        cell = self.as_float(name) if form and form.kind == "amount" else cell
        return f"{cell} {sign} {self._dialect.bound(value, sign)}"

    def demand(self, name: str, what: str) -> None:
        """Note what a column must be like, for a warning."""
        self.demands[f"In the SQL table, {name!r} {what}."] = None

    def _among(self, name: str, values: Sequence[Any], negated: bool) -> str:
        if are_texts := all(isinstance(value, str) for value in values):
            known = self._levels(name)  # `predict` takes "a" for the " a" of training, and so must this
            values = [*dict.fromkeys([*values, *(tidy(one) for one in values if tidy(one) not in known)])]
            if any(re.fullmatch(r"0\d+(\.\d+)?", one) for one in values):
                self.demand(name, "must be text, with its leading zeros")
        cell, listed = (
            self._folded(name, values) if self._folds and are_texts else (self.column(name), values)
        )
        texts = [cell, *map(self.literal, listed)]
        if are_texts and self._dialect.engine == "tsql":
            self.demand(
                name, "must have a binary collation, or texts that differ in case or accents are equal"
            )
        cell, *literals = map(self._dialect.exactly, texts) if are_texts else texts
        return f"{cell} {'NOT IN' if negated else 'IN'} ({', '.join(literals)})"

    def _truths(self, name: str) -> dict[Any, bool]:
        """If a category's values say yes or no, each in one way, `predict` takes any other spelling too."""
        levels = self._levels(name)
        if not levels or not are_booleans([tidy(str(level)) for level in levels]):
            return {}
        truths = {level: bool(TRUTH[tidy(str(level)).lower()]) for level in levels}
        return truths if len(set(truths.values())) == len(truths) else {}

    def _among_truths(self, name: str, truths: Sequence[Any]) -> str:
        cell = self.as_text(name)
        spelled = f"LOWER({cell}) IN ({', '.join(_SPELLINGS[truth] for truth in truths)})"
        decimals = (f"{cell} LIKE '{int(truth)}.00%'" for truth in truths)
        return f"({' OR '.join([spelled, *decimals])})"

    def _folded(self, name: str, values: Sequence[str]) -> tuple[str, list[str]]:
        """The column and the values in lower case. SQLite's LOWER knows only ASCII, so it gets help with the rest."""
        values = list(dict.fromkeys(value.casefold() for value in values))
        cell = f"LOWER(TRIM({self.as_text(name)}))"
        others = {
            letter.upper(): letter
            for letter in "".join(values)
            if not letter.isascii() and len(letter.upper()) == 1
        }
        others |= {form: letter for form, letter in (("ß", "ss"), ("ς", "σ")) if letter in " ".join(values)}
        for old, new in others.items():
            cell = f"REPLACE({cell}, {self.literal(old)}, {self.literal(new)})" if old != new else cell
        return cell, values

    def condition(self, condition: Condition) -> str:
        name = condition.column
        cell = self.column(condition.column)
        values = condition.values
        if values is not None and not values and not condition.negated:
            return f"{cell} IS NULL"
        if values and self._kinds[name] == "boolean":
            tests = [self._among_truths(name, values)]
        elif values and (truths := self._truths(name)):
            test = self._among_truths(name, [truths[value] for value in values])
            tests = [f"NOT {test}" if condition.negated else test]
        elif values:
            tests = [self._among(name, values, condition.negated)]
        elif (form := self._forms.get(name)) and form.kind == "rank":
            ranks = enumerate(form.marks)
            held = [level for rank, level in ranks if condition.lower <= rank <= condition.upper]
            tests = [self._among(name, held, False) if held else "1 = 0"]
        else:
            sides = ((">=", condition.lower), ("<=", condition.upper))
            tests = [self._bound(name, sign, bound) for sign, bound in sides if math.isfinite(bound)]
        test = " AND ".join(tests) or f"{cell} IS NOT NULL"
        return f"({test} OR {cell} IS NULL)" if condition.missing else test

    def _term(self, term: Term, fills: Mapping[str, float]) -> str:
        if isinstance(term, Condition):
            return f"(CASE WHEN {self.condition(term)} THEN 1 ELSE 0 END)"
        cell = self.as_float(term)
        return f"COALESCE({cell}, {self.float_literal(fills[term])})" if term in fills else cell

    def inequality(self, test: Inequality) -> str:
        """The same products and sums of floats, in the same order and with the same slack, as `predict` has."""
        cells = (self._term(term, dict(test.fills)) for term in test.terms)
        total = signed_sum(
            (factor < 0, f"{self.float_literal(abs(factor))} * {cell}")
            for factor, cell in zip(test.factors, cells, strict=True)
        )
        sign, bound = (">=", test.lower) if test.lower > -math.inf else ("<=", test.upper)
        slack = f" {'-' if sign == '>=' else '+'} {self.float_literal(test._slack)}" if test._slack else ""
        return f"{total} {sign} {self.float_literal(bound)}{slack}"


def _tests(model: Model, block: Any, writer: SqlWriter) -> list[str]:
    """Those that a row in a block passes."""
    if model.traits.fixed_crs:
        raise InputError(
            "Plain SQL cannot project longitudes and latitudes.", advice="Export GeoJSON or WKT instead."
        )
    match model.traits.shape:
        case "rule":
            return [
                writer.condition(test) if isinstance(test, Condition) else writer.inequality(test)
                for test in block
            ]
        case "box" | "subcube":
            return list(map(writer.condition, conditions_of(block, model.features)))
        case "polygon":
            return _in_polygon(block, model.features, writer)
        case "polytope":
            return _within_faces(faces_of_block(block), model.features, writer)
    raise InputError(
        "This model's blocks have no coordinates to write there.", advice="Use the format 'rules'."
    )


def _in_polygon(block: Spanned, features: Features, writer: SqlWriter) -> list[str]:
    x, y = map(writer.as_float, features.kinds)
    sides = zip(features.kinds, block.vertices.T.tolist(), strict=True)
    tests = [writer.condition(Condition(name, min(values), max(values))) for name, values in sides]
    if flat := features.flat:
        total, tolerance = map(writer.float_literal, (float(flat.totals[0]), float(flat.tolerances[0])))
        tests.append(f"ABS({x} + {y} - {total}) <= {tolerance}")
    elif len(ring := block.vertices.tolist()) > 1:
        for (ax, ay), (bx, by) in pairwise(ring + ring[:1]):
            dx, dy, x0, y0 = map(writer.float_literal, (bx - ax, by - ay, ax, ay))
            tests.append(f"{dx} * ({y} - {y0}) >= {dy} * ({x} - {x0})")
    return tests


def _within_faces(faces: Faces, features: Features, writer: SqlWriter) -> list[str]:
    if len(faces.offsets) > _MOST_FACES:
        raise InputError(
            f"A polytope has {counted(len(faces.offsets), 'face')}, too many for SQL.",
            advice="Widen the hull first.",
        )
    cells = list(map(writer.as_float, features.kinds))
    tests = []
    for normal, offset in zip(faces.normals.tolist(), faces.offsets.tolist(), strict=True):
        pairs = zip(normal, cells, strict=True)
        total = " + ".join(f"{writer.float_literal(factor)} * {cell}" for factor, cell in pairs if factor)
        tests.append(f"{total} <= {writer.float_literal(offset)}")
    return tests


def _name_check(model: Model, writer: SqlWriter) -> list[str]:
    """SQLite takes an unknown name in double quotes for a text. If one equals its own text, this overflows."""
    names = [name for name in writer.used if name not in model.levels(name)]
    if not names:
        return []
    tests = _all([f"{writer.as_text(name)} <> {writer.literal(name)}" for name in names])
    return [
        "  /* The next line never matches. In SQLite it fails with an overflow if the table lacks a column. */",
        f"  WHEN ABS(-9223372036854775807 - CASE WHEN NOT ({tests}) THEN 1 ELSE 0 END) < 0 THEN NULL",
    ]


def _last_line(model: Model, writer: SqlWriter, otherwise: bool | None) -> list[str]:
    """For the rows that meet no rule."""
    if otherwise and model.otherwise is None:
        raise InputError(
            "This model has no default rule, so the SQL gives NULL outside its blocks.",
            advice="Drop that option.",
        )
    if otherwise is None and not model.one_class and model.subject.outside != "abstain":
        if model.otherwise is None:
            warn(
                "A row that meets no rule gets NULL in SQL, though predict gives it the class of the nearest rule."
            )
        else:
            warn(
                f"A row that meets no rule gets NULL in this SQL, though predict gives it {model.otherwise!r}.",
                advice="For the same in SQL, pass otherwise=True" + flag_hint("otherwise", True) + ".",
            )
    if not otherwise:
        return []
    if model.takes_missing:
        return [f"  ELSE {writer.literal(model.otherwise)}"]
    return [f"  WHEN {_complete(model, writer)} THEN {writer.literal(model.otherwise)}"]


def _remark_on_case(columns: list[str], writer: SqlWriter) -> None:
    for name in writer.used:
        if other := next((one for one in columns if one != name and one.lower() == name.lower()), None):
            warn(
                f"The columns {name!r} and {other!r} differ only in letter case. Most engines take them for one "
                "column, even in quotes, and the SQL is then wrong.",
                advice="Rename one, and learn the model again.",
                column=name,
            )
            return


def _complete(model: Model, writer: SqlWriter) -> str:
    return _all([writer.condition(Condition(name)) for name in model.features.kinds])


def write_sql(model: Model, dialect: str | None = None, otherwise: bool | None = None) -> str:
    """A CASE expression that gives the label of the first block that holds a row, or NULL."""
    with closing(dialect_named(dialect)) as spelling:
        return _expression(model, spelling, otherwise)


def _expression(model: Model, spelling: Standard, otherwise: bool | None) -> str:
    writer = SqlWriter(model, spelling)
    kinds = model.features.kinds
    lines = [
        f"  WHEN {_all(_tests(model, block, writer))} THEN {writer.literal(label)}"
        for label, block, *_ in model.parts()
    ]
    if lines and not model.takes_missing and "boolean" in kinds.values():
        # A subcube may leave a column free, and so would not notice that its value is missing.
        lines.insert(0, f"  WHEN NOT ({_complete(model, writer)}) THEN NULL")
    last = _last_line(model, writer, otherwise)
    _remark_on_case(list(kinds), writer)
    for demand in writer.demands:
        warn(demand)
    if lines and model.traits.shape in _ROUNDED:
        warn(_ROUNDED[model.traits.shape])
    if not lines:
        return writer.literal(model.otherwise) if last else "NULL"
    check = [] if spelling.engine else _name_check(model, writer)
    return "\n".join(["CASE", *check, *lines, *last, "END"])
