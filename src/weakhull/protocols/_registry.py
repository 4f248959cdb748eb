"""The spaces by name. Each is imported on first use, so that `--help` can list them at no cost."""

from collections.abc import Callable
from pkgutil import resolve_name
from typing import Any

from weakhull.protocols._traits import Traits

SPACES = {
    "boxes": "weakhull.spaces._boxes:Boxes",
    "polygons": "weakhull.spaces._polygons:Polygons",
    "polytopes": "weakhull.spaces._polytopes:Polytopes",
    "sphere": "weakhull.spaces._sphere:Sphere",
    "hamming": "weakhull.spaces._hamming:Hamming",
    "lonlat": "weakhull.spaces._lonlat:LonLat",
    "metric": "weakhull.spaces._finite_metric:FiniteMetric",
    "graph": "weakhull.spaces._graph:Graph",
    "custom": "weakhull.spaces._own:OwnSpace",
}


def space_class(name: str) -> Any:
    return resolve_name(SPACES[name])


def traits_named(name: str) -> Traits:
    traits: Traits = space_class(name)._traits
    return traits


def spaces_that(can: Callable[[Traits], object]) -> list[str]:
    """The names of the spaces whose traits pass a test."""
    return [name for name in SPACES if can(traits_named(name))]
