"""The manual's commands, each from the start of its process to the end."""

import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import median

from benchmarks.measure import ratio_row, seconds

ROOT, BASELINE = Path(__file__).parents[1], "`import sklearn.tree`"


def commands():
    """Those of the README and the guides, without their pictures. Michigan's comes first."""
    pages = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
    lines = (line for page in pages for line in re.findall(r"(?m)^\$ weakhull (.*)", page.read_text("utf-8")))
    distinct = dict.fromkeys(re.sub(r" --plot \S+", "", line) for line in lines)
    kept = [line for line in distinct if not line.startswith(("plot", "experiment", "compile"))]
    return sorted(kept, key=lambda line: not line.endswith("polygons -o michigan.json"))


def run():
    with tempfile.TemporaryDirectory() as folder:
        shutil.copytree(ROOT / "examples", Path(folder, "examples"))
        environment = os.environ | {"NUMBA_CACHE_DIR": f"{folder}/kernels", "PYTHONPYCACHEPREFIX": folder}
        for name in ("PYTHONDONTWRITEBYTECODE", "WEAKHULL_ALWAYS_COMPILE"):
            environment.pop(name, None)

        def timed(*arguments):
            command = [sys.executable, *arguments]
            return seconds(
                lambda: subprocess.run(command, cwd=folder, env=environment, capture_output=True, check=True),
                1,
            )

        def race(line, runs, is_first=True):
            """Both sides get the bytecode that an installer writes. Only the kernels are thrown away."""
            times = []
            for _ in range(runs):
                if is_first:
                    shutil.rmtree(f"{folder}/kernels", ignore_errors=True)
                times.append(
                    (timed("-m", "weakhull", *shlex.split(line)), timed("-c", "import sklearn.tree"))
                )
            return tuple(map(min, zip(*times, strict=True)))

        michigan, *others = commands()
        yield ratio_row("Michigan, first ever run", BASELINE, *race(michigan, 5))
        firsts = {line: race(line, 2) for line in others}
        baseline = median(theirs for _, theirs in firsts.values())
        middle = median(ours for ours, _ in firsts.values())
        yield ratio_row(
            f"the median first run of the other {len(others)} commands", BASELINE, middle, baseline
        )
        for line in sorted(firsts, key=firsts.get, reverse=True)[:4]:
            short = re.sub(r"examples/| (-o|--label|--positive|--cv|--weight) \S+", "", line)
            yield ratio_row(f"`{short}`", BASELINE, firsts[line][0], baseline)
        yield ratio_row("`weakhull compile`", BASELINE, *race("compile", 1))
        yield ratio_row("Michigan after that", BASELINE, *race(michigan, 7, False))
