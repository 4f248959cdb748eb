"""Errors and notices have fields, and only a command spells a setting as a flag."""

import ast
import math
import pickle
import re
from pathlib import Path

import pytest

import weakhull as wh

SOURCE = Path(wh.__file__).parent


def test_a_bad_cell_has_its_row_and_column():
    with pytest.raises(wh.InputError) as caught:
        wh.hull("boxes", {"age": [1, 2, 3], "dose": [1, math.nan, 3]}, 1)
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.row, error.column, error.option) == (1, "dose", None)
    assert str(error) == f"Row 1, column 'dose' of the points is nan. {error.advice}"
    assert error.advice == "Coordinates must be finite: drop that row, or fill in a value."


def test_a_group_counts_rows_among_all_points():
    with pytest.warns(wh.WeakHullWarning, match="Row 3 of the points is 9") as caught:
        wh.hull(wh.Graph([(0, 1)]), [0, 1, 0, 9], 1, by=["a", "a", "b", "b"])
    assert caught[0].message.row == 3


def test_a_setting_is_named_whether_it_is_at_fault_or_the_way_out():
    with pytest.raises(wh.InputError) as caught:
        wh.hull("boxes", [[0]], -1)
    assert caught.value.option == "theta"
    with pytest.raises(wh.NoConsistentHull) as caught:
        wh.learn("boxes", [[0], [2]], [[1]], tau=5)
    assert pickle.loads(pickle.dumps(caught.value)).option == "tau"
    with pytest.raises(wh.ContradictoryExamples) as caught:
        wh.learn("boxes", [[0], [2]], [[2]])
    assert caught.value.option == "noise"


def test_one_notice_is_a_keyword_in_python_and_a_flag_in_a_command(run, file):
    path = file("x,kind\n1,NA\n2,a\n3,b\n", "kinds.csv")
    with pytest.warns(wh.WeakHullWarning) as caught:
        wh.read_table(path, label="kind")
    notice = caught[0].message
    assert (notice.column, notice.option) == ("kind", "missing")
    assert notice.advice == "To keep it as a value, pass missing=''."
    assert "To keep it as a value, pass --missing ''." in run("fit kinds.csv --label kind").stderr


def test_a_cell_that_looks_like_a_flag_is_quoted_as_it_is(file):
    with pytest.raises(wh.InputError, match="'a --sheet b'"):
        wh.read_table(file("x,y\n1,2\n3,4\n"), label="a --sheet b")


def test_the_errors_take_any_arguments_as_python_s_own_do():
    assert wh.InputError("a", 1).args == ("a", 1)
    assert wh.InputError().advice == ""
    assert wh.MissingDependency("gone", name="dask").name == "dask"


def texts_in(path):
    """All but the docstrings."""
    nodes = list(ast.walk(ast.parse(path.read_text("utf-8"))))
    docstrings = {node.value for node in nodes if isinstance(node, ast.Expr)}
    return [str(node.value) for node in nodes if isinstance(node, ast.Constant) and node not in docstrings]


def test_nothing_below_the_jobs_names_a_flag():
    naming = {
        path.relative_to(SOURCE).parts[0]
        for path in SOURCE.rglob("*.py")
        if any(re.search(r"(?<![\w-])--[a-z]{2}", text) for text in texts_in(path))
    }
    assert naming - {"jobs"} == {"cli"}
