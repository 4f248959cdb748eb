"""Reading LIBSVM's sparse rows. They are split here, since scikit-learn's reader names no line and rewrites labels."""

from dataclasses import replace

import numpy as np

from weakhull.files import _limits as limits
from weakhull.files._options import Notify, ReadOptions
from weakhull.files._source import Source
from weakhull.io.columns import _arrow as arrow
from weakhull.io.columns._origin import Reading, Rows, TableOrigin
from weakhull.io.tables._header import Expectation
from weakhull.io.tables._lines import filled, read_lines


def read_libsvm(source: Source, options: ReadOptions, expected: Expectation, notify: Notify) -> Reading:
    """The columns are `label` and the indices. One that a model expects is there even if no row mentions it."""
    lines = read_lines(source, options, notify).rewritten(r"#.*|\sqid:\d+").without("")
    lines.require(r"[^\s:]+(\s+\d{1,9}:[^\s:]+)*", "a label and pairs of index:value")
    words = lines.words()
    is_pair = ~np.isin(np.arange(len(words.texts)), words.starts)
    pairs = arrow.groups(arrow.take(words.texts, is_pair), r"(?P<index>\d+):(?P<value>.*)")
    indices = arrow.whole_numbers(pairs["index"])
    every = np.append(
        indices,
        [int(name) for name in expected.columns if name.isascii() and name.isdigit() and len(name) < 9],
    )
    first, last = int(every.min(initial=1)), int(every.max(initial=0))
    limits.check_columns(source.name, last)
    cells = filled(lines, words.owners[is_pair], indices - first, pairs["value"], ["0"] * (last + 1 - first))
    header = ["label", *map(str, range(first, last + 1))]
    origin = TableOrigin(
        source.name, header, len(header), "line", replace(options, decimal="point"), notify, typed=True
    )
    origin.declared = dict.fromkeys(header[1:], "number")
    return origin, iter([Rows([words.column(0), *cells], lines.places)])
