"""What every layer needs: errors, wording, checks on arguments and progress. Private."""

from weakhull.basics._arrays import Array, Bools, Floats, Ints
from weakhull.basics._errors import (
    ContradictoryExamples,
    InputError,
    NoConsistentHull,
    NotPlanar,
    WeakHullError,
    WeakHullWarning,
    WrongType,
    warn,
)
from weakhull.basics._extras import require
from weakhull.basics._progress import Report, listening, progress
from weakhull.basics._wording import (
    column_text,
    counted,
    number,
    printable,
    rounded,
    short_number,
    some,
    suggestion,
)

__all__ = [
    "Array", "Bools", "ContradictoryExamples", "Floats", "InputError", "Ints", "NoConsistentHull",
    "NotPlanar", "Report", "WeakHullError", "WeakHullWarning", "WrongType", "column_text", "counted",
    "listening", "number", "printable", "progress", "require", "rounded", "short_number", "some", "suggestion", "warn",
]  # fmt: skip
