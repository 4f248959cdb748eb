"""Every public function, class and method is documented in NumPy's style."""

import dataclasses
import inspect
import re

import pytest
from released import parameters, public_things

THINGS = {path: thing for path, thing in public_things() if callable(thing) and "__" not in path}
MAIN = (
    "hull learn chain load export read_table read_graph read_matrix Hull Boxes Polygons LonLat Hamming Graph "
    "FiniteMetric WeaklyConvexClassifier VertexClassifier WeaklyConvexClustering WeaklyConvexNovelty"
)


def sections(thing):
    """The unindented lines of each section."""
    _, *parts = re.split(r"(?m)^(\w+)\n-+\n", inspect.getdoc(thing))
    return {
        title: re.findall(r"(?m)^\S.*", body) for title, body in zip(parts[::2], parts[1::2], strict=True)
    }


@pytest.mark.parametrize("path", THINGS)
def test_arguments_results_and_errors_are_explained(path):
    thing = THINGS[path]
    found, wanted = sections(thing), [name for name, kind, _ in parameters(thing) or () if name != "self"]
    assert found.keys() <= {"Parameters", "Attributes", "Returns", "Raises", "References", "Examples"}
    assert not re.search("(?m)^(Args|Returns|Raises|Attributes):", inspect.getdoc(thing))
    lines = found.get("Parameters") or found.get("Attributes" if dataclasses.is_dataclass(thing) else "", [])
    named = [name.strip("*") for line in lines for name in line.partition(" : ")[0].split(", ")]
    if inspect.isclass(thing):
        takes_its_bases = issubclass(thing, Exception) and "__init__" not in vars(thing)
        assert takes_its_bases or path.endswith("CustomSpace") or named == wanted
    else:
        assert named == wanted
        assert ("Returns" in found) == (inspect.signature(thing).return_annotation is not None)
        assert "Raises" in found or not wanted or "CustomSpace" in path


@pytest.mark.parametrize("name", MAIN.split())
def test_the_main_ones_have_an_example(name):
    assert any(line.startswith(">>>") for line in sections(THINGS[f"weakhull.{name}"])["Examples"])
