"""A text file as an array of lines, for the formats that have sections and keywords."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
import pyarrow.compute as pc

from weakhull.basics import Bools, InputError, Ints, counted
from weakhull.files import _limits as limits
from weakhull.files._decoding import whole_text
from weakhull.files._options import Notify, ReadOptions
from weakhull.files._source import Source
from weakhull.files._spelling import shown
from weakhull.io.columns import _arrow as arrow
from weakhull.io.columns._arrow import Texts
from weakhull.io.columns._origin import Rows


class Words(NamedTuple):
    """The words of some lines, end to end."""

    texts: Texts
    counts: Ints

    @property
    def starts(self) -> Ints:
        return np.cumsum(self.counts) - self.counts

    @property
    def owners(self) -> Ints:
        """The line of each word."""
        return np.repeat(np.arange(len(self.counts)), self.counts)

    def column(self, place: int) -> Texts:
        """The word at this place in each line, or an empty cell where a line is shorter."""
        padded = arrow.joined([self.texts, arrow.texts([""])])
        return arrow.at(padded, np.where(self.counts > place, self.starts + place, len(self.texts)))


@dataclass(frozen=True)
class TextLines:
    name: str  # of the file
    texts: Texts  # trimmed
    places: Ints

    def __len__(self) -> int:
        return len(self.places)

    def __getitem__(self, chosen: slice | Bools) -> "TextLines":
        texts = self.texts[chosen] if isinstance(chosen, slice) else arrow.take(self.texts, chosen)
        return TextLines(self.name, texts, self.places[chosen])

    def text(self, line: int) -> str:
        return str(self.texts[int(line)].as_py())

    def where(self, line: int) -> str:
        return f"{self.name}, line {self.places[line]}"

    def matching(self, pattern: str) -> Bools:
        return arrow.matching(self.texts, pattern)

    def without(self, pattern: str) -> "TextLines":
        """Without the lines that match, and the blank ones."""
        return self[~self.matching(f"{pattern}|")]

    def rewritten(self, pattern: str, replacement: str = "") -> "TextLines":
        return replace(
            self, texts=arrow.trimmed(pc.replace_substring_regex(self.texts, pattern, replacement))
        )

    def refuse(self, wrong: Bools, what: str) -> None:
        """Name the first of these lines, which should be `what`."""
        if wrong.any():
            line = int(wrong.argmax())
            raise InputError(
                f"{self.where(line)}: {shown(self.text(line))} is not {what}.",
                advice="Mend or delete that line.",
                row=line,
            )

    def require(self, pattern: str, what: str) -> None:
        self.refuse(~self.matching(pattern), what)

    def words(self, delimiter: str | None = None) -> Words:
        """Split at white space, where a blank line has no word, or else at a delimiter."""
        parts: Any = (
            pc.split_pattern(self.texts, delimiter) if delimiter else pc.utf8_split_whitespace(self.texts)
        )
        texts = parts.flatten()
        counts = arrow.to_numpy(pc.list_value_length(parts), np.int64)
        if delimiter:
            return Words(arrow.trimmed(texts), counts)
        is_word = arrow.lengths(texts) > 0
        owners = Words(texts, counts).owners[is_word]
        return Words(arrow.take(texts, is_word), np.bincount(owners, minlength=len(counts)))

    def rows(self, width: int, words: Words | None = None) -> Rows:
        """Each line as a row of just so many words."""
        words = self.words() if words is None else words
        limits.check_columns(self.name, width)
        self.refuse(words.counts != width, f"a row of {counted(width, 'cell')}")
        return Rows([arrow.at(words.texts, words.starts + place) for place in range(width)], self.places)


def lines_of(text: str, name: str) -> TextLines:
    texts = pc.split_pattern(arrow.texts([text.removesuffix("\n")]), "\n").flatten()
    return TextLines(name, arrow.trimmed(texts), np.arange(1, len(texts) + 1))


def read_lines(source: Source, options: ReadOptions, notify: Notify) -> TextLines:
    return lines_of(whole_text(source, options.encoding, notify), source.name)


def check_count(name: str, declared: int, found: int, noun: str) -> None:
    if declared != found:
        raise InputError(
            f"{name} declares {declared:,} {noun} but has {found:,}.",
            advice="If it is cut short, save it again.",
        )


def filled(
    lines: TextLines, owners: Ints, columns: Ints, values: Texts, blanks: Sequence[str]
) -> list[Texts]:
    """The columns of sparse rows, where a cell that is not given is the column's blank."""
    limits.check_columns(lines.name, len(blanks))
    limits.check_filled(lines.name, len(blanks) * len(lines))
    source = np.repeat(len(values) + np.arange(len(blanks), dtype=np.int32), len(lines)).reshape(
        len(blanks), -1
    )
    source[columns, owners] = np.arange(len(values))
    repeated = owners[source[columns, owners] != np.arange(len(values))]
    lines.refuse(np.isin(np.arange(len(lines)), repeated), "a row that has each column at most once")
    every = arrow.joined([values, arrow.texts(blanks)])
    return [arrow.at(every, column) for column in source]
