import pytest

from luxcue.errors import InputError
from luxcue.values.duration_range import DurationRange, parse_duration_range
from luxcue.values.slips import handling_slips
from luxcue.values.time import Musical


def read(value):
    slips = []
    with handling_slips(slips.append):
        return parse_duration_range(value, tempo=60), slips


@pytest.mark.parametrize(
    ("written", "ends"),
    [
        ("20s..2min", (20, 120)),
        (" 0.5 .. 1:30 ", (0.5, 90)),
        ("1..5s", (1, 5)),
        ("0..5min", (0, 300)),
        ("30..2min", (30, 120)),
        ("250ms", (0.25, 0.25)),
        (3, (3, 3)),
        (["1s", 2], (1, 2)),
        ("1/2 beat..1 bar", (0.5, 4)),
    ],
)
def test_forms(written, ends):
    assert read(written) == (ends, [])


def test_a_range_in_beats_stays_musical():
    assert isinstance(read("0..2 beats")[0].longest, Musical)


@pytest.mark.parametrize(
    ("written", "message"),
    [
        ("2min..20s", "runs backwards, from 2:00 to 20 s; put the shorter time first"),
        ("100..300ms", "runs backwards.*; write 100ms..300ms"),
        ("1..4 beats", "mixes beats with clock time; write 1 beats..4 beats"),
        ("1s..4 beats", "mixes beats with clock time; use one or the other"),
        ("20s-2min", "two dots; write 20s..2min"),
        ("1 to 5", "two dots; write 1..5"),
        ("0.1...5", "two dots; write 0.1..5"),
        ("5s..", "has two ends"),
        ("1..2..3", "has two ends"),
        ([1], "has two ends"),
        ("0..0", "cannot be zero"),
        ("-1..2", "is negative"),
        ("soon", "is not a time"),
        ({"from": 1}, "is not a time"),
    ],
)
def test_mistake_is_explained(written, message):
    with pytest.raises(InputError, match=message):
        read(written)


def test_a_unit_on_the_second_end_alone_gets_a_warning():
    warning = "'1' has no unit, so it is read as seconds; write 1s..5min or 1min..5min"
    assert read("1..5min") == ((1, 300), [warning])


@pytest.mark.parametrize(
    ("ends", "text"), [((20, 120), "20s..2min"), ((0, 0.25), "0s..250ms"), ((5, 5), "5s")]
)
def test_it_prints_as_it_is_written(ends, text):
    assert str(DurationRange(*ends)) == text
