"""TNTP, DIMACS, METIS, Pajek, GEXF and graph6, against the graph that they were written from."""

import io

import networkx as nx
import numpy as np
import pytest
import scipy.sparse

import weakhull as wh

pytestmark = pytest.mark.filterwarnings("ignore::weakhull.WeakHullWarning")


def by_networkx(write):
    def text(graph):
        write(graph, stream := io.BytesIO())
        return stream.getvalue()

    return text


def arcs(graph):
    return [(u, v, length) for u, v, length in graph.to_directed().edges(data="weight")]


def counts(graph):
    return f"{len(graph)} {graph.size()}"


WRITERS = {
    "dimacs": lambda graph: (
        f"c roads\np sp {len(graph)} {2 * graph.size()}\n"
        + "".join(f"a {u} {v} {length}\n" for u, v, length in arcs(graph))
    ),
    "dimacs edges": lambda graph: (
        f"p edge {counts(graph)}\n"
        + "".join(f"e {u} {v} {length}\n" for u, v, length in graph.edges(data="weight"))
    ),
    "metis": lambda graph: (
        f"% made up\n{counts(graph)} 011 2\n"
        + "".join("7 7 " + " ".join(f"{v} {graph[u][v]['weight']}" for v in graph[u]) + "\n" for u in graph)
    ),
    "tntp": lambda graph: (
        f"<NUMBER OF LINKS> {2 * graph.size()}\n<END OF METADATA>\n~ \tInit node \tTerm node \tweight\t;\n"
        + "".join(f"\t{u}\t{v}\t{length};\n" for u, v, length in arcs(graph))
    ),
    "pajek": by_networkx(nx.write_pajek),
    "pajek matrix": lambda graph: (
        f"*Vertices {len(graph)}\n*Matrix\n"
        + "\n".join(" ".join(map(str, row)) for row in nx.to_numpy_array(graph))
    ),
    "gexf": by_networkx(nx.write_gexf),
    "gexf 1.3": lambda graph: by_networkx(nx.write_gexf)(graph).replace(
        b"www.gexf.net/1.2draft", b"gexf.net/1.3"
    ),
}


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("form", WRITERS)
def test_lengths_and_hops(file, form, seed):
    graph = nx.convert_node_labels_to_integers(nx.gnm_random_graph(15, 20, seed), 1)
    nx.set_edge_attributes(graph, {edge: 1 + sum(edge) % 7 for edge in graph.edges}, "weight")
    for weight in ("weight", None):
        found = wh.read_graph(
            file(WRITERS[form](graph)), weight=weight, vertices=list(graph) * (form == "tntp")
        )
        assert found.vertices == list(graph)
        np.testing.assert_array_equal(found.distances(), wh.Graph(graph, weight).distances())


@pytest.mark.parametrize("size", [5, 70])
@pytest.mark.parametrize("write", [nx.to_graph6_bytes, nx.to_sparse6_bytes])
@pytest.mark.parametrize("header", [False, True])
def test_graph6(file, size, write, header):
    graph = nx.gnm_random_graph(size, size, 0)
    np.testing.assert_array_equal(
        wh.read_graph(file(write(graph, header=header))).distances(), wh.Graph(graph).distances()
    )


def edges(graph):
    tails, heads = scipy.sparse.triu(graph.adjacency()).nonzero()
    return " ".join(
        f"{graph.vertices[u]}{graph.vertices[v]}" for u, v in sorted(zip(tails, heads, strict=True))
    )


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("4 2\n3\n\n1 4\n3\n", "13 34"),  # METIS, with a vertex that has no neighbour
        ("3 3\n2 3\n1 3\n1 2\n", "12 13 23"),
        ("3 1\n1 2\n2 4\n", "12 13 24"),  # an edge list
        ("4 5\n1 2\n2 3\n3 4\n4 1\n1 3\n", "12 13 14 23 34"),  # under its counts
        ("c PACE\np tw 3 2\n1 2\n2 3\n", "12 23"),
        (
            '*Vertices 4\n1 "a"\n2 "b b"\n3 c\n4 d\n*Arcs\n*Edgeslist\n1 2 3\n*Arcs :1 "x"\n3 4 c Red\n',
            "ab b ac cd",
        ),
        ('*Vertices 3\n1 "a"\n2 "a"\n3 "b"\n*Edges\n1 3\n', "13"),
    ],
)
def test_edges(file, text, expected):
    assert edges(wh.read_graph(file(text))) == expected


