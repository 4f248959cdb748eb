"""New rows as a model's training table had them, whichever reader spelled their categories."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from weakhull.basics import InputError, some, warn
from weakhull.columns._cells import Cells, Columns, check_lengths, ranked, read_cells
from weakhull.files._options import DEFAULT_MISSING
from weakhull.files._spelling import TRUTH, are_booleans, folded, tidy
from weakhull.protocols._forms import AS_CATEGORY, Forms, form_of


def _number(value: Any) -> float | None:
    try:
        return float(value)
    except (ValueError, OverflowError):
        return None


def respelled(values: Iterable[Any], known: Sequence[Any]) -> dict[Any, Any]:
    """The known value that each of these stands for, if just one does.

    One reader gives " a", 7 or True where another gives "a", "007" or "yes". The text "7" is still not "007".
    """
    keys: list[Callable[[Any], Any]] = [lambda value: tidy(value) if isinstance(value, str) else value]
    if are_booleans([tidy(str(value)) for value in known]):
        keys.append(lambda value: TRUTH.get(folded(str(value))))
    keys.append(_number)
    exact = {value: value for value in known}
    found = {value: exact.get(value) for value in values}
    for key in keys:
        owners: dict[Any, list[Any]] = {}
        for level in exact:
            owners.setdefault(key(level), []).append(level)
        for value in [value for value, level in found.items() if level is None and key(value) is not None]:
            fitting = owners.get(key(value), [])
            is_text = key is _number and all(isinstance(one, str) for one in (value, *fitting))
            found[value] = fitting[0] if len(fitting) == 1 and not is_text else None
    return {value: level for value, level in found.items() if level is not None}


def _as_known(name: str, column: Any, known: Sequence[Any]) -> Cells:
    cells = read_cells(name, column, "category")
    found = respelled(cells.levels, known)
    meant = [
        found.get(level, None if isinstance(level, str) and tidy(level) in ("", *DEFAULT_MISSING) else level)
        for level in cells.levels
    ]
    places = {
        level: place for place, level in enumerate(dict.fromkeys(one for one in meant if one is not None))
    }
    # The command line names unknown values itself.
    if known and places and not found and form_of(column) != AS_CATEGORY:
        if {isinstance(level, str) for level in known}.isdisjoint(isinstance(level, str) for level in places):
            raise InputError(
                f"Column {name!r} has values like {next(iter(places))!r}, but in training they were like "
                f"{known[0]!r}. Text never equals a number: convert the column.",
                column=name,
            )
        warn(
            f"Column {name!r} has only values that no rule knows: {some([*map(repr, places)])}. In training it "
            f"had {some([*map(repr, dict.fromkeys(known))])}.",
            column=name,
        )
    codes = np.array([*(places.get(level, -1) for level in meant), -1])
    return Cells("category", codes[cells.values], tuple(places))


def as_trained(
    columns: Mapping[str, Any], kinds: Mapping[str, str], forms: Forms, levels: Callable[[str], list[Any]]
) -> Columns:
    """`levels` gives the values of a category that the model knows."""
    table = {}
    for name, column in columns.items():
        if (form := forms.get(name)) and form.kind == "rank":
            table[name] = ranked(cells := _as_known(name, column, form.marks), form)
            if 0 < len(unknown := set(cells.levels) - set(form.marks)) < len(cells.levels):
                warn(
                    f"In column {name!r}, {min(map(repr, unknown))} has no rank, and is taken as missing.",
                    column=name,
                )
        elif kinds[name] == "category":
            table[name] = _as_known(name, column, levels(name))
        else:
            table[name] = read_cells(name, column, kinds[name])
    return check_lengths(table)
