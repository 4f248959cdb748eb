"""Reading a graph from a file in any format."""

from collections.abc import Sequence

from weakhull.basics import InputError
from weakhull.files._formats import Format, format_of
from weakhull.files._options import Notify, PathOrDash, ReadOptions
from weakhull.files._source import opened
from weakhull.io.graphs._attribute_list import LINE
from weakhull.io.graphs._edges import EdgeList

# These say themselves where their edges run.
DOCUMENTS = (
    Format("Matrix Market", "(?i)%?%matrixmarket", "graphs._matrix_market:read_matrix_market"),
    Format("GraphML", r"<\?xml|<graphml|<!", "graphs._graphml:read_graphml"),
    Format("GML", r"(?ms).*?^\s*graph\s*\[", "graphs._gml:read_gml", (".gml",)),
    Format("in a graph format that is not read", r"(?i)\*vertices|\*network|digraph |graph \{|\{"),
)
# The readers of these also take the columns of the ends.
EDGE_LISTS = (
    Format("NetworkX's edge list", f"(?m)(?s:.*?)^{LINE}\\r?$", "graphs._attribute_list:read_attribute_list"),
    Format("an edge list", "", "graphs._edge_list:read_edge_list"),
)


def read_graph(
    source: PathOrDash, weight: str | None, options: ReadOptions, notify: Notify, ends: Sequence[str] = ()
) -> EdgeList:
    """Read a graph in any of those formats. The content tells which, not the file's name.

    `weight` names the column or edge attribute that holds the lengths, or numbers the column from 1.
    `ends` does the same for the two columns of an edge list that hold the vertices.
    """
    with opened(source) as stream:
        found = format_of(stream, DOCUMENTS + EDGE_LISTS, "Save it as GraphML or an edge list.")
        if ends and found in DOCUMENTS:
            raise InputError(
                f"{stream.name} is no edge list, and says itself where its edges run. Drop --ends."
            )
        edges: EdgeList = found.read(stream, weight, options, notify, *[ends] * (found in EDGE_LISTS))
    return edges
