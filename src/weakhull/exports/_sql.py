"""A model as one SQL expression."""

import math
import sqlite3
from collections.abc import Mapping, Sequence
from contextlib import closing
from typing import Any

from weakhull.basics import InputError, number, warn
from weakhull.protocols._conditions import Condition
from weakhull.protocols._model import Model

_CHAIN = 100  # SQLite refuses expressions nested 1,000 deep, and each AND is one level
_SPELLINGS = {True: "'1', '1.0', 'true', 't', 'yes', 'y'", False: "'0', '0.0', 'false', 'f', 'no', 'n'"}


def _quoted(text: str, mark: str) -> str:
    if "\0" in text:
        raise InputError(f"SQL cannot hold the NUL character in {text!r}. Remove it from the data.")
    return mark + text.replace(mark, mark * 2) + mark


def _all(tests: Sequence[str]) -> str:
    while len(tests) > _CHAIN:
        tests = [f"({' AND '.join(tests[start : start + _CHAIN])})" for start in range(0, len(tests), _CHAIN)]
    return " AND ".join(tests) or "1 = 1"


class SqlWriter:
    """Spells names, values and conditions. A space builds the tests of its blocks from these."""

    caution = ""  # a space may set this, to be given once as a warning

    def __init__(self, kinds: Mapping[str, str], database: sqlite3.Connection) -> None:
        self._kinds, self._database = kinds, database

    def column(self, name: str) -> str:
        return _quoted(name, '"')

    def literal(self, value: Any) -> str:
        if isinstance(value, str):
            return _quoted(value, "'")
        if isinstance(value, int):
            return str(int(value))
        if self._database.execute(f"SELECT {value!r}").fetchone()[0] == value:
            return number(value) if abs(value) < 2**31 else repr(value)
        # Some versions of SQLite misread the last bit of a few decimals. Scaling by powers of two is exact.
        mantissa, exponent = math.frexp(value)
        exponent -= 53
        factors = [2**50] * (abs(exponent) // 50) + [2 ** (abs(exponent) % 50)]
        operator = " * " if exponent > 0 else " / "
        return "(" + operator.join(f"{part}.0" for part in (int(mantissa * 2**53), *factors)) + ")"

    def condition(self, condition: Condition) -> str:
        name, values = self.column(condition.column), condition.values
        if values is not None and not values and not condition.negated:
            return f"{name} IS NULL"
        if values and self._kinds[condition.column] == "boolean":
            tests = [f"LOWER(CAST({name} AS TEXT)) IN ({', '.join(_SPELLINGS[value] for value in values)})"]
        elif values:
            tests = [f"{name} {'NOT ' * condition.negated}IN ({', '.join(map(self.literal, values))})"]
        else:
            sides = ((">=", condition.lower), ("<=", condition.upper))
            tests = [f"{name} {sign} {self.literal(bound)}" for sign, bound in sides if math.isfinite(bound)]
        test = " AND ".join(tests) or f"{name} IS NOT NULL"
        return f"({test} OR {name} IS NULL)" if condition.missing else test


def write_sql(model: Model) -> str:
    """A CASE expression that gives the label of the first block that holds a row, or NULL."""
    with closing(sqlite3.connect(":memory:")) as database:
        writer = SqlWriter(kinds := model.space.kinds(), database)
        lines = [
            f"  WHEN {_all(model.space.sql(block, writer))} THEN {writer.literal(label)}"
            for label, block, _ in model.parts()
        ]
    if lines and not model.takes_missing and "boolean" in kinds.values():
        # A subcube may leave a column free, and so would not notice that its value is missing.
        complete = _all([writer.condition(Condition(name)) for name in kinds])
        lines.insert(0, f"  WHEN NOT ({complete}) THEN NULL")
    if writer.caution:
        warn(writer.caution)
    return "\n".join(["CASE", *lines, "END"]) if lines else "NULL"
