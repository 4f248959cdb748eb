"""The scene of several hulls, with a colour for each group, or else for each share."""

from typing import Any

import numpy as np

from weakhull.basics import Floats, InputError, Ints, counted
from weakhull.plotting import _style as style
from weakhull.plotting._scenes import _blocks as blocks
from weakhull.plotting._scenes._blocks import Blocks, Part
from weakhull.plotting._scenes._scene import Group, Paint, Scene
from weakhull.plotting._scenes._shadows import as_shadows
from weakhull.protocols._drawing import Listing, View, two_columns
from weakhull.protocols._space import traits_of


def of_groups(model: Any, view: View) -> Scene:
    family, space = model.family, model.space
    blocks.need_picture(space)
    names = (
        list(dict.fromkeys(str(one.group) for one in family.members)) if family.is_grouped else model.labels
    )
    colours = model.group_codes() if family.is_grouped else np.arange(len(names))
    parts = [
        Part(traits_of(one.hull._space), one.hull._region, f"{label}: ")
        for label, one in zip(model.labels, family.members, strict=True)
    ]
    pieces = Blocks(parts, np.repeat(colours, [len(part.region) for part in parts]), None, model.notes.names)
    is_named = view.labels is not None and family.is_grouped and not space.is_finite
    groups = [*blocks.class_groups(names), Group("other" if is_named else "in no hull", style.QUIET, "other")]
    if space.is_finite:
        network, holders = space.network(view.positions), _first_holders(family, colours, space.points())
        origin = blocks.example_positions(
            family.space._all(), blocks.drawn_rows(family.space, view.points, "points")
        )
        points = blocks.network_points(
            model, network, view, origin, groups, holders % len(groups), holders < -1
        )
        scene = Scene(model.headline(), pieces, points, [0, 1])
        scene.paint = Paint(network, holders, holders >= 0, origin >= 0, model.ways, np.arange(len(pieces)))
    else:
        places, holders = _places(family, view), np.empty(0, int)
        if len(places):
            holders = (
                _named(view.labels, names, len(places))
                if is_named
                else _first_holders(family, colours, places)
            )
        listing = view.listing or Listing(
            list(space.kinds()),
            lambda rows: [[f"row {row}", *space.place_texts(places[row])] for row in rows.tolist()],
        )
        points = blocks.coordinate_points(space, places, groups, holders % len(groups), holders < -1, listing)
        scene = Scene(model.headline(), pieces, points, two_columns(points.names, view.columns))
        if len(points.names) > 2:
            as_shadows(scene, view, _first_holders(family, colours, places) < 0)
        if space.picture == "terms":
            scene.terms = np.array(
                [block.lower + block.upper for one in family.members for block in one.hull.blocks]
            )
            scene.variables = space.columns() or ()
    scene.status = counted(len(pieces), "block")
    if family.is_nested:
        _add_curves(scene, model)
    return scene


def _places(family: Any, view: View) -> Floats:
    if view.points is None:
        return np.empty((0, len(traits_of(family.space).kinds())))
    space = family.space._of_all_groups()
    return np.asarray(space._numbers(space._shown(blocks.drawn_rows(space, view.points, "points"))))


def _named(given: Any, names: list[str], count: int) -> Ints:
    if len(labels := np.asarray(given, object).ravel()) != count:
        raise InputError(
            f"There are {count} points and {len(labels)} groups.", advice="Give one group a point."
        )
    known = {name: colour for colour, name in enumerate(names)}
    return np.array([known.get(str(label), -1) for label in labels], np.int64)


def _first_holders(family: Any, colours: Ints, points: Any) -> Ints:
    """The colour of the first hull that holds each point, or -1."""
    count, held = family.held(points)
    found = np.full(count, -1)
    for colour, rows in zip(colours[::-1], held[::-1], strict=True):
        found[rows] = colour
    return found


def _add_curves(scene: Scene, model: Any) -> None:
    has_streets, codes = model.space.streets() is not None, model.group_codes()
    rows = [
        (row["cover"], row["street_length" if has_streets else "volume"]) for row in model.subject.table()
    ]
    if all(size is not None for _, size in rows):
        scene.curves = [np.array(rows, float)[codes == code] for code in np.unique(codes)]
        scene.size_noun = "length of streets" if has_streets else model.space.volume_noun()
