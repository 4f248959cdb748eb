"""What the layers of `make lint` do not check: no circle of imports, and no class name twice."""

import ast
import graphlib
from collections import Counter
from pathlib import Path

import weakhull

ROOT = Path(weakhull.__file__).parent
# The package's own __init__.py only lists the public names.
MODULES = {
    ".".join(["weakhull", *path.relative_to(ROOT).with_suffix("").parts]).removesuffix(
        ".__init__"
    ): ast.parse(path.read_text("utf-8"))
    for path in ROOT.rglob("*.py")
    if path != ROOT / "__init__.py"
}


def imports(tree):
    """Also those within functions, and those for type checkers."""
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (one.name for one in node.names)
        if isinstance(node, ast.ImportFrom):
            for one in node.names:
                whole = f"{node.module}.{one.name}"
                yield whole if whole in MODULES else node.module


def test_no_module_imports_itself_by_way_of_others():
    graph = {name: MODULES.keys() & set(imports(tree)) for name, tree in MODULES.items()}
    order = list(graphlib.TopologicalSorter(graph).static_order())
    assert order.index("weakhull.hulls._learn") < order.index("weakhull.jobs._learn")


def test_no_two_classes_share_a_name():
    nodes = (node for tree in MODULES.values() for node in ast.walk(tree))
    names = Counter(node.name.lstrip("_") for node in nodes if isinstance(node, ast.ClassDef))
    assert [name for name, count in names.items() if count > 1] == []
