"""What holds for every flag of every command, so that a new one cannot escape."""

import json
import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import click
import geopandas
import pytest
from click.testing import CliRunner

from weakhull.cli._main import cli
from weakhull.cli._paths import Input, Output

EXAMPLES = Path(__file__).parents[2] / "examples"
FLAGS = [(name, flag) for name, command in cli.commands.items() for flag in command.params]
OUTPUTS = [(name, flag.opts[-1]) for name, flag in FLAGS if isinstance(flag.type, Output)]
ON_STREETS = "deliveries.csv --label on_time --positive yes --graph streets.geojson"
# With each, a command could write every one of its outputs.
LINES = {
    "hull": f"{ON_STREETS} --theta 3 --cover 0.9",
    "learn": f"{ON_STREETS} --noise auto --cv 0 --learner hull",
    "fit": "deliveries.csv --label on_time --graph streets.geojson --cv 0",
    "ask": "survey.csv --label on_time --positive yes --graph streets.geojson",
    "tradeoff": "loans.csv --label outcome --positive default --pick 1 --cv 0",
    "design": "runs.csv --spec 'yield >= 72'",
    "region": "model.json --positive good",
    "predict": "model.json trials.csv",
    "score": "model.json trials.csv",
    "export": "model.json --graph streets.geojson",
    "plot": "model.json trials.csv",
    "core": "karate-friendships.csv",
}


@pytest.fixture
def files(run):
    shutil.copy(EXAMPLES / "streets.geojson", ".")
    Path("model.json").write_text("{}")
    return run


def contents():
    return {path.name: path.read_bytes() for path in Path().iterdir()}


def test_every_flag_that_names_a_file_is_an_input_or_an_output():
    for name, flag in FLAGS:
        is_file = flag.metavar in ("MODEL", "CSV", "OUT", "PICTURE", "FILE", "EDGES", "DISTANCES")
        is_written = (getattr(flag, "help", None) or "").startswith(("Write the", "Write here", "Draw the"))
        if is_file or is_written or (isinstance(flag, click.Argument) and name != "compile"):
            assert isinstance(flag.type, Input | Output), (name, flag.name)
    assert {name for name, _ in OUTPUTS} == set(LINES)


@pytest.mark.parametrize(("command", "flag"), OUTPUTS)
def test_no_output_replaces_an_input_or_a_part_of_one(files, command, flag):
    for source in re.findall(r"\S+\.(?:csv|json|geojson)", LINES[command]):
        os.symlink(source, link := f"link-to-{source}.svg")
        before = contents()
        for name, cause in (
            (source, "an input"),
            (link, "an input"),
            (Path(source).stem + ".dbf", "a part of"),
        ):
            assert cause in files(f"{command} {LINES[command]} {flag} {name}", status=2).stderr
        assert contents() == before


@pytest.mark.parametrize(("command", "flag"), OUTPUTS)
def test_a_command_that_fails_at_its_end_replaces_nothing(files, monkeypatch, command, flag):
    if command in ("region", "predict", "score", "plot"):
        files("fit trials.csv --label result --learner likelihood --max-rules 1 --cv 0 -o model.json")
    if command == "export":
        files(f"hull {ON_STREETS} --theta 3 -o model.json")
    is_picture = flag == "--plot" or command == "plot"
    (output := Path("old.svg" if is_picture else "old.txt")).write_text("old")
    before = contents()
    reports = []

    def interrupted(report):
        reports.append(report)
        raise KeyboardInterrupt

    monkeypatch.setattr("weakhull.cli._console.deliver", interrupted)
    more = {"region": "--probability 0.3", "export": "--format graphml"}.get(command, "")
    files(f"{command} {LINES[command]} {more} {flag} {output}", status=130)
    assert list(reports[0].files) == [output.name]
    assert contents() == before


def test_a_shapefiles_table_is_kept(run):
    geopandas.GeoDataFrame({"a": [1]}, geometry=geopandas.points_from_xy([0], [0]), crs=4326).to_file(
        "fx.shp"
    )
    assert "a part of the input fx.shp" in run("hull fx.shp --theta 1 -o fx.dbf", status=2).stderr


@pytest.mark.skipif(not os.path.exists("/dev/stdout"), reason="needs /dev/stdout")
def test_standard_output_by_name_is_appended_to(run):
    run("hull stops.csv --theta 99 -o model.json")
    Path("log").write_text("earlier\n")
    with open("log", "a") as log:
        subprocess.run(
            [sys.executable, "-m", "weakhull", "export", "model.json", "-o", "/dev/stdout"],
            stdout=log,
            check=True,
        )
    assert Path("log").read_text() == "earlier\n" + run("export model.json").stdout


