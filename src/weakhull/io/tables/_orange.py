"""Orange's header of three rows: the names of the columns, their types, and their roles."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from weakhull.basics import Message, Option
from weakhull.files._spelling import shown
from weakhull.io.columns._origin import Declared, TableOrigin

_TYPES: dict[str, Declared | None] = {
    **dict.fromkeys(("continuous", "c", "numeric", "n"), "number"),
    **dict.fromkeys(("discrete", "d", "categorical"), "category"),
    **dict.fromkeys(("string", "s", "text"), "text"),
    **dict.fromkeys(("time", "t", ""), None),
}
_ROLES = {"class", "meta", "ignore", "weight"}
_FLAG = re.compile(r"class|meta|ignore|weight|[cmiw]|.+=.*")
_MISSING = "?", "~", ".", "NA", "nan", "NaN"


class OrangeHeader(NamedTuple):
    types: list[str]  # a keyword, or the values of a category with spaces between
    flags: list[list[str]]

    @property
    def names_a_role(self) -> bool:
        """Whether a role is spelled out. Single letters could be data."""
        return any(_ROLES.intersection(own) for own in self.flags)

    def declare(self, origin: TableOrigin) -> None:
        if not self.names_a_role:
            origin.notify(
                Message(
                    f"{origin.name}: the two {origin.unit}s below the names are taken as Orange's types and "
                    "roles.",
                    advice="If they are data, pass " + Option("skip_lines", 0) + ".",
                )
            )
        outputs = set()
        for name, kind, flags in zip(origin.columns, self.types, self.flags, strict=True):
            if declared := _TYPES.get(kind, "category"):
                origin.declared[name] = declared
            if declared == "text" or any("=" not in flag for flag in flags):
                outputs.add(name)
            if {"weight", "w"}.intersection(flags):
                origin.notify(
                    f"{origin.name} declares {shown(name)} a weight. It counts only if it is named as one."
                )
        origin.outputs = outputs
        origin.options = replace(origin.options, missing=origin.options.missing or _MISSING)


def orange_header(
    width: int, types: list[str], roles: list[str], below: Sequence[Sequence[str]]
) -> OrangeHeader | None:
    """What the two rows under the names declare, if they are no data. All cells are trimmed."""
    types, roles = (row + [""] * (width - len(row)) for row in (types, roles))
    if any(types[width:] + roles[width:]) or not all(kind in _TYPES or " " in kind for kind in types):
        return None
    found = OrangeHeader(types[:width], [re.findall(r"(?:\\ |\S)+", cell) for cell in roles[:width]])
    if not all(_FLAG.fullmatch(flag) for own in found.flags for flag in own):
        return None
    is_unlike_data = "" in roles[:width] and any(
        kind and kind in _TYPES and all(kind not in row[place : place + 1] for row in below)
        for place, kind in enumerate(types)
    )
    return found if found.names_a_role or (is_unlike_data and (width > 1 or len(types[0]) > 1)) else None
