"""`VertexClassifier` finds out which class only surrounds the others."""

import networkx as nx
import numpy as np
import pytest

import weakhull as wh

SIDE = 36
GRID = wh.Graph(nx.convert_node_labels_to_integers(nx.grid_2d_graph(SIDE, SIDE), ordering="sorted"))
EVERYONE = np.arange(SIDE**2)
X, Y = np.divmod(EVERYONE, SIDE)
PARKS = np.select(
    [(abs(X - 9) < 7) & (abs(Y - 10) < 8), (abs(X - 26) < 7) & (abs(Y - 25) < 8)], ["oak", "elm"], "town"
)
KNOWN = np.random.default_rng(0).choice(SIDE**2, 160, replace=False)


def fitted(truth=PARKS, known=KNOWN, **settings):
    return wh.VertexClassifier(GRID, **settings).fit(known, truth[known])


def test_the_class_around_two_parks_is_the_background(tmp_path):
    model, plain = fitted(), fitted(background=None)
    assert (model.background_, plain.background_) == ("town", None)
    assert [hull.n_blocks for hull in model.hulls_] == [1, 1, 0]
    assert model.score(EVERYONE, PARKS) > max(0.98, plain.score(EVERYONE, PARKS))
    assert model.score(KNOWN, PARKS[KNOWN]) == 1
    assert fitted(known=KNOWN[::-1]).predict(EVERYONE).tolist() == model.predict(EVERYONE).tolist()
    model.save(tmp_path / "model.json")
    again = wh.load(tmp_path / "model.json")
    assert (again.background_, again.predict(EVERYONE).tolist()) == ("town", model.predict(EVERYONE).tolist())


def test_two_convex_classes_have_none():
    assert fitted(X < 17).background_ is None


def test_the_user_has_the_last_word():
    assert fitted(X < 17, background=False).background_ is False
    assert "town" in fitted(outside="abstain").predict(EVERYONE).tolist()
    assert fitted(known=KNOWN[:8], background="town").background_ == "town"
    with pytest.raises(wh.InputError, match=r"one of: elm, oak, town"):
        fitted(background="city")


def test_on_the_command_line(run):
    np.savetxt("edges.txt", np.transpose(GRID.adjacency().nonzero()), "%d")
    np.savetxt(
        "known.csv", np.column_stack([KNOWN, PARKS[KNOWN]]), "%s", ",", header="vertex,use", comments=""
    )
    line = "fit known.csv --label use --graph edges.txt"
    assert "town: the background" in run(line).stdout
    assert "background" not in run(f"{line} --background none").stdout
    assert "for a graph" in run("fit loans.csv --label outcome --background none", 2).stderr
