"""Without one of Numba's or llvmlite's internals, kernels compile plainly and give the same results."""

import re
import subprocess
import sys
from pathlib import Path

import weakhull

JOBS = """
import numpy as np
import weakhull as wh
random = np.random.default_rng(0)
points, bits = random.integers(60, size=(300, 2)) / 10, random.random((40, 70)) < 0.05
edges = np.c_[np.arange(600) // 2, (np.arange(600) // 2 + random.integers(1, 6, 600)) % 300]
for space, given in (wh.Polygons(), points), (wh.Hamming(), bits), (wh.Graph(edges), np.arange(300)):
    found = wh.chain(space, given[::4])
    print(found.levels.tolist(), found.n_blocks.tolist(), found.entry(given).tolist())
"""


def test_plain_kernels_give_the_same_results():
    native, plain = (
        subprocess.run([sys.executable, "-c", start + JOBS], capture_output=True, text=True, check=False)
        for start in ("", "import numba, llvmlite.ir; del llvmlite.ir.IRBuilder.shuffle_vector")
    )
    assert (native.stderr, len(native.stdout.splitlines())) == ("", 3)
    assert "shuffle_vector" in plain.stderr
    assert plain.stdout == native.stdout, plain.stderr


def test_three_files_use_internals():
    files = Path(weakhull.__file__).parent.rglob("*.py")
    users = [
        path.name for path in files if re.search(r"import llvm|from (llvm|numba\.)", path.read_text("utf-8"))
    ]
    assert sorted(users) == ["_compile.py", "_compile_native.py", "_lanes_native.py"]
