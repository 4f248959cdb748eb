"""The names and positions that a file gives its vertices as attributes."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from weakhull.basics import Floats
from weakhull.basics._axes import likeliest_axes
from weakhull.files._options import Notify
from weakhull.files._spelling import tidy

Attributes = Sequence[Mapping[str, Any]]


def labels_or_ids(ids: Sequence[object], attributes: Attributes, name: str, notify: Notify) -> list[str]:
    for key in ("name", "label"):
        labels = [tidy(str(own.get(key) if own.get(key) is not None else "")) for own in attributes]
        if all(labels) and len(set(labels)) == len(labels):
            return labels
        if any(labels):
            notify(f"{name}: not every node has a {key} of its own, so those do not name the vertices.")
    return list(map(str, ids))


def as_number(value: object) -> float:
    try:
        return float(str(value).replace("_", "?"))  # Python would read 1_0 as 10
    except ValueError:
        return math.nan


def coordinates_in(attributes: Attributes) -> Floats | None:
    """The positions of all vertices. GML keeps them in a block called graphics."""
    flat = [
        {**(own["graphics"] if isinstance(own.get("graphics"), dict) else {}), **own} for own in attributes
    ]
    keys = list(map(str, flat[0]))
    for axes in (*likeliest_axes(key for key in keys if len(key) == 1), *likeliest_axes(keys)):
        points = np.array([[as_number(own.get(axis)) for axis in axes[:2]] for own in flat])
        if np.isfinite(points).all():
            return points
    return None
