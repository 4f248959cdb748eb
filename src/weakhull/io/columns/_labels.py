"""A column read as labels, which stay text."""

import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from weakhull.basics import InputError, Message, Option, counted, suggestion
from weakhull.files._spelling import TRUTH, are_booleans, folded, listed, shown, skeleton, tidy
from weakhull.io.columns import _arrow as arrow
from weakhull.io.columns._arrow import Texts
from weakhull.io.columns._origin import TableOrigin


class AmbiguousLabel(InputError):
    """What a user wrote could mean several of the labels."""


@dataclass(frozen=True, eq=False)
class Labels:
    """The labels of a column.

    Attributes:
        codes: Each row's position in `names`, or -1 if it has no label.
        names: The distinct labels, sorted.
        place: What messages call the column.
    """

    codes: NDArray[np.int64]
    names: list[str]
    place: str

    @property
    def texts(self) -> NDArray[np.object_]:
        """Each row's label, or None."""
        return np.array([*self.names, None], object)[self.codes]

    def find(self, value: str) -> int:
        """The position in `names` of the label that a user means by `value`."""
        keys: list[Callable[[str], object]] = [tidy, folded, skeleton, _without_zero_fraction]
        keys.append(lambda name: _without_zero_fraction(name).removeprefix("+"))
        if are_booleans(self.names):
            keys.append(lambda name: TRUTH.get(folded(name)))
        for key in keys:
            wanted = key(value)
            found = [code for code, name in enumerate(self.names) if key(name) == wanted]
            if len(found) == 1:
                return found[0]
            if found:
                raise AmbiguousLabel(
                    f"In {self.place}, {shown(value)} could be any of "
                    f"{listed([self.names[code] for code in found])}.",
                    advice="Spell it exactly as one of them.",
                )
        values = f"Its values are {listed(self.names)}." if self.names else "It has no values."
        raise InputError(
            f"There is no {shown(value)} in {self.place}.{suggestion(value, self.names)} {values}"
        )

    def find_all(self, values: Sequence[str]) -> tuple[NDArray[np.bool_], list[str]]:
        """Which rows have one of these labels, and the labels as the file spells them."""
        codes = list(dict.fromkeys(map(self.find, values)))
        return np.isin(self.codes, codes), [self.names[code] for code in codes]


def read_labels(
    cells: Texts, column: str, wanted: Sequence[str], origin: TableOrigin, where: Callable[[int], str]
) -> Labels:
    """Read a column as labels. A token for "missing" is a label like any other if it is `wanted`."""
    raw_codes, raw = arrow.distinct(cells)
    spellings = [tidy(cell) for cell in raw.to_pylist()]
    counts: dict[str, int] = defaultdict(int)
    for spelling, count in zip(spellings, np.bincount(raw_codes).tolist(), strict=True):
        counts[spelling] += count
    place = f"column {shown(column)} of {origin.name}"

    def located(spelling: str) -> str:
        return f"{shown(spelling)} ({where(int(np.argmax(raw_codes == spellings.index(spelling))))})"

    asked = {folded(value) for value in wanted} - {""}
    for token in origin.options.missing_tokens:
        if token in counts and folded(token) not in asked:
            count = counts.pop(token)
            if token and origin.options.missing is None:
                notice = Message(
                    f"In {place}, {shown(token)} is taken as missing ({counted(count, 'row')}).",
                    advice="To keep it as a value, pass " + Option("missing", "", is_quoted=True) + ".",
                    column=column,
                )
                origin.tell_once(token, column, notice)
    name_of = _merged(counts, origin, place, located)
    names = sorted(set(name_of.values()))
    # Among thousands of distinct texts some are bound to look alike, and they are not classes.
    if len(names) <= 1000 and (pair := look_alikes(names)) and pair[0].casefold() != pair[1].casefold():
        notice = Message(
            f"In {place}, {located(pair[0])} and {located(pair[1])} look alike but are kept apart.",
            advice="If they are one value, spell them the same.",
            column=column,
        )
        origin.tell_once("alike", column, notice)
    code_of = {name: code for code, name in enumerate(names)}
    codes = np.array([code_of[name_of[s]] if s in name_of else -1 for s in spellings], np.int64)
    return Labels(codes[raw_codes], names, place)


def look_alikes(names: Sequence[str]) -> list[str]:
    """Two of `names` that may be one name typed twice, or none."""
    groups = _groups(
        names,
        lambda name: name if name.isdigit() and name.isascii() else skeleton(_without_zero_fraction(name)),
    )
    return groups[0][:2] if groups else []


def _merged(
    counts: dict[str, int], origin: TableOrigin, place: str, located: Callable[[str], str]
) -> dict[str, str]:
    """The label of each spelling: the commonest of the spellings that mean the same."""
    name_of = {spelling: spelling for spelling in counts}
    if origin.options.case == "keep":
        return name_of
    boolean = are_booleans(list(counts))
    for group in _groups(list(counts), (lambda name: TRUTH[name.lower()]) if boolean else str.casefold):
        if not boolean and origin.options.case is None:
            raise InputError(
                f"In {place}, {located(group[0])} and {located(group[1])} differ only in letter case.",
                advice="Pass "
                + Option("case", "fold")
                + " if they are one value, or "
                + Option("case", "keep")
                + " if they are two.",
            )
        name = min(group, key=lambda spelling: (-counts[spelling], spelling))
        name_of.update(dict.fromkeys(group, name))
        if origin.options.case is None:
            notice = Message(
                f"In {place}, {listed(group)} are taken as one value.",
                advice="To keep them apart, pass " + Option("case", "keep") + ".",
            )
            origin.tell_once(name, place, notice)
    return name_of


def _groups(names: Sequence[str], key: Callable[[str], object]) -> list[list[str]]:
    """The sets of two or more names that share a key."""
    groups = defaultdict(list)
    for name in names:
        groups[key(name)].append(name)
    return [group for group in groups.values() if len(group) > 1]


def _without_zero_fraction(name: str) -> str:
    """12 for 12.0, which is how programs write a column of whole numbers that has missing values."""
    return re.sub(r"^(-?[0-9]+)[.,]00?$", r"\1", tidy(name))
