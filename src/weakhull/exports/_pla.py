"""A DNF in the Berkeley PLA format."""

import re
from collections.abc import Iterable

from weakhull.basics import InputError, printable
from weakhull.protocols._conditions import Conjunction
from weakhull.protocols._model import Model


def _names(names: Iterable[str]) -> str:
    """A PLA's names end at white space, and a hash starts a comment."""
    safe: list[str] = []
    for name in names:
        safe.append(re.sub(r"[\s#\\]", "_", printable(name)) or "_")
        while safe[-1] in safe[:-1]:
            safe[-1] += "_"
    return " ".join(safe)


def _term(conditions: Conjunction, names: Iterable[str]) -> str | None:
    """None if only a row with a missing value can meet the conditions."""
    term = dict.fromkeys(names, "-")
    for one in conditions:
        bits = [bit for bit in (0, 1) if one.values is None or bit in one.values]
        if not bits:
            return None
        term[one.column] = str(bits[0]) if len(bits) == 1 else "-"
    return "".join(term.values())


def write_pla(model: Model) -> str:
    kinds, lines = model.space.kinds(), []
    if set(kinds.values()) != {"boolean"}:
        raise InputError("Only a model whose columns are all Boolean is a DNF. Learn in the Hamming space.")
    for label, block, _ in model.parts():
        if term := _term(model.space.conditions(block), kinds):
            lines.append(f"{term} {''.join('01'[one == label] for one in model.labels)}")
    outputs = [model.notes.positive or "f"] if model.one_class else list(map(str, model.labels))
    head = [f".i {len(kinds)}", f".o {len(outputs)}", f".ilb {_names(kinds)}", f".ob {_names(outputs)}"]
    return "\n".join([*head, f".p {len(lines)}", *lines, ".e"])
