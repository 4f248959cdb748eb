"""The public functions. Each makes the scene of a model, and draws that."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from weakhull.basics import Floats, InputError
from weakhull.exports._positions import positions_of
from weakhull.hulls._chain import Chain
from weakhull.hulls._hull import Hull
from weakhull.hulls._hulls import Hulls
from weakhull.plotting import _style as style
from weakhull.plotting._draw import draw
from weakhull.plotting._rules import trade_curve
from weakhull.plotting._scenes import scene_of
from weakhull.protocols._abilities import ListsPoints
from weakhull.protocols._drawing import View
from weakhull.protocols._model import as_model
from weakhull.protocols._space import Space

Shown = Sequence[str | int] | None


def _need(thing: Any, kind: type, function: str) -> None:
    if not isinstance(thing, kind):
        raise InputError(
            f"{function} draws a {kind.__name__}, and this is a {type(thing).__name__}.",
            advice="Use plot_hull for a Hull, plot_chain or plot_hulls for a Chain, and plot_classifier for a "
            "classifier.",
        )


def plot_hull(
    hull: Hull | Hulls,
    positives: Any = None,
    negatives: Any = None,
    *,
    by: Any = None,
    columns: Shown = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw a hull and its examples, framed on the hull.

    A DNF is drawn as a table of its terms, and a hull in a finite space as by `plot_graph`. Of `Hulls`, each
    group has a colour, and several shares get a curve of their volumes.

    Parameters
    ----------
    hull : Hull or Hulls
        What to draw.
    positives : points, optional
        Drawn as dots.
    negatives : points, optional
        Drawn as crosses. If `learn` had the same ones, those that stop the hull are ringed, and the block
        that would take them in is dashed.
    by : str or array-like, optional
        For `Hulls`, the group of each positive, as in `hull`. Without it, a point has the colour of a hull that
        holds it.
    columns : two names or positions, optional
        The columns to show. For boxes, the default is the pair in which the outlines hold the fewest points that
        are outside the hull. Polytopes are by default drawn in perspective if there are three columns, and on
        every pair of columns if there are more.
    ax : matplotlib.axes.Axes, optional
        Where to draw. The default is a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on.

    Raises
    ------
    InputError
        The points or columns do not fit the hull, or it lives in a space of your own.

    Examples
    --------
    >>> import weakhull as wh
    >>> points = [[0, 0], [1, 1], [5, 5]]
    >>> wh.plotting.plot_hull(wh.hull(wh.Boxes(), points, theta=2), points).get_title()
    '2 boxes at θ = 2'
    """
    _need(hull, Hulls if isinstance(hull, Hulls) else Hull, "plot_hull")
    groups = positives[by] if isinstance(by, str) else by
    return draw(scene_of(as_model(hull), View(positives, negatives, groups, columns)), ax)


