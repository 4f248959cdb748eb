"""Where lines meet: at a shared point, and where one ends on or beside another; but not across heights or layers."""

import re
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from weakhull.basics import Bools, Floats, Ints, number
from weakhull.spaces.streets._lines import CutLines, Lines

HEADROOM = 2.0  # lines that differ by more in height pass over each other


class Levels(NamedTuple):
    heights: Floats  # of each point, or NaN
    layers: Ints  # of each line; 0 is the ground

    def are_level(self, lines: Lines, a: Floats, b: Floats) -> Bools:
        return np.asarray(
            ~(np.abs(lines.between(self.heights, a) - lines.between(self.heights, b)) > HEADROOM)
        )


class Noding(NamedTuple):
    pieces: CutLines  # the streets; their `ends` are junctions
    names: list[str]  # of the junctions
    places: Floats
    crossings: int  # of level lines that do not meet there
    overpasses: int  # points that lines share, and at which heights or layers keep them apart


def is_place_name(name: object) -> bool:
    """Whether it is one of `names_at`."""
    return bool(re.fullmatch(r"[-+.e\d]+ [-+.e\d]+( #\d+)?", str(name)))


def names_at(places: Floats, taken: Iterable[object] = ()) -> list[str]:
    """Vertices are named by their coordinates. One above another gets a number too."""
    known = set(taken)
    names = []
    for x, y in places.tolist():
        name = plain = f"{number(x)} {number(y)}"
        count = 1
        while name in known:
            name = f"{plain} #{(count := count + 1)}"
        known.add(name)
        names.append(name)
    return names


def _probes(lines: Lines) -> Bools:
    """The points at which a line may meet another: its ends, and those that occur twice."""
    _, kinds, counts = np.unique(lines.points @ (1, 1j), return_inverse=True, return_counts=True)
    is_probe = counts[kinds] > 1
    is_probe[lines.firsts] = is_probe[lines.lasts] = True
    return np.asarray(is_probe)


def _touching(lines: Lines, probes: Ints, tolerance: float) -> tuple[Floats, Floats]:
    """Pairs of a probe and its foot on each line within the tolerance."""
    feet = lines.within(lines.points[probes], max(tolerance, lines.grain / 1000))
    own = probes[feet.points].astype(float)
    mine = lines.line_of(own)
    theirs = lines.line_of(feet.positions)
    sizes = lines.ground.in_frame(lines.lengths)
    is_itself = (mine == theirs) & (
        np.abs(lines.along(own) - lines.along(feet.positions)) <= 2 * tolerance + lines.grain
    )
    # Or a row of lines that are shorter than the tolerance would shrink to a point.
    is_short = 2 * feet.distances > np.minimum(sizes[mine], sizes[theirs]) + lines.grain / 1000
    chosen = np.flatnonzero(~is_itself & ~is_short)
    chosen = chosen[np.lexsort([feet.distances[chosen], theirs[chosen], own[chosen]])]
    chosen = chosen[np.diff(own[chosen] * len(lines) + theirs[chosen], prepend=-1) != 0]
    own = own[chosen]
    positions = feet.positions[chosen]
    gaps = feet.distances[chosen]
    corners = np.round(positions)
    positions = np.where(
        np.abs(lines.along(corners) - lines.along(positions)) <= lines.grain, corners, positions
    )
    ends, ways = lines.to_ends(positions)
    is_shared = (gaps <= lines.grain) & (positions == corners)
    return own, np.where(
        (ways <= tolerance) & (2 * ways < sizes[theirs[chosen]]) & ~is_shared, ends, positions
    )


def _may_meet(lines: Lines, levels: Levels, own: Floats, other: Floats) -> Bools:
    """A line goes on in another layer only where it ends, and nothing goes on in its own: as at a bridge's foot."""
    is_level = levels.are_level(lines, own, other)
    mine = levels.layers[lines.line_of(own)]
    is_alike = is_level & (mine == levels.layers[lines.line_of(other)])
    is_last = np.isin(own, np.append(lines.firsts, lines.lasts)) & ~np.isin(own, own[is_alike])
    return np.asarray(is_alike | (is_level & is_last & ((other % 1 == 0) | (mine != 0))))


