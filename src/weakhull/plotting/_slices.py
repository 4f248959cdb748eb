"""Drawing a safe region as slices through its set point."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba_array
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, Polygon, Rectangle

from weakhull.basics import Floats, counted
from weakhull.basics._wording import significant
from weakhull.plotting import _style as style
from weakhull.plotting._scenes._scene import Scene, Section, Sections
from weakhull.plotting._sheet import ticks_in_form

_NEAR = 0.2  # of the ranges: a run this near a slice is drawn, and is the paler the farther it is
_FEWEST_RUNS = 8  # which are drawn however far they are
_REGION: dict[str, Any] = {"facecolor": "#cfe6d4", "edgecolor": "#2c7a43", "linewidth": 1}
_BOX: dict[str, Any] = {"facecolor": "none", "edgecolor": "black", "linewidth": 1.1, "linestyle": "--"}
_CENTRE: dict[str, Any] = {"marker": "+", "color": "black", "markersize": 9, "linestyle": ""}
_EDGES = ["#0072b2", "#e69f00", "#cc79a7", "#7b52ab", "#56b4e9", "#8c564b"]


def through_set_point(scene: Scene, sections: Sections, ax: Axes) -> list[str]:
    """Returns what a reader must know in order to read it rightly."""
    names = scene.points.names
    if len(sections.panels) == 1:
        _panel(scene, sections, sections.panels[0], ax)
    else:
        ax.set_axis_off()
        for section, place, has_names in _grid(sections):
            panel = ax.inset_axes(place)
            _panel(scene, sections, section, panel)
            panel.tick_params(labelsize=7, labelbottom=has_names[0], labelleft=has_names[1])
            panel.set_xlabel(panel.get_xlabel() if has_names[0] else "", fontsize=8)
            panel.set_ylabel(panel.get_ylabel() if has_names[1] else "", fontsize=8)
    ax.legend(handles=_legend(sections), **style.below(ax), ncols=3, frameon=False, fontsize=8.5)
    if not any(section.distances.any() for section in sections.panels) and len(names) == 2:
        return []
    values = ", ".join(
        f"{name} = {significant(value, 5):g}" for name, value in zip(names, sections.centres[0], strict=True)
    )
    remarks = [f"Slices through {values}."]
    if len(sections.centres) > 1:
        remarks.append("Each further row goes through the middle of another block.")
    elif hidden := sum(
        not any(len(one.rings[block]) for one in sections.panels) for block in range(len(scene.pieces))
    ):
        remarks.append(f"They miss {counted(hidden, 'block')}.")
    if any(section.distances.any() for section in sections.panels):
        remarks.append("A run is the paler the farther it is from the slice, and far ones are left out.")
    return remarks


def _grid(sections: Sections) -> list[tuple[Section, tuple[float, float, float, float], tuple[bool, bool]]]:
    """Each panel, its place, and whether it names its axes across and up."""
    panels = sections.panels
    if (n_rows := len(sections.centres)) > 1:
        height = 1 / n_rows
        return [
            (one, (0.08 + place % 3 / 3, 1 - (one.row + 0.78) * height, 0.25, 0.76 * height), (True, True))
            for place, one in enumerate(panels)
        ]
    columns = sorted({column for one in panels for column in one.columns})
    side = len(columns) - 1
    width, height = 0.91 / side, 0.92 / side
    grid = []
    for one in panels:
        across, up = map(columns.index, one.columns)
        place = 0.09 + across * width, 0.08 + (side - up) * height, 0.94 * width, 0.94 * height
        grid.append((one, place, (up == side, across == 0)))
    return grid


def _panel(scene: Scene, sections: Sections, section: Section, ax: Axes) -> None:
    shown = list(section.columns)
    lower, upper = (ends[shown] for ends in sections.ranges)
    room = 0.03 * np.where(upper > lower, upper - lower, 1)
    ax.set(xlim=(lower[0] - room[0], upper[0] + room[0]), ylim=(lower[1] - room[1], upper[1] + room[1]))
    ax.set_facecolor("#eeeeee")
    if len(section.possible):
        ax.add_patch(Polygon(section.possible, facecolor="white", linewidth=0))
    for ring in filter(len, section.rings):
        ax.add_patch(Polygon(ring, **_REGION))
    for response, line in section.edges:
        ax.plot(*line.T, color=_EDGES[response % len(_EDGES)], linewidth=1.3)
    if sections.box and not section.row:
        low, high = (ends[shown] for ends in sections.box)
        ax.add_patch(Rectangle((low[0], low[1]), *(high - low), zorder=4, **_BOX))
    ax.plot(*sections.centres[section.row, shown], zorder=5, **_CENTRE)
    _runs(sections.runs[:, shown], sections, section.distances, ax)
    plane = scene.points.plane(shown)
    style.plain_ticks(ax)
    ax.set(xlabel=style.literal(plane.axes[0]), ylabel=style.literal(plane.axes[1]))
    for axis, name in zip((ax.xaxis, ax.yaxis), plane.axes, strict=True):
        if form := plane.forms.get(name):
            ticks_in_form(axis, form)


def _runs(places: Floats, sections: Sections, distances: Floats, ax: Axes) -> None:
    reach = max(_NEAR, np.sort(distances)[:_FEWEST_RUNS].max(initial=0))
    is_near = distances <= reach
    size = style.mark_size(int(is_near.sum()) * len(sections.panels) * 4) * 1.3
    for chosen, colour, look in (
        (is_near & sections.passed, style.POSITIVE, {}),
        (is_near & ~sections.passed, style.BLOCKER, {"marker": "x", "linewidths": 1}),
    ):
        colours = to_rgba_array(colour).repeat(chosen.sum(), axis=0)
        colours[:, 3] = (1 - distances[chosen] / _NEAR * 0.7).clip(0.3)
        style.dots(ax, places[chosen], s=size, color=colours, zorder=3, **look)


def _legend(sections: Sections) -> list[Any]:
    handles: list[Any] = [Patch(label="the region", **_REGION)]
    if sections.box:
        handles.append(Patch(label="operating ranges", **_BOX))
    handles.append(Line2D([], [], label="set point", **_CENTRE))
    for response in sorted({response for one in sections.panels for response, _ in one.edges}):
        label = style.literal(f"edge of {sections.specifications[response]}")
        handles.append(Line2D([], [], color=_EDGES[response % len(_EDGES)], label=label))
    if len(sections.runs):
        handles.append(
            Line2D([], [], color=style.POSITIVE, marker="o", linestyle="", label="run that passed")
        )
        handles.append(Line2D([], [], color=style.BLOCKER, marker="x", linestyle="", label="run that failed"))
    return handles
