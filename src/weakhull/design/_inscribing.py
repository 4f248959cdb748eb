"""A few polytopes of few faces that fill as much of the safe set as they can, and hold no unsafe place.

A block has a safe centre, and each face is a row a, such that the block is where a·z ≤ 1 for the way z from the centre.
The first rows are the bounds of the settings, which may move in but not turn.
The greatest a·z is a place's *gauge*. Faces move to take in safe places, and to keep out *stops*: the places at which
a way from the centre turns unsafe. The block is probed for new stops, again and again: at random, or if it is to be
*strict*, at its corners and faces.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from weakhull.basics import Bools, Floats
from weakhull.basics._tuning import DESIGN
from weakhull.design._domain import Domain, walked
from weakhull.design._safe_set import Chances, IsSafe, SafeSample, climbed
from weakhull.geometry._faces import Faces, qhull

_ROUNDS = 14  # of probes, for each number of faces
_STEPS = 14  # of the faces, in a round
_PROBES = 1200
_MOST_STOPS = 5000
_HALVINGS = 7
_SOFTNESS = 0.04  # of the gauge, over which a safe place fades out of the block
_PRICE = 0.01  # of a stop in a strict block, at the last pace. At first it is far less.
_ODDS = 100.0  # in any other block, the safe volume that an unsafe one outweighs
_BEYOND = 1.08  # the gauge up to which that is probed
_PACES = 0.04, 0.003  # the first and the last, as shares of a row
_ON_A_WALL = 0.02  # of the safe places
_TRIALS = 40  # centres


class Target(NamedTuple):
    """The set to fill."""

    domain: Domain
    is_safe: IsSafe
    chances: Chances
    least: float  # chance that a block may hold. `is_safe` asks a little more, which leaves room to settle.
    sample: SafeSample
    is_strict: bool


class Inscribed(NamedTuple):
    blocks: list[Faces]  # on places, and without the walls
    share: float  # of the safe sample
    worst: float  # the least chance that a search finds in them


def inscribed(target: Target, random: np.random.Generator, report: Callable[[int], None]) -> Inscribed:
    """`report` gets the stages that are done, up to three a block."""
    sample = target.sample
    is_left = np.ones(len(sample.safe), bool)
    blocks: list[Faces] = []
    worst = 1.0
    while len(blocks) < DESIGN.most_blocks and sample.weights[is_left].sum() >= DESIGN.least_gain:
        if blocks and _is_convex(target, random):
            break
        wanted = _seen_from_a_centre(target, is_left, random)
        if blocks and sample.weights[wanted.is_seen & is_left].sum() < DESIGN.least_gain:
            break
        faces, chance = _Block(target, wanted, is_left, random).best(
            lambda stage: report(3 * len(blocks) + stage)
        )
        is_gained = is_left & (faces.depths(sample.safe) >= 0)
        if blocks and sample.weights[is_gained].sum() < DESIGN.least_gain:
            break
        blocks.append(faces)
        worst = min(worst, chance)
        is_left &= ~is_gained
    return Inscribed(blocks, float(sample.weights[~is_left].sum()), worst)


class _Outlook(NamedTuple):
    centre: Floats
    is_seen: Bools  # for each safe place: whether the way there stays safe


def _are_seen(target: Target, starts: Floats, ends: Floats) -> Bools:
    return np.asarray(
        np.all([target.is_safe(starts + share * (ends - starts)) for share in (0.25, 0.5, 0.75)], axis=0)
    )


def _is_convex(target: Target, random: np.random.Generator) -> bool:
    """Nearly. Then what one block leaves is a thin rind, and not worth another."""
    safe, weights, _ = target.sample
    return bool(_are_seen(target, *safe[random.choice(len(safe), (2, _PROBES), p=weights)]).mean() > 0.95)


def _seen_from_a_centre(target: Target, is_left: Bools, random: np.random.Generator) -> _Outlook:
    """The centre is among the safe places that are left, and sees most of them."""
    safe, weights = target.sample.safe, target.sample.weights * is_left
    trials, others = safe[random.choice(len(safe), (2, _TRIALS), p=weights / weights.sum())]
    sights = _are_seen(target, np.repeat(trials, _TRIALS, axis=0), np.tile(others, (_TRIALS, 1)))
    centre = trials[sights.reshape(_TRIALS, -1).sum(axis=1).argmax()]
    is_seen = _are_seen(target, centre[None], safe)
    middle = np.average(safe, axis=0, weights=weights * is_seen + 1e-12 * is_left)
    # Well inside, its ways meet the edge squarely.
    trials = centre + np.linspace(1, 0, 11)[:, None] * (middle - centre)
    return _Outlook(trials[np.append(target.is_safe(trials[:-1]), True).argmax()], is_seen)


class _Block:
    """Ways from the centre are in units in which the safe places that it sees are round."""

    def __init__(
        self, target: Target, outlook: _Outlook, is_left: Bools, random: np.random.Generator
    ) -> None:
        self._target = target
        self._random = random
        self._centre = outlook.centre
        safe, weights, unsafe = target.sample
        width = safe.shape[1]
        seen = safe[outlook.is_seen] - outlook.centre
        variances, axes = np.linalg.eigh(seen.T @ seen / max(len(seen), 1))
        self._axes = (axes * np.sqrt((variances + 1e-4 * variances.max() + 1e-12) * (width + 2))).T
        walls = target.domain.walls
        self._walls: Floats = (
            walls.normals
            @ self._axes.T
            / (walls.offsets - walls.normals @ outlook.centre).clip(1e-9)[:, None]
        )
        self._safe = self._ways(safe[is_left])
        self._weights = weights[is_left] / weights[is_left & outlook.is_seen].sum().clip(1e-9)
        self._stops = self._first_stops(self._ways(unsafe))
        self._n_probes = 0
        self._n_bounds = 2 * width
        self._rows = self._walls[: self._n_bounds].copy()
        # Runs often lie on a wall, as where an ingredient is 0. The least move of that bound would lose them all.
        self._may_move = self._weights @ (self._safe @ self._rows.T > 1 - 1e-4) < _ON_A_WALL

    def _ways(self, places: Floats) -> Floats:
        return np.asarray((places - self._centre) @ np.linalg.inv(self._axes))

    def _places(self, ways: Floats) -> Floats:
        return np.asarray(self._centre + ways @ self._axes)

    def _first_stops(self, unsafe: Floats) -> Floats:
        """On the way to each of these, a safe place just before an unsafe one."""
        if not self._target.is_strict:
            # A few unsafe places may be inside, and the way to them does not count.
            return unsafe
        shares = np.zeros((len(unsafe), 1))
        for halving in range(1, _HALVINGS + 1 if len(unsafe) else 0):
            shares[self._target.is_safe(self._places((shares + 0.5**halving) * unsafe))] += 0.5**halving
        return np.asarray(np.maximum(shares, 0.5 ** (_HALVINGS + 1)) * unsafe)

    def best(self, report: Callable[[int], None]) -> tuple[Faces, float]:
        """With the least chance in it. More faces are taken only if they add enough."""
        most = max(DESIGN.most_faces - 2 * len(self._target.domain.names), DESIGN.slanted_faces)
        best_rows, best_share = None, -math.inf
        for stage, count in enumerate((most // 4, most // 2, most), 1):
            self._grow(self._n_bounds + count, _ROUNDS * (2 if count == most else 1))
            rows = self._drawn_in(self._rows)
            share = float(self._weights @ (_gauges(rows, self._safe) <= 1))
            if share > best_share + DESIGN.worth_more_faces:
                best_rows, best_share = rows, share
            report(stage)
            if best_share > 1 - 2 * DESIGN.worth_more_faces:
                break
        assert best_rows is not None
        risky = self._worst(best_rows, self._on_the_rim(best_rows, 5 * _PROBES))
        worst = float(self._target.chances(self._places(risky)).min())
        is_wall = np.isclose(best_rows[: self._n_bounds], self._walls[: self._n_bounds], 1e-9, 1e-12).all(
            axis=1
        )
        best_rows = np.delete(best_rows, np.flatnonzero(is_wall), axis=0)
        return self._with_short_bounds(best_rows @ np.linalg.inv(self._axes).T), worst

    def _with_short_bounds(self, normals: Floats) -> Faces:
        """Each is rounded inwards, as it is printed."""
        domain = self._target.domain
        factors = normals / domain.ranges
        units = np.abs(factors)[np.arange(len(factors)), np.abs(normals).argmax(axis=1)]
        bounds = (1 + factors @ domain.settings(self._centre[None])[0, domain.free]) / units
        steps = 10.0 ** np.floor(np.log10(DESIGN.rounding / 2 / units))
        return Faces(normals, 1 + normals @ self._centre - bounds % steps * units)

    def _grow(self, count: int, rounds: int) -> None:
        for turn, pace in enumerate(np.geomspace(*_PACES, rounds)):
            if turn < rounds / 2:
                self._rows = self._needed(self._rows)
                while (
                    len(self._rows) < count
                    and (gauges := _gauges(self._rows, self._stops)).min(initial=1) < 0.98
                ):
                    is_inside = gauges < (1 + gauges.min()) / 2
                    stop = self._stops[is_inside][np.linalg.norm(self._stops[is_inside], axis=1).argmin()]
                    self._rows = np.vstack([self._rows, stop / (stop @ stop)])
            self._move(pace, self._price(pace))
            stops = np.vstack([self._stops, self._probed(self._rows, _PROBES)])
            self._stops = stops[np.argsort(_gauges(self._rows, stops), kind="stable")[:_MOST_STOPS]]

    def _price(self, pace: float) -> float:
        """Of a stop inside, beside all safe places together."""
        if self._target.is_strict:
            return _PRICE * _PACES[1] / pace
        return float(_ODDS * _BEYOND ** len(self._centre) / (self._n_probes + _PROBES))

    def _move(self, pace: float, price: float) -> None:
        """By Adam (Kingma and Ba 2015). Only the face that gives a place its gauge feels that place."""
        ways = np.vstack([self._safe, self._stops])
        rows = self._rows
        walls = self._walls[: self._n_bounds]
        least = np.linalg.norm(walls, axis=1, keepdims=True)
        upright = walls / least
        drift = np.zeros_like(rows)
        unrest = np.zeros((len(rows), 1))
        for step in range(1, _STEPS + 1):
            heights = ways @ rows.T
            faces = heights.argmax(axis=1)
            safe, stops = np.split(heights[np.arange(len(ways)), faces], [len(self._safe)])
            fading = (1 - np.tanh((1 - safe) / (2 * _SOFTNESS)) ** 2) / (4 * _SOFTNESS)
            pushes = np.append(-self._weights * fading, price * (stops < 1))
            force = np.column_stack([np.bincount(faces, pushes * own, len(rows)) for own in ways.T])
            along = (force[: len(walls)] * upright).sum(axis=1, keepdims=True)
            force[: len(walls)] = along * upright * self._may_move[:, None]
            drift += 0.3 * (force - drift)
            unrest += ((force**2).mean(axis=1, keepdims=True) - unrest) / step
            rows = (
                rows
                + pace * np.linalg.norm(rows, axis=1, keepdims=True) * drift / (np.sqrt(unrest) + 1e-12) / 2
            )
            rows[: len(walls)] = upright * np.maximum(
                np.linalg.norm(rows[: len(walls)], axis=1, keepdims=True), least
            )
        self._rows = rows

    def _with_walls(self, rows: Floats) -> Floats:
        """Those that are no bounds, as where a mixture's last share runs out."""
        return np.vstack([rows, self._walls[self._n_bounds :]])

    def _corners(self, rows: Floats) -> Floats:
        """Each is a face of the polar polytope, whose corners are the rows."""
        poles = self._with_walls(rows)
        if poles.shape[1] == 1:
            return np.array([[1 / poles.min()], [1 / poles.max()]])
        # Only their directions are taken, since Qhull may have had to shake the poles.
        return self._onto_faces(rows, qhull(poles).equations[:, :-1])

    def _needed(self, rows: Floats) -> Floats:
        """The bounds, and the other faces that touch the block."""
        touches = (self._corners(rows) @ rows.T).max(axis=0) > 1 - 1e-9
        return np.asarray(rows[touches | (np.arange(len(rows)) < self._n_bounds)])

    def _onto_faces(self, rows: Floats, ways: Floats) -> Floats:
        return np.asarray(ways / _gauges(self._with_walls(rows), ways)[:, None].clip(1e-12))

    def _probes(self, rows: Floats, count: int) -> Floats:
        return self._on_the_rim(rows, count) if self._target.is_strict else self._at_random(rows, count)

    def _at_random(self, rows: Floats, count: int) -> Floats:
        """Evenly spread in the block, and near the runs."""
        rows = self._with_walls(rows)
        starts = np.vstack([0 * self._centre, self._safe[_gauges(rows, self._safe) < 1]])
        even = walked(Faces(rows, np.ones(len(rows))), starts[np.arange(count) % len(starts)], self._random)
        near = self._ways(self._target.domain.near_runs(4 * count, self._random))
        return np.vstack([even, near[_gauges(rows, near) <= 1][:count]])

    def _on_the_rim(self, rows: Floats, count: int) -> Floats:
        """Corners, and as many points on and between the faces."""
        corners = self._corners(rows)
        count = min(count, 4 * len(corners) + count // 4)
        pairs = corners[self._random.integers(len(corners), size=(2, count // 2))]
        between = pairs[0] + self._random.random((count // 2, 1)) * (pairs[1] - pairs[0])
        return np.vstack(
            [self._random.permutation(corners)[:count], between, self._onto_faces(rows, between)]
        )

    def _loosened(self, rows: Floats) -> Floats:
        """So that probes also show what a face would take in if it moved out."""
        return np.vstack([rows / _BEYOND, self._walls[: self._n_bounds]])

    def _probed(self, rows: Floats, count: int) -> Floats:
        if self._target.is_strict:
            probes = self._on_the_rim(rows, count)
        else:
            probes = self._at_random(self._loosened(rows), count)
            self._n_probes += len(probes)
        return self._first_stops(probes[~self._target.is_safe(self._places(probes))])

    def _drawn_in(self, rows: Floats) -> Floats:
        """With short factors, and so far in that fresh probes and a search for the worst place find no stop."""
        rows = self._shortened(rows)
        stops = self._stops if self._target.is_strict else self._stops[:0]
        room = 0.002
        while True:
            rows = self._cutting(rows, stops, 1 + room)
            room *= 1.15  # or an edge that grazes the unsafe set would be whittled away for ever
            probes = self._probes(rows, 5 * _PROBES)
            too_risky = self._too_risky(probes)
            if self._target.is_strict and not len(too_risky):
                too_risky = self._too_risky(self._worst(rows, probes))
            allowed = 0 if self._target.is_strict else int(DESIGN.corners * len(probes))
            if len(too_risky) <= allowed:
                return self._needed(rows)
            deepest_first = too_risky[np.argsort(_gauges(rows, too_risky), kind="stable")]
            stops = self._first_stops(deepest_first[: len(too_risky) - allowed * 3 // 4])

    def _too_risky(self, ways: Floats) -> Floats:
        return ways[self._target.chances(self._places(ways)) < self._target.least]

    def _cutting(self, rows: Floats, stops: Floats, gauge: float) -> Floats:
        """For each stop inside, the face that loses least by it moves in until the stop has this gauge."""
        rows = rows.copy()
        while len(stops := stops[_gauges(rows, stops) < 1]):
            heights = rows @ stops[_gauges(rows, stops).argmin()]
            near = np.flatnonzero(heights >= heights.max() / 2)
            is_inside = _gauges(rows, self._safe) <= 1
            losses = self._weights[is_inside] @ (self._safe[is_inside] @ rows[near].T * gauge > heights[near])
            face = near[np.lexsort([-heights[near], losses])[0]]
            rows[face] *= gauge / heights[face]
        return rows

    def _worst(self, rows: Floats, probes: Floats) -> Floats:
        def inside(ways: Floats) -> Floats:
            return np.asarray(ways / _gauges(self._with_walls(rows), ways)[:, None].clip(1))

        def risks(ways: Floats) -> Floats:
            return -self._target.chances(self._places(ways))

        return climbed(risks, probes, inside, self._random)

    def _shortened(self, rows: Floats) -> Floats:
        """Such that in the settings' own units, the factor with the greatest effect is 1, and the others are short."""
        to_settings = np.linalg.inv(self._axes).T / self._target.domain.ranges
        spans = np.linalg.norm(self._axes, axis=0) * self._target.domain.ranges
        shortened = []
        for factors in rows @ to_settings:
            unit = abs(factors[np.abs(factors * self._target.domain.ranges).argmax()])
            digits = np.ceil(-np.log10(DESIGN.rounding * np.abs(factors * spans).max() / unit / spans))
            rounded = [round(factor / unit, int(own)) for factor, own in zip(factors, digits, strict=True)]
            shortened.append(np.array(rounded) * unit)
        return np.asarray(np.reshape(shortened, rows.shape) @ np.linalg.inv(to_settings))


def _gauges(rows: Floats, ways: Floats) -> Floats:
    return np.asarray((ways @ rows.T).max(axis=1, initial=0))
