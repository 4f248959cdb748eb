"""A few polytopes of few faces that fill as much of the safe set as they can, and hold no unsafe place.

A block has a safe centre, and each face is a row a, such that the block is where a·z ≤ 1 for the way z from the centre.
The greatest a·z is a place's *gauge*. Faces move to take in safe places, and to keep out *stops*: the places at which
a way from the centre turns unsafe. The block's own corners and faces are probed for new stops, again and again.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from weakhull.basics import Bools, Floats
from weakhull.basics._tuning import DESIGN
from weakhull.design._domain import Domain
from weakhull.design._safe_set import Chances, IsSafe, SafeSample, climbed
from weakhull.geometry._faces import Faces, qhull

_ROUNDS = 10  # of probes, for each number of faces
_STEPS = 20  # of the faces, in a round
_PROBES = 1200
_MOST_STOPS = 5000
_HALVINGS = 7
_SOFTNESS = 0.04  # of the gauge, over which a safe place fades out of the block
_PRICE = 0.04  # of a stop inside, beside all safe places together
_TRIALS = 40  # centres


class Target(NamedTuple):
    """The set to fill."""

    domain: Domain
    is_safe: IsSafe
    chances: Chances
    sample: SafeSample


def inscribed(target: Target, random: np.random.Generator, report: Callable[[int], None]) -> list[Faces]:
    """On places, and without the walls. `report` gets the stages that are done, up to three a block."""
    sample = target.sample
    is_left = np.ones(len(sample.safe), bool)
    blocks: list[Faces] = []
    while len(blocks) < DESIGN.most_blocks and sample.weights[is_left].sum() >= DESIGN.least_gain:
        wanted = _seen_from_a_centre(target, is_left, random)
        if blocks and sample.weights[wanted.is_seen & is_left].sum() < DESIGN.least_gain:
            break
        faces = _Block(target, wanted, is_left, random).best(lambda stage: report(3 * len(blocks) + stage))
        is_gained = is_left & (faces.depths(sample.safe) >= 0)
        if blocks and sample.weights[is_gained].sum() < DESIGN.least_gain:
            break
        blocks.append(faces)
        is_left &= ~is_gained
    return blocks


class _Outlook(NamedTuple):
    centre: Floats
    is_seen: Bools  # for each safe place: whether the way there stays safe


def _are_seen(target: Target, starts: Floats, ends: Floats) -> Bools:
    return np.asarray(
        np.all([target.is_safe(starts + share * (ends - starts)) for share in (0.25, 0.5, 0.75)], axis=0)
    )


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
        self._rows = np.empty((0, width))

    def _ways(self, places: Floats) -> Floats:
        return np.asarray((places - self._centre) @ np.linalg.inv(self._axes))

    def _places(self, ways: Floats) -> Floats:
        return np.asarray(self._centre + ways @ self._axes)

    def _first_stops(self, unsafe: Floats) -> Floats:
        """On the way to each of these, a safe place just before an unsafe one."""
        shares = np.zeros((len(unsafe), 1))
        for halving in range(1, _HALVINGS + 1 if len(unsafe) else 0):
            shares[self._target.is_safe(self._places((shares + 0.5**halving) * unsafe))] += 0.5**halving
        return np.asarray(np.maximum(shares, 0.5 ** (_HALVINGS + 1)) * unsafe)

    def best(self, report: Callable[[int], None]) -> Faces:
        """More faces are taken only if they add enough."""
        most = max(DESIGN.most_faces - len(self._walls), DESIGN.slanted_faces)
        best_rows, best_share = None, -math.inf
        for stage, count in enumerate((most // 4, most // 2, most), 1):
            self._grow(count, _ROUNDS * (2 if count == most else 1))
            rows = self._drawn_in(self._rows)
            share = float(self._weights @ (_gauges(rows, self._safe) <= 1))
            if share > best_share + DESIGN.worth_more_faces:
                best_rows, best_share = rows, share
            report(stage)
            if best_share > 1 - 2 * DESIGN.worth_more_faces:
                break
        assert best_rows is not None
        return self._with_short_bounds(best_rows @ np.linalg.inv(self._axes).T)

    def _with_short_bounds(self, normals: Floats) -> Faces:
        """Each is rounded inwards, as it is printed."""
        domain = self._target.domain
        factors = normals / domain.ranges
        units = np.abs(factors)[np.arange(len(factors)), np.abs(normals).argmax(axis=1)]
        bounds = (1 + factors @ domain.settings(self._centre[None])[0, domain.free]) / units
        steps = 10.0 ** np.floor(np.log10(DESIGN.rounding / 2 / units))
        return Faces(normals, 1 + normals @ self._centre - bounds % steps * units)

    def _grow(self, count: int, rounds: int) -> None:
        for turn, pace in enumerate(np.geomspace(0.05, 0.004, rounds)):
            if turn < rounds / 2:
                self._rows = self._needed(self._rows)
                while (
                    len(self._rows) < count
                    and (gauges := _gauges(self._rows, self._stops)).min(initial=1) < 0.98
                ):
                    is_inside = gauges < (1 + gauges.min()) / 2
                    stop = self._stops[is_inside][np.linalg.norm(self._stops[is_inside], axis=1).argmin()]
                    self._rows = np.vstack([self._rows, stop / (stop @ stop)])
            if len(self._rows):
                self._move(pace)
            stops = np.vstack([self._stops, self._probed(self._rows, _PROBES)])
            self._stops = stops[np.argsort(_gauges(self._rows, stops), kind="stable")[:_MOST_STOPS]]

    def _move(self, pace: float) -> None:
        """By Adam (Kingma and Ba 2015). Only the face that gives a place its gauge feels that place."""
        ways = np.vstack([self._safe, self._stops])
        rows = self._rows
        drift = np.zeros_like(rows)
        unrest = np.zeros((len(rows), 1))
        for step in range(1, _STEPS + 1):
            heights = ways @ rows.T
            faces = heights.argmax(axis=1)
            safe, stops = np.split(heights[np.arange(len(ways)), faces], [len(self._safe)])
            fading = (1 - np.tanh((1 - safe) / (2 * _SOFTNESS)) ** 2) / (4 * _SOFTNESS)
            pushes = np.append(-self._weights * fading, _PRICE * (stops < 1))
            force = np.column_stack([np.bincount(faces, pushes * own, len(rows)) for own in ways.T])
            drift += 0.3 * (force - drift)
            unrest += ((force**2).mean(axis=1, keepdims=True) - unrest) / step
            rows = (
                rows
                + pace * np.linalg.norm(rows, axis=1, keepdims=True) * drift / (np.sqrt(unrest) + 1e-12) / 2
            )
        self._rows = rows

    def _corners(self, rows: Floats) -> Floats:
        """Each is a face of the polar polytope, whose corners are the rows."""
        poles = np.vstack([rows, self._walls])
        if poles.shape[1] == 1:
            return np.array([[1 / poles.min()], [1 / poles.max()]])
        planes = qhull(poles).equations
        return np.asarray(-planes[:, :-1] / planes[:, -1:])

    def _needed(self, rows: Floats) -> Floats:
        """Those that touch the block."""
        return np.asarray(rows[(self._corners(rows) @ rows.T).max(axis=0, initial=0) > 1 - 1e-9])

    def _onto_faces(self, rows: Floats, ways: Floats) -> Floats:
        return np.asarray(ways / _gauges(np.vstack([rows, self._walls]), ways)[:, None].clip(1e-12))

    def _probes(self, rows: Floats, count: int) -> Floats:
        """Corners, and as many points on and between the faces."""
        corners = self._corners(rows)
        count = min(count, 4 * len(corners) + count // 4)
        pairs = corners[self._random.integers(len(corners), size=(2, count // 2))]
        between = pairs[0] + self._random.random((count // 2, 1)) * (pairs[1] - pairs[0])
        return np.vstack(
            [self._random.permutation(corners)[:count], between, self._onto_faces(rows, between)]
        )

    def _probed(self, rows: Floats, count: int) -> Floats:
        return self._stops_before(self._probes(rows, count))

    def _stops_before(self, probes: Floats) -> Floats:
        return self._first_stops(probes[~self._target.is_safe(self._places(probes))])

    def _drawn_in(self, rows: Floats) -> Floats:
        """With short factors, and so far in that fresh probes and a search for the worst place find no stop."""
        rows = self._shortened(rows)
        stops = self._stops
        while True:
            rows = _cutting(rows, stops)
            probes = self._probes(rows, 10 * _PROBES)
            if not len(stops := self._stops_before(probes)):
                stops = self._stops_before(self._worst(rows, probes))
            if not len(stops):
                return self._needed(rows)

    def _worst(self, rows: Floats, probes: Floats) -> Floats:
        def inside(ways: Floats) -> Floats:
            return np.asarray(ways / _gauges(np.vstack([rows, self._walls]), ways)[:, None].clip(1))

        def risks(ways: Floats) -> Floats:
            return -self._target.chances(self._places(ways))

        return climbed(risks, probes[-4 * _PROBES :], inside, self._random)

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


def _cutting(rows: Floats, stops: Floats) -> Floats:
    """The faces, moved in until no stop is inside. A stop that no face comes near gets one of its own."""
    rows = rows.copy()
    while len(stops := stops[_gauges(rows, stops) < 1]):
        stop = stops[_gauges(rows, stops).argmin()]
        heights = rows @ stop
        if heights.max(initial=0) > 0.1:
            rows[heights.argmax()] *= 1.002 / heights.max()
        else:
            rows = np.vstack([rows, 1.002 * stop / (stop @ stop)])
    return rows
