"""The axes of a page: what the first view holds, how ticks read, and where a map is centred."""

import html
import math
from typing import Any

import numpy as np
from matplotlib.ticker import MaxNLocator

from weakhull.basics import Floats, printable
from weakhull.basics._documents import Document
from weakhull.plotting import _maps as maps
from weakhull.protocols._exhibits import Exhibit

_WIDENING = 3  # the most by which the first view grows to hold every point
_DIGITS = 7  # of a coordinate, counted from the first digit of its axis's length


def plain(text: str) -> str:
    """Plotly reads tags and entities in its labels."""
    return html.escape(printable(text), quote=False)


class Frame:
    def __init__(self, exhibit: Exhibit) -> None:
        points, own = exhibit.points, [exhibit.pieces[piece] for piece in exhibit.own.pieces]
        self._plane, width = points.plane, points.places.shape[1]
        shown = [points.places[points.framed], *(piece.box for piece in own if piece.box is not None)]
        for piece in own:
            for pair, ring in piece.rings.items():
                shown.append(np.full((len(ring), width), np.nan))
                shown[-1][:, pair[::-1]] = ring[:, ::-1]
        known = np.ma.masked_invalid(np.vstack([*shown, np.full((1, width), np.nan)]))
        complete = known.data[np.isfinite(known.data).all(axis=1)]
        self._centre = maps.central_meridian(complete) if self._plane.map == "globe" else None
        lower, upper = known.min(axis=0).filled(0), known.max(axis=0).filled(1)
        if self._centre is None and len(placed := points.places[np.isfinite(points.places).all(axis=1)]):
            wide = np.minimum(lower, placed.min(axis=0)), np.maximum(upper, placed.max(axis=0))
            if (wide[1] - wide[0] <= _WIDENING * (upper - lower)).all():
                lower, upper = wide
        room = 0.08 * np.where(upper > lower, upper - lower, np.maximum(np.abs(upper), 1))
        self._ranges, self.aspect = np.column_stack([lower - room, upper + room]), None
        if self._centre is not None:
            *sides, squeeze = maps.frame_on_globe(self.placed(complete), self._centre)
            self._ranges, self.aspect = np.reshape(sides, (2, 2)), 1 / squeeze
        elif self._plane.to_scale and width == 2 and not (points.is_network and room.max() > 6 * room.min()):
            self.aspect = 1.0
        self.is_map = self._centre is not None or bool(self._plane.map and (np.abs(known) <= (360, 90)).all())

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

    def coastlines(self) -> Floats:
        """Those of the whole world, unless that is far more than anyone will pan to."""
        (left, right), (bottom, top) = self._ranges
        room, centre = max(2 * (right - left), 2 * (top - bottom), 20), self._centre or 0
        sides = max(left - room, min(centre - 180, left)), min(right + room, max(centre + 180, right))
        shores = maps.coastlines(*sides, bottom - room, top + room)
        shores[(shores[:, 0] < sides[0]) | (shores[:, 0] > sides[1])] = np.nan
        return shores

    def axis(self, column: int) -> Document:
        """As Plotly takes it."""
        name, (lower, upper) = self._plane.axes[column], self._ranges[column].tolist()
        axis: Document = {"title": {"text": plain(name)}, "range": [lower, upper], "visible": bool(name)}
        axis["exponentformat"] = "power"  # "5p" and "5B" would read as units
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
