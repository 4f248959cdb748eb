"""The internals of Numba and llvmlite are used in few places."""

import re
from pathlib import Path

import weakhull


def test_three_files_use_internals():
    files = Path(weakhull.__file__).parent.rglob("*.py")
    users = [
        path.name for path in files if re.search(r"import llvm|from (llvm|numba\.)", path.read_text("utf-8"))
    ]
    assert sorted(users) == ["_compile.py", "_compile_native.py", "_lanes_native.py"]
