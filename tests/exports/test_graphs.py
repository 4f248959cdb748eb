"""Results as attributes of graphs, and networks of lines in and out."""

import json
import pickle
from pathlib import Path

import geopandas
import igraph
import networkx as nx
import numpy as np
import pytest
import shapely

import weakhull as wh

READERS = {"graphml": nx.read_graphml, "gexf": nx.read_gexf}


def town():
    graph = nx.MultiGraph(name="town")
    graph.add_nodes_from(
        (name, {"x": float(place), "y": 1.0, "size": place}) for place, name in enumerate("abcde")
    )
    graph.add_edges_from(
        [("a", "b"), ("a", "b"), ("b", "c"), ("c", "d"), ("d", "e")], km=1.5, kind="<lane> & co"
    )
    return graph


def test_networkx_and_igraph_keep_their_attributes():
    hull = wh.hull(wh.Graph(graph := town()), list("ace"), 1)
    found = wh.to_networkx(hull)
    assert found.nodes["c"] == {"x": 2, "y": 1, "size": 2, "weakhull_block": 1, "weakhull_inside": True}
    assert (list(found.edges(data=True)), graph.nodes["c"].keys()) == (
        list(graph.edges(data=True)),
        {"x", "y", "size"},
    )
    other = wh.to_igraph(hull)
    assert (other.vs["name"], other.vs["weakhull_block"], other.es["km"]) == (
        list("abcde"),
        [0, -1, 1, -1, 2],
        [1.5] * 5,
    )
    ring = igraph.Graph.Ring(6)
    ring.vs["colour"] = list("rgbrgb")
    model = wh.VertexClassifier(ring).fit([0, 1, 3, 4], ["in", "in", "out", "out"])
    assert wh.to_igraph(model).vs["weakhull_class"] == ["in", "in", "in", "out", "out", "in"]
    assert wh.to_networkx(model).nodes[4]["colour"] == "g"
    assert wh.to_networkx(pickle.loads(pickle.dumps(hull))).nodes["b"] == {
        "weakhull_block": -1,
        "weakhull_inside": False,
    }


@pytest.mark.parametrize("written", READERS)
@pytest.mark.parametrize("read", READERS)
def test_a_file_comes_back_with_one_more_attribute(run, read, written):
    getattr(nx, f"write_{read}")(town(), f"town.{read}")
    Path("ends.csv").write_text("vertex\na\nc\n")
    run(f"hull ends.csv --graph town.{read} --theta 2 -o model.json")
    run(f"export model.json --format {written} --graph town.{read} -o out")
    found = READERS[written]("out")
    assert dict(found.nodes(data="weakhull_block")) == dict(zip("abcde", [0, 0, 0, -1, -1], strict=True))
    assert dict(found.nodes(data="size")) == dict(zip("abcde", range(5), strict=True))
    assert [(own["km"], own["kind"]) for *_, own in found.edges(data=True)] == [(1.5, "<lane> & co")] * 5
    run(f"export model.json --format {written} -o bare")
    assert READERS[written]("bare").nodes["e"]["x"] == 4
    assert (
        igraph.Graph.Read_GraphML("out").vs["weakhull_inside"][0]
        if written == "graphml"
        else "viz" in found.nodes["a"]
    )


def test_an_edge_list_keeps_its_columns(file):
    graph = wh.read_graph(file("from,to,km,road\n1,2,3,A\n2,3,4.5,\n"), weight="km")
    assert list(wh.to_networkx(wh.hull(graph, [1], 0)).edges(data=True)) == [
        (1, 2, {"km": 3, "road": "A"}),
        (2, 3, {"km": 4.5}),
    ]


def test_attributes_that_xml_lacks_become_text():
    graph = nx.Graph([((0, 0), (0, 1), {"ids": [1, 2], "no": None, "bell": "\a", "n": np.int64(3)})])
    text = wh.export(wh.hull(wh.Graph(graph), [(0, 0)], 0), "graphml")
    assert list(nx.parse_graphml(text).edges(data=True)) == [
        ("(0, 0)", "(0, 1)", {"ids": "[1, 2]", "bell": "\ufffd", "n": 3})
    ]


