"""Delimited tables whose layout a field has fixed: QIIME's metadata, and lists of junctions."""

import io
import re
from dataclasses import replace

from weakhull.files._decoding import whole_text
from weakhull.files._options import Notify, ReadOptions
from weakhull.files._source import Source
from weakhull.io.columns._origin import Declared, Reading, Rows, TableOrigin
from weakhull.io.tables._delimited import read_delimited
from weakhull.io.tables._header import Expectation
from weakhull.io.tables._lines import read_lines

_QIIME_TYPES: dict[str, Declared] = {"categorical": "category", "numeric": "number"}
_QIIME_HEADER = re.compile(r'(?i)"?(#(sample|otu|feature) ?id\b|[^#\s"].*\t)')


def read_qiime_metadata(
    source: Source, options: ReadOptions, expected: Expectation, notify: Notify
) -> Reading:
    """Below the header, lines that start with # are remarks, or declare the columns' types."""
    lines = whole_text(source, options.encoding, notify).split("\n")
    top = next((place for place, line in enumerate(lines) if _QIIME_HEADER.match(line)), 0)
    bare = [line.replace('"', "").lower() for line in lines]
    types = next((line.split("\t") for line in bare if line.startswith("#q2:types")), [])
    kept = (line if place == top or bare[place][:1] != "#" else "#" for place, line in enumerate(lines))
    table = Source(source.name, io.BytesIO("\n".join(kept).encode()))
    origin, parts = read_delimited(
        table, replace(options, encoding="utf-8", header=True), replace(expected, every_column=True), notify
    )
    origin.declared = {
        name: _QIIME_TYPES[kind.strip()]
        for name, kind in zip(origin.columns, types, strict=False)
        if kind.strip() in _QIIME_TYPES
    }
    return origin, parts


def read_tntp_nodes(source: Source, options: ReadOptions, expected: Expectation, notify: Notify) -> Reading:
    lines = read_lines(source, options, notify).rewritten(";$").without("")
    header = lines.text(0).lstrip("~").split()
    return TableOrigin(source.name, header, len(header), "line", options, notify), iter(
        [lines[1:].rows(len(header))]
    )


def read_dimacs_coordinates(
    source: Source, options: ReadOptions, expected: Expectation, notify: Notify
) -> Reading:
    lines = read_lines(source, options, notify).without(r"[cp](\s.*)?")
    lines.require(r"v\s.*", "a vertex and its coordinates")
    cells, places = lines.rows(4)
    return TableOrigin(source.name, ["vertex", "x", "y"], 3, "line", options, notify), iter(
        [Rows(cells[1:], places)]
    )
