"""The programs that run our exports. Where one is absent its tests are skipped, unless WEAKHULL_ALL_TESTS is set."""

import os
import shutil
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path

import pytest


def program(*names, package):
    """The path of the first of these programs that is installed."""
    folders = [os.environ.get("PATH", ""), *map(str, Path("/usr/lib/postgresql").glob("*/bin"))]
    for name in names:
        if path := shutil.which(name, path=os.pathsep.join(folders)):
            return path
    return (pytest.fail if os.environ.get("WEAKHULL_ALL_TESTS") else pytest.skip)(
        f"needs {names[0]} (Debian: {package})"
    )


@contextmanager
def postgres():
    """A connection to a server of the tests' own, on a socket in a temporary folder."""
    initdb, control = (program(name, package="postgresql") for name in ("initdb", "pg_ctl"))
    import psycopg

    with tempfile.TemporaryDirectory() as folder:
        user = "nobody" if os.geteuid() == 0 else None  # PostgreSQL does not run as root
        if user:
            shutil.chown(folder, user)

        def call(*command):
            subprocess.run(
                [*command, "-D", "data"], cwd=folder, user=user, check=True, stdout=subprocess.DEVNULL
            )

        call(initdb, "--no-sync", "-A", "trust", "-U", "tests", "-E", "UTF8", "--no-locale")
        call(control, "start", "-l", "log", "-o", f"-k {folder} -h ''")
        try:
            with psycopg.connect(host=folder, user="tests", dbname="postgres", autocommit=True) as connection:
                yield connection
        finally:
            call(control, "stop", "-m", "immediate")
