"""What a design space rests on: its specifications, the models of its responses, and what its pictures show."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from weakhull.basics import Bools, Floats, column_text, counted, number
from weakhull.basics._documents import Document, expect, field, list_field, numbers
from weakhull.basics._wording import aligned_lines, rounded_down, significant
from weakhull.protocols._pickling import Picklable, State

LOST = "no lost run"  # in place of a specification, where lost runs count as failures


class Specification(NamedTuple):
    """A response must lie within two limits, or else have one of some values."""

    column: str
    low: float = -math.inf
    high: float = math.inf
    passing: tuple[str, ...] = ()

    def __str__(self) -> str:
        name = column_text(self.column)
        if self.passing:
            return f"{name} == {' or '.join(self.passing)}"
        if self.high == math.inf:
            return f"{name} >= {number(self.low)}"
        lead = "" if self.low == -math.inf else f"{number(self.low)} <= "
        return f"{lead}{name} <= {number(self.high)}"

    def document(self) -> Document:
        low, high = (limit if math.isfinite(limit) else None for limit in (self.low, self.high))
        return {"column": self.column, "low": low, "high": high, "passing": list(self.passing)}

    @classmethod
    def read(cls, document: Document) -> "Specification":
        low, high = (field(document, key, float, None) for key in ("low", "high"))
        return cls(
            field(document, "column", str),
            -math.inf if low is None else low,
            math.inf if high is None else high,
            tuple(list_field(document, "passing", str)),
        )


class Edge(NamedTuple):
    """Where one specification alone has just the probability, in the slice of two settings through the set point."""

    response: int
    columns: tuple[int, int]
    line: Floats


class Sketches(NamedTuple):
    """What pictures need, so that they can do without the models."""

    lower: Floats  # the ranges of the runs
    upper: Floats
    edges: list[Edge]
    runs: Floats  # those nearest to the set point
    passed: Bools


@dataclass(frozen=True, eq=False, repr=False)
class DesignReport(Picklable):
    """What a design space rests on. `design_space` makes these, as `Hull.design`. Printing gives a summary.

    Parameters
    ----------
    responses : list of dict
        For each specification: the `response`, the `specification` in words, the `model`, and the `n_runs` that it
        rests on. For a number, its held-out `r2` and root mean square `error`; for pass or fail, its held-out
        `accuracy`. `alone` is the share of all settings at which this one has the probability. `pandas.DataFrame`
        takes the list.
    limiting : str or None
        The response whose specification limits the region most. None if the region has all settings.
    set_point : dict
        The value of each setting. It is the one that was given, or else the middle of the largest box.
    probability : float
        That a run at the set point meets all specifications.
    worst : float
        The least such probability that a search has found anywhere in the region.
    n_runs, n_passed : int
        The runs, and those that met all specifications.
    """

    responses: list[Document]
    limiting: str | None
    set_point: dict[str, float]
    probability: float
    worst: float
    n_runs: int
    n_passed: int
    _specifications: list[Specification]
    _lost: str
    _sketches: Sketches

    def __str__(self) -> str:
        return "\n".join(self._lines())

    def __repr__(self) -> str:
        return (
            f"<DesignReport of {counted(len(self.responses), 'response')} in {counted(self.n_runs, 'run')}>"
        )

    def _lines(self) -> Iterator[str]:
        yield from response_lines(self.responses)
        for row in self.responses:
            if row["response"] == self.limiting and len(self.responses) > 1:
                yield f"What limits the region most: {row['specification']}."

    def _state(self) -> State:
        return write_report(self)

    @classmethod
    def _from_state(cls, state: State) -> Self:
        sketches = field(state, "sketches", dict)
        set_point = field(state, "set_point", dict)
        width = len(set_point)
        runs = numbers(field(sketches, "runs", list), "the runs", (None, width))
        responses = list_field(state, "responses", dict)
        expect(all(row.keys() >= set(_KEYS) for row in responses), "a response lacks a field")
        return cls(
            responses=responses,
            limiting=field(state, "limiting", str, None),
            set_point={name: field(set_point, name, float) for name in set_point},
            probability=field(state, "probability", float),
            worst=field(state, "worst", float),
            n_runs=field(state, "n_runs", int),
            n_passed=field(state, "n_passed", int),
            _specifications=list(map(Specification.read, list_field(state, "specifications", dict))),
            _lost=field(state, "lost", str),
            _sketches=Sketches(
                numbers(field(sketches, "lower", list), "the ranges", (width,)),
                numbers(field(sketches, "upper", list), "the ranges", (width,)),
                [_read_edge(edge, len(responses), width) for edge in list_field(sketches, "edges", dict)],
                runs,
                numbers(field(sketches, "passed", list), "the results", (len(runs),), 2).astype(bool),
            ),
        )


_KEYS = "response", "specification", "model", "n_runs", "r2", "error", "accuracy", "alone"


def _read_edge(document: Document, n_responses: int, width: int) -> Edge:
    across, up = numbers(field(document, "columns", list), "an edge's columns", (2,), width).tolist()
    response = int(numbers(field(document, "response", int), "an edge's response", (), n_responses))
    return Edge(response, (across, up), numbers(field(document, "line", list), "an edge", (None, 2)))


def facts_of_report(report: DesignReport) -> Document:
    return {name: value for name, value in vars(report).items() if not name.startswith("_")}


def specifications_of(report: DesignReport) -> tuple[list[Specification], str]:
    """With what a lost run counts as."""
    return report._specifications, report._lost


def write_report(report: DesignReport) -> Document:
    sketches = report._sketches
    edges = [
        {"response": edge.response, "columns": list(edge.columns), "line": edge.line.tolist()}
        for edge in sketches.edges
    ]
    return facts_of_report(report) | {
        "specifications": [one.document() for one in report._specifications],
        "lost": report._lost,
        "sketches": {
            "lower": sketches.lower.tolist(),
            "upper": sketches.upper.tolist(),
            "edges": edges,
            "runs": sketches.runs.tolist(),
            "passed": sketches.passed.astype(np.int64).tolist(),
        },
    }


def response_lines(responses: list[Document]) -> Iterator[str]:
    table = [["specification", "model", "runs", "held-out R²", "held-out error", "met alone"]]
    for row in responses:
        r2 = "-" if row["r2"] is None else f"{rounded_down(row['r2']):.2f}"
        error = "-" if row["error"] is None else f"{significant(row['error'], 3):g}"
        if row["accuracy"] is not None:
            error = f"{1 - row['accuracy']:.0%} wrong"
        table.append(
            [row["specification"], row["model"], f"{row['n_runs']:,}", r2, error, f"{row['alone']:.0%}"]
        )
    yield from aligned_lines(table, n_left=2)
