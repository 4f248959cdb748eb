"""Quoting a file's text in messages, and telling which spellings are the same."""

import re
import unicodedata
from collections.abc import Sequence

from weakhull.basics import InputError, Option, suggestion

PADDING = " \t\n\r\v\f\0\u00a0\u2007\u2009\u200b\u202f\u3000\ufeff"
"""What is trimmed from both ends of a cell: it cannot be seen, so it cannot be meant."""


_TYPOGRAPHIC = str.maketrans("‘’“”–—", "''\"\"--")


TRUTH = dict.fromkeys(("1", "1.0", "1,0", "true", "yes", "t", "y"), 1.0) | dict.fromkeys(
    ("0", "0.0", "0,0", "false", "no", "f", "n"), 0.0
)


def are_booleans(names: Sequence[str]) -> bool:
    """Whether these distinct values all say yes or no. Lone letters must pair up: F and N may be codes."""
    words = {name.lower() for name in names[:64]}
    letters = words & set("tfyn")
    return bool(words) and words <= TRUTH.keys() and letters in (set(), set("tf"), set("yn"))


def tidy(text: str) -> str:
    """`text` without padding, and with one spelling for what looks the same: spaces, accented letters."""
    return unicodedata.normalize("NFC", text.strip(PADDING)).replace("\u00a0", " ")


def folded(text: str) -> str:
    """What two texts share if they differ only in letter case and spacing."""
    return " ".join(tidy(text).casefold().split())


def skeleton(text: str) -> str:
    """What two texts share if they also differ in letter width, word separators or typographic marks."""
    plain = folded(unicodedata.normalize("NFKC", text)).translate(_TYPOGRAPHIC)
    return re.sub(r"(?<=[^\W\d])[ _-]+(?=\w)|(?<=\w)[ _-]+(?=[^\W\d])", "", plain).rstrip(".")


def shown(text: str) -> str:
    """`text` in quotes, short enough for a message."""
    return repr(text if len(text) <= 60 else text[:57] + "...")


def listed(texts: Sequence[str], most: int = 12) -> str:
    """The first few of `texts`, quoted."""
    more = f" and {len(texts) - most:,} more" if len(texts) > most else ""
    return ", ".join(shown(text) for text in texts[:most]) + more


def chosen(asked: str | int, titles: Sequence[str], file: str, noun: str) -> str:
    """The sheet, layer or file that --sheet means: by its name, without its folder, or by its number from 1."""
    known = {str(number): title for number, title in enumerate(titles, 1)}
    for key in (lambda title: folded(title.rpartition("/")[2]), folded, str):
        known |= {key(title): title for title in titles}
    if (title := known.get(str(asked), known.get(folded(str(asked))))) is None:
        raise InputError(
            f"{file} has no {noun} {shown(str(asked))}.{suggestion(str(asked), titles)}",
            advice="Pass " + Option("sheet") + f" with one of {listed(titles)}.",
        )
    return title
