"""What every job gives."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from weakhull.basics import Notice
from weakhull.basics._documents import Document


@dataclass(frozen=True, kw_only=True)
class Report:
    """All that is left to write and to print once the work is done, in that order.

    A job gives either `lines` or `facts`, as its options ask, since each can be slow to work out.

    Attributes:
        files: The content of each file, by its path.
        announces_files: Whether the user is told that they were written.
        data: For standard output, such as a CSV table.
        notices: The closing ones.
        lines: The summary, for people.
        facts: The summary, for --json.
    """

    files: Mapping[str, bytes] = field(default_factory=dict)
    announces_files: bool = True
    data: bytes | None = None
    notices: Sequence[Notice] = ()
    lines: Sequence[str] = ()
    facts: Document | None = None


def data_report(data: bytes, output: str | None) -> Report:
    """For a job whose whole result goes to standard output, or else to the file that `output` names."""
    if output is None or output == "-":
        return Report(data=data)
    return Report(files={output: data}, announces_files=False)