def test_a_first_line_that_may_be_counts_is_pointed_out(file):
    with pytest.warns(wh.WeakHullWarning, match="If it counts the vertices and edges, pass skip_lines"):
        assert edges(wh.read_graph(file("3 2\n1 2\n1 3\n"))) == "12 13 23"
    assert edges(wh.read_graph(file("4 4\n2 4\n1 3\n2 4\n1 3\n"), ends="1,2")) == "13 24"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("p sp 3 2\na 1 2 5\n", "declares 2 edges but has 1"),
        ("p sp 3 1\na 1 4 5\n", "line 2 names the vertex 4"),
        ("p sp 3 1\na 1 2 -5\n", "line 2: .* the length '-5'"),
        ("p sp 3 1\na 1 x 5\n", "line 2: .* is not an edge"),
        ("p sp 99999999999 1\na 1 2 5\n", "vertices with no edge"),
        ("3 2 1\n2 5\n1 5 3\n2 5\n", "line 3: .* declared format"),
        ("3 3\n2 3\n1\n1\n", "declares 6 ends of edges but has 4"),
        ("3 2\n2 3\n3\n1\n", "only one of its ends"),
        ("*Vertices 2\n*Edges\n1 3 1\n", "line 3 names the vertex 3"),
        ("*Vertices 2\n*Edges\n1 2 1\n*Vertices 2\n", "line 4: .* one network"),
        ("*Vertices 99999999999\n", "vertices with no edge"),
        ("<NUMBER OF LINKS> 2\n<END OF METADATA>\n1 2 3 4 ;\n", "declares 2 links but has 1"),
        (">>graph6<<Ch\nCh\n", "one graph a file"),
        ('<!DOCTYPE gexf [<!ENTITY a "b">]><gexf></gexf>', "entity"),
        ("<gexf>" + "<a>" * 70 + "</a>" * 70 + "</gexf>", "64 levels"),
    ],
)
def test_refusals(file, text, message):
    with pytest.raises(wh.InputError, match=message):
        wh.read_graph(file(text), weight="weight")


def test_a_small_sparse6_cannot_claim_billions_of_vertices(file):
    with pytest.raises(wh.InputError, match="vertices with no edge"):
        wh.read_graph(file(":~~~~~~~~\n"))


@pytest.mark.parametrize("write", [nx.write_gexf, nx.write_graphml, nx.write_gml])
def test_labels_from_attributes(file, write):
    graph = nx.relabel_nodes(nx.karate_club_graph(), "m{}".format)
    names, clubs = wh.read_table(file(by_networkx(write)(graph)), label="club", vertex="vertex")
    assert dict(zip(names, clubs, strict=True)) == dict(graph.nodes(data="club"))


def test_labels_from_a_pajek_partition(file):
    path = file('*Network n\n*Vertices 2\n1 "a"\n2 "b"\n*Edges\n1 2\n*Partition side\n*Vertices 2\n7\n8\n')
    assert [list(part) for part in wh.read_table(path, label="side", vertex="vertex")] == [
        ["a", "b"],
        ["7", "8"],
    ]


def test_lengths_held_as_text_or_in_single_precision():
    graph = nx.Graph([(0, 1, {"km": "0.1"}), (1, 2, {"km": "0.2"}), (0, 2, {"km": "0.3"})])
    single = scipy.sparse.csr_array(np.array([[0, 0.1, 0.3], [0.1, 0, 0.2], [0.3, 0.2, 0]], np.float32))
    assert wh.interval(wh.Graph(graph, "km"), 0, 2) == wh.interval(wh.Graph(single, True), 0, 2) == (0, 1, 2)
    graph.edges[0, 1]["km"] = "far"
    with pytest.raises(wh.InputError, match="the text 'far'"):
        wh.Graph(graph, "km")


@pytest.mark.filterwarnings("error::weakhull.WeakHullWarning")
@pytest.mark.parametrize(
    ("name", "edges"), [("matrix.net", "3 vertices and 2 edges"), ("two-mode.net", "5 vertices and 4 edges")]
)
def test_pajeks_matrices(cases, name, edges):
    assert edges in repr(wh.read_graph(name))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("*Vertices 5 2\n*Matrix\n1 0 1\n", "6 cells in its matrix but has 3"),
        ("*Vertices 2 5\n", "line 1: .* first mode"),
    ],
)
def test_a_two_mode_network_that_does_not_add_up(file, text, message):
    with pytest.raises(wh.InputError, match=message):
        wh.read_graph(file(text))
