"""How fast files are read and written: against pandas, and against a tenth of the rows."""

import io
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.csv

from benchmarks.measure import ratio_row, seconds
from weakhull.files._options import ReadOptions
from weakhull.io.graphs._read import read_graph
from weakhull.io.tables._read import read_table
from weakhull.io.tables._write_csv import write_table

ROWS = 1_000_000
FEATURES = ["a", "b", "c", "d"]

# A process of its own, since a peak cannot be reset. Reading a tiny file first keeps imports out of it.
# Linux lets a child inherit its parent's ru_maxrss, so there the peak comes from /proc.
PEAK_MEMORY = """
import pathlib, re, resource, sys
from weakhull.files._options import ReadOptions
from weakhull.io.tables._read import read_table, stream_table

def peak_after(path):
    read = stream_table if sys.argv[1] == "stream" else lambda *arguments: [read_table(*arguments)]
    for table in read(path, ReadOptions(), print):
        columns = [table.numbers(name) for name in "abcd"], table.labels("label")
    status = pathlib.Path("/proc/self/status")
    if status.exists():
        return 1024 * int(re.search(r"VmHWM:\\s*(\\d+)", status.read_text())[1])
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss

before = peak_after(sys.argv[2])
print(peak_after(sys.argv[3]) - before)
"""


def save(path: Path, columns: dict[str, np.ndarray]) -> Path:
    pyarrow.csv.write_csv(pa.table(columns), path, pyarrow.csv.WriteOptions(quoting_style="none"))
    return path


def save_points(path: Path, rows: int) -> Path:
    rng = np.random.default_rng(0)
    columns = {name: rng.normal(0, 100, rows).round(6) for name in FEATURES}
    return save(path, columns | {"label": rng.choice(["oak", "beech", "spruce"], rows)})


def read_points(path: Path) -> object:
    table = read_table(path, ReadOptions(), print)
    return [table.numbers(name) for name in FEATURES], table.labels("label")


def megabytes(mode: str, tiny: Path, path: Path) -> float:
    command = [sys.executable, "-c", PEAK_MEMORY, mode, str(tiny), str(path)]
    return int(subprocess.run(command, capture_output=True, check=True).stdout) / 1e6


def run():
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        tiny, small, large = (save_points(folder / f"{n}.csv", n) for n in (100, ROWS // 10, ROWS))
        reading, memory = seconds(lambda: read_points(large)), megabytes("whole", tiny, large)
        job, tenth = "a CSV of 10⁶ rows, four numbers and a label", "a tenth of the rows"
        yield ratio_row(job, "`pandas.read_csv`", reading, seconds(lambda: pd.read_csv(large)))
        yield ratio_row("the same", tenth, reading, seconds(lambda: read_points(small)))
        yield ratio_row("the same, peak MB", tenth, memory, megabytes("whole", tiny, small))
        yield ratio_row("the same in parts, peak MB", "read whole", megabytes("stream", tiny, large), memory)

        table, frame = read_table(large, ReadOptions(), print), pd.read_csv(large, dtype=str)
        extra = {"prediction": ["oak"] * ROWS}
        ours = seconds(lambda: write_table(io.BytesIO(), table, extra))
        theirs = seconds(lambda: frame.assign(**extra).to_csv(io.BytesIO(), index=False))
        yield ratio_row("writing it with predictions", "`DataFrame.to_csv`", ours, theirs)

        rng = np.random.default_rng(1)
        ends = {end: rng.integers(0, ROWS, 3 * ROWS) for end in ("source", "target")}
        edges = save(folder / "edges.csv", ends | {"km": rng.random(3 * ROWS).round(3)})
        ours = seconds(lambda: read_graph(edges, "km", ReadOptions(), print))
        theirs = seconds(lambda: pd.factorize(pd.read_csv(edges)[["source", "target"]].to_numpy().ravel()))
        yield ratio_row(
            "3 × 10⁶ weighted edges, names as text", "`read_csv` and `factorize`, as integers", ours, theirs
        )
