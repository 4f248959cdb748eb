"""Reading a Berkeley PLA as a truth table, with one row for each point of each term."""

import numpy as np

from weakhull.basics import Array, InputError, Ints, Message, counted
from weakhull.files import _limits as limits
from weakhull.files._options import Notify, ReadOptions
from weakhull.files._source import Source
from weakhull.io.columns import _arrow as arrow
from weakhull.io.columns._origin import Reading, Rows, TableOrigin
from weakhull.io.tables._header import Expectation
from weakhull.io.tables._lines import TextLines, check_count, read_lines
from weakhull.protocols._features import default_names

_KEYWORDS = r"\.(?:[iop]\s+\d{1,9}|type\s+(?:f|fd|fr|fdr|r|dr)|(?:ilb|ob|phase|name|model)\s.*)"
_COUNT_OF = {".ilb": ".i", ".ob": ".o"}
_TERM = r"[-0-4~\s|]*"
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


def _sections(lines: TextLines, notify: Notify) -> tuple[dict[str, list[str]], TextLines]:
    """The words after each keyword, and the lines of the terms."""
    if (is_end := lines.matching(r"\.e(nd)?")).any():
        lines, after = lines[: is_end.argmax()], lines[is_end.argmax() :].without(r"\.e(nd)?")
        if len(after):
            notify(
                f"{after.where(0)} stands below the end of the PLA (.e), and is left out with all after it."
            )
    is_keyword = lines.matching(r"\..*")
    lines[is_keyword].require(_KEYWORDS, "a keyword of a PLA with Boolean inputs")
    is_term = ~is_keyword
    said: dict[str, list[str]] = {}
    is_text = is_term & ~lines.matching(_TERM)
    for place in np.flatnonzero(is_keyword).tolist():
        keyword, *words = lines.text(place).removesuffix("\\").split()
        wanted = int(said.get(_COUNT_OF.get(keyword, ""), ["0"])[0])
        while len(words) < wanted and is_text[place + 1 : place + 2].any():  # names may run on
            place += 1
            words += lines.text(place).removesuffix("\\").split()
            is_term[place] = False
        said[keyword] = words
    return said, lines[is_term]


def _terms(lines: TextLines, inputs: int, outputs: int) -> tuple[Array, Ints]:
    """The terms, and the line where each starts. One may run over several lines, but ends with a line."""
    what = f"a term of {counted(inputs, 'input')} and {counted(outputs, 'output')}"
    lines.require(_TERM, what)
    bare = lines.rewritten(r"[\s|]+").texts
    width = inputs + outputs
    sizes = arrow.lengths(bare).astype(np.int64)
    ends = np.cumsum(sizes)
    is_first = ((ends - sizes) % width == 0) & (sizes > 0)
    firsts = lines[is_first]
    firsts.refuse(np.diff(np.append((ends - sizes)[is_first], ends[-1:])) != width, what)
    terms = _CODE[np.frombuffer("".join(bare.to_pylist()).encode(), np.uint8)].reshape(-1, width)
    firsts.refuse((terms[:, :inputs] == _NOTHING).any(axis=1), what)
    return terms, firsts.places


def _assumed_type(terms: Array, inputs: int, name: str, notify: Notify) -> str:
    """Espresso's default, unless a file lists zeros and has too many inputs to be anything but examples."""
    is_vast = terms.shape[1] << min(inputs, 62) > limits.MAX_SHEET_CELLS
    if not (is_vast and (terms[:, inputs:] == _OFF).all(axis=1).any()):
        return "fd"
    notify(f"{name} has no .type, and too many inputs for a whole truth table. It is read as .type fdr.")
    return "fdr"


def _values(seen: Array, kind: str) -> Array:
    """Each output at each point. The type says which of on (f), don't-care (d) and off (r) are listed."""
    if "f" not in kind:
        unlisted = _ON
    elif "r" not in kind:
        unlisted = _OFF
    else:
        unlisted = _FREE
    values = np.full(seen.shape[1:], unlisted)
    for letter, value in (("r", _OFF), ("f", _ON), ("d", _FREE)):  # don't-care wins
        if letter in kind:
            values[seen[value]] = value
    return values


def read_pla(source: Source, options: ReadOptions, expected: Expectation, notify: Notify) -> Reading:
    """An output that does not matter at a point is a missing value there."""
    name = source.name
    said, lines = _sections(read_lines(source, options, notify).rewritten("#.*").without(""), notify)
    inputs, outputs = (int(said.get(keyword, ["0"])[0]) for keyword in (".i", ".o"))
    if not inputs or ".o" not in said:
        raise InputError(f"{name} does not count its inputs and outputs.", advice="Add the lines .i and .o.")
    limits.check_columns(name, width := inputs + outputs)
    terms, places = _terms(lines, inputs, outputs)
    check_count(name, int(said.get(".p", [str(len(terms))])[0]), len(terms), "terms")
    input_names = said.get(".ilb", default_names(inputs))
    output_names = said.get(".ob", ["f"] if outputs == 1 else [f"f{one}" for one in range(outputs)])
    check_count(name, inputs, len(input_names), "inputs with names")
    check_count(name, outputs, len(output_names), "outputs with names")

    kind = said[".type"][0] if ".type" in said else _assumed_type(terms, inputs, name, notify)
    lists_both = "f" in kind and "r" in kind
    listed = len(terms)
    if not lists_both:  # a last term adds all other points
        terms = np.vstack([terms, [_FREE] * inputs + [_NOTHING] * outputs]).astype(np.uint8)
        places = np.append(places, 1)
    points, owners = _points(terms[:, :inputs], name, width)
    _, first, same = np.unique(np.packbits(points, axis=1), axis=0, return_index=True, return_inverse=True)
    if added := int((owners[first] == listed).sum()):
        notify(
            Message(
                f"{name} has the type {kind}, so every output is {int('f' not in kind)} at the "
                f"{counted(added, 'point')} that it does not list.",
                advice="If they are unknown, give it the line .type fr.",
            )
        )
    seen = np.zeros((4, len(first), outputs), bool)
    seen[terms[owners, inputs:], same.reshape(-1, 1), np.arange(outputs)] = True
    if lists_both and (clash := (seen[_ON] & seen[_OFF]).any(axis=1)).any():
        raise InputError(
            f"{name}, line {places[owners[first[clash.argmax()]]]}: a point of this term has the output 0 in "
            "one term and 1 in another.",
            advice="Mend one of them.",
        )
    values = _values(seen, kind)
    order = np.argsort(first)
    cells = [arrow.at(arrow.texts(["0", "1", ""]), column[order]) for column in (*points[first].T, *values.T)]
    origin = TableOrigin(name, [*input_names, *output_names], width, "line", options, notify, typed=True)
    origin.outputs = set(origin.columns[inputs:])
    return origin, iter([Rows(cells, places[owners[first[order]]])])
