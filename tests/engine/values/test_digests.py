import hashlib

import pytest

from luxcue.values import digests


@pytest.mark.parametrize("name", ["blake2s", "sha1", "sha256"])
def test_each_function_agrees_with_hashlib(name):
    assert getattr(digests, name)(b"abc").digest() == hashlib.new(name, b"abc").digest()
