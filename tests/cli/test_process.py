"""The command line as a process: pipes, signals, terminals and encodings."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and terminals")

HULL = ["hull", "airports.csv", "--theta", "1"]


def start(*arguments, stderr=subprocess.PIPE, **environment):
    command = [sys.executable, "-m", "weakhull", *arguments]
    return subprocess.Popen(command, stdout=subprocess.PIPE, stderr=stderr, env=os.environ | environment)


def test_a_closed_pipe_is_quiet(run):
    run("hull airports.csv --theta 1 -o model.json")
    with start("predict", "model.json", "airports.csv") as process:
        assert process.stdout.readline().startswith(b"iata,")
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 141)


@pytest.mark.usefixtures("run")
def test_an_interrupt_while_compiling_keeps_the_old_output(tmp_path):
    Path("model.json").write_text("old")
    with start(*HULL, "-o", "model.json", NUMBA_CACHE_DIR=str(tmp_path / "cache")) as process:
        assert any(line.startswith(b"Compiling") for line in process.stderr)
        process.send_signal(signal.SIGINT)
        assert b"Traceback" not in process.stderr.read()
        assert process.wait() == 130
    assert Path("model.json").read_text() == "old"
    assert not list(tmp_path.glob(".*.tmp"))


def test_an_interrupt_inside_a_callback_ends_the_process():
    script = """
import ctypes
from weakhull.cli._interrupts import end_promptly_on_interrupt
def interrupted():
    raise KeyboardInterrupt
end_promptly_on_interrupt()
ctypes.CFUNCTYPE(None)(interrupted)()
"""
    result = subprocess.run([sys.executable, "-c", script], capture_output=True, check=False)
    assert (result.returncode, result.stderr) == (130, b"")


def test_a_redirected_input_is_not_overwritten(run):
    run("hull airports.csv --theta 1 -o model.json")
    command = [sys.executable, "-m", "weakhull", "predict", "model.json", "-o", "airports.csv"]
    with Path("airports.csv").open() as table:
        assert b"is an input" in subprocess.run(command, stdin=table, capture_output=True, check=False).stderr


@pytest.mark.usefixtures("run")
def test_an_ascii_terminal_gets_words_for_greek_letters():
    with start(*HULL, PYTHONIOENCODING="ascii") as process:
        assert b"at theta = 1" in process.communicate()[0]


def test_a_terminal_gets_a_progress_bar():
    script = """
from weakhull.basics import _progress
for job, _progress._DELAY in ("Short", 99), ("Waiting", 0):
    with _progress.progress(job, 2) as report:
        report(1)
"""
    import pty
    import termios

    screen, terminal = pty.openpty()
    termios.tcsetwinsize(terminal, (24, 80))
    subprocess.run([sys.executable, "-c", script], stderr=terminal, check=True)
    os.close(terminal)  # or a read of nothing would wait for ever
    assert os.read(screen, 4096).startswith(b"\rWaiting:  50%")
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, check=True).stderr == b""
