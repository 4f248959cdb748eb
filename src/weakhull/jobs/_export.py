"""`weakhull export`."""

from dataclasses import dataclass

from weakhull.exports._export import export
from weakhull.files._options import Notify, ReadOptions, split
from weakhull.jobs._options import numbers_by_name
from weakhull.jobs._report import Report, data_report
from weakhull.model_files._load import load
from weakhull.protocols._abilities import Original


@dataclass(frozen=True)
class ExportOptions:
    model: str
    form: str = "rules"
    dialect: str | None = None
    otherwise: bool | None = None
    covering: bool = False
    all_streets: bool = False
    graph: str | None = None
    ends: str | None = None
    maximize: str | None = None
    minimize: str | None = None
    output: str | None = None


def run(options: ExportOptions, notify: Notify) -> Report:
    graph = _read_original(options.graph, options.ends) if options.graph else options.graph
    maximize = numbers_by_name(options.maximize, "maximize") if options.maximize else None
    minimize = numbers_by_name(options.minimize, "minimize") if options.minimize else None
    text = export(
        load(options.model),
        options.form,
        dialect=options.dialect,
        otherwise=options.otherwise,
        covering=options.covering,
        maximize=maximize,
        minimize=minimize,
        graph=graph,
        all_streets=options.all_streets,
    )
    return data_report(f"{text}\n".encode(errors="backslashreplace"), options.output)


def _read_original(path: str, ends: str | None) -> Original:
    """Its notices are about learning in it, which is done."""
    from weakhull.io.graphs._read import read_graph
    from weakhull.io.graphs._space import original_of

    edges = read_graph(path, None, ReadOptions(), lambda _: None, split(ends))
    return original_of(edges, edges.names)
