"""Clusters as the blocks of a weakly convex hull."""

import math
from typing import Any, Literal, Self

import numpy as np
from sklearn.base import ClusterMixin
from sklearn.neighbors import NearestNeighbors

from weakhull.basics import Array, Floats, InputError, Ints, _arguments, warn
from weakhull.estimators._base import Estimator, need_fitted
from weakhull.estimators._spaces import checked_space, new_space, read_points, with_names
from weakhull.hulls._chain import Chain, chain
from weakhull.hulls._hull import Hull
from weakhull.hulls._spanning import hull
from weakhull.protocols._choices import SpaceOf
from weakhull.protocols._registry import spaces_that
from weakhull.protocols._space import Space
from weakhull.spaces._finite_metric import FiniteMetric

_NEIGHBOURS = 8  # the distance to this neighbour measures density


def _joined(owners: Ints, sizes: Ints, parents: Ints, wanted: int) -> Ints:
    """For each block that is a cluster, the one that it counts with: its largest sibling, if it is one too many."""
    clusters = np.flatnonzero(owners >= 0)
    clusters = clusters[np.argsort(sizes[clusters], kind="stable")]
    largest = dict(zip(parents[clusters].tolist(), clusters.tolist(), strict=True))
    spare = [block for block in clusters.tolist() if largest[parents[block]] != block]
    joined = owners.copy()
    for block in spare[: len(clusters) - wanted]:
        joined[block] = largest[parents[block]]
    return joined


