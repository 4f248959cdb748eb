"""Graphs in each format."""

import gzip
import io

import igraph
import networkx as nx
import pytest
import scipy.io
import scipy.sparse
from messages import Notices, refused

from weakhull.files._options import ReadOptions
from weakhull.io.graphs._read import read_graph

EDGES = [("1", "2", 0.5), ("2", "3", 1e-05), ("3", "4", 2.0)]
PLAIN = "1 2 0.5\n2 3 1e-05\n3 4 2\n"
GRAPHML = """<?xml version="1.0" encoding="UTF-8"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
<key id="w" for="edge" attr.name="km" attr.type="double"><default>2</default></key>
<graph edgedefault="undirected">
<edge id="e" source="1" target="2"><data key="w">0.5</data></edge>
<edge id="e" source="2" target="3"><data key="w">1e-05</data></edge>
<edge id="e" source="3" target="4"/>
</graph></graphml>"""
GML = """Creator "graph [ 1e5"
graph [ node [ id 1 ] node [ id 2 ] node [ id 3 ] node [ id 4 ]
edge [ source 1 target 2 km 0.5 ]
edge [ source 2 target 3 km 1e-05 ]
edge [ source 3 target 4 km 2 ] ]"""
MARKET = "%%MatrixMarket matrix coordinate real symmetric\n% note\n4 4 3\n2 1 0.5\n3 2 1e-05\n\n4 3 2\n"


def graph_of(path, weight=None, notify=print):
    return read_graph(path, weight, ReadOptions(), notify)


def triples(graph):
    ends = [sorted(graph.names[end] for end in edge) for edge in graph.edges]
    return sorted((*pair, length) for pair, length in zip(ends, graph.lengths.tolist(), strict=True))


@pytest.mark.parametrize(
    ("content", "weight"),
    [
        (PLAIN, "3"),
        (gzip.compress(PLAIN.encode(), mtime=0), "3"),
        (PLAIN.replace(" ", "\t", 3), "3"),
        ("% sym\n% 3 4 4\n" + PLAIN.replace("\n2", "\n# a b\n2"), "3"),
        ("# Nodes: 4\n# From\tTo\tkm\n" + PLAIN.replace(" ", "\t"), "km"),
        ("a,b,KM\n" + PLAIN.replace(" ", ","), "km"),
        ("a;b;km\n" + PLAIN.replace(" ", ";").replace(".", ","), "3"),
        ("km,Target,Source\n0.5,2,1\n1e-05,3,2\n2,4,3\n", "km"),
        (",a,b,km\n0,1,2,0.5\n1, 2 ,3,1e-05\n2,3,4,2\n", "km"),
        ("1 2 {'km': 0.5}\n2 3 {'km': 1e-05, 'name': 'a b'}\n3 4 {'km': 2}\n", "km"),
        (GRAPHML, "km"),
        (GRAPHML.replace("UTF-8", "UTF-16").encode("utf-16"), "KM"),
        (GRAPHML.replace(' xmlns="http://graphml.graphdrawing.org/xmlns"', ""), "km"),
        (GML, "km"),
        (GML.replace("\n", "\r\n").encode("utf-8-sig"), "km"),
        (MARKET, "value"),
    ],
)
def test_every_form_gives_the_same_graph(file, content, weight):
    notices = Notices()
    graph = graph_of(file(content), weight, notices.append)
    assert (triples(graph), sorted(graph.names), graph.directed) == (EDGES, list("1234"), False)
    assert all("comment line" in notice for notice in notices)
    assert graph_of(file(content)).lengths is None


def test_names_stay_text_and_a_large_one_is_only_a_name(file):
    graph = graph_of(file("source,target\n007,7\n9999999999,NA\ne\u0301,é\nNA,na\n"))
    assert [[graph.names[end] for end in edge] for edge in graph.edges] == [
        ["007", "7"],
        ["9999999999", "NA"],
        ["é", "é"],
        ["NA", "na"],
    ]
    assert len(graph.names) == 6


@pytest.mark.parametrize(
    ("content", "n_edges", "flag"),
    [
        ("ann bob\nbob cy\n", 2, None),
        ("from to\nann bob\nbob cy\n", 2, None),
        ("ann bob\ncy di\n", 2, "--header"),
        ("0 1\n", 1, None),
        ("#a #b\n#b #c\n", 2, None),
        ("Ann Lee\tBo Ek\nBo Ek\tCy Young\n", 2, None),
        ("a,b,km\n1,2,3\n", 1, "--weight"),
        ("from,to\nAnn,Bo\nann,Cy\n", 2, "look alike"),
    ],
)
def test_the_first_row_of_an_edge_list(file, content, n_edges, flag):
    notices = Notices()
    assert len(graph_of(file(content), notify=notices.append).edges) == n_edges
    assert [flag in notice for notice in notices] == ([True] if flag else [])


