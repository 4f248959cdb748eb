"""Drawing nested ranges beside their sizes."""

from collections.abc import Callable
from typing import Any

from matplotlib import ticker
from matplotlib.axes import Axes

from weakhull.plotting import _style as style
from weakhull.protocols._scenes import NestedRanges


def nested_ranges(scene: NestedRanges, ax: Axes, draw: Callable[[Any, Axes], None]) -> None:
    """The curve stands to the right of the axes, where a constrained layout makes room for it."""
    draw(scene.view, ax)
    side = ax.inset_axes((1.06, 0.2, 0.45, 0.6))
    for curve, colour in zip(scene.curves, style.colours(len(scene.curves)), strict=True):
        side.plot(
            *curve.T, "o-", color=colour, markersize=4, linewidth=1.5 if len(scene.curves) < 30 else 0.5
        )
    side.set(xlabel="share of the points", ylabel=scene.volume_noun, ylim=(0, None))
    side.xaxis.set_major_formatter(ticker.PercentFormatter(1))
    side.yaxis.tick_right()
    side.yaxis.set_label_position("right")
    side.tick_params(labelsize=8)
