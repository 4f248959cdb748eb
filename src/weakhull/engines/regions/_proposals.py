"""Changes that may lower a union's score. Each is only a start, from which the faces are then fitted."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from weakhull.basics import Array, Floats, Ints
from weakhull.engines.regions._newton import REACH
from weakhull.engines.regions._problem import FEW, PRIOR, Problem
from weakhull.engines.regions._stepwise import select_terms
from weakhull.engines.regions._union import ScoredBlock, Union

_SCREENED = 12  # new terms among which a face may choose at once
_CLEAR = 2.0  # a depth at which a row is plainly on one side
_MOST_PEELS = 12


class Bend(NamedTuple):
    """A face f becomes the two faces f + `change` and f − `change`."""

    promise: float  # a score statistic
    face: int
    change: Floats


class QuadraticModel:
    """The rows that one face decides, and a quadratic model of their loss."""

    def __init__(self, union: Union, face: int) -> None:
        """Of a face of the last block."""
        block, problem = union.blocks[-1], union.problem
        is_decided = (block.deciding == face) & (block.depths >= union.depths)
        rows = np.flatnonzero(is_decided & (np.abs(block.depths) < REACH - _CLEAR))
        self._problem = problem
        self._place = face
        self._face = block.faces[face]
        self._slopes = union.at(block.depths[rows], 1, rows)
        self._information = union.at(block.depths[rows], 2, rows)
        self._mass = self._information.sum() + 1e-9
        values = problem.row_orders.by_row[rows]
        self._centre = self._information @ values / self._mass
        self._values = values - self._centre
        self._used = np.flatnonzero(self._face[:-1])
        self._ridge = PRIOR.strength / (PRIOR.spread + (self._face[self._used] ** 2).mean())
        sources, alone = problem.language.sources, problem.language.alone
        self._allowed = sources == sources[self._used[0]] if alone[self._used[0]] else ~alone

    def _screened(self, gradient: Floats, penalties: Floats) -> Ints:
        """The unused columns with the greatest score statistics, given the used ones."""
        others, used = np.flatnonzero(self._allowed & (self._face[:-1] == 0)), self._used
        if len(others) <= _SCREENED:
            return others
        cross = (self._values[:, used].T * self._information) @ self._values
        explained = np.linalg.solve(cross[:, used] + self._ridge * np.eye(len(used)), cross)
        left = self._information @ self._values**2 - (cross * explained).sum(axis=0) + self._ridge
        pulls = gradient - (gradient[used] + self._ridge * self._face[used]) @ explained
        return others[np.argsort((penalties - pulls**2 / left / 2)[others], kind="stable")[:_SCREENED]]

    def with_best_terms(self, strictness: float) -> Floats:
        face = self._face
        gradient = self._slopes @ self._values
        penalties = strictness * self._problem.penalties
        columns = np.append(self._used, self._screened(gradient, penalties))
        values, system = self._values[:, columns], np.zeros((len(columns) + 1,) * 2)
        system[:-1, :-1] = (values.T * self._information) @ values
        system[-1, :-1] = system[:-1, -1] = system[:-1, :-1] @ face[columns] - gradient[columns]
        system += self._ridge * np.eye(len(system))
        signs = self._problem.rows.signs
        start = system
        while True:  # the penalties rise until the terms are few enough
            system = start.copy()
            chosen = face[columns] != 0
            select_terms(system, penalties[columns], signs[columns], chosen)
            if chosen.sum() <= max(self._problem.language.most_terms, len(self._used)):
                break
            penalties = 1.5 * penalties
        new = np.zeros_like(face)
        new[columns[chosen]] = system[-1, :-1][chosen]
        if (chosen == (face[columns] != 0)).all() or not new.any() or (new * signs < 0).any():
            return np.asarray(face)
        new[-1] = face[-1] + (face - new)[:-1] @ self._centre
        return np.asarray(new)

    def _curved_columns(self) -> Ints:
        """Those along which the errors curve most, with the used ones preferred."""
        columns = np.flatnonzero(self._allowed)
        used = self._used
        squares = self._values**2
        if len(columns) <= FEW + 2:
            return columns
        pulls = (self._values[:, used].T * self._slopes) @ self._values
        pulls /= np.sqrt((squares[:, used].T * self._information) @ squares + 1)
        own = np.abs(self._slopes @ squares) / np.sqrt(self._information @ squares**2 + 1)
        telling = np.maximum(np.abs(pulls).max(axis=0), own) + 3 * (self._face[:-1] != 0)
        return columns[np.argsort(-telling[columns], kind="stable")[: np.clip(len(used), FEW, 2 * FEW) + 2]]

    def bends(self) -> tuple[Bend, Bend]:
        """Into a corner, and into a dent: along the two ends of the spectrum of Σ slope · z·zᵀ.

        This is the splitting matrix of Liu, Wu and Wang (2019), "Splitting steepest descent for growing neural
        architectures".
        """
        values = self._values[:, columns := self._curved_columns()]
        spread = (values.T * self._information) @ values / self._mass + 1e-3 * np.eye(len(columns))
        variances, axes = np.linalg.eigh(spread)
        white = axes / np.sqrt(variances)
        pulls, ways = np.linalg.eigh(white.T @ ((values.T * self._slopes) @ values) @ white)
        changes = np.zeros((2, len(self._face)))
        changes[:, columns] = (white @ ways[:, [-1, 0]]).T
        changes[:, -1] = -changes[:, :-1] @ self._centre
        corner = dent = 0.0
        if self._mass >= 0.5:
            corner, dent = np.array([pulls[-1], -pulls[0]]) / np.sqrt(self._mass)
        return Bend(corner, self._place, changes[0]), Bend(dent, self._place, changes[1])


def _best_cut(problem: Problem, value: Callable[..., Floats], *amounts: Floats) -> tuple[float, Floats]:
    """The face of one term whose kept rows have the greatest `value` of their sums of some amounts."""
    (columns, places), orders = problem.row_orders.cuts, problem.row_orders.orders
    sums = [np.cumsum(np.take(amount.astype(np.float32), orders), axis=1) for amount in amounts]
    below = [one[columns, places] for one in sums]
    above = [one[columns, -1] - low for one, low in zip(sums, below, strict=True)]
    signs = problem.rows.signs[columns]
    values = np.where([signs >= 0, signs <= 0], [value(*above), value(*below)], -np.inf)
    side, cut = divmod(int(values.argmax()), len(columns))
    column, face = columns[cut], np.zeros(len(problem.rows.values))
    face[column] = 1 - 2 * side
    face[-1] = (
        -face[column] * problem.rows.values[column, orders[column, places[cut] : places[cut] + 2]].mean()
    )
    return float(values[side, cut]), face


def with_cut(union: Union, others: Union) -> Floats | None:
    """The faces of the last block, and one of one term that cuts off negatives."""
    problem, block = union.problem, union.blocks[-1]
    gains = union.at(np.maximum(others.depths, np.minimum(block.depths, -_CLEAR))) - union.losses
    kept, face = _best_cut(problem, lambda gain: gain, gains)
    if kept - gains.sum() < problem.penalty or not (is_near := block.depths > -_CLEAR).any():
        return None
    spread = problem.rows.values[face[:-1].nonzero()[0][0], is_near].std()
    return np.vstack([block.faces, face * 2 * _CLEAR / (spread + 1e-3)])


def with_own_face(problem: Problem, faces: Floats) -> Floats | None:
    """The condition that weighs most in a sum leaves it, and becomes a face of its own."""
    pulls = np.abs(faces[:, :-1]) * problem.language.are_conditions * problem.are_mixed(faces)[:, None]
    if pulls.max() < _CLEAR:
        return None
    face, column = np.unravel_index(pulls.argmax(), pulls.shape)
    faces, factor = np.vstack([faces, np.zeros_like(faces[0])]), faces[face, column]
    best = (factor * problem.rows.values[column]).max()
    faces[face, [column, -1]] += -factor, best
    faces[-1, [column, -1]] = factor, abs(factor) - best
    return faces


def peeled(union: Union) -> Floats | None:
    """A box with more positives than the union expects, found one side at a time.

    As in Friedman and Fisher (1999), "Bump hunting in high-dimensional data".
    """
    problem, rows = union.problem, union.problem.rows
    expected = union.link.probabilities(union.depths) if union.blocks else problem.base_rate
    excess, variance = (
        (rows.labels - expected) * rows.weights,
        (expected + 0.02) * (1 - expected) * rows.weights,
    )
    kept = np.ones(len(excess), bool)
    faces = list[Floats]()
    best = 0.0
    while len(faces) < min(problem.language.most_faces, _MOST_PEELS):
        statistic, face = _best_cut(
            problem,
            lambda more, spread: more * np.abs(more) / (np.abs(spread) + 1),
            excess * kept,
            variance * kept,
        )
        column = face[:-1].nonzero()[0][0]
        inside = kept & (face[column] * rows.values[column] + face[-1] > 0)
        if statistic < 1.03 * best + 2 * problem.penalty or not inside.any():
            break
        faces.append(face)
        best, kept = statistic, inside
    if not faces:
        return None
    heights = np.array(faces) @ rows.values[:, kept].mean(axis=1)
    return np.asarray(faces * (_CLEAR / (heights[:, None] + 1e-3)))


def boxed(problem: Problem, members: Ints) -> Floats:
    """The box around some rows, along their own axes, in the few columns in which they stand out."""
    points = problem.row_orders.by_row[members].astype(float)
    spread = points.var(axis=0) + 0.05
    columns = np.argsort(np.log(spread) - spread - points.mean(axis=0) ** 2, kind="stable")[:FEW]
    centre = points[:, columns].mean(axis=0)
    centred = points[:, columns] - centre
    covariance = centred.T @ centred / len(points) + 1e-3 * np.eye(len(columns))
    is_upright = problem.language.alone[columns].any() or problem.rows.signs[columns].any()
    variances, axes = (
        (np.diag(covariance), np.eye(len(columns))) if is_upright else np.linalg.eigh(covariance)
    )
    faces = np.zeros((2 * len(columns), len(problem.rows.values)))
    faces[:, columns] = _CLEAR * np.vstack([axes.T, -axes.T]) / np.tile(np.sqrt(variances), 2)[:, None]
    faces[:, -1] = 2 * _CLEAR - faces[:, columns] @ centre
    return faces


def cleft(problem: Problem, block: ScoredBlock, dent: Ints) -> Iterator[Floats]:
    """The two halves of a block, one on each side of some negatives in it."""
    from scipy.linalg import eigh

    points, columns = problem.row_orders.by_row, np.flatnonzero(block.faces[:, :-1].any(axis=0))
    centre = points[dent].mean(axis=0, dtype=float)
    own = (points[(block.depths > 0) & (problem.rows.labels == 1)] - centre)[:, columns]
    hole, middle = (points[dent] - centre)[:, columns], own.mean(axis=0)
    # The direction in which the block is wide, the dent is thin, and the dent is near the block's middle.
    wide = (own - middle).T @ (own - middle) / len(own) + 1e-4 * np.eye(len(columns))
    thin = hole.T @ hole / len(hole) + 3 * np.outer(middle, middle) + 0.05 * np.diag(np.diag(wide))
    ratios = np.diag(wide) / np.diag(thin)
    is_upright = problem.language.alone[columns].any()
    way = np.eye(len(columns))[ratios.argmax()] if is_upright else eigh(wide, thin)[1][:, -1]
    for sign in (1, -1):
        face = np.zeros(len(problem.rows.values))
        face[columns] = sign * _CLEAR * way / (np.abs(hole @ way).mean() + 1e-3)
        face[-1] = -face[:-1] @ centre - _CLEAR
        yield np.vstack([block.faces, face])


def merged(problem: Problem, first: ScoredBlock, second: ScoredBlock, inside: Array) -> Floats:
    """Those faces of two blocks that hold nearly all the rows `inside`."""
    both = np.vstack([first.faces, second.faces])
    return np.asarray(both[(both @ problem.rows.values[:, inside] > -1).mean(axis=1) > 0.9])
