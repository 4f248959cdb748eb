"""A network that is given as lines, in a column of well-known text."""

import re
from dataclasses import replace
from typing import Any

import numpy as np

from weakhull.basics import Floats, InputError, Ints, counted, number
from weakhull.basics._axes import WGS84
from weakhull.files._spelling import folded, shown
from weakhull.io.columns._table import Table
from weakhull.io.graphs._edges import EdgeList

_START = re.compile(r"(?i)\s*(MULTI)?LINESTRING\b")
_LOOKED_AT = 20  # rows, in search of the lines
_METRES = 6_371_008.8  # in a radian of the globe


def line_column(table: Table) -> str | None:
    firsts = {column: table.text(column)[:_LOOKED_AT].to_pylist() for column in table.columns}
    return next((column for column, cells in firsts.items() if any(map(_START.match, cells))), None)


class Streets:
    """The points of all lines end to end. A row may have several lines."""

    def __init__(self, table: Table, column: str) -> None:
        self._table, points, rows = table, list[Floats](), list[int]()
        for row, text in enumerate(table.text(column).to_pylist()):
            try:
                parts = re.findall(r"\(([^()]*)\)", text) if _START.match(text) else []
                lines = [np.array([point.split()[:2] for point in part.split(",")], float) for part in parts]
            except ValueError:
                lines = []
            if not lines or not all(
                line.shape[0] > 1 and line.shape[1] == 2 and np.isfinite(line).all() for line in lines
            ):
                raise InputError(
                    f"{table.name}, {table.where(row)}: {shown(text)} is not a line of two points or more. "
                    "Mend or delete it."
                )
            points.extend(lines)
            rows.extend([row] * len(lines))
        self._points, self._rows = np.vstack(points) + 0.0, np.array(rows)
        self._lasts = np.cumsum(list(map(len, points))) - 1
        self._firsts = np.append(0, self._lasts[:-1] + 1)

    def _lengths(self, firsts: Ints, lasts: Ints) -> Floats:
        """In metres if the coordinates are degrees, and else in their unit."""
        a, b = self._points[:-1], self._points[1:]
        if self._table.crs == WGS84:
            (east, north), latitudes = np.sin(np.radians(b - a) / 2).T, np.cos(np.radians(self._points[:, 1]))
            steps = (
                2
                * _METRES
                * np.arcsin(np.sqrt((north**2 + latitudes[:-1] * latitudes[1:] * east**2).clip(0, 1)))
            )
        else:
            steps = np.hypot(*(b - a).T)
        return np.add.reduceat(np.append(steps, 0), np.column_stack([firsts, lasts]).ravel())[::2]

    def measures(self, weight: str | None) -> bool:
        """Whether --weight asks for the length of the lines themselves."""
        return (
            weight is not None
            and folded(weight) == "length"
            and "length" not in map(folded, self._table.columns)
        )

    def row_lengths(self) -> Floats:
        return np.asarray(np.bincount(self._rows, self._lengths(self._firsts, self._lasts)), float)

    def placed(self, graph: EdgeList) -> EdgeList:
        """A graph with one named edge a row, with its vertices at the ends of the lines, which may run either way."""
        rows = np.arange(len(graph.edges))
        firsts, lasts = (
            self._firsts[np.searchsorted(self._rows, rows)],
            self._lasts[np.searchsorted(self._rows, rows, "right") - 1],
        )
        places, ends = np.unique(
            self._points[np.column_stack([firsts, lasts]).ravel()], axis=0, return_inverse=True
        )
        # A vertex is at the place that most of its edges have for an end. An edge is turned if that fits better.
        ends, vertices = ends.reshape(-1, 2), graph.edges
        codes = vertices[:, :, None] * len(places) + ends[:, None, :]
        _, which, counts = np.unique(codes, return_inverse=True, return_counts=True)
        votes = counts[which].reshape(codes.shape)
        is_turned = votes[:, 0, 1] + votes[:, 1, 0] > votes[:, 0, 0] + votes[:, 1, 1]
        coordinates = np.empty((len(graph.names), 2))
        coordinates[vertices] = places[np.where(is_turned[:, None], ends[:, ::-1], ends)]
        return replace(graph, coordinates=coordinates)

    def junctions(self) -> tuple[EdgeList, Ints, Floats]:
        """Lines meet where they share a point, and not where they merely cross, as on a bridge.

        Also gives each edge's row, and its share of that row's length.
        """
        places, ids, counts = np.unique(self._points, axis=0, return_inverse=True, return_counts=True)
        is_junction, ids = counts > 1, ids.ravel()
        is_junction[ids[self._firsts]] = is_junction[ids[self._lasts]] = True
        cuts = np.flatnonzero(is_junction[ids])
        is_edge = ~np.isin(cuts[:-1], self._lasts)
        firsts, lasts, vertex = cuts[:-1][is_edge], cuts[1:][is_edge], np.cumsum(is_junction) - 1
        rows, lengths = self._rows[np.searchsorted(self._lasts, firsts)], self._lengths(firsts, lasts)
        names = [f"{number(x)} {number(y)}" for x, y in places[is_junction].tolist()]
        self._table.notify(
            f"{self._table.name}: its lines meet at {counted(len(names), 'junction')}, which are named by their "
            f"coordinates, such as {names[0]!r}."
        )

        def geometry() -> dict[str, Any]:
            lines = (
                self._points[first : last + 1].tolist() for first, last in zip(firsts, lasts, strict=True)
            )
            return {
                "geometry": [f"LINESTRING ({', '.join(f'{x!r} {y!r}' for x, y in line)})" for line in lines]
            }

        edges = vertex[ids[np.column_stack([firsts, lasts])]]
        graph = EdgeList(
            names, edges, None, False, places[is_junction], edge_attributes=geometry, crs=self._table.crs
        )
        return graph, rows, lengths / np.bincount(rows, lengths)[rows].clip(1e-300)
