"""Making fitted faces readable: each number gets the fewest digits that the labels cannot tell from its own."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from weakhull.basics import Floats, Ints
from weakhull.basics._tuning import LIKELIHOOD
from weakhull.columns._cells import Cells, Columns, take
from weakhull.engines.regions._link import Link
from weakhull.engines.regions._newton import REACH
from weakhull.geometry._faces import Faces
from weakhull.learners._draft import with_round_bounds
from weakhull.learners._training import Training
from weakhull.protocols._conditions import Condition
from weakhull.protocols._inequalities import Inequality, Term, column_of
from weakhull.rules._depths import depths_below
from weakhull.rules._tests import Test, summed, term_values

_DIGITS = 17  # enough for any float


class TermBlock(NamedTuple):
    """A fitted block, before it is printed."""

    owner: int  # its class
    terms: Sequence[Term]
    faces: Faces  # over those
    link: Link
    level: float = 0.0  # the depth of its printed edge
    yields_to: int | None = None  # the class that its rule gives, if it only marks where the odds differ

    @property
    def label(self) -> int:
        return self.owner if self.yields_to is None else self.yields_to

    def sums(self) -> Iterator[Inequality]:
        """Each face, with only the terms that it uses."""
        for normal, offset in zip(*self.faces, strict=True):
            used = np.flatnonzero(normal).tolist()
            yield Inequality(
                tuple(normal[used].tolist()), tuple(self.terms[term] for term in used), upper=float(offset)
            )

    def depths(self, table: Columns, medians: Mapping[str, float]) -> Iterator[Floats]:
        """Below each face."""
        return (face.upper - summed(face, table, medians) for face in self.sums())


class PrintedFace(NamedTuple):
    test: Test
    face: Inequality  # as in `Depths`


class _Rounder:
    """For one face. `cost` says what is lost if the rows that it bears on get other heights."""

    def __init__(
        self, values: Floats, factors: Floats, offset: float, cost: Callable[[Floats], float]
    ) -> None:
        """`values` is [term, row]. The face keeps its slope, and turns about the rows on its edge."""
        heights = factors @ values + offset
        nearness = np.exp(np.abs(heights).min() - np.abs(heights))
        self._values = values
        self._cost = cost
        self._centre = values @ nearness / nearness.sum()
        self._height = float(factors @ self._centre + offset)
        self.slope = float(factors[0])
        self.factors = factors / factors[0]
        self._allowed = 0.0

    @property
    def edge(self) -> float:
        """The sum at which the depth is 0."""
        return float(self.factors @ self._centre - self._height / self.slope)

    def _cost_of(self, factors: Floats, height: float) -> float:
        return self._cost(self.slope * (factors @ self._values - factors @ self._centre) + height)

    def _is_cheap(self, factors: Floats, height: float) -> bool:
        return self._cost_of(factors, height) <= self._allowed

    def round_factors(self, columns: Sequence[str]) -> None:
        """The first is 1, or a power of ten that keeps the others from being tiny. Each term has one of the `columns`.

        Terms of one column share a factor if they can, and then print as one.
        """
        for term in range(len(self.factors) - 1, 0, -1):
            self._allowed += LIKELIHOOD.rounding
            mates = [
                self.factors[later]
                for later in range(term + 1, len(columns))
                if columns[later] == columns[term]
            ]
            shorter = (float(f"{self.factors[term]:.{digits}e}") for digits in range(_DIGITS))
            for factor in chain(mates, shorter):
                factors = self.factors.copy()
                factors[term] = factor
                if self._is_cheap(factors, self._height):
                    self.factors = factors
                    break
        if (shift := -3 - math.floor(math.log10(np.abs(self.factors).min()))) > 0:
            self.factors = np.array([float(f"{factor * 10.0**shift:.15g}") for factor in self.factors])
            self.slope /= 10.0**shift

    def round_bound(self, level: float) -> float:
        """The sum at this depth. No row's sum of several terms lies on it, where floats would decide."""
        exact, sums = self.edge + level / self.slope, self.factors @ self._values
        coarsest = -math.ceil(math.log10(abs(exact) + 1 / abs(self.slope)))
        doubt = 1e-12 * (np.abs(self.factors) @ np.abs(self._values))
        # What the factors did not spend is not the bound's to spend: it would move every row's odds.
        self._allowed = min(self._allowed, self._cost_of(self.factors, self._height))
        for digits in range(coarsest, coarsest + _DIGITS):
            bound = round(exact, digits) + 0.0
            if (np.abs(sums - bound) <= doubt).any():  # then its neighbour on the other side
                bound = round(bound + math.copysign(10.0**-digits, exact - bound), digits) + 0.0
            height = self._height - self.slope * (bound - exact)
            keeps_sides = not level or ((sums >= bound) == (sums >= exact)).mean() > 0.99
            if keeps_sides and (np.abs(sums - bound) > doubt).all():
                self._allowed += LIKELIHOOD.rounding
                if self._is_cheap(self.factors, height):
                    self._height = height
                    return bound
                self._allowed -= LIKELIHOOD.rounding
        return exact


def _on_values(name: str, cells: Cells, face: Inequality, level: float) -> Condition:
    """A face of conditions on one column, as one condition. It lists the fewer values: those that pass, or fail."""
    if cells.kind == "number":
        is_missing = face.factors[0] < 0
        return Condition(name, values=() if is_missing else None, missing=is_missing)
    every = {name: cells._replace(values=np.arange(-1, len(cells.levels)))}
    missing, *held = (depths_below(face, every, {}) >= level).tolist()
    negated = cells.kind == "category" and 2 * sum(held) > len(held)
    values = tuple(one for one, passes in zip(cells.levels, held, strict=True) if passes != negated)
    return Condition(name, values=values, negated=negated, missing=missing and bool(cells.missing.any()))


