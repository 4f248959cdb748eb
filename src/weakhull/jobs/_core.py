"""`weakhull core`."""

import io
import math
from dataclasses import dataclass, field, replace

import numpy as np

from weakhull.basics import counted
from weakhull.files._options import Notify, ReadOptions, split
from weakhull.hulls._core import core
from weakhull.io.graphs._read import read_graph
from weakhull.io.graphs._space import as_graph
from weakhull.io.tables._write_csv import write_csv
from weakhull.jobs._report import Report, data_report
from weakhull.jobs._space_lines import graph_line


@dataclass(frozen=True)
class CoreOptions:
    graph: str
    read: ReadOptions = field(default_factory=ReadOptions)
    weight: str | None = None
    ends: str | None = None
    theta: float = math.inf
    seed: int = 0
    size: int = 10
    output: str | None = None
    as_json: bool = False


def run(options: CoreOptions, notify: Notify) -> Report:
    path = options.graph
    edges = read_graph(path, options.weight, options.read, notify, split(options.ends))
    graph, _ = as_graph(edges, np.array(edges.names, object), path, notify)
    found = core(graph, theta=options.theta, seed=options.seed, size=options.size)
    notify(f"The core has {len(found):,} of the {counted(len(graph), 'vertex', 'vertices')}.")
    notify(graph_line(graph, path, options.weight))

    facts = {"n_vertices": len(graph), "n_core": len(found), "core": found} if options.as_json else None
    if options.as_json and not options.output:
        return Report(facts=facts)
    stream = io.BytesIO()
    write_csv(stream, ["vertex"], [list(found)])
    return replace(data_report(stream.getvalue(), options.output), facts=facts)
