"""Novelty as the θ at which a point enters the hull of the training points."""

import math
from typing import Any, Self, cast

import numpy as np

from weakhull.basics import Floats, Ints, _arguments
from weakhull.estimators._base import Estimator, need_fitted
from weakhull.estimators._novelty_threshold import distance_to_sample, threshold
from weakhull.estimators._spaces import checked_space, new_space, read_points, with_names
from weakhull.hulls._chain import Chain, chain
from weakhull.protocols._choices import SpaceOf
from weakhull.protocols._registry import spaces_that

_FOLDS = 10
_HELD_OUT = 20_000  # points, after which no more folds are needed


def _novelty(hulls: Chain, points: Floats) -> Floats:
    scores = hulls.entry(points)
    never = scores == math.inf
    scores[never] = hulls.levels[-1] + hulls.at(math.inf).distance(points)[never]
    return scores


class WeaklyConvexNovelty(Estimator):
    """Score new points by their entry level: the least θ whose hull of the training points holds them.

    A point outside the convex hull never enters. It scores the last level plus its distance from that hull.

    Parameters
    ----------
    space : {"boxes", "polygons", "polytopes", "sphere", "lonlat", "hamming"} or such a space, default "boxes"
        The kind of blocks.
    contamination : float, default 0.05
        The share of ordinary points that `predict` should call novel. The threshold is set on held-out folds,
        since every training point enters at once.
    scale : {"range", "std"}, sequence or dict, optional
        For boxes and polytopes whose columns have different units, as in `Boxes`.

    Attributes
    ----------
    chain_ : Chain
        Of the training points.
    threshold_ : float
        Points that score more than this are novel. Of those that score just this, the ones that lie farthest from
        the training points are.

    Examples
    --------
    >>> import weakhull as wh
    >>> wh.WeaklyConvexNovelty().fit([[0], [1], [2], [8], [9]]).novelty([[0.5], [5], [11]]).tolist()
    [1.0, 6.0, 8.0]
    """

    _tie_distance = math.inf
    scale: Any = None  # earlier pickles lack it

    def __init__(self, space: SpaceOf = "boxes", *, contamination: float = 0.05, scale: Any = None) -> None:
        self.space = space
        self.contamination = contamination
        self.scale = scale

    def fit(self, X: Any, y: Any = None) -> Self:
        """Learn what is ordinary.

        Parameters
        ----------
        X : points
            A table of numbers, with at least two ordinary points.
        y : None
            Ignored.

        Returns
        -------
        WeaklyConvexNovelty
            This estimator.

        Raises
        ------
        InputError
            X has a value that is no finite number, or a setting is not valid.
        """
        space = new_space(
            self.space, checked_space(self, spaces_that(lambda can: can.source == "columns"))[1]
        )
        share = _arguments.share(self.contamination, "contamination")
        points = read_points(self, X, fitting=True, least=2)
        self.chain_ = chain(space, with_names(self, points))
        # Copies of a point are in one fold, unless there is no other point.
        copies = np.unique(points[:, ::-1] + 0.0, axis=0, return_inverse=True)[1].ravel()
        copies = copies if copies.any() else np.arange(len(points))
        fold = np.random.default_rng(0).permutation(copies.max() + 1)[copies] % _FOLDS
        used = np.unique(fold)[: math.ceil(_HELD_OUT * _FOLDS / len(points))]
        space = cast(Any, self.chain_._space)._plain() if space._traits.takes_scale else space
        folds = (
            (chain(space, with_names(self, points[fold != one])), with_names(self, points[fold == one]))
            for one in used
        )
        self.threshold_, self._tie_distance = threshold(self.chain_, folds, share)
        return self

    def novelty(self, X: Any) -> Floats:
        """How novel each point is.

        Parameters
        ----------
        X : points
            A table of numbers, one row a point.

        Returns
        -------
        numpy.ndarray of float
            The θ at which it enters: the higher, the more novel.

        Raises
        ------
        InputError
            X has other columns than in `fit`, or a value that is no finite number.
        NotFittedError
            `fit` has not been called.
        """
        need_fitted(self)
        return _novelty(self.chain_, with_names(self, read_points(self, X, fitting=False)))

    def score_samples(self, X: Any) -> Floats:
        """How ordinary each point is, as scikit-learn counts it.

        Parameters
        ----------
        X : points
            A table of numbers, one row a point.

        Returns
        -------
        numpy.ndarray of float
            Minus the novelty.

        Raises
        ------
        InputError
            X has other columns than in `fit`, or a value that is no finite number.
        NotFittedError
            `fit` has not been called.
        """
        return -self.novelty(X)

    def decision_function(self, X: Any) -> Floats:
        """How far each point is below the threshold.

        Parameters
        ----------
        X : points
            A table of numbers, one row a point.

        Returns
        -------
        numpy.ndarray of float
            Negative for novel points.

        Raises
        ------
        InputError
            X has other columns than in `fit`, or a value that is no finite number.
        NotFittedError
            `fit` has not been called.
        """
        margin = self.score_samples(X) + self.threshold_
        if self._tie_distance < math.inf and (tied := margin == 0).any():
            distance = distance_to_sample(
                self.chain_, with_names(self, read_points(self, X, fitting=False)[tied])
            )
            margin[tied] = np.minimum(self._tie_distance - distance, 0)
        return margin

    def predict(self, X: Any) -> Ints:
        """Whether each point is ordinary.

        Parameters
        ----------
        X : points
            A table of numbers, one row a point.

        Returns
        -------
        numpy.ndarray of int
            1 for ordinary points and -1 for novel ones.

        Raises
        ------
        InputError
            X has other columns than in `fit`, or a value that is no finite number.
        NotFittedError
            `fit` has not been called.
        """
        return np.where(self.decision_function(X) >= 0, 1, -1)
