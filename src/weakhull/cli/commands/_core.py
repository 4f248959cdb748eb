"""`weakhull core`."""

import io
from typing import Any

import numpy as np

from weakhull.basics import counted
from weakhull.cli._console import notify, say_json
from weakhull.cli._flags import Flags
from weakhull.cli._outputs import check_outputs, deliver
from weakhull.cli._summary import setting_of
from weakhull.files._options import split
from weakhull.hulls._core import core
from weakhull.io.graphs._read import read_graph
from weakhull.io.graphs._space import as_graph
from weakhull.io.tables._write_csv import write_csv
from weakhull.protocols._space import traits_of


def run(flags: Flags, **settings: Any) -> None:
    check_outputs([flags.output], [path := str(flags.graph)])
    edges = read_graph(path, flags.weight, flags.read, notify, split(flags.ends))
    graph = as_graph(edges, np.array(edges.names, object), path, notify)[0]
    found, result = core(graph, **settings), io.BytesIO()
    notify(f"The core has {len(found):,} of the {counted(len(graph), 'vertex', 'vertices')}.")
    notify(setting_of(traits_of(graph), flags))
    if flags.output or not flags.as_json:
        write_csv(result, ["vertex"], [list(found)])
        deliver(flags.output, result.getvalue())
    if flags.as_json:
        say_json({"n_vertices": len(graph), "n_core": len(found), "core": found})
