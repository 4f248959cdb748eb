"""What a type checker tells a user."""

import re
import subprocess
import sys

PROGRAM = """
import weakhull as wh
wh.lern
wh.learn("boxes", [], [], strategy="locl")
wh.hull("boxs", [], 1)
wh.WeaklyConvexClassifier(learner="tree")
wh.learn(wh.Boxes(), [], []).blocks[0].vertices
wh.chain(wh.Polygons(), []).at(1).blocks[0].lower
wh.load("model.json").blocks
wh.read_table("table.csv", label="a").dtype

wh.learn(wh.Boxes(), [], [], strategy="local", noise="auto").blocks[0].lower
wh.hull(wh.LonLat(), [], 1).blocks[0].vertices
wh.WeaklyConvexClassifier(wh.Polygons()).fit(*wh.read_table("table.csv", label="a")).rule_table()
wh.read_table("table.csv").dtype
"""


def test_mypy_catches_slips_and_nothing_else(tmp_path):
    command = [sys.executable, "-m", "mypy", "--config-file=", "--follow-imports=silent", "-c", PROGRAM]
    said = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False).stdout
    assert sorted(set(map(int, re.findall(r"<string>:(\d+): error", said)))) == list(range(3, 11)), said
