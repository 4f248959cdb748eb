"""SQL in SQLite, DuckDB, PostgreSQL and MariaDB, and PLA in ABC: each gives what `predict` does."""

import itertools
import sqlite3
import subprocess
from contextlib import closing
from pathlib import Path

import duckdb
import numpy as np
import pandas as pd
import pytest
import sqlglot
from engines import mariadb, postgres, program
from tables import WORDS, mixed

import weakhull as wh

pytestmark = pytest.mark.filterwarnings("ignore::weakhull.WeakHullWarning")

CONNECT = {
    "sqlite": lambda: closing(sqlite3.connect(":memory:")),
    "duckdb": duckdb.connect,
    "postgres": postgres,
    "mariadb": mariadb,
}
# The types that an engine spells in its own way.
TYPES = {
    "mariadb": {
        "REAL": "FLOAT",
        "TIMESTAMP": "DATETIME(6)",
        "TIMESTAMPTZ": "DATETIME(6)",
        "INTERVAL": "TIME(6)",
    },
    "sqlite": {"INTERVAL": "TEXT"},
}
NAMES = [*WORDS, "back`tick", "back\\slash", "a */ b", "--", "100%", "two\nlines"]


def quoted(text, mark):
    return mark + text.replace(mark, mark * 2) + mark


SERVERS = [pytest.param(name, marks=pytest.mark.external) for name in ("postgres", "mariadb")]


@pytest.fixture(scope="module", params=["sqlite", "duckdb", *SERVERS])
def engine(request):
    """The labels that a model's SQL gives a table: in the engine's own dialect, which standard SQL must equal."""
    with CONNECT[request.param]() as database:
        is_maria, own_types = request.param == "mariadb", TYPES.get(request.param, {})

        def literal(cell):
            if cell is None or isinstance(cell, bool):
                return "NULL" if cell is None else str(cell)
            return quoted(
                str(cell).replace("\\", "\\\\").removesuffix("+00:00") if is_maria else str(cell), "'"
            )

        def labels(model, table, types, standard=True, **options):
            table, types = pd.DataFrame(table), itertools.repeat(types) if isinstance(types, str) else types
            columns = ", ".join(
                f"{quoted(name, '`' if is_maria else chr(34))} {own_types.get(kind, kind)}"
                for name, kind in zip(table, types, strict=False)
            )
            database.execute("DROP TABLE IF EXISTS t")
            database.execute(f"CREATE TABLE t (place INTEGER, {columns})")
            rows = list(table.astype(object).where(table.notna(), None).itertuples())
            if request.param == "sqlite":  # which would misread the last bit of some floats in text
                database.executemany(f"INSERT INTO t VALUES (?{', ?' * table.shape[1]})", rows)
            else:
                cells = (", ".join(map(literal, row)) for row in rows)
                database.execute(f"INSERT INTO t VALUES ({'), ('.join(cells)})")
            dialects = [request.param, *[None] * (standard and not is_maria)]
            own, *others = (
                [label for (label,) in database.execute(f"SELECT {sql} FROM t ORDER BY place").fetchall()]
                for sql in (wh.export(model, "sql", dialect=dialect, **options) for dialect in dialects)
            )
            assert others in ([], [own])
            return own

        labels.name = request.param
        yield labels


def held(hull, table):
    return [1 if inside else None for inside in hull.contains(table)]


@pytest.mark.parametrize(
    "kind", ["INTEGER", "BIGINT", "NUMERIC(11,8)", "NUMERIC(30,2)", "REAL", "DOUBLE PRECISION"]
)
def test_a_polygon_on_any_type_of_column(engine, kind):
    hull = wh.hull(wh.Polygons(), {"x": [0.1, 10.7, 2.3], "y": [0.2, 1.1, 9.9]}, np.inf)
    grid = pd.DataFrame(itertools.product(range(-1, 12), repeat=2), columns=["x", "y"])
    assert engine(hull, {"x": [3], "y": [3]}, kind) == [1]
    assert engine(hull, grid, kind) == held(hull, grid)


