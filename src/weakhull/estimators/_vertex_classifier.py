"""Classes for all vertices of a graph, from a few labelled ones."""

import copy
import warnings
from functools import cached_property
from typing import Any, Self

import numpy as np

from weakhull.basics import (
    Array,
    Bools,
    Floats,
    InputError,
    Ints,
    Message,
    NoConsistentHull,
    _arguments,
    counted,
    rounded,
    some,
    warn,
)
from weakhull.basics._documents import Document, expect, field, list_field, numbers
from weakhull.estimators._base import need_fitted
from weakhull.estimators._classifier_base import Classifier
from weakhull.estimators._models import VertexModel
from weakhull.hulls._consistent import LearnSettings
from weakhull.hulls._hull import Hull
from weakhull.hulls._learn import learn_quietly
from weakhull.hulls._one_class import sample_of
from weakhull.hulls._spanning import hull
from weakhull.learners import _vertices as vertices
from weakhull.learners._pure import majority
from weakhull.protocols._abilities import blocks_at, holding, read_near, refined
from weakhull.protocols._choices import HULL, VOTES, Noise, Outside, Strategy
from weakhull.protocols._notes import Notes
from weakhull.protocols._pickling import State
from weakhull.protocols._space import Region, read_space, write_space
from weakhull.selection._folds import Fold, FoldRequest, fold_request, make_folds, remark_on_folds
from weakhull.selection._held_out import HeldOut, Predictions, held_out
from weakhull.spaces._finite import FiniteSpace
from weakhull.spaces._graph import Graph

_LARGE = 20_000  # points


