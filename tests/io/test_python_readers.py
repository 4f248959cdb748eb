"""`read_table`, `read_graph` and `read_matrix`, and their results in `learn` and the estimators."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from sklearn.model_selection import cross_val_score

import weakhull as wh

pytestmark = pytest.mark.usefixtures("run")
QUIET = pytest.mark.filterwarnings("ignore::weakhull.WeakHullWarning")


def file(text, name="table.csv", encoding="utf-8"):
    Path(name).write_text(text, encoding)
    return name


@QUIET
def test_a_table_gives_the_rules_that_the_command_gives(run):
    X, y = wh.read_table("penguins.csv", label="Species")
    run("fit penguins.csv --label species -o model.json")
    assert wh.WeaklyConvexClassifier().fit(X, y).blocks_ == wh.load("model.json").blocks_
    assert cross_val_score(wh.WeaklyConvexClassifier(cv=0), X, y, cv=3).mean() > 0.9


@QUIET
def test_a_whole_table_is_indexed_like_a_frame():
    table = wh.read_table("airports.csv")
    places, michigan = table[["longitude", "latitude"]], table["state"] == "MI"
    hull = wh.learn(wh.Polygons(), places[michigan], places[~michigan])
    assert (hull.n_blocks, hull.columns) == (4, ("longitude", "latitude"))
    assert hull.contains(table).tolist() == michigan.tolist()
    assert pd.DataFrame(table).shape == (3376, 7)


def test_each_kind_of_column():
    text = "id;Größe;open;zip;note\n9007199254740993;1,5;yes;007;a\n2;;no;010;a\n3;1.200,5;;007;\n"
    table = wh.read_table(file(text, encoding="utf-16"))
    assert table["id"].tolist() == [9007199254740993, 2, 3]
    np.testing.assert_array_equal(table["Größe"], [1.5, np.nan, 1200.5])
    assert table[["open", "zip", "note"]].tolist() == [
        (True, "007", "a"),
        (False, "010", "a"),
        (None, "007", None),
    ]
    assert wh.read_table("table.csv", categorical=["ID"])["id"][1] == "2"
    with pytest.warns(wh.WeakHullWarning, match="Left out 2 rows with a missing feature: line 3, line 4"):
        assert len(wh.read_table("table.csv", drop_missing=True)) == 1


def test_flags_are_keywords():
    name = file("a title\n-999|2\n3|4\n")
    table = wh.read_table(name, skip_lines=1, header=False, delimiter="pipe", missing=-999, features=[2, 1])
    np.testing.assert_array_equal(table.tolist(), [(2, np.nan), (4, 3)])
    with pytest.raises(wh.InputError, match="Did you mean 'skip_lines'"):
        wh.read_table(name, skiplines=1)
    with pytest.raises(wh.InputError, match="Give label too"):
        wh.read_table(name, positive="a")


def test_messages_name_keywords_and_point_at_the_caller():
    with pytest.raises(
        wh.InputError, match=r"line 2.*Pass decimal='comma' for the first, or decimal='point'"
    ):
        wh.read_table(file('x,y\n"1,234",2\n'))
    with pytest.raises(wh.InputError, match="'--x' in column"):
        wh.read_table(file("x,y\n1,2\n3,4\n--x,5\n"))
    with pytest.warns(wh.WeakHullWarning, match="pass header=True") as caught:
        wh.read_table(file("1,2\n3,4\n"))
    assert caught[0].filename == __file__


def test_a_graph_with_its_labels(run):
    members, officer = wh.read_table("karate-members.csv", label="club", positive="officer", vertex="member")
    hull = wh.learn(wh.read_graph("karate-friendships.csv"), members[officer], members[~officer])
    run(
        "learn karate-members.csv --label club --positive Officer --graph karate-friendships.csv -o model.json"
    )
    assert [tuple(map(str, block)) for block in hull.blocks] == wh.load("model.json").blocks
    assert hull.contains(wh.read_table("karate-members.csv")["member"]).tolist() == officer.tolist()


def test_a_graphs_flags_and_names():
    name = file("# Directed graph\nkm,a,b\n2,007,7\n0.5,7,x\n")
    with pytest.warns(wh.WeakHullWarning, match="directed graph"):
        graph = wh.read_graph(name, weight="km", ends=["a", "b"], vertices=["far"])
    assert wh.hull(graph, ["007"], 0).distance(["7", "x", "far"]).tolist() == [2, 2.5, np.inf]
    assert wh.read_graph(file("1 2 5\n2 10 5\n"), weight=3, vertices=[4]).vertices == [1, 2, 4, 10]


@pytest.mark.parametrize("names", [["q", "p", "r"], [3, 1, 2]])
def test_a_matrix_goes_by_its_names(run, names):
    pd.DataFrame([[0, 1, 9], [1, 0, 9], [9, 9, 0]], names, names).to_csv("km.csv")
    space = wh.read_matrix("km.csv", epsilon=0.5)
    hull = wh.learn(space, names[:2], names[2:])
    assert (space.names, space.epsilon, hull.blocks) == (names, 0.5, [tuple(names[:2])])
    with pytest.raises(wh.InputError, match="0, which is not a point of the matrix"):
        hull.contains([0])
    assert wh.VertexClassifier(space).fit(names[1:], ["a", "b"]).predict(names).tolist() == ["a", "a", "b"]
    hull.save("model.json")
    assert wh.load("model.json").distance(names).tolist() == [0, 0, 9]
    rows = run("predict model.json -", stdin="name\n" + "".join(f"{name}\n" for name in names[::-1]))
    assert [row[-1] for row in rows.stdout.split()[1:]] == ["0", "1", "1"]


def test_a_matrix_without_names_goes_by_rows():
    np.save("km.npy", [1.0, 2.0, 1.0])
    assert wh.hull(wh.read_matrix("km.npy"), [0, 2], 2).blocks == [(0, 1, 2)]
    with pytest.raises(wh.InputError, match="Give as many names, all different"):
        wh.FiniteMetric([1, 2, 1], names="aab")
