"""Drawing blocks of more than two columns: in perspective, or as their shadows on each pair of columns."""

from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection, PolyCollection
from mpl_toolkits.mplot3d.art3d import Poly3DCollection

from weakhull.plotting import _style as style
from weakhull.plotting._sheet import ticks_in_form
from weakhull.protocols._scenes import HullInSpace, Panels, pairs_of

_MOST_POINTS = 1500  # of each kind; more would hide the blocks


def _pass_legend(source: Axes, ax: Axes) -> None:
    """The legend goes below the whole picture."""
    for handle, label in zip(*source.get_legend_handles_labels(), strict=True):
        if isinstance(handle, PathCollection):
            own = ax.scatter([], [], label=label)
            own.update_from(handle)
            own.set_paths(handle.get_paths())
    ax.set_axis_off()
    style.legend(ax)


def hull_in_space(scene: HullInSpace, ax: Axes) -> None:
    solid: Any = ax.inset_axes((0, 0, 1, 1), projection="3d", computed_zorder=False)
    everything = np.vstack([*(mesh.corners for mesh in scene.meshes), scene.positives])
    lower, upper = (
        (everything.min(axis=0), everything.max(axis=0)) if len(everything) else (np.zeros(3), np.ones(3))
    )
    room = 0.1 * np.where(upper > lower, upper - lower, 1)
    colours = style.colours(len(scene.meshes))
    faces = [mesh.corners[mesh.triangles] for mesh in scene.meshes]
    if triangles := sum(map(len, faces)):
        painted = np.repeat(colours, list(map(len, faces)), axis=0)
        edges = {"edgecolors": painted * (0.7, 0.7, 0.7, 0.6), "linewidths": 0.4 if triangles < 3000 else 0}
        solid.add_collection3d(
            Poly3DCollection(np.vstack(faces), facecolors=painted * (1, 1, 1, 0.3), zorder=3, **edges)
        )
    for mesh, colour in zip(scene.meshes[:2000], colours, strict=False):
        if len(mesh.corners) == 2:
            solid.plot(*mesh.corners.T, color=colour, zorder=3)
    near = scene.negatives[
        ((scene.negatives >= lower - room) & (scene.negatives <= upper + room)).all(axis=1)
    ]
    cross = {"color": style.NEGATIVE, "marker": "x", "linewidths": 0.4, "alpha": 0.5, "zorder": 1}
    for points, name, look in (
        (scene.positives, "positive", {"color": style.POSITIVE, "linewidths": 0, "zorder": 2}),
        (near, "negative", cross),
    ):
        if len(shown := points[:: len(points) // _MOST_POINTS + 1]):
            label = name + f" ({len(shown):,} of {len(points):,})" * (len(shown) < len(points))
            solid.scatter(*shown.T, s=style.mark_size(3 * len(shown)), label=label, depthshade=False, **look)
    if len(scene.blockers):
        ring = {"facecolors": "none", "edgecolors": style.BLOCKER, "zorder": 5, "depthshade": False}
        is_one = len(scene.blockers) == 1
        label = "the negative that stops it" if is_one else "the negatives that stop it"
        solid.scatter(*scene.blockers.T, s=110 if len(scene.blockers) < 10 else 18, label=label, **ring)
    for letter, name, low, high in zip("xyz", scene.axes.axes, lower - room, upper + room, strict=True):
        solid.set(**{f"{letter}label": style.literal(name), f"{letter}lim": (low, high)})
        if form := scene.axes.forms.get(name):
            ticks_in_form(getattr(solid, f"{letter}axis"), form)
    solid.set_box_aspect(np.maximum(room / room.max(), 0.3) if scene.axes.to_scale else (1, 1, 1), zoom=0.88)
    _pass_legend(solid, ax)


def panels(scene: Panels, ax: Axes, draw: Callable[[Any, Axes], None]) -> None:
    side, left, bottom = scene.width - 1, 0.09, 0.08
    width, height = (1 - left) / side, (1 - bottom) / side
    for (across, up), view in zip(pairs_of(scene.width), scene.views, strict=True):
        panel = ax.inset_axes(
            (left + across * width, bottom + (side - up) * height, 0.94 * width, 0.94 * height)
        )
        draw(view._replace(plane=view.plane._replace(to_scale=False, map=None)), panel)
        if legend := panel.get_legend():
            legend.remove()
        for marks in panel.collections:
            if isinstance(marks, PolyCollection):
                marks.set(linewidth=1, zorder=4.5)
            elif isinstance(marks, PathCollection):
                marks.set_sizes(marks.get_sizes() / side)
        panel.tick_params(labelsize=7, labelleft=across == 0, labelbottom=up == side)
        panel.set_xlabel(panel.get_xlabel() * (up == side), fontsize=8)
        panel.set_ylabel(panel.get_ylabel() * (across == 0), fontsize=8)
    _pass_legend(panel, ax)
