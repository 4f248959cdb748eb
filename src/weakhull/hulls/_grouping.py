"""Splitting points into groups, such that a fault in one group does not stop the others."""

import math
import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any, NamedTuple, TypeVar

import numpy as np

from weakhull.basics import (
    Array,
    InputError,
    Ints,
    Message,
    Text,
    WeakHullWarning,
    counted,
    listening,
    message_of,
    progress,
    saying,
    some,
    suggestion,
    warn,
)
from weakhull.basics._axes import axes_among
from weakhull.columns._guesses import remark_on_zones
from weakhull.hulls._guards import vetted
from weakhull.hulls._repeats import keys_of
from weakhull.hulls._shapes import by_shape, corners_in, seeds, shapes_among
from weakhull.hulls._steps import Suggestion, widest_steps
from weakhull.protocols._abilities import MapsEachGroup, holding, is_a_map, spanned_by
from weakhull.protocols._space import Space
from weakhull.spaces._finite import grouped
from weakhull.spaces._remarks import remark_on_points
from weakhull.spaces.inputs._coordinates import named_columns, unrounded
from weakhull.spaces.inputs._geometry import is_geo
from weakhull.spaces.inputs._times import is_missing
from weakhull.spaces.inputs._vertices import Vertices, as_names

T = TypeVar("T")
R = TypeVar("R")
Faults = dict[Any, InputError]


class Group(NamedTuple):
    space: Space
    rows: Array
    positions: Ints  # of each among the user's points
    parts: Ints | None  # if the rows are corners of shapes, the connected part of each

    @property
    def size(self) -> int:
        """The number of the user's points."""
        return len(self.rows if self.parts is None else np.unique(self.positions))


class Grouping(NamedTuple):
    shared: Space
    groups: dict[Any, Group]  # the sound ones
    faults: Faults  # of the others
    n_points: int  # that the user gave


def count_sites(groups: Sequence[Group]) -> Sequence[int | None]:
    """The distinct places of each group on a map."""
    if not groups or not is_a_map(groups[0].space):
        return [None] * len(groups)
    ends = np.cumsum([len(group.rows) for group in groups]).tolist()
    keys = keys_of(np.concatenate([group.rows for group in groups]))
    for start, end in pairwise([0, *ends]):
        keys[start:end].sort()
    is_new = np.append(True, keys[1:] != keys[:-1])[: len(keys)]
    is_new[[start for start in ends if start < len(keys)]] = True
    return list(np.diff(np.append(0, np.cumsum(is_new))[[0, *ends]]).tolist())


def for_each(job: str, groups: Mapping[Any, T], work: Callable[[T], R], faults: Faults) -> dict[Any, R]:
    """Errors go into `faults`. Of warnings with the same advice, only the first is given."""
    found: dict[Any, R] = {}
    seen: dict[Text, dict[Any, Message]] = {}

    def keep(message: Any, *_: Any, **__: Any) -> None:
        said = message_of(message)
        seen.setdefault(said.advice or said.cause, {}).setdefault(name, said)

    with warnings.catch_warnings(), progress(job, len(groups)) as report, listening(None):
        warnings.simplefilter("always", WeakHullWarning)
        warnings.showwarning = keep
        for done, (name, group) in enumerate(groups.items(), 1):
            try:
                found[name] = work(group)
            except InputError as error:
                faults[name] = error
            report(done)
    for alike in seen.values():
        name, message = next(iter(alike.items()))
        others = f" and {len(alike) - 1:,} more" if len(alike) > 1 else ""
        if others:
            likewise = f" That is for {name!r}; the others are {some(list(map(repr, alike))[1:], 10)}."
            message = replace(message, cause=message.cause + likewise)
        warn(message.after(f"In the group {name!r}{others}: "))
    return found


def _without_columns(space: Space, points: Any, by: list[str]) -> tuple[Any, Any]:
    if (columns := named_columns(points)) is None or by[0] not in columns:
        known = f"{suggestion(by[0], columns)} They have {some(list(columns), 12)}." if columns else ""
        raise InputError(
            f"by is {by[0]!r}, but the points have no such column.{known}", advice="Or give one name a point."
        )
    given = [columns.pop(name) for name in by]
    names = given[0]
    if len(by) > 1:
        rows = zip(*(unrounded(one).tolist() for one in given), strict=True)
        names = [None if any(map(is_missing, row)) else row for row in rows]
    if is_geo(points):
        return points.drop(columns=by), names
    if space._traits.width == 2 and (axes := axes_among(columns, bool(space._traits.fixed_crs))):
        remark_on_zones(columns, space._traits)
        return {name: cells for name, cells in columns.items() if name in axes[:2]}, names
    if space._traits.is_finite and len(columns) == 1:
        return next(iter(columns.values())), names
    return columns, names


