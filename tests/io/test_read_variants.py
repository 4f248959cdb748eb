"""Files as other programs and people save them."""

from pathlib import Path

import pandas as pd
import pytest

import weakhull as wh

pytestmark = pytest.mark.filterwarnings("ignore::weakhull.WeakHullWarning")


@pytest.mark.parametrize("end", ["\r", "\r\n"])
@pytest.mark.parametrize(
    "name", ["roads-nodes.tntp", "qiime-types.tsv", "pots.arff", "sparse.libsvm", "small.pla"]
)
def test_line_ends_do_not_hide_a_format(cases, file, name, end):
    other = wh.read_table(file(Path(name).read_text().replace("\n", end).encode()))
    assert pd.DataFrame(other).equals(pd.DataFrame(wh.read_table(name)))


@pytest.mark.parametrize("read", [wh.read_table, wh.read_graph, wh.read_matrix])
@pytest.mark.parametrize("suffix", ["libsvm", "arff", "pla", "g6", "csv"])
def test_an_empty_file_is_called_empty(tmp_path, read, suffix):
    (path := tmp_path / f"data.{suffix}").write_text("\n")
    with pytest.raises(wh.InputError, match="is empty"):
        read(path)


@pytest.mark.parametrize("text", ["\x1c", "\x01\r\x1c", '<?x"ml ?><graphml></graphml>'])
@pytest.mark.parametrize("read", [wh.read_graph, wh.read_matrix])
def test_odd_white_space_and_broken_declarations(file, read, text):
    with pytest.raises(wh.InputError):
        read(file(text))


def test_qiimes_types_are_no_data_even_in_quotes(file):
    table = wh.read_table(file('"id"\t"site"\n"#q2:types"\t"categorical"\n"a"\t"soil"\n'))
    assert table.tolist() == [("a", "soil")]


def test_a_bad_first_cell_does_not_hide_a_column_of_points(file):
    assert wh.read_table(file("at,n\nPOINT\u00a0(1 2),3\n"))["y"].tolist() == [2]
    with pytest.raises(wh.InputError, match="line 2"):
        wh.read_table(file("at,n\nunknown,1\nPOINT (1 2),2\nPOINT (3 4),3\n"))


def test_thousands_typed_as_text_in_a_workbook(tmp_path):
    pd.DataFrame({"mm": ["39,1", "40,25"], "g": ["3.750", "3.800"]}).to_excel(
        tmp_path / "b.xlsx", index=False
    )
    assert wh.read_table(tmp_path / "b.xlsx")["g"].tolist() == [3750, 3800]
