"""A scene as a still picture."""

import textwrap
from collections.abc import Sequence

from matplotlib.axes import Axes

from weakhull.basics import Floats
from weakhull.plotting import _networks, _planes, _rules, _slices, _solids
from weakhull.plotting import _style as style
from weakhull.plotting._scenes._scene import Scene


def draw(scene: Scene, ax: Axes | None, has_columns: bool = False) -> Axes:
    """If the user `has_columns` in mind, rules are drawn in those alone."""
    ax = style.axes(ax)
    remarks = []
    if scene.sections:
        remarks = _slices.through_set_point(scene, scene.sections(), ax)
    elif scene.paint:
        remarks = _networks.in_network(scene, scene.paint, ax)
    elif scene.terms is not None:
        _planes.terms(scene.terms, scene.variables, ax)
    elif scene.bars and scene.opens_on_bars:
        remarks = _rules.bars(scene, scene.bars, ax)
    elif scene.bars and not has_columns:
        ax.set_axis_off()
        remarks = _planes.in_plane(scene, scene.columns, ax.inset_axes((0.06, 0.42, 0.94, 0.58)))
        remarks += _rules.bars(scene, scene.bars, ax.inset_axes((0, 0, 1, 0.32)))
    elif len(scene.columns) == 3:
        _solids.in_space(scene, ax)
    elif len(scene.columns) > 3:
        remarks = _solids.in_pairs(scene, ax)
    elif scene.columns:
        remarks = _planes.in_plane(scene, scene.columns, ax)
        style.legend(ax)
    _side_panels(scene, ax)
    lines = textwrap.wrap(
        style.literal(" ".join([scene.caution, *remarks]).strip()), style.letters_across(ax, 8.5)
    )
    ax.set_title(style.literal(scene.title), pad=6 + 11 * len(lines))
    if lines:
        place = {"xycoords": "axes fraction", "xytext": (0, 4), "textcoords": "offset points"}
        ax.annotate("\n".join(lines), (0.5, 1), ha="center", va="bottom", fontsize=8.5, **place)  # type: ignore[arg-type]
    return ax


def _side_panels(scene: Scene, ax: Axes) -> None:
    """The sizes of ranges stand to the right of the axes, where a constrained layout makes room for them."""
    has_both = bool(scene.curves and scene.accumulation)
    if scene.curves:
        side = _curves(scene.curves, scene.size_noun, ax, (0.62, 0.38) if has_both else (0.2, 0.6))
        side.set_xlabel("share of the points")
        side.xaxis.set_major_formatter(lambda share, _: f"{100 * share:g}%")
    if scene.accumulation:
        side = _curves(scene.accumulation, scene.size_noun, ax, (0, 0.38) if has_both else (0.2, 0.6))
        side.set(xlabel="number of points", xlim=(0, None))


def _curves(curves: Sequence[Floats], noun: str, ax: Axes, span: tuple[float, float]) -> Axes:
    """`span` is the panel's bottom and height."""
    side = ax.inset_axes((1.06, span[0], 0.45, span[1]))
    for curve, colour in zip(curves, style.colours(len(curves)), strict=True):
        side.plot(*curve.T, "o-", color=colour, markersize=4, linewidth=1.5 if len(curves) < 30 else 0.5)
    side.set(ylabel=noun, ylim=(0, None))
    style.plain_ticks(side)
    side.yaxis.tick_right()
    side.yaxis.set_label_position("right")
    side.tick_params(labelsize=8)
    return side
