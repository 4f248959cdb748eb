"""Drawing a classifier's rules."""

import textwrap

import numpy as np
from matplotlib.axes import Axes

from weakhull.plotting import _style as style
from weakhull.plotting._planes import draw_blocks, label_axes
from weakhull.protocols._scenes import RulesAsBars, RulesInPlane

_BARS = 15


def rules_in_plane(scene: RulesInPlane, ax: Axes) -> None:
    palette, count = style.colours(len(scene.labels)), len(scene.points)
    size, many = style.mark_size(count), count > style.MANY
    draw_blocks(ax, scene.outlines, palette[scene.rule_classes], fill=0.15)
    for label, colour, name in zip(scene.labels, palette, style.class_names(scene.labels), strict=True):
        x, y = scene.points[scene.point_labels == label].T
        ax.scatter(x, y, s=size, color=colour, linewidths=0, label=name, zorder=3, rasterized=many)
    everything = np.vstack([*scene.outlines, scene.points])
    style.frame(ax, everything[np.isfinite(everything).all(axis=1)], 0.05)
    label_axes(ax, scene.plane)
    style.legend(ax)


def rules_as_bars(scene: RulesAsBars, ax: Axes) -> None:
    texts, colours = scene.texts[:_BARS], style.colours(len(scene.labels))[scene.rule_classes[:_BARS]]
    ax.barh(range(len(texts)), scene.supports[:_BARS], 0.3, color=colours)
    for place, text in enumerate(texts):
        shown = style.literal(textwrap.shorten(text, 100, placeholder=" ..."))
        ax.annotate(shown, (0, place - 0.15), xytext=(3, 3), textcoords="offset points", fontsize=9)
    ax.set(xlabel="training rows that meet the rule", yticks=[], ylim=(max(len(texts), 6) - 0.5, -0.8))
    if len(scene.texts) > _BARS:
        ax.set_title(f"{scene.title}; the first {_BARS}")
