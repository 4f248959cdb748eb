"""A job gives a report, and leaves printing and writing to its caller."""

import json
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

from weakhull import InputError, NoConsistentHull
from weakhull.files._options import ColumnChoice
from weakhull.jobs import _fit, _hull, _learn, _predict
from weakhull.jobs._options import DataFile

ROWS = "x,y,kind,note\n0,0,a,p\n1,1,a,p\n5,5,b,q\n9,9,a,p\n"
LABELLED = DataFile("rows.csv", choice=ColumnChoice(label="kind", positive=["a"]))


@pytest.fixture(autouse=True)
def _in_silence(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("rows.csv").write_text(ROWS)
    yield
    printed = capsys.readouterr()
    assert printed.out == ""
    assert [line for line in printed.err.splitlines() if not line.startswith("Compiling")] == []


def test_files_are_in_the_report_and_not_on_the_disk():
    notices = []
    report = _learn.run(_learn.LearnOptions(LABELLED, output="model.json"), notices.append)
    assert report.lines[0] == "2 blocks hold all 3 positives (kind = a) and none of the 1 negative."
    assert json.loads(report.files["model.json"])["notes"]["label"] == "kind"
    assert not Path("model.json").exists()
    assert [str(notice).partition(":")[0] for notice in notices] == ["Ignored 1 column"]


def test_a_report_has_facts_or_lines():
    options = _fit.FitOptions(DataFile("rows.csv", choice=ColumnChoice(label="kind")))
    for_people = _fit.run(options, [].append)
    for_programs = _fit.run(replace(options, as_json=True), [].append)
    assert for_people.lines
    assert for_people.facts is None
    assert not for_programs.lines
    assert for_programs.facts["n_rows"] == 4


def test_data_goes_to_standard_output_or_to_a_file():
    hull = _hull.run(_hull.HullOptions(LABELLED, theta=2, output="model.json"), [].append)
    Path("model.json").write_bytes(hull.files["model.json"])
    options = _predict.PredictOptions("model.json", DataFile("rows.csv"))
    data = _predict.run(options, [].append).data
    assert [line[-1:] for line in data.splitlines()[1:]] == [b"1", b"1", b"0", b"1"]
    report = _predict.run(replace(options, output="out.csv"), [].append)
    assert (report.data, report.files) == (None, {"out.csv": data})


def test_a_failed_group_is_saved_with_its_line():
    Path("rows.csv").write_text(ROWS + "3,,b,q\n")
    file = DataFile("rows.csv", choice=ColumnChoice(by="kind", features="x,y"))
    report = _hull.run(_hull.HullOptions(file, theta=2, output="model.json", as_json=True), [].append)
    (failed,) = report.facts["failed"]
    assert failed["reason"].startswith("rows.csv, line 6: column 'y'")
    assert json.loads(report.files["model.json"])["failed"] == [failed]


def test_errors_have_fields():
    with pytest.raises(NoConsistentHull) as refusal:
        _learn.run(_learn.LearnOptions(LABELLED, tau=100), [].append)
    assert (refusal.value.row, refusal.value.option) == (2, "tau")
    assert refusal.value.advice.startswith("Lower --tau")

    Path("rows.csv").write_text("x,w,kind\n0,1,a\n1,-1,b\n")
    file = DataFile("rows.csv", choice=ColumnChoice(label="kind", sample_weight="w"))
    with pytest.raises(InputError) as error:
        _fit.run(_fit.FitOptions(file), [].append)
    assert (error.value.row, error.value.column, error.value.option) == (1, "w", "sample_weight")


def test_help_imports_no_job():
    script = (
        "import sys; from weakhull.cli._main import cli; cli(['fit', '-h'], standalone_mode=False);"
        "assert 'weakhull.jobs' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", script], capture_output=True, check=True)
