"""The README's command, from the start of the process to its end."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks.measure import ratio_row, seconds

AIRPORTS = str(Path(__file__).parents[1] / "examples" / "airports.csv")
FLAGS = "--label state --positive MI --features longitude,latitude --space polygons -o michigan.json"


def run():
    with tempfile.TemporaryDirectory() as folder:

        def python(*arguments):
            environment = os.environ | {"NUMBA_CACHE_DIR": folder, "PYTHONPYCACHEPREFIX": folder}
            environment.pop("PYTHONDONTWRITEBYTECODE", None)
            return lambda: subprocess.run(
                [sys.executable, *arguments], cwd=folder, env=environment, capture_output=True, check=True
            )

        learn, name = python("-m", "weakhull", "learn", AIRPORTS, *FLAGS.split()), "`import sklearn.tree`"
        theirs = python("-c", "import sklearn.tree")
        # Both sides get the bytecode that an installer writes. Only the kernels are then thrown away.
        learn(), theirs()
        for path in Path(folder).rglob("*.nbc"):
            path.unlink()
        first = seconds(learn, 1)
        warm, baseline = map(
            min, zip(*((seconds(learn, 1), seconds(theirs, 1)) for _ in range(5)), strict=True)
        )
    yield ratio_row("Michigan, without the plot, warm", name, warm, baseline)
    yield ratio_row("the same, first ever run", name, first, baseline)
