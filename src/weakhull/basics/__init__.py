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
    message_of,
    require,
    saying,
    warn,
)
from weakhull.basics._messages import ForCommands, Message, Notice, Option, Row, Text, flag_hint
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
    "Array", "Bools", "ContradictoryExamples", "Floats", "ForCommands", "InputError", "Ints", "Message",
    "NoConsistentHull", "NotPlanar", "Notice", "Option", "Report", "Row", "Text", "WeakHullError", "WeakHullWarning",
    "WrongType", "column_text", "counted", "flag_hint", "listening", "message_of", "number", "printable", "progress",
    "require", "rounded", "saying", "short_number", "some", "suggestion", "warn",
]  # fmt: skip
