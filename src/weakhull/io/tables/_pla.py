"""Reading a Berkeley PLA as a truth table, with one row for each point of each term."""

import numpy as np

from weakhull.basics import Array, InputError, Ints, counted
from weakhull.files import _limits as limits
from weakhull.files._options import Notify, ReadOptions
from weakhull.files._source import Source
from weakhull.io.columns import _arrow as arrow
from weakhull.io.columns._origin import Origin, Reading, Rows
from weakhull.io.tables._header import Expectation
from weakhull.io.tables._lines import Lines, check_count, read_lines
from weakhull.protocols._traits import default_names

_KEYWORDS = r"\.(?:[iop]\s+\d{1,9}|type\s+(?:f|fd|fr|fdr)|(?:ilb|ob|phase|name|model)\s.*|e|end)"
_OFF, _ON, _FREE, _NOTHING = range(4)
_CODE = np.zeros(256, np.uint8)
_CODE[list(b"01-2~34")] = _OFF, _ON, _FREE, _FREE, _NOTHING, _NOTHING, _ON


def _points(terms: Array, name: str, width: int) -> tuple[Array, Ints]:
    """Every point of every term, and the term of each."""
    free = terms == _FREE
    sizes = 2.0 ** np.minimum(free.sum(axis=1), 62)
    limits.check_filled(f"As a truth table, {name}", int(sizes.sum()) * width)
    owners = np.repeat(np.arange(len(terms)), sizes.astype(np.int64))
    number = np.arange(len(owners)) - (np.cumsum(sizes) - sizes).astype(np.int64)[owners]
    points = terms[owners]
    for column in np.flatnonzero(free.any(axis=0))[::-1]:
        own = free[owners, column]
        points[own, column] = number[own] & 1
        number[own] >>= 1
    return points, owners


def _terms(lines: Lines, inputs: int, outputs: int) -> Array:
    bare = lines.rewritten(r"[\s|]+")
    what = f"a term of {counted(inputs, 'input')} and {counted(outputs, 'output')}"
    lines.refuse(~bare.matching("[-0-4~]*") | (arrow.lengths(bare.texts) != inputs + outputs), what)
    terms = _CODE[np.frombuffer("".join(bare.texts.to_pylist()).encode(), np.uint8)].reshape(
        len(lines), inputs + outputs
    )
    lines.refuse((terms[:, :inputs] == _NOTHING).any(axis=1), what)
    return terms


def read_pla(source: Source, options: ReadOptions, expected: Expectation, notify: Notify) -> Reading:
    """An output that does not matter at a point is a missing value there."""
    name, lines = source.name, read_lines(source, options, notify).rewritten("#.*").without("")
    is_keyword = lines.matching(r"\..*")
    lines[is_keyword].require(_KEYWORDS, "a keyword of a PLA with Boolean inputs")
    said = {words[0]: words[1:] for words in map(str.split, lines[is_keyword].texts.to_pylist())}
    if ".i" not in said or ".o" not in said:
        raise InputError(f"{name} does not count its inputs and outputs. Add the lines .i and .o.")
    inputs, outputs, lines = int(said[".i"][0]), int(said[".o"][0]), lines[~is_keyword]
    limits.check_columns(name, width := inputs + outputs)
    check_count(name, int(said.get(".p", [str(len(lines))])[0]), len(lines), "terms")
    names = (
        said.get(".ilb", default_names(inputs)),
        said.get(".ob", ["f"] if outputs == 1 else [f"f{one}" for one in range(outputs)]),
    )
    check_count(name, width, len(header := [*names[0], *names[1]]), "inputs and outputs with names")

    terms, places = _terms(lines, inputs, outputs), lines.places
    # Without a type, a term whose outputs are all 0 would say nothing, so it must be meant as an example.
    lists_zeros = (
        "r" in said[".type"][0] if ".type" in said else bool((terms[:, inputs:] == _OFF).all(axis=1).any())
    )
    if not lists_zeros:
        notify(f"{name} lists where its outputs are 1. All other points are added as rows with the output 0.")
        terms, places = (
            np.vstack([terms, [_FREE] * inputs + [_OFF] * outputs]).astype(np.uint8),
            np.append(places, 1),
        )
    points, owners = _points(terms[:, :inputs], name, width)
    _, first, same = np.unique(np.packbits(points, axis=1), axis=0, return_index=True, return_inverse=True)
    seen = np.zeros((4, len(first), outputs), bool)
    seen[terms[owners, inputs:], same.reshape(-1, 1), np.arange(outputs)] = True
    if ".type" in said and lists_zeros and (clash := (seen[_ON] & seen[_OFF]).any(axis=1)).any():
        raise InputError(
            f"{name}, line {places[owners[first[clash.argmax()]]]}: "
            "a point of this term has the output 0 in one term and 1 "
            "in another. Mend one of them."
        )
    is_off = seen[_OFF] & (lists_zeros | ~seen[_FREE] | (said.get(".type") == ["f"]))
    values, order = np.where(seen[_ON], _ON, np.where(is_off, _OFF, _FREE)), np.argsort(first)
    cells = [arrow.at(arrow.texts(["0", "1", ""]), column[order]) for column in (*points[first].T, *values.T)]
    origin = Origin(name, header, width, "line", options, notify, typed=True)
    return origin, iter([Rows(cells, places[owners[first[order]]])])
