"""`weakhull design`."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, cast

import numpy as np

from weakhull.basics import counted, number
from weakhull.basics._documents import Document
from weakhull.basics._wording import aligned_lines, percent, rounded_down, significant
from weakhull.design._space import design_space
from weakhull.files._options import Notify, split
from weakhull.hulls._descriptions import face_lines
from weakhull.hulls._design_report import DesignReport, facts_of_report
from weakhull.hulls._hull import Hull
from weakhull.hulls._largest_box import short_box
from weakhull.jobs._options import DataFile, Picture, StudyOptions, numbers_by_name
from weakhull.jobs._outputs import check_picture, result_files
from weakhull.jobs._report import Report
from weakhull.jobs._summary import volume_facts
from weakhull.jobs.inputs._runs import given_values, read_runs
from weakhull.protocols._drawing import View
from weakhull.protocols._model import Model, as_model


@dataclass(frozen=True)
class DesignOptions:
    file: DataFile
    study: StudyOptions
    picture: Picture
    model: str = "auto"
    around: str | None = None
    strict: bool = False
    output: str | None = None
    as_json: bool = False


def run(options: DesignOptions, notify: Notify) -> Report:
    check_picture(options.picture)
    features = options.file.choice.features
    runs = read_runs(options.file, options.study, None if features is None else split(features), notify)
    resolve = runs.table.resolve
    models: Any = options.model
    if "=" in options.model:
        models = {resolve(name): own for name, own in given_values(options.model, "model").items()}
    around = None
    if options.around:
        around = {resolve(name): value for name, value in numbers_by_name(options.around, "around").items()}
    brief = runs.brief
    with runs.naming_lines():
        found = design_space(
            runs.columns,
            cast(Any, brief.specifications),
            features=brief.features,
            probability=options.study.probability,
            model=models,
            given=brief.given,
            lost=cast(Any, brief.lost),
            around=around,
            strict=options.strict,
        )
    model = as_model(found)
    ranges = _operating_ranges(found, around)
    files = result_files(model, options.output, options.picture, View(), notify)
    if options.as_json:
        return Report(files=files, facts=_facts(found, model, ranges, options))
    return Report(files=files, lines=list(_lines(found, model, ranges, options)))


def _operating_ranges(found: Hull, around: dict[str, float] | None) -> dict[str, list[float]] | None:
    """None if the set point is outside."""
    if around and not found.contains(around)[0]:
        return None
    box = found.largest_box(around)
    ends = np.transpose(short_box(box.lower, box.upper, as_model(found).features.flat)).tolist()
    return dict(zip(found.columns or (), ends, strict=True))


def _facts(
    found: Hull, model: Model, ranges: dict[str, list[float]] | None, options: DesignOptions
) -> Document:
    return (
        model.facts()
        | volume_facts(model)
        | {
            "probability": options.study.probability,
            "given": given_values(options.study.given),
            "backing": found.backing and found.backing._asdict(),
            "design": facts_of_report(cast(DesignReport, found.design)),
            "ranges": ranges,
        }
    )


def _lines(
    found: Hull, model: Model, ranges: dict[str, list[float]] | None, options: DesignOptions
) -> Iterator[str]:
    design = cast(DesignReport, found.design)
    probability = options.study.probability
    where = "".join(f", given {name} = {value}" for name, value in given_values(options.study.given).items())
    yield (
        f"In {counted(found.n_blocks, 'block')}, a new run meets all specifications with a probability of "
        f"{probability:g} or more{where}."
    )
    if design.worst < probability:
        yield f"Its farthest corners, about 1% of it, fall short: the worst has {rounded_down(design.worst):g}."
    yield f"That is by models of {counted(design.n_runs, 'run')}, of which {design.n_passed:,} met them."
    if (backing := found.backing) and backing.inside:
        yield (
            f"When they were held out, {backing.inside:,} runs were given {percent(probability)} or more, and "
            f"{backing.passed:,} of those passed."
        )
    yield ""
    yield from str(design).splitlines()
    yield ""
    yield from _range_lines(design, ranges, model)
    for place, block in enumerate(found.blocks):
        yield ""
        yield "The whole region:" if found.n_blocks == 1 else f"Block {place}:"
        yield from (f"  {line}" for line in face_lines(block, model.features))
    yield ""
    yield "It may hold combinations that were never tried. Confirm it with new runs, and weakhull score."


def _range_lines(design: DesignReport, ranges: dict[str, list[float]] | None, model: Model) -> Iterator[str]:
    chance = f"{rounded_down(min(design.probability, 0.9999), 3):g}"
    if ranges is None:
        yield f"The set point is outside the region. There, the probability is {chance}."
        return
    yield "Operating ranges, within which each setting may vary whatever the others are:"
    flat = model.features.flat
    table = [["setting", "from", "to", "set point"]]
    for name, ends in ranges.items():
        table.append([name, *(number(significant(value, 9)) for value in (*ends, design.set_point[name]))])
    for place, line in enumerate(aligned_lines(table, n_left=1), -1):
        yield f"{line}  (makes up the rest)" if flat and place in flat.dependent else line
    yield f"At the set point, the probability is {chance}."