@pytest.mark.parametrize("kind", ["NUMERIC(11,8)", "DOUBLE PRECISION"])
def test_michigan(engine, kind):
    airports = pd.read_csv("examples/airports.csv", float_precision="round_trip")
    places, michigan = airports[["longitude", "latitude"]], airports.state == "MI"
    hull = wh.learn(wh.Polygons(), places[michigan], places[~michigan])
    assert engine(hull, places, kind) == [1 if inside else None for inside in michigan]


@pytest.mark.parametrize(
    ("kind", "places"), [("NUMERIC(9,6)", 6), ("NUMERIC(15,12)", 12), ("DOUBLE PRECISION", 17)]
)
def test_a_box_holds_its_own_point_and_not_the_next(engine, kind, places):
    values = np.append(np.random.default_rng(0).uniform(-99, 99, 300).round(places), 75.768459)
    beside = np.nextafter(values, np.inf) if places == 17 else (values + 10.0**-places).round(places)
    assert (
        engine(wh.hull(wh.Boxes(), {"x": values}, 0), {"x": [*values, *beside]}, kind)
        == [1] * 301 + [None] * 301
    )


@pytest.mark.parametrize("seed", range(3))
def test_rules_on_a_mixed_table(engine, seed):
    X, y = mixed(seed)
    model = wh.WeaklyConvexClassifier(outside="abstain", noise=0).fit(X, y)
    types = ["DOUBLE PRECISION", "INTEGER", "TEXT", "BOOLEAN", "TEXT", "REAL"]
    assert engine(model, X, types) == model.predict(X).tolist()


@pytest.mark.parametrize("kind", ["INTEGER", "NUMERIC(3,2)", "DOUBLE PRECISION", "BOOLEAN", "TEXT"])
def test_bits_on_any_type_of_column(engine, kind):
    cube = pd.DataFrame(itertools.product([0, 1], repeat=4), columns=list("abcd"))
    hull = wh.hull(wh.Hamming(), cube.iloc[[1, 2]], 2)
    assert engine(hull, cube, kind) == held(hull, cube)


@pytest.mark.parametrize("name", NAMES)
def test_names_and_values_stay_text(engine, name):
    X = pd.DataFrame({name: NAMES * 2})
    model = wh.WeaklyConvexClassifier(outside="abstain", noise=0).fit(X, NAMES * 2)
    assert engine(model, X, "TEXT") == NAMES * 2


@pytest.mark.parametrize("dialect", ["mysql", "spark", "bigquery", "snowflake", "tsql", "trino"])
def test_other_dialects_read_names_as_names(dialect):
    names = [name for name in NAMES if "\\" not in name or dialect != "bigquery"]
    X = pd.DataFrame({name: np.eye(len(names))[place] for place, name in enumerate(names)})
    sql = wh.WeaklyConvexClassifier(noise=0).fit(X, names).to_sql(dialect)
    tree = sqlglot.parse_one(f"SELECT {sql}", dialect)
    assert {column.name for column in tree.find_all(sqlglot.exp.Column)} == set(names)
    assert {text.this for text in tree.find_all(sqlglot.exp.Literal) if text.is_string} == set(names)


def test_a_dialect_that_does_not_fit():
    hull = wh.hull(wh.Boxes(), [[0]], 1)
    with pytest.raises(wh.InputError, match="Did you mean 'mysql'"):
        wh.export(hull, "sql", dialect="mysq")
    with pytest.raises(wh.InputError, match="takes no dialect"):
        wh.export(hull, "rules", dialect="mysql")


@pytest.mark.parametrize("cells", [[20, 60], ["young", "old"]])
@pytest.mark.parametrize(("dialect", "message"), [(None, "overflow"), ("sqlite", "no such column: age")])
def test_a_column_that_is_not_there_is_an_error_in_sqlite(cells, dialect, message):
    sql = wh.WeaklyConvexClassifier().fit({"age": cells}, ["a", "b"]).to_sql(dialect)
    with (
        closing(sqlite3.connect(":memory:")) as database,
        pytest.raises(sqlite3.OperationalError, match=message),
    ):
        database.execute(f"SELECT {sql} FROM (SELECT 30 AS years)").fetchall()


