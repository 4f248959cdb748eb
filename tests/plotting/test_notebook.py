"""What a real kernel shows of each kind of result."""

import base64
import html
import re

import nbformat
from nbclient import NotebookClient

NASTY = "<img src=x>$a$&amp;"
SETUP = f"""
import numpy as np, weakhull as wh
NASTY = {NASTY!r}
X = {{NASTY: np.arange(60.0), "b": np.arange(60.0) % 7}}
y = np.where(X[NASTY] < 20, NASTY, "plain")
"""
CELLS = {  # with a text of the table, and whether it has a picture
    "wh.hull('boxes', X, 99)": (NASTY, True),
    "wh.hull('polygons', X, 99, by=y)": (NASTY, True),
    "wh.chain('boxes', X)": ("blocks", True),
    "wh.WeaklyConvexClassifier().fit({NASTY: X[NASTY]}, y)": (NASTY, False),
    "wh.WeaklyConvexClassifier('polygons').fit(X, y)": (NASTY, True),
    "wh.tradeoff(X, y, NASTY)": (NASTY, True),
    "wh.VertexClassifier([(0, 1), (1, 2)]).fit([0, 2], [NASTY, 'b'])": (NASTY, True),
    "wh.hull('polytopes', np.eye(6)[:, :5], 9)": ("volume", False),
    "wh.hull('boxes', np.arange(5000)[:, None], 0)": ("and 4,988 more", False),
    "wh.WeaklyConvexClassifier()": ("WeaklyConvexClassifier", False),
}


def test_results_show_as_tables_in_which_text_stays_text(tmp_path, monkeypatch):
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    book = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, [SETUP, *CELLS])))
    NotebookClient(book, kernel_name="python3", timeout=300).execute()
    for cell, (text, has_picture) in zip(book.cells[1:], CELLS.values(), strict=True):
        (shown,) = (output["data"]["text/html"] for output in cell.outputs if output.output_type != "stream")
        assert html.escape(text) in shown
        assert NASTY not in shown
        pictures = re.findall(r'src="data:image/png;base64,(.*?)"', shown)
        assert [base64.b64decode(one)[1:4] for one in pictures] == [b"PNG"] * has_picture, cell.source
