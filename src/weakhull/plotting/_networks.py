"""Drawing the points of a graph or a finite metric space."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from weakhull.basics import Array
from weakhull.plotting import _style as style
from weakhull.protocols._scenes import ClassesInNetwork, HullInNetwork, Network

_OUTCOMES = {
    "true negative": style.QUIET,
    "false negative": "#ff9f1c",
    "false positive": style.BLOCKER,
    "true positive": "#1f77b4",
}


class Canvas:
    """The points of a finite space on some axes, with a graph's edges behind them."""

    def __init__(self, network: Network, ax: Axes) -> None:
        self.positions, self.ax, edges = network.positions, ax, network.edges
        self.size = float(np.clip(35_000 / max(len(self.positions), 1), 0.3, 60))
        self._streets, self._width = network.streets, 0.8
        if edges is not None:
            self._width = float(np.clip(25 / np.sqrt(max(len(edges), 1)), 0.1, 0.8))
            straight = self.positions[edges].reshape(-1, 2), np.arange(0, 2 * len(edges) + 1, 2)
            self._lines(*(self._streets or straight), color="#c8c8c8", linewidth=self._width, zorder=1)
            ax.set_axis_off()
        self.size /= 4 if self._streets else 1  # there, the lines show the hull
        known = self.positions[np.isfinite(self.positions).all(axis=1)]
        spread = np.ptp(known, axis=0) if len(known) else np.ones(2)
        # Distances should look as they are, unless that would flatten the picture to a line.
        ax.set_aspect(1 / network.squeeze if spread.max() <= 6 * spread.min() else "auto")
        if network.axes:
            ax.set(xlabel=style.literal(network.axes[0]), ylabel=style.literal(network.axes[1]))

    def _lines(self, points: Array, starts: Array, **look: Any) -> None:
        """One line with breaks draws far faster than a collection of many."""
        for first in range(0, len(starts) - 1, 2000):
            own = starts[first : first + 2001]
            path = np.insert(points[own[0] : own[-1]], own[1:] - own[0], np.nan, axis=0)
            self.ax.plot(*path.T, rasterized=len(starts) > style.MANY, **look)

    def trace(self, ways: Any, colours: Array) -> None:
        """The streets that each block or class uses."""
        if ways is not None and self._streets:
            used = self._streets.take(ways.points)
            lines = np.split(used.points, used.starts[1:-1]) if used.size else []
            # A street that several use, as nested hulls do, is the wider for it, and has the colour of the first.
            widths = self._width * (1 + 2 * np.bincount(ways.points)[ways.points].clip(max=4))
            look: Any = {"colors": colours[ways.owners][::-1], "linewidths": widths[::-1], "zorder": 1.5}
            self.ax.add_collection(LineCollection(lines[::-1], rasterized=len(lines) > style.MANY, **look))

    def paint(self, chosen: Array, colour: Any, label: str | None = None) -> None:
        style.dots(self.ax, self.positions[chosen], s=self.size, color=colour, label=label, zorder=2)

    def outline(
        self, chosen: Array, marker: str, label: str, colour: str = "black", scale: float = 1
    ) -> None:
        points = self.positions[chosen]
        size = scale * max(1.3 * self.size, 0.6 * style.mark_size(len(points)))
        width = min(0.9 * scale**0.4, size / 22)
        style.rings(self.ax, points, colour, width, s=size, marker=marker, label=label, zorder=3)


def hull_in_network(scene: HullInNetwork, ax: Axes) -> None:
    canvas, inside, count = Canvas(scene.network, ax), scene.blocks >= 0, scene.blockers.sum()
    if scene.truth is None:
        by_size = np.argsort(
            np.argsort(
                -np.bincount(scene.blocks[inside], minlength=scene.ways.size if scene.ways else 0),
                kind="stable",
            )
        )
        colours = style.colours(len(by_size))[by_size]
        canvas.paint(~inside, style.QUIET)
        canvas.paint(inside, colours[scene.blocks[inside]])
        canvas.trace(scene.ways, colours)
    else:
        outcome = 2 * inside + scene.truth
        for code, (name, colour) in enumerate(_OUTCOMES.items()):
            canvas.paint(outcome == code, colour, f"{name} ({(outcome == code).sum():,})")
    canvas.outline(scene.positives, "o", "positive example")
    canvas.outline(scene.negatives, "s", "negative example", style.NEGATIVE)
    label = "a negative that stops it" if count == 1 else "negatives that stop it"
    canvas.outline(scene.blockers, "o", label, style.BLOCKER, 4 if count <= 10 else 2)
    style.legend(ax)


def classes_in_network(scene: ClassesInNetwork, ax: Axes) -> None:
    canvas, names = Canvas(scene.network, ax), style.class_names(scene.labels)
    canvas.paint(scene.classes < 0, style.QUIET)
    canvas.trace(scene.ways, style.colours(len(names)))
    for own, colour in enumerate(style.colours(len(names))):
        canvas.paint((scene.classes == own) & ~scene.covered, colour * (1, 1, 1, 0.3))
        canvas.paint((scene.classes == own) & scene.covered, colour, names[own])
    if not scene.covered.all():
        ax.scatter([], [], color=style.QUIET, linewidths=0, label="pale: in no hull")
    canvas.outline(scene.labelled, "o", "labelled")
    style.legend(ax)
