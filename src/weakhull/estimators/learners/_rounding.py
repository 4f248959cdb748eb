"""Making fitted faces readable: each number gets the fewest digits that the labels cannot tell from its own."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from weakhull.basics import Bools, Floats, Ints
from weakhull.basics._tuning import LIKELIHOOD
from weakhull.engines.regions._link import Link
from weakhull.engines.regions._newton import REACH
from weakhull.estimators._columns import Cells, Columns, take
from weakhull.estimators._faces import Face, summed, term_values
from weakhull.estimators._rules import with_round_bounds
from weakhull.protocols._conditions import Condition
from weakhull.protocols._inequalities import Inequality, Term, column_of

_DIGITS = 17  # enough for any float


class Block(NamedTuple):
    """A fitted block, before it is printed."""

    owner: int  # its class
    terms: Sequence[Term]
    faces: Floats  # [face, term], with the constant last
    link: Link
    level: float = 0.0  # the depth of its printed edge

    def heights(self, table: Columns, medians: Mapping[str, float]) -> Iterator[Floats]:
        for face in self.faces:
            used = np.flatnonzero(face[:-1]).tolist()
            yield summed(face[used], [self.terms[place] for place in used], table, medians) + face[-1]


class _Rounder:
    """For one face. `cost` says what is lost if the rows that it bears on get other heights."""

    def __init__(
        self, values: Floats, factors: Floats, offset: float, cost: Callable[[Floats], float]
    ) -> None:
        """`values` is [term, row]. The face keeps its slope, and turns about the rows on its edge."""
        heights = factors @ values + offset
        nearness = np.exp(np.abs(heights).min() - np.abs(heights))
        self._values, self._cost, self._centre = values, cost, values @ nearness / nearness.sum()
        self._height = float(factors @ self._centre + offset)
        self.slope, self.factors = float(factors[0]), factors / factors[0]
        self._allowed = 0.0

    @property
    def edge(self) -> float:
        """The sum at which the depth is 0."""
        return float(self.factors @ self._centre - self._height / self.slope)

    def _is_cheap(self, factors: Floats, height: float) -> bool:
        heights = self.slope * (factors @ self._values - factors @ self._centre) + height
        return self._cost(heights) <= self._allowed

    def round_factors(self) -> None:
        """The first is 1, or a power of ten that keeps the others from being tiny."""
        for term in range(len(self.factors) - 1, 0, -1):
            self._allowed += LIKELIHOOD.rounding
            for digits in range(_DIGITS):
                factors = self.factors.copy()
                factors[term] = float(f"{factors[term]:.{digits}e}")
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


def _on_values(name: str, cells: Cells, face: Face, level: float) -> Condition:
    """A face of conditions on one column, as one condition. It lists the fewer values: those that pass, or fail."""
    if cells.kind == "number":
        is_missing = face.factors[0] > 0
        return Condition(name, values=() if is_missing else None, missing=is_missing)
    every = {name: cells._replace(values=np.arange(-1, len(cells.levels)))}
    missing, *held = (face.depths(every, {}) >= level).tolist()
    negated = cells.kind == "category" and 2 * sum(held) > len(held)
    values = tuple(one for one, passes in zip(cells.levels, held, strict=True) if passes != negated)
    return Condition(name, values=values, negated=negated, missing=missing and bool(cells.missing.any()))


def _on_number(name: str, cells: Cells, bound: float, is_lower: bool, missing: bool) -> Condition:
    condition = Condition(name, lower=bound) if is_lower else Condition(name, upper=bound)
    return with_round_bounds(replace(condition, missing=missing and bool(cells.missing.any())), cells)


def _printed(
    face: Face,
    level: float,
    table: Columns,
    medians: Mapping[str, float],
    felt: Columns,
    cost: Callable[[Floats], float],
) -> Face:
    """The terms go by their influence, and the first number has the factor 1."""
    name, are_numbers = column_of(face.terms[0]), [isinstance(term, str) for term in face.terms]
    if len(face.columns) == 1 and not any(are_numbers):
        return face._replace(test=_on_values(name, table[name], face, level))
    values = np.array([term_values(term, felt, medians) for term in face.terms])
    spreads = (
        np.abs(values - values.mean(axis=1, keepdims=True)).mean(axis=1) * np.abs(face.factors)
    ).tolist()
    order = sorted(range(len(spreads)), key=lambda term: (not are_numbers[term], -spreads[term]))
    terms = tuple(face.terms[term] for term in order)
    rounder = _Rounder(values[order], np.array(face.factors)[order], face.offset, cost)
    if len(face.columns) > 1:
        rounder.round_factors()
    bound, factors = rounder.round_bound(level), tuple(rounder.factors.tolist())
    face = Face(
        face.test, tuple(rounder.slope * one for one in factors), terms, -rounder.slope * rounder.edge
    )
    if len(face.columns) == 1:
        lacking = face.depths({name: Cells("number", np.array([math.nan]))}, medians)[0] >= level
        return face._replace(test=_on_number(name, table[name], bound, rounder.slope > 0, bool(lacking)))
    fills = tuple(
        (term, medians[term]) for term in terms if isinstance(term, str) and table[term].missing.any()
    )
    sides = (bound, math.inf) if rounder.slope > 0 else (-math.inf, bound)
    return face._replace(test=Inequality(factors, terms, *sides, fills))


def printed_faces(
    block: Block,
    table: Columns,
    medians: Mapping[str, float],
    rival: Floats,
    labels: Bools,
    weights: Floats,
    exact: bool,
) -> list[Face]:
    """`rival` is each row's depth in the class's other blocks. If `exact`, no training row changes its side."""
    every, faces = np.array(list(block.heights(table, medians))), []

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

    for place, fitted in enumerate(block.faces):
        others = np.delete(every, place, axis=0).min(axis=0, initial=math.inf)
        rows = np.flatnonzero(others >= min(block.level, others.max(), 0) - REACH)  # no others feel this face
        cost = partial(movement if exact else loss, rows, others[rows], every[place, rows])
        used = np.flatnonzero(fitted[:-1]).tolist()
        terms = tuple(block.terms[term] for term in used)
        face = Face(Condition(""), tuple(fitted[used].tolist()), terms, float(fitted[-1]))
        own_columns = {name: table[name] for name in face.columns}
        faces.append(_printed(face, block.level, table, medians, take(own_columns, rows), cost))
        every[place] = faces[-1].depths(own_columns, medians)
    return faces
