import os
import shlex
import shutil
import signal
from pathlib import Path

import pytest
from click.testing import CliRunner
from hypothesis import HealthCheck, Phase, settings

from weakhull.basics._messages import Wording
from weakhull.cli._main import cli

os.environ["MPLBACKEND"] = "Agg"
# So that each test is known to run machine code. test_interpreter.py runs the twins the other way.
os.environ["WEAKHULL_ALWAYS_COMPILE"] = "1"
# A shell's background jobs inherit an ignored SIGINT, and would pass that on to the processes that tests interrupt.
signal.signal(signal.SIGINT, signal.default_int_handler)

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    phases=[Phase.explicit, Phase.generate, Phase.shrink],
    max_examples=int(os.environ.get("WEAKHULL_EXAMPLES", 100)),
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

EXAMPLES = Path(__file__).parents[1] / "examples"


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if "browser" in getattr(item, "fixturenames", ()):
            item.add_marker(pytest.mark.external)


@pytest.fixture(autouse=True)
def _fields_stay_fields(monkeypatch):
    """An f-string would fix a setting in Python's spelling, which a command would then show."""

    def refuse(self, form):
        raise AssertionError(f"Join {self!r} to its text with +.")

    monkeypatch.setattr(Wording, "__format__", refuse, raising=False)


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Run a command line in a folder that holds the examples, and check its exit status."""
    for path in EXAMPLES.glob("*.csv"):
        shutil.copy(path, tmp_path)
    monkeypatch.chdir(tmp_path)

    def invoke(line, status=0, stdin=None):
        result = CliRunner().invoke(cli, shlex.split(line), input=stdin, catch_exceptions=False)
        assert result.exit_code == status, result.stderr
        return result

    return invoke


@pytest.fixture
def cases(run, tmp_path):
    """As `run`, beside the small files that each stand for a kind of fault in people's real ones."""
    shutil.copytree(Path(__file__).parent / "io" / "cases", tmp_path, dirs_exist_ok=True)
    return run


@pytest.fixture
def file(tmp_path):
    """Write text or bytes to a file, and give its path."""

    def write(content, name="data"):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return tmp_path / name

    return write
