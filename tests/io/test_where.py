"""Picking rows with `where`."""

import pytest
from messages import Notices

import weakhull as wh
from weakhull.files._options import ReadOptions
from weakhull.io.tables._read import stream_table

pytestmark = pytest.mark.filterwarnings("ignore::weakhull.WeakHullWarning")

TABLE = """row,animal name,year,seen,day,time,mass
0,Fox,2019,TRUE,31/05/2019,08:30,3 kg
1,owl,2020,false,01/06/2020,13:45,0.5 kg
2,"elk, red",2021.0,,02/06/2021,23:00,300 kg
3,NA,,yes,,,
"""


@pytest.mark.parametrize(
    ("where", "rows"),
    [
        ("seen == true", [0, 3]),
        ("seen != true", [1, 2]),
        ("seen=no", [1]),
        ("year >= 2020", [1, 2]),
        ("year<2020", [0]),
        ("year == 2021", [2]),
        ("year != 2020", [0, 2, 3]),
        ("year != ''", [0, 1, 2]),
        ("year in 2019, 2021", [0, 2]),
        ("animal name == fox", [0]),
        ("`animal name` == NA", [3]),
        ("Animal_Name in (owl, 'elk, red')", [1, 2]),
        ("animal name not in [owl]", [0, 2, 3]),
        ("animal name == elk, red", [2]),
        ("day >= 2020-06-01", [1, 2]),
        ("day == 2020-06-01", [1]),
        ("time < 13:45", [0]),
        ("mass > 1", [0, 2]),
        (["year > 2019", "seen != false"], [2]),
    ],
)
def test_the_rows_that_meet_it(file, where, rows):
    assert wh.read_table(file(TABLE), features=["row"], where=where)["row"].tolist() == rows


@pytest.mark.parametrize(
    ("where", "message"),
    [
        ("year", "cannot be read"),
        ("year != 2019 and seen == true", "repeat where="),
        ("yaer == 3", "Did you mean 'year'"),
        ("animal name > f", "holds text"),
        ("day > 2020", "needs a date such as"),
        ("year > soon", "needs a plain number"),
        ("animal name == owls", "No row .* meets .* Did you mean 'owl'"),
    ],
)
def test_bad_conditions(file, where, message):
    with pytest.raises(wh.InputError, match=message):
        wh.read_table(file(TABLE), where=where)


def test_a_value_that_never_occurs_and_a_second_spelling_are_pointed_out(file):
    with pytest.warns(
        wh.WeakHullWarning, match="keeps 4 of 4 rows. Column 'animal name' has no 'owls'. Did you mean"
    ):
        wh.read_table(file(TABLE), features=["row"], where="animal name != owls")
    with pytest.warns(wh.WeakHullWarning, match="'a' and 'A' for two values"):
        assert len(wh.read_table(file("gene,x\na,1\nA,2\n"), where="gene == a")) == 1
    assert len(wh.read_table(file("gene,x\na,1\nA,2\n"), where="gene == a", case="fold")) == 2


def test_a_bad_cell_in_a_row_that_is_left_out_does_no_harm(file):
    text = "kind,x\n" + "a,1\na,2\n" * 9 + "b,broken\n"
    assert wh.read_table(file(text), where=["kind == a", "x > 1"])["x"].tolist() == [2] * 9


def test_parts_agree_with_the_whole(file):
    path, notices = file("n,kind\n" + "".join(f"{n},{'ab'[n > 70]}\n" for n in range(100))), Notices()
    parts = list(stream_table(path, ReadOptions(where=("kind == b",)), notices.append, 30))
    assert [place for part in parts for place in part.places] == list(range(73, 102))
    assert notices == [f"{path}: --where keeps 29 of 100 rows."]
