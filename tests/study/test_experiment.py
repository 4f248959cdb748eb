import csv
import shutil
import signal
import socket
import sqlite3
import subprocess
import sys
import time
from collections import Counter
from contextlib import closing, contextmanager

import networkx as nx
import numpy as np
import pytest
from click.testing import CliRunner
from distributed import Client, LocalCluster
from matplotlib.image import imread
from sklearn import metrics

import weakhull as wh
from weakhull.basics._progress import listening
from weakhull.cli._main import experiment
from weakhull.study import _figures, _journal, _protocol, _summary, _workers, run_experiment

SMALL = {"sizes": [256], "repeats": 1, "seed": 3}
FLAGS = ["--sizes", "256", "--repeats", "1", "--seed", "3"]
TEXTS = ("tasks.csv", "graphs.csv", "summary.md")


@pytest.fixture(scope="module")
def reference(tmp_path_factory):
    folder = tmp_path_factory.mktemp("reference")
    return folder, run_experiment(folder, jobs=1, **SMALL)


@pytest.fixture
def finished(reference, tmp_path):
    return shutil.copytree(reference[0], tmp_path / "finished")


@pytest.fixture
def ran(monkeypatch):
    trials = []
    monkeypatch.setattr(
        _workers, "run_trial", lambda trial: trials.append(trial) or _protocol.run_trial(trial)
    )
    return trials


def texts(folder):
    return [(folder / name).read_bytes() for name in TEXTS]


def after(count, action):
    """Act once so many graphs are recorded."""

    @contextmanager
    def listener(job, total):
        yield lambda done: action() if job == "Running the study" and done == count else None

    return listening(listener)


def test_the_full_plan_has_the_papers_numbers():
    plan = list(_protocol.trials(_protocol.FAMILIES, _protocol.SIZES, _protocol.REPEATS, 0))
    assert Counter(trial.family for trial in set(plan)) == {
        "grid": 9000,
        "delaunay": 1500,
        "weighted-delaunay": 1500,
    }


def test_each_balanced_graph_gives_ten_tasks(reference):
    folder, results = reference
    with (folder / "tasks.csv").open() as stream:
        assert list(csv.DictReader(stream)) == [
            {key: str(cell) for key, cell in row.items()} for row in results.tasks
        ]
    by_trial = _summary.grouped(results.tasks, *_protocol.Trial._fields)
    assert {row["family"] for row in results.tasks} == set(_protocol.FAMILIES)
    assert len(results.graphs) == 160
    for graph in results.graphs:
        share = graph["positives"] / graph["vertices"]
        tasks = by_trial.get(tuple(graph[name] for name in _protocol.Trial._fields), [])
        expected = list(range(10, 101, 10)) if 0.25 <= share <= 0.75 else []
        assert [task["examples_per_class"] for task in tasks] == expected
        assert all(task["baseline"] == pytest.approx(max(share, 1 - share)) for task in tasks)


def test_the_summary_and_figures_show_the_rows(reference):
    folder, results = reference
    diameters = [row["diameter"] for row in results.graphs if row["family"] == "grid" and row["kept"]]
    assert f"{len(diameters)} of 120" in results.summary
    assert f"{np.mean(diameters):.2f} ± {np.std(diameters, ddof=1):.2f}" in results.summary
    assert all(imread(folder / name).std() > 0.05 for name in ("curves.png", "hulls.png", "task.png"))
    recalls = [row["recall"] for row in results.tasks if row["family"] == "grid"]
    line = _figures.learning_curves(results.tasks, [256]).axes[1].get_lines()[0]
    assert line.get_ydata() == pytest.approx(np.reshape(recalls, (-1, 10)).mean(axis=0))


def test_a_study_that_keeps_no_graph_is_still_reported():
    text = _summary.summary([{"family": "grid", "size": 2500, "kept": 0}], [])
    assert "0 of 1 (0%)" in text
    assert "845 of 3,000" in text
    assert _figures.learning_curves([], [2500]).axes[0].texts[0].get_text() == "no balanced target"


def test_scores_are_those_of_scikit_learn():
    predicted, truth = np.random.default_rng(0).random((2, 500)) < [[0.6], [0.3]]
    scores = _protocol.scores(predicted, truth)
    for name in ("precision", "recall", "accuracy"):
        assert scores[name] == pytest.approx(getattr(metrics, f"{name}_score")(truth, predicted))


@pytest.mark.parametrize("side", [10, 11])
def test_the_diameter_of_a_whole_torus(side):
    trial = _protocol.Trial("grid", side**2, 1, 0, 10, 10, 0, 0)
    assert _protocol._diameter(trial, None) == nx.diameter(nx.grid_2d_graph(side, side, periodic=True))


def test_a_stopped_study_runs_only_what_is_missing(reference, tmp_path, ran):
    with pytest.raises(KeyboardInterrupt), after(50, lambda: signal.raise_signal(signal.SIGINT)):
        run_experiment(tmp_path, jobs=2, **SMALL)
    ran.clear()
    run_experiment(tmp_path, jobs=3, **SMALL)
    assert len(ran) == len(set(ran)) == 110
    assert texts(tmp_path) == texts(reference[0])


def test_a_killed_study_loses_and_doubles_nothing(reference, tmp_path, ran):
    script = """
import contextlib, os, sys
from weakhull.basics._progress import listening
from weakhull.study import run_experiment
with listening(lambda *_: contextlib.nullcontext(lambda done: done == 70 and os.kill(os.getpid(), 9))):
    run_experiment(sys.argv[1], sizes=[256], repeats=1, seed=3, jobs=2)
"""
    assert subprocess.run([sys.executable, "-c", script, tmp_path], timeout=300).returncode != 0
    run_experiment(tmp_path, **SMALL)
    assert len(ran) == 90
    assert texts(tmp_path) == texts(reference[0])


