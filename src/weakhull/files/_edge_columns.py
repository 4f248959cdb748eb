"""What the columns of a table of edges say of its ends and its directions, in a file or in a data frame."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np

from weakhull.basics import Bools, Floats, counted
from weakhull.files._spelling import shown, skeleton

NO = frozenset(("", "no", "n", "f", "false", "0", "0.0", "none", "nan", "na", "<na>", "null"))
_SOURCES = "source", "from", "src", "origin", "node1", "u", "startnode", "initnode"
_TARGETS = "target", "to", "dst", "destination", "node2", "v", "endnode", "termnode"
_END_SUFFIXES = ("", "id", "node", "nodeid", "vertex")

Cells = Callable[[str], Sequence[object] | None]
"""The cells of the column whose `skeleton` this is, if there is one."""


def named_ends(columns: Iterable[str]) -> tuple[str, str] | None:
    """The two columns that are named like the ends of an edge."""
    by_key = {skeleton(column): column for column in columns}
    pairs = (
        (a + suffix, b + suffix) for a, b in zip(_SOURCES, _TARGETS, strict=True) for suffix in _END_SUFFIXES
    )
    return next(((by_key[a], by_key[b]) for a, b in pairs if a in by_key and b in by_key), None)


def flags_in(cells: Sequence[object] | None, no: frozenset[str]) -> Bools:
    return np.array([str(cell).strip().lower() not in no for cell in (() if cells is None else cells)], bool)


def has_one_way(cells: Cells) -> bool:
    return bool(flags_in(cells("oneway"), NO | {"b", "both"}).any())


def way_back(column: str, columns: Iterable[str]) -> str | None:
    """pgRouting has the length of the way back in a column such as reverse_cost."""
    return next((one for one in columns if skeleton(one) == skeleton(f"reverse_{column}")), None)


class EitherWay(NamedTuple):
    lengths: Floats  # 0 where there is no way
    is_closed: Bools
    is_directed: bool
    notice: str


def either_way(forth: Floats, back: Floats, column: str, other: str) -> EitherWay:
    """The lesser of two lengths, of which a negative one means that there is no way."""
    ways = np.array([forth, back])
    is_closed = (forth < 0) & ~(back >= 0)
    least = np.where(ways >= 0, ways, np.inf).min(axis=0)
    notice = f"an edge's length is the lesser of {shown(column)} and {shown(other)}, where a negative number means "
    notice += "no way."
    if is_closed.any():
        notice += f" Left out {counted(int(is_closed.sum()), 'edge')} with no way at all."
    lengths = np.where(is_closed, 0, np.where(np.isnan(forth), forth, least))
    return EitherWay(lengths, is_closed, bool((forth != back)[~is_closed].any()), notice)
