"""Groups of nearby rows that a union gets wrong together.

Where the union has no block yet, they are the blocks of a weakly convex hull: the connected groups of those positives
that their neighbours vouch for. The hull finds separate regions well, and the likelihood then finds their faces.
"""

import numpy as np

from weakhull.basics import Floats, Ints
from weakhull.engines.regions._problem import FEW, Problem
from weakhull.engines.regions._union import Union

_BINS = 16
_FEWEST = 3  # rows in a group


class Neighbours:
    """In the few columns that tell most of the labels. They are the same for either class."""

    def __init__(self, problem: Problem) -> None:
        from scipy.spatial import KDTree

        labels = problem.rows.labels[problem.row_orders.orders]
        starts = np.unique(np.linspace(0, labels.shape[1], _BINS + 1).astype(int))
        telling = (np.add.reduceat(labels, starts[:-1], axis=1, dtype=float) / np.diff(starts)).var(axis=1)
        columns = np.argsort(-telling, kind="stable")[:FEW]
        points = (
            problem.row_orders.by_row[:, columns]
            * (telling[columns] / (telling.max() + 1e-12) + 1e-3) ** 0.25
        )
        # Many equal points would make one leaf of the tree, which each of them would search in full.
        points += np.random.default_rng(0).normal(0, 1e-6, points.shape)
        count = min(max(round(len(points) ** 0.33), 4), len(points))
        self._near: Ints = KDTree(points).query(points, count)[1].reshape(len(points), count)
        self._weights = problem.rows.weights[self._near]
        self._weights /= self._weights.sum(axis=1, keepdims=True).clip(1e-300)

    def _mean(self, values: Floats) -> Floats:
        return np.asarray(np.einsum("ij,ij->i", values[self._near], self._weights))

    def wrong_groups(self, union: Union, label: int) -> list[Ints]:
        """Where the neighbours vote for this label and the union is against it. The largest is first."""
        from scipy.sparse import csr_array
        from scipy.sparse.csgraph import connected_components

        is_own = (union.problem.rows.labels == label).astype(float)
        expected = np.abs(1 - label - union.link.probabilities(union.depths))
        is_wrong = (self._mean(is_own) > 0.5) & (expected < 0.5) & (self._mean(is_own - expected) > 0.25)
        if not len(rows := np.flatnonzero(is_wrong)):
            return []
        near = self._near[rows]
        tails, ranks = np.nonzero(is_wrong[near])
        heads = np.searchsorted(rows, near[tails, ranks])
        graph = csr_array((np.ones(len(tails)), (tails, heads)), shape=(len(rows),) * 2)
        owners = connected_components(graph, directed=False)[1]
        sizes = np.bincount(owners)
        return [rows[owners == own] for own in np.argsort(-sizes, kind="stable") if sizes[own] >= _FEWEST]
