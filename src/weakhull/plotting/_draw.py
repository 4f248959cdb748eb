"""The table of scenes, and the function that draws each."""

from collections.abc import Callable
from typing import Any

from matplotlib.axes import Axes

from weakhull.plotting import _networks, _planes, _ranges, _rules, _solids
from weakhull.plotting import _style as style
from weakhull.protocols import _scenes as scenes

_DRAWERS: dict[type, Callable[[Any, Axes], None]] = {
    scenes.HullInPlane: _planes.hull_in_plane,
    scenes.HullInSpace: _solids.hull_in_space,
    scenes.Panels: lambda scene, ax: _solids.panels(scene, ax, _DRAWERS[type(scene.views[0])]),
    scenes.NestedRanges: lambda scene, ax: _ranges.nested_ranges(scene, ax, _DRAWERS[type(scene.view)]),
    scenes.Terms: _planes.terms,
    scenes.HullInNetwork: _networks.hull_in_network,
    scenes.ClassesInNetwork: _networks.classes_in_network,
    scenes.RulesInPlane: _rules.rules_in_plane,
    scenes.RulesAsBars: _rules.rules_as_bars,
    scenes.TradeCurve: _rules.trade_curve,
}


def draw(scene: scenes.Scene, ax: Axes | None, lead: str = "") -> Axes:
    ax = style.axes(ax)
    ax.set_title("\n".join(map(style.literal, (lead + scene.title).split("\n"))))
    _DRAWERS[type(scene)](scene, ax)
    return ax
