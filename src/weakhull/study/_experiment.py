"""Running the whole study, and writing its files."""

import csv
import io
import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from weakhull.basics import InputError, _arguments, progress
from weakhull.basics._atomic import replacing
from weakhull.engines._threads import thread_count
from weakhull.study import _protocol, _workers
from weakhull.study._journal import JOURNAL, Journal, journal_in
from weakhull.study._protocol import FAMILIES, REPEATS, SIZES, Outcome, Row, Trial
from weakhull.study._summary import summary

_SMALLEST = 100  # leaves room for the largest set of generators
_FILES = ("tasks.csv", "graphs.csv", "summary.md", "curves.png", "hulls.png", "task.png")


@dataclass(frozen=True)
class Results:
    """What `run_experiment` found.

    Attributes
    ----------
    graphs : list of dict
        The rows of graphs.csv: one for each graph drawn.
    tasks : list of dict
        The rows of tasks.csv: ten for each graph kept.
    summary : str
        The text of summary.md: the tables, beside the published values.
    """

    graphs: list[dict[str, Any]] = field(repr=False)
    tasks: list[dict[str, Any]] = field(repr=False)
    summary: str = field(repr=False)

    def __repr__(self) -> str:
        return f"<Results of {len(self.tasks):,} tasks from {len(self.graphs):,} graphs drawn>"


def run_experiment(
    out: str | os.PathLike[str],
    *,
    sizes: Iterable[int] = SIZES,
    families: Iterable[str] = FAMILIES,
    repeats: int = REPEATS,
    seed: int = 0,
    jobs: int | None = None,
    scheduler: str | None = None,
) -> Results:
    """Run the paper's study of vertex classification, and write its rows, tables and figures to a folder.

    Each finished graph is recorded in the folder at once, and never run again. So a stopped study goes on
    where it was, and a finished one can take more sizes, families or repeats. The files always describe the
    settings of the last call. They do not depend on `jobs` or `scheduler`.

    Parameters
    ----------
    out : str or os.PathLike
        The folder, which is made if need be.
    sizes : iterable of int, optional
        The numbers of vertices, from 100 on. A grid takes the nearest square.
    families : iterable of str, optional
        Some of "grid", "delaunay" and "weighted-delaunay".
    repeats : int, default 25
        The number of graphs for each combination of settings.
    seed : int, default 0
        Decides all graphs, targets and examples. A folder holds one seed.
    jobs : int, optional
        The number of threads. The default is one a core.
    scheduler : str, optional
        The address of a Dask scheduler whose workers run the study.

    Returns
    -------
    Results
        The rows and tables that were written.

    Raises
    ------
    InputError
        A setting is not valid, or the folder cannot be written or holds another study.
    MissingDependency
        `scheduler` needs the `dask` extra.
    """
    sizes = sorted({_arguments.whole(size, "A size", _SMALLEST) for size in _listed(sizes, "sizes")})
    chosen = {_arguments.one_of(family, "A family", FAMILIES) for family in _listed(families, "families")}
    repeats, seed = _arguments.whole(repeats, "repeats"), _arguments.whole(seed, "seed", 0)
    jobs = _checked_jobs(jobs, scheduler)
    planned = list(_protocol.trials(sorted(chosen, key=FAMILIES.index), sizes, repeats, seed))
    folder = _folder(out)
    with journal_in(folder, seed) as journal:
        outcomes = _complete(journal, planned, jobs, scheduler)
        graphs = [trial._asdict() | outcomes[trial].graph for trial in planned]
        tasks = [trial._asdict() | task for trial in planned for task in outcomes[trial].tasks]
        results = Results(graphs, tasks, summary(graphs, tasks))
        _write(folder, results, sizes, seed)
    return results


def _listed(given: Any, name: str) -> list[Any]:
    items = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    if not items:
        raise InputError(
            f"{name} is empty.", advice="Give at least one, or leave it out to take the paper's."
        )
    return items


def _checked_jobs(jobs: int | None, scheduler: str | None) -> int:
    if scheduler is not None and (not isinstance(scheduler, str) or not scheduler.strip()):
        raise InputError(
            f"scheduler is {scheduler!r}.", advice="Give an address, such as 'tcp://127.0.0.1:8786'."
        )
    if scheduler is not None and jobs is not None:
        raise InputError(
            "Both jobs and a scheduler are given, but a cluster has its own workers.",
            advice="Give one of them.",
        )
    return thread_count() if jobs is None else _arguments.whole(jobs, "jobs")


def _folder(out: str | os.PathLike[str]) -> Path:
    folder = Path(out)
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            f"Cannot make the folder {folder}: {error.strerror}.",
            advice="Name a folder that you may write to.",
        ) from error
    if not (folder / JOURNAL).exists() and (taken := [name for name in _FILES if (folder / name).exists()]):
        raise InputError(
            f"{folder} holds {taken[0]} but no {JOURNAL}, so the study would overwrite a file that it does not "
            "know.",
            advice="Name another folder.",
        )
    return folder


def _complete(
    journal: Journal, planned: Sequence[Trial], jobs: int, scheduler: str | None
) -> dict[Trial, Outcome]:
    outcomes = journal.outcomes()
    # Taking the repeats in turn mixes quick and slow graphs, so the bar moves at an even pace.
    missing = sorted((trial for trial in planned if trial not in outcomes), key=lambda trial: trial.repeat)
    with (
        _workers.threads(jobs) if scheduler is None else _workers.cluster(scheduler) as submit,
        progress("Running the study", len(planned)) as report,
    ):
        for done, (trial, outcome) in enumerate(
            _workers.finished(submit, missing), len(planned) - len(missing) + 1
        ):
            journal.record(trial, outcome)
            outcomes[trial] = outcome
            report(done)
    return outcomes


def _csv(rows: Sequence[Row], columns: Sequence[str]) -> str:
    text = io.StringIO()
    writer = csv.DictWriter(text, columns, lineterminator="\n")
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()


def _write(folder: Path, results: Results, sizes: Sequence[int], seed: int) -> None:
    from weakhull.study import _figures  # workers, and users of the generators, need no Matplotlib

    texts = {
        "tasks.csv": _csv(results.tasks, Trial._fields + _protocol.TASK_COLUMNS),
        "graphs.csv": _csv(results.graphs, list(results.graphs[0])),
        "summary.md": results.summary,
    }
    for name, text in texts.items():
        with replacing(folder / name) as stream:
            stream.write(text.encode())
    figures = {
        "curves.png": _figures.learning_curves(results.tasks, sizes),
        "hulls.png": _figures.growing_hulls(seed),
        "task.png": _figures.one_task(seed),
    }
    for name, figure in figures.items():
        with replacing(folder / name) as stream:
            figure.savefig(stream, format="png", dpi=100)
