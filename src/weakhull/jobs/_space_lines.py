"""The line of a summary that names the space, its columns and its unit."""

from collections.abc import Iterator

from weakhull.basics import some
from weakhull.basics._wording import size_text
from weakhull.files._crs import crs_name, measure_of
from weakhull.jobs._options import LearningOptions
from weakhull.protocols._features import Features
from weakhull.protocols._model import Model
from weakhull.protocols._space import Space, features_of, traits_of
from weakhull.protocols._traits import Traits
from weakhull.spaces._on_streets import streets_of


def _column_names(features: Features) -> list[str]:
    return [f"column {name}" if name.isdigit() else name for name in features.kinds]


def _on_units(traits: Traits, features: Features) -> str:
    if traits.fixed_crs:
        east, north = _column_names(features)
        if (east.lower(), north.lower()) == ("longitude", "latitude"):
            return "Distances are in km."
        return f"Distances are in km. The longitude is {east}, and the latitude is {north}."
    if traits.shape == "polygon" and features.crs is not None:
        measure = measure_of(features.crs)
        if measure.is_degrees:
            return "θ and areas are in degrees. For kilometres, pass --lonlat."
        return f"The unit of θ and of areas is the {measure.unit} of {crs_name(features.crs)}."
    if features.units:
        units = [f"{unit:.4g} in {name}" for name, unit in zip(features.kinds, features.units, strict=True)]
        return f"A distance of 1 is {some(units, 8)}."
    if traits.column_kind == "boolean":
        return "Distances count the bits that differ."
    return "Distances are in the columns' own units."


def columns_line(traits: Traits, features: Features) -> str:
    return f"Space: {traits.name}, on {some(_column_names(features), 12)}. {_on_units(traits, features)}"


def rules_line(model: Model) -> str:
    """Rules name their own space, and have no distances."""
    columns = some(_column_names(model.features), 12)
    return f"Space: {model.space_name}, on {columns}. Values are in the columns' own units."


def graph_line(graph: Space, path: str, weight: str | None) -> str:
    streets = streets_of(graph)
    if streets and streets.is_measured:
        unit = f", in{streets.ground.length_unit}" if streets.ground.length_unit else ""
        lengths = f"Distances are lengths along the streets{unit}."
    elif weight:
        lengths = f"Distances add up the edges' {weight!r}."
    else:
        lengths = "Distances count edges."
    return f"Space: the graph in {path}. {lengths}"


def space_line(space: Space, options: LearningOptions) -> str:
    chosen = options.space
    if chosen.graph:
        return graph_line(space, chosen.graph, chosen.weight)
    if not traits_of(space).is_finite:
        return columns_line(traits_of(space), features_of(space))
    if chosen.matrix or chosen.metric == "precomputed":
        return f"Space: the distances in {chosen.matrix or options.file.path}, in their own unit."
    columns = some(_column_names(features_of(space)), 12)
    return f"Space: the {chosen.metric or 'euclidean'} distances on {columns}, in their own unit."


def setting_lines(model: Model, options: LearningOptions) -> Iterator[str]:
    if model.space is None or model.kind == "classifier":
        yield rules_line(model)
        return
    yield space_line(model.space, options)
    if model.one_class and (streets := streets_of(model.space)):
        length = size_text(model.facts()["street_length"])
        yield f"The streets that it uses have a length of {length}{streets.ground.length_unit}."
