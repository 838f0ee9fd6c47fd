import pytest


@pytest.fixture
def own_effects(monkeypatch):
    """The effects that a test defines are forgotten after it."""
    monkeypatch.setattr("luxcue.effects.registry._from_users", {})
