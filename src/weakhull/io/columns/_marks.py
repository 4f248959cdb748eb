"""Settling whether a column's decimal mark is a point or a comma."""

from collections.abc import Callable, Sequence

from weakhull.basics import InputError, Message, Option
from weakhull.files._options import DecimalMark
from weakhull.files._spelling import shown, tidy
from weakhull.io.columns import _arrow as arrow
from weakhull.io.columns._arrow import Texts
from weakhull.io.columns._numbers import SAMPLE_CELLS, shown_mark, two_readings
from weakhull.io.columns._origin import TableOrigin

_SIGNS: dict[DecimalMark, str] = {"point": ".", "comma": ","}
_OTHER: dict[DecimalMark, DecimalMark] = {"point": "comma", "comma": "point"}


def decimal_mark(
    cells: Texts, column: str, others: Sequence[Texts], origin: TableOrigin, where: Callable[[int], str]
) -> DecimalMark:
    """The decimal mark of `cells`: as the user says, as they show, or as the `others` show."""
    if origin.options.decimal:
        return origin.options.decimal
    if origin.typed:
        return _mark_beside_stored_numbers(cells, others, origin, where)
    holding = {mark: arrow.containing(cells, sign) for mark, sign in _SIGNS.items()}
    if not any(rows.any() for rows in holding.values()):
        return "point"
    mark = origin.marks.get(column) or shown_mark(cells[:SAMPLE_CELLS]) or shown_mark(cells)
    if mark is None:
        doubtful = two_readings(cells)
        if not doubtful.any():
            return "point"
        row = int(doubtful.argmax())
        mark = _mark_from_elsewhere(tidy(cells[row].as_py()), where(row), others, origin)
    origin.marks[column] = mark
    # One mistyped cell can set the mark, and would make the others a thousand times larger.
    if holding[_OTHER[mark]].any() and (grouped := two_readings(cells) & holding[_OTHER[mark]]).any():
        row = int(grouped.argmax())
        cell = tidy(cells[row].as_py())
        notice = Message(
            f"{origin.name}, {where(row)}: {shown(cell)} is read as {_whole(cell)}, since other cells "
            f"have a decimal {mark}.",
            advice="If that is wrong, pass " + Option("decimal", _OTHER[mark]) + ".",
            row=row,
            column=column,
        )
        origin.tell_once("thousands", column, notice)
    return mark


def _mark_beside_stored_numbers(
    cells: Texts, others: Sequence[Texts], origin: TableOrigin, where: Callable[[int], str]
) -> DecimalMark:
    """Stored numbers are given a point, so only cells that were typed as text can tell: 1,5 or 3.750."""
    with_comma = arrow.containing(cells, ",")
    if (
        not with_comma.any()
        and (typed := arrow.matching(cells[:SAMPLE_CELLS], r"-?[1-9]\d{0,2}\.\d\d0")).any()
    ):
        row = int(typed.argmax())
        is_doubtful = shown_mark(cells) is None
        return (
            _mark_from_elsewhere(cells[row].as_py(), where(row), others, origin) if is_doubtful else "point"
        )
    if not with_comma.any():
        return "point"
    mark = shown_mark(arrow.take(cells, with_comma))
    if mark is None and (doubtful := two_readings(cells) & with_comma).any():
        row = int(doubtful.argmax())
        return _mark_from_elsewhere(tidy(cells[row].as_py()), where(row), (), origin)
    return "comma" if mark == "comma" and not arrow.containing(cells, ".").any() else "point"


def _mark_from_elsewhere(cell: str, place: str, others: Sequence[Texts], origin: TableOrigin) -> DecimalMark:
    own: DecimalMark = "point" if "." in cell else "comma"
    marks = {mark for cells in others[:100] if (mark := shown_mark(cells[:SAMPLE_CELLS]))}
    if own == "point" and marks != {"comma"} and origin.separator != ";":
        return own
    if len(marks) == 1:
        return marks.pop()
    raise InputError(
        f"{origin.name}, {place}: {shown(cell)} could be {cell.replace(',', '.')} or {_whole(cell)}.",
        advice="Pass "
        + Option("decimal", own)
        + " for the first, or "
        + Option("decimal", _OTHER[own])
        + " for the second.",
    )


def _whole(cell: str) -> str:
    return cell.replace(".", "").replace(",", "")
