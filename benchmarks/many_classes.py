"""Polytopes on five of KEEL's tables, with 4 to 11 classes."""

from benchmarks import rivals, tables

NAMES = "vehicle segment satimage penbased texture"


def run():
    return rivals.rows(
        {}, [*map(tables.load, NAMES.split())], 1, ["accuracy", "faces", "terms"], with_boxes=False
    )
