"""Importing the packages that come with an extra."""

import importlib
from typing import Any

from weakhull.basics._errors import MissingDependency


def require(module: str, extra: str, purpose: str) -> Any:
    """Import `module`, or say which extra brings it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise MissingDependency(
            f"{purpose} needs the package {module.partition('.')[0]}.",
            advice=f"Install it, or weakhull with its '{extra}' extra: pip install '.[{extra}]' in a checkout.",
        ) from error