def _crossings(lines: Lines, levels: Levels, is_probe: Bools, tolerance: float) -> tuple[Floats, Floats]:
    """The two positions of each point where level lines cross, away from the probes."""
    tree, segments = lines.index
    a, b = segments[tree.query(tree.geometries)]
    a, b = (one[a + 1 < b] for one in (a, b))
    (ax, ay), (bx, by) = ((lines.framed[one + 1] - lines.framed[one]).T for one in (a, b))
    dx, dy = (lines.framed[b] - lines.framed[a]).T
    turn = ax * by - ay * bx
    with np.errstate(all="ignore"):
        shares = (dx * by - dy * bx) / turn, (dx * ay - dy * ax) / turn
    crosses = (np.minimum(*shares) >= 0) & (np.maximum(*shares) < 1)
    found = [one[crosses] + share[crosses] for one, share in zip((a, b), shares, strict=True)]
    is_new = levels.are_level(lines, *found) & np.equal(*(levels.layers[lines.line_of(one)] for one in found))
    for one in found:
        for corner in (np.floor(one), np.ceil(one)):
            is_near = np.abs(lines.along(corner) - lines.along(one)) <= tolerance + lines.grain
            is_new &= ~(is_near & is_probe[corner.astype(np.int64)])
    return found[0][is_new], found[1][is_new]


def components(count: int, tails: Ints, heads: Ints) -> Ints:
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    links = coo_array((np.ones(len(tails), bool), (tails, heads)), shape=(count, count))
    return np.asarray(connected_components(links, directed=False)[1], np.int64)


def noded(lines: Lines, levels: Levels, tolerance: float, join_crossings: bool) -> Noding:
    """The lines, cut into streets from junction to junction."""
    is_probe = _probes(lines)
    own, other = _touching(lines, np.flatnonzero(is_probe), tolerance)
    meets = _may_meet(lines, levels, own, other)
    crossing = _crossings(lines, levels, is_probe, tolerance)
    pairs = np.hstack([[own[meets], other[meets]], np.array(crossing)[:, : None if join_crossings else 0]])
    pieces = lines.cut(pairs.ravel())
    junctions = components(len(pieces.stops), *np.searchsorted(pieces.stops, pairs))
    # A junction is at one of the file's own points if it can be, and the least of those.
    places = lines.at(pieces.stops)
    order = np.lexsort([*places.T[::-1], pieces.stops % 1 > 0, junctions])
    firsts = order[np.diff(junctions[order], prepend=-1) > 0]
    heights = np.nan_to_num(lines.between(levels.heights, pieces.stops))
    layers = levels.layers[lines.line_of(pieces.stops)]
    firsts = firsts[np.lexsort([layers[firsts], heights[firsts], *places[firsts].T[::-1]])]
    ends = np.argsort(junctions[firsts])[junctions][pieces.ends]
    kept = np.flatnonzero(
        (ends[:, 0] != ends[:, 1])
        | (lines.ground.in_frame(pieces.lines.lengths) > 2 * tolerance)
        | (pieces.shares == 1)
    )
    streets = CutLines(
        lines.like(pieces.lines.shapes.take(kept)),
        pieces.parents[kept],
        pieces.shares[kept],
        pieces.stops,
        ends[kept],
    )
    apart = [
        junctions[np.searchsorted(pieces.stops, one[~meets]).clip(max=len(junctions) - 1)]
        for one in (own, other)
    ]
    is_apart = (
        (apart[0] != apart[1]) | ~np.isin(own[~meets], pieces.stops) | ~np.isin(other[~meets], pieces.stops)
    )
    overpasses = len(np.unique(lines.at(own[~meets][is_apart]), axis=0))
    return Noding(
        streets,
        names_at(places[firsts]),
        places[firsts],
        0 if join_crossings else len(crossing[0]),
        overpasses,
    )
