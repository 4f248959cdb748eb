"""What a rule or a block asks of one column, in the user's own units."""

import dataclasses
import math
from dataclasses import dataclass
from typing import Any, Self

from weakhull.basics import column_text, number
from weakhull.basics._documents import Document, expect, field, list_field
from weakhull.protocols._forms import Form, Forms, level_text
from weakhull.protocols._pickling import Picklable, State

LEVEL_TYPES = (str, bool, int, float)


@dataclass(frozen=True)
class Condition(Picklable):
    """What a rule asks of one column.

    Attributes
    ----------
    column : str
        The column's name.
    lower, upper : float
        A number must be at least the first and at most the second. Either may be infinite.
        A date counts in days since 1970, a time of day in hours, and an ordered category by its rank from 0.
    values : tuple or None
        If not None, the cell must be one of these.
    negated : bool
        Whether the cell must be none of `values` instead. Values unseen in training then pass.
    missing : bool
        Whether a missing value passes.

    Examples
    --------
    >>> print(Condition("age", upper=40, missing=True))
    (age <= 40 or missing)
    """

    column: str
    lower: float = -math.inf
    upper: float = math.inf
    values: tuple[Any, ...] | None = None
    negated: bool = False
    missing: bool = False
    _form: Form | None = dataclasses.field(default=None, repr=False, compare=False)

    def __str__(self) -> str:
        name = column_text(self.column)
        if self.values is not None and not self.values and not self.negated:
            return f"{name} is missing"
        text = self._among(name, self.values) if self.values else self._between(name)
        return f"({text} or missing)" if self.missing else text

    def _among(self, name: str, values: tuple[Any, ...]) -> str:
        if isinstance(values[0], bool):
            if len(values) > 1:
                return f"{name} is not missing"
            return f"not {name}" if values[0] == self.negated else name
        if len(values) == 1:
            return f"{name} {'!=' if self.negated else '=='} {level_text(values[0])}"
        return f"{name} {'not in' if self.negated else 'in'} {{{', '.join(map(level_text, values))}}}"

    def _between(self, name: str) -> str:
        shown = self._form.text if self._form else number
        if self.lower == self.upper:
            return f"{name} == {shown(self.lower)}"
        if self.lower > -math.inf and self.upper < math.inf:
            return f"{shown(self.lower)} <= {name} <= {shown(self.upper)}"
        if self.lower > -math.inf:
            return f"{name} >= {shown(self.lower)}"
        if self.upper < math.inf:
            return f"{name} <= {shown(self.upper)}"
        return f"{name} is not missing"

    def _document(self) -> Document:
        open_sides = {side: None for side in ("lower", "upper") if math.isinf(getattr(self, side))}
        return {key: value for key, value in vars(self).items() if key != "_form"} | open_sides

    @classmethod
    def _from_document(cls, document: Document, columns: dict[str, str]) -> "Condition":
        column = field(document, "column", str)
        expect(column in columns, f"a rule names the unknown column {column!r}")
        lower, upper = (field(document, key, float, None) for key in ("lower", "upper"))
        listed = field(document, "values", list, None) is not None
        values = tuple(list_field(document, "values", *LEVEL_TYPES)) if listed else None
        lower, upper = -math.inf if lower is None else lower, math.inf if upper is None else upper
        return cls(
            column, lower, upper, values, *(field(document, key, bool) for key in ("negated", "missing"))
        )

    def _state(self) -> State:
        state = {
            name: getattr(self, name) for name in ("column", "lower", "upper", "values", "negated", "missing")
        }
        return state | {"form": self._form.document() if self._form else None}

    @classmethod
    def _from_state(cls, state: State) -> Self:
        fields = dict(state)
        form = fields.pop("form")
        return cls(**fields, _form=Form(**form) if form else None)


Conjunction = tuple[Condition, ...]


def in_forms(conditions: Conjunction, forms: Forms) -> Conjunction:
    """The conditions, such that they print as their columns were written."""
    if not forms:
        return conditions
    return tuple(dataclasses.replace(one, _form=forms.get(one.column)) for one in conditions)