class VertexClassifier(Classifier):
    """One hull for each class in a graph. X is a list of vertex names, or places if the graph has streets.

    A vertex takes the class of the hull that holds it, or else of the nearest hull. Among hulls that tie, the
    class with the nearest labelled vertex wins, then the one that a short random walk meets most, then the larger.
    A class that is not convex, but only surrounds the others, is the *background*. It gets no hull, and takes the
    vertices that the other classes' hulls leave. A labelled place becomes a vertex on its nearest street. Any other
    takes the class of the nearer end of its street, or None if no street is within reach.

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
    background : "auto", label or None, default "auto"
        "auto" lets held-out vertices find the background, if there is one. It finds none with `outside="abstain"`.
        None gives every class a hull.
    cv : int or splitter, optional
        As in `WeaklyConvexClassifier`. The folds make `fit` about six times as slow. So by default a space of over
        20,000 points has none, unless they are needed to choose a background or a learner.

    Attributes
    ----------
    hulls_ : list of Hull
        One for each class in `classes_`. The background's has no block.
    background_ : label or None
        The class that is the background.
    held_out_ : HeldOut or None
        How it did on held-out vertices.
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

    background: Any = None  # as in the pickles of releases that had no such setting
    _rest: int | None = None

    def __init__(
        self,
        graph: Any,
        strategy: Strategy = "local",
        outside: Outside = "nearest",
        *,
        noise: Noise = 0.0,
        min_support: int = 1,
        background: Any = "auto",
        cv: Any = None,
    ) -> None:
        self.graph = graph
        self.strategy = strategy
        self.outside = outside
        self.noise = noise
        self.min_support = min_support
        self.background = background
        self.cv = cv

    @property
    def background_(self) -> Any:
        """The label of the class that is the background, or None."""
        need_fitted(self)
        return None if self._rest is None else self.classes_.tolist()[self._rest]

    def fit(self, X: Any, y: Any, groups: Any = None) -> Self:
        """Learn from some vertices and their labels. A vertex with several labels takes the majority's.

        Parameters
        ----------
        X : vertices
            Their names.
        y : array-like
            The label of each.
        groups : array-like, optional
            A name for each vertex. The vertices of one group are held out together.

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
        space, (X,) = holding(space, vertices=X)
        rows = space._read(X, "vertices")
        labels, classes = self._read_labels(y, len(rows))
        texts = {str(label).removesuffix(".0") for label in labels.tolist()}
        if "-1" in texts and not texts <= {"-1", "1", "+1"}:
            warn(
                "The label -1 is taken as a class.",
                advice='If it means "unlabelled", leave those vertices out.',
            )
        request = fold_request(self.cv, groups, None, labels[classes])
        by_size = np.argsort(-np.bincount(classes), kind="stable")
        (learner, background), evidence = self._plan(space, rows, classes, labels.tolist(), by_size, request)
        rows, voted = _voted(space, rows, classes)
        everyone = np.arange(space._count)
        rest = background and background.own
        hulls = [
            self._hull(space, learner, rows[(voted == own) & (own != rest)], rows[voted != own])
            for own in range(len(labels))
        ]

        def claim_of(own: int) -> Floats:
            return vertices.claim(space, hulls[own], rows[voted == own], everyone)

        winner, distance = vertices.winners(claim_of, by_size, space._count, background)
        self.classes_ = labels
        self.metadata_ = {}
        self._cut_off = np.isinf(distance)
        self._rest = rest
        self._held_out = evidence
        self._adopt(space, hulls, winner)
        self._warn_of_guesses(space._all())
        return self

    def _plans(self, classes: Ints, labels: list[Any], by_size: Ints) -> list[vertices.Plan]:
        backgrounds: list[vertices.Background | None]
        if isinstance(self.background, str) and self.background == "auto":
            backgrounds = [None] if self._abstains else vertices.backgrounds(classes, by_size)
        elif self.background is None:
            backgrounds = [None]
        elif self.background in labels:
            backgrounds = vertices.as_background(labels.index(self.background))
        else:
            raise InputError(
                f"background is {self.background!r}.",
                advice=f"Give 'auto', None, or one of: {some(labels, 12)}.",
            )
        learners = [VOTES, HULL] if _arguments.noise(self.noise) == "auto" else [HULL]
        return [vertices.Plan(learner, one) for learner in learners for one in backgrounds]

    def _plan(
        self,
        space: FiniteSpace,
        rows: Ints,
        classes: Ints,
        labels: list[Any],
        by_size: Ints,
        request: FoldRequest,
    ) -> tuple[vertices.Plan, HeldOut | None]:
        plans = self._plans(_voted(space, rows, classes)[1], labels, by_size)
        if len(plans) == 1 and request.n_folds is None and space._count > _LARGE:
            return plans[0], None
        # The folds go by the vertices' names, so the order of the examples does not matter.
        points = space._ranks(space._representatives(rows))
        order = np.lexsort([classes, points])
        rows, classes = rows[order], classes[order]
        folds = make_folds(request, sample_of(space, rows, classes, points[order]), order)
        remark_on_folds(folds, request, labels)
        if not folds.splits:
            return plans[0], None

        def claims_in(learner: str, fold: Fold) -> vertices.Claims:
            known, voted = _voted(space, rows[fold.known], classes[fold.known])
            claims = []
            n_blocks = []
            for own in range(len(labels)):
                found = self._hull(space, learner, known[voted == own], known[voted != own])
                claims.append(vertices.claim(space, found, known[voted == own], rows[fold.held]))
                n_blocks.append(found.n_blocks)
            return vertices.Claims(np.array(claims), np.array(n_blocks))

        plan, predicted, is_covered = vertices.best_plan(plans, claims_in, by_size, folds)
        answers = Predictions(np.where(is_covered | (not self._abstains), predicted, -1))
        return plan, held_out(answers, folds, np.ones(len(rows), np.int64), len(labels))

    @cached_property
    def _cut_off(self) -> Bools:
        """For each point, whether no path leads from it to any hull. `fit` knows that already."""
        everyone = np.arange(self._space._count)
        far = np.isinf([hull._region.nearest(everyone)[1] for hull in self.hulls_]).all(axis=0)
        return np.asarray(far & (self._rest is None))

    def _warn_of_guesses(self, rows: Ints) -> None:
        if not self._abstains and (count := int(self._cut_off[rows].sum())):
            largest = self.classes_.tolist()[self._winner[rows[self._cut_off[rows]][0]]]
            warn(
                f"No path leads to a block from {counted(count, 'vertex', 'vertices')}. They get the class "
                f"{largest!r}, which is a guess.",
                advice="Label one in each part of the graph, or set outside to 'abstain'.",
            )

    def _hull(self, space: FiniteSpace, learner: str, positives: Ints, negatives: Ints) -> Hull:
        if not len(positives):  # the background, or outvoted everywhere
            return hull(space, [], space.tau)
        negative_names = space._names_of(negatives)
        settings = LearnSettings(
            strategy=self.strategy, noise=self.noise, min_support=self.min_support, learner=learner
        )
        try:
            return learn_quietly(space, space._names_of(positives), negative_names, settings).hull
        except NoConsistentHull as error:
            raise NoConsistentHull(
                Message(
                    f"No consistent hull: already at θ = ε = {rounded(space.tau)}, point "
                    f"{negative_names[error.negatives[0]]!r} is in the hull of another class.",
                    advice="Lower the space's epsilon, or allow some noise.",
                ),
                tau=space.tau,
            ) from None

    def _adopt(self, space: FiniteSpace, hulls: list[Hull], winner: Ints) -> None:
        self._space = space
        self.hulls_ = hulls
        self._winner = winner
        self._covered: Bools = np.zeros(space._count, bool)
        for one in hulls:
            self._covered |= one._region.block_of(np.arange(space._count)) >= 0
        self.coverage_ = float(self._covered[space._all()].mean())

    def covers(self, X: Any) -> Bools:
        """Whether each vertex, or each place on a street, lies in a hull.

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
        if on_streets := blocks_at(self._space, self._regions(), X):
            return np.asarray((np.array(on_streets) >= 0).any(axis=0))
        return self._covered[self._space._read(X, "vertices")]

    def _regions(self) -> list[tuple[Region, float]]:
        return [(one._region, one._origin.longest_way) for one in self.hulls_]

    def _at_places(self, places: Any) -> tuple[Self, Array]:
        """A classifier that has these places among its vertices, and their names. It answers only for those."""
        ends = read_near(self._space, places, "places")
        space, regions, names = refined(self._space, self._regions(), places)
        rows = space._read(names, "places")
        winner = np.zeros(space._count, np.int64)
        winner[rows] = self._winner[ends]
        other = copy.copy(self)
        other._cut_off = np.zeros(space._count, bool)
        other._cut_off[rows] = self._cut_off[ends]
        other._adopt(
            space, [one._moved(space, own) for one, own in zip(self.hulls_, regions, strict=True)], winner
        )
        return other, names

    def predict(self, X: Any) -> Array:
        """The label of each vertex. One that no path joins to a label gets a guess, with a warning.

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
        rows = read_near(self._space, X, "vertices")
        self._warn_of_guesses(rows[rows >= 0])
        has_class = rows >= 0
        if self._abstains:
            with warnings.catch_warnings(action="ignore"):  # of far places, which have had their warning
                has_class = self.covers(X)
        return self._labels_of(np.where(has_class, self._winner[rows], -1))

    def _model(self) -> VertexModel | None:
        return VertexModel(self) if hasattr(self, "hulls_") else None

    def _document(self) -> Document:
        return {
            **super()._document(),
            "settings": self._settings("graph"),
            "space": write_space(self._space),
            "hulls": [hull._own_document() for hull in self.hulls_],
            "background": self._rest,
            "classes": self._winner[self._space._all()].tolist(),
        }

    @classmethod
    def _from_document(cls, document: Document, notes: Notes) -> Self:
        space = read_space(field(document, "space", dict))
        expect(isinstance(space, FiniteSpace), "the space is not a finite one")
        assert isinstance(space, FiniteSpace)
        model = cls(space)
        model._restore(
            document | {"settings": {"background": None} | field(document, "settings", dict)}, notes, "graph"
        )
        if document.get("background") is not None:
            model._rest = int(
                numbers(field(document, "background", int), "the classes", (), len(model.classes_))
            )
        hulls = [
            Hull._in_space(hull, space, space._read_region) for hull in list_field(document, "hulls", dict)
        ]
        expect(len(hulls) == len(model.classes_), "the hulls do not fit the labels")
        classes = numbers(field(document, "classes", list), "the classes", (len(space),), len(hulls))
        model._adopt(space, hulls, _by_point(space, classes))
        return model

    _made_from_state = "_notes", "_space", "hulls_", "_winner", "_covered", "_cut_off"

    def _state(self) -> State:
        if not hasattr(self, "hulls_"):
            return {}
        classes = self._winner[self._space._all()]
        return {
            "space": self._space,
            "hulls": self.hulls_,
            "classes": classes,
            "notes": self._notes.document(),
        }

    def _take_state(self, state: State) -> None:
        self._adopt(state["space"], state["hulls"], _by_point(state["space"], state["classes"]))
        self._notes = Notes(**state["notes"])


def _voted(space: FiniteSpace, rows: Ints, classes: Ints) -> tuple[Ints, Ints]:
    """Each labelled point once, with the class of its majority."""
    distinct, voted = majority(space._representatives(rows), classes)
    return rows[distinct], voted[distinct]


def _by_point(space: FiniteSpace, classes: Ints) -> Ints:
    """From the order of the vertices to the engine's own."""
    winner = np.empty(space._count, np.int64)
    winner[space._all()] = classes
    return winner
