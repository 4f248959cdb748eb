"""Reading Pajek. NetworkX's reader takes a list of neighbours for an edge with a length, and merges equal labels."""

import re
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np
import pyarrow.compute as pc

from weakhull.basics import InputError, Ints
from weakhull.files._options import Notify, ReadOptions
from weakhull.files._source import Source
from weakhull.io.columns import _arrow as arrow
from weakhull.io.columns._arrow import Texts
from weakhull.io.graphs._edges import EdgeList, is_one_way
from weakhull.io.graphs._numbered import INDEX, ends_of, numbered_graph
from weakhull.io.graphs._vertex_attributes import coordinates_in, labels_or_ids
from weakhull.io.tables._lines import TextLines, check_count, read_lines

_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_VERTEX = (
    rf"""(?P<id>{INDEX})(?:\s+(?:"(?P<quoted>[^"]*)"|(?P<label>[^\s"]+))(?:\s+(?P<x>{_NUMBER})\s+(?P<y>{_NUMBER})"""
    r""")?(?:\s.*)?)?"""
)
_SECTIONS = (
    r"(?i)\*(vertices\s+\d{1,18}|network|edges|arcs|edgeslist|arcslist|matrix|partition|vector)(\s.*)?"
)

_Part = tuple[Ints, Texts, Ints]  # edges, their lengths and their lines


def _pairs(lines: TextLines) -> _Part:
    lines.require(rf"{INDEX}\s+{INDEX}(\s.*)?", "an edge: two vertices, and perhaps a length")
    words = lines.words()
    # What starts with a letter says how to draw the edge.
    lengths = pc.replace_substring_regex(words.column(2), r"^[a-zA-Z]{1,2}$", "")
    return ends_of(words.column(0), words.column(1)), lengths, lines.places


def _lists(lines: TextLines) -> _Part:
    lines.require(rf"{INDEX}(\s+{INDEX})*", "a vertex and its neighbours")
    words = lines.words()
    numbers = arrow.whole_numbers(words.texts)
    is_head = ~np.isin(np.arange(len(words.texts)), words.starts)
    owners = words.owners[is_head]
    return (
        np.column_stack([numbers[words.starts[owners]], numbers[is_head]]),
        arrow.texts([""] * len(owners)),
        lines.places[owners],
    )


def _matrix(lines: TextLines, size: int, first_mode: int) -> _Part:
    """In a two-mode network, its rows are the vertices of the first mode, and its columns the others."""
    lines.require(rf"{_NUMBER}(\s+{_NUMBER})*", "a row of numbers")
    words = lines.words()
    skipped = 0 if len(words.texts) == size * size else first_mode
    check_count(lines.name, (skipped or size) * (size - skipped), len(words.texts), "cells in its matrix")
    cells = np.flatnonzero(~arrow.matching(words.texts, r"[-+]?0*\.?0*([eE].*)?"))
    return (
        np.column_stack(np.divmod(cells, size - skipped)) + np.array([1, 1 + skipped]),
        arrow.at(words.texts, cells),
        lines.places[words.owners[cells]],
    )


_EDGES = {"edges": _pairs, "arcs": _pairs, "edgeslist": _lists, "arcslist": _lists}


def _vertices(lines: TextLines, size: int) -> list[dict[str, Any]]:
    lines.require(_VERTEX, "a vertex's number and label")
    found = arrow.groups(lines.texts, _VERTEX)
    ids = arrow.whole_numbers(found["id"])
    lines.refuse((ids < 1) | (ids > size), f"a vertex from 1 to {size:,}")
    vertices: list[dict[str, Any]] = [{} for _ in range(size)]
    for number, quoted, label, x, y in zip(
        ids, *(found[key].to_pylist() for key in ("quoted", "label", "x", "y")), strict=True
    ):
        vertices[number - 1] = {"label": quoted or label} | ({"x": x, "y": y} if x else {})
    return vertices


def read_pajek(source: Source, weight: str | None, options: ReadOptions, notify: Notify) -> EdgeList:
    """One network. The partitions and vectors of a project file are attributes of its vertices."""
    name = source.name
    lines = read_lines(source, options, notify).without("%.*")
    is_head = lines.matching(r"\*.*")
    lines[is_head].require(_SECTIONS, "a section of one Pajek network")
    size = None
    listed = lines[:0]
    parts = [_pairs(lines[:0])]
    title = ""
    has_arcs = False
    first_mode = 0
    values: dict[str, TextLines] = {}
    for start, stop in pairwise([*np.flatnonzero(is_head), len(lines)]):
        keyword, *rest = lines.text(start)[1:].split()
        body = lines[start + 1 : stop]
        keyword = keyword.lower()
        if keyword in ("partition", "vector"):
            title = " ".join(rest).strip('"') or keyword
        elif keyword == "vertices" and title:
            values[title] = body
            title = ""
        elif (keyword == "vertices") == (size is not None) and keyword != "network":
            raise InputError(
                f"{lines.where(start)}: a Pajek network has one *Vertices, before its edges.",
                advice="Save one network a file.",
            )
        elif keyword == "vertices":
            size = int(rest[0])
            listed = body
            first_mode = int(rest[1]) if rest[1:] and re.fullmatch(INDEX, rest[1]) else 0
            lines[start:].refuse(
                np.array([first_mode > size]), "a count of vertices and of those in the first mode"
            )
        elif keyword == "matrix":
            parts.append(_matrix(body, size or 0, first_mode))
            has_arcs |= not first_mode
        elif keyword in _EDGES:
            parts.append(_EDGES[keyword](body))
            has_arcs |= len(body) > 0 and not keyword.startswith("edges")
    edges, lengths, places = zip(*parts, strict=True)
    written = arrow.joined(lengths)
    if arrow.lengths(written).any():  # then an edge without one has the length 1
        written = pc.utf8_lpad(written, 1, "1")
    graph = numbered_graph(name, size or 0, np.vstack(edges), written, np.concatenate(places), weight, notify)
    vertices = _vertices(listed, len(graph.names))
    for title, body in values.items():
        check_count(name, len(vertices), len(body), f"vertices for {title!r}")
        for vertex, value in zip(vertices, body.texts.to_pylist(), strict=True):
            vertex[title] = value
    directed = has_arcs and is_one_way(graph.edges, len(vertices))
    names = labels_or_ids(graph.names, vertices, name, notify)
    return replace(
        graph, names=names, directed=directed, coordinates=coordinates_in(vertices), attributes=vertices
    )