class WeaklyConvexClustering(ClusterMixin, Estimator):  # type: ignore[misc]
    """Cluster points into the blocks of their hull, at a given θ or at one that gives enough clusters.

    Parameters
    ----------
    space : {"boxes", "polygons", "polytopes", "sphere", "lonlat", "hamming", "metric"} or a space, default "boxes"
        "metric" is (θ, ε)-convexity among the points themselves.
    theta : float, optional
        The θ of the hull. The default is the last level with at least `n_clusters` clusters.
    n_clusters : int, default 2
        The number wanted. If too many blocks join at one level, the smallest count with those that they are about
        to join, with a warning.
    min_cluster_size : int, default 1
        The points of a smaller block are noise, with the label -1. Raise it if the data has outliers, or each
        of them counts as a cluster.
    core : float, default 1
        The hull is that of this share of the points, the densest. The others are noise unless it takes them in.
        With "metric" and a core of 1 there is nothing to take in, and this is single linkage.
    metric : str or callable, default "euclidean"
        For "metric", as in `FiniteMetric.from_points`.
    epsilon : float or "auto", default "auto"
        For "metric", as in `FiniteMetric`.
    scale : {"range", "std"}, sequence or dict, optional
        For boxes and polytopes whose columns have different units, as in `Boxes`.

    Attributes
    ----------
    labels_ : numpy.ndarray of int
        Each point's cluster, or -1.
    n_clusters_ : int
        The number of clusters found.
    hull_ : Hull
        With its small blocks too.
    theta_ : float
        The hull's θ.

    Examples
    --------
    >>> import weakhull as wh
    >>> wh.WeaklyConvexClustering(n_clusters=2).fit_predict([[0], [1], [2], [8], [9]]).tolist()
    [0, 0, 0, 1, 1]
    """

    scale: Any = None  # earlier pickles lack it

    def __init__(
        self,
        space: SpaceOf | Literal["metric"] = "boxes",
        theta: float | None = None,
        n_clusters: int = 2,
        *,
        min_cluster_size: int = 1,
        core: float = 1.0,
        metric: Any = "euclidean",
        epsilon: float | str = "auto",
        scale: Any = None,
    ) -> None:
        self.space = space
        self.theta = theta
        self.n_clusters = n_clusters
        self.min_cluster_size = min_cluster_size
        self.core = core
        self.metric = metric
        self.epsilon = epsilon
        self.scale = scale

    def fit(self, X: Any, y: Any = None) -> Self:
        """Find the clusters.

        Parameters
        ----------
        X : points
            A table of numbers, one row a point.
        y : None
            Ignored.

        Returns
        -------
        WeaklyConvexClustering
            This estimator.

        Raises
        ------
        InputError
            X has a value that is no finite number, or a setting is not valid.
        """
        name, scale = checked_space(self, [*spaces_that(lambda can: can.source == "columns"), "metric"])
        least = _arguments.whole(self.min_cluster_size, "min_cluster_size")
        if not 0 < _arguments.length(self.core, "core") <= 1:
            raise InputError(
                f"core is {self.core}, but it is a share of the points.",
                advice="Give more than 0, and at most 1.",
            )
        points = read_points(self, X, fitting=True)
        if name == "metric":
            if self.scale is not None:
                raise InputError(
                    "The space 'metric' takes no scale.", advice="Drop it, or scale the columns yourself."
                )
            space = FiniteMetric.from_points(points, self.metric, self.epsilon)
            everything: Array = np.arange(len(points))
            seeds = self._densest(space, points)
        else:
            space = new_space(name, scale)
            everything = with_names(self, points)
            bound, rows = space._bind(everything, "rows")
            seeds = with_names(self, points[self._densest(space, bound._geometry().located(rows))])
        hulls = chain(space, seeds) if self.theta is None else None
        self.hull_ = (
            hull(space, seeds, self.theta) if hulls is None else self._search(hulls, everything, least)
        )
        blocks = self.hull_.block_of(everything)
        sizes = np.bincount(blocks[blocks >= 0], minlength=self.hull_.n_blocks)
        owners = np.where(sizes >= least, np.arange(len(sizes)), -1)
        found = int((sizes >= least).sum())
        if hulls is not None and found > self.n_clusters:
            later = hulls.at(hulls.levels[hulls.levels > self.hull_.theta].min(initial=math.inf))
            parents = np.empty(len(sizes), np.int64)
            parents[blocks[blocks >= 0]] = later.block_of(everything)[blocks >= 0]
            owners = _joined(owners, sizes, parents, self.n_clusters)
        self._clusters = np.unique(np.append(owners, -1), return_inverse=True)[1] - 1
        self.labels_ = self._clusters[blocks]
        self.n_clusters_ = int(self._clusters.max() + 1)
        self.theta_ = self.hull_.theta
        if self.theta is None and found != self.n_clusters:
            joined = ", of which the smallest count with a neighbour" if found > self.n_clusters_ else ""
            warn(
                f"No θ was found that gives {self.n_clusters} clusters. θ = {self.theta_:.7g} gives {found}{joined}."
            )
        return self

    def _densest(self, space: Space, points: Floats) -> Ints:
        if self.core == 1 or len(points) < 2:
            return np.arange(len(points))
        rank = min(_NEIGHBOURS, len(points) - 1)
        if isinstance(space, FiniteMetric):
            sparseness = np.array([np.partition(row, rank)[rank] for row in space._matrix])
        else:
            search = NearestNeighbors(n_neighbors=rank, p=space._traits.norm)
            sparseness = search.fit(points).kneighbors()[0][:, -1]
        return np.flatnonzero(sparseness <= np.quantile(sparseness, self.core))

    def _search(self, hulls: Chain, points: Any, least: int) -> Hull:
        """Step down from the top in growing strides until there are enough clusters, then bisect back up."""
        wanted = _arguments.whole(self.n_clusters, "n_clusters")

        def clusters(level: int) -> int:
            blocks = hulls.at(hulls.levels[level]).block_of(points)
            return int((np.bincount(blocks[blocks >= 0]) >= least).sum())

        low = int(np.flatnonzero(hulls.n_blocks >= wanted).max(initial=0))
        high = low + 1
        tried = {low: clusters(low)}
        while tried[low] < wanted and low > 0:
            high = low
            low = max(low - math.ceil((len(hulls.levels) - low) / 5), 0)
            tried[low] = clusters(low)
        if tried[low] < wanted:
            return hulls.at(hulls.levels[max(tried, key=tried.__getitem__)])
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (middle, high) if clusters(middle) >= wanted else (low, middle)
        return hulls.at(hulls.levels[low])

    def predict(self, X: Any) -> Ints:
        """The cluster whose block holds each point.

        Parameters
        ----------
        X : points
            A table of numbers, one row a point.

        Returns
        -------
        numpy.ndarray of int
            -1 for a point in no cluster.

        Raises
        ------
        InputError
            X does not fit the model, or the space is "metric", where only the fitted points exist.
        NotFittedError
            `fit` has not been called.
        """
        need_fitted(self)
        if self.space == "metric":
            raise InputError(
                "With space='metric' only the fitted points exist.",
                advice="Use labels_, or fit on all points.",
            )
        return np.asarray(
            self._clusters[self.hull_.block_of(with_names(self, read_points(self, X, fitting=False)))]
        )