def plot_graph(
    hull: Hull,
    positives: Any = None,
    negatives: Any = None,
    *,
    positions: Any = None,
    truth: Any = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw a hull in a `Graph` or `FiniteMetric`, with a colour for each block.

    Parameters
    ----------
    hull : Hull
        What to draw.
    positives : points, optional
        Outlined with circles.
    negatives : points, optional
        Outlined with squares. If `learn` had the same ones, those that stop the hull are ringed.
    positions : dict or array of shape (n, 2), optional
        The (x, y) of each vertex. The default is `layout`.
    truth : points, optional
        The vertices that should be inside. Colours then show true and false positives and negatives.
    ax : matplotlib.axes.Axes, optional
        Where to draw. The default is a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on.

    Raises
    ------
    InputError
        The hull's space is not finite, or the points or positions do not fit it.
    """
    _need(hull, Hull, "plot_graph")
    if not (model := as_model(hull)).traits.is_finite:
        raise InputError("This hull is not in a Graph or a FiniteMetric.", advice="Draw it with plot_hull.")
    return draw(scene_of(model, View(positives, negatives, positions=positions, truth=truth)), ax)


def plot_classifier(
    model: Any,
    X: Any = None,
    y: Any = None,
    *,
    columns: Shown = None,
    positions: Any = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw a fitted classifier, with a colour for each class.

    Each rule is listed with a bar of the classes among its rows. If all rules test only the same two columns of
    numbers, their regions are drawn too. In a graph, vertices outside all hulls are pale.

    Parameters
    ----------
    model : WeaklyConvexClassifier or VertexClassifier
        What to draw.
    X : rows or vertices, optional
        The examples to show.
    y : labels, optional
        The class of each row. Without them, the bars count the training rows.
    columns : two names or positions, optional
        Draw the rules as regions in these columns of numbers, in place of the bars. A rule that tests neither is left
        out, and one that also tests others is dashed.
    positions : dict or array of shape (n, 2), optional
        For a `VertexClassifier`, as in `plot_graph`.
    ax : matplotlib.axes.Axes, optional
        Where to draw. The default is a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on.

    Raises
    ------
    InputError
        The model is not fitted, or the rows, labels or columns do not fit it.
    """
    return draw(
        scene_of(as_model(model, "drawn"), View(X, labels=y, columns=columns, positions=positions)),
        ax,
        columns is not None,
    )


def plot_tradeoff(tradeoff: Any, picked: int | None = None, *, ax: Axes | None = None) -> Axes:
    """Draw the precision of each rule against its coverage, on the training rows and on held-out ones.

    Parameters
    ----------
    tradeoff : Tradeoff
        What to draw.
    picked : int, optional
        The number of a point to ring.
    ax : matplotlib.axes.Axes, optional
        Where to draw. The default is a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on.

    Raises
    ------
    InputError
        `tradeoff` is not a `Tradeoff`, or has no such point.
    """
    from weakhull.estimators._tradeoff import Tradeoff  # a hull's picture needs no scikit-learn

    _need(tradeoff, Tradeoff, "plot_tradeoff")
    return trade_curve(tradeoff, None if picked is None else tradeoff.find(picked), ax)


def plot_chain(chain: Chain, *, ax: Axes | None = None) -> Axes:
    """Draw the number of blocks against θ. A long flat step is a split that holds over a wide range.

    Parameters
    ----------
    chain : Chain
        What to draw.
    ax : matplotlib.axes.Axes, optional
        Where to draw. The default is a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on.

    Raises
    ------
    InputError
        `chain` is not a `Chain`.
    """
    _need(chain, Chain, "plot_chain")
    ax = style.axes(ax)
    levels = chain.levels
    counts = chain.n_blocks
    last = 1.15 * levels[-1] if levels[-1] else 1
    ax.step(np.append(levels, last), np.append(counts, counts[-1]), where="post", color=style.POSITIVE)
    unit = as_model(chain.at(levels[-1])).traits.unit
    ax.set(xlabel=f"θ in{unit}" if unit else "θ", ylabel="blocks")
    if counts[0] > 30:
        ax.set_yscale("log")
    else:
        ax.locator_params(axis="y", integer=True, min_n_ticks=1)
    return ax


def plot_hulls(
    chain: Chain,
    thetas: Sequence[float],
    points: Any = None,
    *,
    columns: Shown = None,
    positions: Any = None,
    ax: Sequence[Axes] | None = None,
) -> list[Axes]:
    """Draw the hulls at several θ side by side.

    Parameters
    ----------
    chain : Chain
        Where the hulls come from.
    thetas : sequence of float
        One θ for each panel.
    points : points, optional
        Drawn in every panel.
    columns : two names or positions, optional
        As in `plot_hull`.
    positions : dict or array of shape (n, 2), optional
        As in `plot_graph`.
    ax : sequence of matplotlib.axes.Axes, optional
        One for each θ. The default is a new figure.

    Returns
    -------
    list of matplotlib.axes.Axes
        The panels.

    Raises
    ------
    InputError
        There is no θ, a θ is below the chain's start, or `ax` has another length.
    """
    _need(chain, Chain, "plot_hulls")
    if not len(thetas) or (ax is not None and np.size(np.asarray(ax, object)) != len(thetas)):
        raise InputError("Give at least one θ, and as `ax` either nothing or one axes for each θ.")
    if ax is None:
        import matplotlib.pyplot as plt

        ax = plt.subplots(1, len(thetas), figsize=(4.2 * len(thetas), 4.4), layout="constrained")[1]
    panels: list[Axes] = list(np.ravel(np.asarray(ax, object)))
    scenes = []
    for model, panel in zip((as_model(chain.at(theta)) for theta in thetas), panels, strict=True):
        if isinstance(model.space, ListsPoints):  # laid out once for all panels
            positions = positions_of(model.space, positions)
        scenes.append(scene_of(model, View(points, columns=columns, positions=positions)))
        draw(replace(scenes[-1], columns=scenes[0].columns), panel)
        if (box := panel.get_legend()) is not None:
            box.remove()
    return panels


def layout(space: Space) -> Floats:
    """Place the points of a finite space in the plane, so that distances look about right.

    Points that were made from two coordinates keep them. Others are placed by pivot multidimensional scaling,
    which needs the distances from only forty points.

    Parameters
    ----------
    space : Graph or FiniteMetric
        The points to place.

    Returns
    -------
    numpy.ndarray of shape (n, 2)
        In the order of a graph's `vertices`, or of a metric's rows.

    Raises
    ------
    InputError
        `space` is neither.
    """
    if not isinstance(space, ListsPoints):
        raise InputError(
            "layout takes a Graph or a FiniteMetric.", advice="Wrap other graphs: weakhull.Graph(graph)."
        )
    return positions_of(space)
