"""A model as rules, for reading."""

from weakhull.protocols._model import Model


def write_text(model: Model) -> str:
    return model.text()
