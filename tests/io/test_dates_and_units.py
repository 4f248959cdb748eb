"""Dates, times and amounts: from files and frames, into rules, and back out in their own form."""

import datetime

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import weakhull as wh

pytestmark = pytest.mark.filterwarnings("ignore::weakhull.WeakHullWarning")

DAYS = pd.Timestamp("2023-01-01") + pd.to_timedelta(np.random.default_rng(0).permutation(365)[:120], "D")
LATE = DAYS >= "2023-07-01"


@pytest.fixture
def column(file):
    """Cells, as `read_table` gives them."""

    def read(*cells, name="v", **flags):
        table = f"{name}\tn\n" + "".join(f"{cell}\t1\n" for cell in cells)
        return wh.read_table(file(table), **flags)[name]

    return read


@pytest.mark.parametrize(
    "layout",
    [
        *(
            "%Y-%m-%d",
            "%Y/%m/%d",
            "%d/%m/%Y",
            "%m/%d/%Y",
            "%d.%m.%Y",
            "%d-%m-%Y",
            "%m/%d/%y",
            "%d.%m.%y",
            "%d %b %Y",
        ),
        *(
            "%B %d, %Y",
            "%d-%b-%y",
            "%d%b%Y",
            "%a, %d %b %Y %H:%M:%S",
            "%Y-%m-%dT%H:%M:%S.%f",
            "%m/%d/%Y %I:%M:%S %p",
        ),
    ],
)
def test_dates_are_what_strptime_makes_of_them(column, layout):
    seconds = np.random.default_rng(1).uniform(0, 2e9, 300)
    cells = [
        (datetime.datetime(1970, 1, 1) + datetime.timedelta(seconds=one)).strftime(layout) for one in seconds
    ]
    assert column(*cells).tolist() == [datetime.datetime.strptime(cell, layout) for cell in cells]


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["2023-07-01T12:00+02:00", "2023-07-01 10:00:00Z", "2023-07-01 06:30-0330"], ["2023-07-01T10"] * 3),
        (["2023-07", "Aug 2023", "", "1st Sept 2023"], ["2023-07-01", "2023-08-01", "NaT", "2023-09-01"]),
        (["13/07/2023", "2023-07-02"], ["2023-07-13", "2023-07-02"]),
        (["01/01/2023", "02/02/2023"], ["2023-01-01", "2023-02-02"]),
        (["9999-12-31", "1969-12-31"], ["9999-12-31", "1969-12-31"]),
    ],
)
def test_odd_dates(column, cells, expected):
    np.testing.assert_array_equal(column(*cells), np.array(expected, "M8[us]"))


def test_times_of_day(column):
    assert (column("00:30", "1:15 PM", "12:00 am", "36:00:36") / np.timedelta64(1, "h")).tolist() == [
        0.5,
        13.25,
        0,
        36.01,
    ]


def test_the_order_of_day_and_month_is_not_guessed(column):
    with pytest.raises(
        wh.InputError, match=r"line 2\) could be 2023-02-01 or 2023-01-02. Pass date_order='dmy'"
    ):
        column("01/02/2023", "03/04/2023")
    assert str(column("01/02/2023", date_order="mdy")[0]).startswith("2023-01-02")
    with pytest.raises(wh.InputError, match="line 4: '02/13/2023'"):
        column("13/02/2023", "14/02/2023", "02/13/2023")
    with pytest.raises(wh.InputError, match="has a time zone and"):
        column("2023-07-01 10:00Z", "2023-07-01 10:00")


@pytest.mark.parametrize(
    ("cells", "flags", "expected"),
    [
        (["$1,200.50", "-$5", "$-6", "($7.00)", "$ 8", "0"], {}, [1200.5, -5, -6, -7, 8, 0]),
        (["$1,200", "$950"], {}, [1200, 950]),
        (["1.200,50 €", "5,00 €"], {}, [1200.5, 5]),
        (["EUR 5", "EUR 6.5"], {}, [5, 6.5]),
        (["5%", "12.5 %", "−3%"], {}, [5, 12.5, -3]),
        (["39.1 mm", "40mm", "1e3 mm"], {}, [39.1, 40, 1000]),
        (["1 day", "3 days"], {}, [1, 3]),
        (["21.5 °C", "-3 °C"], {}, [21.5, -3]),
        (["3 stars", "5 stars"], {}, [3, 5]),
        (["5 W", "60 W"], {}, [5, 60]),
        (["8.3 W", "2 E", "5°W"], {"name": "longitude"}, [-8.3, 2, -5]),
        (["33.9°S", "52°N"], {}, [-33.9, 52]),
        (["2 kg", "300 g", "7"], {"unit": ["g=0.001 kg", "=kg"]}, [2, 0.3, 7]),
        (["$1.5M", "$500K"], {"unit": "$K=0.001 $M"}, [1.5, 0.5]),
    ],
)
def test_amounts(column, cells, flags, expected):
    assert column(*cells, **flags).tolist() == expected


