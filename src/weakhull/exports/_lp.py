"""A hull as a mixed-integer linear program, in the LP format of CPLEX, which HiGHS, Gurobi, SCIP and CBC read.

Each block has a binary variable, and one of those is 1. The point is a sum of one part for each block, and a part is
0 unless its block is chosen. This is Balas's formulation: it has no "big M", and its relaxation is the convex hull.
"""

import math
import numbers
import re
import unicodedata
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np

from weakhull.basics import Floats, InputError, number, printable, some, suggestion
from weakhull.protocols._blocks import Constraints, KeptAsFaces, bounds_of
from weakhull.protocols._model import Model

Terms = list[tuple[float, str]]

_TERMS_A_LINE = 3  # some readers stop at 255 characters
# Solvers' tolerances are absolute. HiGHS drops factors up to 1e-9, and takes objectives within 1e-6 for equal.
_LEAST_FACTOR = 1e-9
_FAR = 10  # ranges from 0, where the usual relative gap is a thousandth of the range
_COLUMN_SPANS, _OBJECTIVE_SPANS = (1e-3, 1e6), (1e-3, 1e12)  # over the hull: those that it takes as they are
# Words of the format; names that read as numbers; and those of our own variables.
_TAKEN = re.compile(
    r"(?i)(max|min)(imi[sz]e|imum)?|st|subject|such|bounds?|free|bin(ary|aries)?|gen(erals?)?|int(egers?)?|semis?|sos[12]?"
    r"|end|scenario|pwlobj|gencons|(inf|nan|\d).*|e\d*|(block|part|share|step)_\d.*|"
)


def _variables(columns: Iterable[str]) -> dict[str, str]:
    names: dict[str, str] = {}
    for column in columns:
        name = unicodedata.normalize("NFKD", column).encode("ascii", "ignore").decode()
        name = re.sub(r"\W+", "_", name).strip("_")[:40]
        name = f"x_{name}" if _TAKEN.fullmatch(name) else name
        while name in names.values():
            name += "_"
        names[column] = name
    return names


def _row(name: str, terms: Terms, relation: str = "") -> str:
    """A constraint leaves out the factors that are rounding noise. The objective has no relation."""
    texts = [
        f"{'-' if factor < 0 else '+'} {number(abs(factor))} {variable}"
        for factor, variable in terms
        if abs(factor) > (_LEAST_FACTOR if relation else 0)
    ]
    texts = texts or [f"0 {terms[0][1]}"]
    lines = (" ".join(texts[start : start + _TERMS_A_LINE]) for start in range(0, len(texts), _TERMS_A_LINE))
    return f" {name}: " + "\n   ".join(lines) + f" {relation}".rstrip()


def _objective(names: dict[str, str], factors: Mapping[str, float]) -> Terms:
    if not isinstance(factors, Mapping):
        raise InputError(f"The objective is {factors!r}.", advice="Give a dict from column to factor.")
    for column, factor in factors.items():
        if column not in names:
            raise InputError(
                f"The objective names {column!r}, but the columns are {some(list(names), 12)}."
                + suggestion(str(column), names)
            )
        if not (isinstance(factor, numbers.Real) and math.isfinite(factor)):
            raise InputError(
                f"In the objective, {column!r} has the factor {factor!r}.", advice="Give a finite number."
            )
    return [(float(factors.get(column, 0)), name) for column, name in names.items()]


def _magnifier(size: float) -> float:
    """The power of ten by which to multiply an objective that varies by so much over the hull."""
    least, most = _OBJECTIVE_SPANS
    return 1.0 if size == 0 or least <= size <= most else 10.0 ** -math.floor(math.log10(size))


