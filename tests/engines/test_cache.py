"""Compiled code is cached, is never stale, and never breaks a run."""

import os
import subprocess
import sys
import zipfile

import pytest

pytestmark = pytest.mark.external

KERNEL = """
from callee import answer
from weakhull.engines.jit._decorators import kernel

@kernel
def ask():
    return answer()

print(ask(), sum(ask.stats.cache_hits.values()))
"""
CALLEE = """
from weakhull.engines.jit._decorators import step

@step
def answer():
    return {}
"""


def test_a_changed_callee_in_another_file_is_compiled_anew(tmp_path):
    def run(value):
        (tmp_path / "callee.py").write_text(CALLEE.format(value))
        return subprocess.check_output([sys.executable, "-B", "caller.py"], cwd=tmp_path, text=True).split()

    (tmp_path / "caller.py").write_text(KERNEL)
    assert [run(1), run(1), run(2)] == [["1", "0"], ["1", "1"], ["2", "0"]]


def test_kernels_run_where_no_cache_can_be_written(tmp_path):
    (tmp_path / "caller.py").write_text(KERNEL)
    (tmp_path / "callee.py").write_text(CALLEE.format(7))
    blocked = tmp_path / "__pycache__"
    blocked.touch()  # a file in a folder's place stops root too, which permissions would not
    environment = dict.fromkeys(("HOME", "XDG_CACHE_HOME", "LOCALAPPDATA"), str(blocked))
    environment |= {"WEAKHULL_ALWAYS_COMPILE": "1", "PYTHONPATH": os.environ.get("PYTHONPATH", "")}
    output = subprocess.check_output([sys.executable, "caller.py"], cwd=tmp_path, env=environment, text=True)
    assert output.split() == ["7", "0"]


BY_TYPE = """
import sys
from weakhull.engines.jit._decorators import kernel

@kernel
def half(value):
    return value / 2 if isinstance(value, float) else value // 2

print(*(half(eval(value)) for value in sys.argv[1:]), sum(half.stats.cache_hits.values()))
"""


def halves(folder, *values, start=""):
    command = [sys.executable, "-B", "-c", f"{start}\nimport half", *values]
    return subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, text=True)


def answer(process):
    with process:
        return process.stdout.read().split()


def test_processes_compile_at_once_and_a_damaged_file_is_written_again(tmp_path):
    (tmp_path / "half.py").write_text(BY_TYPE)
    assert list(map(answer, [halves(tmp_path, "5"), halves(tmp_path, "5.0")])) == [["2", "0"], ["2.5", "0"]]
    assert answer(halves(tmp_path, "5", "5.0")) == ["2", "2.5", "2"]
    one, other = tmp_path.glob("__pycache__/*.nbc")
    first, second = one.read_bytes(), other.read_bytes()
    for contents in ((second, first), (b"", second[:-200] + bytes(200))):
        one.write_bytes(contents[0])
        other.write_bytes(contents[1])
        assert answer(halves(tmp_path, "5", "5.0")) == ["2", "2.5", "0"]
    assert answer(halves(tmp_path, "5", "5.0")) == ["2", "2.5", "2"]


BUSY = """
from weakhull.engines.jit._decorators import busy_kernel

@busy_kernel
def nothing():
    pass

nothing()
"""


def test_the_third_job_that_would_gain_by_it_compiles_a_kernel(tmp_path, monkeypatch):
    monkeypatch.delenv("WEAKHULL_ALWAYS_COMPILE")
    (tmp_path / "half.py").write_text(BY_TYPE)
    (tmp_path / "busy.py").write_text(BUSY)

    def files_after_job(brief=1e9, first=""):
        """No budget runs out. Both values have one signature, so the job counts once."""
        start = (
            "from weakhull.engines.jit import _budget, _cache\n"
            f"_budget._SECONDS_A_BYTE = 60; _cache._BRIEF = {brief}\n{first}"
        )
        assert answer(halves(tmp_path, "5", "__import__('numpy').int64(7)", start=start)) == ["2", "3", "0"]
        return {path.suffix: path.read_bytes() for path in tmp_path.glob("__pycache__/half.*")}

    assert files_after_job() == {}
    assert files_after_job(brief=0) == {".jobs": b"."}
    assert files_after_job(first="import busy") == {".jobs": b".."}
    assert list(files_after_job()) == [".nbc"]


@pytest.mark.skipif(os.name != "posix", reason="needs a limit on the size of files")
def test_a_write_that_fails_does_not_end_the_job(tmp_path):
    (tmp_path / "half.py").write_text(BY_TYPE)
    full = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))"
    assert answer(halves(tmp_path, "5", start=full)) == ["2", "0"]
    assert list((tmp_path / "__pycache__").iterdir()) == []


def test_a_cache_that_can_only_be_read_is_used(tmp_path):
    (tmp_path / "half.py").write_text(BY_TYPE)
    assert answer(halves(tmp_path, "5")) == ["2", "0"]
    # Numba tries each folder in this way. Permissions would not stop root.
    refuse = (
        "import tempfile; real = tempfile.TemporaryFile\n"
        "def refuse(dir):\n"
        "    if {!r} in str(dir): raise PermissionError\n"
        "    return real(dir=dir)\n"
        "tempfile.TemporaryFile = refuse"
    )
    for folder in ("__pycache__", ""):
        assert answer(halves(tmp_path, "5", start=refuse.format(folder))) == ["2", "1"]


def test_a_zip_that_is_rebuilt_gets_new_kernels(tmp_path):
    def run(value):
        with zipfile.ZipFile(tmp_path / "code.zip", "w") as archive:
            archive.writestr("caller.py", KERNEL)
            archive.writestr("callee.py", CALLEE.format(value))
        script = f"import sys; sys.path.insert(0, {str(tmp_path / 'code.zip')!r}); import caller"
        environment = os.environ | {"XDG_CACHE_HOME": str(tmp_path)}
        return subprocess.check_output([sys.executable, "-c", script], env=environment, text=True).split()

    assert [run(1), run(1), run(2)] == [["1", "0"], ["1", "1"], ["2", "0"]]


@pytest.mark.skipif(os.name != "posix", reason="needs a limit on the size of files")
def test_compile_fails_if_the_cache_is_full(tmp_path):
    script = (
        "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))\n"
        "from weakhull.cli._main import cli; cli(['compile', 'metric'])"
    )
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path), "PYTHONDONTWRITEBYTECODE": "1"}
    result = subprocess.run([sys.executable, "-c", script], env=environment, capture_output=True, text=True)
    assert result.returncode == 2
    assert "could not be kept" in result.stderr
