"""Where the table lies in the first rows of a file or sheet: below which titles, under which header."""

import itertools
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from weakhull.basics import InputError, Message, Option, counted
from weakhull.files import _limits as limits
from weakhull.files._options import DEFAULT_MISSING, Notify, ReadOptions
from weakhull.files._spelling import PADDING, folded, listed, shown, tidy
from weakhull.io.columns._amounts import is_unit
from weakhull.io.columns._numbers import is_number
from weakhull.io.tables._header import Expectation, Verdict, judge
from weakhull.io.tables._orange import OrangeHeader, orange_header

SAMPLE_ROWS = 1000
_MOST_TITLES = 30
_JUDGED_ROWS = 200
_JUDGED_COLUMNS = 200


class Record(NamedTuple):
    """One row of cells, and the number of the line or sheet row where it starts."""

    place: int
    cells: list[str]


@dataclass(frozen=True)
class Extent:
    """The shape of a table.

    Attributes:
        header: The names of the columns that are kept, if the file has any.
        first: Where the table's first row is, be it the header or data.
        header_end: Where the last row of the header is. It is `first`, unless the header is Orange's or has units.
        start: Where the first row of data is, or None if the sample has none.
        keep: The positions of the columns. Any other cell of a row must be empty.
        stride: The usual number of cells in a row.
        orange: What the two rows below the header declare, if they do.
    """

    header: list[str] | None
    first: int
    header_end: int
    start: int | None
    keep: list[int]
    stride: int
    orange: OrangeHeader | None = None


