"""The edges of a graph that NetworkX has read from a file."""

import math
from collections import Counter
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from weakhull.basics import InputError, suggestion
from weakhull.files._options import Notify
from weakhull.files._spelling import folded, listed, shown, tidy
from weakhull.io.graphs._edges import EdgeList, check_lengths

_AXES = (("x", "y"), ("longitude", "latitude"), ("lon", "lat"))

EdgeLines = Callable[[], Iterator[tuple[int, set[str]]]]
"""Finds the edges in the text again, since NetworkX forgets their lines: each one's offset and ends."""


def labels_or_ids(graph: Any, name: str, notify: Notify) -> list[str]:
    for key in ("name", "label"):
        labels = [tidy(str(attributes.get(key, ""))) for attributes in graph.nodes.values()]
        if all(labels) and len(set(labels)) == len(labels):
            return labels
        if any(labels):
            notify(f"{name}: not every node has a {key} of its own, so those do not name the vertices.")
    return [str(node) for node in graph]


def edges_of(
    graph: Any, names: list[str], weight: str | None, name: str, text: str, edge_lines: EdgeLines
) -> EdgeList:
    names = [tidy(vertex) for vertex in names]
    if not names:
        raise InputError(f"{name} has no vertices. Check that it is the right file.")
    vertex, count = Counter(names).most_common(1)[0]
    if count > 1 or not all(names):
        raise InputError(
            f"{name} has an unnamed vertex, or two like {shown(vertex)}. Give each its own name."
        )
    position = {node: number for number, node in enumerate(graph)}
    triples = list(graph.edges(data=True))
    edges = np.array([(position[u], position[v]) for u, v, _ in triples], np.int64).reshape(-1, 2)
    coordinates = _coordinates(list(graph.nodes.values()))
    if weight is None:
        return EdgeList(names, edges, None, graph.is_directed(), coordinates)
    key = _attribute(weight, sorted({key for *_, attributes in triples for key in attributes}), name)
    written = [str(attributes.get(key, "")).strip() for *_, attributes in triples]

    def where(edge: int) -> str:
        ends = {str(end) for end in triples[edge][:2]}
        offsets = [offset for offset, found in edge_lines() if found == ends][:5]
        lines = " or ".join(str(text.count("\n", 0, offset) + 1) for offset in offsets)
        return f"{name}, line {lines}" if lines else name

    lengths = np.array([_number(length) for length in written], np.float64)
    return check_lengths(
        EdgeList(names, edges, lengths, graph.is_directed(), coordinates), written.__getitem__, where
    )


def _attribute(weight: str, keys: list[str], name: str) -> str:
    found = [weight] if weight in keys else [key for key in keys if folded(key) == folded(weight)]
    if len(found) != 1:
        others = f"Pass --weight with one of {listed(keys)}." if keys else "Leave out --weight to count hops."
        raise InputError(
            f"The edges of {name} have no attribute {shown(weight)}.{suggestion(weight, keys)} {others}"
        )
    return found[0]


def _number(value: object) -> float:
    try:
        return float(str(value).replace("_", "?"))  # Python would read 1_0 as 10
    except ValueError:
        return math.nan


def _coordinates(nodes: list[dict[str, Any]]) -> NDArray[np.float64] | None:
    """The positions of all vertices. GML keeps them in a block called graphics."""
    flat = []
    for attributes in nodes:
        graphics = attributes.get("graphics")
        merged = (graphics if isinstance(graphics, dict) else {}) | attributes
        flat.append({str(key).lower(): value for key, value in merged.items()})
    for axes in _AXES:
        if all(axis in flat[0] for axis in axes):
            points = np.array([[_number(attributes.get(axis)) for axis in axes] for attributes in flat])
            if np.isfinite(points).all():
                return points
    return None