def _points_and_names(space: Space, points: Any, by: Any) -> tuple[Any, Any]:
    is_list = (
        isinstance(by, list) and by and all(isinstance(name, str) for name in by) and len(set(by)) == len(by)
    )
    if isinstance(by, str) or (is_list and set(by) <= set(named_columns(points) or ())):
        return _without_columns(space, points, [by] if isinstance(by, str) else by)
    if hasattr(by, "iloc") and hasattr(points, "iloc") and not by.index.equals(points.index):
        is_aligned = by.index.is_unique and points.index.isin(by.index).all()
        warn(
            f"by has another index than the points. They are matched by {'index' if is_aligned else 'position'}."
        )
        return points, by.loc[points.index] if is_aligned else by
    return points, by


def _plain(name: Any) -> Any:
    """As a model file can hold it."""
    if isinstance(name, tuple):
        return tuple(map(_plain, name))
    return name if isinstance(name, str | int | float) else str(name)


def _codes(given: Any) -> tuple[list[Any], Ints]:
    """The distinct names, sorted, and each point's position among them; -1 if it has no name."""
    if hasattr(given, "factorize"):  # pandas's is several times faster
        codes, distinct = given.factorize()
        names, back = _codes(np.asarray(distinct))
        return names, np.append(back, -1)[codes]
    if isinstance(given, str) or not hasattr(given, "__iter__"):
        raise InputError(f"by is {given!r}.", advice="Give the name of a column, or one name a point.")
    cells = unrounded(given) if hasattr(given, "__array__") else given
    if getattr(cells, "dtype", np.dtype(object)).kind == "M":
        cells = np.where(np.isnat(cells), np.array(None), np.datetime_as_string(cells, "auto"))
    cells = as_names(cells)
    known = Vertices(cells).names
    if known.dtype == object:
        known = known[~np.fromiter(map(is_missing, known), bool)]
    distinct_names = Vertices(known)
    return list(map(_plain, distinct_names.names.tolist())), distinct_names.places(cells)


def bound_groups(space: Space, points: Any, by: Any) -> Grouping:
    points, by = _points_and_names(space, points, by)
    space, (points,) = holding(space, points=vetted(space, points))
    corners = None if (shapes := shapes_among(space, points)) is None else corners_in(space, shapes)
    listed = space._listed(points if corners is None else corners)
    names, codes = _codes(by)
    if len(codes) != (count := listed.shape[0] if shapes is None else len(shapes)):
        raise InputError(
            f"There are {count:,} points, but by has {len(codes):,} names.", advice="Give one name a point."
        )
    if lacking := int((codes < 0).sum()):
        warn(
            f"Left out {counted(lacking, 'point')} with no group, first in row {int(codes.argmin())}.",
            row=int(codes.argmin()),
        )
    codes = codes if corners is None else codes[corners.rows]
    runs = grouped(np.flatnonzero(codes >= 0), codes[codes >= 0])
    chosen = {name: runs.block(code) for code, name in enumerate(names)}
    faults = Faults()

    def bind(own: Ints) -> tuple[Space, Array]:
        try:
            return space._bind(listed.take(own), "points")
        except InputError as error:
            if space._traits.is_finite and error.row is not None:
                raise saying(error, message_of(error).at_row(int(own[error.row]))) from None
            raise by_shape(error, corners) if corners else error from None

    if isinstance(space, MapsEachGroup) and space._fits_each_group():
        shared = bind(codes[:0])[0]
        at_once = space._bind_each(listed.take(runs.points), runs.starts)
        found = dict(zip(names, at_once, strict=False)) or for_each("Reading groups", chosen, bind, faults)
    else:
        try:
            shared, rows = bind(runs.points)
        except InputError:
            chosen = {name: chosen[name] for name in for_each("Reading groups", chosen, bind, faults)}
            shared, rows = bind(np.concatenate([codes[:0], *chosen.values()]))
        shared, rows, _ = spanned_by(shared, rows, rows[:0])
        remark_on_points(shared, rows)
        ends = np.cumsum([0, *map(len, chosen.values())]).tolist()
        found = {name: (shared, rows[ends[place] : ends[place + 1]]) for place, name in enumerate(chosen)}
    groups = {}
    for name, (own_space, own_rows) in found.items():
        own = chosen[name]
        if corners:
            groups[name] = Group(own_space, own_rows, corners.rows[own], corners.parts[own])
        else:
            groups[name] = Group(own_space, own_rows, own, None)
    return Grouping(shared, groups, faults, count)


def suggest(groups: Mapping[Any, Group], tau: float, faults: Faults) -> list[Suggestion]:
    """As `Chain.suggest`, for the number of blocks in all groups together."""

    def levels(group: Group) -> tuple[Array, Array]:
        items = seeds(group.space, group.rows, group.parts)
        found, counts = group.space._ascend(items, tau, math.inf, group.rows[:0], 0).levels()
        return found, np.diff(counts, prepend=0)

    if not (chains := for_each("Finding chains", groups, levels, faults)):
        raise next(iter(faults.values()), InputError("There is no point with a group.", advice="Give some."))
    found, changes = map(np.concatenate, zip(*chains.values(), strict=True))
    distinct, back = np.unique(found, return_inverse=True)
    return widest_steps(distinct, np.cumsum(np.bincount(back, changes)).astype(np.int64), 5)