@dataclass(frozen=True)
class Surveyor:
    """Finds the layout of one file. `unit` is what its rows are counted in: "line" or "row"."""

    name: str
    unit: str
    options: ReadOptions
    expected: Expectation
    notify: Notify

    def extent(
        self, sample: Sequence[Record], comment_above: Callable[[int], list[str]] = lambda _: []
    ) -> Extent:
        """Find the layout. The cells of the comment just above a line may turn out to be the header."""
        records = [Record(place, [tidy(cell) for cell in cells]) for place, cells in sample]
        records = [record for record in records if any(record.cells)]
        if not records:
            skipped = (" after " + Option("skip_lines")) if self.options.skip_lines else ""
            raise InputError(
                f"{self.name} is empty" + skipped + ".", advice="Check that it is the right file, and whole."
            )
        limits.check_columns(self.name, max(len(record.cells) for record in records))
        stride = usual_width([record.cells for record in records])
        declared = self._declared(records)
        if self.options.skip_lines is None and not declared:
            records = self._below_titles(records, stride)
            declared = self._declared(records)
        if declared:
            return declared
        first, below = records[0], [record.cells for record in records[1:]]
        if _names_row_labels_first(first.cells, below):
            first = Record(first.place, ["", *first.cells])
        verdict = self._judge(first, records[1:])
        comment = comment_above(first.place)
        if len(comment) == stride and verdict in ("data", "likely data") and self.options.header is None:
            header: list[str] | None = [tidy(cell) for cell in comment]
        elif self._is_header(first, verdict):
            header = first.cells
            records = records[1:]
        else:
            header = None
        keep = (
            list(range(len(first.cells)))
            if self.expected.every_column
            else _filled_columns(header, [record.cells for record in records])
        )
        names = None if header is None else [header[position] for position in keep]
        header_end = first.place
        if header is not None and _are_units(records, self.options):
            header_end, units = records.pop(0)
            shown_units = listed([unit for unit in units if unit], 4)
            cause = f"{self.name}, {self.unit} {header_end} ({shown_units}) has units, and is left out."
            self.notify(Message(cause, "If it is data, name its gaps with " + Option("missing") + "."))
        return Extent(names, first.place, header_end, records[0].place if records else None, keep, stride)

    def _declared(self, records: list[Record]) -> Extent | None:
        """The layout of a table with Orange's header. Its row of types or of roles may be empty, and so not here."""
        if self.options.header is False or self.options.skip_lines == 0 or len(records) < 2:
            return None
        (first, names), (second, cells) = records[:2]
        third = records[2] if len(records) > 2 else Record(second + 2, ["?"])
        tops = [(third.place, cells, third.cells)]
        if third.place > second + 1:
            tops.append((second + 1, cells, []))
        if second > first + 1:
            tops.append((second, [], cells))
        for last, types, roles in tops:
            rows = [record.cells for record in records if record.place > last]
            if orange := orange_header(len(names), types, roles, rows):
                keep = _filled_columns(names, rows)
                start = records[-len(rows)].place if rows else None
                own = OrangeHeader([orange.types[one] for one in keep], [orange.flags[one] for one in keep])
                return Extent([names[place] for place in keep], first, last, start, keep, len(names), own)
        return None

    def _judge(self, first: Record, below: Sequence[Record]) -> Verdict:
        return judge(first.cells, [record.cells for record in below[:_JUDGED_ROWS]], self.expected)

    def _below_titles(self, records: list[Record], stride: int) -> list[Record]:
        widest = max(_filled(record.cells) for record in records)
        count = 0
        for (_, cells), (_, following) in itertools.pairwise(records[: _MOST_TITLES + 1]):
            misfit = len(cells) < stride or any(cells[stride:])
            indexed = not cells[0] and all(cells[1:])
            over_names = _filled(cells) < _filled(following) and not any(map(is_number, following))
            sparse = 2 * _filled(cells) <= widest or (over_names and any(map(is_number, records[-1].cells)))
            if not (misfit or (sparse and not indexed)) or is_number(cells[0]):
                break
            count += 1
        if count and self._judge(records[count], records[count + 1 :]) != "header":
            # With no clear header below them, only lone texts are titles: the rest may be a header or data.
            lone = [_filled(cells) == 1 and bool(cells[0]) for _, cells in records[:count]]
            headed = len(records[0].cells) == stride and self._judge(records[0], records[1:]) != "header"
            count = 0 if headed and stride < 3 else [*lone, False].index(False)
        count += self._count_notes(records[count:])
        if count:
            title = next(cell for cell in records[0].cells if cell)
            self.notify(
                Message(
                    f"{self.name}: the table starts at {self.unit} {records[count].place}, and what stands "
                    f"above it ({shown(title)}) is left out.",
                    advice="If that is wrong, pass " + Option("skip_lines") + ".",
                )
            )
        return records[count:]

    def _count_notes(self, records: list[Record]) -> int:
        """The rows above the header, where those are too full to pass for titles, as "Site:, North" is."""
        if self.options.header is False:
            return 0
        wanted = set(map(folded, self.expected.columns))
        if wanted & set(map(folded, records[0].cells)):
            return 0
        numeric = _numeric_columns(records)
        for place, (_, cells) in enumerate(records[:_MOST_TITLES]):
            if (
                not place
                or any(map(is_number, cells))
                or not all(_is_word(cells, column) for column in numeric)
            ):
                continue
            if _are_units(records[place:], self.options):
                continue
            is_fullest = _filled(cells) > max(_filled(above) for _, above in records[:place])
            is_below_notes = bool(numeric) and is_fullest and not _has_data(records[:place], numeric)
            has_wanted = bool(wanted & set(map(folded, cells)))
            if (has_wanted or is_below_notes) and self._judge(
                records[place], records[place + 1 :]
            ) == "header":
                return place
        return 0

    def _is_header(self, first: Record, verdict: Verdict) -> bool:
        if self.options.header is not None:
            return self.options.header
        row = f"{self.name}, {self.unit} {first.place} ({listed(first.cells, 4)})"
        if verdict == "unclear":
            raise InputError(
                f"{row} could be column names or data.",
                advice="Pass " + Option("header", True) + " or " + Option("header", False) + ".",
            )
        if verdict == "likely header":
            self.notify(
                Message(
                    f"{row} is taken as column names.",
                    advice="If it is data, pass " + Option("header", False) + ".",
                )
            )
        elif verdict == "likely data" and not (self.expected.edges and all(map(is_number, first.cells))):
            self.notify(
                Message(
                    f"{row} is taken as data.",
                    advice="If it holds column names, pass " + Option("header", True) + ".",
                )
            )
        return verdict in ("header", "likely header")


