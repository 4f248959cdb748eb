"""Letting held-out rows decide: folds, the choice among candidates, calibration, and the evidence. Private."""
