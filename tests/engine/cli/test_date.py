"""--date, --paused, and the plan's coming day."""

import json

import numpy as np
import pytest
from PIL import Image

HOUSE = """\
location: {latitude: 60, longitude: 0, timezone: UTC}
cues: {glow: {target: lamp, effect: solid}}
triggers:
  - {during: [sunset, "23:30"], cue: glow}
  - {time: "23:00", days: [mon..fri], do: {action: master, level: 50%}}
  - {gpio: 17, between: ["6:00", "7:00"], cue: glow}
"""


@pytest.fixture
def show(write_show):
    return write_show("effect: solid, level: 0", HOUSE)


def test_the_plan_lists_the_coming_day(run, show):
    """On Friday 15 March 2019 the almanac has the sun set at 18:01 there."""
    lines = run("plan", show, "--date", "2019-03-15 12:00").out.split("\n\n")[-1].splitlines()
    assert [" ".join(line.split()) for line in lines] == [
        "The 24 hours from Fri 2019-03-15 12:00 (UTC):",
        "now show.yaml:12:5: is outside its span",
        "now show.yaml:14:5: does not listen",
        "Fri 18:01 show.yaml:12:5: is inside its span: start glow",
        "Fri 23:00 show.yaml:13:5: fires: master 50%",
        "Fri 23:30 show.yaml:12:5: is outside its span: release glow",
        "Sat 06:00 show.yaml:14:5: listens",
        "Sat 07:00 show.yaml:14:5: does not listen",
    ]
    planned = json.loads(run("plan", show, "--json", "--date", "2019-03-16 12:00").out)
    assert planned["date"] == "2019-03-16T12:00:00+00:00"
    assert "time" not in [event["event"] for event in planned["events"]]
    assert planned["events"][3] == {
        "date": "2019-03-16T23:30:00+00:00",
        "place": "show.yaml:12:5",
        "event": "outside",
        "actions": [{"action": "release", "cue": "glow"}],
    }


def test_a_show_with_no_calendar_has_no_coming_day(run, write_show):
    assert "24 hours" not in run("plan", write_show()).out


def test_render_starts_at_the_date(run, show):
    run("render", show, "--date", "2019-03-15 22:59:59", "--duration", "2s", "-o", "light.npy")
    assert np.load("light.npy")[:, 0].tolist() == [1] * 10 + [0.5] * 10


def test_a_chart_of_a_night_is_sampled(run, show):
    result = run("render", show, "--date", "2019-03-15 14:00", "--duration", "10h", "-o", "night.png")
    assert "3,000 frames" in result.out
    with Image.open("night.png") as chart:
        row = np.array(chart)[56, -1032:-32, 0]
    # A column is 36 s. The lamp is lit from 18:01 to 23:30, and dimmed from 23:00.
    assert np.flatnonzero(np.diff(row.astype(int))) + 1 == pytest.approx([402, 900, 950], abs=2)


def test_play_records_its_date_and_its_pause(run, show):
    words = "--sim", "--duration", "1s", "--paused", "--date", "2019-03-15 23:00", "--record", "take.jsonl"
    assert "Ended at 0 s" in run("play", show, *words).err
    with open("take.jsonl") as take:  # noqa: PTH123
        assert list(map(json.loads, take))[1:] == [
            {"at": 0, "action": "sync_date", "date": "2019-03-15T23:00:00+00:00"},
            {"at": 0, "action": "pause", "on": True},
        ]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--date", "2026-06-21 21:00"], "--date: real lights follow the system's clock; add --sim"),
        (["--sim", "--date", "21 June"], "--date: '21 June' is not a date and a time"),
        (["--home-assistant"], "--home-assistant: this needs Home Assistant's broker"),
        (["--state", "take", "--record", "take"], "--state: take is the recording"),
        (["--state", "show.yaml"], "show.yaml is one of this show's input files"),
        (
            ["--state", "missing/state.json"],
            "cannot keep the state in missing/state.json: there is no such folder",
        ),
        (["--state", "."], ". is not a file"),
    ],
)
def test_options_that_do_not_fit(run, show, words, message):
    result = run("play", show, *words)
    assert (result.status, result.err[: len(message)]) == (2, message)
