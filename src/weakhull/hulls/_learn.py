"""`learn`: checking its settings and examples, and passing them to the learner that takes them."""

from typing import Any, Literal

from weakhull.basics import Array, InputError, Option, _arguments, flag_hint, warn
from weakhull.hulls._consistent import ConsistentWalk, Learned, LearnSettings, need_positives
from weakhull.hulls._guards import read_negatives, vetted
from weakhull.hulls._hull import Hull
from weakhull.hulls._lazy import is_partitioned
from weakhull.hulls._noise import despite_noise, fallen_apart, fitting_learner
from weakhull.hulls._obstacles import learn_from_shapes
from weakhull.hulls._partitioned import partitioned_learn, partitioned_support
from weakhull.hulls._shapes import shapes_among
from weakhull.protocols._abilities import holding, spanned_by
from weakhull.protocols._choices import HULL, Block, Noise, SpaceOf, Strategy
from weakhull.protocols._space import Space
from weakhull.spaces._own import as_space
from weakhull.spaces._remarks import remark_on_points


def learn(
    space: SpaceOf[Block],
    positives: Any,
    negatives: Any,
    tau: float | None = None,
    *,
    strategy: Strategy = "global",
    noise: Noise = 0.0,
    min_support: int = 1,
    learner: Literal["auto", "hull", "likelihood", "votes"] = "auto",
    cv: Any = None,
    groups: Any = None,
) -> Hull[Block]:
    """The largest weakly convex hull of the positives that holds no negative.

    Of all consistent hulls of the positives it has the fewest blocks. Where classes overlap, that may still be
    hundreds: it then warns, and `noise="auto"` is the way out.

    Parameters
    ----------
    space : space
        Where the points live: `Boxes()`, `Polygons()`, `Polytopes()`, `Sphere()`, `LonLat()`, `Hamming()`, a
        `Graph`, a `FiniteMetric`, or a `CustomSpace` of your own. Or a name, such as "boxes".
    positives : points
        The points to cover, in the form that `hull` takes.
    negatives : points
        The points to keep out, and not labels. There may be none.
    tau : float, optional
        The least θ to consider. The default is the space's.
    strategy : {"global", "local"}, default "global"
        "global" is the paper's learner, with one θ for all blocks. "local" goes on from there: it joins the
        nearest blocks first, and skips a join that would take in negatives. Its blocks may overlap.
    noise : float or "auto", default 0
        The share of the examples inside that may be negatives: inside the hull if the strategy is global,
        inside each block that is joined if it is local.
        "auto" is for real labels, of which some may be wrong. It finds the few regions that explain them best, and
        `Hull.set_aside` lists the examples on the wrong side. They compete with the paper's hull on held-out
        examples: the answer with fewer blocks wins, unless the other is clearly better.
    min_support : int, default 1
        Drop the blocks that were joined from fewer positives than this. `noise` holds for the blocks that stay.
    learner : {"auto", "hull", "likelihood", "votes"}, default "auto"
        With `noise="auto"`, name the learner that it would choose. "likelihood" is for spaces of coordinates, and
        "votes" for all others. `Hull.learner` says which it was.
    cv : int or splitter, optional
        With `noise="auto"`: the number of folds, or a splitter of scikit-learn, which gets the positives and then the
        negatives. With 0, the learner that sets examples aside is taken.
    groups : array-like, optional
        A name for each positive, and then for each negative. The examples of one group are held out together.

    Returns
    -------
    Hull
        With the range of θ that gives it, and the negatives that stop it.

    Raises
    ------
    NoConsistentHull
        The hull at `tau` already holds too many negatives.
    InputError
        There is no positive, or the examples or settings do not fit the space.

    References
    ----------
    Stadtländer, Horváth and Wrobel, "Learning weakly convex sets in metric spaces".

    Examples
    --------
    >>> import weakhull as wh
    >>> h = wh.learn(wh.Boxes(), [[0], [1], [5], [7]], [[3]])
    >>> h, h.blockers
    (<Hull of 2 boxes for 2 ≤ θ < 4>, (0,))
    """
    settings = LearnSettings(tau, strategy, noise, min_support, learner, cv, groups)
    space = as_space(space)
    found, support = learn_quietly(space, vetted(space, positives), negatives, settings, in_flat=True)
    if finding := fallen_apart(support):
        advice = "If the classes overlap or some labels are wrong, pass " + Option("noise", "auto")
        if strategy == "global":
            advice += "; if they are clean, try " + Option("strategy", "local")
        warn(finding, advice=advice + ".")
    return found


def learn_quietly(
    space: SpaceOf,
    positives: Any,
    negatives: Any,
    settings: LearnSettings | None = None,
    in_flat: bool = False,
) -> Learned:
    """As `learn`, for callers that judge the number of blocks themselves.

    Blocks that are found `in_flat` hold their positives only in the hull's own space.
    """
    space = as_space(space)
    settings = _checked(settings or LearnSettings(), space)
    if negatives is None:
        negatives = []
    if is_partitioned(positives) or is_partitioned(negatives):
        if not settings.is_plain:
            raise InputError(
                "On Dask collections, learn takes only the global strategy, without noise or min_support.",
                advice="Call .compute() on the examples first.",
            )
        found = partitioned_learn(space, positives, negatives, settings.start_in(space))
        return Learned(found, partitioned_support(found, positives))

    space, (positives, negatives) = holding(space, positives=positives, negatives=negatives)
    if any(shapes_among(space, side) is not None for side in (positives, negatives)):
        if not settings.is_plain:
            raise InputError(
                "From lines and polygons, learn takes only the global strategy, without noise or min_support.",
                advice="For those, use one point of each shape, such as its centroid.",
            )
        return Learned(learn_from_shapes(space, positives, negatives, settings.start_in(space)))

    space, inside = space._bind(positives, "positives")
    need_positives(len(inside))
    outside = read_negatives(space, inside, negatives)
    if in_flat:
        space, inside, outside = spanned_by(space, inside, outside)
    remark_on_points(space, inside)
    return learn_from_rows(space, inside, outside, settings)


def learn_from_rows(space: Space, inside: Array, outside: Array, settings: LearnSettings) -> Learned:
    """From checked settings, and examples in the engine's form."""
    if settings.noise == "auto":
        return Learned(despite_noise(space, inside, outside, settings))
    return ConsistentWalk(space, inside, outside, settings).answer(settings.strategy)


def _checked(given: LearnSettings, space: Space) -> LearnSettings:
    own = fitting_learner(space)
    settings = LearnSettings(
        tau=given.start_in(space),
        strategy=_arguments.one_of(given.strategy, "strategy", ("global", "local")),
        noise=_arguments.noise(given.noise),
        min_support=_arguments.whole(given.min_support, "min_support"),
        learner=_arguments.one_of(given.learner, "learner", ("auto", HULL, own)),
        cv=given.cv,
        groups=given.groups,
    )
    if (given.cv is not None or given.groups is not None) and settings.noise != "auto":
        raise InputError(
            "cv and groups choose among the learners of noise='auto'.", advice="Pass that too, or drop them."
        )
    if settings.learner == own and settings.noise != "auto":
        raise InputError(
            f"The learner {own!r} sets examples aside.",
            advice="Pass noise='auto'" + flag_hint("noise", "auto") + " too.",
        )
    return settings