def test_folded_case(engine, cases):
    cases("fit case-fold.csv --label lab --case fold -o model.json")
    table = pd.read_csv("case-fold.csv")
    assert engine(wh.load("model.json"), table[["c"]], "TEXT") == table.lab.tolist()
    assert cases("predict model.json case-fold.csv").stdout.count("a,a\n") == 3
    cases(
        "fit - --label lab --case fold -o model.json",
        stdin="c,lab\nÄhre,a\nähre,a\nStraße,b\nStraße,b\nElm,c\nElm,c\n",
    )
    assert engine(wh.load("model.json"), {"c": ["ÄHRE", "ähre", "STRASSE", "straße"]}, "TEXT") == list("aabb")


@pytest.mark.parametrize(("kind", "layout"), [("DATE", "%Y-%m-%d"), ("TIMESTAMP", "%Y-%m-%d %H:%M:%S")])
def test_dates(engine, kind, layout):
    days = pd.DataFrame({"day": pd.date_range("2023-06-01", "2023-07-31")})
    model = wh.WeaklyConvexClassifier(outside="abstain", noise=0).fit(
        days, np.where(days.day < "2023-07-01", "a", "b")
    )
    assert ">= '2023-07-01'" in model.to_sql()
    assert engine(model, {"day": days.day.dt.strftime(layout)}, kind) == ["a"] * 30 + ["b"] * 31


@pytest.mark.parametrize(
    ("kind", "cells"),
    [
        ("TIME", ["09:29:59", "09:30:00", "09:30:01"]),
        ("TIMESTAMP", ["2023-07-01 09:29:59", "2023-07-01 09:30:00", "2023-07-01 09:30:01"]),
        (
            "TIMESTAMPTZ",
            ["2023-07-01 09:29:59+00:00", "2023-07-01 09:30:00+00:00", "2023-07-01 09:30:01+00:00"],
        ),
    ],
)
def test_times(engine, run, kind, cells):
    run("hull - --theta 1 -o model.json", stdin=f"at,n\n{cells[1]},5\n")
    assert engine(wh.load("model.json"), {"at": cells, "n": 5}, [kind, "INTEGER"]) == [None, 1, None]


def spelled(times, layout):
    return [time.strftime(layout) for time in times]


def as_clock(minutes, seconds=":00"):
    return [f"{'-' * (one < 0)}{abs(one) // 60}:{abs(one) % 60:02}{seconds}" for one in minutes.tolist()]


def column_of(kind, steps):
    """For some whole numbers: a column as Python has it, and the cells and type of each table that may hold it."""
    minutes = pd.Timestamp("2023-02-27") + pd.to_timedelta(steps * 410, "min")
    if kind == "moment":
        layouts = "%Y-%m-%dT%H:%M:%S", "%Y-%m-%dT%H:%M", "%Y-%m-%d %H:%M", "%Y-%m-%d %H:%M:%S.%f"
        texts = [(spelled(minutes, layout), "TEXT") for layout in layouts]
        return minutes, [*texts, (texts[-1][0], "TIMESTAMP")]
    if kind == "day":
        days = pd.Timestamp("2023-02-27") + pd.to_timedelta(steps, "D")
        layouts = ("%Y-%m-%d", "TEXT"), ("%Y-%m-%d", "DATE"), ("%Y-%m-%dT%H:%M:%S", "TEXT")
        return days, [(spelled(days, layout), own) for layout, own in layouts]
    if kind == "zoned":
        zoned = minutes.tz_localize("UTC").tz_convert("Asia/Kolkata")
        return zoned, [([time.isoformat() for time in zoned], own) for own in ("TEXT", "TIMESTAMPTZ")]
    if kind == "duration":
        spans = steps * 190 - 400
        ways = [(as_clock(spans), "TEXT"), (as_clock(spans, ""), "TEXT"), (as_clock(spans), "INTERVAL")]
        return pd.to_timedelta(spans, "min"), ways
    if kind == "single":
        singles = (steps / 10).astype(np.float32)
        return singles, [(singles.astype(float), "REAL")]
    if kind in ("rank", "text"):
        words = np.array(
            ["Bar", "Bär", "bar", "BAR", "bär", "Baar", "Bâr"] + [f"w{one}" for one in range(13)]
        )
        return pd.Categorical(words[steps], words, kind == "rank"), [(words[steps], "TEXT")]
    return steps * kind, [(steps * kind, "DOUBLE PRECISION")]


