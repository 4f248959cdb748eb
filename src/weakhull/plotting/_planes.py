"""Drawing a hull in the plane, or as a table of terms."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.patches import Patch

from weakhull.basics import Floats
from weakhull.plotting import _style as style
from weakhull.plotting._sheet import Sheet
from weakhull.protocols._scenes import HullInPlane, Terms


def hull_in_plane(scene: HullInPlane, ax: Axes) -> None:
    if not scene.plane.axes:
        return
    sheet = Sheet(ax, scene.plane, np.vstack([*scene.outlines, scene.positives]))
    sheet.blocks(scene.outlines, style.colours(len(scene.outlines)))
    size = style.mark_size(len(scene.positives))
    style.dots(ax, sheet.placed(scene.positives), s=size, color=style.POSITIVE, label="positive", zorder=4)
    sheet.frame(0.12)
    _negatives(ax, sheet.placed(scene.negatives), 3 if scene.title else 1)
    _limit(sheet, scene)
    length = scene.ruler[0] / sheet.unit_at(0.93)
    is_true_to_scale = sheet.unit_at(0.93) > sheet.unit_at(0.5) / 2  # unlike the top of a map of the world
    if 0 < length < np.ptp(ax.get_xlim()) / 2 and is_true_to_scale:
        _ruler(ax, length, scene.ruler[1])
    style.legend(ax)


def _negatives(ax: Axes, points: Floats, layer: int) -> None:
    limits = np.array([ax.get_xlim(), ax.get_ylim()]).T
    size = style.mark_size(int(((points >= limits[0]) & (points <= limits[1])).all(axis=1).sum()))
    cross = {"color": style.NEGATIVE, "marker": "x", "linewidths": float(np.clip(size / 15, 0.3, 0.9))}
    style.dots(ax, points, s=size, label="negative", zorder=layer, **cross)


def _limit(sheet: Sheet, scene: HullInPlane) -> None:
    """Show why θ stops: the block at the limit, and the negatives that it would take in."""
    ax = sheet.ax
    for place, ring in enumerate(sheet.rings(list(scene.next_outlines))[0]):
        closed, name = np.vstack([ring, ring[:1]]), None if place else scene.next_label
        ax.plot(*closed.T, "--", color=style.BLOCKER, linewidth=1.1, label=name, zorder=1)
    label = "the negative that stops it" if len(scene.blockers) == 1 else "the negatives that stop it"
    size = 7 * style.mark_size(20 * len(scene.blockers))
    style.rings(
        ax, sheet.placed(scene.blockers), style.BLOCKER, min(size / 40, 1.6), s=size, label=label, zorder=5
    )


def _ruler(ax: Axes, length: float, label: str) -> None:
    (left, right), (bottom, top) = ax.get_xlim(), ax.get_ylim()
    x, y = left + 0.04 * (right - left), top - 0.07 * (top - bottom)
    ax.plot([x, x + length], [y, y], color="black", marker="|", linewidth=1.5, zorder=6)
    backing = {"facecolor": "white", "edgecolor": "none", "pad": 1, "alpha": 0.8}
    ax.annotate(label, (x, y), xytext=(0, 6), textcoords="offset points", fontsize=9, bbox=backing, zorder=6)


def terms(scene: Terms, ax: Axes) -> None:
    shades, names = {"0": "#f4a259", "free": "#f2f2f2", "1": style.POSITIVE}, scene.variables
    if count := len(scene.table):
        colours = ListedColormap(list(shades.values()))
        ax.imshow(scene.table, cmap=colours, vmin=0, vmax=2, aspect="auto", interpolation="nearest")
    if 0 < len(names) <= 50:
        ax.set_xticks(
            range(len(names)), map(style.literal, names), rotation=90 * (len("  ".join(names)) > 70)
        )
    if 0 < count <= 60 and (width := scene.table.shape[1]) <= 60:
        ax.vlines(np.arange(width - 1) + 0.5, -0.5, count - 0.5, color="white", linewidth=1)
        ax.hlines(np.arange(count - 1) + 0.5, -0.5, width - 0.5, color="white", linewidth=3)
    ax.locator_params(axis="y", integer=True, min_n_ticks=1)
    ax.set(xlabel="variable", ylabel="term")
    handles = [Patch(facecolor=shade, edgecolor=style.NEGATIVE, label=name) for name, shade in shades.items()]
    ax.legend(handles=handles, loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
