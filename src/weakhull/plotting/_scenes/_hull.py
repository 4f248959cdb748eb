"""The scene of a hull and its examples."""

import math
from functools import partial

import numpy as np

from weakhull.basics import Array, Bools, Floats, Ints, rounded
from weakhull.hulls._descriptions import volume_noun
from weakhull.hulls._hull_model import HullModel
from weakhull.plotting import _style as style
from weakhull.plotting._scenes import _blocks as blocks
from weakhull.plotting._scenes._blocks import HullPieces, ShownRegion
from weakhull.plotting._scenes._ladder import ladder_of, status_of
from weakhull.plotting._scenes._network import network_of, streets_text
from weakhull.plotting._scenes._ranges import accumulation_curves, title_in_words
from weakhull.plotting._scenes._scene import Limit, Paint, PointGroup, Scene
from weakhull.plotting._scenes._sections import has_sections, sections_of
from weakhull.plotting._scenes._shadows import as_shadows
from weakhull.plotting._scenes._slices import slices_of
from weakhull.protocols._abilities import Extends, ListsPoints, read_near, street_map_of
from weakhull.protocols._drawing import Listing, View, two_columns
from weakhull.protocols._model import Model
from weakhull.protocols._space import Space

_GROUPS = [
    PointGroup("positive", style.POSITIVE, "positive"),
    PointGroup("negative", style.NEGATIVE, "negative"),
]


def of_hull(model: HullModel, view: View) -> Scene:
    hull = model.subject
    space: Space = hull._space
    blocks.need_picture(space)
    # Nobody who looks at a point or a segment would call it a polygon.
    has_thin = model.traits.block_noun[0] == "polygon" and not hull.volumes.all()
    if hull._origin.probability:
        title = f"Probability {hull._origin.probability:g} or more"
        title = f"{title} of meeting all specifications" if hull._origin.design else title
    else:
        title = title_in_words([hull]) or model.headline(("block", "blocks") if has_thin else None)
    inside = blocks.drawn_rows(space, view.points, "positives")
    outside = blocks.drawn_rows(space, view.negatives, "negatives", inside)
    asked = blocks.drawn_rows(space, view.questions, "questions")
    examples = np.concatenate([inside, outside])
    group = (np.arange(len(examples)) >= len(inside)).astype(int)
    holders = hull._region.block_of(examples)
    wrong = (group == 1) & (holders >= 0)
    support = hull._region.support(inside)
    order = np.argsort(-support, kind="stable")
    colours = np.argsort(order)
    held = support[order] if len(inside) else None
    pieces = HullPieces(
        [ShownRegion(space, hull._region.take(order))], np.arange(len(order)), held, model.notes.names
    )
    is_known = hull.strategy == "global" and max(hull.blockers, default=math.inf) < len(outside)
    blockers = outside[list(hull.blockers) if is_known else []]
    origin = np.arange(len(examples))
    if isinstance(space, ListsPoints):
        everyone = space._all()
        network = network_of(space, view.positions)
        origin = blocks.example_positions(everyone, examples)
        other = f"other {model.traits.point_noun[0]}"
        groups = [*_GROUPS, PointGroup(other, style.QUIET, "other")]
        own = np.append(group, 2)[origin]
        points = blocks.network_points(
            model, network, view, origin, groups, own, np.append(wrong, False)[origin]
        )
        painted = np.append(colours, -1)[hull._region.block_of(everyone)]
        truth = None if view.truth is None else np.isin(everyone, read_near(space, view.truth, "truth"))
        scene = Scene(title, pieces, points, [0, 1])
        scene.paint = Paint(network, painted, painted >= 0, origin >= 0, model.ways, colours, truth)
        scene.limit = Limit(network.positions[np.isin(everyone, blockers)])
        scene.questions = network.positions[np.isin(everyone, asked)]
    else:
        places = _places(model, examples)
        listing = view.listing or Listing(
            list(model.features.kinds), partial(_rows, model, places, len(inside))
        )
        points = blocks.coordinate_points(space, places, _GROUPS, group, wrong, listing)
        scene = Scene(title, pieces, points, [], holders=lambda: np.append(colours, -1)[holders])
        if model.traits.shape == "subcube":
            scene.terms = np.array([block.lower + block.upper for block in hull.blocks])
            scene.variables = model.features.names or ()
        elif points.names:
            _choose_columns(scene, model, view, holders < 0)
            _in_coordinates(scene, model, blockers, asked)
            scene.slices = partial(slices_of, hull, order)
            if has_sections(hull):
                chosen = None if view.columns is None else scene.columns
                scene.sections = partial(sections_of, hull, places, group == 0, chosen)
            scene.accumulation = accumulation_curves([hull], [places[: len(inside)]])
            scene.size_noun = volume_noun(model.traits, model.features)
    scene.status = status_of(len(order), int(wrong.sum()) if len(outside) else None)
    if streets := street_map_of(space):
        scene.status += f"; {streets_text(model.facts()['street_length'], streets)}"
    colour_of = np.append(colours, -1)[holders[: len(inside)]]
    scene.ladder = partial(ladder_of, model, inside, outside, colour_of, origin, scene.notes)
    return scene


def _places(model: Model, rows: Array) -> Floats:
    if not len(rows):
        return np.empty((0, len(model.features.kinds)))
    return np.asarray(model.subject._space._shown(rows))


def _rows(model: Model, places: Floats, count: int, chosen: Ints) -> list[list[str]]:
    return [
        [f"row {row - count} of the negatives" if row >= count else f"row {row} of the positives"]
        + model.features.place_texts(places[row])
        for row in chosen.tolist()
    ]


def _choose_columns(scene: Scene, model: Model, view: View, outside: Bools) -> None:
    every = list(range(len(scene.points.names)))
    scene.columns = two_columns(scene.points.names, view.columns)
    if len(every) > 2:
        as_shadows(scene, view, outside)
    if model.traits.shape == "polytope" and view.columns is None:
        scene.columns = every if len(every) <= 3 else list(dict.fromkeys(scene.columns + every))


def _in_coordinates(scene: Scene, model: Model, blockers: Array, asked: Array) -> None:
    hull = model.subject
    space: Space = hull._space
    scene.questions = _places(model, asked)
    limit = hull.theta_limit or math.inf
    following = None
    if len(scene.columns) < 3 and len(blockers) and hull.n_blocks and isinstance(space, Extends):
        beyond = space._extend(hull._region, blockers[:0], limit)
        if ((holders := beyond.block_of(blockers)) >= 0).all():
            following = HullPieces([ShownRegion(space, beyond.take(np.unique(holders)))], np.unique(holders))
        else:  # these are not the negatives that it was learned from
            blockers = blockers[:0]
    scene.limit = Limit(_places(model, blockers), following, f"next block, at θ = {rounded(limit)}")
    if hull._origin.is_hull:
        scene.ruler = hull.theta, f"θ = {float(f'{hull.theta:.3g}'):g}{model.traits.unit}"
