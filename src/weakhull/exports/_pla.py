"""A DNF in the Berkeley PLA format."""

import re
from collections.abc import Iterable, Iterator
from typing import Any

from weakhull.basics import InputError, printable
from weakhull.protocols._blocks import conditions_of
from weakhull.protocols._conditions import Condition, Conjunction
from weakhull.protocols._model import Model

_MOST_TERMS = 100_000


def _names(names: Iterable[str]) -> list[str]:
    """Names end at white space or a bar, and a hash starts a comment. ABC needs them distinct and ASCII."""
    safe: dict[str, None] = {}
    for name in names:
        name = re.sub(r"[\s#\\|]", "_", printable(name).encode("ascii", "backslashreplace").decode()) or "_"
        while name in safe:
            name += "_"
        safe[name] = None
    return list(safe)


def _term(conditions: Conjunction, names: Iterable[str]) -> str | None:
    """None if only a row with a missing value can meet the conditions."""
    term = dict.fromkeys(names, "-")
    for one in conditions:
        bits = [bit for bit in (0, 1) if one.values is None or bit in one.values]
        if not bits:
            return None
        term[one.column] = str(bits[0]) if len(bits) == 1 else "-"
    return "".join(term.values())


def _without(term: str, other: str) -> Iterator[str]:
    """Terms that together are what the first has and the other has not."""
    if any({ours, theirs} == {"0", "1"} for ours, theirs in zip(term, other, strict=True)):
        yield term
        return
    for place, bit in enumerate(other):
        if bit != "-" == term[place]:
            yield term[:place] + "10"[int(bit)] + term[place + 1 :]
            term = term[:place] + bit + term[place + 1 :]


def _in_any_order(terms: list[tuple[str, Any]]) -> Iterator[tuple[str, Any]]:
    """A PLA has no first and last, so each term gives up what an earlier one with another label decides."""
    for place, (term, label) in enumerate(terms):
        pieces = [term]
        for earlier in (other for other, its_label in terms[:place] if its_label != label):
            if len(pieces := [part for piece in pieces for part in _without(piece, earlier)]) > _MOST_TERMS:
                raise InputError(
                    f"A rule of this list needs over {_MOST_TERMS:,} terms in a PLA.",
                    advice="Fit fewer rules.",
                )
        yield from ((piece, label) for piece in pieces)


def _conditions(model: Model, block: Any) -> Conjunction:
    if model.traits.shape != "rule":
        return conditions_of(block, model.features)
    if not all(isinstance(test, Condition) for test in block):
        raise InputError(
            "This format cannot hold a sum of columns.", advice="Fit with the space 'boxes' or 'hamming'."
        )
    return tuple(block)


def write_pla(model: Model) -> str:
    kinds = model.features.kinds
    if set(kinds.values()) != {"boolean"}:
        raise InputError(
            "Only a model whose columns are all Boolean is a DNF.", advice="Learn in the Hamming space."
        )
    parts = ((_term(_conditions(model, block), kinds), label) for label, block, *_ in model.parts())
    terms = [(term, label) for term, label in parts if term]
    if model.otherwise is not None:
        terms = list(_in_any_order([*terms, ("-" * len(kinds), model.otherwise)]))
    lines = [f"{term} {''.join('01'[one == label] for one in model.labels)}" for term, label in terms]
    lines = lines or [f"{'-' * len(kinds)} {'0' * len(model.labels)}"]  # ABC cannot read a PLA with no term
    outputs = [model.notes.positive or "f"] if model.one_class else list(map(str, model.labels))
    names = _names([*kinds, *outputs])
    head = [f".i {len(kinds)}", f".o {len(outputs)}", " ".join([".ilb", *names[: len(kinds)]])]
    head.append(" ".join([".ob", *names[len(kinds) :]]))
    return "\n".join([*head, f".p {len(lines)}", *lines, ".e"])
