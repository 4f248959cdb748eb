"""Reading nauty's graph6 and sparse6, through NetworkX."""

import networkx as nx
import numpy as np

from weakhull.basics import InputError, Option
from weakhull.files import _limits as limits
from weakhull.files._options import Notify, ReadOptions
from weakhull.files._source import Source, parsing
from weakhull.io.graphs._edges import EdgeList
from weakhull.io.tables._lines import read_lines


def _size(code: str) -> int:
    """The number of vertices, in one, three or six letters of six bits."""
    if code.startswith("~~"):
        letters = code[2:8]
    elif code.startswith("~"):
        letters = code[1:4]
    else:
        letters = code[:1]
    return sum((ord(letter) - 63) << 6 * place for place, letter in enumerate(reversed(letters)))


def read_graph6(source: Source, weight: str | None, options: ReadOptions, notify: Notify) -> EdgeList:
    """The vertices are numbered from 0."""
    name = source.name
    lines = read_lines(source, options, notify).rewritten("^>>(graph|sparse)6<<").without("")
    lines.require(":?[?-~]+", "a graph in graph6 or sparse6")
    if len(lines) != 1:
        raise InputError(
            f"{name} has {len(lines):,} lines, and in graph6 each is a graph.",
            advice="Save one graph a file.",
        )
    if weight is not None:
        raise InputError(
            f"{name} is in graph6, which has no lengths.", advice="Leave out " + Option("weight") + "."
        )
    code = lines.text(0)
    limits.check_unlisted(name, size := _size(code.removeprefix(":")), len(code))
    if not size:
        raise InputError(f"{name} has no vertices.", advice="Check that it is the right file.")
    with parsing(name, "graph6"):
        graph = (nx.from_sparse6_bytes if code.startswith(":") else nx.from_graph6_bytes)(code.encode())
    return EdgeList(list(map(str, range(size))), np.array(list(graph.edges()), np.int64).reshape(-1, 2))
