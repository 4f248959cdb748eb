"""The scene of several hulls, with a colour for each group, or else for each share."""

from functools import partial
from typing import Any

import numpy as np

from weakhull.basics import Floats, InputError, Ints, counted
from weakhull.hulls._descriptions import volume_noun
from weakhull.hulls._hulls_model import Family, HullsModel
from weakhull.plotting import _style as style
from weakhull.plotting._scenes import _blocks as blocks
from weakhull.plotting._scenes._blocks import HullPieces, ShownRegion
from weakhull.plotting._scenes._network import network_of, streets_text
from weakhull.plotting._scenes._ranges import accumulation_curves, title_in_words
from weakhull.plotting._scenes._scene import Paint, PointGroup, Scene, Whole
from weakhull.plotting._scenes._shadows import as_shadows
from weakhull.protocols._abilities import ListsPoints, MapsEachGroup, street_map_of
from weakhull.protocols._drawing import Listing, View, two_columns


def of_groups(model: HullsModel, view: View) -> Scene:
    family = model.family
    space = family.space
    blocks.need_picture(space)
    names = (
        list(dict.fromkeys(str(one.group) for one in family.members)) if family.is_grouped else model.labels
    )
    colours = model.group_codes() if family.is_grouped else np.arange(len(names))
    parts = [
        ShownRegion(one.hull._space, one.hull._region, f"{label}: ")
        for label, one in zip(model.labels, family.members, strict=True)
    ]
    pieces = HullPieces(
        parts, np.repeat(colours, [len(part.region) for part in parts]), None, model.notes.names
    )
    hulls = [one.hull for one in family.members]
    title = title_in_words(hulls, len(names) if family.is_grouped else None) or model.headline()
    is_named = view.labels is not None and family.is_grouped and not model.traits.is_finite
    groups = [
        *blocks.class_groups(names),
        PointGroup("other" if is_named else "in no hull", style.QUIET, "other"),
    ]
    if isinstance(space, ListsPoints):
        network = network_of(space, view.positions)
        holders = _first_holders(family, colours, space._point_names())
        origin = blocks.example_positions(space._all(), blocks.drawn_rows(space, view.points, "points"))
        points = blocks.network_points(
            model, network, view, origin, groups, holders % len(groups), holders < -1
        )
        scene = Scene(title, pieces, points, [0, 1])
        scene.paint = Paint(network, holders, holders >= 0, origin >= 0, model.ways, np.arange(len(pieces)))
    else:
        places = _places(family, view)
        holders = np.empty(0, int)
        if len(places):
            holders = (
                _named(view.labels, names, len(places))
                if is_named
                else _first_holders(family, colours, places)
            )
        listing = view.listing or Listing(
            list(model.features.kinds),
            lambda rows: [[f"row {row}", *model.features.place_texts(places[row])] for row in rows.tolist()],
        )
        points = blocks.coordinate_points(space, places, groups, holders % len(groups), holders < -1, listing)
        scene = Scene(title, pieces, points, two_columns(points.names, view.columns))
        scene.holders = partial(_holding_pieces, family, colours, places, holders)
        if hulls and (is_named or not family.is_grouped):
            widest = dict(zip(model.group_codes().tolist(), hulls, strict=True))
            own = [places[holders == code] if is_named else places for code in widest]
            scene.accumulation = accumulation_curves(list(widest.values()), own)
        if len(points.names) > 2:
            as_shadows(scene, view, _first_holders(family, colours, places) < 0)
        if model.traits.shape == "subcube":
            scene.terms = np.array(
                [block.lower + block.upper for one in family.members for block in one.hull.blocks]
            )
            scene.variables = model.features.names or ()
    scene.status = counted(len(pieces), "block")
    scene.wholes = partial(_wholes, model)
    scene.size_noun = volume_noun(model.traits, model.features)
    if family.is_nested:
        _add_curves(scene, model)
    return scene


def _places(family: Family, view: View) -> Floats:
    if view.points is None:
        return np.empty((0, len(family.space._features().kinds)))
    space: Any = family.space._of_all_groups() if isinstance(family.space, MapsEachGroup) else family.space
    return np.asarray(space._numbers(space._shown(blocks.drawn_rows(space, view.points, "points"))))


def _named(given: Any, names: list[str], count: int) -> Ints:
    if len(labels := np.asarray(given, object).ravel()) != count:
        raise InputError(
            f"There are {count} points and {len(labels)} groups.", advice="Give one group a point."
        )
    known = {name: colour for colour, name in enumerate(names)}
    return np.array([known.get(str(label), -1) for label in labels], np.int64)


def _first_holders(family: Family, colours: Ints, points: Any) -> Ints:
    """The colour of the first hull that holds each point, or -1."""
    count, held = family.held(points)
    found = np.full(count, -1)
    for colour, rows in zip(colours[::-1], held[::-1], strict=True):
        found[rows] = colour
    return found


def _holding_pieces(family: Family, colours: Ints, places: Floats, own_colours: Ints) -> Ints:
    """For each point, the first block that holds it; of its own group, if one of those does."""
    found = np.full(len(places), -1)
    if not len(places):
        return found
    is_own = np.zeros(len(places), bool)
    first_piece = 0
    for member, colour, rows in zip(family.members, colours, family.held(places)[1], strict=True):
        rows = rows[(found[rows] < 0) | (~is_own[rows] & (own_colours[rows] == colour))]
        if len(rows):
            found[rows] = first_piece + member.hull.block_of(places[rows])
            is_own[rows] = own_colours[rows] == colour
        first_piece += member.hull.n_blocks
    return found


def _wholes(model: HullsModel) -> list[Whole]:
    streets = street_map_of(model.space)
    wholes = []
    for label, row in zip(model.labels, model.table(), strict=True):
        facts = [counted(row["n_blocks"], "part")]
        if streets:
            facts.append(streets_text(row["street_length"], streets))
        elif row["volume"] is not None:
            facts.append(blocks.volume_text(model.family.space, row["volume"]))
        wholes.append(Whole(label, ", ".join(facts), row["n_blocks"]))
    return wholes


def _add_curves(scene: Scene, model: HullsModel) -> None:
    has_streets = street_map_of(model.space) is not None
    codes = model.group_codes()
    rows = [
        (row.get("holds") or row["cover"], row["street_length" if has_streets else "volume"])
        for row in model.subject.table()
    ]
    if all(size is not None for _, size in rows):
        scene.curves = [np.array(rows, float)[codes == code] for code in np.unique(codes)]
    if has_streets:
        scene.size_noun = "length of streets"
