"""Letters that an output's encoding lacks, as in a pipe on Windows, are spelled out."""

import codecs
import io
import sys

_SPELLED = {"θ": "theta", "τ": "tau", "ε": "epsilon", "≤": "<=", "≥": ">=", "−": "-", "²": "^2"}


def _spell(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    letters = error.object[error.start : error.end]
    return "".join(_SPELLED.get(letter, ascii(letter)[1:-1]) for letter in letters), error.end


def spell_what_cannot_be_encoded() -> None:
    codecs.register_error("weakhull", _spell)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="weakhull")
