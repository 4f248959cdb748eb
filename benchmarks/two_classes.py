"""Polytopes on those of the noisy tables that have two classes."""

from benchmarks import noisy, rivals


def run(names=noisy.TABLES):
    tables = [table for one in names.split(";") if (table := noisy.load(*one.split()))[1].max() == 1]
    others = {"EBM": rivals.ebm, "tuned LightGBM": rivals.tuned_lightgbm}
    return rivals.rows(others, tables, 3, ["accuracy", "AUC", "faces", "terms"])
