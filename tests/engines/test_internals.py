"""The internals of Numba and llvmlite are used in few places, and kernels are compiled without them too."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

import weakhull as wh
from weakhull.engines.jit import _internals

USERS = ["_cache", "_lanes_llvm", "_pipeline"]


def test_three_files_use_internals():
    files = Path(wh.__file__).parent.rglob("*.py")
    internal = re.compile(r"(import|from) (llvm|numba\.core)")
    assert sorted(path.stem for path in files if internal.search(path.read_text("utf-8"))) == USERS


def test_the_installed_numba_has_every_internal():
    assert (_internals.OWN_CACHE, _internals.SHORT_PIPELINE) == (True, True)
    assert (_internals.VECTOR_LANES, _internals.LEAN_OPTIONS) == (True, True)


@pytest.mark.parametrize(
    ("home", "name"),
    [
        ("numba.core.gone", "dumps"),
        ("numba.core.caching:Gone", "reduce"),
        ("numba.core.caching:FunctionCache", "_gone"),
        ("numba.core.caching:FunctionCache.__init__", "_gone"),
    ],
)
def test_a_missing_module_class_method_or_field_is_noticed(monkeypatch, home, name):
    monkeypatch.setitem(_internals.INTERNALS, "cache", {home: name})
    with pytest.warns(wh.WeakHullWarning, match=f"lacks a part .{name}"):
        assert not _internals._has("cache")


# Numba itself calls the first two, so they come back once weakhull has looked: as if they had been renamed.
REMOVALS = {
    "_index_key": "with hidden(numba.core.caching.Cache, '_index_key'): look()",
    "_optimize_functions": "with hidden(numba.core.codegen.CPUCodeLibrary, '_optimize_functions'): look()",
    "shuffle_vector": "del llvmlite.ir.IRBuilder.shuffle_vector",
    "_nrt": "del numba.core.cpu._options_mixin._nrt",
}
START = """
import contextlib, sys
import llvmlite.ir, numba

@contextlib.contextmanager
def hidden(owner, name):
    value = getattr(owner, name)
    delattr(owner, name)
    yield
    setattr(owner, name, value)

def look():
    import weakhull.engines.jit._internals
"""
EVERY_LANE_FUNCTION = """
import numpy as np
from weakhull.engines.jit._decorators import inline, kernel, pasted
from weakhull.engines.jit._interpreter import interpret
from weakhull.engines.jit._lanes import *

@pasted
def new_memory():
    return scratch_floats(32), scratch_ints(2)

@inline
def rounding_error(a, b):
    return fma(a, b, -(a * b))

@kernel
def probe(tiles, words, counts, table):
    floats, ints = new_memory()
    a, b = load_row(tiles, 0, 1), lanes_from(tiles[0], 0, 0)
    store(floats, 3, larger(a, b) * smaller(a, b) - spread(0.1))
    ints[0] = below(a, b)
    set_lanes(table, 0, only(square_root(magnitude(load(floats, 3))), ints[0]))
    set_lanes(table, 1, count_bits(without(load_row(words, 0, 0) | spread(5), load_row(words, 0, 1))))
    hops = get_lanes(counts, 0)
    hops = only(hops + like(hops, 1.0), 0x7FF0)
    masks = at_most(hops, 6.9999999999), at_most(hops, 1e300), at_most(a, 0.0), lowest_bit(ints[0] << 40)
    return masks, least(hops), least(a), float_bits(-1.5), rounding_error(0.1, 0.3)

def outcome(call):
    random, table = np.random.default_rng(0), np.zeros((2, 16))
    tiles, words = random.normal(size=(1, 2, 16)), random.integers(0, 2**64, (1, 2, 16), np.uint64)
    return call(tiles, words, np.arange(16, dtype=np.float32)[None], table), table.tolist()

assert outcome(probe) == outcome(lambda *arguments: interpret(probe.py_func, arguments))
print(len(probe.signatures), *sorted(name.split(".")[-1] for name in sys.modules if ".jit." in name))
"""


def run_without(folder, removal, code):
    (folder / "job.py").write_text(f"{START}\n{removal}\n{code}")
    environment = os.environ | {"NUMBA_CACHE_DIR": str(folder / "cache")}
    done = subprocess.run(
        [sys.executable, "job.py"], cwd=folder, env=environment, capture_output=True, text=True, check=False
    )
    assert done.returncode == 0, done.stderr
    return done


@pytest.mark.external
@pytest.mark.parametrize(
    ("name", "still_used"),
    [
        ("_index_key", ["_lanes_llvm", "_pipeline"]),
        ("_optimize_functions", ["_cache", "_lanes_llvm"]),
        ("shuffle_vector", ["_cache"]),
        ("_nrt", ["_cache", "_lanes_llvm"]),
    ],
)
def test_without_an_internal_a_kernel_is_compiled_and_cached_all_the_same(tmp_path, name, still_used):
    done = run_without(tmp_path, REMOVALS[name], EVERY_LANE_FUNCTION)
    signatures, *modules = done.stdout.split()
    assert f"lacks a part ({name}," in done.stderr
    assert (signatures, len(list(tmp_path.rglob("*.nbc")))) == ("1", 1)
    assert [module for module in modules if module in USERS] == still_used


@pytest.mark.external
def test_without_any_internal_a_real_job_runs_as_machine_code(tmp_path):
    removal = "\n".join(REMOVALS[name] for name in ("shuffle_vector", "_nrt", "_index_key"))
    job = """
import weakhull as wh
from weakhull.engines.blocks._walk import advance
blocks = wh.hull(wh.Boxes(), [[0, 0], [1, 1], [2, 0], [9, 9]], 2).blocks
print([(block.lower.tolist(), block.upper.tolist()) for block in blocks], len(advance.signatures))
"""
    expected = "[([0.0, 0.0], [2.0, 1.0]), ([9.0, 9.0], [9.0, 9.0])] 1\n"
    assert run_without(tmp_path, removal, job).stdout == expected
