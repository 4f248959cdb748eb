"""Polytopes on noisy tables that they were not tuned on. Do not tune on these."""

from benchmarks import two_classes, unseen


def run():
    return two_classes.run(unseen.TABLES)
