"""The flat in which some points lie to within rounding, as shares that sum to 1 lie in a plane."""

import math
from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from weakhull.basics import Bools, Floats, InputError, Ints, Text, column_text, warn
from weakhull.basics._documents import Document, expect, field, numbers
from weakhull.basics._wording import signed_sum, significant
from weakhull.engines._tolerance import TOLERANCE
from weakhull.engines.blocks._wolfe import MOST_AXES, ROUNDING
from weakhull.geometry._faces import Faces

_THIN = math.sqrt(TOLERANCE)  # beside their ranges: points that are thicker are not flat, however far from 0
SAMPLE = 1000  # rows, which show at little cost that most tables lie in no flat


class Flat(NamedTuple):
    """The points x with `factors @ x == totals`, each within its tolerance.

    Each equation has the factor 1 in its own `dependent` column, and 0 in those of the others. So the remaining,
    *free* columns are coordinates in the flat.
    """

    factors: Floats
    totals: Floats
    tolerances: Floats
    dependent: Ints

    @property
    def free(self) -> Ints:
        return np.setdiff1d(np.arange(self.factors.shape[1]), self.dependent)

    @property
    def basis(self) -> Floats:
        """For each free column, the way along the flat on which it rises by 1."""
        basis = np.eye(self.factors.shape[1])[self.free]
        basis[:, self.dependent] = 0 - self.factors[:, self.free].T
        return basis

    @property
    def is_tilted(self) -> bool:
        """Otherwise it only fixes some columns, which floats can do exactly."""
        return bool(np.count_nonzero(self.factors) > len(self.factors))

    @property
    def stretch(self) -> float:
        """The volume of the part of the flat over a unit cube of the free columns."""
        return float(abs(np.linalg.qr(self.basis.T).R.diagonal().prod()))

    def residuals(self, rows: Floats) -> Floats:
        return np.asarray(np.einsum("ij,kj->ik", rows, self.factors) - self.totals)

    def holds(self, rows: Floats) -> Bools:
        return np.asarray((np.abs(self.residuals(rows)) <= self.tolerances).all(axis=1))

    def lifted(self, places: Floats) -> Floats:
        """The points with these values in the free columns."""
        rows = places @ self.basis
        rows[:, self.dependent] += self.totals
        return np.asarray(rows)

    def snapped(self, rows: Floats) -> Floats:
        """Points that it holds move into it, unless they are as near as floats get. A value of 0 stays 0."""
        held = np.flatnonzero(self.holds(rows))
        rows = rows.copy()
        is_fixed = np.count_nonzero(self.factors, axis=1) == 1
        rows[np.ix_(held, self.dependent[is_fixed])] = self.totals[is_fixed]
        residuals = self.residuals(rows[held])
        sizes = np.abs(rows[held]) @ np.abs(self.factors).T
        is_off = (np.abs(residuals) > sizes * ROUNDING).any(axis=1)
        off = held[is_off]
        sizes = np.where(sizes > 0, sizes, 1)[is_off]
        terms = rows[off, None, :] * self.factors / sizes[..., None]
        changes = np.linalg.pinv(terms, rcond=TOLERANCE) @ (residuals[is_off] / sizes)[..., None]
        rows[off] -= rows[off] * changes[..., 0]
        return rows

    def _across(self, weights: Floats) -> Floats:
        """For each equation, the shortest way under these weights that raises its residual alone by 1."""
        lengths = np.hypot.reduce(self.factors / weights, axis=1, initial=0)[:, None]
        return np.asarray(np.linalg.pinv(self.factors / weights / lengths, rcond=0).T / lengths / weights)

    def feet(self, rows: Floats, weights: Floats) -> Floats:
        """The nearest point of the flat to each row."""
        return self.snapped(rows - self.residuals(rows) @ self._across(weights))

    def within(self, faces: Faces) -> Faces:
        """The faces that cut the flat, on its free columns."""
        normals = faces.normals @ self.basis.T
        normals *= np.abs(normals) > TOLERANCE * (np.abs(faces.normals) @ np.abs(self.basis).T)
        offsets = faces.offsets - faces.normals[:, self.dependent] @ self.totals
        cuts = normals.any(axis=1)
        return Faces(normals[cuts], offsets[cuts]).weighted(np.ones(normals.shape[1]))

    def upright(self, faces: Faces, weights: Floats) -> Faces:
        """Faces on the free columns as faces at right angles to the flat, so that heights are distances in it."""
        normals = faces.normals @ np.eye(len(weights))[self.free]
        leaning = normals @ self._across(weights).T
        return Faces(normals - leaning @ self.factors, faces.offsets - leaning @ self.totals).weighted(
            weights
        )

    def sides(self) -> Faces:
        """Two opposite faces for each equation."""
        limits = np.append(self.totals, -self.totals) + np.tile(self.tolerances, 2)
        return Faces(np.vstack([self.factors, 0 - self.factors]), limits).weighted(
            np.ones(self.factors.shape[1])
        )

    def among(self, columns: Ints, width: int) -> "Flat":
        """The same in a wider table, in which its own are these columns."""
        return self._replace(factors=self.factors @ np.eye(width)[columns], dependent=columns[self.dependent])

    def section(self, kept: Bools, values: Floats) -> "Flat | None":
        """Its part in which the other columns have these values, on the kept columns; None if that is all of them."""
        system = np.column_stack([self.factors[:, kept], self.totals - self.factors[:, ~kept] @ values])
        sizes = np.abs(system[:, :-1]).max(axis=0)
        tolerances = self.tolerances.copy()
        dependent = {}
        for row in range(len(system)):
            if (shares := np.abs(system[row, :-1]) / np.where(sizes > 0, sizes, 1)).max() > TOLERANCE:
                dependent[row] = column = shares.argmax()
                pivot = system[row] / system[row, column]
                tolerance = tolerances[row] / abs(system[row, column])
                tolerances += np.abs(system[:, column]) * tolerance
                system -= np.outer(system[:, column], pivot)
                system[row] = pivot
                tolerances[row] = tolerance
            elif abs(system[row, -1]) > tolerances[row]:
                raise ValueError("no point of the flat has these values")
        if len(rows := list(dependent)) == kept.sum():
            raise ValueError("these values fix all the other columns too")
        columns = np.array(list(dependent.values()))
        return Flat(system[rows, :-1], system[rows, -1], tolerances[rows], columns) if rows else None

    def text(self, names: Sequence[str]) -> str:
        def equation(factors: list[float], total: float) -> str:
            first = next(filter(None, factors))
            terms = (
                (factor * first < 0, f"{abs(factor):.7g} * ".removeprefix("1 * ") + column_text(name))
                for factor, name in zip(factors, names, strict=True)
                if factor
            )
            return f"{signed_sum(terms)} = {total * math.copysign(1, first) + 0.0:.12g}"

        return " and ".join(map(equation, self.factors.tolist(), self.totals.tolist()))

    def document(self) -> Document:
        return {name: values.tolist() for name, values in self._asdict().items()}

    @classmethod
    def read(cls, document: Document, width: int) -> "Flat":
        factors = numbers(field(document, "factors", list), "the flat's factors", (None, width))
        totals, tolerances, dependent = (
            numbers(field(document, name, list), f"the flat's {name}", (len(factors),), below)
            for name, below in (("totals", None), ("tolerances", None), ("dependent", width))
        )
        # Files of format 3 may have a pivot that is 1 only to within rounding.
        is_solved = np.allclose(factors[:, dependent], np.eye(len(factors)), rtol=ROUNDING, atol=0)
        expect(0 < len(factors) < width and is_solved and (tolerances >= 0).all(), "the flat is not valid")
        return cls(factors, totals, tolerances, dependent)


