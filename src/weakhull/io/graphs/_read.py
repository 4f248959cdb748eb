"""Reading a graph from a file in any format."""

from collections.abc import Sequence

from weakhull.basics import InputError, Option
from weakhull.files._archives import opened_data
from weakhull.files._formats import GML, PAJEK, Format, after_remarks, format_of, xml_root
from weakhull.files._options import Notify, PathOrDash, ReadOptions
from weakhull.io.graphs._attribute_list import LINE
from weakhull.io.graphs._edges import EdgeList

# These say themselves where their edges run.
DOCUMENTS = (
    Format("Matrix Market", "(?i)%?%matrixmarket", "graphs._matrix_market:read_matrix_market"),
    Format("GEXF", xml_root("gexf"), "graphs._gexf:read_gexf"),
    Format("GraphML", r"<\?xml|<!|" + xml_root("graphml"), "graphs._graphml:read_graphml"),
    Format("GML", GML, "graphs._gml:read_gml", (".gml",)),
    Format("Pajek", PAJEK, "graphs._pajek:read_pajek", (".paj",), True),
    Format(
        "DIMACS",
        after_remarks("c", r"p[ \t]+[a-z]+[ \t]+\d+[ \t]+\d"),
        "graphs._dimacs:read_dimacs",
        (),
        True,
    ),
    Format(
        "graph6", r"(>>(graph|sparse)6<<)?:?[?-~]+\s*$|>>", "graphs._graph6:read_graph6", (".g6", ".s6"), True
    ),
    Format(
        "in a graph format that is not read", r'(?i)digraph |graph \{|(?!(?s:.*)"Feature|.*\}[ \t]*\n\s*\{)\{'
    ),
)
# The readers of these also take the columns of the ends.
EDGE_LISTS = (
    Format("TNTP", r"(?i)<(NUMBER OF (ZONES|NODES|LINKS)|FIRST THRU NODE)>", "graphs._tntp:read_tntp"),
    Format("NetworkX's edge list", f"(?m)(?s:.*?)^{LINE}$", "graphs._attribute_list:read_attribute_list"),
    Format(
        "METIS",
        after_remarks("%", r"\d{1,18}([ \t]+\d{1,18}){1,3}[ \t]*\n"),
        "graphs._metis:read_numbers",
        (),
        True,
    ),
    Format("an edge list", "", "graphs._edge_list:read_edge_list"),
)
_KML = Format("KML", xml_root("kml"), "graphs._edge_list:read_edge_list")


def read_graph(
    source: PathOrDash, weight: str | None, options: ReadOptions, notify: Notify, ends: Sequence[str] = ()
) -> EdgeList:
    """Read a graph in any of those formats. The content tells which, not the file's name.

    `weight` names the column or edge attribute that holds the lengths, or numbers the column from 1.
    `ends` does the same for the two columns of an edge list that hold the vertices.
    """
    with opened_data(source, options, notify) as (stream, options):
        found = format_of(
            stream, (_KML, *DOCUMENTS, *EDGE_LISTS), options, "Save it as GraphML or an edge list."
        )
        if ends and found in DOCUMENTS:
            raise InputError(
                f"{stream.name} is no edge list, and says itself where its edges run.",
                advice="Drop " + Option("ends") + ".",
            )
        if found is _KML or (options.where and found in EDGE_LISTS[-2:]):  # rows of numbers are then a table
            found = EDGE_LISTS[-1]
        else:
            options.need_no_where(stream.name)
        if found in EDGE_LISTS:
            edges: EdgeList = found.read(stream, weight, options, notify, ends)
        else:
            edges = found.read(stream, weight, options, notify)
        if edges.lines is None:
            options.streets.need_none(stream.name)
    return edges
