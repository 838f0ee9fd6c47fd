"""Whatever comes in, only `luxcue.Error` comes out."""

import re
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import luxcue
from tests.fuzz.targets import TARGETS, recording, show_text

VALUE = re.compile(rb'(?<=: )(?:"[^"]*"|[^\s,{}\[\]][^\n,{}\[\]]*)')
ODD_VALUES = b"""0 -1 1 2 0.5 1e-320 1e-9 0.0001 1e9 1e10 1e308 1e999 NaN 99999999999999999999 true null "" [] {} [[]]
[0,0] [1e308,1] {"r":2,"g":[],"b":0} "0.1ms" "1e-9beats" "1e9beats" "1e-320s" "100%" "forever" "\\u0000" "\\ud800"
"bar[::-1]" "red" "/" """.split()

seeded = settings(derandomize=True, max_examples=50, deadline=None, database=None)
each_target = pytest.mark.parametrize("target", TARGETS, ids=lambda target: target.__name__)


@each_target
def test_the_seeds_are_sound(target):
    for seed in TARGETS[target]:
        target(seed)


@each_target
@seeded
@given(st.data())
def test_damaged_input(target, data):
    damaged = bytearray(data.draw(st.sampled_from(TARGETS[target])))
    for _ in range(data.draw(st.integers(1, 3))):
        at = data.draw(st.integers(0, len(damaged)))
        damaged[at : at + data.draw(st.integers(0, 4))] = data.draw(st.binary(max_size=4))
    with suppress(luxcue.Error):
        target(bytes(damaged))


@pytest.mark.parametrize("target", [show_text, recording])
@seeded
@given(st.data())
def test_odd_values(target, data):
    text = data.draw(st.sampled_from(TARGETS[target]))
    start, end = data.draw(st.sampled_from([match.span() for match in VALUE.finditer(text)]))
    with suppress(luxcue.Error):
        target(text[:start] + data.draw(st.sampled_from(ODD_VALUES)) + text[end:])
