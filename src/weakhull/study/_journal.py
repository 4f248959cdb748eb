"""The record of finished trials, from which a study that was stopped goes on."""

import json
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from weakhull._version import __version__
from weakhull.basics import InputError
from weakhull.study._protocol import Outcome, Trial

JOURNAL = "journal.sqlite"


class Journal:
    """A trial is one row, written in one transaction: after a kill it is there whole or not at all."""

    def __init__(self, database: sqlite3.Connection) -> None:
        self._database = database

    def outcomes(self) -> dict[Trial, Outcome]:
        rows = self._database.execute("SELECT trial, outcome FROM trials")
        return {Trial(*json.loads(trial)): Outcome(*json.loads(outcome)) for trial, outcome in rows}

    def record(self, trial: Trial, outcome: Outcome) -> None:
        self._database.execute("INSERT INTO trials VALUES (?, ?)", (json.dumps(trial), json.dumps(outcome)))


@contextmanager
def journal_in(folder: Path, seed: int) -> Iterator[Journal]:
    """Open or start the folder's journal, and lock it until the block ends or the process dies."""
    try:
        with closing(sqlite3.connect(folder / JOURNAL, timeout=0, isolation_level=None)) as database:
            database.executescript(
                """
                PRAGMA locking_mode = EXCLUSIVE;
                PRAGMA journal_mode = WAL;
                PRAGMA synchronous = NORMAL;
                CREATE TABLE IF NOT EXISTS study (seed TEXT, version TEXT);
                CREATE TABLE IF NOT EXISTS trials (trial TEXT PRIMARY KEY, outcome TEXT);
                """
            )
            _claim(database, folder, seed)
            yield Journal(database)
    except sqlite3.Error as error:
        if getattr(error, "sqlite_errorcode", None) == sqlite3.SQLITE_BUSY:
            raise InputError(
                f"Another study is running in {folder}. Wait for it to end, or name another folder."
            ) from None
        raise InputError(
            f"Cannot use {folder / JOURNAL}: {error}.",
            advice="Check the free space and the permissions there. If the file is damaged, name another "
            "folder.",
        ) from error


def _claim(database: sqlite3.Connection, folder: Path, seed: int) -> None:
    if database.execute("SELECT 1 FROM trials").fetchone() is None:
        database.execute("DELETE FROM study")
        database.execute("INSERT INTO study VALUES (?, ?)", (str(seed), __version__))
    begun_seed, begun_version = database.execute("SELECT seed, version FROM study").fetchone()
    if begun_seed != str(seed):
        raise InputError(
            f"{folder} holds a study with seed {begun_seed}, not {seed}.",
            advice="Give that seed to go on with it, or name another folder.",
        )
    if begun_version != __version__:
        raise InputError(
            f"{folder} holds a study by weakhull {begun_version}, whose graphs may differ from those of "
            f"{__version__}. Go on with that version, or name another folder."
        )
