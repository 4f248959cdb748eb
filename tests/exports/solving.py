"""HiGHS, as the tests of the LP export use it."""

import highspy
import numpy as np

import weakhull as wh


def solver(text, tmp_path):
    (path := tmp_path / "model.lp").write_text(text, "ascii")
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("mip_rel_gap", 0)
    assert highs.readModel(str(path)) == highspy.HighsStatus.kOk
    assert max(map(len, text.splitlines())) < 255
    return highs


def is_feasible(highs, names, point):
    """By equations, since new bounds would replace those of the file."""
    first = highs.getNumRow()
    for name, value in zip(names, point, strict=True):
        highs.addRow(value, value, 1, np.array([highs.getColByName(name)[1]]), np.ones(1))
    highs.run()
    status = highs.getModelStatus()
    highs.deleteRows(len(point), np.arange(first, first + len(point)))
    return status == highspy.HighsModelStatus.kOptimal


def optimum(hull, costs, tmp_path):
    """The point at which HiGHS finds these costs greatest. The hull's columns have no names."""
    highs = solver(wh.export(hull, "lp", maximize=costs), tmp_path)
    highs.run()
    assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    values = dict(zip(highs.allVariableNames(), highs.allVariableValues(), strict=True))
    return np.array([values[name] for name in sorted(values) if name.startswith("x")])
