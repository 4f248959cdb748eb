"""Delimited tables whose layout a field has fixed: Darwin Core archives, QIIME's metadata, and lists of junctions."""

import codecs
import io
import posixpath
import re
from dataclasses import replace
from xml.etree import ElementTree

from weakhull.basics import InputError
from weakhull.files._decoding import whole_text
from weakhull.files._options import Notify, ReadOptions
from weakhull.files._source import Source, parsing
from weakhull.files._spelling import shown
from weakhull.files._xml import xml_text
from weakhull.io.columns._origin import Origin, Reading, Rows
from weakhull.io.tables._delimited import read_delimited
from weakhull.io.tables._header import Expectation
from weakhull.io.tables._lines import read_lines

_QIIME_HEADER = re.compile(r'(?i)"?(#(sample|otu|feature) ?id\b|[^#\s"].*\t)')


def read_darwin_core(source: Source, options: ReadOptions, expected: Expectation, notify: Notify) -> Reading:
    """`source` is the archive's meta.xml. The table is its core, and the columns are named by their terms."""
    if source.archive is None:
        raise InputError(f"{source.name} describes a Darwin Core archive. Name the zip, or the table itself.")
    with parsing(source.name, "a Darwin Core description"):
        core = ElementTree.fromstring(xml_text(source, "XML", options, notify)).find("{*}core")
        files = (
            [] if core is None else [(one.text or "").strip() for one in core.findall("{*}files/{*}location")]
        )
        if core is None or len(files) != 1:
            raise InputError(f"{source.name} does not name one core file. Choose the table with --sheet.")
        terms = {int(one.attrib["index"]): "id" for one in core.findall("{*}id")}
        for one in core.findall("{*}field[@index]"):
            terms[int(one.attrib["index"])] = re.split("[/#]", one.attrib["term"])[-1]
        above = int(core.get("ignoreHeaderLines") or 0)
        layout = replace(
            options,
            encoding=options.encoding or codecs.lookup(core.get("encoding") or "utf-8").name,
            delimiter=options.delimiter or core.get("fieldsTerminatedBy", ","),
            quotes=core.get("fieldsEnclosedBy", '"') == '"' if options.quotes is None else options.quotes,
            header=above > 0,
            skip_lines=max(above - 1, 0),
        )
    member = posixpath.join(posixpath.dirname(source.name.removeprefix(f"{source.archive.name}/")), files[0])
    if member not in source.archive.members:
        raise InputError(
            f"{source.name} names {shown(files[0])}, which is not in the zip. Add it, or name that file."
        )
    origin, parts = read_delimited(
        source.archive.open(member), layout, replace(expected, every_column=True), notify
    )
    own = origin.header or [""] * origin.width
    origin.header = [terms.get(position, name) for position, name in enumerate(own)]
    return origin, parts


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
        name: "category"
        for name, kind in zip(origin.columns, types, strict=False)
        if kind.strip() == "categorical"
    }
    return origin, parts


def read_tntp_nodes(source: Source, options: ReadOptions, expected: Expectation, notify: Notify) -> Reading:
    lines = read_lines(source, options, notify).rewritten(";$").without("")
    header = lines.text(0).lstrip("~").split()
    return Origin(source.name, header, len(header), "line", options, notify), iter(
        [lines[1:].rows(len(header))]
    )


def read_dimacs_coordinates(
    source: Source, options: ReadOptions, expected: Expectation, notify: Notify
) -> Reading:
    lines = read_lines(source, options, notify).without(r"[cp](\s.*)?")
    lines.require(r"v\s.*", "a vertex and its coordinates")
    cells, places = lines.rows(4)
    return Origin(source.name, ["vertex", "x", "y"], 3, "line", options, notify), iter(
        [Rows(cells[1:], places)]
    )
