"""Classes for all vertices of a graph, from a few labelled ones."""

import math
from functools import cached_property
from typing import Any, Self

import numpy as np

from weakhull.basics import Array, Bools, Floats, Ints, NoConsistentHull, _arguments, counted, rounded, warn
from weakhull.basics._documents import Document, expect, field, list_field, numbers
from weakhull.engines._tolerance import reach
from weakhull.estimators._base import Classifier, need_fitted
from weakhull.estimators._models import VertexModel
from weakhull.estimators.learners._pure import majority
from weakhull.hulls._chain import hull
from weakhull.hulls._hull import Hull
from weakhull.hulls._learn import learn
from weakhull.protocols._space import read_space
from weakhull.spaces._finite import FiniteSpace
from weakhull.spaces._graph import Graph


def _pull(space: FiniteSpace, known: Ints) -> Floats:
    """In a graph, how often a random walk of three steps from each vertex is expected to meet these."""
    visits = np.zeros(space._count)
    if isinstance(space, Graph):
        tails, heads, _ = space._point_edges
        tails, heads = np.concatenate([[tails, heads], [heads, tails]], axis=1)
        degree = np.maximum(np.bincount(tails, minlength=space._count), 1)
        for _step in range(3):
            visits[known] += 1
            visits = np.bincount(tails, visits[heads], space._count) / degree
    return visits


