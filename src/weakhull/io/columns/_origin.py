"""What all parts of one table share: its name, its header, and what has been settled about it."""

from collections import Counter
from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from weakhull.basics import Notice, counted
from weakhull.files import _limits as limits
from weakhull.files._options import DecimalMark, Notify, ReadOptions
from weakhull.files._spelling import shown, tidy
from weakhull.io.columns import _arrow as arrow
from weakhull.io.columns._arrow import Texts, texts
from weakhull.protocols._forms import clock_text

Declared = Literal["number", "category", "text"]
"""A kind of column that a file declares. Text is a category, or an identifier if it is mostly distinct."""


@dataclass
class TableOrigin:
    """Where a table comes from.

    Attributes:
        header: The file's own column names, which may be empty or repeated; None if it has none.
        unit: What the file's rows are counted in: "line", "row", "feature" and so on.
        header_place: Where the header is.
        typed: Whether the file stores numbers as numbers, so that their text is ours.
        separator: What separates the cells. Semicolons do where the decimal mark is a comma.
        marks: The decimal mark of each column for which it is settled, so that later parts agree.
        date_orders: Likewise, the order of day, month and year.
        declared: The kind of each column for which the file declares one. No guess overrules it.
        orders: For a category that the file declares to be ordered, its values from the least.
        singles: The columns that are stored in single precision. Their text is the shortest that reads back as that.
        outputs: The columns that the file declares to be results or remarks. They are features only if named.
        axes: The positions of the two columns that come from a geometry, if any do.
        crs: The coordinate system of those, or "" if the file does not say.
        shapes: The geometries that are more than a point, by their rows' places. The axes have one point of each.
        shapes_crs: The coordinate system of those.
        derived: How many of the last columns are not the file's own, but were worked out from one that is.
        is_darwin_core: Whether it is the core of a Darwin Core archive.
    """

    name: str
    header: list[str] | None
    width: int
    unit: str
    options: ReadOptions
    notify: Notify
    header_place: int = 1
    typed: bool = False
    separator: str | None = None
    marks: dict[str, DecimalMark] = field(default_factory=dict)
    date_orders: dict[str, str] = field(default_factory=dict)
    declared: dict[str, Declared] = field(default_factory=dict)
    orders: dict[str, tuple[str, ...]] = field(default_factory=dict)
    singles: set[str] = field(default_factory=set)
    outputs: Container[str] = ()
    axes: tuple[int, ...] = ()
    crs: str = ""
    shapes: dict[int, Any] = field(default_factory=dict)
    shapes_crs: str = ""
    derived: int = 0
    is_darwin_core: bool = False
    _told: set[tuple[str, str]] = field(default_factory=set)

    @cached_property
    def columns(self) -> list[str]:
        """A different name for each column. One with no name is called by its number."""
        given = self.header or [""] * self.width
        names = [tidy(name.replace("\n", " ")) for name in given]
        taken = set(names)
        seen: Counter[str] = Counter()
        for position, name in enumerate(names):
            seen[name] += 1
            if not name or seen[name] > 1:
                names[position] = unused(name or str(position + 1), taken, max(seen[name], 2))
                taken.add(names[position])
            if name and seen[name] > 1:
                notice = (
                    f"{self.name} has a second column {shown(name)}, called {shown(names[position])} here."
                )
                self.tell_once("repeated", "", notice)
        return names

    def note_types(self, columns: Sequence[pa.Array]) -> None:
        """Record what the types of Arrow columns declare. There is one for each column of the table."""
        for name, column in zip(self.columns, columns, strict=True):
            if column.type == pa.float32():
                self.singles.add(name)
            elif pa.types.is_dictionary(column.type) and column.type.ordered:
                levels = (tidy(level) for level in arrow.as_texts(column.dictionary).to_pylist())
                self.orders[name] = tuple(dict.fromkeys([*self.orders.get(name, ()), *levels]))
                self.declared[name] = "category"

    def tell_once(self, topic: str, column: str, notice: Notice) -> None:
        """Give a notice, unless an earlier call or an earlier part of the file has given it."""
        if (topic, column) not in self._told:
            self._told.add((topic, column))
            self.notify(notice)

    def tell_left_out(self, count: int, what: str) -> None:
        """Give a notice of the rows, if any, that stand in the table and are not data."""
        if count:
            self.notify(f"{self.name}: {counted(count, what)} left out.")


class Rows(NamedTuple):
    """Some rows of a table: the text of each column, and each row's number in the file."""

    cells: Sequence[Texts]
    places: NDArray[np.int64]


Reading = tuple[TableOrigin, Iterator[Rows]]
"""What the reader of each format returns."""


def unused(name: str, taken: set[str], number: int = 2) -> str:
    """`name`, with a number after it if it is taken."""
    candidate = name
    while candidate in taken:
        candidate = f"{name}_{number}"
        number = number + 1
    return candidate


def rows_of(rows: Sequence[Sequence[str]], places: Sequence[int], width: int) -> Rows:
    """`Rows` from lists of `width` cells."""
    columns = zip(*rows, strict=True) if rows else [()] * width
    return Rows([texts(column) for column in columns], np.array(places, np.int64))


def number_text(number: float, options: ReadOptions) -> str:
    """A stored number as text that reads back exactly under the decimal mark in force."""
    text = repr(number).removesuffix(".0")
    return text.replace(".", ",") if options.decimal == "comma" else text


def number_texts(values: NDArray[np.float64], options: ReadOptions) -> Texts:
    """Likewise for many. NaN becomes an empty cell."""
    return pc.replace_substring(stored_texts(arrow.of_numbers(values), "", options), "nan", "")


def _duration_texts(column: pa.Array) -> Texts:
    """As hours, minutes and seconds, such as 26:10:00."""
    codes, counts = arrow.distinct(
        arrow.as_texts(column.cast(pa.duration("us"), safe=False).cast(pa.int64()))
    )
    return arrow.at(texts([count and clock_text(int(count)) for count in counts.to_pylist()]), codes)


def _object_text(value: object) -> str:
    if value is None:
        return ""
    return value.hex() if isinstance(value, bytes) else str(value)


def stored_texts(column: pa.Array, file: str, options: ReadOptions) -> Texts:
    """An Arrow column of any type as text."""
    if pa.types.is_dictionary(column.type):
        values = stored_texts(column.dictionary, file, options)
        size = pc.sum(pc.binary_length(values).take(column.indices)).as_py() or 0
        limits.check_expansion(file, column.nbytes, size)
        return arrow.as_texts(values.take(column.indices))
    if pa.types.is_duration(column.type):
        return _duration_texts(column)
    try:
        cells = arrow.as_texts(column)
    except (pa.ArrowInvalid, pa.ArrowNotImplementedError):  # lists, structs and raw bytes
        return texts(list(map(_object_text, column.to_pylist())))
    fractional = pa.types.is_floating(column.type) or pa.types.is_decimal(column.type)
    return pc.replace_substring(cells, ".", ",") if fractional and options.decimal == "comma" else cells
