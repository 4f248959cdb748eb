"""Numbers, counts and names as they appear in messages and printed rules."""

import difflib
import math
import re
from collections.abc import Iterable, Sequence
from itertools import islice
from typing import Any

_CONTROLS = re.compile("[\\x00-\\x1f\\x7f-\\x9f\\u2028-\\u202e\\u2066-\\u2069\\ud800-\\udfff]")


def number(value: float) -> str:
    """The shortest text that reads back as exactly this float."""
    return repr(float(value)).removesuffix(".0")


def rounded(value: float) -> str:
    """Seven significant digits. Trailing zeros show only where more digits follow."""
    exact = significant(value, 7) == significant(value, 12)
    return f"{value:.7g}" if exact else f"{value:#.7g}".removesuffix(".")


def column_text(name: str) -> str:
    """A column's name in a rule, where a bare number would read as a value."""
    return f"[{name}]" if name.isdigit() else name


def counted(count: int, noun: str, plural: str | None = None) -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def some(items: Sequence[Any], most: int = 5) -> str:
    """The first few items, and how many more there are."""
    shown = ", ".join(str(item) for item in items[:most])
    return shown if len(items) <= most else f"{shown} and {len(items) - most:,} more"


def suggestion(name: str, choices: Iterable[str]) -> str:
    """A sentence, led by a space, that offers the choice nearest to a misspelt name; or nothing."""
    by_key = {choice.strip().casefold()[:100]: choice for choice in islice(choices, 20_000)}
    key = name.strip().casefold()[:100]
    near = difflib.get_close_matches(key, by_key, n=1) or [
        one for one in by_key if key and one.startswith(key)
    ]
    return f" Did you mean {by_key[near[0]][:100]!r}?" if near else ""


def printable(text: str) -> str:
    """Text with the characters that a terminal obeys, or that reorder a line, written as escapes."""
    return _CONTROLS.sub(lambda match: ascii(match[0])[1:-1], text)


def short_number(inner: float, outer: float) -> float:
    """A number with few digits in the middle of the gap from `inner` up to, and not including, `outer`."""
    middle, reach = inner / 2 + outer / 2, (outer - inner) / 4
    coarsest = -math.ceil(math.log10(max(abs(inner), abs(outer)))) - 1
    for digits in range(coarsest, coarsest + 19):
        candidate = round(middle, digits) + 0.0
        if inner <= candidate < outer and abs(candidate - middle) <= reach:
            return candidate
    return inner


def significant(value: float, digits: int) -> float:
    return float(f"{value:.{digits}g}")


def rounded_down(share: float, decimals: int = 2) -> float:
    """So that a printed share or probability claims no more than is known."""
    return math.floor(10.0**decimals * share) / 10.0**decimals


def aligned_lines(table: Sequence[Sequence[str]], n_left: int) -> list[str]:
    """Rows of cells as lines. The first so many columns are flush left, and the others flush right."""
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    lines = []
    for cells in table:
        left = map(str.ljust, cells[:n_left], widths[:n_left])
        right = map(str.rjust, cells[n_left:], widths[n_left:])
        lines.append("  ".join([*left, *right]).rstrip())
    return lines


def size_text(size: float) -> str:
    """An area or a volume, to the digits that matter."""
    return f"{size:,.0f}" if 1000 <= size < 1e12 else f"{size:.4g}"


def percent(share: float) -> str:
    return f"{100 * share:.10g}%"


def at_most(share: float) -> str:
    """A bound as a percentage of two digits or so, rounded up so that it still holds."""
    digits = max(1, 1 - math.floor(math.log10(100 * share or 1)))
    return f"{math.ceil(round(100 * share * 10**digits, 6)) / 10**digits:.{digits}f}%"


def shortened(text: str, most: int) -> str:
    return text if len(text) <= most else text[: most - 3] + "..."


def signed_sum(products: Iterable[tuple[bool, str]]) -> str:
    """Of texts, each of which may be negative."""
    text = " ".join(f"{'-' if is_negative else '+'} {one}" for is_negative, one in products)
    return text[2:] if text[0] == "+" else "-" + text[2:]
