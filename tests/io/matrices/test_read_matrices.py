"""Distance matrices in each format."""

import io

import numpy as np
import pandas as pd
import pytest

from weakhull.basics._errors import InputError
from weakhull.files._options import ReadOptions
from weakhull.io.matrices._read import read_matrix

DISTANCES = np.array([[0, 1.5, 2], [1.5, 0, 1.234], [2, 1.234, 0]])


def matrix_of(path, **options):
    matrix, names = read_matrix(path, ReadOptions(**options), print)
    return matrix.tolist(), names


def npy(array):
    stream = io.BytesIO()
    np.save(stream, array)
    return stream.getvalue()


@pytest.mark.parametrize("names", [["a", "b", "c"], ["0", "1", "2"], ["10", "007", "NA"]])
@pytest.mark.parametrize("index", [False, True])
@pytest.mark.parametrize("header", [False, True])
@pytest.mark.parametrize(("sep", "decimal"), [(",", "."), (";", ","), ("\t", "."), (" ", ".")])
def test_a_matrix_with_or_without_names(file, names, index, header, sep, decimal):
    text = pd.DataFrame(DISTANCES, names, names).to_csv(index=index, header=header, sep=sep, decimal=decimal)
    assert matrix_of(file(text)) == (DISTANCES.tolist(), names if index or header else None)


@pytest.mark.parametrize("form", ["parquet", "excel"])
def test_a_matrix_in_a_typed_file(file, form):
    stream = io.BytesIO()
    getattr(pd.DataFrame(DISTANCES, list("abc"), list("abc")), f"to_{form}")(stream)
    assert matrix_of(file(stream.getvalue())) == (DISTANCES.tolist(), list("abc"))


def test_other_layouts_of_a_matrix(file):
    expected = ([[0, 5], [5, 0]], ["a", "b"])
    assert matrix_of(file("Distances\ntown,a,b\na,0,5\nb,5,0\n")) == expected
    assert matrix_of(file(",B,A\na,5,0\nb,0,5\n")) == expected
    assert matrix_of(file(",V1,V2\na,0,5\nb,5,0\n")) == expected
    assert matrix_of(file("0,a,b\na,0,5\nb,5,0\n"), header=True) == expected
    assert matrix_of(file("0\n")) == ([[0]], None)


def test_npy(file):
    lopsided = np.array([[0, 1], [2, 0]], ">i2")
    assert matrix_of(file(npy(np.asfortranarray(lopsided)))) == (lopsided.tolist(), None)
    assert matrix_of(file(npy(np.array([1.5, 2, 1.234])))) == (DISTANCES.tolist(), None)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("0,1,2\n1,0,3\n", "2 rows and 3 columns"),
        ("0,1\n1,0\n2,3\n", "not a square"),
        ("x,y\n1,2\n3,4\n5,6\n7,8\n", "not a square"),
        (",a,b,c\na,0,1,2\nb,1,0,3\n", "not a square"),
        ("0,far\n1,0\n", "line 1, column 2: 'far'"),
        ("0,1,2\n1,0,far\n2,3,0\n", "line 2, column 3: 'far'"),
        ("0,,\n1,0,3\n2,3,0\n", "the cell is empty"),
        (",a,b\na,0,1\nc,1,0\n", "'b' names a column but no row"),
        ("O,1.5,2\n1.5,0,3\n2,3,0\n", "starts with 'O'"),
        ("a,a\n0,1\n1,0\n", "2 points called 'a'"),
        (npy(np.array([[None]])), "holds object"),
        (npy(np.zeros((2, 3))), r"shape \(2, 3\)"),
        (npy(np.array([[0, 1], [np.nan, 0]])), "row 2"),
        (npy(DISTANCES)[:-1], "cut short"),
    ],
)
def test_matrix_refusals(file, content, message):
    with pytest.raises(InputError, match=message):
        matrix_of(file(content))
