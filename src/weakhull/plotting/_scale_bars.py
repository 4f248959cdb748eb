"""Bars that show a length on a picture."""

import math

from matplotlib.axes import Axes

from weakhull.plotting._maps import KM_A_DEGREE

_HEIGHT = 0.04  # of a scale bar in its frame


def bar(ax: Axes, length: float, label: str, height: float) -> None:
    """At the left, at this share of the frame's height."""
    (left, right), (bottom, top) = ax.get_xlim(), ax.get_ylim()
    x, y = left + 0.04 * (right - left), bottom + height * (top - bottom)
    ax.plot(
        [x, x + length],
        [y, y],
        color="black",
        marker="|",
        linewidth=1.5,
        zorder=6,
        scalex=False,
        scaley=False,
    )
    backing = {"facecolor": "white", "edgecolor": "none", "pad": 1, "alpha": 0.8}
    ax.annotate(label, (x, y), xytext=(0, 6), textcoords="offset points", fontsize=9, bbox=backing, zorder=6)


def scale_bar(ax: Axes, unit: str, units_across: float = 1.0, remark: str = "") -> None:
    """A round length of up to a quarter of the width. One step across is so many of the unit."""
    left, right = ax.get_xlim()
    most = (right - left) * units_across / 4
    power = 10.0 ** math.floor(math.log10(most))
    length = max(step * power for step in (1, 2, 5) if step * power <= most)
    text = f"{length / 1000:,g} km" if unit == " m" and length >= 1000 else f"{length:,g}{unit}"
    bar(ax, length / units_across, text + remark, _HEIGHT)


def scale_bar_in_degrees(ax: Axes, is_squeezed: bool) -> None:
    """A map of half the world gets none. Unless it `is_squeezed`, a map has another scale from south to north."""
    bottom, top = ax.get_ylim()
    at_bar, at_top = (math.cos(math.radians(bottom + share * (top - bottom))) for share in (_HEIGHT, 1))
    if at_bar > 0.01 and top - bottom < 90:
        is_even = is_squeezed and abs(at_top / at_bar - 1) < 0.2
        remark = "" if is_even else " east–west"
        scale_bar(ax, " m", 1000 * KM_A_DEGREE * at_bar, remark)
