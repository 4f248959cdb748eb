"""Where pickles find their classes. `pickle.load` calls `restore`; you need not.

A pickle names `restore`, the kind of its object, and a plain state. Pickles of format 3 and before name the module
and the class of every part instead. This is the one place that knows where each of those lives now.
"""

import importlib
import sys
from collections.abc import Sequence
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder
from pkgutil import resolve_name
from types import ModuleType
from typing import Any

from weakhull.basics._errors import InputError

__all__ = ["restore"]

_VERSION = 1  # of the states. With a new one, `restore` must bring the older ones up to date.

# The module of each kind that a pickle may name. A kind keeps its name for good.
_PLACES = {
    "Boxes": "weakhull.spaces._boxes",
    "FiniteMetric": "weakhull.spaces._finite_metric",
    "Graph": "weakhull.spaces._graph",
    "Hamming": "weakhull.spaces._hamming",
    "LonLat": "weakhull.spaces._lonlat",
    "OwnSpace": "weakhull.spaces._own",
    "Polygons": "weakhull.spaces._polygons",
    "Polytopes": "weakhull.spaces._polytopes",
    "Sphere": "weakhull.spaces._sphere",
    "Box": "weakhull.spaces._boxes",
    "FencedPolytope": "weakhull.spaces._fenced",
    "MapPolygon": "weakhull.spaces._lonlat",
    "Polygon": "weakhull.spaces._polygons",
    "Polytope": "weakhull.spaces._polytope",
    "SpherePolygon": "weakhull.spaces._sphere",
    "Subcube": "weakhull.spaces._hamming",
    "Backing": "weakhull.selection._backing",
    "DesignReport": "weakhull.hulls._design_report",
    "Guarantee": "weakhull.hulls._guarantee",
    "Score": "weakhull.hulls._score",
    "HeldOut": "weakhull.selection._held_out",
    "Condition": "weakhull.protocols._conditions",
    "Inequality": "weakhull.protocols._inequalities",
    "Chain": "weakhull.hulls._chain",
    "Hull": "weakhull.hulls._hull",
    "Hulls": "weakhull.hulls._hulls",
    "Rule": "weakhull.rules._rule",
    "Rules": "weakhull.rules._rule",
    "Tradeoff": "weakhull.estimators._tradeoff",
    "VertexClassifier": "weakhull.estimators._vertex_classifier",
    "WeaklyConvexClassifier": "weakhull.estimators._classifier",
    "WeaklyConvexClustering": "weakhull.estimators._clustering",
    "WeaklyConvexNovelty": "weakhull.estimators._novelty",
    "Strays": "weakhull.hulls._origins",
    "Suggestion": "weakhull.hulls._steps",
    "Convexity": "weakhull.hulls._convexity",
}

# By the module that an old pickle names: its classes that have moved or changed, and what stands for each now.
_MOVED = {
    "weakhull.spaces._vertices": {"Vertices": "weakhull.spaces.inputs._vertices:Vertices"},
    "weakhull.spaces.geometry": {},
    "weakhull.spaces.geometry._faces": {"Faces": "weakhull.geometry._faces:Faces"},
    "weakhull.spaces.geometry._flats": {"Flat": "weakhull.geometry._flats:Flat"},
    "weakhull.spaces.geometry._polytopes": {"Fenced": "weakhull.geometry._polytopes:Fenced"},
    "weakhull.spaces._blockwise": {"_Ascent": "weakhull.spaces._blockwise:BlockwiseAscent"},
    "weakhull.spaces._finite": {"_Ascent": "weakhull.spaces._finite:FiniteAscent"},
    "weakhull.spaces._own": {
        "_Ascent": "weakhull.spaces._own:PlainAscent",
        "_Region": "weakhull.spaces._own:PlainRegion",
    },
    "weakhull._hull": {"Hull": "weakhull.hulls._hull:Hull"},
    "weakhull._chain": {"Chain": "weakhull.hulls._chain:Chain"},
    "weakhull.estimators._faces": {"Face": "weakhull.rules._documents:StoredFace"},
    "weakhull.estimators._grading": {"Grading": "weakhull.rules._odds:Grading"},
    "weakhull.estimators._polytope_rules": {"PolytopeRules": "weakhull.rules._documents:OldRules"},
    "weakhull.estimators._rule_lists": {
        "BoxRules": "weakhull.rules._documents:OldRules",
        "PolygonRules": "weakhull.rules._documents:OldRules",
    },
    "weakhull.estimators._rules": {
        "Condition": "weakhull:Condition",
        "Rule": "weakhull:Rule",
        "Rules": "weakhull.rules._rule:Rules",
    },
    "weakhull.hulls._hull": {
        "_Blocks": "weakhull.hulls._union:BlockList",
        "Strays": "weakhull.hulls._origins:Strays",
    },
    "weakhull.hulls._hulls": {"Member": "weakhull.hulls._hulls_model:Member"},
}


def restore(kind: str | type, version: int, state: dict[str, Any]) -> Any:
    """Make the object that a pickle describes.

    Parameters
    ----------
    kind : str or type
        The name of one of our classes, or a user's subclass of one.
    version : int
        Of the state.
    state : dict
        What the object is made from.

    Returns
    -------
    object
        It answers as the pickled one did.

    Raises
    ------
    InputError
        The pickle is from a newer release.
    """
    if version > _VERSION or (isinstance(kind, str) and kind not in _PLACES):
        raise InputError("This pickle is from a newer release of weakhull.", advice="Upgrade weakhull.")
    found: Any = getattr(importlib.import_module(_PLACES[kind]), kind) if isinstance(kind, str) else kind
    return found._from_state(state)


def _answer_to_old_names(module: ModuleType) -> None:
    moved = _MOVED[module.__name__]

    def find(name: str) -> Any:
        if name not in moved:
            raise AttributeError(f"module {module.__name__!r} has no attribute {name!r}")
        return resolve_name(moved[name])

    vars(module)["__getattr__"] = find


class _WithOldNames(Loader):
    """Loads a module as usual, if it still exists, and adds the names that it had."""

    def __init__(self, usual: Loader | None) -> None:
        self._usual = usual

    def exec_module(self, module: ModuleType) -> None:
        if self._usual is not None:
            self._usual.exec_module(module)
        _answer_to_old_names(module)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._usual, name)  # such as the source, for a traceback


class _OldModules(MetaPathFinder):
    def find_spec(self, name: str, path: Sequence[str] | None, target: Any = None) -> ModuleSpec | None:
        if name not in _MOVED:
            return None
        spec = PathFinder.find_spec(name, path) or ModuleSpec(name, None, is_package=True)
        spec.loader = _WithOldNames(spec.loader)
        return spec


sys.meta_path.insert(0, _OldModules())
