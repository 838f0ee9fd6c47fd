import luxcue
from luxcue.inputs.web.chart import chart
from luxcue.output.plan import plan_timeline
from tests.support.simulation import i2c_rig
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


def test_each_part_of_a_stagger_that_the_chips_run_is_marked():
    rig = i2c_rig(("tca6507", 0x45, {"oscillator": "32kHz"}))
    rig["fixtures"]["f0"] |= {"count": 2}
    clip = {
        "target": "f0",
        "effect": "breathe",
        "period": "1024ms",
        "duration": "10240ms",
        "stagger": "512ms",
    }
    assert [(bar[0], bar[4]) for bar in bars(luxcue.Show(rig, timeline=clip))] == [(0, "all"), (0.512, "all")]
