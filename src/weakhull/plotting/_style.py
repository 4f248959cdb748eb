"""Colours, sizes and text that all pictures share."""

from collections.abc import Sequence
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.colors import hsv_to_rgb, to_hex, to_rgba_array
from matplotlib.transforms import ScaledTranslation

from weakhull.basics import Array, Floats, Ints, printable

POSITIVE = "#1b4f8a"
NEGATIVE = "#8a8a8a"
BLOCKER = "#d62728"
QUIET = "#d0d0d0"
DISC = "block of one point, with no area"
QUESTION: dict[str, Any] = {
    "marker": "*",
    "s": 170,
    "facecolors": "#ffc20a",
    "edgecolors": "black",
    "linewidths": 0.7,
    "label": "to label next",
    "zorder": 7,
}
LAND = "#f5f2ea"
WATER = "#dde9f1"
WRONG = "#d55e00"
TINT, PALE = 0.2, 0.4  # the share of colour in a rule's fill, and in a point that is only in a shadow
PLAIN = -5, 9  # between these powers of ten, ticks are written out
MOST_NAMED = 15  # classes in a legend
MANY = 5000  # beyond this many marks, vector formats get an image of them

# Okabe and Ito's come first, which colour-blind readers can tell apart. Red and grey stand for errors and the outside.
_PALETTE = ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#7b52ab", "#bcbd22", "#8c564b"]
# Irrational steps in hue, saturation and value.
_STRIDES = np.array([0.6180339887, 0.4142135624, 0.7320508076])


def colours(count: int) -> Floats:
    """One RGBA row for each of so many blocks or classes. No two are the same."""
    named = np.vstack([to_rgba_array(_PALETTE), mpl.colormaps["tab20b"](np.arange(20) * 7 % 20)])[:count]
    spread = np.arange(count - len(named))[:, None] * _STRIDES % 1
    more = hsv_to_rgb(spread * (1, 0.5, 0.35) + (0, 0.45, 0.55))
    return np.vstack([named, np.insert(more, 3, 1, axis=1)])


def shades(positions: Ints) -> Floats:
    return colours(int(positions.max(initial=0)) + 1)[positions]


def tints(colours: Any, share: float) -> Floats:
    """Mixed with white. Unlike colours that are see-through, these neither blend nor darken where they pile up."""
    return np.asarray(1 - share * (1 - to_rgba_array(colours)))


def hex_colours(positions: Ints) -> list[str]:
    return [to_hex(tuple(colour)) for colour in shades(positions).tolist()]


def letters_across(ax: Axes, size: float) -> int:
    """How many of this font size fit in a line."""
    return max(int(ax.bbox.width * 72 / ax.figure.dpi / (0.53 * size)), 30)


def literal(text: object) -> str:
    """Users' text, such that Matplotlib does not read it as mathematics or hide it from a legend."""
    shown = printable(str(text)).replace("$", r"\$")
    return f" {shown}" if shown.startswith("_") else shown


def axes(ax: Axes | None) -> Axes:
    if ax is not None:
        return ax
    import matplotlib.pyplot as plt

    return plt.subplots(figsize=(7.5, 6.5), layout="constrained")[1]


def mark_size(count: int) -> float:
    return float(np.clip(9000 / max(count, 1), 0.3, 18))


def dots(ax: Axes, points: Array, **style: Any) -> None:
    if len(points):
        ax.scatter(*points.T, rasterized=len(points) > MANY, **{"linewidths": 0, **style})


def rings(ax: Axes, points: Array, colour: str, width: float, **style: Any) -> None:
    dots(ax, points, facecolors="none", edgecolors=colour, linewidths=width, **style)


def below(ax: Axes) -> dict[str, Any]:
    """The place of a legend under the axes."""
    shifted = ax.transAxes + ScaledTranslation(0, -0.45 if ax.axison else 0, ax.figure.dpi_scale_trans)
    return {"loc": "upper center", "bbox_to_anchor": (0.5, 0), "bbox_transform": shifted}


def legend(ax: Axes) -> None:
    """Below the axes, where it hides nothing, if the figure's layout makes room. Otherwise in a corner."""
    labels = ax.get_legend_handles_labels()[1]
    figure = ax.figure
    if not labels:
        return
    if getattr(figure, "get_layout_engine", lambda: None)() is None:
        box = ax.legend(loc="lower left", fontsize=8)
    else:
        room = 0.9 * ax.get_position(original=True).width * figure.bbox.width / figure.dpi  # inches
        widest = 0.6 + 0.06 * max(map(len, labels))
        box = ax.legend(**below(ax), ncols=max(int(room / widest), 1), frameon=False, fontsize=9)
    for handle in box.legend_handles:
        if isinstance(handle, PathCollection) and handle.get_label() != QUESTION["label"]:
            handle.set_sizes([110 if handle.get_label() == DISC else 30])
            if np.any(handle.get_linewidth()):
                handle.set_linewidth(1.2)


class Spaced(ticker.MaxNLocator):
    """For an axis across: as many ticks as leave room between their labels, however long those are."""

    def __init__(self, steps: Sequence[float] = (1, 2, 2.5, 5, 10)) -> None:
        super().__init__(steps=steps)

    def __call__(self) -> Sequence[float]:
        axis: Any = self.axis
        room = axis.get_tick_space()  # in labels that are three times as long as the font's size
        for bins in range(min(max(room, 1), 9), 0, -1):
            self.set_params(nbins=bins)
            ticks = super().__call__()
            longest = max(map(len, axis.get_major_formatter().format_ticks(ticks)))
            if 3 * room * np.ptp(ticks[:2]) >= (0.64 * longest + 0.5) * np.ptp(axis.get_view_interval()):
                break
        return ticks


def plain_ticks(ax: Axes) -> None:
    ax.ticklabel_format(useOffset=False, scilimits=PLAIN)
    ax.xaxis.set_major_locator(Spaced())


def is_flattened(points: Floats) -> bool:
    """Whether true distances would squeeze these points into a strip, as with columns in different units."""
    return bool(len(points) and 0 < 6 * (spread := np.ptp(points, axis=0)).min() < spread.max())


def frame(ax: Axes, points: Floats, margin: float = 0.12) -> None:
    """Show these points with room around them."""
    if len(points):
        lower, upper = points.min(axis=0), points.max(axis=0)
        size = upper - lower
        room = margin * np.where(size > 0, size, size.max() or np.maximum(np.abs(upper), 1))
        ax.set_xlim(lower[0] - room[0], upper[0] + room[0])
        ax.set_ylim(lower[1] - room[1], upper[1] + room[1])
