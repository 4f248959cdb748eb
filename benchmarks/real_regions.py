"""Polytopes on 14 sets in which one class is a region, with a fuzzy or dented edge."""

import os
import sys
from pathlib import Path

import pandas as pd

from benchmarks import rivals


def run():
    if not (paths := sorted(Path(os.environ.get("WEAKHULL_DATA", "")).glob("regions/*.csv.gz"))):
        sys.exit(
            "Set WEAKHULL_DATA to a folder with regions/*.csv.gz, each with a column 'label' of 0 and 1."
        )
    tables = [(table, table.pop("label").to_numpy()) for table in map(pd.read_csv, paths)]
    return rivals.rows(
        {"tuned RBF SVM": rivals.tuned_svm}, tables, 2, ["F1", "faces", "terms", "seconds"], with_boxes=False
    )
