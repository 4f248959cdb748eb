"""Reading JSON: either GeoJSON, or JSON lines, which have one object for each row."""

import re

from weakhull.basics import InputError
from weakhull.files._decoding import whole_text
from weakhull.files._options import Notify, ReadOptions
from weakhull.files._source import Source, parse_json
from weakhull.io.columns._origin import Reading, TableOrigin, rows_of
from weakhull.io.tables._geojson import cell_text, keys_of, read_features
from weakhull.io.tables._header import Expectation

_TWO_OBJECTS = re.compile(r"\x1e|\}[ \t]*\n\s*\{")  # which JSON has nowhere, not even in a string


def read_json(source: Source, options: ReadOptions, expected: Expectation, notify: Notify) -> Reading:
    name = source.name
    text = whole_text(source, options.encoding, notify).rstrip()
    if text.lstrip().startswith(("#", "//", "```")):
        text = re.sub(r"(?m)^[ \t]*(#|//|```).*", "", text)
    if _TWO_OBJECTS.search(text):  # one a line, or a sequence as in RFC 8142. Line numbers stay as they are.
        members = re.sub(r"\}(?=[ \t]*\n\s*\{)", "},", text.replace("\x1e", ""))
        objects = parse_json(f"[{members}]".encode(), name, "utf-8")
        if any(map(_is_feature, objects)):
            return read_features(objects, None, name, options, expected, notify)
    else:
        document = parse_json(text.encode(), name, "utf-8")
        if isinstance(document, dict) and document.get("type"):
            features = [document] if document["type"] == "Feature" else document.get("features")
            if isinstance(features, list):
                return read_features(features, document.get("crs"), name, options, expected, notify)
        # A lone object that holds others is a document of some other kind, and no row.
        is_row = isinstance(document, dict) and not any(
            isinstance(one, dict | list) for one in document.values()
        )
        objects = [document] if is_row else []
    if not objects or not all(isinstance(one, dict) for one in objects):
        raise InputError(
            f"{name} is JSON but no GeoJSON FeatureCollection, nor JSON lines.",
            advice="Write one object a line, each of them a row, or save it as CSV.",
        )
    keys = keys_of(objects, name)
    lines = [number for number, line in enumerate(text.split("\n"), 1) if line.strip()]
    unit, places = ("line", lines) if len(lines) == len(objects) else ("object", range(1, len(objects) + 1))
    rows = [[cell_text(one.get(key), options) for key in keys] for one in objects]
    origin = TableOrigin(name, keys, len(keys), unit, options, notify, typed=True)
    return origin, iter([rows_of(rows, places, len(keys))])


def _is_feature(member: object) -> bool:
    return isinstance(member, dict) and (
        member.get("type") == "FeatureCollection"
        or ("geometry" in member and (member.get("type") == "Feature" or "properties" in member))
    )
