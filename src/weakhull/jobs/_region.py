"""`weakhull region`."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

from weakhull.basics import InputError, counted, some
from weakhull.files._options import ColumnChoice, Notify, split
from weakhull.jobs._options import Picture
from weakhull.jobs._outputs import check_picture, result_files
from weakhull.jobs._report import Report
from weakhull.jobs._space_lines import columns_line
from weakhull.jobs._summary import block_lines, volume_facts
from weakhull.model_files._load import load
from weakhull.protocols._drawing import View
from weakhull.protocols._model import Model, as_model

_BOOLEANS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


@dataclass(frozen=True)
class RegionOptions:
    model: str
    picture: Picture
    positive: str | None = None
    probability: float = 0.95
    given: str | None = None
    output: str | None = None
    as_json: bool = False


def run(options: RegionOptions, notify: Notify) -> Report:
    check_picture(options.picture)
    source = as_model(load(options.model))
    if source.one_class or source.traits.is_finite:
        raise InputError(
            f"{options.model} has no probabilities.",
            advice="Give a model from weakhull fit --learner likelihood.",
        )
    wanted = _remembered_class(source) if options.positive is None else options.positive
    label = {str(label): label for label in source.labels}.get(wanted, wanted)
    fixed = dict(_fixed(pair, source) for pair in split(options.given))
    region = source.subject.region(label, options.probability, given=fixed)
    backing = region.backing
    model = as_model(region).noted(replace(source.notes, case=None).covering([wanted]))

    files = result_files(model, options.output, options.picture, View(), notify)
    if options.as_json:
        asked = {"probability": options.probability, "given": fixed, "backing": backing and backing._asdict()}
        return Report(files=files, facts=model.facts() | volume_facts(model) | asked)
    return Report(files=files, lines=list(_lines(model, wanted, options.probability, fixed)))


def _remembered_class(model: Model) -> str:
    """If the label was a number, the class within its limits."""
    if not (limits := model.notes.limits):
        raise InputError(
            f"Name the class that is wanted with --positive: {some(model.labels, 12)}.", option="positive"
        )
    return ColumnChoice(at_least=limits[0], at_most=limits[1]).outcomes[0]


def _fixed(pair: str, model: Model) -> tuple[str, str | float]:
    """A column and its value, from a text such as soil=clay."""
    name, sign, text = (part.strip() for part in pair.partition("="))
    kind = model.features.kinds.get(name)
    form = model.features.forms.get(name)
    try:
        if not sign:
            raise ValueError
        if not kind or kind == "category" or (form and form.kind in ("rank", "date", "clock")):
            return name, text
        return name, float(text) if kind == "number" else _BOOLEANS[text.lower()]
    except (KeyError, ValueError):
        raise InputError(
            f"--given has {pair!r}.",
            advice="Give a value of the right kind for each name, as in soil=clay,depth=2.5. The columns are "
            f"{some(list(model.features.kinds), 12)}.",
            option="given",
        ) from None


def _lines(model: Model, label: str, probability: float, fixed: Mapping[str, str | float]) -> Iterator[str]:
    blocks = counted(len(model.parts()), "block")
    where = "".join(f", given {name} = {str(value).removesuffix('.0')}" for name, value in fixed.items())
    wanted = model.notes.concept if model.notes.label else f"the class {label}"
    yield f"In {blocks}, the probability of {wanted} is {probability:g} or more{where}."
    if backing := model.subject.backing:
        scope = " That is over all values of the given columns." if fixed else ""
        yield f"In cross-validation, {backing}.{scope}"
    yield (
        "Each column stays within the range of the training rows, but the region may hold combinations that were "
        "never tried. Test it on new rows, with weakhull score."
    )
    yield columns_line(model.traits, model.features)
    yield from block_lines(model)
