"""Drawing a classifier's rules."""

import textwrap
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba_array

from weakhull.basics import counted
from weakhull.plotting import _style as style
from weakhull.plotting._sheet import Sheet
from weakhull.protocols._scenes import RulesAsBars, RulesInPlane, TradeCurve

_BARS = 15


def rules_in_plane(scene: RulesInPlane, ax: Axes) -> None:
    palette, count = style.colours(len(scene.labels)), len(scene.points)
    size = style.mark_size(count)
    sheet = Sheet(ax, scene.plane, np.vstack([*scene.outlines, scene.points]))
    sheet.blocks(scene.outlines, palette[scene.rule_classes], fill=0.15)
    codes = {label: own for own, label in enumerate(scene.labels)}
    classes = np.array([codes.get(label, -1) for label in scene.point_labels.tolist()], int)
    names, placed = style.class_names(scene.labels), sheet.placed(scene.points)
    for own, name in enumerate(names):
        if name:
            look: Any = {
                "color": palette[own],
                "linewidths": 0,
                "label": name,
                "rasterized": count > style.MANY,
            }
            ax.scatter(placed[classes == own, 0], placed[classes == own, 1], s=size, zorder=3, **look)
    unnamed = np.array([name is None for name in [*names, None]])[classes]
    shades = np.vstack([palette, to_rgba_array(style.NEGATIVE)])[classes[unnamed]]
    style.dots(ax, placed[unnamed], s=size, c=shades, zorder=3)
    sheet.frame(0.05)
    style.legend(ax)


def rules_as_bars(scene: RulesAsBars, ax: Axes) -> None:
    texts, colours = scene.texts[:_BARS], style.colours(len(scene.labels))[scene.rule_classes[:_BARS]]
    ax.barh(range(len(texts)), scene.supports[:_BARS], 0.3, color=colours)
    for place, text in enumerate(texts):
        shown = style.literal(textwrap.shorten(text, 100, placeholder=" ..."))
        ax.annotate(shown, (0, place - 0.15), xytext=(3, 3), textcoords="offset points", fontsize=9)
    ax.set(xlabel=scene.counted, yticks=[], ylim=(max(len(texts), 6) - 0.5, -0.8))
    if len(scene.texts) > _BARS:
        ax.set_title(f"{scene.title}; the first {_BARS}")


def trade_curve(scene: TradeCurve, ax: Axes) -> None:
    for own, held in zip(scene.points, scene.held_out, strict=True):
        ax.plot(*np.transpose([own, held]), color=style.QUIET, linewidth=0.8, zorder=1)
    ax.plot(
        *scene.points.T, "o-", color=style.POSITIVE, label="on these rows, with the point's number", zorder=3
    )
    style.rings(ax, scene.held_out, style.NEGATIVE, 1.2, s=30, label="held out", zorder=2)
    ax.axhline(scene.base_rate, color=style.NEGATIVE, linestyle=":", label="no rule")
    for number, point in enumerate(scene.points):
        ax.annotate(str(number), point, xytext=(5, 5), textcoords="offset points", fontsize=9)
    if scene.picked is not None:
        label = f"picked: {counted(scene.lengths[scene.picked], 'condition')}"
        style.rings(ax, scene.points[[scene.picked]], style.BLOCKER, 1.6, s=170, label=label, zorder=4)
    ax.set(xlim=(0, 1.05), ylim=(0, 1.05), xlabel="coverage: the share of the positives found")
    ax.set_ylabel("precision: the share of positives among the rows found")
    style.legend(ax)
