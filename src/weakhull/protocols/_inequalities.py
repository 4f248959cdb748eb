"""What a rule asks of a weighted sum of columns, in the user's own units."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self

from weakhull.basics import column_text, number
from weakhull.basics._documents import Document, expect, field, numbers
from weakhull.basics._wording import signed_sum
from weakhull.protocols._conditions import Condition
from weakhull.protocols._pickling import Picklable, State

Term = str | Condition
"""A column of numbers, by name; or a condition, which counts as 1 where it holds and as 0 elsewhere."""


def column_of(term: Term) -> str:
    return term if isinstance(term, str) else term.column


@dataclass(frozen=True)
class Inequality(Picklable):
    """What a rule asks of a weighted sum of several columns: one slanted face of a polytope.

    The sum is taken from left to right, in floating point, as it is printed. A sum that misses its bound only in the
    last two or three of its 16 digits passes, so that 0.6 + 0.7 + 0.4 is at least 1.7.

    Attributes
    ----------
    factors : tuple of float
        The weight of each term.
    terms : tuple of str or Condition
        The name of a column of numbers; or a condition, which counts as 1 where it holds and as 0 elsewhere.
    lower, upper : float
        The sum must be at least the first and at most the second. One of them is infinite.
    fills : tuple of (str, float)
        For the columns that lacked values in training, the number that stands in for a missing value. It is printed
        as `coalesce(column, number)`. A row that lacks a value in another column of numbers does not pass.

    Examples
    --------
    >>> print(Inequality((1, -2.5, 4), ("age", "dose", Condition("sex", values=("f",))), lower=40))
    age - 2.5 * dose + 4 * (sex == f) >= 40
    """

    factors: tuple[float, ...]
    terms: tuple[Term, ...]
    lower: float = -math.inf
    upper: float = math.inf
    fills: tuple[tuple[str, float], ...] = ()

    @property
    def columns(self) -> tuple[str, ...]:
        """The names of the columns that it reads."""
        return tuple(dict.fromkeys(map(column_of, self.terms)))

    @property
    def _slack(self) -> float:
        """More than rounding takes from a sum of decimals. It is a power of ten, which reads well in SQL."""
        bound = self.lower if self.lower > -math.inf else self.upper
        pairs = zip(self.factors, self.terms, strict=True)
        size = abs(bound) + sum(abs(factor) for factor, term in pairs if isinstance(term, Condition))
        return float(f"1e{math.floor(math.log10(size)) - 13}") if 0 < size < math.inf else 0.0

    def _product(self, factor: float, term: Term) -> tuple[bool, str]:
        if isinstance(term, Condition):
            text = f"({term})"
        else:
            # In a sum, a name such as "a - b" would read as two terms.
            text = column_text(term) if not set(term) & set("+-*/<>=()") else f"[{term}]"
            fills = dict(self.fills)
            if term in fills:
                text = f"coalesce({text}, {number(fills[term])})"
        return factor < 0, text if abs(factor) == 1 else f"{number(abs(factor))} * {text}"

    def __str__(self) -> str:
        test = f">= {number(self.lower)}" if self.lower > -math.inf else f"<= {number(self.upper)}"
        return f"{signed_sum(map(self._product, self.factors, self.terms))} {test}"

    def _document(self) -> Document:
        side = "lower" if self.lower > -math.inf else "upper"
        own = {"factors": list(self.factors), "terms": write_terms(self.terms), side: getattr(self, side)}
        return own | {"fills": dict(self.fills)}

    @classmethod
    def _from_document(cls, document: Document, columns: dict[str, str]) -> "Inequality":
        terms = read_terms(document, columns)
        fills = field(document, "fills", dict)
        factors = numbers(field(document, "factors", list), "the factors", (len(terms),))
        side = "lower" if "lower" in document else "upper"
        filled = tuple((name, field(fills, name, float)) for name in fills)
        return cls(tuple(factors.tolist()), terms, fills=filled, **{side: field(document, side, float)})

    def _state(self) -> State:
        return {name: getattr(self, name) for name in ("factors", "terms", "lower", "upper", "fills")}

    @classmethod
    def _from_state(cls, state: State) -> Self:
        return cls(**state)


def write_terms(terms: Iterable[Term]) -> list[Document | str]:
    return [term if isinstance(term, str) else term._document() for term in terms]


def read_terms(document: Document, columns: dict[str, str]) -> tuple[Term, ...]:
    given = field(document, "terms", list)
    terms = tuple(one if isinstance(one, str) else Condition._from_document(one, columns) for one in given)
    is_known = all(columns.get(term) == "number" for term in terms if isinstance(term, str))
    expect(terms and is_known, "a sum has no term, or one that is not a column of numbers")
    return terms