@pytest.mark.parametrize(
    "content",
    [
        "# Directed graph (each unordered pair of nodes is saved once)\n1\t2\n",
        GRAPHML.replace("undirected", "directed"),
        GML.replace("graph [ node", "graph [ directed 1 node"),
        MARKET.replace("symmetric", "general"),
    ],
)
def test_declared_direction(file, content):
    assert graph_of(file(content)).directed


@pytest.mark.parametrize("form", ["gml", "graphml"])
@pytest.mark.parametrize("library", ["networkx", "igraph"])
def test_documents_that_libraries_write(tmp_path, form, library):
    graph = nx.MultiGraph()
    graph.add_nodes_from((name, {"x": float(x), "y": -1.0, "name": name}) for x, name in enumerate("abc"))
    graph.add_weighted_edges_from([("a", "b", 1e-7), ("a", "b", 2.0)])
    path = str(tmp_path / "graph")
    if library == "igraph":
        copy = igraph.Graph.from_networkx(graph)
        del copy.vs["_nx_name"], copy.es["_nx_multiedge_key"]
        copy.write(path, form)
    else:
        getattr(nx, f"write_{form}")(graph, path)
    read = graph_of(path, "weight")
    assert triples(read) == [("a", "b", 1e-7), ("a", "b", 2.0)]
    assert read.names == ["a", "b", "c"]
    assert read.coordinates.tolist() == [[0, -1], [1, -1], [2, -1]]


def test_a_matrix_that_scipy_writes_keeps_lone_vertices(file):
    stream = io.BytesIO()
    scipy.io.mmwrite(stream, scipy.sparse.coo_array(([3, 3], ([0, 1], [1, 0])), (3, 3)), symmetry="general")
    graph = graph_of(file(stream.getvalue()), "3")
    assert (graph.names, graph.lengths.tolist(), graph.directed) == (["1", "2", "3"], [3, 3], False)


@pytest.mark.parametrize("length", ["-1", "NAN", "INF"])
@pytest.mark.parametrize(
    ("content", "line"), [("a b km\n" + PLAIN, 3), (GRAPHML, 6), (GML, 4), (MARKET, 5)], ids=range(4)
)
def test_a_bad_length_is_named_with_its_line(file, content, line, length):
    with refused(f"(?i)line {line}: the edge from '[23]' to '[23]' .* '{length}'"):
        graph_of(file(content.replace("1e-05", length)), "km")


@pytest.mark.parametrize(
    ("content", "weight", "message"),
    [
        ("a,b,km\n1,2,3\n2,3,\n", "km", "line 3: .* has no length"),
        ("a,b,miles\n1,2,3\n", "mile", "Did you mean 'miles'"),
        ("a,b\n1,2\n", "2", "holds vertices"),
        ("a,b\n1,2\n3, \n", None, "line 3: an edge has an empty end"),
        ("source,target\n", None, "no edges"),
        ("1\n2\n", None, "one column"),
        ("0 1 1 0\n1 0 1 0\n1 1 0 1\n0 0 1 0\n", None, "square matrix"),
        ("digraph {a -> b}\n", None, "GraphML or an edge list"),
        (GRAPHML, "kn", "no attribute 'kn'.*'km'"),
        (GRAPHML.replace("0.5", "far"), "km", "line 5: .*'far'"),
        (GRAPHML.replace(' target="4"', ""), None, "one end"),
        (GRAPHML[:-20], None, "GraphML: .*line 7"),
        (GML.replace(" km 2", ""), "km", "line 5: .* has no length"),
        (GML.replace("target 4", "target 5"), None, "undefined target 5"),
        (MARKET.replace("0.5", "0,5"), None, "line 4: '2 1 0,5'"),
        (MARKET.replace("4 3 2", "5 3 2"), None, "(?i)line 7"),
        (MARKET.replace("4 3 2\n", ""), None, "declares 3 entries but has 2"),
        (MARKET.replace("4 4 3", "4 5 3"), None, "square"),
        (MARKET.replace("coordinate", "array"), None, "sparse"),
        (MARKET.replace("real", "pattern"), "3", "no lengths"),
    ],
)
def test_graph_refusals(file, content, weight, message):
    with refused(message):
        graph_of(file(content), weight)
