"""Run the sections that are named, or all, and put each table between its markers in the docs."""

import importlib
import re
import sys
from pathlib import Path

PAGE = Path(__file__).parents[1] / "docs" / "performance.md"
SECTIONS = [
    *(
        "blocks",
        "solids",
        "widening",
        "graphs",
        "worlds",
        "numbers",
        "startup",
        "shapes",
        "local",
        "reading",
        "formats",
        "fitting",
    ),
    *("noisy", "unseen", "tables", "regions", "scenarios", "vertices", "clustering"),
]


def table(rows):
    """Print each row as it comes, and return them all as Markdown."""
    lines = []
    for row in rows:
        if not lines:
            lines = ["| " + " | ".join(row) + " |", "|" + " --- |" * len(row)]
            print(*lines, sep="\n")
        lines.append("| " + " | ".join(map(str, row.values())) + " |")
        print(lines[-1], flush=True)
    return "\n".join(lines)


if unknown := set(sys.argv[1:]) - set(SECTIONS):
    sys.exit(f"There is no section {min(unknown)!r}. Choose among: {', '.join(SECTIONS)}.")
for section in sys.argv[1:] or SECTIONS:
    result = table(importlib.import_module(f"benchmarks.{section}").run())
    before, _, after = re.split(
        f"(?s)<!-- {section} -->(.*?)<!-- end -->", PAGE.read_text("utf-8"), maxsplit=1
    )
    PAGE.write_text(f"{before}<!-- {section} -->\n{result}\n<!-- end -->{after}", "utf-8")
