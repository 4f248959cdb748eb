"""How an engine spells names, texts, numbers and casts."""

import math
import sqlite3
from typing import Any

import numpy as np

from weakhull.basics import InputError, number, require, suggestion

_SURE_DIGITS = 15  # an engine that reads a number as a decimal makes the same float of it


def _quoted(text: str, mark: str) -> str:
    return mark + text.replace(mark, mark * 2) + mark


class Standard:
    """What SQLite, DuckDB and PostgreSQL all read."""

    engine = ""  # by its name in sqlglot

    def __init__(self) -> None:
        self._database = sqlite3.connect(":memory:")

    def close(self) -> None:
        self._database.close()

    def name(self, text: str) -> str:
        return _quoted(text, '"')

    def text(self, text: str) -> str:
        return _quoted(text, "'")

    def cast(self, expression: str, kind: str) -> str:
        return f"CAST({expression} AS {kind})"

    def exactly(self, text: str) -> str:
        """An expression of text that equals only the same letters."""
        return f"CAST(CONVERT({text} USING utf8mb4) AS BINARY)" if self.engine == "mysql" else text

    def is_misread(self, value: float) -> bool:
        """Some versions of SQLite get the last bit of a few decimals wrong."""
        return bool(self._database.execute(f"SELECT {value!r}").fetchone()[0] != value)

    def double(self, value: float) -> str:
        """A literal that is this very float, when it stands beside one."""
        if not self.is_misread(value):
            text = repr(value)
            if "e" not in text:  # DuckDB would read a decimal
                text += "e0"
            return f"({text})" if value < 0 else text
        # Scaling by powers of two is exact.
        mantissa, exponent = math.frexp(value)
        exponent -= 53
        factors = [2**50] * (abs(exponent) // 50) + [2 ** (abs(exponent) % 50)]
        first = self.cast(str(int(mantissa * 2**53)), "DOUBLE PRECISION")
        return "(" + (" * " if exponent > 0 else " / ").join([first, *map(str, factors)]) + ")"

    def number(self, value: float) -> str:
        """A literal with which a column of integers, decimals or floats compares as its floats would."""
        text = number(value)
        if self.is_misread(value):
            return self.double(value)
        is_short = "e" not in text and len(text.lstrip("-").replace(".", "")) <= _SURE_DIGITS
        return text if is_short else self.cast(self.double(value), "DOUBLE PRECISION")

    def bound(self, value: float, sign: str) -> str:
        """As `number`. Beside single floats DuckDB rounds a decimal to one, which must not pass the bound."""
        text = self.number(value)
        if self.engine not in ("", "duckdb") or "(" in text:
            return text
        single = float(np.float32(value))
        would_pass = single < value if sign == ">=" else single > value
        return text + "e0" if would_pass else text


class _SQLite(Standard):
    engine = "sqlite"

    def name(self, text: str) -> str:
        return _quoted(text, "`")


class _Other(Standard):
    def __init__(self, dialect: str) -> None:
        self._sqlglot: Any = require("sqlglot", "sql", f"SQL for {dialect}")
        known = [one.value for one in self._sqlglot.Dialects if one.value]
        if dialect not in known:
            raise InputError(
                f"The dialect {dialect!r} is not known.{suggestion(dialect, known)}",
                advice=f"Give one of {', '.join(known)}.",
            )
        super().__init__()
        self.engine = dialect

    def _spelled(self, node: Any, text: str) -> str:
        """Written, and read back: what a user typed must stay one name or one text."""
        written = str(node.sql(self.engine))
        try:
            tokens = self._sqlglot.tokenize(written, self.engine)
        except self._sqlglot.errors.SqlglotError:
            tokens = []
        if [token.text for token in tokens] != [text]:
            raise InputError(
                f"{text!r} cannot be written in the SQL of {self.engine}.", advice="Rename it in the data."
            )
        return written

    def name(self, text: str) -> str:
        return self._spelled(self._sqlglot.exp.to_identifier(text, quoted=True), text)

    def text(self, text: str) -> str:
        return self._spelled(self._sqlglot.exp.Literal.string(text), text)

    def cast(self, expression: str, kind: str) -> str:
        written = self._sqlglot.transpile(f"CAST(placeholder AS {kind})", read="duckdb", write=self.engine)[0]
        return str(written.replace("placeholder", expression))

    def is_misread(self, value: float) -> bool:
        return False


def dialect_named(name: str | None) -> Standard:
    if name is None:
        return Standard()
    name = {"postgresql": "postgres", "mariadb": "mysql", "mssql": "tsql"}.get(name.lower(), name.lower())
    return _SQLite() if name == "sqlite" else _Other(name)
