"""Reading the road networks of Transportation Networks for Research."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from weakhull.basics import InputError, counted
from weakhull.files._options import Notify, ReadOptions
from weakhull.files._source import Source
from weakhull.io.columns._origin import TableOrigin
from weakhull.io.columns._table import Table
from weakhull.io.graphs._edge_table import edges_in
from weakhull.io.graphs._edges import EdgeList, is_one_way
from weakhull.io.graphs._numbered import INDEX
from weakhull.io.tables._lines import check_count, read_lines

_COLUMNS = [
    "init_node",
    "term_node",
    "capacity",
    "length",
    "free_flow_time",
    "b",
    "power",
    "speed",
    "toll",
    "link_type",
]


def read_tntp(
    source: Source, weight: str | None, options: ReadOptions, notify: Notify, ends: Sequence[str]
) -> EdgeList:
    """A zone is where trips start and end. No route may pass through one, so its links are left out."""
    name = source.name
    lines = read_lines(source, options, notify).rewritten(";$").without("")
    tags = (
        re.match(rf"<(.*?)>\s*({INDEX})", text) for text in lines[lines.matching("<.*")].texts.to_pylist()
    )
    said = {tag[1].upper(): int(tag[2]) for tag in tags if tag}
    links = lines.without("[<~].*")
    if not len(links):
        raise InputError(
            f"{name} has no links.", advice="Check that it is the network's file, which ends in _net.tntp."
        )
    links.require(rf"{INDEX}\s+{INDEX}(\s.*)?", "a link from one node to another")
    check_count(name, said.get("NUMBER OF LINKS", len(links)), len(links), "links")
    width = len(links.text(0).split())
    remarks = lines[lines.matching("~.*") & (lines.places < links.places[0])].texts.to_pylist() or [""]
    splits = (remarks[-1][1:].strip().split(mark) for mark in ("\t", None))
    header = next((names for names in splits if len(names) == width), [*_COLUMNS, *[""] * width][:width])
    origin = TableOrigin(name, header, width, "line", options, notify, typed=True)
    graph = edges_in(Table(origin, links.rows(width)), weight, ends or ("1", "2"))
    is_zone = np.array(
        [vertex.isdigit() and int(vertex) < said.get("FIRST THRU NODE", 0) for vertex in graph.names]
    )
    kept = ~is_zone[graph.edges].any(axis=1)
    if not kept.all():
        notify(
            f"{name}: no path runs through a zone, so the {counted(int((~kept).sum()), 'link')} of its "
            f"{counted(int(is_zone.sum()), 'zone')} are left out. Each zone is a vertex with no edge."
        )
    lengths = None if graph.lengths is None else graph.lengths[kept]
    return replace(
        graph,
        edges=graph.edges[kept],
        lengths=lengths,
        directed=is_one_way(graph.edges[kept], len(graph.names)),
    )
