"""Run the sections that are named, or all, and put each table between its markers in the docs."""

import importlib
import os
import re
import sys
from pathlib import Path

DOCS = Path(__file__).parents[1] / "docs"
SECTIONS = """
blocks solids widening graphs worlds sagemath startup shapes local reading formats page fitting real_regions
new_regions two_classes many_classes noisy tables few_rows stated_odds backed_regions choice regions scenarios
vertices clustering readings ranges streets asking asking_settings asking_speed guarantees guarantee_speed
home_ranges held_shares design design_concrete design_asking design_speed
""".split()  # noqa: SIM905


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


os.environ["WEAKHULL_ALWAYS_COMPILE"] = "1"  # or a warm-up might leave the compiling to a timed run
if unknown := set(sys.argv[1:]) - set(SECTIONS):
    sys.exit(f"There is no section {min(unknown)!r}. Choose among: {', '.join(SECTIONS)}.")
for section in sys.argv[1:] or SECTIONS:
    result = table(importlib.import_module(f"benchmarks.{section}").run())
    for page in DOCS.glob("*.md"):
        if (
            len(
                parts := re.split(
                    f"(?s)<!-- {section} -->.*?<!-- end -->", page.read_text("utf-8"), maxsplit=1
                )
            )
            > 1
        ):
            page.write_text(f"{parts[0]}<!-- {section} -->\n{result}\n<!-- end -->{parts[1]}", "utf-8")