@pytest.mark.parametrize(
    "kind", ["moment", "day", "zoned", "duration", "single", "rank", "text", 1e-9, 1, 1e12]
)
def test_every_kind_of_column_and_scale(engine, kind):
    random = np.random.default_rng(0)
    steps, other = random.permutation(300) % 20, random.integers(0, 9, 300) * 0.7
    column, tables = column_of(kind, steps)
    X = pd.DataFrame({"v": column, "w": other}).mask(random.random((300, 2)) < 0.05)
    y = np.where((steps % 9 < 4) & (other + 0.1 * steps > 2), "in", "out")
    learners = ("boxes", "decision-list"), ("polytopes", "likelihood")
    models = [wh.WeaklyConvexClassifier(space, learner=learner).fit(X, y) for space, learner in learners]
    assert all("v" in model.to_text() for model in models)
    for cells, own in tables:
        if kind == "zoned" and engine.name == "mariadb":
            cells = spelled(column.tz_convert("UTC"), "%Y-%m-%d %H:%M:%S")
        # The export warns of these.
        standard = own != "INTERVAL" and not (kind == "zoned" and (own == "TEXT" or engine.name == "sqlite"))
        table, types = X.assign(v=pd.Series(cells).mask(X.v.isna())), [own, "DOUBLE PRECISION"]
        for model in models:
            assert engine(model, table, types, standard, otherwise=True) == model.predict(X).tolist()
        if kind not in ("rank", "text"):  # a hull's bounds lie on its own points
            known = X.dropna()
            points = known.assign(v=known.v.astype(float).round(1)) if kind == "single" else known
            hull = wh.hull(wh.Boxes(), points[:30], 0)
            assert engine(hull, table.loc[known.index], types, standard) == held(hull, known)


@pytest.mark.parametrize(
    ("cells", "dialect", "says"),
    [
        (["2023-01-01T05:00Z", "2024-01-01T05:00Z"], None, "type for times with a zone"),
        (["2023-01-01T05:00Z", "2024-01-01T05:00Z"], "mysql", "must be in UTC"),
        (["5:00", "26:10:00"], None, "column of intervals"),
        (["5:00", "26:10:00"], "bigquery", "below 24 hours"),
        (["Bar", "Bär"], "tsql", "binary collation"),
    ],
)
def test_the_export_says_where_an_engine_cannot_agree(cells, dialect, says):
    model = wh.WeaklyConvexClassifier(outside="abstain").fit({"v": cells}, ["a", "b"])
    with pytest.warns(wh.WeakHullWarning, match=says):
        model.to_sql(dialect)


def test_the_otherwise(engine, run):
    run("fit loans.csv --label outcome --cv 0 -o model.json")
    assert "(--otherwise)" in run("export model.json --format sql").stderr
    assert "ELSE 'repaid'" in (asked := run("export model.json --format sql --otherwise")).stdout
    assert asked.stderr == run("export model.json --format sql --no-otherwise").stderr == ""
    model, table = (
        wh.load("model.json"),
        pd.read_csv("loans.csv")[["debt_ratio", "income", "late_payments", "home"]],
    )
    assert (
        engine(model, table, [*["DOUBLE PRECISION"] * 3, "TEXT"], otherwise=True)
        == model.predict(table).tolist()
    )