class VertexClassifier(Classifier):
    """One hull for each class in a graph. X is a list of vertex names.

    A vertex takes the class of the hull that holds it, or else of the nearest hull. Among hulls that tie, the
    class with the nearest labelled vertex wins, then the one that a short random walk meets most, then the larger.

    Parameters
    ----------
    graph : Graph, FiniteMetric or graph
        The space, or anything that `Graph` takes, whose edges then count as hops.
    strategy : {"local", "global"}, default "local"
        As in `weakhull.learn`.
    outside : {"nearest", "abstain"}, default "nearest"
        A vertex in no hull takes the nearest hull's class, or None.
    noise : float or "auto", default 0
        As in `weakhull.learn`.
    min_support : int, default 1
        As in `weakhull.learn`.

    Attributes
    ----------
    hulls_ : list of Hull
        One for each class in `classes_`.
    coverage_ : float
        The share of all vertices that lie in a hull.
    metadata_ : dict
        Entries of your own, saved with the model.

    Examples
    --------
    >>> import weakhull as wh
    >>> path = wh.Graph([(vertex, vertex + 1) for vertex in range(9)])
    >>> wh.VertexClassifier(path).fit([0, 3, 8], ["left", "left", "right"]).predict([2, 5, 7]).tolist()
    ['left', 'left', 'right']
    """

    def __init__(
        self,
        graph: Any,
        strategy: str = "local",
        outside: str = "nearest",
        *,
        noise: float | str = 0.0,
        min_support: int = 1,
    ) -> None:
        self.graph = graph
        self.strategy = strategy
        self.outside = outside
        self.noise = noise
        self.min_support = min_support

    def fit(self, X: Any, y: Any) -> Self:
        """Learn from some vertices and their labels. A vertex with several labels takes the majority's.

        Parameters
        ----------
        X : vertices
            Their names.
        y : array-like
            The label of each.

        Returns
        -------
        VertexClassifier
            This classifier.

        Raises
        ------
        InputError
            A name is not in the graph, a label is missing, or a setting is not valid.
        NoConsistentHull
            The ε of a finite metric is so large that the classes overlap from the start.
        """
        _arguments.one_of(self.outside, "outside", ("nearest", "abstain"))
        space = self.graph if isinstance(self.graph, FiniteSpace) else Graph(self.graph)
        rows = space._read(X, "vertices")
        labels, classes = self._read_labels(y, len(rows))
        texts = {str(label).removesuffix(".0") for label in labels.tolist()}
        if "-1" in texts and not texts <= {"-1", "1", "+1"}:
            warn('The label -1 is taken as a class. If it means "unlabelled", leave those vertices out.')
        distinct, voted = majority(space._representatives(rows), classes)
        rows, voted = rows[distinct], voted[distinct]
        hulls = [self._hull(space, rows[voted == own], rows[voted != own]) for own in range(len(labels))]
        by_size = np.argsort(-np.bincount(classes), kind="stable")
        best, winner = np.full((3, space._count), math.inf), np.full(space._count, by_size[0])
        for own in by_size:
            to_hull, known = hulls[own]._region.nearest(np.arange(space._count))[1], rows[voted == own]
            here = np.array([to_hull, space._distances_from(known), 1 / (1 + _pull(space, known))])
            less, level = here * reach(1.0) < best, here <= best * reach(1.0)
            better = less[0] | (level[0] & (less[1] | (level[1] & less[2])))
            winner[better], best[:, better] = own, here[:, better]
        self.classes_, self.metadata_, self._cut_off = labels, {}, np.isinf(best[0])
        self._adopt(space, hulls, winner)
        self._warn_of_guesses(space._all())
        return self

    @cached_property
    def _cut_off(self) -> Bools:
        """For each point, whether no path leads from it to any hull. `fit` knows that already."""
        everyone = np.arange(self._space._count)
        return np.asarray(np.isinf([hull._region.nearest(everyone)[1] for hull in self.hulls_]).all(axis=0))

    def _warn_of_guesses(self, rows: Ints) -> None:
        if not self._abstains and (count := int(self._cut_off[rows].sum())):
            largest = self.classes_.tolist()[self._winner[rows[self._cut_off[rows]][0]]]
            warn(
                f"No path leads to a block from {counted(count, 'vertex', 'vertices')}. They get the class "
                f"{largest!r}, which is a guess. Label one in each part of the graph, or set outside to 'abstain'."
            )

    def _hull(self, space: FiniteSpace, positives: Ints, negatives: Ints) -> Hull:
        if not len(positives):  # outvoted everywhere
            return hull(space, [], space.tau)
        negative_names = space._names_of(negatives)
        settings: Any = {"strategy": self.strategy, "noise": self.noise, "min_support": self.min_support}
        try:
            return learn(space, space._names_of(positives), negative_names, **settings)
        except NoConsistentHull as error:
            raise NoConsistentHull(
                f"No consistent hull: already at θ = ε = {rounded(space.tau)}, point "
                f"{negative_names[error.negatives[0]]!r} is in the hull of another class. Lower the space's "
                "epsilon, or allow some noise.",
                tau=space.tau,
            ) from None

    def _adopt(self, space: FiniteSpace, hulls: list[Hull], winner: Ints) -> None:
        self._space, self.hulls_, self._winner = space, hulls, winner
        self._covered: Bools = np.zeros(space._count, bool)
        for one in hulls:
            self._covered |= one._region.block_of(np.arange(space._count)) >= 0
        self.coverage_ = float(self._covered[space._all()].mean())

    def covers(self, X: Any) -> Bools:
        """Whether each vertex lies in a hull.

        Parameters
        ----------
        X : vertices
            Their names.

        Returns
        -------
        numpy.ndarray of bool
            One for each vertex.

        Raises
        ------
        InputError
            A name is not in the graph.
        NotFittedError
            `fit` has not been called.
        """
        need_fitted(self)
        return self._covered[self._space._read(X, "vertices")]

    def predict(self, X: Any) -> Array:
        """The label of each vertex. One that no path joins to a hull gets the largest class, with a warning.

        Parameters
        ----------
        X : vertices
            Their names.

        Returns
        -------
        numpy.ndarray
            None where the model abstains.

        Raises
        ------
        InputError
            A name is not in the graph.
        NotFittedError
            `fit` has not been called.
        """
        need_fitted(self)
        rows = self._space._read(X, "vertices")
        self._warn_of_guesses(rows)
        return self._labels_of(np.where(self._covered[rows] | (not self._abstains), self._winner[rows], -1))

    def _model(self) -> VertexModel | None:
        return VertexModel(self) if hasattr(self, "hulls_") else None

    def _document(self) -> Document:
        return {
            **super()._document(),
            "settings": self._settings("graph"),
            "space": self._space._named_document(),
            "hulls": [hull._own_document() for hull in self.hulls_],
            "classes": self._winner[self._space._all()].tolist(),
        }

    @classmethod
    def _from_document(cls, document: Document, own_space: Any) -> Self:
        space = read_space(field(document, "space", dict))
        expect(isinstance(space, FiniteSpace), "the space is not a finite one")
        assert isinstance(space, FiniteSpace)
        model = cls(space)
        model._restore(document, "graph")
        hulls = [Hull._in_space(hull, space) for hull in list_field(document, "hulls", dict)]
        expect(len(hulls) == len(model.classes_), "the hulls do not fit the labels")
        classes = numbers(field(document, "classes", list), "the classes", (len(space),), len(hulls))
        winner = np.empty(space._count, np.int64)
        winner[space._all()] = classes
        model._adopt(space, hulls, winner)
        return model