def test_a_name_of_another_format_gets_the_right_command(run):
    said = run("hull foxes.csv --lonlat --theta inf -o x.geojson").stderr
    assert "weakhull export model.json --format geojson -o x.geojson" in said
    assert "pass --format geojson" in run("export x.geojson -o y.geojson").stderr
    assert run("export x.geojson --format geojson -o y.geojson").stderr == ""


def a_value_for(flag):
    if isinstance(flag.type, click.Choice):
        return flag.type.choices[0]
    return "1"


@pytest.mark.parametrize("command", [*LINES, "experiment"])
def test_a_repeated_flag_gets_a_notice_or_takes_all_values(command, monkeypatch):
    own = cli.commands[command]
    monkeypatch.setattr(own, "callback", lambda **_: None)
    needed = []
    for flag in own.params:
        if flag.required:
            needed += ["file"] if isinstance(flag, click.Argument) else [flag.opts[0], "1"]
    for flag in own.params:
        if isinstance(flag, click.Option) and (flag.secondary_opts or not flag.is_flag):
            twice = (
                [*flag.opts, *flag.secondary_opts] if flag.is_flag else [flag.opts[0], a_value_for(flag)] * 2
            )
            result = CliRunner().invoke(cli, [command, *needed, *twice], catch_exceptions=False)
            assert result.exit_code == 0, result.stderr
            assert ("Only the last counts" in result.stderr) != flag.multiple, flag.name


def test_the_last_of_a_repeated_flag_counts(cases):
    result = cases("fit two-specs.csv --label yield --at-least 70 --label purity --at-least 90 --cv 0")
    assert "--label takes one value, but is given 2 times" in result.stderr
    assert "weakhull design" in result.stderr
    assert "at least 90" in result.stdout


@pytest.mark.parametrize("by", ["--by animal --by year", "--by animal,year"])
def test_groups_by_several_columns(cases, by):
    groups = json.loads(cases(f"hull animal-year.csv --lonlat --theta inf {by} --json -o m.json").stdout)[
        "groups"
    ]
    assert sorted(round(group["volume"], 4) for group in groups) == [1.3469, 1.5632, 1.8303, 2.0216]
    assert groups[0]["group"] == "F1, 2022"
    cases("plot m.json animal-year.csv -o m.svg")


@pytest.mark.parametrize(
    "flag",
    [
        "--missing=-999",
        "--missing gone",
        "--unit 'g=0.001 kg'",
        "--date-order dmy",
        "--sheet 2",
        "--hidden skip",
    ],
)
@pytest.mark.parametrize(
    "line", ["hull stops.csv --theta 9", "fit trials.csv --label result --cv 0 --max-rules 1"]
)
def test_a_flag_that_matches_nothing_says_so(run, line, flag):
    assert re.search(
        rf"{re.split('[ =]', flag)[0]}.* (matches no cell|does nothing)", run(f"{line} {flag}").stderr
    )


@pytest.mark.parametrize("command", ["", *cli.commands])
def test_help_in_a_pipe_on_windows(command):
    for flag in ("-h", "--help"):
        result = CliRunner(charset="cp1252").invoke(cli, [*command.split(), flag], catch_exceptions=False)
        assert result.exit_code == 0
        assert "Usage" in result.stdout
        assert "\\u" not in result.stdout


@pytest.mark.parametrize(
    "line",
    [
        "hull foxes.csv --lonlat --by fox --holds 0.9",
        "hull foxes.csv --lonlat",
        *(f"{command} {LINES[command]}" for command in ("learn", "fit", "ask", "tradeoff", "design", "core")),
        "region model.json --positive good --probability 0.3",
        "score model.json trials.csv",
        "predict model.json trials.csv",
        "export model.json",
    ],
)
def test_summaries_in_a_pipe_on_windows(files, line):
    if "model.json" in line:
        files("fit trials.csv --label result --learner likelihood --max-rules 1 --cv 0 -o model.json")
    result = CliRunner(charset="cp1252").invoke(cli, shlex.split(line), catch_exceptions=False)
    assert result.exit_code == 0
    assert result.stdout
    assert "\\u" not in result.output


@pytest.mark.parametrize("command", LINES)
def test_brief_help_fits_a_screen(run, command):
    brief = run(f"{command} -h").stdout
    assert len(re.findall(r"(?m)^  -", brief)) <= 18
    assert 1 <= len(re.findall(r"(?m)^    weakhull", brief)) <= 2


def test_streets_get_one_notice(files):
    (notice,) = files(f"learn {ON_STREETS}").stderr.splitlines()
    assert "484 junctions" in notice
    assert "one hop" in notice
