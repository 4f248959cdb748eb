"""The table of export formats."""

import inspect
from collections.abc import Mapping
from pkgutil import resolve_name
from typing import TYPE_CHECKING, Any

from weakhull.basics import ForCommands, InputError, Option, _arguments, warn

if TYPE_CHECKING:
    from weakhull.protocols._model import Model

# Each takes a `Model` and gives text. It is imported on first use, so that `--help` can list them at no cost.
WRITERS = {
    "rules": "weakhull.exports._export:write_text",
    "sql": "weakhull.exports._sql:write_sql",
    "geojson": "weakhull.exports._geojson:write_geojson",
    "wkt": "weakhull.exports._wkt:write_wkt",
    "pla": "weakhull.exports._pla:write_pla",
    "lp": "weakhull.exports._lp:write_lp",
    "graphml": "weakhull.exports._graphs:write_graphml",
    "gexf": "weakhull.exports._graphs:write_gexf",
}


def write_text(model: "Model") -> str:
    return model.text()


def _format_for(option: str) -> str:
    takers = (
        name for name, home in WRITERS.items() if option in inspect.signature(resolve_name(home)).parameters
    )
    return " or ".join(takers)


def export(
    model: Any,
    format: str,
    *,
    dialect: str | None = None,
    otherwise: bool | None = None,
    covering: bool = False,
    maximize: Mapping[str, float] | None = None,
    minimize: Mapping[str, float] | None = None,
    graph: Any = None,
    positions: Any = None,
    all_streets: bool = False,
) -> str:
    """Write a hull or a fitted classifier as text for another tool.

    Parameters
    ----------
    model : Hull, Hulls, WeaklyConvexClassifier or VertexClassifier
        What to export.
    format : {"rules", "sql", "geojson", "wkt", "pla", "lp", "graphml", "gexf"}
        "rules" is for reading. "sql" is one expression that gives a row's label (1 for a hull) or NULL.
        "geojson" and "wkt" are for blocks in the plane. "pla" is a DNF in the Berkeley format.
        "lp" is a hull as constraints for a solver, with one binary variable for each block.
        For a model in a graph, "graphml" and "gexf" have the attributes of `to_networkx`, and "geojson" has each
        block's vertices and edges.
    dialect : str, optional
        For SQL, the engine by its name in sqlglot, such as "mysql", "spark" or "bigquery". The default is
        standard SQL, for SQLite, DuckDB and PostgreSQL.
    otherwise : bool, optional
        For SQL, whether a row that meets no rule gets the class of the model's otherwise, as in `predict`. If not,
        it gets NULL. The default is NULL, with a warning.
    covering : bool, default False
        For GeoJSON and WKT, as in `Hull.to_shapely`.
    maximize, minimize : dict, optional
        For LP, a linear objective: the factor of each column, by name.
    graph : networkx.Graph or igraph.Graph, optional
        For a model in a graph, as in `to_networkx`.
    positions : dict or array of shape (n, 2), optional
        For GeoJSON, the (x, y) of each vertex. The default is the graph's own coordinates.
    all_streets : bool, default False
        For GeoJSON of a classifier on streets: every street with its class, in place of the blocks. A street whose
        ends differ is cut in the middle, as `predict` does.

    Returns
    -------
    str
        The text, with no line end after its last line.

    Raises
    ------
    InputError
        The model is not fitted, or its blocks have no form in that format.

    Examples
    --------
    >>> import weakhull as wh
    >>> wh.export(wh.hull(wh.Polygons(), [[0, 0], [1, 0], [5, 5]], theta=1), "wkt")
    'GEOMETRYCOLLECTION (LINESTRING (0 0, 1 0), POINT (5 5))'
    """
    from weakhull.protocols._model import as_model

    write = resolve_name(WRITERS[_arguments.one_of(format, "format", list(WRITERS))])
    options: dict[str, Any] = {
        "dialect": dialect,
        "covering": covering,
        "all_streets": all_streets,
        "maximize": maximize,
        "minimize": minimize,
    }
    given = {name: value for name, value in options.items() if value}
    options = {"otherwise": otherwise, "graph": graph, "positions": positions}
    given |= {name: value for name, value in options.items() if value is not None}
    if unused := [name for name in given if name not in inspect.signature(write).parameters]:
        raise InputError(
            f"The format {format} takes no {unused[0]}.",
            advice=f"Drop it, or choose the format {_format_for(unused[0])}.",
        )
    if (exported := as_model(model, "exported")).formats and format not in exported.formats:
        raise InputError(
            f"The format {format} holds one hull, and this model has several.",
            advice=f"Use {' or '.join(exported.formats[:2])}. Or export one hull: in Python model[name]"
            + ForCommands(", and on the command line one made with " + Option("where"))
            + ".",
        )
    if format == "lp" and exported.caution_for_solvers:
        warn(exported.caution_for_solvers)
    if exported.caution:
        warn(exported.caution)
    return str(write(exported, **given))
