import numpy as np
import pytest

import luxcue
from luxcue.inputs.web.preview import MOST_DOTS, MOST_PANELS, PreviewLayout


def dots_of(channels, fixtures):
    rig = {"devices": {"d": {"type": "virtual", "channels": channels}}, "fixtures": fixtures}
    return PreviewLayout(luxcue.Show(rig)._model.rig)


@pytest.mark.parametrize("shape", [{"grid": "300x200"}, {"count": 60_000}])
def test_a_huge_fixture_is_merged_and_keeps_a_lone_spark_while_a_small_one_stays_whole(shape):
    dots = dots_of(
        60_005, {"huge": {"device": "d", **shape}, "small": {"device": "d", "channel": 60_000, "count": 5}}
    )
    huge, small = dots.layout["panels"]
    assert MOST_DOTS / 2 < len(huge["dots"]) <= MOST_DOTS - 5
    assert small["dots"] == [[x, 0] for x in range(5)]
    light = np.zeros(60_005, np.float32)
    light[[59_999, 60_001]] = 1
    reds = np.frombuffer(dots.colors(light), np.uint8)[::3]
    assert list(np.flatnonzero(reds == 255)) == [len(huge["dots"]) - 1, len(huge["dots"]) + 1]


def test_fixtures_that_are_left_out_are_counted():
    count = MOST_PANELS + 3
    dots = dots_of(count, {f"f{n}": {"device": "d", "channel": n, "count": 1} for n in range(count)})
    assert dots.layout["omitted"] == 3
    assert dots.colors(np.ones(count, np.float32)) == b"\xff" * 3 * MOST_PANELS