@pytest.mark.parametrize(
    "cells", [["2 kg", "300 g"], ["$5", "€5"], ["5%", "0.05"], ["5 m", "5 ms"], ["5 mW", "5 MW"]]
)
def test_mixed_units_are_refused(column, cells):
    with pytest.raises(wh.InputError, match=r"mixes units: .*line \d.*line \d.*unit='"):
        column(*cells)


@pytest.mark.parametrize(
    "cells",
    [
        ["1st", "2nd", "3rd"],
        ["5A", "5B"],
        ["4G", "5G"],
        ["1980s", "1990s"],
        ["2011-12", "2012-13"],
        ["1.2.10", "1.3.11"],
        ["2 cats", "3 dogs"],
    ],
)
def test_codes_stay_text(column, cells):
    assert column(*cells).tolist() == cells


def test_a_word_among_dates_is_named(file):
    path = file("due,y\n" + "".join(f"{day:%Y-%m-%d},{day.day % 2}\n" for day in DAYS) + "soon,1\n")
    with pytest.raises(wh.InputError, match="line 122: 'soon' in column 'due' is not a date"):
        wh.read_table(path, label="y", features=["due"])
    assert np.isnat(wh.read_table(path, missing="soon")["due"]).sum() == 1


FRAMES = {
    "pandas": lambda file: pd.DataFrame({"ordered": DAYS}),
    "text": lambda file: pd.DataFrame({"ordered": DAYS.strftime("%Y-%m-%d")}),
    "objects": lambda file: {"ordered": list(DAYS.date)},
    "periods": lambda file: pd.DataFrame({"ordered": DAYS.to_period("D")}),
    "polars": lambda file: pl.DataFrame({"ordered": list(DAYS.date)}),
    "arrow": lambda file: pa.table({"ordered": list(DAYS.date)}),
    "xlsx": lambda file: (
        pd.DataFrame({"ordered": DAYS}).to_excel(file("", "a.xlsx"), index=False) or "a.xlsx"
    ),
    "parquet": lambda file: pd.DataFrame({"ordered": DAYS}).to_parquet(file("", "a.parquet")) or "a.parquet",
}


@pytest.mark.parametrize("kind", FRAMES)
def test_a_bound_on_dates_is_a_date(kind, file, tmp_path):
    X = FRAMES[kind](file)
    X = wh.read_table(tmp_path / X) if isinstance(X, str) else X
    wh.WeaklyConvexClassifier().fit(X, LATE).save(tmp_path / "model.json")
    model = wh.load(tmp_path / "model.json")
    (condition,) = model.blocks_[0].conditions
    assert DAYS[~LATE].max() <= pd.Timestamp(str(condition)[-10:]) <= DAYS[LATE].min()
    assert (
        model.predict(X).tolist() == model.predict({"ordered": DAYS.as_unit("ns")}).tolist() == LATE.tolist()
    )
    with pytest.raises(wh.InputError, match="holds numbers, but in training it held dates"):
        model.predict({"ordered": [20230701]})


def test_bounds_are_as_round_as_the_data_allows():
    def rule(*times):
        model = wh.WeaklyConvexClassifier().fit(
            {"t": pd.to_datetime(list(times) * 3, format="ISO8601")}, [0, 1] * 3
        )
        return str(max(model.blocks_, key=lambda rule: rule.label).conditions[0])

    assert rule("2023-07-01 09:10", "2023-07-01 10:20") == "t >= 2023-07-01 10:00"
    assert rule("2023-07-01 09:10:00.1", "2023-07-01 09:10:00.101") == "t >= 2023-07-01 09:10:00.101"
    assert rule("2023-07-01 23:00+02:00", "2023-07-02 03:00+02:00") == "t >= 2023-07-02 00:00 UTC"


def test_boxes_of_dates_count_days(tmp_path):
    table = pd.DataFrame(
        {"day": pd.to_datetime(["2023-07-01", "2023-07-03", "2023-08-01"]), "at": [datetime.time(9, 30)] * 3}
    )
    wh.hull(wh.Boxes(), table, 2).save(tmp_path / "model.json")
    hull = wh.load(tmp_path / "model.json")
    assert str(hull) == "2023-07-01 <= day <= 2023-07-03 and at == 09:30\nday == 2023-08-01 and at == 09:30"
    assert hull.contains(table.to_numpy()).all()
    assert hull.distance({"day": "2023-07-05", "at": datetime.time(9, 30)}).tolist() == [2]


def test_text_that_is_meant_as_categories_stays_so(run):
    table = "day,y\n" + "2023-07-01,a\n2023-07-02,b\n" * 3
    assert "day == 2023-07-0" in run("fit - --label y --categorical day", stdin=table).stdout
    with pytest.warns(wh.WeakHullWarning, match="taken as categories. If these are amounts"):
        wh.WeaklyConvexClassifier().fit({"price": ["$5", "$6"]}, [0, 1])


def test_spaces_with_one_distance_leave_dates_aside(run):
    table = "a,b,seen\n0,0,2023-07-01\n1,1,2023-07-02\n"
    for space in ("polygons", "hamming", "metric"):
        assert '"seen"' not in run(f"hull - --theta 2 --space {space} --json", stdin=table).stdout
