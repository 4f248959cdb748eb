"""Reading METIS, and telling it from a list of edges: both are lines of whole numbers under a line of two."""

import io
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from weakhull.basics import InputError, Message, Notice, Option
from weakhull.files import _limits as limits
from weakhull.files._decoding import whole_text
from weakhull.files._options import Notify, ReadOptions
from weakhull.files._source import Source
from weakhull.io.columns import _arrow as arrow
from weakhull.io.graphs._edge_list import read_edge_list
from weakhull.io.graphs._edges import EdgeList, is_one_way
from weakhull.io.graphs._numbered import INDEX, numbered_graph
from weakhull.io.tables._lines import TextLines, check_count, lines_of

_SUFFIXES = ".graph", ".metis", ".mgraph"
_FEW = 20  # edges, among which the first may fit by chance


def read_numbers(
    source: Source, weight: str | None, options: ReadOptions, notify: Notify, ends: Sequence[str]
) -> EdgeList:
    """METIS, if the counts in the first line are right and each edge is listed at both its ends. Else an edge list."""
    data = None if ends or options.header is not None else source.peek(limits.MAX_DOCUMENT_BYTES)
    if data is None:
        return read_edge_list(source, weight, options, notify, ends)
    lines = lines_of(
        whole_text(Source(source.name, io.BytesIO(data)), options.encoding, lambda _: None), source.name
    )
    lines = lines[~lines.matching("%.*")]
    lines = lines[int(lines.matching(".+").argmax()) :]
    size, count = map(int, lines.text(0).split()[:2])
    filled = int(lines.matching(".+").sum()) - 1
    if filled <= size or source.suffix in _SUFFIXES:
        try:
            _metis(lines, None, lambda _: None)
        except InputError:
            is_ragged = len(np.unique(lines[1:].without("").words().counts)) > 1
            if (filled <= size and source.suffix in _SUFFIXES) or (
                filled <= size <= 2 * filled and is_ragged
            ):
                raise
        else:
            if source.suffix not in _SUFFIXES:
                notify(
                    Message(
                        f"{source.name} is read as METIS, with a line of neighbours for each vertex.",
                        advice="If it lists edges, pass " + Option("ends", "1,2") + ".",
                    )
                )
            return _metis(lines, weight, notify)
    if filled == count and len(lines.text(0).split()) == 2:
        return _below_counts(source, int(lines.places[0]), size, count, weight, options, notify)
    return read_edge_list(source, weight, options, notify, ends)


def _below_counts(
    source: Source, line: int, size: int, count: int, weight: str | None, options: ReadOptions, notify: Notify
) -> EdgeList:
    """An edge list whose first line has as many lines below it as its second number says."""
    data = source.peek(limits.MAX_DOCUMENT_BYTES) or b""
    notices: list[Notice] = []
    rest = read_edge_list(
        Source(source.name, io.BytesIO(data)), weight, replace(options, skip_lines=line), notices.append, ()
    )
    if len(rest.names) > size or not all(name.isdigit() and int(name) <= size for name in rest.names):
        return read_edge_list(source, weight, options, notify, ())
    place = f"{source.name}, line {line} ({size} {count})"
    if count <= size and count < _FEW:
        notify(
            Message(
                f"{place} is taken as an edge.",
                advice="If it counts the vertices and edges, pass " + Option("skip_lines", line) + ".",
            )
        )
        return read_edge_list(source, weight, options, notify, ())
    advice = "If it is an edge, pass " + Option("header", False) + "."
    notify(Message(f"{place} counts the vertices and edges.", advice=advice))
    for notice in notices:
        notify(notice)
    return rest


def _metis(lines: TextLines, weight: str | None, notify: Notify) -> EdgeList:
    """Line i has the neighbours of vertex i, after any weights of its own, and each perhaps with a length."""
    name = lines.name
    head = lines.text(0).split()
    lines[:1].require(
        rf"{INDEX}\s+{INDEX}(\s+[01]{{1,3}}(\s+\d{{1,4}})?)?", "the first line of a METIS graph"
    )
    size = int(head[0])
    count = int(head[1])
    has_size, has_weights, has_lengths = map(int, "".join(head[2:3]).zfill(3))
    n_weights = int("".join(head[3:]) or 1) if has_weights else 0
    own = has_size + n_weights
    step = 2 if has_lengths else 1
    lines = lines[1:]
    last = int(np.flatnonzero(lines.matching(".+")).max(initial=-1)) + 1
    if last > size:
        check_count(name, size, last, "vertices")
    lines = lines[:last]  # the blank lines of the last vertices may have been trimmed off
    words = lines.words()
    lines.refuse(
        (words.counts < own) | ((words.counts - own) % step != 0),
        "a list of neighbours in the declared format",
    )
    place = np.arange(len(words.texts)) - np.repeat(words.starts, words.counts) - own
    chosen = np.flatnonzero((place >= 0) & (place % step == 0))
    heads = arrow.at(words.texts, chosen)
    owners = words.owners[chosen]
    lines.refuse(
        np.isin(np.arange(len(lines)), owners[~arrow.matching(heads, INDEX)]), "a list of neighbours"
    )
    check_count(name, 2 * count, len(heads), "ends of edges")
    edges = np.column_stack([owners + 1, arrow.whole_numbers(heads)])
    lengths = arrow.at(words.texts, chosen + 1) if has_lengths else None
    graph = numbered_graph(name, size, edges, lengths, lines.places[owners], weight, notify)
    if is_one_way(graph.edges, size):
        raise InputError(
            f"{name} lists an edge at only one of its ends, so it is not METIS.",
            advice="If it lists edges, pass " + Option("ends", "1,2") + ".",
        )
    return graph