class _Program:
    """Parts are counted from the middle of the hull, in units of its size, so that a solver's tolerances suit them."""

    def __init__(self, lower: Floats, upper: Floats) -> None:
        self.middle = lower / 2 + upper / 2
        self.unit = 2.0 ** np.ceil(np.log2(np.where(upper > lower, upper - lower, 1)))
        self.sums: list[Terms] = [[] for _ in lower]
        self.free: list[str] = []

    def rows_for(self, axis: int, name: str) -> Iterator[str]:
        """A column is its middle and the sum of its parts. A very large or small unit is split between two factors."""
        terms = self.sums[axis]
        unit = float(self.unit[axis])
        least, most = _COLUMN_SPANS
        if least <= unit <= most and abs(self.middle[axis]) <= most * unit:
            root = 1.0
            terms = [(-factor * unit, variable) for factor, variable in terms]
            # Solvers stop within 1e-4 of the objective's size. Far from 0, any point is that near to such a bound.
            if abs(self.middle[axis]) > _FAR * unit:
                self.free.append(name)
        else:
            root = 2.0 ** round(math.log2(unit) / 2)
            step = f"step_{axis}"
            if min(root, 1 / root) <= _LEAST_FACTOR:
                raise InputError(
                    f"The hull spans about {unit:.0e} in {name}, which solvers cannot work with.",
                    advice="Change its unit.",
                )
            yield _row(f"sum_{axis}", [*terms, (-1, step)], "= 0")
            terms = [(-unit / root, step)]
            # The rows imply its bounds, which a solver might take for a single value.
            self.free += [name, step]
        yield _row(f"column_{axis}", [(1 / root, name), *terms], f"= {number(self.middle[axis] / root)}")

    def rows_of(self, index: int, block: Constraints) -> Iterator[str]:
        chosen = f"block_{index}"
        if block.vertices is not None:
            shares = [f"share_{index}_{vertex}" for vertex in range(len(block.vertices))]
            for own, values in zip(
                self.sums, ((block.vertices - self.middle) / self.unit).T.tolist(), strict=True
            ):
                own += zip(values, shares, strict=True)
            yield _row(f"shares_{index}", [*((1, share) for share in shares), (-1, chosen)], "= 0")
            return
        parts = [f"part_{index}_{axis}" for axis in range(len(self.sums))]
        self.free += parts
        lower, upper = (np.array(block.box) - self.middle) / self.unit
        for axis, part in enumerate(parts):
            self.sums[axis].append((1, part))
            yield _row(f"lower_{index}_{axis}", [(1, part), (-lower[axis], chosen)], ">= 0")
            yield _row(f"upper_{index}_{axis}", [(1, part), (-upper[axis], chosen)], "<= 0")
        variables = [*parts, chosen]
        if faces := block.faces:
            for place, (normal, offset) in enumerate(zip(faces.normals, faces.offsets, strict=True)):
                yield _row(f"face_{index}_{place}", self._terms(normal, offset, variables), "<= 0")
        if flat := block.flat:
            for place, (factors, total) in enumerate(zip(flat.factors, flat.totals, strict=True)):
                yield _row(f"flat_{index}_{place}", self._terms(factors, total, variables), "= 0")

    def _terms(self, factors: Floats, total: float, variables: list[str]) -> Terms:
        """`factors @ x - total`, in a block's parts and its binary variable."""
        row = np.append(factors * self.unit, factors @ self.middle - total)
        row /= np.abs(row[:-1]).max()
        return list(zip(row.tolist(), variables, strict=True))


def _constraints_of(model: Model, block: Any) -> Constraints:
    if model.traits.fixed_crs:
        raise InputError(
            "Edges on the globe are not linear in degrees.", advice="For a solver, use the space 'polygons'."
        )
    match model.traits.shape:
        case "box" | "subcube":
            return Constraints(box=bounds_of(block))
        case "polygon" | "polytope":
            return block._constraints() if isinstance(block, KeptAsFaces) else Constraints(block.vertices)
    raise InputError(
        "This model's blocks are not linear constraints.", advice="Use boxes, polygons or polytopes."
    )


def write_lp(
    model: Model, maximize: Mapping[str, float] | None = None, minimize: Mapping[str, float] | None = None
) -> str:
    if not model.one_class:
        raise InputError(
            "A classifier's rules overrule each other, which constraints cannot.",
            advice="Export a hull from learn.",
        )
    if maximize and minimize:
        raise InputError("A program has one objective.", advice="Give maximize or minimize, not both.")
    if not (blocks := [_constraints_of(model, part.block) for part in model.parts()]):
        raise InputError(
            "This hull has no block, so nothing is feasible.", advice="Learn it from some points."
        )
    names = _variables(model.features.kinds)
    corners = np.vstack([one.box if one.vertices is None else one.vertices for one in blocks])  # type: ignore[misc]
    lower, upper = corners.min(axis=0), corners.max(axis=0)
    program = _Program(lower, upper)
    choices = [f"block_{index}" for index in range(len(blocks))]
    rows = [row for index, block in enumerate(blocks) for row in program.rows_of(index, block)]
    rows += [row for axis, name in enumerate(names.values()) for row in program.rows_for(axis, name)]
    objective = _objective(names, maximize or minimize or {})
    factors = np.array([factor for factor, _ in objective])
    times = _magnifier(float(np.abs(factors) @ (upper - lower)))
    bits = [names[column] for column, kind in model.features.kinds.items() if kind == "boolean"]
    remarks = [
        f"\\ {name} is the column {printable(column)[:150]!a}"
        for column, name in names.items()
        if name != column
    ]
    if times != 1:
        remarks.append(f"\\ The objective is multiplied by {times:g}, to suit solvers' tolerances.")
    if abs(factors @ program.middle) > _FAR * (np.abs(factors) @ (upper - lower)):
        remarks.append(
            "\\ The objective is large beside its range. If you add constraints, set the solver's relative gap to 0."
        )
    return "\n".join(
        [
            "\\ A point in one of some blocks. block_k is 1 for the block that holds it.",
            *remarks,
            "Maximize" if maximize else "Minimize",
            _row("objective", [(factor * times, name) for factor, name in objective]),
            "Subject To",
            _row("one_block", [(1, choice) for choice in choices], "= 1"),
            *rows,
            "Bounds",
            *(
                f" {number(low)} <= {name} <= {number(high)}"
                for low, name, high in zip(lower, names.values(), upper, strict=True)
                if name not in program.free
            ),
            *(f" {part} free" for part in program.free),
            *(["General", *(f" {bit}" for bit in bits)] if bits else []),
            "Binary",
            *(f" {choice}" for choice in choices),
            "End",
        ]
    )
