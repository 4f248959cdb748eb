"""The paper's three figures, drawn from the study's own results and seed."""

import math
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from weakhull.basics import counted
from weakhull.hulls._learn import learn_quietly
from weakhull.hulls._spanning import hull
from weakhull.plotting import _style as style
from weakhull.plotting import plot_graph
from weakhull.plotting._networks import Canvas
from weakhull.plotting._scenes._network import network_of
from weakhull.protocols._model import as_model
from weakhull.study._concepts import Concept, planted_vertices
from weakhull.study._diameter import diameter
from weakhull.study._graphs import EmbeddedGraph, delaunay_graph
from weakhull.study._protocol import EXAMPLES, FAMILIES, Row, is_balanced
from weakhull.study._summary import grouped, spread

_MEASURES = ("precision", "recall", "accuracy")
_MARGINS = {"left": 0.01, "right": 0.99, "top": 0.92, "wspace": 0.03}
_INSIDE = "#1f77b4"
_LINES = dict(zip(FAMILIES, [("#1f77b4", "o"), ("#d62728", "s"), ("#9467bd", "^")], strict=True))


def learning_curves(tasks: Sequence[Row], sizes: Sequence[int]) -> Figure:
    figure = Figure(figsize=(11, 2.7 * len(sizes) + 0.9), layout="constrained")
    panels = figure.subplots(len(sizes), len(_MEASURES), sharex=True, sharey="col", squeeze=False)
    by_size = grouped(tasks, "size")
    for size, row in zip(sizes, panels, strict=True):
        rows = by_size.get((size,), [])
        for measure, panel in zip(_MEASURES, row, strict=True):
            for (family,), own in grouped(rows, "family").items():
                _curve(panel, own, measure, family, *_LINES[family])
            panel.set_title(f"{measure}, {size:,} vertices", fontsize=10)
            panel.grid(alpha=0.3)
            if not rows:
                panel.text(0.5, 0.5, "no balanced target", ha="center", transform=panel.transAxes)
        if rows:
            _curve(row[-1], rows, "baseline", "majority baseline", "#2ca02c", "")
    for panel in panels[-1]:
        panel.set(xlabel="examples per class", xticks=EXAMPLES)
    lines = {line.get_label(): line for panel in panels[:, -1] for line in panel.get_lines()}
    if lines:
        title = "means, with bands of one standard deviation"
        figure.legend(
            handles=list(lines.values()), loc="outside lower center", ncols=4, frameon=False, title=title
        )
    return figure


def _curve(panel: Axes, tasks: Sequence[Row], measure: str, label: str, colour: str, marker: str) -> None:
    by_examples = grouped(tasks, "examples_per_class")
    mean, deviation = np.transpose([spread(by_examples[count,], measure) for count in EXAMPLES])
    panel.fill_between(
        EXAMPLES, mean - deviation, np.minimum(mean + deviation, 1), color=colour, alpha=0.13, lw=0
    )
    panel.plot(EXAMPLES, mean, color=colour, marker=marker, markersize=3.5, linewidth=1.3, label=label)


def _telling_target(
    size: int, n_generators: int, theta: int, rng: np.random.Generator
) -> tuple[EmbeddedGraph, Concept]:
    """The first target that is balanced and has several blocks. How well it is learned plays no part."""
    while True:
        graph = delaunay_graph(size, seed=rng)
        concept = planted_vertices(graph.space, n_generators, theta, seed=rng)
        if concept.hull.n_blocks > 1 and is_balanced(concept.hull.contains(graph.space.vertices).mean()):
            return graph, concept


def growing_hulls(seed: int) -> Figure:
    """The hulls of 40 among 10,000 vertices at θ = 8, at θ = 15 and at the diameter."""
    graph, concept = _telling_target(10_000, 40, 15, np.random.default_rng(seed))
    vertices, generators = np.arange(len(graph.positions)), concept.generators
    figure = Figure(figsize=(12, 4.4))
    panels = figure.subplots(1, 3, gridspec_kw=_MARGINS | {"bottom": 0.01})
    for theta, panel in zip((8, 15, diameter(graph.space)), panels, strict=True):
        found = hull(graph.space, generators, theta)
        inside = found.contains(vertices)
        style.dots(panel, graph.positions[~inside], s=4, color=style.QUIET)
        style.dots(panel, graph.positions[inside], s=6, color=_INSIDE)
        style.dots(
            panel, graph.positions[generators], s=22, color="#ff9f1c", edgecolors="black", linewidths=0.7
        )
        panel.set_title(f"θ = {theta:g}: {inside.sum():,} vertices in {counted(found.n_blocks, 'block')}")
        panel.set_aspect("equal")
        panel.set_axis_off()
    return figure


def one_task(seed: int) -> Figure:
    """A target among 250 vertices, and what 20 examples of each class make of it."""
    rng = np.random.default_rng(seed)
    graph, concept = _telling_target(250, 6, 8, rng)
    truth = concept.hull.contains(graph.space.vertices)
    convex = hull(graph.space, concept.generators, math.inf).contains(graph.space.vertices)
    figure = Figure(figsize=(12, 6.8))
    left, right = figure.subplots(1, 2, gridspec_kw=_MARGINS | {"bottom": 0.11})

    target = as_model(concept.hull)
    canvas = Canvas(network_of(graph.space, graph.positions), left)
    canvas.paint(~convex, style.QUIET, f"outside ({(~convex).sum()})")
    canvas.paint(convex & ~truth, "#9ecae1", f"only in the convex hull ({(convex & ~truth).sum()})")
    canvas.paint(truth, _INSIDE, f"target ({truth.sum()})")
    canvas.outline(concept.generators, "o", "generator", scale=1.6)
    left.set_title(f"Target: {target.headline()}")

    positives, negatives = (rng.choice(np.flatnonzero(side), 20, replace=False) for side in (truth, ~truth))
    learned = learn_quietly(graph.space, positives, negatives).hull
    plot_graph(
        learned, positives, negatives, positions=graph.positions, truth=np.flatnonzero(truth), ax=right
    )
    right.set_title(f"Learned: {right.get_title()}")
    for panel in (left, right):
        panel.legend(loc="upper center", bbox_to_anchor=(0.5, 0), ncols=2, frameon=False, fontsize=9)
    return figure
