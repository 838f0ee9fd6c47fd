import sys

import pytest
from pytest import approx

import luxcue
from luxcue.inputs.web.metrics import _label
from luxcue.output.runner import ManualRunner
from tests.support.web import RIG, act, address_of, ask, small_show


def test_actions_change_the_light_and_the_status(player):
    for fields in (
        {"action": "go"},
        {"action": "start", "cue": "flash"},
        {"action": "master", "level": "50%", "target": "stage"},
        {"action": "seek", "time": "12s"},
        {"action": "pause", "on": True},
    ):
        assert act(player, fields).status == 204
    player.wait(0.1)
    assert player.light()[:3] == approx([0.5, 0, 0], abs=0.01)
    status = ask(player, "/api/status").json
    assert status.pop("buses")["main"].keys() == {"sent", "skipped", "late", "failures", "busy_seconds"}
    assert status == {
        "title": "Small", "sim": True, "time": approx(12), "duration": 100, "date": None, "paused": True,
        "blackout": False, "master": 1, "groups": {"stage": 0.5}, "speed": 1, "tempo": 120,
        "cues": ["flash"], "steps": {"acts": 1}, "variables": {}, "faults": {}, "problems": [],
    }  # fmt: skip


def test_variables_are_listed_assigned_and_reported(player):
    variables = {"tint": {"color": "red"}, "floor": {"number": 0, "range": [0, 9]}, "note": {"text": ""}}
    player.load(luxcue.Show(RIG, variables=variables, duration="forever"))
    for name, value in {"tint": "teal", "floor": 4, "note": "<b>\ud800"}.items():
        assert act(player, {"action": "assign", "variable": name, "value": value}).status == 204
    assert ask(player, "/api/status").json["variables"] == {"tint": "#008080", "floor": 4, "note": "<b>?"}
    assert ask(player, "/api/show").json["variables"]["floor"] == {"kind": "number", "range": [0, 9]}


def test_the_show_lists_its_names_and_follows_a_load(player):
    player.load(small_show(cue="bang"))
    assert ask(player, "/api/show").json == {
        "cues": ["bang", "green"],
        "cuelists": {"acts": [{"number": 1, "cue": "green"}, {"number": 2, "cue": "bang"}]},
        "variables": {},
        "fixtures": ["lamp"],
        "groups": ["stage"],
        "devices": {"chip": {"type": "tlc59108", "bus": "main"}},
    }


@pytest.mark.parametrize(
    ("body", "reason"),
    [
        ("{", "not an action"),
        ("[]", "not an action"),
        (b"\xff\xfe\xfd", "not an action"),
        pytest.param("[" * 9000, "not an action", id="deep"),
        ('{"cue": "flash"}', "not an action"),
        ('{"action": "strat"}', "start"),
        ('{"action": ["start"]}', "action"),
        ('{"action": "start", "cue": "flsh"}', "no cue is named"),
        ('{"action": "go", "self": 1, "name": 2}', "self"),
        ('{"action": "go", "at": 3}', "leave out `at`"),
        ('{"action": "master", "level": NaN}', "level"),
    ],
)
def test_a_bad_action_is_explained(player, body, reason):
    answer = ask(player, "/api/actions", body)
    assert answer.status == 400
    assert reason in answer.json["error"]


def test_the_page_is_served_under_a_strict_policy_and_no_other_file_is(player):
    answer = ask(player, "/")
    assert answer.text.startswith("<!doctype html>")
    assert answer.headers["Content-Security-Policy"].startswith("default-src 'none'; script-src 'self';")
    assert [ask(player, path).status for path in ("/../routes.py", "/routes.py", "/api/actions")] == [
        404,
        404,
        405,
    ]


def samples(player):
    lines = ask(player, "/metrics").text.splitlines()
    return {name: float(value) for name, value in (line.rsplit(" ", 1) for line in lines if line[0] != "#")}


