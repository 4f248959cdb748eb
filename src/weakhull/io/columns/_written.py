"""What the readers of dates, angles and amounts share."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import SupportsInt

from weakhull.basics import Bools
from weakhull.files._spelling import shown
from weakhull.io.columns._arrow import Texts
from weakhull.io.columns._numbers import Parsed
from weakhull.io.columns._origin import TableOrigin


@dataclass(frozen=True)
class Spellings:
    """The distinct cells of one column, trimmed, and without those that mean "no value"."""

    cells: Texts
    column: str
    origin: TableOrigin
    others: Sequence[Texts]  # the table's columns
    where: Callable[[int], str]  # the first line with one of the cells

    def quoted(self, cell: SupportsInt) -> str:
        return f"{shown(self.cells[int(cell)].as_py())} ({self.where(int(cell))})"

    @property
    def place(self) -> str:
        return f"column {shown(self.column)} of {self.origin.name}"


class Written(ABC):
    """Cells that stand for numbers, but are not written as plain ones."""

    noun: str  # what each cell should be
    fits: Bools  # which of them are
    is_sure = False  # whether these are numbers even if a few cells do not fit

    @abstractmethod
    def read(self) -> Parsed:
        """The value of each cell, and their form. Cells that have two readings are an error."""
