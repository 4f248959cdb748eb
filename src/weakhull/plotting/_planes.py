"""Drawing a hull in the plane, or as a table of terms."""

from typing import Any

import numpy as np
from matplotlib import dates
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.collections import PolyCollection
from matplotlib.colors import ListedColormap
from matplotlib.patches import Patch

from weakhull.basics import Floats
from weakhull.plotting import _style as style
from weakhull.protocols._forms import Form
from weakhull.protocols._scenes import HullInPlane, Plane, Terms

_DRAWABLE_DAYS = 700_000  # from 1970: Matplotlib's dates start with the year 1


def hull_in_plane(scene: HullInPlane, ax: Axes) -> None:
    if not scene.plane.axes:
        return
    draw_blocks(ax, scene.outlines, style.colours(len(scene.outlines)))
    size = style.mark_size(len(scene.positives))
    style.dots(ax, scene.positives, s=size, color=style.POSITIVE, label="positive", zorder=4)
    style.frame(ax, np.vstack([*scene.outlines, scene.positives]))
    _negatives(ax, scene.negatives)
    _limit(ax, scene)
    label_axes(ax, scene.plane)
    if 0 < scene.ruler[0] < np.ptp(ax.get_xlim()) / 2:
        _ruler(ax, *scene.ruler)
    style.legend(ax)


def draw_blocks(ax: Axes, rings: list[Floats], colours: Floats, fill: float = 0.3) -> None:
    """Blocks that are single points get a disc, so that they show."""
    single = np.array([(ring == ring[0]).all() for ring in rings], bool)
    areas, edges = [ring for ring, point in zip(rings, single, strict=True) if not point], colours[~single]
    width = 1.8 if len(rings) < 200 else 0.6
    colouring: Any = {"facecolors": edges * (1, 1, 1, fill), "edgecolors": edges, "linewidths": width}
    ax.add_collection(PolyCollection(areas, rasterized=len(areas) > style.MANY, zorder=2, **colouring))
    points = np.array([ring[0] for ring, point in zip(rings, single, strict=True) if point])
    style.dots(ax, points, s=7 * style.mark_size(4 * len(rings)), color=colours[single], alpha=0.55, zorder=2)


def label_axes(ax: Axes, plane: Plane) -> None:
    ax.set_xlabel(style.literal(plane.axes[0]))
    if len(plane.axes) == 2:
        ax.set_ylabel(style.literal(plane.axes[1]))
    else:
        ax.set(yticks=[], ylim=(-1, 1))
    for axis, name in zip((ax.xaxis, ax.yaxis), plane.axes, strict=False):
        if form := plane.forms.get(name):
            _ticks_in_form(axis, form)
    if plane.to_scale:
        # Distances must look as they are. The frame is padded so that a thin hull still gets a picture.
        (left, right), (bottom, top) = ax.get_xlim(), ax.get_ylim()
        wider = max((top - bottom) / 2 - (right - left), 0) / 2
        taller = max((right - left) / 2 - (top - bottom), 0) / 2
        ax.set(xlim=(left - wider, right + wider), ylim=(bottom - taller, top + taller), aspect="equal")


def _ticks_in_form(axis: Axis, form: Form) -> None:
    if form.kind == "date" and np.abs(axis.get_view_interval()).max() < _DRAWABLE_DAYS:
        locator = dates.AutoDateLocator()  # type: ignore[no-untyped-call]
        axis.set_major_locator(locator)
        axis.set_major_formatter(dates.ConciseDateFormatter(locator))  # type: ignore[no-untyped-call]
    elif form.kind != "place":
        axis.set_major_formatter(lambda value, _: style.literal(form.text(float(f"{value:.12g}"))))


def _negatives(ax: Axes, points: Floats) -> None:
    limits = np.array([ax.get_xlim(), ax.get_ylim()]).T
    size = style.mark_size(int(((points >= limits[0]) & (points <= limits[1])).all(axis=1).sum()))
    cross = {"color": style.NEGATIVE, "marker": "x", "linewidths": float(np.clip(size / 15, 0.3, 0.9))}
    style.dots(ax, points, s=size, label="negative", zorder=3, **cross)


def _limit(ax: Axes, scene: HullInPlane) -> None:
    """Show why θ stops: the block at the limit, and the negatives that it would take in."""
    for place, ring in enumerate(scene.next_outlines):
        closed, name = np.vstack([ring, ring[:1]]), None if place else scene.next_label
        ax.plot(*closed.T, "--", color=style.BLOCKER, linewidth=1.1, label=name, zorder=1)
    label = "the negative that stops it" if len(scene.blockers) == 1 else "the negatives that stop it"
    size = 7 * style.mark_size(20 * len(scene.blockers))
    style.rings(ax, scene.blockers, style.BLOCKER, min(size / 40, 1.6), s=size, label=label, zorder=5)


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
