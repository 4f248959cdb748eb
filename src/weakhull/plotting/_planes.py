"""Drawing a scene in the plane, or as a table of terms."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap, to_rgba_array
from matplotlib.patches import Patch

from weakhull.basics import Array, Floats, counted
from weakhull.basics._wording import shortened
from weakhull.plotting import _style as style
from weakhull.plotting._scale_bars import bar, scale_bar, scale_bar_in_degrees
from weakhull.plotting._scenes._axes import flat
from weakhull.plotting._scenes._scene import Limit, Marks, Scene
from weakhull.plotting._sheet import Sheet

_MOST_WRITTEN = 60  # names of groups


def in_plane(scene: Scene, columns: list[int], ax: Axes, is_panel: bool = False) -> list[str]:
    """Returns what a reader must know in order to read it rightly."""
    plane = scene.points.plane(columns)
    pieces = scene.pieces
    plane = plane._replace(to_scale=False, map=None) if is_panel else plane
    sheet = Sheet(ax, plane, flat(scene.framed(columns), list(range(len(columns)))))
    rings = pieces.outlines(columns)
    tested = pieces.tested()
    is_dashed = np.zeros(len(rings), bool)
    remarks = []
    if tested is None:
        if scene.caveat:
            remarks.append(scene.caveat)
    else:
        is_drawn = np.array(list(map(len, rings))) > 0
        is_dashed = is_drawn & [len(set(own) & set(columns)) < count for own, count in tested]
        hidden = int((~is_drawn & [count > 0 for _, count in tested]).sum())
        if is_dashed.any():
            remarks.append(scene.caveat)
        if hidden:
            remarks.append(f"Not drawn: {counted(hidden, 'rule')} on other columns.")
    colours = style.shades(pieces.colours)
    if scene.is_layered:  # a dashed rule leaves some rows within it to later rules, so it must not hide those
        sheet.blocks(rings, colours, style.tints(colours, style.TINT) * ~is_dashed[:, None], is_dashed, 0.9)
    else:  # above the points, which would bury them
        sheet.blocks(
            rings, colours, colours * (1, 1, 1, 0.25 if scene.outside is None else 0.07), is_dashed, 4.5
        )
    sheet.frame(0.05 if scene.bars else 0.12, scene.is_layered)
    _points(scene, sheet.placed(flat(scene.points.places, columns)), ax)
    if scene.questions is not None:
        style.dots(ax, sheet.placed(flat(scene.questions, columns)), **style.QUESTION)
    if scene.limit:
        _limit(sheet, scene.limit, columns)
    length = scene.ruler[0] / sheet.unit_at(0.93) if plane.to_scale else 0
    is_true_to_scale = sheet.unit_at(0.93) > sheet.unit_at(0.5) / 2  # unlike the top of a map of the world
    if 0 < length < np.ptp(ax.get_xlim()) / 2 and is_true_to_scale:
        bar(ax, length, scene.ruler[1], 0.93)
    if plane.map:
        scale_bar_in_degrees(ax, plane.map == "globe")
    elif plane.unit and plane.to_scale:
        scale_bar(ax, plane.unit)
    return remarks


def _points(scene: Scene, places: Floats, ax: Axes) -> None:
    points = scene.points
    limits = np.array([ax.get_xlim(), ax.get_ylim()]).T
    is_pale = np.zeros(len(places), bool) if scene.outside is None else scene.outside
    size = style.mark_size(int(((places >= limits[0]) & (places <= limits[1])).all(axis=1).sum()))
    colours = to_rgba_array([group.colour for group in points.groups])
    pales = style.tints(colours, style.PALE)
    if len(points.groups) > style.MOST_NAMED + 1:
        for chosen, shades in ((is_pale, pales), (~is_pale, colours)):
            style.dots(ax, places[chosen], s=size, color=shades[points.group[chosen]], zorder=3)
        if len(points.groups) <= _MOST_WRITTEN:
            _write_names(points, places, ax)
        return
    counts = np.bincount(points.group, minlength=len(points.groups))
    for own, (name, colour, role) in enumerate(points.groups):
        chosen = points.group == own
        label = style.literal(name)
        if role == "negative":
            cross = {"marker": "x", "s": size, "linewidths": float(np.clip(size / 15, 0.3, 0.9))}
            grey = {"color": colour, "alpha": 0.7} if scene.outside is None else {"color": pales[own]}
            style.dots(ax, places[chosen & ~points.wrong], label=label, zorder=1, **grey, **cross)
            inside = places[chosen & points.wrong]
            style.dots(ax, inside, color=style.WRONG, label="negative inside", zorder=4, **cross)
        else:  # a rare class lies on top
            layer = 3 - counts[own] / max(counts.sum(), 1)
            inside = places[chosen & ~is_pale]
            style.dots(ax, inside, s=size, color=colour, label=label, zorder=layer)
            if role == "class" and not len(inside):  # the legend also explains the colour of its blocks
                ax.scatter([], [], color=colour, linewidths=0, label=label)
            pale = {"color": pales[own], "label": "positive outside" if role == "positive" else None}
            style.dots(ax, places[chosen & is_pale], s=size, zorder=1.5, **pale)


def _write_names(points: Marks, places: Floats, ax: Axes) -> None:
    """In place of a legend with too many colours to tell apart: each name beside a central point of its group."""
    backing = {"facecolor": "white", "edgecolor": "none", "pad": 0.5, "alpha": 0.7}
    for own, group in enumerate(points.groups):
        mine = places[(points.group == own) & np.isfinite(places).all(axis=1)]
        if len(mine) and group.role == "class":
            middle = mine[np.abs(mine - np.median(mine, axis=0)).sum(axis=1).argmin()]
            text = style.literal(shortened(group.name, 20))
            ax.annotate(
                text, middle, fontsize=6, ha="center", va="bottom", bbox=backing, zorder=6, in_layout=False
            )


def _limit(sheet: Sheet, limit: Limit, columns: list[int]) -> None:
    """Show why θ stops: the block at the limit, and the negatives that it would take in."""
    for place, ring in enumerate(
        sheet.rings(limit.following.outlines(columns) if limit.following else [])[0]
    ):
        closed = np.vstack([ring, ring[:1]])
        name = None if place else limit.label
        sheet.ax.plot(*closed.T, "--", color=style.BLOCKER, linewidth=1.1, label=name, zorder=1)
    places = sheet.placed(flat(limit.blockers, columns))
    size = 7 * style.mark_size(20 * len(limit.blockers))
    style.rings(sheet.ax, places, style.BLOCKER, min(size / 40, 1.6), s=size, label=limit.name, zorder=5)


def terms(table: Array, names: Sequence[str], ax: Axes) -> None:
    shades = {"0": "#f4a259", "free": "#f2f2f2", "1": style.POSITIVE}
    if count := len(table):
        colours = ListedColormap(list(shades.values()))
        ax.imshow(table, cmap=colours, vmin=0, vmax=2, aspect="auto", interpolation="nearest")
    if 0 < len(names) <= 50:
        ax.set_xticks(
            range(len(names)), map(style.literal, names), rotation=90 if len("  ".join(names)) > 70 else 0
        )
    if 0 < count <= 60 and (width := table.shape[1]) <= 60:
        ax.vlines(np.arange(width - 1) + 0.5, -0.5, count - 0.5, color="white", linewidth=1)
        ax.hlines(np.arange(count - 1) + 0.5, -0.5, width - 0.5, color="white", linewidth=3)
    ax.locator_params(axis="y", integer=True, min_n_ticks=1)
    ax.set(xlabel="variable", ylabel="term")
    handles = [Patch(facecolor=shade, edgecolor=style.NEGATIVE, label=name) for name, shade in shades.items()]
    ax.legend(handles=handles, loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
