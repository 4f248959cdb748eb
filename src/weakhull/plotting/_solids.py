"""Drawing blocks of more than two columns: in perspective, or as their shadows on each pair of columns."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection, PolyCollection
from mpl_toolkits.mplot3d.art3d import Line3DCollection, Poly3DCollection

from weakhull.basics import Floats
from weakhull.plotting import _style as style
from weakhull.plotting._planes import in_plane
from weakhull.plotting._scenes._axes import pairs_of
from weakhull.plotting._scenes._outlines import Mesh
from weakhull.plotting._scenes._scene import Scene
from weakhull.plotting._sheet import ticks_in_form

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


def edges_of(mesh: Mesh) -> Floats:
    """The sides of its triangles at which the surface bends or ends. The others only cut up a flat face."""
    a, b, c = (mesh.corners / np.ptp(mesh.corners, axis=0).clip(1e-100))[mesh.triangles.T]
    normals = np.cross(b - a, c - a)
    normals /= np.linalg.norm(normals, axis=1, keepdims=True).clip(1e-300)
    sides = np.sort(mesh.triangles[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2))
    (sides, first), from_end = (np.unique(own, axis=0, return_index=True) for own in (sides, sides[::-1]))
    one, other = first // 3, len(normals) - 1 - from_end[1] // 3
    bends = np.abs((normals[one] * normals[other]).sum(axis=1)) < 1 - 1e-9
    return np.asarray(mesh.corners[sides[bends | (one == other)]])


def in_space(scene: Scene, ax: Axes) -> None:
    solid: Any = ax.inset_axes((0, 0, 1, 1), projection="3d", computed_zorder=False)
    everything = scene.framed(scene.columns)
    meshes = scene.pieces.meshes()
    plane = scene.points.plane(scene.columns)
    positives, negatives = (scene.points.places[scene.points.group == own] for own in (0, 1))
    lower, upper = (
        (everything.min(axis=0), everything.max(axis=0)) if len(everything) else (np.zeros(3), np.ones(3))
    )
    room = 0.1 * np.where(upper > lower, upper - lower, 1)
    colours = style.shades(scene.pieces.colours)
    faces = [mesh.corners[mesh.triangles] for mesh in meshes]
    if triangles := sum(map(len, faces)):
        painted = np.repeat(colours, list(map(len, faces)), axis=0)
        solid.add_collection3d(
            Poly3DCollection(np.vstack(faces), facecolors=painted * (1, 1, 1, 0.3), linewidths=0, zorder=3)
        )
    for mesh, colour in zip(meshes[:2000], colours, strict=False):
        if len(mesh.corners) == 2:
            solid.plot(*mesh.corners.T, color=colour, zorder=3)
        elif len(mesh.triangles) and triangles < 3000:
            dark = colour * (0.7, 0.7, 0.7, 0.6)
            solid.add_collection3d(Line3DCollection(edges_of(mesh), colors=dark, linewidths=0.5, zorder=3))
    near = negatives[((negatives >= lower - room) & (negatives <= upper + room)).all(axis=1)]
    cross = {"color": style.NEGATIVE, "marker": "x", "linewidths": 0.4, "alpha": 0.5, "zorder": 1}
    for points, name, look in (
        (positives, "positive", {"color": style.POSITIVE, "linewidths": 0, "zorder": 2}),
        (near, "negative", cross),
    ):
        if len(shown := points[:: len(points) // _MOST_POINTS + 1]):
            label = f"{name} ({len(shown):,} of {len(points):,})" if len(shown) < len(points) else name
            solid.scatter(*shown.T, s=style.mark_size(3 * len(shown)), label=label, depthshade=False, **look)
    if scene.limit and len(blockers := scene.limit.blockers):
        ring = {"facecolors": "none", "edgecolors": style.BLOCKER, "zorder": 5, "depthshade": False}
        solid.scatter(*blockers.T, s=110 if len(blockers) < 10 else 18, label=scene.limit.name, **ring)
    if scene.questions is not None and len(scene.questions):
        solid.scatter(*scene.questions.T, depthshade=False, **style.QUESTION)
    for letter, name, low, high in zip("xyz", plane.axes, lower - room, upper + room, strict=True):
        solid.set(**{f"{letter}label": style.literal(name), f"{letter}lim": (low, high)})
        if form := plane.forms.get(name):
            ticks_in_form(getattr(solid, f"{letter}axis"), form)
    solid.set_box_aspect(np.maximum(room / room.max(), 0.3) if plane.to_scale else (1, 1, 1), zoom=0.88)
    _pass_legend(solid, ax)


def in_pairs(scene: Scene, ax: Axes) -> list[str]:
    side = len(scene.columns) - 1
    left = 0.09
    bottom = 0.08
    width, height = (1 - left) / side, (1 - bottom) / side
    for across, up in pairs_of(side + 1):
        panel = ax.inset_axes(
            (left + across * width, bottom + (side - up) * height, 0.94 * width, 0.94 * height)
        )
        remarks = in_plane(scene, [across, up], panel, True)
        for marks in panel.collections:
            if isinstance(marks, PolyCollection):
                marks.set(linewidth=1)
            elif isinstance(marks, PathCollection):
                marks.set_sizes(marks.get_sizes() / side)
        panel.tick_params(labelsize=7, labelleft=across == 0, labelbottom=up == side)
        panel.set_xlabel(panel.get_xlabel() if up == side else "", fontsize=8)
        panel.set_ylabel(panel.get_ylabel() if across == 0 else "", fontsize=8)
    _pass_legend(panel, ax)
    return remarks
