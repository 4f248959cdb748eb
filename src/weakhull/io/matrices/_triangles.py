"""Reading distances from PHYLIP's files, and from other text whose rows grow or shrink by one cell a line."""

import re
from dataclasses import replace

import numpy as np

from weakhull.basics import Floats, InputError, Ints
from weakhull.files import _limits as limits
from weakhull.files._options import Notify, ReadOptions
from weakhull.files._source import Source
from weakhull.files._spelling import shown
from weakhull.io.columns import _arrow as arrow
from weakhull.io.columns._numbers import ANY_NUMBER, parse_numbers
from weakhull.io.matrices._names import Distances, checked_names
from weakhull.io.tables._lines import TextLines, Words, read_lines

_NAME_WIDTH = 10  # in PHYLIP's strict form, where a name may hold spaces and touch the first distance


def _shapes(side: int) -> list[tuple[Ints, Ints]]:
    """For each way to write a matrix, the column at which each row starts, and its number of cells."""
    rows = np.arange(side)
    zeros = np.zeros(side, np.int64)
    return [
        (zeros, zeros + side),
        (zeros, rows),
        (zeros, rows + 1),
        (rows + 1, side - rows - 1),
        (rows, side - rows),
    ]


def _matrix(
    lines: TextLines, words: Words, side: int, is_named: bool, options: ReadOptions
) -> tuple[Floats, list[str]] | None:
    """If the words fit a shape such that each row starts a line. A long row may go on over several."""
    limits.check_side(lines.name, side)
    for firsts, sizes in _shapes(side):
        starts = np.cumsum(sizes + is_named) - sizes - is_named
        if (sizes + is_named).sum() == len(words.texts) and np.isin(
            starts[sizes + is_named > 0], words.starts
        ).all():
            is_name = np.isin(np.arange(len(words.texts)), starts if is_named else [])
            cells = arrow.take(words.texts, ~is_name)
            mark = options.decimal or ("comma" if arrow.containing(cells, ",").any() else "point")
            values = parse_numbers(cells, mark, options).values
            if np.isnan(values).any():
                cell = int(np.isnan(values).argmax())
                place = lines.where(words.owners[~is_name][cell])
                raise InputError(
                    f"{place}: {shown(cells[cell].as_py())} is not a finite number.",
                    advice="Give every distance.",
                )
            matrix = limits.new_matrix(lines.name, side)
            for row, (first, part) in enumerate(
                zip(firsts, np.split(values, np.cumsum(sizes)), strict=False)
            ):
                matrix[row, first : first + len(part)] = part
                if sizes.min() < side:
                    matrix[first : first + len(part), row] = part
            return matrix, arrow.take(words.texts, is_name).to_pylist()
    return None


def read_phylip(source: Source, options: ReadOptions, notify: Notify) -> Distances:
    """The number of points, and then each point's name with its row of a square or of a triangle."""
    lines = read_lines(source, options, notify).without("")
    side = int(lines.text(0))
    lines = lines[1:]
    is_cut = lines.matching(rf"(?:{ANY_NUMBER})(?:\s+(?:{ANY_NUMBER}))*")
    strict = [
        text if goes_on else re.sub(r"\s", "\0", text[:_NAME_WIDTH].strip()) + " " + text[_NAME_WIDTH:]
        for text, goes_on in zip(lines.texts.to_pylist(), is_cut, strict=True)
    ]
    refusals = []
    for words in (
        lines.words(),
        lines.words("	"),
        replace(lines, texts=arrow.trimmed(arrow.texts(strict))).words(),
    ):
        try:
            if found := _matrix(lines, words, side, True, options):
                return found[0], checked_names([name.replace("\0", " ") for name in found[1]], source.name)
        except InputError as error:
            refusals.append(error)
    if refusals:
        raise refusals[0]
    raise InputError(
        f"{source.name} starts with the count {side:,}, as in PHYLIP, but does not have a name and a row of a "
        "square or a triangle for so many points.",
        advice="If it is cut short, save it again.",
    )


def read_ragged(lines: TextLines, options: ReadOptions) -> Distances | None:
    """A triangle whose rows end where their cells do. None if the lines are no such thing."""
    longest = lines.text(int(arrow.lengths(lines.texts).argmax()))
    words = lines.words(next((mark for mark in "\t;," if mark in longest), None))
    if not words.counts.all():
        return None
    words = words._replace(texts=arrow.groups(words.texts, '"?(?P<cell>.*?)"?')["cell"])
    # A first line of names says nothing that the rows do not.
    for top in range(int(words.texts[0].as_py() == ""), 2):
        counts = words.counts[top:]
        if len(counts) > 1 and len(set(steps := np.diff(counts).tolist())) == 1 and abs(steps[0]) == 1:
            below = Words(words.texts[int(words.starts[top]) :], counts)
            is_named = not arrow.matching(below.column(0), ANY_NUMBER).all()
            above = [name for name in words.texts[: int(words.starts[top])].to_pylist() if name]
            ends = arrow.at(
                below.texts, below.starts + (counts - 1 if steps[0] > 0 else np.minimum(is_named, counts - 1))
            )
            has_diagonal = arrow.matching(ends, r"0([.,]0*)?").all()
            side = len(counts) + (not has_diagonal and counts.min() > is_named)
            if found := _matrix(lines[top:], below, side, is_named, options):
                names = found[1] or (above if len(above) == side else None)
                return found[0], names and checked_names(names, lines.name)
    return None