def _on_number(name: str, cells: Cells, bound: float, is_lower: bool, missing: bool) -> Condition:
    condition = Condition(name, lower=bound) if is_lower else Condition(name, upper=bound)
    return with_round_bounds(replace(condition, missing=missing and bool(cells.missing.any())), cells)


def _with_each_value_once(face: Inequality, table: Columns) -> Inequality:
    """The same sum, in which no value of a category is in two terms, and values with the same factor share one."""
    factors: dict[Term, float] = {}
    points: dict[str, dict[Any, float]] = {}
    for factor, term in zip(face.factors, face.terms, strict=True):
        if isinstance(term, Condition) and term.values:
            own = points.setdefault(term.column, {})
            for value in term.values:
                own[value] = own.get(value, 0.0) + factor
        else:
            factors[term] = factor
    shift = 0.0
    for name, own in points.items():
        cells = table[name]
        if (
            len(own) == len(cells.levels) and not cells.missing.any()
        ):  # then the commonest value can count as 0
            usual = own[cells.levels[np.bincount(cells.values).argmax()]]
            own = {value: factor - usual for value, factor in own.items()}
            shift += usual
        for factor in filter(None, dict.fromkeys(own.values())):
            values = tuple(level for level in cells.levels if own.get(level) == factor)
            factors[Condition(name, values=values)] = factor
    return Inequality(
        tuple(factors.values()), tuple(factors), face.lower - shift, face.upper - shift, face.fills
    )


def _printed(
    face: Inequality,
    level: float,
    table: Columns,
    medians: Mapping[str, float],
    felt: Ints,
    cost: Callable[[Floats], float],
) -> PrintedFace:
    """The terms go by their influence on the rows that have `felt` the face, and the first number has the factor 1."""
    name = column_of(face.terms[0])
    is_single = len(face.columns) == 1
    if is_single and name not in face.terms:
        return PrintedFace(_on_values(name, table[name], face, level), face)
    face = _with_each_value_once(face, table)
    are_numbers = [isinstance(term, str) for term in face.terms]
    rows = take({column: table[column] for column in face.columns}, felt)
    values = np.array([term_values(term, rows, medians) for term in face.terms])
    spreads = np.abs(values - values.mean(axis=1, keepdims=True)).mean(axis=1) * np.abs(face.factors)
    order = sorted(range(len(spreads)), key=lambda term: (not are_numbers[term], -spreads[term]))
    terms = tuple(face.terms[term] for term in order)
    rounder = _Rounder(values[order], -np.array(face.factors)[order], face.upper, cost)
    if not is_single:
        rounder.round_factors(list(map(column_of, terms)))
    bound = rounder.round_bound(level)
    factors = tuple(rounder.factors.tolist())
    face = Inequality(
        tuple(-rounder.slope * one for one in factors), terms, upper=-rounder.slope * rounder.edge
    )
    if is_single:
        lacking = depths_below(face, {name: Cells("number", np.array([math.nan]))}, medians)[0] >= level
        return PrintedFace(_on_number(name, table[name], bound, rounder.slope > 0, bool(lacking)), face)
    fills = tuple(
        (term, medians[term]) for term in terms if isinstance(term, str) and table[term].missing.any()
    )
    sides = (bound, math.inf) if rounder.slope > 0 else (-math.inf, bound)
    return PrintedFace(_with_each_value_once(Inequality(factors, terms, *sides, fills), table), face)


def printed_faces(
    block: TermBlock, data: Training, medians: Mapping[str, float], rival: Floats, exact: bool
) -> list[PrintedFace]:
    """`rival` is each row's depth in the class's other blocks. If `exact`, no training row changes its side."""
    labels = data.classes == block.owner
    weights = data.evidence

    def loss(rows: Ints, cap: Floats, before: Floats, heights: Floats) -> float:
        old, new = (np.minimum(cap, one).clip(-REACH, REACH) for one in (before, heights))
        own = rows[moved := np.flatnonzero(old != new)]
        inside = block.link.probabilities(np.maximum([old[moved], new[moved]], rival[own]))
        logs = np.log(np.where(labels[own], inside, 1 - inside))
        return float(weights[own] @ (logs[0] - logs[1]))

    def movement(rows: Ints, cap: Floats, before: Floats, heights: Floats) -> float:
        """A face halfway between the classes could move far at no loss, but would then err on new rows."""
        if (((heights >= block.level) != (before >= block.level)) & (cap >= block.level)).any():
            return math.inf
        return float(((heights - before)[np.abs(before) < 2 * REACH] ** 2).sum())

    every = np.array(list(block.depths(data.table, medians)))
    printed = []
    for place, face in enumerate(block.sums()):
        others = np.delete(every, place, axis=0).min(axis=0, initial=math.inf)
        rows = np.flatnonzero(others >= min(block.level, others.max(), 0) - REACH)  # no others feel this face
        cost = partial(movement if exact else loss, rows, others[rows], every[place, rows])
        printed.append(_printed(face, block.level, data.table, medians, rows, cost))
        every[place] = depths_below(printed[-1].face, data.table, medians)
    return printed
