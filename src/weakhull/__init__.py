"""Learn a few separate convex regions that hold every positive example and no negative.

The public interface is what this module lists, with the modules `bounds`, `plotting`, `study` and `pickles`. All
other packages in it, and all names that start with an underscore, are private.
"""

import importlib
from typing import TYPE_CHECKING, Any

from weakhull import pickles as pickles  # an old pickle may name a module that only this makes
from weakhull._version import __version__
from weakhull.basics._errors import (
    ContradictoryExamples,
    InputError,
    MissingDependency,
    NoConsistentHull,
    NoDesignSpace,
    OutOfTime,
    WeakHullError,
    WeakHullWarning,
)

# Each name is imported on first use, so that a job pays only for the libraries it needs.
_MODULES = "bounds", "plotting", "study"
_HOMES = {
    "_precompile": "precompile",
    "design._space": "design_space",
    "hulls._design_report": "DesignReport",
    "estimators._classifier": "WeaklyConvexClassifier",
    "estimators._clustering": "WeaklyConvexClustering",
    "estimators._novelty": "WeaklyConvexNovelty",
    "rules._rule": "Rule",
    "estimators._tradeoff": "Tradeoff tradeoff",
    "estimators._vertex_classifier": "VertexClassifier",
    "exports._export": "export",
    "design._ask": "ask",
    "hulls._chain": "Chain chain",
    "hulls._convexity": "Convexity decomposition geodetic_closure interval is_convex",
    "exports._graphs": "to_igraph to_networkx",
    "hulls._core": "core",
    "hulls._guarantee": "Guarantee",
    "hulls._hull": "Hull",
    "hulls._score": "Score",
    "hulls._hull_sets": "hull_number hull_set",
    "hulls._hulls": "Hulls",
    "hulls._learn": "learn",
    "hulls._spanning": "hull",
    "io._readers": "read_graph read_matrix read_table",
    "model_files._load": "load",
    "protocols._conditions": "Condition",
    "protocols._inequalities": "Inequality",
    "selection._backing": "Backing",
    "selection._held_out": "HeldOut",
    "spaces._boxes": "Box Boxes",
    "spaces._finite_metric": "FiniteMetric",
    "spaces._graph": "Graph",
    "spaces._hamming": "Hamming Subcube",
    "spaces._lonlat": "LonLat",
    "spaces._own": "CustomSpace",
    "spaces._polygons": "Polygon Polygons",
    "spaces._polytope": "Polytope",
    "spaces._polytopes": "Polytopes",
    "spaces._sphere": "Sphere",
}
__all__ = [
    "Backing",
    "Box",
    "Boxes",
    "Chain",
    "Condition",
    "ContradictoryExamples",
    "Convexity",
    "CustomSpace",
    "DesignReport",
    "FiniteMetric",
    "Graph",
    "Guarantee",
    "Hamming",
    "HeldOut",
    "Hull",
    "Hulls",
    "Inequality",
    "InputError",
    "LonLat",
    "MissingDependency",
    "NoConsistentHull",
    "NoDesignSpace",
    "OutOfTime",
    "Polygon",
    "Polygons",
    "Polytope",
    "Polytopes",
    "Rule",
    "Score",
    "Sphere",
    "Subcube",
    "Tradeoff",
    "VertexClassifier",
    "WeakHullError",
    "WeakHullWarning",
    "WeaklyConvexClassifier",
    "WeaklyConvexClustering",
    "WeaklyConvexNovelty",
    "__version__",
    "ask",
    "bounds",
    "chain",
    "core",
    "decomposition",
    "design_space",
    "export",
    "geodetic_closure",
    "hull",
    "hull_number",
    "hull_set",
    "interval",
    "is_convex",
    "learn",
    "load",
    "plotting",
    "precompile",
    "read_graph",
    "read_matrix",
    "read_table",
    "study",
    "to_igraph",
    "to_networkx",
    "tradeoff",
]  # fmt: skip

if TYPE_CHECKING:
    from weakhull import bounds, plotting, study
    from weakhull._precompile import precompile
    from weakhull.design._ask import ask
    from weakhull.design._space import design_space
    from weakhull.estimators._classifier import WeaklyConvexClassifier
    from weakhull.estimators._clustering import WeaklyConvexClustering
    from weakhull.estimators._novelty import WeaklyConvexNovelty
    from weakhull.estimators._tradeoff import Tradeoff, tradeoff
    from weakhull.estimators._vertex_classifier import VertexClassifier
    from weakhull.exports._export import export
    from weakhull.exports._graphs import to_igraph, to_networkx
    from weakhull.hulls._chain import Chain, chain
    from weakhull.hulls._convexity import Convexity, decomposition, geodetic_closure, interval, is_convex
    from weakhull.hulls._core import core
    from weakhull.hulls._design_report import DesignReport
    from weakhull.hulls._guarantee import Guarantee
    from weakhull.hulls._hull import Hull
    from weakhull.hulls._hull_sets import hull_number, hull_set
    from weakhull.hulls._hulls import Hulls
    from weakhull.hulls._learn import learn
    from weakhull.hulls._score import Score
    from weakhull.hulls._spanning import hull
    from weakhull.io._readers import read_graph, read_matrix, read_table
    from weakhull.model_files._load import load
    from weakhull.protocols._conditions import Condition
    from weakhull.protocols._inequalities import Inequality
    from weakhull.rules._rule import Rule
    from weakhull.selection._backing import Backing
    from weakhull.selection._held_out import HeldOut
    from weakhull.spaces._boxes import Box, Boxes
    from weakhull.spaces._finite_metric import FiniteMetric
    from weakhull.spaces._graph import Graph
    from weakhull.spaces._hamming import Hamming, Subcube
    from weakhull.spaces._lonlat import LonLat
    from weakhull.spaces._own import CustomSpace
    from weakhull.spaces._polygons import Polygon, Polygons
    from weakhull.spaces._polytope import Polytope
    from weakhull.spaces._polytopes import Polytopes
    from weakhull.spaces._sphere import Sphere


if not TYPE_CHECKING:  # or a checker would accept any name

    def __getattr__(name: str) -> Any:
        if name in _MODULES:
            return importlib.import_module(f"{__name__}.{name}")
        for home, names in _HOMES.items():
            if name in names.split():
                globals()[name] = getattr(importlib.import_module(f"{__name__}.{home}"), name)
                return globals()[name]
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
