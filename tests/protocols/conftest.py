import pytest

from weakhull.protocols._registry import SPACES


@pytest.fixture(autouse=True)
def _line_is_registered(monkeypatch):
    monkeypatch.setitem(SPACES, "line", "line:Line")
