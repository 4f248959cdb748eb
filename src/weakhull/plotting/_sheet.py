"""Two columns, or a map, on some axes: the frame, the ticks, and blocks."""

import math
from functools import partial
from itertools import compress
from typing import Any

import numpy as np
from matplotlib import dates, ticker
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.collections import PolyCollection
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from weakhull.basics import Bools, Floats
from weakhull.plotting import _maps as maps
from weakhull.plotting import _style as style
from weakhull.plotting._scenes._axes import Plane
from weakhull.protocols._forms import Form

_DRAWABLE_DAYS = 700_000  # from 1970: Matplotlib's dates start with the year 1


class Sheet:
    """`shown` are the points that the frame must hold."""

    def __init__(self, ax: Axes, plane: Plane, shown: Floats) -> None:
        self.ax = ax
        self._plane = plane
        self._shown = shown[np.isfinite(shown).all(axis=1)]
        self._centre = maps.central_meridian(self._shown) if plane.map == "globe" else None

    def placed(self, points: Floats) -> Floats:
        return points if self._centre is None else maps.around(points, self._centre)

    def rings(self, rings: list[Floats]) -> tuple[list[Floats], Any]:
        return (rings, slice(None)) if self._centre is None else maps.rings_around(rings, self._centre)

    def unit_at(self, height: float) -> float:
        """The distance that one unit across stands for, at this share of the frame's height."""
        bottom, top = self.ax.get_ylim()
        latitude = math.radians(bottom + height * (top - bottom))
        return 1.0 if self._centre is None else maps.KM_A_DEGREE * math.cos(latitude)

    def blocks(
        self, rings: list[Floats], colours: Floats, fills: Floats, is_dashed: Bools, layer: float
    ) -> None:
        """The first lies on top. A single point gets a disc."""
        drawn = np.flatnonzero(list(map(len, rings)))[::-1]
        rings, copies = self.rings([rings[place] for place in drawn])
        owners = drawn[copies]
        single = np.array([(ring == ring[0]).all() for ring in rings], bool)
        areas = list(compress(rings, ~single))
        edges = colours[owners[~single]]
        look: Any = {"facecolors": fills[owners[~single]], "edgecolors": edges, "zorder": layer}
        if (dashes := is_dashed[owners[~single]]).any():
            look["linestyles"] = np.where(dashes, "--", "-").tolist()
        width = 1.8 if len(rings) < 200 else 0.6
        self.ax.add_collection(
            PolyCollection(areas, rasterized=len(areas) > style.MANY, linewidths=width, **look)
        )
        points = np.array([ring[0] for ring in compress(rings, single)])
        size = 7 * style.mark_size(4 * len(rings))
        style.dots(self.ax, points, s=size, color=colours[owners[single]], alpha=0.55, zorder=3.5)
        if len(points):
            self.ax.scatter([], [], color=style.NEGATIVE, alpha=0.55, linewidths=0, label=style.DISC)

    def frame(self, margin: float, has_shores: bool) -> None:
        """A map `has_shores` as lines if fills hide its land."""
        ax = self.ax
        plane = self._plane
        if self._centre is not None:
            left, right, bottom, top, squeeze = maps.frame_on_globe(self.placed(self._shown), self._centre)
            ax.set(xlim=(left, right), ylim=(bottom, top), aspect=1 / squeeze)
        else:
            style.frame(ax, self._shown, margin)
            if plane.to_scale and (plane.map or not style.is_flattened(self._shown)):
                _keep_distances(ax)
        style.plain_ticks(ax)
        ax.set_xlabel(style.literal(plane.axes[0]))
        if len(plane.axes) == 2:
            ax.set_ylabel(style.literal(plane.axes[1]))
        else:
            ax.set(yticks=[], ylim=(-1, 1))
        for axis, name in zip((ax.xaxis, ax.yaxis), plane.axes, strict=False):
            if form := plane.forms.get(name):
                ticks_in_form(axis, form)
        if plane.map == "globe" or (plane.map and (np.abs(self._shown) <= (360, 90)).all()):
            _draw_map(ax, has_shores)


def _keep_distances(ax: Axes) -> None:
    """The frame is padded, so that a thin hull still gets a picture."""
    (left, right), (bottom, top) = ax.get_xlim(), ax.get_ylim()
    wider = max((top - bottom) * 0.9 - (right - left), 0) / 2
    taller = max((right - left) / 2 - (top - bottom), 0) / 2
    ax.set(xlim=(left - wider, right + wider), ylim=(bottom - taller, top + taller), aspect="equal")


def _draw_map(ax: Axes, has_shores: bool) -> None:
    if (rings := maps.land(*ax.get_xlim(), *ax.get_ylim())) is not None:
        ax.set_facecolor(style.WATER)
        outline = Path.make_compound_path(*(Path(ring, closed=True) for ring in rings))
        ax.add_artist(PathPatch(outline, facecolor=style.LAND, linewidth=0, zorder=0.5, in_layout=False))
        if has_shores:
            ax.add_artist(
                PathPatch(outline, fill=False, color=style.NEGATIVE, linewidth=0.4, in_layout=False)
            )
        ax.annotate(
            maps.CREDIT,
            (0.995, 0.005),
            xycoords="axes fraction",
            ha="right",
            va="bottom",
            fontsize=6,
            color="#666666",
        )
    for axis, ends, locator in (
        (ax.xaxis, "WE", style.Spaced),
        (ax.yaxis, "SN", partial(ticker.MaxNLocator, "auto")),
    ):
        is_wide = np.ptp(axis.get_view_interval()) > 100
        axis.set_major_locator(locator(steps=[1, 1.5, 3, 6, 10] if is_wide else [1, 2, 5, 10]))
        axis.set_major_formatter(partial(lambda value, _, ends: maps.degree_text(value, ends), ends=ends))


def ticks_in_form(axis: Axis, form: Form) -> None:
    if form.kind == "date" and np.abs(axis.get_view_interval()).max() < _DRAWABLE_DAYS:
        locator = dates.AutoDateLocator()  # type: ignore[no-untyped-call]
        axis.set_major_locator(locator)
        axis.set_major_formatter(dates.ConciseDateFormatter(locator))  # type: ignore[no-untyped-call]
    elif form.kind != "place":
        axis.set_major_formatter(lambda value, _: style.literal(form.text(float(f"{value:.12g}"))))