def test_a_fault_shows_in_the_health_and_the_metrics(player):
    assert ask(player, "/healthz")[::2] == (200, "ok\n")
    assert samples(player)['luxcue_device_up{device="chip"}'] == 1
    player._engine._outputs.links["main"].health.add_fault("chip", "no answer", 0)
    assert ask(player, "/healthz")[::2] == (503, "faulty\n")
    assert ask(player, "/api/status").json["faults"] == {"chip": "no answer"}
    now = samples(player)
    assert (now['luxcue_device_up{device="chip"}'], now['luxcue_bus_up{bus="main"}']) == (0, 1)


def test_a_dropped_clip_shows_in_the_health_and_the_status(monkeypatch):
    monkeypatch.setattr("luxcue.effects.registry._from_users", {})

    @luxcue.effect
    def broken(t, pixels):
        return 1 / 0

    show = small_show()
    show.add(broken, target="lamp")
    with luxcue.Player(show, sim=True, web=0, _runner=ManualRunner()) as player:
        assert ask(player, "/healthz").status == 503
        [fault] = ask(player, "/api/status").json["faults"].values()
        assert "effect 'broken' raised ZeroDivisionError" in fault
        player.load(small_show())
        assert ask(player, "/healthz").status == 200


def test_a_player_that_renders_nothing_is_unhealthy(player):
    player._engine._runner.is_alive = lambda: False
    assert ask(player, "/healthz")[::2] == (503, "stalled\n")
    assert samples(player)["luxcue_rendering"] == 0


def test_busy_time_is_that_of_the_bytes_on_the_wire():
    show = luxcue.Show(RIG | {"fixtures": {"lamp": {"device": "chip", "count": 1, "gamma": 1}}})
    show.add("fade", target="lamp", duration=2, offload="never")
    with luxcue.Player(show, sim=True, web=0, _runner=ManualRunner()) as player:
        player.wait(0.5)
        before = samples(player)
        player.wait(1)
        gained = {name: value - before[name] for name, value in samples(player).items()}
    assert gained['luxcue_bus_frames_sent_total{bus="main"}'] == approx(100, abs=1)
    # A frame is an address, a register and a level, of nine clocks each, between a START and a STOP.
    assert gained['luxcue_bus_busy_seconds_total{bus="main"}'] == approx(100 * 29 / 400e3, rel=0.1)


def test_a_name_cannot_forge_a_metric():
    assert _label("bus", 'a"} 1\n\\') == r'{bus="a\"} 1\n\\"}'


def test_a_port_in_use_is_refused_and_a_closed_one_is_free_again():
    with luxcue.Player(small_show(), sim=True, web=0) as first:
        port = address_of(first).port
        assert ask(first, "/healthz").status == 200
        with pytest.raises(
            luxcue.Error, match=f"on 127.0.0.1:{port}: Address already in use; use a free port"
        ):
            luxcue.Player(small_show(), sim=True, web=port).__enter__()
    with luxcue.Player(small_show(), sim=True, web=port) as second:
        assert ask(second, "/healthz").status == 200


def test_without_aiohttp_the_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "aiohttp", None)
    monkeypatch.delitem(sys.modules, "luxcue.inputs.web.server", raising=False)
    with pytest.raises(luxcue.Error, match=r'pip install "\.\[web\]"'):
        luxcue.Player(small_show(), sim=True, web=0).__enter__()


def test_a_list_of_actions_is_done_in_one_frame_or_not_at_all(player):
    scheduler = player._engine._scheduler
    start, dim = {"action": "start", "cue": "flash"}, {"action": "master", "level": 0.5}
    answer = act(player, [start, dim | {"level": 7}])
    assert (answer.status, answer.json["error"][:18], player.cues) == (400, "[1]: master.level:", ())
    assert "leave out `at`" in act(player, [start, dim | {"at": 1}]).json["error"]
    frames = scheduler.frames
    assert act(player, [start, dim]).status == 204
    assert (player.cues, player.master, scheduler.frames) == (("flash",), 0.5, frames + 1)
