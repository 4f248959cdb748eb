"""The command line's notes and the user's metadata cannot affect each other."""

import json
from pathlib import Path

import pytest

import weakhull as wh
from weakhull.protocols._envelope import checksum

ODD = {"booleans": True, "names": 7, "positions": "here", "label": [], "positive": 1, "vertex": {}}


def rewrite(path, change):
    document = json.loads(Path(path).read_text())
    change(document)
    Path(path).write_text(json.dumps(document | {"sha256": checksum(document)}))


def test_metadata_is_the_users_alone(run):
    table = "open,kind\nyes,a\nno,b\n"
    run("learn - --label kind --positive a -o model.json", stdin=table)
    hull = wh.load("model.json")
    assert hull.metadata == {}
    hull.metadata = ODD | {"positive": "b", "booleans": []}
    hull.extend([[1]]).save("model.json")
    assert run("predict model.json -", stdin=table).stdout.split()[1:] == ["yes,a,1", "no,b,0"]
    run("plot model.json - -o picture.svg", stdin=table)
    assert "kind = a:" in Path("picture.svg").read_text()


def test_a_file_without_notes_may_have_any_metadata(run):
    hull = wh.hull(wh.Boxes(), {"x": [0, 1]}, 1)
    hull.metadata = ODD
    hull.save("model.json")
    rewrite("model.json", lambda document: document.pop("notes"))
    assert wh.load("model.json").metadata == ODD
    assert run("predict model.json -", stdin="x\n0.5\n").stdout.split()[1] == "0.5,1"


@pytest.mark.parametrize("key", ODD)
def test_wrong_notes_are_damage(key, tmp_path):
    wh.hull(wh.Boxes(), [[0]], 1).save(tmp_path / "model.json")
    rewrite(tmp_path / "model.json", lambda document: document["notes"].update({key: ODD[key]}))
    with pytest.raises(wh.InputError, match="notes are not valid"):
        wh.load(tmp_path / "model.json")
