"""The study's tables, beside the values that the paper gives."""

import statistics
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

from weakhull.study._protocol import Row

# Stadtländer, Horváth and Wrobel, "Learning weakly convex sets in metric spaces": the graphs kept (of 3,000
# grids or 500 Delaunay graphs), and the mean and deviation of their diameters and densities (in 1/1000).
_PUBLISHED = {
    ("grid", 2500): (845, 3000, (100.77, 22.88), (1.037, 0.16404)),
    ("grid", 5625): (594, 3000, (137.40, 31.68), (0.495, 0.08784)),
    ("grid", 10_000): (400, 3000, (173.63, 41.01), (0.308, 0.05722)),
    ("delaunay", 2500): (130, 500, (56.10, 1.16), (2.274, 0.00108)),
    ("delaunay", 5625): (180, 500, (84.04, 1.32), (1.012, 0.00023)),
    ("delaunay", 10_000): (178, 500, (112.45, 1.52), (0.570, 0.00009)),
}
_PUBLISHED_ONE_BLOCK = 0.644
_SHOWN_EXAMPLES = (10, 20, 40, 100)
_NOTHING = "–"


def grouped(rows: Iterable[Row], *names: str) -> dict[tuple[Any, ...], list[Row]]:
    groups = defaultdict(list)
    for row in rows:
        groups[tuple(row[name] for name in names)].append(row)
    return dict(groups)


def spread(rows: Sequence[Row], name: str) -> tuple[float, float]:
    """The mean and the sample standard deviation, which is 0 for one row."""
    values = [row[name] for row in rows]
    return statistics.fmean(values), statistics.stdev(values) if len(values) > 1 else 0.0


def summary(graphs: Sequence[Row], tasks: Sequence[Row]) -> str:
    """The tables as Markdown."""
    parts = [f"Graphs drawn: {len(graphs):,}. Learning tasks: {len(tasks):,}.", _graph_table(graphs)]
    if targets := [row for row in graphs if row["kept"] and row["family"] != "weighted-delaunay"]:
        parts.append(
            f"Targets of one block, among the unweighted graphs kept: {_one_block(targets)} "
            f"(paper: {_PUBLISHED_ONE_BLOCK:.1%})."
        )
    if tasks:
        parts += ["Mean accuracy by examples per class, and over all tasks:", _task_table(tasks)]
    return "\n\n".join(parts) + "\n"


def _one_block(kept: Sequence[Row]) -> str:
    return f"{sum(row['target_blocks'] == 1 for row in kept) / len(kept):.1%}"


def _cells(kept: int, drawn: int, diameter: tuple[float, float], density: tuple[float, float]) -> list[str]:
    return [
        f"{kept:,} of {drawn:,} ({kept / drawn:.0%})",
        "{:.2f} ± {:.2f}".format(*diameter),
        "{:.3f} ± {:.5f}".format(*density),
    ]


def _graph_table(graphs: Sequence[Row]) -> str:
    lines = [["family", "size", "source", "graphs kept", "diameter", "density (1/1000)", "one block"]]
    for (family, size), drawn in grouped(graphs, "family", "size").items():
        cells = [f"0 of {len(drawn):,} (0%)", _NOTHING, _NOTHING, _NOTHING]
        if kept := [row for row in drawn if row["kept"]]:
            mean, deviation = spread(kept, "density")
            cells = _cells(len(kept), len(drawn), spread(kept, "diameter"), (1000 * mean, 1000 * deviation))
            cells.append(_one_block(kept))
        lines.append([family, f"{size:,}", "weakhull", *cells])
        if (family, size) in _PUBLISHED:
            lines.append(["", "", "paper", *_cells(*_PUBLISHED[family, size]), _NOTHING])
    return _markdown(lines)


def _task_table(tasks: Sequence[Row]) -> str:
    lines = [["family", "size", *map(str, _SHOWN_EXAMPLES), "precision", "precision = 1", "baseline"]]
    for (family, size), rows in grouped(tasks, "family", "size").items():
        by_examples = grouped(rows, "examples_per_class")
        accuracies = [f"{spread(by_examples[count,], 'accuracy')[0]:.3f}" for count in _SHOWN_EXAMPLES]
        precision = f"{spread(rows, 'precision')[0]:.3f}"
        exact = f"{sum(row['precision'] == 1 for row in rows) / len(rows):.0%}"
        baseline = "{:.3f} ± {:.3f}".format(*spread(rows, "baseline"))
        lines.append([family, f"{size:,}", *accuracies, precision, exact, baseline])
    return _markdown(lines)


def _markdown(lines: list[list[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    ruled = [lines[0], ["-" * width for width in widths], *lines[1:]]
    return "\n".join(f"| {' | '.join(map(str.ljust, line, widths))} |" for line in ruled)
