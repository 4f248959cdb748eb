"""`weakhull region`."""

from dataclasses import replace
from typing import Any

from weakhull.basics import InputError, counted, some
from weakhull.cli import _summary as summary
from weakhull.cli._console import say, say_json
from weakhull.cli._flags import Flags
from weakhull.cli._outputs import check_flags, write_results
from weakhull.files._options import split
from weakhull.model_files._load import load
from weakhull.protocols._drawing import View
from weakhull.protocols._model import Model, as_model

_BOOLEANS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


def run(path: str, flags: Flags, positive: str | None, probability: float, given: str | None) -> None:
    check_flags(flags, path)
    source = as_model(load(path))
    if source.one_class or source.space.is_finite:
        raise InputError(
            f"{path} has no probabilities.", advice="Give a model from weakhull fit --learner likelihood."
        )
    if positive is None:
        if not (limits := source.notes.limits):
            raise InputError(f"Name the class that is wanted with --positive: {some(source.labels, 12)}.")
        positive = Flags(at_least=limits[0], at_most=limits[1]).outcomes[0]
    label = {str(label): label for label in source.labels}.get(positive, positive)
    fixed = dict(_fixed(pair, source) for pair in split(given))
    model = as_model(source.subject.region(label, probability, given=fixed))
    model.notes = replace(source.notes, case=None).covering([str(label)])
    write_results(flags, model, View())
    if flags.as_json:
        say_json(model.facts() | summary.volume_facts(model) | {"probability": probability, "given": fixed})
        return
    blocks = counted(len(model.parts()), "block")
    where = "".join(f", given {name} = {str(value).removesuffix('.0')}" for name, value in fixed.items())
    wanted = model.notes.concept if model.notes.label else f"the class {label}"
    say(f"In {blocks}, the probability of {wanted} is {probability:g} or more{where}.")
    say(
        "Each column stays within the range of the training rows, but the region may hold combinations that were "
        "never tried. Test it on new rows, with weakhull score."
    )
    summary.say_remarks(model, flags)
    summary.list_blocks(model, None, "")


def _fixed(pair: str, model: Model) -> tuple[str, Any]:
    """A column and its value, from a text such as soil=clay."""
    name, sign, text = (part.strip() for part in pair.partition("="))
    kind, form = model.space.kinds().get(name), model.space.forms().get(name)
    try:
        if not sign:
            raise ValueError
        if kind == "category" or (form and form.kind in ("rank", "date", "clock")):
            return name, text
        return name, float(text) if kind == "number" else _BOOLEANS[text.lower()] if kind else text
    except (KeyError, ValueError):
        raise InputError(
            f"--given has {pair!r}.",
            advice="Give a value of the right kind for each name, as in soil=clay,depth=2.5. The columns are "
            f"{some(list(model.space.kinds()), 12)}.",
        ) from None