@pytest.mark.parametrize(
    "cells",
    [
        ["($3.50)", "$950.25", "$1,200.75"],
        ["-3,50 €", "950,25 €", "1.200,75 €"],
        ["-3.5%", "950.25%", "1200.75%"],
    ],
)
def test_amounts_as_text_or_as_numbers(engine, run, cells):
    table = pd.DataFrame({"cost": cells * 3, "kind": list("abc") * 3})
    run("fit - --label kind --noise 0 -o model.json", stdin=table.to_csv(index=False))
    assert engine(wh.load("model.json"), {"cost": cells}, "TEXT") == list("abc")
    assert engine(wh.load("model.json"), {"cost": [-3.5, 950.25, 1200.75]}, "NUMERIC(9,2)") == list("abc")


@pytest.mark.parametrize(
    "names",
    [["f", "g", "h", "i"], ["a|b", "a b", "a_b", "#c"], [".e", "n5", "new_n6_", "é"], ["0", "1", "-", "\\"]],
)
@pytest.mark.parametrize("kind", ["hull", "empty", "full", "classifier"])
def test_abc_reads_a_pla_as_its_truth_table(tmp_path, names, kind):
    abc = program("berkeley-abc", "abc", package="berkeley-abc")
    cube = pd.DataFrame(itertools.product([0, 1], repeat=4), columns=names)
    if kind == "classifier":
        model = wh.WeaklyConvexClassifier("hamming", noise=0).fit(
            cube, np.where(cube[names[0]] & cube[names[3]], "f", "0")
        )
        truth = [model.predict(cube) == label for label in model.classes_]
    else:
        model = wh.hull(
            wh.Hamming(), cube.iloc[{"hull": [1, 2, 12], "empty": [], "full": range(16)}[kind]], 2
        )
        truth = [model.contains(cube)]
    (tmp_path / "ours.pla").write_text(wh.export(model, "pla") + "\n", "utf-8")
    rows = (
        "".join(map(str, row[:4])) + " " + "".join(map(str, row[4:]))
        for row in np.column_stack([cube, *truth])
    )
    (tmp_path / "truth.pla").write_text("\n".join([".i 4", f".o {len(truth)}", *rows, ".e\n"]))
    said = subprocess.run(
        [abc, "-c", "cec -n ours.pla truth.pla"], cwd=tmp_path, capture_output=True, text=True, check=True
    )
    assert "Networks are equivalent" in said.stdout, said.stdout


@pytest.mark.parametrize("trained", [("yes", "no"), ("Y", "N"), ("true", "false")])
@pytest.mark.parametrize(
    ("spelled", "kind"),
    [((1, 0), "INTEGER"), (("true", "false"), "TEXT"), (("Yes", "No"), "TEXT"), ((True, False), "BOOLEAN")],
)
def test_yes_and_no_in_any_spelling(engine, trained, spelled, kind):
    table = pd.DataFrame({"smoker": [*trained] * 20, "u": np.arange(40) / 10})
    labels = np.where(table.u + 2 * (table.smoker == trained[0]) > 2.95, "ill", "well")
    model = wh.WeaklyConvexClassifier("polytopes", learner="likelihood", cv=0).fit(table, labels)
    new = table.assign(smoker=[*spelled] * 20)
    assert engine(model, new, [kind, "DOUBLE PRECISION"], otherwise=True) == model.predict(new).tolist()
    assert (model.predict(new) == labels).mean() > 0.9


def test_names_that_differ_only_in_case_are_warned_of():
    with pytest.warns(wh.WeakHullWarning, match="'T' and 't' differ only in letter case"):
        wh.export(wh.hull("boxes", {"T": [1, 2], "t": [3, 4]}, 9), "sql")


def test_a_sum_of_decimals_reaches_its_bound_as_printed(engine):
    model = wh.load(Path(__file__).parents[1] / "io" / "cases" / "decimal-sum.json")
    table = pd.DataFrame(
        itertools.product([False, True], repeat=8), columns=[f"s{place}" for place in range(8)]
    )
    (test,) = model.blocks_[0].conditions
    sums = sum(
        round(10 * factor) * table[term.column] for factor, term in zip(test.factors, test.terms, strict=True)
    )
    printed = np.where(sums >= round(10 * test.lower), "ill", "well").tolist()
    assert engine(model, table, "BOOLEAN", otherwise=True) == model.predict(table).tolist() == printed
