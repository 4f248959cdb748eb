"""Messages in the command line's words, in which a setting is a flag."""

from weakhull.basics import ForCommands, Notice, Option, Text
from weakhull.basics._messages import Wording, as_message, reworded

_FLAG_NAMES = {"crs": "graph_crs"}  # where they are not Python's keywords
_OF_EACH_FILE = "header", "delimiter", "skip_lines", "sheet", "where"


def _flag(option: Option, prefix: str = "") -> str:
    name = _FLAG_NAMES.get(option.name, option.name).replace("_", "-")
    if option.value is False:
        return f"--{prefix}no-{name}"
    if option.value is None or option.value is True:
        return f"--{prefix}{name}"
    if option.is_quoted:
        return f"--{prefix}{name} {option.value!r}"
    return f"--{prefix}{name} {option.value}"


def _as_flag(piece: Wording) -> Text:
    if isinstance(piece, ForCommands):
        return reworded(piece.text, _as_flag)
    return _flag(piece) if isinstance(piece, Option) else piece


def with_flags(notice: Notice) -> str:
    return str(as_message(notice).reworded(_as_flag))


def for_second_file(piece: Wording) -> Text:
    """EDGES and DISTANCES have reading flags of their own."""
    if isinstance(piece, Option) and piece.name in _OF_EACH_FILE:
        return _flag(piece, "graph-")
    return piece
