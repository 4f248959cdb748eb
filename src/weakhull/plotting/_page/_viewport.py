"""The axes of a page: what the first view holds, how ticks read, and where a map is centred."""

import html
import math
from typing import Any

import numpy as np
from matplotlib.ticker import MaxNLocator

from weakhull.basics import Floats, printable
from weakhull.basics._documents import Document
from weakhull.plotting import _maps as maps
from weakhull.plotting._scenes._axes import Plane
from weakhull.plotting._scenes._scene import Scene
from weakhull.plotting._style import PLAIN, is_flattened

_DIGITS = 7  # of a coordinate, counted from the first digit of its axis's length


def plain(text: str) -> str:
    """Plotly reads tags and entities in its labels."""
    return html.escape(printable(text), quote=False)


class Viewport:
    """Of some of a scene's columns, which it numbers from 0."""

    def __init__(self, scene: Scene, columns: list[int]) -> None:
        self._plane = scene.points.plane(columns) if columns else Plane([])
        if len(columns) == 2:
            shown = scene.framed(columns)
        else:  # any two may be chosen, and a row may lack a third
            each = (scene.framed([column]) for column in columns)
            shown = np.reshape([(one.min(), one.max()) if len(one) else (0, 1) for one in each], (-1, 2)).T
        self._centre = maps.central_meridian(shown) if self._plane.map == "globe" else None
        lower, upper = (shown.min(axis=0), shown.max(axis=0)) if len(shown) else (np.zeros(2), np.ones(2))
        room = 0.08 * np.where(upper > lower, upper - lower, np.maximum(np.abs(upper), 1))
        self._ranges = np.column_stack([lower - room, upper + room])
        self.aspect = None
        if self._centre is not None:
            *sides, squeeze = maps.frame_on_globe(self.placed(shown), self._centre)
            self._ranges = np.reshape(sides, (2, 2))
            self.aspect = 1 / squeeze
        elif self._plane.to_scale and len(columns) == 2 and (self._plane.map or not is_flattened(shown)):
            self.aspect = 1 / scene.paint.network.squeeze if scene.paint else 1.0
        self.is_map = self._centre is not None or bool(self._plane.map and (np.abs(shown) <= (360, 90)).all())

    def leaves_out(self, placed: Floats) -> bool:
        return bool(((placed < self._ranges[:, 0]) | (placed > self._ranges[:, 1])).any())

    def placed(self, places: Floats) -> Floats:
        return places if self._centre is None else maps.around(places, self._centre)

    def copies(self, ring: Floats) -> list[Floats]:
        return [ring] if self._centre is None else maps.rings_around([ring], self._centre)[0]

    def numbers(self, values: Floats, column: int) -> list[Any]:
        """For JSON: to the digits that a deep zoom can show, and None for what is not finite."""
        digits = _DIGITS - math.ceil(math.log10(max(np.ptp(self._ranges[column]), 1e-300)))
        return [round(value, digits) if math.isfinite(value) else None for value in values.tolist()]

    def land(self) -> list[Floats] | None:
        """That of the whole world, unless that is far more than anyone will pan to."""
        if not self.is_map or maps.land(*self._ranges.ravel()) is None:
            return None
        (left, right), (bottom, top) = self._ranges
        room = max(2 * (right - left), 2 * (top - bottom), 20)
        centre = self._centre or 0
        sides = max(left - room, min(centre - 180, left)), min(right + room, max(centre + 180, right))
        return maps.land(*sides, bottom - room, top + room)

    def axis(self, column: int) -> Document:
        """As Plotly takes it."""
        name = self._plane.axes[column]
        lower, upper = self._ranges[column].tolist()
        axis: Document = {"title": {"text": plain(name)}, "range": [lower, upper], "visible": bool(name)}
        is_plain = 10.0 ** PLAIN[0] < max(-lower, upper) < 10.0 ** PLAIN[1]
        axis["exponentformat"] = "none" if is_plain else "power"  # "5p" and "5B" would read as units
        form = self._plane.forms.get(name)
        if self.is_map and column == 0 and max(-lower, upper) > 180:
            ticks = np.asarray(MaxNLocator(9, steps=[1, 1.5, 3, 6, 10]).tick_values(lower, upper)).tolist()
            axis |= {"tickvals": ticks, "ticktext": [maps.degree_text(tick, "WE") for tick in ticks]}
        elif self.is_map:
            axis["ticksuffix"] = "°"
        elif form and form.is_time:
            ticks = np.asarray(MaxNLocator(6, integer=True).tick_values(lower, upper)).tolist()
            axis |= {"tickvals": ticks, "ticktext": [form.text(float(f"{tick:.12g}")) for tick in ticks]}
        elif form:
            axis |= {"tickprefix": plain(form.before), "ticksuffix": plain(form.after)}
        return axis