@pytest.mark.skipif(sys.platform == "win32", reason="sends a POSIX signal")
def test_an_interrupt_ends_the_command_quietly(tmp_path):
    command = [sys.executable, "-m", "weakhull", "experiment", "--out", tmp_path]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        try:
            log = tmp_path / "journal.sqlite-wal"
            while process.poll() is None and not (log.exists() and log.stat().st_size > 100_000):
                time.sleep(0.05)
            process.send_signal(signal.SIGINT)
            assert "Traceback" not in process.communicate(timeout=60)[1]
        finally:
            process.kill()
    assert process.returncode == 130


def test_other_settings_reuse_the_graphs_they_share(reference, finished, ran):
    more = run_experiment(finished, sizes=[256], families=["delaunay"], repeats=2, seed=3)
    assert len(ran) == 20
    assert {trial.repeat for trial in ran} == {1}
    assert [row for row in more.tasks if row["repeat"] == 0] == [
        row for row in reference[1].tasks if row["family"] == "delaunay"
    ]
    result = CliRunner().invoke(experiment, ["--out", str(finished), *FLAGS])
    assert (result.exit_code, result.stdout, len(ran)) == (0, reference[1].summary, 20)
    assert texts(finished) == texts(reference[0])


def test_the_seed_changes_the_graphs():
    one, other = (
        _protocol.run_trial(_protocol.Trial("delaunay", 900, 0, 0, 10, 10, 0, seed)) for seed in (0, 1)
    )
    assert one != other


def test_a_folder_of_another_study_is_refused(reference, finished):
    with pytest.raises(wh.InputError, match="seed 3, not 4"):
        run_experiment(finished, **SMALL | {"seed": 4})
    with _journal.journal_in(finished, 3), pytest.raises(wh.InputError, match="Another study is running"):
        run_experiment(finished, **SMALL)
    with closing(sqlite3.connect(finished / "journal.sqlite")) as database, database:
        database.execute("UPDATE study SET version = '0.0'")
    with pytest.raises(wh.InputError, match=r"by weakhull 0\.0,"):
        run_experiment(finished, **SMALL)
    (finished / "journal.sqlite").write_text("not a database " * 100)
    with pytest.raises(wh.InputError, match="damaged"):
        run_experiment(finished, **SMALL)
    (finished / "journal.sqlite").unlink()
    with pytest.raises(wh.InputError, match="would overwrite"):
        run_experiment(finished, **SMALL)
    with pytest.raises(wh.InputError, match="Cannot make the folder"):
        run_experiment(finished / "tasks.csv", **SMALL)
    assert texts(finished) == texts(reference[0])


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--sizes", "400", "900", "50"], "A size is 50"),
        (["--sizes=400", "50"], "A size is 50"),
        (["--families", "grid", "delauney"], "Did you mean 'delaunay'"),
        (["--repeats", "0"], "repeats is 0"),
        (["--repeats", "1", "2"], "unexpected extra argument"),
        (["--seed", "-1"], "seed is -1"),
        (["--jobs", "0"], "jobs is 0"),
        (["--scheduler", ""], "Give an address"),
        (["--jobs", "2", "--scheduler", "nonsense://"], "Give one of them"),
    ],
)
def test_bad_flags_are_named_before_anything_is_written(tmp_path, flags, message):
    result = CliRunner().invoke(experiment, [*flags, "--out", str(tmp_path / "new")])
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr
    assert not (tmp_path / "new").exists()


def test_a_cluster_gives_the_same_rows_though_it_loses_a_worker_and_then_its_scheduler(reference, tmp_path):
    with LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as cluster:
        address, victim = cluster.scheduler_address, cluster.workers[0].process.process._process
        with after(20, victim.kill):
            run_experiment(tmp_path / "whole", scheduler=address, **SMALL)
        assert not victim.is_alive()
        assert texts(tmp_path / "whole") == texts(reference[0])
        with after(5, cluster.close), pytest.raises(wh.InputError, match="goes on from here"):
            run_experiment(tmp_path / "cut", scheduler=address, families=["delaunay"], sizes=[2500])


def test_a_result_that_is_lost_as_it_arrives_is_still_a_result(monkeypatch):
    """Dask marks a future as lost when the worker that holds its result leaves."""
    gather = Client._gather

    async def gather_and_lose(client, futures, **options):
        results = await gather(client, futures, **options)
        futures[0]._state.lose()
        return results

    monkeypatch.setattr(Client, "_gather", gather_and_lose)
    trial = next(_protocol.trials(["delaunay"], [100], 1, 0))
    with (
        LocalCluster(n_workers=1, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as cluster,
        _workers.cluster(cluster.scheduler_address) as submit,
    ):
        assert list(_workers.finished(submit, [trial])) == [(trial, _protocol.run_trial(trial))]


def test_a_scheduler_out_of_reach_is_named(tmp_path, monkeypatch):
    monkeypatch.setattr(_workers, "_CONNECT_SECONDS", 0.3)
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        for address in (f"tcp://127.0.0.1:{reserved.getsockname()[1]}", "nonsense://"):
            with pytest.raises(wh.InputError, match="Cannot reach a Dask scheduler"):
                run_experiment(tmp_path, scheduler=address, **SMALL)


def test_a_worker_of_another_version_is_refused():
    with pytest.raises(wh.InputError, match="same version everywhere"):
        _workers._run_as("0.0", next(_protocol.trials(["grid"], [100], 1, 0)))
