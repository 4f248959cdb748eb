"""A rule as users see it."""

from collections.abc import Iterable
from dataclasses import dataclass, field, fields
from typing import Any

from weakhull.basics import counted, printable
from weakhull.protocols._conditions import Condition, Conjunction
from weakhull.protocols._inequalities import Inequality
from weakhull.protocols._pickling import Picklable, State, reduced
from weakhull.spaces._polygons import Polygon
from weakhull.spaces._polytope import Polytope

_FLATTERY = 0.05  # beyond which the figure to expect is printed too


@dataclass(frozen=True)
class Rule(Picklable):
    """One block of a classifier. The first rule that a row meets decides it.

    Attributes
    ----------
    label : object
        The class that it gives.
    conditions : tuple of Condition or Inequality
        What a row must meet: for a polytope, one for each face; none for a polygon.
    support : int
        How many training rows it decides: those that meet it, and no rule before it.
    precision : float
        The share of those that have its class, by weight.
    polygon : Polygon, Polytope or None
        Where rules are areas, the one that a row must lie in. A rule that is a polytope has one if all columns are
        numbers, and at most 8: the part of the rule within the range of the training rows.
    core : tuple of Condition
        The least box around the training rows that it stands for. Where a model has no default rule, a row that
        meets no rule goes to the rule with the nearest core.
    is_otherwise : bool
        Whether it is the model's `otherwise_`, which takes the rows that meet no rule.
    unless : tuple of Rule
        From `explain`: the earlier rules that give another class to some training rows that meet this one. The row
        meets none of them, and the figures leave their rows out.
    expected : float or None
        The precision to expect on new rows; for a model with a `positive` class, the rate. It is the mean of the
        calibrated probabilities of its rows, and is printed where the training figure flatters the rule. None if no
        rows were held out.
    rate, lift : float or None
        For a model with a `positive` class: that class's share of the rule's rows, and how many times its share of
        all rows that is.
    reasons : tuple of str
        From `explain`: the terms that gave the row its points, or the conditions that it fails.
    """

    label: Any
    conditions: tuple[Condition | Inequality, ...]
    support: int
    precision: float
    polygon: Polygon | Polytope | None = None
    core: Conjunction = field(default=(), repr=False)
    is_otherwise: bool = field(default=False, repr=False)
    unless: tuple["Rule", ...] = field(default=(), repr=False, compare=False)
    expected: float | None = field(default=None, repr=False, compare=False)
    rate: float | None = field(default=None, repr=False, compare=False)
    lift: float | None = field(default=None, repr=False, compare=False)
    reasons: tuple[str, ...] = field(default=(), repr=False, compare=False)

    def _tests(self) -> list[str]:
        if self.conditions:
            return list(map(str, self.conditions))
        if self.polygon is not None:
            return [f"inside {self.polygon._in_words()}"]
        return ["otherwise" if self.is_otherwise else "always"]

    def _text(self) -> str:
        return printable(f"{self.label}: {' and '.join(self._tests())}")

    def _figures(self) -> str:
        figure = self.precision if self.rate is None else self.rate
        text = f"precision {figure:.3f}" if self.rate is None else f"rate {figure:.3f}, lift {self.lift:.1f}"
        if self.expected is not None:
            # The default rule of a positive class flatters by a low rate.
            is_low = self.rate is not None and self.is_otherwise
            excess = self.expected - figure if is_low else figure - self.expected
            if excess > min(_FLATTERY, self.expected / 4):
                text += (
                    f"; expect {self.expected:.2f} on new rows"
                    if self.rate is None
                    else f"; expect a rate of {self.expected:.2g}"
                )
        return f"{counted(self.support, 'row')}, {text}"

    def _lines(self) -> list[str]:
        """One for each condition. The last ends in the figures."""
        tests = self._tests() + [f"not ({' and '.join(rule._tests())})" for rule in self.unless]
        lines = [f"{self.label}: {tests[0]}", *(f"and {test}" for test in tests[1:])]
        lines[-1] += f"  [{self._figures()}]"
        return list(map(printable, lines))

    def __str__(self) -> str:
        text = " ".join(self._lines())
        return f"{text}, because {printable('; '.join(self.reasons))}" if self.reasons else text

    def _state(self) -> State:
        return {one.name: getattr(self, one.name) for one in fields(self)}

    @classmethod
    def _from_state(cls, state: State) -> "Rule":
        return cls(**state)


class Rules(list[Rule]):
    """A model's rules. The position after the last finds its default rule, so that `apply` always gives an index."""

    def __init__(self, rules: Iterable[Rule] = (), otherwise: Rule | None = None) -> None:
        super().__init__(rules)
        self._otherwise = otherwise

    def __getitem__(self, index: Any) -> Any:
        return self._otherwise if self._otherwise and index == len(self) else super().__getitem__(index)

    def __reduce__(self) -> tuple[Any, ...]:
        return reduced(self, {"rules": list(self), "otherwise": self._otherwise})

    @classmethod
    def _from_state(cls, state: State) -> "Rules":
        return cls(**state)
