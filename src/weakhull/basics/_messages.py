"""What an error or a notice says, as fields. They become words only where they reach the user.

The same fault reads "pass header=False" in Python and names a flag on the command line. So a message holds an
`Option` or a `Row` in place of those words. Join such parts to text with `+`.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, SupportsInt, TypeAlias


class Wording:
    """Anything that can stand in a message beside plain text. `str` gives the words for Python's users."""

    def __add__(self, other: "Text") -> "Phrase":
        return Phrase((*pieces_of(self), *pieces_of(other)))

    def __radd__(self, other: str) -> "Phrase":
        return Phrase((other, *pieces_of(self)))


Text: TypeAlias = str | Wording
Reword: TypeAlias = Callable[[Wording], Text]
"""Gives other words for a piece of a message, or the piece itself to leave it."""


@dataclass(frozen=True)
class Phrase(Wording):
    pieces: tuple[Text, ...]

    def __str__(self) -> str:
        return "".join(map(str, self.pieces))


@dataclass(frozen=True)
class Option(Wording):
    """A setting, by its keyword in Python, and perhaps a value for it. A switch has the value True or False."""

    name: str
    value: Any = None
    is_quoted: bool = False  # whether a shell needs quotes around the value

    def __str__(self) -> str:
        if self.value is None:
            return f"{self.name}=..."
        return f"{self.name}={self.value!r}"


@dataclass(frozen=True)
class Row(Wording):
    """A position among the points that were given, which a command replaces by a line of its file."""

    position: int
    role: str = ""  # of those points, such as "positives"

    def __str__(self) -> str:
        if self.role:
            return f"Row {self.position} of the {self.role}"
        return f"Row {self.position}"


@dataclass(frozen=True)
class MatrixPoint(Wording):
    """A row of a matrix of distances, which a command replaces by the point's name."""

    position: int

    def __str__(self) -> str:
        return f"point {self.position}"


@dataclass(frozen=True)
class ForCommands(Wording):
    """Words that only a command shows."""

    text: Text

    def __str__(self) -> str:
        return ""


def flag_hint(name: str, value: Any = None) -> ForCommands:
    """To follow advice that speaks of Python: the setting with which a command does the same."""
    return ForCommands(" (" + Option(name, value) + ")")


def pieces_of(text: Text) -> tuple[Text, ...]:
    return text.pieces if isinstance(text, Phrase) else (text,)


def reworded(text: Text, reword: Reword) -> Text:
    result: Text = ""
    for piece in pieces_of(text):
        result += piece if isinstance(piece, str) else reword(piece)
    return result


@dataclass(frozen=True)
class Message:
    """The content of an error or a notice.

    Attributes:
        cause: What is wrong, or what was done.
        advice: The way out.
        row, column: Where in the input, if at one place. Rows count from 0, below any header.
        option: The keyword of the setting that is at fault, or that is the way out.
    """

    cause: Text
    advice: Text = ""
    row: SupportsInt | None = None
    column: str | int | None = None
    option: str | None = None

    @property
    def text(self) -> Text:
        if self.advice == "":
            return self.cause
        return self.cause + " " + self.advice

    def __str__(self) -> str:
        return str(self.text)

    def named_option(self) -> str | None:
        """`option`, or else the first that the advice or the cause holds."""
        if self.option is not None:
            return self.option
        return _first_option(self.advice) or _first_option(self.cause)

    def reworded(self, reword: Reword) -> "Message":
        return replace(self, cause=reworded(self.cause, reword), advice=reworded(self.advice, reword))

    def after(self, lead: Text) -> "Message":
        return replace(self, cause=lead + self.cause)

    def at_row(self, row: int) -> "Message":
        """The same about another row, for a caller that passed on only some of the user's points."""

        def moved(piece: Wording) -> Text:
            return replace(piece, position=row) if isinstance(piece, Row) else piece

        return replace(self.reworded(moved), row=row)


def _first_option(text: Text) -> str | None:
    for piece in pieces_of(text):
        if isinstance(piece, Option):
            return piece.name
        if isinstance(piece, ForCommands) and (name := _first_option(piece.text)):
            return name
    return None


Notice: TypeAlias = Message | Text
"""Something was taken in a way that the user should know of. Plain text is a cause that needs no advice."""


def as_message(notice: Notice) -> Message:
    return notice if isinstance(notice, Message) else Message(notice)


def in_one(notices: Sequence[Notice]) -> Message:
    """One notice that says all of these, each with its advice."""
    first, *others = map(as_message, notices)
    for other in others:
        first = other.after(first.text + " ")
    return first
