"""Dask collections give the one-machine result."""

import os
import threading

import dask
import dask.array as da
import dask.dataframe as dd
import numpy as np
import pandas as pd
import pytest
from cases import cases
from distributed import Client, LocalCluster
from hypothesis import given, settings
from hypothesis import strategies as st

import weakhull as wh


def outcome(space, positives, negatives):
    try:
        found = wh.learn(space, positives, negatives)
    except wh.NoConsistentHull as no:
        return type(no), no.positives, no.negatives
    return found, found.theta, found.theta_limit, found.blockers


@settings(max_examples=60)
@given(cases(), st.integers(1, 6), st.sampled_from([2, 3, np.inf]))
def test_partitions_change_nothing(case, size, theta):
    width = len(case.positives[0])
    positives, negatives = (np.reshape(points, (-1, width)) for points in (case.positives, case.negatives))
    parts = [da.from_array(points, chunks=(size, 50)) for points in (positives, negatives)]
    with dask.config.set(scheduler="synchronous"):
        assert wh.hull(case.space, parts[0], theta) == wh.hull(case.space, positives, theta)
        assert outcome(case.space, *parts) == outcome(case.space, positives, negatives)
        assert outcome(case.space, positives, parts[1]) == outcome(case.space, positives, negatives)


def test_what_cannot_be_partitioned_is_refused():
    points = da.from_array(np.array([[0.0, 0], [1, np.nan]]), chunks=1)
    with pytest.raises(wh.InputError, match="Row 0, column 1 of the points in partition 1"):
        wh.hull(wh.Boxes(), points, 1)
    with pytest.raises(wh.InputError, match="only the global strategy"):
        wh.learn(wh.Boxes(), points, [], strategy="local")
    with pytest.raises(wh.InputError, match="compute"):
        wh.hull(wh.LonLat(), points, 1)


def test_a_cluster_that_loses_a_worker(tmp_path):
    table = pd.DataFrame(np.random.default_rng(0).random((20_000, 2)) * 4, columns=["x", "y"])
    inside = (table.astype(int) % 2 == 0).all(axis=1)
    expected, fuse = outcome(wh.Polygons(), table[inside], table[~inside]), tmp_path / "blown"

    def die_once(part):
        if len(part) and threading.current_thread() is not threading.main_thread():
            try:
                fuse.touch(exist_ok=False)
            except FileExistsError:
                return part
            os._exit(1)
        return part

    positives = dd.from_pandas(table[inside], npartitions=10)
    negatives = dd.from_pandas(table[~inside][["y", "x"]], npartitions=4)
    with (
        LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address=None,
            local_directory=tmp_path,
            scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
        ) as cluster,
        Client(cluster),
    ):
        assert (
            outcome(wh.Polygons(), positives, negatives.map_partitions(die_once, meta=negatives._meta))
            == expected
        )
        assert wh.hull(wh.Boxes(), positives, 0.02) == wh.hull(wh.Boxes(), table[inside], 0.02)
    assert fuse.exists()
    assert expected[0].n_blocks == 4


def test_an_unknown_number_of_columns_is_our_error():
    points = da.ones((4, 3))
    points = points[:, points[0] > 0]
    for job in (
        lambda: wh.hull(wh.Boxes(), points, 1),
        lambda: wh.hull(wh.Boxes(), [[1, 1, 1]], 1).contains(points),
    ):
        with pytest.raises(wh.InputError, match="compute_chunk_sizes"):
            job()
