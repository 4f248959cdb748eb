"""Drawing the points of a graph or a finite metric space."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from weakhull.basics import Array
from weakhull.plotting import _style as style
from weakhull.plotting._scale_bars import scale_bar
from weakhull.plotting._scenes._network import Network
from weakhull.plotting._scenes._scene import Paint, Scene

_OUTCOMES = {
    "true negative": style.QUIET,
    "false negative": "#ff9f1c",
    "false positive": style.BLOCKER,
    "true positive": "#1f77b4",
}


class Canvas:
    """The points of a finite space on some axes, with a graph's edges behind them. The frame holds those `shown`."""

    def __init__(self, network: Network, ax: Axes, shown: Array | None = None) -> None:
        self.positions = network.positions
        self.ax = ax
        edges = network.edges
        known = self.positions[np.isfinite(self.positions).all(axis=1)] if shown is None else shown
        style.frame(ax, known, 0.04 if shown is None else 0.1)
        limits = np.array([ax.get_xlim(), ax.get_ylim()]).T
        is_framed = ((self.positions >= limits[0]) & (self.positions <= limits[1])).all(axis=1)
        self.size = float(np.clip(35_000 / max(is_framed.sum(), 1), 0.3, 60))
        self.leaves_out = is_framed.sum() < np.isfinite(self.positions).all(axis=1).sum()
        self._streets = network.streets
        self._width = 0.8
        if edges is not None:
            self._width = float(np.clip(25 / np.sqrt(max(is_framed[edges[:, 0]].sum(), 1)), 0.1, 0.8))
            self._lines(*network.lines(), color="#c8c8c8", linewidth=self._width, zorder=1)
            ax.set_axis_off()
        self.size /= 4 if self._streets else 1  # there, the lines show the hull
        ax.set_aspect("auto" if style.is_flattened(known) else 1 / network.squeeze)
        style.plain_ticks(ax)
        if network.axes:
            ax.set(xlabel=style.literal(network.axes[0]), ylabel=style.literal(network.axes[1]))

    def _lines(self, points: Array, starts: Array, **look: Any) -> None:
        """One line with breaks draws far faster than a collection of many."""
        for first in range(0, len(starts) - 1, 2000):
            own = starts[first : first + 2001]
            path = np.insert(points[own[0] : own[-1]], own[1:] - own[0], np.nan, axis=0)
            self.ax.plot(*path.T, rasterized=len(starts) > style.MANY, **look)

    def trace(self, ways: Any, colours: Array) -> None:
        """The streets that each block uses."""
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
        self.ring(self.positions[chosen], marker, label, colour, scale)

    def ring(self, points: Array, marker: str, label: str, colour: str, scale: float) -> None:
        size = scale * max(1.3 * self.size, 0.6 * style.mark_size(len(points)))
        width = min(0.9 * scale**0.4, size / 22)
        style.rings(
            self.ax,
            points,
            colour,
            width,
            s=size,
            marker=marker,
            label=label,
            zorder=3 if colour != style.NEGATIVE else 1.2,
        )


def in_network(scene: Scene, paint: Paint, ax: Axes) -> list[str]:
    """Returns what a reader must know in order to read it rightly."""
    canvas = Canvas(paint.network, ax, scene.framed(scene.columns) if paint.truth is None else None)
    groups = scene.points.groups
    group = scene.points.group
    if paint.truth is None:
        canvas.paint(paint.colours < 0, style.QUIET)
        pale = (paint.colours >= 0) & ~paint.inside
        canvas.paint(pale, style.shades(paint.colours[pale]) * (1, 1, 1, 0.3))
        canvas.paint(paint.inside, style.shades(paint.colours[paint.inside]))
        canvas.trace(paint.ways(), style.shades(scene.pieces.colours[paint.way_pieces]))
    else:
        outcome = 2 * paint.inside + paint.truth
        for code, (name, colour) in enumerate(_OUTCOMES.items()):
            canvas.paint(outcome == code, colour, f"{name} ({(outcome == code).sum():,})")
    if scene.limit:
        canvas.outline(group == 0, "o", "positive example")
        canvas.outline((group == 1) & ~scene.points.wrong, "s", "negative example", style.NEGATIVE)
        canvas.outline(scene.points.wrong, "s", "negative inside", style.WRONG, 1.5)
        blockers = scene.limit.blockers
        canvas.ring(blockers, "o", scene.limit.name, style.BLOCKER, 4 if len(blockers) <= 10 else 2)
    else:
        for name, colour, role in groups if len(groups) <= style.MOST_NAMED + 1 else ():
            ax.scatter(
                [], [], color=colour, linewidths=0, label=style.literal(name) if role == "class" else None
            )
        if not paint.inside.all():
            ax.scatter([], [], color=style.QUIET, linewidths=0, label="pale: in no hull")
        canvas.outline(paint.labelled, "o", "labelled")
    if scene.questions is not None:
        style.dots(ax, scene.questions, **style.QUESTION)
    if paint.network.scale:
        scale_bar(ax, *paint.network.scale)
    style.legend(ax)
    return ["Only the surroundings of the answer are shown."] if canvas.leaves_out else []
