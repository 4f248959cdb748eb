"""What the formats share whose vertices are numbered from 1, and whose lengths have no name."""

import numpy as np

from weakhull.basics import InputError, Ints, Option
from weakhull.files import _limits as limits
from weakhull.files._options import Notify, ReadOptions
from weakhull.io.columns import _arrow as arrow
from weakhull.io.columns._arrow import Texts
from weakhull.io.columns._numbers import parse_numbers
from weakhull.io.graphs._edges import EdgeList, check_lengths, tell_hops

INDEX = "[0-9]{1,18}"


def numbered_graph(
    name: str, size: int, edges: Ints, lengths: Texts | None, places: Ints, weight: str | None, notify: Notify
) -> EdgeList:
    """`edges` count from 1, and `places` are their lines. Any `weight` asks for the lengths."""
    limits.check_unlisted(name, size, len(edges))
    if not size:
        raise InputError(f"{name} has no vertices.", advice="Check that it is the right file.")
    if (wrong := (edges < 1) | (edges > size)).any():
        raise InputError(
            f"{name}, line {places[wrong.any(axis=1).argmax()]} names the vertex {edges[wrong][0]}, but they "
            f"are numbered from 1 to {size:,}.",
            advice="Mend that line, or the count.",
        )
    names = [str(number + 1) for number in range(size)]
    if lengths is not None and not arrow.lengths(lengths).any():
        lengths = None
    if weight is None:
        is_even = lengths is None or arrow.matching(lengths, r"(1(\.0*)?([eE][-+]?0+)?)?").all()
        tell_hops(name, [] if is_even else ["weight"], notify)
        return EdgeList(names, edges - 1)
    if lengths is None:
        raise InputError(f"{name} has no lengths.", advice="Leave out " + Option("weight") + ".")
    # With a comma, 1,500 could be either of two numbers.
    values = np.where(
        arrow.containing(lengths, ","), np.nan, parse_numbers(lengths, "point", ReadOptions()).values
    )
    return check_lengths(
        EdgeList(names, edges - 1, values),
        lambda edge: lengths[edge].as_py(),
        lambda edge: f"{name}, line {places[edge]}",
    )


def ends_of(first: Texts, second: Texts) -> Ints:
    return np.column_stack([arrow.whole_numbers(first), arrow.whole_numbers(second)])
