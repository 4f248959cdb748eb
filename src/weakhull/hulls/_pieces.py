"""The parts of an exhibit that hulls and classifiers share: blocks as pieces, and the points of a space."""

from collections.abc import Sequence

import numpy as np

from weakhull.basics import Array, Ints, counted
from weakhull.basics._wording import size_text
from weakhull.protocols._exhibits import MOST_COLUMNS, Piece, Points
from weakhull.protocols._scenes import Listing, Plane, View, pairs_of, two_columns
from weakhull.protocols._space import Region
from weakhull.protocols._traits import Traits

_LONGEST_TEXT = 400


def offered_columns(names: Sequence[str], first: Sequence[int], notes: list[str]) -> list[int]:
    """The columns that the page offers: all, or else the `first` and the earliest others."""
    if len(names) > MOST_COLUMNS:
        notes.append(f"Of the {len(names):,} number columns, {MOST_COLUMNS} can be drawn.")
    return sorted(list(dict.fromkeys([*first, *range(len(names))]))[:MOST_COLUMNS])


def first_columns(space: Traits, view: View) -> list[int]:
    names = list(space.kinds())
    is_solid = space.picture == "solid" and len(names) == 3 and view.columns is None
    return [0, 1, 2] if is_solid else two_columns(names, view.columns)


def shaped(space: Traits, region: Region, columns: list[int], pieces: list[Piece]) -> list[Piece]:
    """The pieces with the shapes of the region's blocks, in these columns."""
    if not (columns and pieces):
        return pieces
    if len(columns) > 2:
        pairs = zip(pieces, space.meshes(region, columns[:3]), strict=True)
        pieces = [piece._replace(mesh=mesh) for piece, mesh in pairs]
    if (bounds := space.bounds(region)) is not None:
        return [piece._replace(box=box[:, columns]) for piece, box in zip(pieces, bounds, strict=True)]
    outlines = {(pair[0], pair[-1]): space.outlines(region, pair) for pair in pairs_of(len(columns)) or [[0]]}
    return [
        piece._replace(rings={pair: rings[place] for pair, rings in outlines.items()})
        for place, piece in enumerate(pieces)
    ]


def sizes_of(space: Traits, region: Region) -> list[str]:
    """Each block's volume in words, or nothing if that would take long."""
    if space.is_finite or not region.is_quick():  # in a finite space, a block's summary has its size
        return [""] * len(region)
    noun, amounts = space.volume_noun(), map(size_text, region.volumes())
    return [f"{amount} {noun}" if space.fixed_crs else f"{noun} {amount}" for amount in amounts]


def block_pieces(
    space: Traits, region: Region, support: Ints, columns: list[int], names: Sequence[str] | None
) -> list[Piece]:
    pieces = []
    for index, size in enumerate(sizes_of(space, region)):
        text, held = space.summarise(region.block(index), names), counted(int(support[index]), "positive")
        text = text if len(text) <= _LONGEST_TEXT else text[: _LONGEST_TEXT - 3] + "..."
        facts = ", ".join(filter(None, [held if support.any() else "", size]))
        pieces.append(Piece(text, facts, members=space.members(region, index)))
    return pieces if space.is_finite else shaped(space, region, columns, pieces)


def network_points(
    space: Traits, view: View, examples: Ints, groups: list[str], group: Ints, names: Sequence[str] | None
) -> Points:
    """All points of a finite space. `examples` has for each its position among the view's points, or -1."""
    network, everyone, given = space.network(view.positions), names or space.points(), view.listing

    def rows(chosen: Ints) -> list[list[str]]:
        texts = [[f"{space.point_noun[0]} {everyone[place]}"] for place in chosen.tolist()]
        if given and len(listed := np.flatnonzero(examples[chosen] >= 0)):
            for place, (where, *cells) in zip(listed, given.rows(examples[chosen][listed]), strict=True):
                texts[place] = [f"{texts[place][0]}, {where}", *cells]
        return texts

    plane, listing = (
        Plane(list(network.axes) or ["", ""], True),
        Listing(given.columns if given else (), rows),
    )
    return Points(plane, network.positions, groups, group, listing, group >= 0, network.edges, True)


def example_positions(everyone: Ints, examples: Array) -> Ints:
    """For each of all points of a finite space, a position at which it is among the examples, or -1."""
    position = np.full(everyone.max(initial=0) + 1, -1)
    position[examples] = np.arange(len(examples))
    return position[everyone]
