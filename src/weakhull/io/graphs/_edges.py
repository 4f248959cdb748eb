"""A graph as a file gives it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from weakhull.basics import InputError, Message, Option, counted
from weakhull.files._options import Notify
from weakhull.files._spelling import listed, shown

if TYPE_CHECKING:
    from weakhull.spaces.streets._lines import Lines


@dataclass(frozen=True, eq=False)
class EdgeList:
    """The vertices and edges of a file, with its self-loops and parallel edges.

    Attributes:
        names: The vertices' names, all different.
        edges: Two positions in `names` for each edge.
        lengths: Each edge's length, finite and not negative; None if no weight was asked for.
        directed: Whether the file says that its edges have a direction.
        coordinates: x and y of each vertex, if the file gives them for all.
        attributes: What else the file says of each vertex.
        edge_attributes: Gives what else it says of each edge, by column.
        document: Gives the file as a NetworkX graph with these vertices, if NetworkX reads its format.
        lines: The course of each edge, if they are streets.
        is_noded: Whether the lines themselves said where they meet, so that the vertices have no names of their own.
        remarks: On streets, for the one notice about the network.
    """

    names: list[str]
    edges: NDArray[np.int64]
    lengths: NDArray[np.float64] | None = None
    directed: bool = False
    coordinates: NDArray[np.float64] | None = None
    attributes: Sequence[Mapping[str, Any]] = ()
    edge_attributes: Callable[[], Mapping[str, Sequence[Any]]] = dict
    document: Callable[[], Any] | None = None
    lines: "Lines | None" = None
    is_noded: bool = False
    remarks: Sequence[Message] = ()

    def with_only(self, kept: NDArray[np.int64]) -> "EdgeList":
        """With only some of the edges."""
        return replace(
            self,
            edges=self.edges[kept],
            lengths=None if self.lengths is None else self.lengths[kept],
            edge_attributes=lambda: {
                name: [cells[edge] for edge in kept] for name, cells in self.edge_attributes().items()
            },
            lines=self.lines.like(self.lines.shapes.take(kept)) if self.lines and len(kept) else None,
        )


def check_lengths(graph: EdgeList, written: Callable[[int], str], where: Callable[[int], str]) -> EdgeList:
    """Refuse a length that is missing, negative or infinite. The callbacks take an edge's position."""
    if graph.lengths is None:
        return graph
    bad = ~(np.isfinite(graph.lengths) & (graph.lengths >= 0))
    if not bad.any():
        return graph
    edge = int(bad.argmax())
    count = int(bad.sum())
    source, target = (shown(graph.names[end]) for end in graph.edges[edge])
    fault = f"the length {shown(written(edge))}" if written(edge) else "no length"
    others = f" (the first of {counted(count, 'such edge')})" if count > 1 else ""
    raise InputError(
        f"{where(edge)}: the edge from {source} to {target} has {fault}{others}. A length is a finite number, "
        "0 or more.",
        advice="Mend it, or leave out " + Option("weight") + " to count hops.",
    )


def tell_hops(name: str, lengths: Sequence[str], notify: Notify) -> None:
    """Point out the attributes that could be lengths, when none was asked for."""
    if lengths:
        notify(
            Message(
                f"{name}: every edge counts as one hop.",
                advice=f"To take the lengths in the file ({listed(lengths, 4)}), pass "
                + Option("weight")
                + ".",
            )
        )


def is_one_way(edges: NDArray[np.int64], size: int) -> bool:
    """Whether some arc lacks its way back."""
    forward, backward = (np.sort(edges @ order) for order in ([size, 1], [1, size]))
    return not np.array_equal(
        forward[np.diff(forward, prepend=-1) > 0], backward[np.diff(backward, prepend=-1) > 0]
    )
