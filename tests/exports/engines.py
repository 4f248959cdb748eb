"""The programs that run our exports. Where one is absent its tests are skipped, unless WEAKHULL_ALL_TESTS is set."""

import os
import shutil
import socket
import subprocess
import tempfile
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import pytest


def program(*names, package):
    """The path of the first of these programs that is installed."""
    folders = [os.environ.get("PATH", ""), "/usr/sbin", *map(str, Path("/usr/lib/postgresql").glob("*/bin"))]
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


class _Cursor:
    """With the `execute` that the other engines' connections have."""

    def __init__(self, connection):
        self._cursor = connection.cursor()

    def execute(self, sql):
        self._cursor.execute(sql)
        return self._cursor


@contextmanager
def mariadb():
    """A connection to a server of the tests' own, on a free port of the loopback address."""
    install, server = (program(name, package="mariadb-server") for name in ("mariadb-install-db", "mariadbd"))
    import pymysql

    with tempfile.TemporaryDirectory() as folder:
        options = ["--no-defaults", f"--datadir={folder}/data", "--innodb-log-file-size=8M"]
        options += ["--user=root"] * (os.geteuid() == 0)
        subprocess.run(
            [install, *options, "--auth-root-authentication-method=normal"], check=True, capture_output=True
        )
        with socket.create_server(("127.0.0.1", 0)) as probe:
            port = probe.getsockname()[1]
        options += [
            "--bind-address=127.0.0.1",
            f"--port={port}",
            f"--socket={folder}/socket",
            "--skip-name-resolve",
        ]
        with subprocess.Popen(
            [server, *options, f"--log-error={folder}/log"], stderr=subprocess.DEVNULL
        ) as process:
            try:
                connection = None
                while connection is None:
                    assert process.poll() is None, Path(folder, "log").read_text()
                    with suppress(pymysql.OperationalError):
                        connection = pymysql.connect(
                            host="127.0.0.1", port=port, user="root", autocommit=True
                        )
                    time.sleep(0.1)
                with connection:
                    cursor = _Cursor(connection)
                    cursor.execute("CREATE DATABASE tests CHARACTER SET utf8mb4")
                    cursor.execute("USE tests")
                    cursor.execute("SET time_zone = '+00:00'")
                    yield cursor
            finally:
                process.kill()
