"""Drawing a classifier's rules as bars, and a trade-off as a curve."""

import textwrap
from typing import TYPE_CHECKING

import numpy as np
from matplotlib import ticker
from matplotlib.axes import Axes

from weakhull.basics import counted
from weakhull.plotting import _style as style
from weakhull.plotting._scenes._scene import Bars, Scene

if TYPE_CHECKING:  # a hull's picture needs no scikit-learn
    from weakhull.estimators._tradeoff import Tradeoff

_SIZE, _LINE = 9, 12  # of the font and of a line, in points
_BAR, _MOST_LINES = 1.5, 4  # the lines that a bar takes; and the most for a rule's text


def bars(scene: Scene, counted_rows: Bars, ax: Axes) -> list[str]:
    """Each rule in words, above a bar of its class shares. Returns a remark if some are left out."""
    room = max(ax.bbox.height * 72 / ax.figure.dpi / _LINE, 8)
    groups = scene.points.groups
    width = style.letters_across(ax, _SIZE)
    texts = [
        textwrap.wrap(
            style.literal(text), width, max_lines=_MOST_LINES, placeholder=" ...", subsequent_indent="    "
        )
        for text, _ in scene.pieces.words()
    ]
    heights = np.array(list(map(len, texts))) + _BAR
    count = len(texts) - 1 if counted_rows.ends_in_default else len(texts)
    fitting = min(max(int((np.cumsum(heights) <= room - heights[count:].sum()).sum()), 1), count)
    shown = [*range(fitting), *range(count, len(texts))]
    places = np.cumsum(heights[shown]) - _BAR + 0.45
    counts = counted_rows.counts[shown]
    shares = counts / counts.sum(axis=1, keepdims=True).clip(1)
    for own in np.flatnonzero(counted_rows.counts.any(axis=0)):
        label = style.literal(groups[own].name) if len(groups) <= style.MOST_NAMED else None
        ax.barh(
            places, shares[:, own], 0.8, shares[:, :own].sum(axis=1), color=groups[own].colour, label=label
        )
    for rule, place, own in zip(shown, places, counts, strict=True):
        ax.text(0, place - 0.45, "\n".join(texts[rule]), fontsize=_SIZE, va="bottom", in_layout=False)
        ax.text(1.01, place, counted(int(own.sum()), "row"), fontsize=_SIZE, va="center")
    ax.set(xlabel=counted_rows.caption, yticks=[], xlim=(0, 1.16))
    ax.set_ylim(max(heights[shown].sum(), min(room, 12)), -0.3)
    ax.set_xticks(np.linspace(0, 1, 5))
    ax.xaxis.set_major_formatter(ticker.PercentFormatter(1))
    ax.spines[["left", "right", "top"]].set_visible(False)
    style.legend(ax)
    return [f"Only the first {fitting:,} of the {count:,} rules are listed."] if fitting < count else []


def trade_curve(found: "Tradeoff", picked: int | None, ax: Axes | None) -> Axes:
    ax = style.axes(ax)
    held_out = np.array(found.held_out)
    points = np.column_stack([found.coverage, [rule.precision for rule in found.rules]])
    for own, held in zip(points, held_out, strict=True):
        ax.plot(*np.transpose([own, held]), color=style.QUIET, linewidth=0.8, zorder=1)
    ax.plot(*points.T, "o-", color=style.POSITIVE, label="on these rows, with the point's number", zorder=3)
    style.rings(ax, held_out, style.NEGATIVE, 1.2, s=30, label="held out", zorder=2)
    ax.axhline(found.base_rate, color=style.NEGATIVE, linestyle=":", label="no rule")
    for number, point in enumerate(points):
        ax.annotate(str(number), point, xytext=(5, 5), textcoords="offset points", fontsize=9)
    if picked is not None:
        style.rings(ax, points[[picked]], style.BLOCKER, 1.6, s=170, label="picked", zorder=4)
    ax.set_title(style.literal(f"One rule for {found.rules[0].label}: coverage against precision"))
    ax.set(xlim=(0, 1.05), ylim=(0, 1.05), xlabel="coverage: its share of the positives")
    ax.set_ylabel("precision: the positive share of its rows")
    style.legend(ax)
    return ax