def test_refusals():
    hull = wh.hull(wh.Graph([(0, 1)]), [0], 0)
    for job, message in (
        (lambda: wh.to_networkx(hull, town()), "knows no vertex"),
        (lambda: wh.export(hull, "geojson"), "no coordinates"),
        (lambda: wh.export(wh.hull(wh.Boxes(), [[0]], 0), "gexf"), "for a model in a graph"),
    ):
        with pytest.raises(wh.InputError, match=message):
            job()


def shapes(text):
    return {
        one["properties"]["part"]: shapely.geometry.shape(one["geometry"])
        for one in json.loads(text)["features"]
    }


def test_streets_with_named_ends(cases):
    Path("ends.csv").write_text("vertex\na\nc\n")
    cases("hull ends.csv --graph streets.geojson --weight length --theta 2 -o model.json --plot streets.png")
    found = shapes(cases("export model.json --format geojson").stdout)
    assert found["vertices"].equals(shapely.MultiPoint([(8, 50), (8.01, 50), (8.02, 50)]))
    assert found["edges"].equals(shapely.LineString([(8, 50), (8.02, 50)]))


def test_a_line_may_run_against_its_edge(file):
    rows = 'u,v,wkt\na,b,"LINESTRING (0 0, 1 0)"\nb,c,"LINESTRING (1 2, 1 0)"\nb,d,"LINESTRING (1 0, 4 4)"\n'
    hull = wh.hull(wh.read_graph(file(rows), weight="length"), ["c", "d"], 7)
    assert (hull.blocks, wh.to_networkx(hull).nodes["c"]["y"]) == ([("b", "c", "d")], 2)


@pytest.mark.parametrize("name", ["lines.geojson", "lines.gpkg", "lines.shp"])
def test_streets_without_names_meet_where_they_share_a_point(run, name):
    lines = [
        [(0, 0), (1, 0), (2, 0)],
        [(1, 0), (1.2, 0.5), (1, 1)],
        [(0.5, -1), (0.5, 1)],
    ]  # the last is a bridge
    lines = [shapely.LineString(np.array(line) / 100 + (8, 0)) for line in lines]
    geopandas.GeoDataFrame({"road": list("ABC")}, geometry=lines, crs=4326).to_file(name)
    with pytest.warns(wh.WeakHullWarning, match="6 junctions"):
        graph = wh.read_graph(name, weight="length")
    assert wh.hull(graph, ["8 0"], 0).distance(["8.02 0", "8.005 0.01"]) == pytest.approx(
        [2223.9, np.inf], abs=0.1
    )
    Path("places.csv").write_text("lat,lon\n0.0001,8\n0.01005,8.01\n")
    assert (
        "11 m away"
        in run(f"hull places.csv --graph {name} --weight length --theta 3000 -o model.json").stderr
    )
    edges = shapes(run(f"export model.json --format geojson --graph {name}").stdout)["edges"]
    assert edges.equals(shapely.LineString([(8, 0), *lines[1].coords]))


@pytest.mark.parametrize(
    "cell", ["POINT (1 2)", "LINESTRING (1 2)", "LINESTRING (1 2, x 3)", "LINESTRING (1 2, 3)"]
)
def test_what_is_no_line_is_named(file, cell):
    with pytest.raises(wh.InputError, match="line 3"):
        wh.read_graph(file(f'n,wkt\n1,"LINESTRING (0 0, 1 0)"\n2,"{cell}"\n'))


@pytest.mark.parametrize("crs", [4326, 25832])
def test_a_model_of_streets_takes_places_again(run, crs):
    geopandas.read_file(Path(__file__).parents[2] / "examples/streets.geojson").to_crs(crs).to_file(
        "town.gpkg"
    )
    run("learn deliveries.csv --label on_time --positive yes --graph town.gpkg --weight length -o model.json")
    rows = [line.split(",") for line in run("predict model.json deliveries.csv").stdout.splitlines()[1:]]
    assert {(label, inside) for *_, label, inside in rows} == {("yes", "1"), ("no", "0")}
