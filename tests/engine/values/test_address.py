import pytest

from luxcue import InputError
from luxcue.values.address import parse_address


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (9000, "127.0.0.1:9000"),
        (" :9000", "127.0.0.1:9000"),
        ("localhost:0", "localhost:0"),
        ("0.0.0.0:65535", "0.0.0.0:65535"),
        ("[::1]:80", "[::1]:80"),
    ],
)
def test_the_host_is_loopback_unless_one_is_named(value, text):
    assert str(parse_address(value)) == text


@pytest.mark.parametrize(
    "value", ["", "desk", "desk:", "::1:80", "-1", 65536, 90.5, True, "udp://desk:9", "a..b:9"]
)
def test_anything_else_is_refused(value):
    with pytest.raises(InputError, match=r"write it like|use one up to"):
        parse_address(value)
