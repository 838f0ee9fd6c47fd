import pytest

import luxcue
from luxcue.output.runner import ManualRunner
from tests.support.web import small_show


@pytest.fixture(autouse=True)
def no_token(monkeypatch):
    monkeypatch.delenv("LUXCUE_WEB_TOKEN", raising=False)


@pytest.fixture
def player():
    with luxcue.Player(small_show(), sim=True, web=0, _runner=ManualRunner()) as player:
        yield player
