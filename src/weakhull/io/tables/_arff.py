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
from weakhull.io.columns._date_patterns import iso_dates
from weakhull.io.columns._origin import Declared, Reading, Rows, TableOrigin
from weakhull.io.tables._header import Expectation
from weakhull.io.tables._lines import TextLines, Words, filled, read_lines

_QUOTED = r"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*\""""
_ATTRIBUTE = re.compile(
    rf"(?i)@attribute\s*({_QUOTED}|[^\s{{]+)\s*(?:\{{(.*?)\}}|(numeric|real|integer|string|date)\b\s*"
    rf"({_QUOTED}|[^%]*?))\s*(?:%.*)?"
)
_BEFORE_REMARK = rf"""^((?:[^'"%]|{_QUOTED})*)%.*"""
_CELL = re.compile(rf"\s*((?:\d+\s+)?(?:{_QUOTED})(?=\s*(?:,|$))|[^,]*?)\s*(,|$)")
_DECLARED: dict[str, Declared] = {"nominal": "category", "string": "text"}
_ESCAPES = {"n": "\n", "t": "\t", "r": "\r"}


class _Attribute(NamedTuple):
    name: str
    kind: str  # its keyword, or "nominal"
    levels: list[str]  # of a nominal one
    pattern: str  # of a date

    @property
    def blank(self) -> str:
        """Its value where a sparse row leaves it out."""
        if self.levels:
            return self.levels[0]
        return "" if self.kind in ("string", "date") else "0"


def _unquoted(cell: str) -> str:
    if not re.fullmatch(_QUOTED, cell):
        return "" if cell in ("?", "<null>") else cell
    return re.sub(r"\\(.)", lambda escape: _ESCAPES.get(escape[1], escape[1]), cell[1:-1])


def _split(text: str) -> list[str]:
    if "\t" in text:  # which separates cells as a comma does
        text = re.sub(rf"({_QUOTED})|\s*,\s*|\s*\t\s*", lambda found: found[1] or ",", text.strip())
    cells = []
    for cell in _CELL.finditer(text):
        cells.append(cell[1])
        if not cell[2]:
            break
    return cells


def _words(lines: TextLines) -> Words:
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


def _attributes(lines: TextLines) -> list[_Attribute]:
    found = []
    matches = list(map(_ATTRIBUTE.fullmatch, lines.texts.to_pylist()))
    lines.refuse(np.array([not match for match in matches]), "a numeric, nominal, string or date attribute")
    for name, values, keyword, rest in (match.groups() for match in matches if match):
        kind, levels = (keyword.lower(), []) if keyword else ("nominal", list(map(_unquoted, _split(values))))
        found.append(_Attribute(_unquoted(name), kind, levels, _unquoted(rest) if kind == "date" else ""))
    return found


def _sparse(lines: TextLines, attributes: list[_Attribute]) -> Rows:
    lines.require(r"\{.*\}", "a sparse row in braces, as others are")
    words = _words(lines.rewritten(r"^\{|\}$"))
    given = arrow.lengths(words.texts) > 0
    owners = words.owners[given]
    pairs = arrow.groups(arrow.take(words.texts, given), r"(?P<column>\d{1,9})\s+(?P<value>.+)")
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


def _outputs(head: TextLines, names: list[str]) -> set[str]:
    """KEEL lists its inputs and outputs."""
    inputs, outputs = (
        {
            _unquoted(name)
            for line in head[head.matching(rf"{keyword}\s.*")].rewritten(f"^{keyword}").texts.to_pylist()
            for name in _split(line)
        }
        for keyword in ("(?i:@inputs?)", "(?i:@outputs?)")
    )
    return outputs | (set(names) - inputs if inputs and inputs <= set(names) else set())


def _check_levels(cells: Texts, attribute: _Attribute, data: TextLines, options: ReadOptions) -> bool:
    """Refuse a value that is not declared. Say whether all have their declared letter case too."""
    known = ["", *attribute.levels, *(options.missing or ())]
    if (is_exact := arrow.among(cells, known)).all():
        return True
    sound = is_exact | arrow.among(pc.utf8_lower(cells), [*known, *map(folded, attribute.levels)])
    data.refuse(~sound, f"a row whose {shown(attribute.name)} is one of {listed(attribute.levels, 6)}")
    return False


def _dates(cells: Texts, attribute: _Attribute, data: TextLines, origin: TableOrigin, column: str) -> Texts:
    if (found := iso_dates(cells, attribute.pattern)) is None:
        origin.notify(
            f"{data.name}: the date pattern {shown(attribute.pattern)} is not read, so {shown(column)} is text."
        )
        origin.declared[column] = "text"
        return cells
    data.refuse(
        ~found[1] & ~arrow.among(cells, origin.options.missing_tokens),
        f"a row whose {shown(column)} fits its declared pattern {shown(attribute.pattern)}",
    )
    return found[0]


def read_arff(source: Source, options: ReadOptions, expected: Expectation, notify: Notify) -> Reading:
    lines = read_lines(source, options, notify).without("%.*")
    if not (is_start := lines.matching(r"(?i)@data\b.*")).any():
        raise InputError(f"{source.name} has no line @data.", advice="If it is cut short, save it again.")
    head, data = lines[: is_start.argmax()], lines[is_start.argmax() + 1 :]
    attributes = _attributes(head.without(r"(?i)@(relation|inputs?|outputs?)\b.*"))
    if arrow.containing(data.texts, "%").any():
        data = data.rewritten(_BEFORE_REMARK, r"\1")
    data.refuse(
        data.matching(r".*,\s*\{[\d.]+\}"), "a row without a weight. Weights need a column of their own"
    )
    if data.matching(r"\{.*").any():
        columns = list(_sparse(data, attributes).cells)
    else:
        words = _words(data)
        columns = list(data.rows(len(attributes), words._replace(texts=_values(words.texts))).cells)
    exact = [
        _check_levels(cells, one, data, options)
        for one, cells in zip(attributes, columns, strict=True)
        if one.levels
    ]
    # Only the question mark means "no value": NA may be a declared one. So may both a and A.
    case = options.case or ("keep" if all(exact) else None)
    own = replace(options, missing=options.missing or (), decimal="point", case=case)
    names = [one.name for one in attributes]
    origin = TableOrigin(
        source.name, names, len(names), "line", own, notify, typed=True, outputs=_outputs(head, names)
    )
    for place, (column, attribute) in enumerate(zip(origin.columns, attributes, strict=True)):
        origin.declared[column] = _DECLARED.get(attribute.kind, "number")
        if attribute.pattern:
            columns[place] = _dates(columns[place], attribute, data, origin, column)
    return origin, iter([Rows(columns, data.places)])
