"""`ask`: checking its arguments, and passing them to the asker for labels or to that for measured runs."""

import numbers
from collections.abc import Mapping, Sequence
from typing import Any, Literal

from weakhull.basics import Array, InputError, _arguments
from weakhull.hulls._asking import new_settings, questions
from weakhull.hulls._guards import vetted
from weakhull.hulls._new_settings import SettingRanges
from weakhull.protocols._choices import Noise, SpaceOf
from weakhull.spaces._own import as_space


def ask(
    space: SpaceOf = "polytopes",
    positives: Any = None,
    negatives: Any = None,
    candidates: Any = None,
    count: int = 1,
    *,
    ranges: Mapping[str, Any] | Any = None,
    noise: Noise = 0.0,
    mixture: Any = None,
    runs: Any = None,
    specs: Mapping[str, Any] | Sequence[str] | None = None,
    probability: float = 0.95,
    given: Mapping[str, Any] | None = None,
    lost: Literal["skip", "fail"] = "skip",
) -> Array:
    """The points whose labels would teach most, best first.

    Label them, add them to the examples, and ask again. The questions sharpen the edges of the hull, and look for
    blocks that have no positive yet. Nothing is kept between calls, and the same input gives the same questions.

    Parameters
    ----------
    space : space, default "polytopes"
        As for `learn`. A `scale` of "range" or "std" is that of the candidates.
    positives, negatives : points
        What is labelled so far. Either or both may be empty, or None.
    candidates : points, optional
        Those that could be labelled. Labelled ones among them are passed over. In a `Graph` or `FiniteMetric` the
        default is all points.
    count : int, default 1
        How many to ask about at once. They are spread out.
    ranges : dict or list, optional
        In place of candidates: for each column `(low, high)`, `(low, high, step)` or `(low, high, "log")`. If the
        space has no `scale`, these ranges are its scale.
    noise : float or "auto", default 0
        As for `learn`.
    mixture : (list of str, float), optional
        With `ranges`: some columns and their sum, such as `(["oil", "water"], 100)`. The default is the constant sum
        that the points so far have, if any.
    runs, specs : optional
        In place of the space and the labels: measured runs and their specifications, as for `design_space`. The
        answer is new settings that would settle the edge of the design space. The default `ranges` are those of the
        runs. A run without any result counts as under way.
    probability, given, lost : optional
        With `specs`, as for `design_space`.

    Returns
    -------
    numpy.ndarray
        Positions among the candidates, or else in `graph.vertices` or the rows of the metric. With `ranges`, new
        settings: one row each, with the columns in the order of the ranges. There are fewer than `count` only if
        fewer distinct points are unlabelled.

    Raises
    ------
    NoConsistentHull
        The labels contradict each other, and `noise` does not allow for that.
    InputError
        There are no candidates, or the points or settings do not fit the space.

    References
    ----------
    Settles, "Active Learning Literature Survey" (2009), on weighting uncertainty by density.
    Arthur and Vassilvitskii, "k-means++" (2007), on drawing trial points by their distance.

    Examples
    --------
    >>> import weakhull as wh
    >>> path = wh.Graph([(vertex, vertex + 1) for vertex in range(20)])
    >>> wh.ask(path, positives=[0, 10], negatives=[14, 20]).tolist()
    [12]
    """
    if isinstance(candidates, numbers.Number):
        raise InputError(
            f"candidates is {candidates!r}.",
            advice="Give a list of points; or for so many questions, count=.",
        )
    if ranges is None and mixture is not None:
        raise InputError("A mixture is for new settings.", advice="Give ranges too.")
    if ranges is not None and candidates is not None:
        raise InputError("Give candidates or ranges, not both.")
    within = None if ranges is None else SettingRanges.read(ranges, mixture)
    count = _arguments.whole(count, "count")
    if specs is not None:
        if not isinstance(space, str) or any(
            points is not None for points in (positives, negatives, candidates)
        ):
            raise InputError(
                "With specs, ask takes no space, labelled points or candidates.",
                advice="Call it as ask(runs=runs, specs=specs, ranges=ranges, count=5).",
            )
        from weakhull.design._next_runs import next_runs
        from weakhull.design._process import Brief
        from weakhull.design._specs import read_specs

        brief = Brief(read_specs(specs), given=given, lost=lost)
        return next_runs(runs, brief, within, count, probability).settings
    if runs is not None or given is not None:
        raise InputError(
            "runs and given go with specs.", advice="Give specs, or else positives and negatives."
        )
    if within is not None:
        return new_settings(space, positives, negatives, within, count, noise)
    return questions(space, positives, negatives, vetted(as_space(space), candidates), count, noise).positions
