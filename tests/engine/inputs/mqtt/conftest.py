from contextlib import ExitStack

import pytest

from tests.support.boards import Network


@pytest.fixture
def network():
    with ExitStack() as players:
        yield Network(players)
