"""Awkward mixed tables, and SQLite as a judge of exported rules."""

import sqlite3
from contextlib import closing

import numpy as np
import pandas as pd

WORDS = ["O'Hara", 'say "hi"', "x); DROP TABLE t;--", "007", "=1+1", "é$"]


def mixed(seed, rows=150):
    """(X, y): every kind of column, with gaps, repeats, rare values and some wrong labels."""
    random = np.random.default_rng(seed)

    def gappy(values):
        return pd.Series(values, dtype=object).mask(random.random(rows) < 0.15, None)

    size, word, flag = (
        random.normal(0, 10.0 ** random.integers(-3, 6), rows),
        random.integers(0, 6, rows),
        random.random(rows) < 0.5,
    )
    X = pd.DataFrame(
        {
            'size "cm"': gappy(size).astype(float),
            "count": random.integers(0, 5, rows),
            "select": gappy(np.array(WORDS)[word]),
            "flag": gappy(flag),
            "code": [f"c{code}" for code in random.integers(0, 60, rows)],
            "empty": np.nan,
        }
    )
    y = np.where(random.random(rows) < 0.1, random.integers(0, 3, rows), (size > 0) * 1 + ((word < 2) & flag))
    return X, np.array(WORDS, object)[y]


def meets(test, row):
    """A `Condition` or an `Inequality`, as its documentation defines it."""
    if hasattr(test, "terms"):
        total = 0.0
        for factor, term in zip(test.factors, test.terms, strict=True):
            value = row[term] if isinstance(term, str) else meets(term, row)
            total += factor * (dict(test.fills).get(term, np.nan) if pd.isna(value) else value)
        return test.lower <= total <= test.upper
    if pd.isna(cell := row[test.column]):
        return test.missing
    if test.values is not None:
        return (cell in test.values) != test.negated
    return isinstance(cell, str) or test.lower <= cell <= test.upper


def in_sqlite(expression, table):
    """The expression's value for each row."""
    names = ", ".join('"' + name.replace('"', '""') + '"' for name in table.columns)
    rows = table.astype(object).where(table.notna(), None).to_numpy().tolist()
    with closing(sqlite3.connect(":memory:")) as database:
        database.execute(f"CREATE TABLE t ({names})")
        database.executemany(f"INSERT INTO t VALUES ({', '.join('?' * table.shape[1])})", rows)
        return [value for (value,) in database.execute(f"SELECT {expression} AS label FROM t ORDER BY rowid")]
