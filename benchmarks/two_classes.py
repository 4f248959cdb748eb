"""Both spaces on the noisy tables of two classes that nothing was tuned on."""

from benchmarks import noisy, rivals


def run():
    tables = [table for table in noisy.tables() if table[1].max() == 1]
    others = {"tuned LightGBM": rivals.tuned_lightgbm}
    return rivals.rows(others, tables, 3, ["accuracy", "AUC", "worst AUC against logistic", "faces", "terms"])