def usual_width(rows: Sequence[Sequence[str]]) -> int:
    """The commonest number of cells in a row; the larger in a tie."""
    counts = Counter(map(len, rows))
    return max(counts, key=lambda width: (counts[width], width))


def fitted(record: Record, extent: Extent, name: str, unit: str) -> list[str]:
    """The cells of a row that belong to the table's columns. A cell too few or too many is an error."""
    place, cells = record
    if len(cells) == len(extent.keep) == extent.keep[-1] + 1:
        return cells
    if len(cells) > extent.keep[-1]:
        kept = [cells[position] for position in extent.keep]
        if sum(bool(cell.strip(PADDING)) for cell in kept) == sum(bool(c.strip(PADDING)) for c in cells):
            return kept
    advice = (
        (
            "Mend or delete that line. A cell that holds the delimiter needs double quotes round it; "
            + Option("delimiter")
            + " and "
            + Option("skip_lines")
            + " say how the table is laid out."
        )
        if unit == "line"
        else "Give every column a name, or delete the cells beside the table."
    )
    raise InputError(
        f"{name}, {unit} {place} has {counted(len(cells), 'cell')} ({listed(cells, 4)}), but the table has "
        f"{counted(len(extent.keep), 'column')}.",
        advice=advice,
    )


def _filled(cells: Sequence[str]) -> int:
    return sum(map(bool, cells))


def _numeric_columns(records: Sequence[Record]) -> list[int]:
    counts = Counter(
        place
        for _, cells in records[:_JUDGED_ROWS]
        for place, cell in enumerate(cells[:_JUDGED_COLUMNS])
        if is_number(cell)
    )
    return [place for place, count in counts.items() if 2 * count >= len(records[:_JUDGED_ROWS])]


def _is_word(cells: Sequence[str], column: int) -> bool:
    return (
        column < len(cells) and cells[column] not in ("", *DEFAULT_MISSING) and not is_number(cells[column])
    )


def _has_data(records: Sequence[Record], numeric: list[int]) -> bool:
    return any(
        all(column < len(cells) and is_number(cells[column]) for column in numeric) for _, cells in records
    )


def _are_units(records: Sequence[Record], options: ReadOptions) -> bool:
    """Whether the first of these rows has no number, and mostly units where the others have numbers."""
    if len(records) < 2 or any(map(is_number, cells := records[0].cells)):
        return False
    words = {column: cells[column] for column in _numeric_columns(records[1:]) if _is_word(cells, column)}
    for column, word in words.items():
        is_below = any(below[column : column + 1] == [word] for _, below in records[1:])
        if is_below or word in options.missing_tokens:
            return False
    return bool(words) and 2 * sum(map(is_unit, words.values())) >= len(words)


def _names_row_labels_first(first: Sequence[str], below: Sequence[Sequence[str]]) -> bool:
    """R writes no header cell above its row names, which count from 1 or repeat the header."""
    if (
        len(below) < 2
        or any(len(row) != len(first) + 1 for row in below)
        or not any(row[-1] for row in below)
    ):
        return False
    labels = [row[0] for row in below]
    counting = labels == [str(number + 1) for number in range(len(labels))]
    repeated = labels[: len(first)] == list(first[: len(labels)])
    return repeated or (counting and not any(map(is_number, first)))


def _filled_columns(header: Sequence[str] | None, rows: Sequence[Sequence[str]]) -> list[int]:
    """The positions that have a name or a value. Cells past the header are not columns but errors."""
    width = len(rows[0] if header is None else header)
    every = [*rows, header or []]
    filled = [place for place in range(width) if any(place < len(row) and row[place] for row in every)]
    # Columns with no names are asked for by number, which an empty one between them must not shift.
    return list(range(filled[0], filled[-1] + 1)) if header is None else filled
