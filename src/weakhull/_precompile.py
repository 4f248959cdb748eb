"""Filling the cache of compiled kernels ahead of time, by running a small job of every kind."""

import logging
import math
import os
import subprocess
import sys
import threading
import warnings
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from functools import partial
from subprocess import PIPE
from typing import Any

import numpy as np

import weakhull as wh
from weakhull.basics import WeakHullError, _arguments, message_of, progress
from weakhull.engines._threads import thread_count
from weakhull.engines.jit._budget import ALWAYS_COMPILE


def _in_coordinates(make: Callable[[], Any], width: int, is_binary: bool = False) -> None:
    space = make()
    points = np.random.default_rng(0).random((60, width))
    if is_binary:
        points = np.unique(points < 0.3, axis=0)
    is_inside = points[:, :3].round().sum(axis=1) % 2 == 0  # as on a chessboard, so that blocks stay apart
    wh.learn(space, points[is_inside], points[~is_inside], strategy="local")
    found = wh.hull(space, points, math.inf, cover=0.8)
    found.nearest_point(points)
    wh.hull(space, points, 2, cover=0.8)
    found._space._read_region(found._region.document())


def _in_graph(is_weighted: bool) -> None:
    from weakhull.engines.closure._graph_pairs import grow_with_every_kernel

    ring = np.arange(70)
    edges = np.column_stack([np.tile(ring, 2), np.append(ring + 1, ring + 7) % 70])
    graph = wh.Graph(edges, 1 + np.arange(140) % 3 if is_weighted else None)
    found = wh.learn(graph, [0, 2, 9, 16, 30], [40, 45, 50, 52], noise="auto")
    wh.hull(graph, [0, 2, 9, 40], 5, cover=0.8).extreme_vertices  # noqa: B018
    found.distance(ring)
    wh.is_convex(graph, [0, 2])
    wh.hull_set(graph)
    graph._are_shortest(graph._edges)
    grow_with_every_kernel(graph._network)
    wh.hull_number([(0, 1), (1, 2), (2, 3), (3, 4), (4, 0)])


def _in_metric() -> None:
    metric = wh.FiniteMetric(np.abs(np.subtract.outer(np.arange(9.0), np.arange(9.0))))
    wh.learn(metric, [0, 2, 8], [5])
    wh.is_convex(metric, [0, 2])


def _rules() -> None:
    points = np.random.default_rng(0).random((80, 2))
    wh.WeaklyConvexClassifier("boxes", learner="decision-list").fit(points, points.sum(axis=1) < 1)
    wh.WeaklyConvexClassifier("polytopes", learner="likelihood").fit(points, points.sum(axis=1) < 1)


# Those that take longest come first, so that the cores end at about the same time.
JOBS: dict[str, Sequence[Callable[[], None]]] = {
    "polytopes": [partial(_in_coordinates, lambda: wh.Polytopes(), 3)],
    "graph": [partial(_in_graph, False), partial(_in_graph, True)],
    "sphere": [partial(_in_coordinates, lambda: wh.Sphere(), 2)],
    "polygons": [partial(_in_coordinates, lambda: wh.Polygons(), 2)],
    "boxes": [
        partial(_in_coordinates, lambda: wh.Boxes(), 2),
        partial(_in_coordinates, lambda: wh.Boxes(), 3),
        partial(_in_coordinates, lambda: wh.Boxes("range"), 3),
    ],
    "hamming": [partial(_in_coordinates, lambda: wh.Hamming(), 40, True)],
    "rules": [_rules],
    "metric": [_in_metric],
}


def run_job(kind: str, place: int) -> None:
    with warnings.catch_warnings(action="ignore"):
        JOBS[kind][place]()


def _work_for_parent(kind: str, place: int) -> None:
    """Standard input closes when the parent ends, even if it is killed."""
    from weakhull.engines.jit._internals import OWN_CACHE

    def watch() -> None:
        os.read(0, 1)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
    run_job(kind, place)
    if OWN_CACHE:
        from weakhull.engines.jit._cache import unsaved

        if unsaved:
            sys.exit(
                f"They could not be kept. {message_of(unsaved[0]).cause} Free some space, or set NUMBA_CACHE_DIR."
            )


def _known_kinds(kinds: Any) -> list[str]:
    if kinds is None:
        return list(JOBS)
    is_several = isinstance(kinds, Iterable) and not isinstance(kinds, str)
    wanted = kinds if is_several else [kinds]
    return [_arguments.one_of(kind, "A kind of kernel", sorted(JOBS)) for kind in wanted]


def precompile(kinds: str | Sequence[str] | None = None) -> None:
    """Compile the kernels now, on all cores, so that no later job waits for that.

    Call it while building an image, or once on each machine of a cluster. It takes one to three minutes. The code is
    kept in `NUMBA_CACHE_DIR` if that is set, or else beside the package or in your cache folder, and suits only
    processors of the same kind.

    Parameters
    ----------
    kinds : str or list of str, optional
        Only some of "boxes", "polygons", "polytopes", "sphere", "hamming", "graph", "metric" and "rules".
        A classifier needs "rules" and its space.

    Raises
    ------
    InputError
        A kind is not known.
    WeakHullError
        Kernels cannot be compiled here, or no folder can hold them.
    """
    from weakhull.engines.jit._decorators import cache_folder
    from weakhull.engines.jit._internals import OWN_CACHE

    wanted = _known_kinds(kinds)
    logging.getLogger("weakhull").warning(
        "Compiling the kernels that are not yet under %s. That may take a few minutes.", cache_folder()
    )
    tasks = [(kind, place) for kind, jobs in JOBS.items() if kind in wanted for place in range(len(jobs))]
    children: list[subprocess.Popen[str]] = []
    environment = os.environ | {ALWAYS_COMPILE: "1", "PYTHONPATH": os.pathsep.join(filter(None, sys.path))}

    def compile_one(task: tuple[str, int]) -> None:
        code = f"from weakhull._precompile import _work_for_parent; _work_for_parent{task!r}"
        with subprocess.Popen(
            [sys.executable, "-P", "-c", code], env=environment, stdin=PIPE, stderr=PIPE, text=True
        ) as child:
            children.append(child)
            assert child.stderr
            complaint = child.stderr.read().strip().rpartition("\n")[2]
            child.wait()
        if child.returncode:
            raise WeakHullError(f"Compiling the kernels for {task[0]} failed: {complaint}")

    workers = thread_count() if OWN_CACHE else 1  # two processes at once can muddle Numba's own cache
    with ThreadPoolExecutor(workers) as pool, progress("Compiling", len(tasks)) as report:
        try:
            left = {pool.submit(compile_one, task) for task in tasks}
            while left:
                done, left = wait(left, 0.5)
                for future in done:
                    future.result()
                report(len(tasks) - len(left))
        finally:
            pool.shutdown(wait=False, cancel_futures=True)
            for child in children:
                child.kill()