def varying(rows: Floats) -> Bools:
    """The columns whose values differ by more than rounding."""
    lower, upper = rows.min(axis=0), rows.max(axis=0)
    return np.asarray(upper - lower > ROUNDING * np.maximum(upper, -lower))


def is_solid(rows: Floats) -> bool:
    """Whether these points are far from lying in any flat."""
    return bool(len(rows) and varying(rows).all() and not len(_thin_ways(rows, np.ptp(rows, axis=0))))


def flat_of(rows: Floats, only_shares: bool = False) -> Flat | None:
    """The smallest flat that holds some points, if there is one that is neither a point nor the whole space.

    Any k + 1 points lie in a flat of k dimensions, which says nothing of other points. So of so few, and with
    `only_shares`, just one kind of flat is taken: that of shares, which have a constant sum and are not negative.
    With `only_shares` the sum must be 1 or 100, since places on a map may lie on a diagonal too.
    """
    if len(rows) < 3 or is_solid(rows[:: len(rows) // SAMPLE + 1]) or not (is_varying := varying(rows)).any():
        return None
    rows = rows[np.lexsort(rows.T)]
    axes = np.eye(len(is_varying))
    rows = rows[np.append(True, (rows[1:] != rows[:-1]).any(axis=1))]
    ranges = np.ptp(rows[:, is_varying], axis=0)
    ways = _thin_ways(rows[:, is_varying], ranges)
    for count in range(len(ways), -1, -1) if not only_shares else ():
        factors, dependent = _solved(ways[len(ways) - count :], ranges)
        found = _fitted(
            rows,
            np.vstack([factors @ axes[is_varying], axes[~is_varying]]),
            np.append(np.flatnonzero(is_varying)[dependent], np.flatnonzero(~is_varying)),
        )
        if found and len(rows) > len(found.free) + 1:
            return found
        if found:
            break
    may_be_share = is_varying & (rows.min(axis=0) >= -ROUNDING * rows.max(axis=0))
    for parts in sets_of(np.flatnonzero(may_be_share).tolist()) if len(rows) > 2 else ():
        found = _fitted(rows, axes[parts].sum(axis=0, keepdims=True), np.array(parts[-1:]))
        if found and (not only_shares or found.totals[0] in (1, 100)):
            return found
    return None


def sets_of(columns: Sequence[int]) -> list[list[int]]:
    """Of two or more, the largest first. Of very many columns, only all together."""
    sizes = range(len(columns), 1, -1) if len(columns) <= MOST_AXES else [len(columns)]
    return [list(parts) for size in sizes for parts in combinations(columns, size)]


def _thin_ways(rows: Floats, ranges: Floats) -> Floats:
    """In units of the ranges, the directions in which the points may be flat. The thinnest is last."""
    centred = (rows - rows[0]) / ranges
    centred = np.vstack([centred - centred.mean(axis=0), np.zeros((len(ranges), len(ranges)))])
    _, sizes, ways = np.linalg.svd(np.linalg.qr(centred, mode="r"))
    return np.asarray(ways[1:][sizes[1:] <= _THIN * math.sqrt(rows.size)])


def _solved(ways: Floats, ranges: Floats) -> tuple[Floats, Ints]:
    """By Gauss–Jordan elimination: as factors in the columns' own units, and the column that each is solved for."""
    ways = ways.copy()
    dependent = np.zeros(len(ways), np.int64)
    for row in range(len(ways)):
        dependent[row] = column = np.abs(ways[row]).argmax()
        pivot = ways[row] / ways[row, column]
        ways -= np.outer(ways[:, column], pivot)
        ways[row] = pivot
    ways *= np.abs(ways) > TOLERANCE
    factors = ways / ranges * ranges[dependent, None]
    factors[:, dependent] = np.eye(len(ways))  # a range times its inverse need not be 1
    return factors, dependent


def section_for_region(flat: Flat, kept: Bools, values: Floats, lying: str, advice: Text) -> Flat | None:
    """`Flat.section`, with a warning or a refusal that starts with the sentence `lying`."""
    try:
        section = flat.section(kept, values)
    except ValueError as error:
        raise InputError(f"{lying} But {error}.", advice=advice) from None
    warn(f"{lying} The region is taken in that flat.")
    return section


def _rounded(values: Floats, digits: int) -> Floats:
    return np.array([significant(value, digits) for value in values.tolist()])


def _fitted(rows: Floats, factors: Floats, dependent: Ints) -> Flat | None:
    """The flat with about these factors, if it holds every row. It gets as few digits as fit the rows as well."""
    totals = np.zeros(len(factors))
    tolerances = np.zeros(len(factors))
    ranges = np.ptp(rows, axis=0)
    for place, own in enumerate(factors):
        sizes = np.abs(rows) @ np.abs(own)
        is_fixed = np.count_nonzero(own) == 1
        noise = ROUNDING * np.median(sizes)
        last_digit = np.spacing(np.median(sizes))
        spread = 2 * np.ptp(rows @ own) + last_digit
        own[:] = next(
            one for digits in range(1, 18) if np.ptp(rows @ (one := _rounded(own, digits))) <= spread
        )
        sums = rows @ own
        middle = np.sort(sums)[len(sums) // 2, None]
        near = [0.0, *(_rounded(middle, digits)[0] for digits in range(1, 18))]
        leeway = np.ptp(sums) if is_fixed else np.ptp(sums) + last_digit
        totals[place] = next(one for one in near if abs(one - middle[0]) <= leeway)
        allowed = (
            np.minimum(TOLERANCE * sizes, math.inf if is_fixed else _THIN * (np.abs(own) @ ranges)) + noise
        )
        if (np.abs(sums - totals[place]) > allowed).any():
            return None
        tolerances[place] = allowed.max()
    order = np.lexsort(np.abs(factors).T[::-1] == 0)
    return (
        Flat(factors[order] + 0.0, totals[order], tolerances[order], dependent[order]) if len(order) else None
    )


def spanning(rows: Floats) -> Floats:
    """A few of the rows, with the ranges of all and their flat: each is the farthest from the span of those before."""
    if not len(rows):
        return rows
    chosen = [0, *rows.argmin(axis=0), *rows.argmax(axis=0)]
    ranges = np.ptp(rows, axis=0)
    rest = (rows - rows[0]) / np.where(ranges > 0, ranges, 1)
    for _ in ranges:
        lengths = np.einsum("ij,ij->i", rest, rest)
        chosen.append(far := lengths.argmax())
        rest -= np.outer(rest @ rest[far], rest[far] / (lengths[far] or 1))
    return rows[[*chosen, *range(min(len(rows), len(ranges) + 1))]]
