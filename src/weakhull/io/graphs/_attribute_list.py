"""Reading NetworkX's edge list, in which an edge is its two ends and a Python dict."""

import re
from collections.abc import Sequence
from dataclasses import replace

import pyarrow.compute as pc

from weakhull.basics import InputError
from weakhull.files._options import Notify, ReadOptions
from weakhull.files._source import Source
from weakhull.io.columns import _arrow as arrow
from weakhull.io.columns._origin import Rows, TableOrigin
from weakhull.io.columns._table import Table
from weakhull.io.graphs._edge_table import edges_in
from weakhull.io.graphs._edges import EdgeList, tell_hops
from weakhull.io.tables._header import Expectation
from weakhull.io.tables._read import whole_table

LINE = r"(?P<source>[^\s#]\S*)[ \t](?P<target>\S+)[ \t](?P<attributes>\{(?:'.*)?\})"


def read_attribute_list(
    source: Source, weight: str | None, options: ReadOptions, notify: Notify, ends: Sequence[str]
) -> EdgeList:
    lines = whole_table(source, replace(options, delimiter="none", header=False), Expectation(), notify)
    sound = arrow.matching(arrow.trimmed(lines.text("1")), LINE)
    if not sound.all():
        raise InputError(
            f"{source.name}, {lines.where(int(sound.argmin()))} is not two vertices and their attributes in "
            "braces, as other lines are.",
            advice="Mend it.",
        )
    *cells, attributes = pc.extract_regex(arrow.trimmed(lines.text("1")), LINE).flatten()
    header = ["source", "target"]
    if weight is not None:
        length = f"[{{ ]'{re.escape(weight)}': (?:np\\.\\w+\\()?(?P<length>[^,)}}]*)"
        cells.append(arrow.as_texts(pc.extract_regex(attributes, length).flatten()[0]))
        header.append(weight)
    else:
        numeric = (re.findall(r"'([^']*)': (?:np\.\w+\()?\d", text) for text in attributes[:1000].to_pylist())
        tell_hops(source.name, sorted({key for keys in numeric for key in keys}), notify)
    origin = TableOrigin(source.name, header, len(header), "line", options, notify, typed=True)
    return edges_in(Table(origin, Rows(cells, lines.places)), weight, ends)
