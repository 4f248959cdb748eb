"""Reading Weka's ARFF, dense or sparse, and KEEL's variant of it. SciPy reads neither sparse rows nor strings."""

import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pyarrow.compute as pc

from weakhull.basics import InputError
from weakhull.files._options import Notify, ReadOptions
from weakhull.files._source import Source
from weakhull.files._spelling import folded, listed, shown
from weakhull.io.columns import _arrow as arrow
from weakhull.io.columns._arrow import Texts
from weakhull.io.columns._origin import Origin, Reading, Rows
from weakhull.io.tables._header import Expectation
from weakhull.io.tables._lines import Lines, Words, filled, read_lines

_QUOTED = r"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*\""""
_ATTRIBUTE = re.compile(
    rf"(?i)@attribute\s*({_QUOTED}|[^\s{{]+)\s*(\{{.*\}}|(?:numeric|real|integer|string|date)\b.*?)\s*(?:%.*)?"
)
_CELL = re.compile(rf"\s*((?:\d+\s+)?(?:{_QUOTED})(?=\s*(?:,|$))|[^,]*?)\s*(,|$)")
_ESCAPES = {"n": "\n", "t": "\t", "r": "\r"}


class _Attribute(NamedTuple):
    name: str
    levels: list[str] | None  # of a nominal one
    blank: str  # its value where a sparse row leaves it out


def _unquoted(cell: str) -> str:
    if not re.fullmatch(_QUOTED, cell):
        return "" if cell in ("?", "<null>") else cell
    return re.sub(r"\\(.)", lambda escape: _ESCAPES.get(escape[1], escape[1]), cell[1:-1])


def _split(text: str) -> list[str]:
    cells = []
    for cell in _CELL.finditer(text):
        cells.append(cell[1])
        if not cell[2]:
            break
    return cells


def _words(lines: Lines) -> Words:
    if not lines.matching(r""".*['"].*""").any():
        return lines.rewritten(r"\s*,\s*|\t+", ",").words(",")
    rows = list(map(_split, lines.texts.to_pylist()))
    return Words(
        arrow.texts([cell for row in rows for cell in row]), np.array(list(map(len, rows)), np.int64)
    )


def _values(cells: Texts) -> Texts:
    if not arrow.matching(cells, r"""['"?<].*""").any():
        return cells
    codes, spellings = arrow.distinct(cells)
    return arrow.at(arrow.texts(list(map(_unquoted, spellings.to_pylist()))), codes)


def _attributes(lines: Lines) -> list[_Attribute]:
    found = []
    matches = list(map(_ATTRIBUTE.fullmatch, lines.texts.to_pylist()))
    lines.refuse(np.array([not match for match in matches]), "a numeric, nominal, string or date attribute")
    for name, kind in (match.groups() for match in matches if match):
        levels = list(map(_unquoted, _split(kind[1:-1]))) if kind.startswith("{") else None
        is_text = kind.lower().startswith(("string", "date"))
        found.append(_Attribute(_unquoted(name), levels, levels[0] if levels else "" if is_text else "0"))
    return found


def _sparse(lines: Lines, attributes: list[_Attribute]) -> Rows:
    lines.require(r"\{.*\}", "a sparse row in braces, as others are")
    words = _words(lines.rewritten(r"^\{|\}$"))
    given = arrow.lengths(words.texts) > 0
    owners, pairs = (
        words.owners[given],
        arrow.groups(arrow.take(words.texts, given), r"(?P<column>\d{1,9})\s+(?P<value>.+)"),
    )
    columns = arrow.whole_numbers(pairs["column"])
    wrong = owners[(arrow.lengths(pairs["column"]) == 0) | (columns >= len(attributes))]
    lines.refuse(
        np.isin(np.arange(len(lines)), wrong),
        f"a list of attributes from 0 to {len(attributes) - 1} with their values",
    )
    return Rows(
        filled(lines, owners, columns, _values(pairs["value"]), [one.blank for one in attributes]),
        lines.places,
    )


def read_arff(source: Source, options: ReadOptions, expected: Expectation, notify: Notify) -> Reading:
    lines = read_lines(source, options, notify).without("%.*")
    if not (is_start := lines.matching(r"(?i)@data\b.*")).any():
        raise InputError(f"{source.name} has no line @data. If it is cut short, save it again.")
    head, data = lines[: is_start.argmax()], lines[is_start.argmax() + 1 :]
    attributes = _attributes(head.without(r"(?i)@(relation|inputs?|outputs?)\b.*"))
    data.refuse(
        data.matching(r".*,\s*\{[\d.]+\}"), "a row without a weight. Weights need a column of their own"
    )
    if data.matching(r"\{.*").any():
        rows = _sparse(data, attributes)
    else:
        words = _words(data.rewritten(r"""^([^'"%]*)%.*""", r"\1"))
        rows = data.rows(len(attributes), words._replace(texts=_values(words.texts)))
    for attribute, cells in zip(attributes, rows.cells, strict=True):
        if attribute.levels is not None:
            known = ["", *map(folded, attribute.levels), *attribute.levels, *(options.missing or ())]
            sound = arrow.among(cells, known) | arrow.among(pc.utf8_lower(cells), known)
            data.refuse(
                ~sound, f"a row whose {shown(attribute.name)} is one of {listed(attribute.levels, 6)}"
            )
    # Only the question mark means "no value": NA may be a declared one.
    own = replace(options, missing=options.missing or (), decimal="point")
    origin = Origin(
        source.name, [one.name for one in attributes], len(attributes), "line", own, notify, typed=True
    )
    origin.declared = {
        name: "category" for name, one in zip(origin.columns, attributes, strict=True) if one.levels
    }
    return origin, iter([rows])
