import luxcue
from luxcue.inputs.web.chart import chart
from luxcue.output.plan import plan_timeline
from tests.support.web import RIG


def bars(show):
    return chart(show._model.items, *plan_timeline(show._model))["bars"]


def test_clips_that_the_chips_run_are_marked():
    show = luxcue.Show(RIG)
    show.add("blink", target="lamp", period=1, duration=10)
    show.add("rainbow", target="lamp", at=10, duration=5)
    assert bars(show) == [(0, 10, "lamp", "blink", "all"), (10, 15, "lamp", "rainbow", "")]


def test_repeats_are_drawn_one_by_one_unless_there_are_too_many():
    show = luxcue.Show(RIG)
    show.add_sequence("beat", [{"target": "lamp", "effect": "rainbow", "at": 1, "duration": 1}])
    show.add(sequence="beat", at=10, repeat=2)
    show.add(sequence="beat", at=20, repeat=11_000)
    assert [bar[:2] for bar in bars(show)] == [(11, 12), (13, 14), (20, 22_020)]
