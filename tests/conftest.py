import os

import pytest

from tests.support.pulseaudio import NO_SOUND

# So that no test, and no program that one starts, plays through a real speaker.
os.environ["ALSA_CONFIG_PATH"] = str(NO_SOUND)


@pytest.fixture
def own_effects(monkeypatch):
    """The effects that a test defines are forgotten after it."""
    monkeypatch.setattr("luxcue.effects.registry._from_users", {})
