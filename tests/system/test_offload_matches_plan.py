"""With offload and group calls on, simulated light stays within what the plan reports."""

from unittest.mock import patch

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

import luxcue
from luxcue_backends.buses.i2c.bus import I2cBus
from tests.support.random_shows import colors, least_tca6507_error, rigs, targets
from tests.support.simulation import simulate

FPS = 20
ROUNDING = 1e-6


class Stranger:
    """Some other chip on the bus, which the rig does not mention."""

    def __init__(self, address):
        self.address, self.hazards, self.written = address, [], []

    def start(self, address, read, t):
        return address == self.address

    def write(self, byte, t):
        self.written.append(byte)
        return True

    def read(self, t):
        return 0

    def stop(self, t):
        pass


@st.composite
def clips(draw, rig):
    times = st.sampled_from([0, 0.128, 0.25, 0.3, 0.512, 1])
    effect = draw(
        st.one_of(
            st.fixed_dictionaries(
                {"effect": st.just("blink"), "period": st.sampled_from([0.25, 0.5, 0.512, 0.3])}
            ),
            st.fixed_dictionaries({"effect": st.just("breathe"), "period": st.sampled_from([1, 2.048])}),
            st.fixed_dictionaries(
                {
                    "effect": st.just("pulse"),
                    "rise": times,
                    "hold": times.filter(bool),
                    "fall": times,
                    "rest": times,
                },
                optional={"rest2": times},
            ),
            st.fixed_dictionaries({"effect": st.just("solid"), "fade_in": times, "fade_out": times}),
            st.sampled_from([{"effect": "fade"}, {"effect": "fade", "from": "teal", "to": "black"}]),
        )
    )
    clip = {
        **effect,
        "target": draw(targets(rig)),
        "at": draw(st.sampled_from([0, 0, 0.5, 1.03, 3, 13])),
        "duration": draw(st.sampled_from([2, 3, 6])),
        "level": draw(st.sampled_from([1, 1, 0.6])),
        "blend": draw(st.sampled_from(["over", "over", "add"])),
        "sync": draw(st.sampled_from([False, False, False, True])),
    }
    if effect["effect"] != "fade":
        clip["color"] = draw(colors)
    if effect["effect"] not in ("solid", "fade"):  # a preferred falling fade is allowed to flash
        clip["offload"] = draw(st.sampled_from(["auto", "auto", "prefer"]))
    return clip


def channels_of(rig, target):
    """Found by lighting the target in colours that between them use every emitter."""
    lit = False
    for color in ("white", "red", "lime", "blue", "yellow"):
        lit |= (
            luxcue.Show(rig, timeline=[{"target": target, "effect": "solid", "color": color}]).render(0) > 0
        )
    return lit


class Expectation:
    def __init__(self, rig, clip, rows):
        self.clip = clip
        self.channels = channels_of(rig, clip["target"])
        self.rows = {row["device"]: row for row in rows if row["achieved"]}
        self.repeats = clip["effect"] not in ("solid", "fade")
        alone = clip | {"at": 0} | ({"duration": None} if self.repeats else {})
        self.alone = luxcue.Show(rig, timeline=[alone])

    def is_active(self, t):
        return self.clip["at"] - ROUNDING <= t < self.clip["at"] + self.clip["duration"] - ROUNDING

    def hides_what_is_beneath(self):
        return self.clip["blend"] == "over" and not (self.clip.get("fade_in") or self.clip.get("fade_out"))

    def bounds(self, t, device):
        """The least and most that the clip gives within the plan's timing error of `t`."""
        row, elapsed = self.rows[device], max(t - self.clip["at"], 0)
        slack = row["timing_error"] * elapsed * 2 + 2 / FPS
        if "at any phase" in row["achieved"] or (self.repeats and row["mode"] == "partly"):
            slack = 2  # easing back into step after a hand-over, a pulse may be anywhere in its cycle
        times = np.linspace(max(elapsed - slack, 0), elapsed + slack, 81)
        light = np.array([self.alone.render(float(each)) for each in times])
        return light.min(axis=0) - row["level_error"], light.max(axis=0) + row["level_error"]


@settings(derandomize=True, deadline=None, max_examples=50)
@given(st.data())
def test_random_shows_stay_within_the_plan_with_no_hazard_and_no_stray_write(data):
    rig = data.draw(rigs(chains=False))
    timeline = data.draw(st.lists(clips(rig), min_size=1, max_size=4))
    show = luxcue.Show(rig, fps=FPS, timeline=timeline)
    rows = show.plan()["clips"]
    expectations = [
        Expectation(rig, clip, [row for row in rows if row["place"] == f"timeline[{number}]"])
        for number, clip in enumerate(timeline)
    ]
    used = {device["address"] for device in rig["devices"].values()}
    addresses = data.draw(st.sets(st.sampled_from([0x48, 0x4B, 0x4F, 0x68, 0x6F, 0x6E]), max_size=2))
    strangers = [Stranger(address) for address in addresses - used]
    open_port = I2cBus._simulate

    def with_strangers(bus, devices):
        port = open_port(bus, devices)
        port.wire.chips += strangers
        return port

    # The wire itself refuses any message to a reserved address.
    with patch.object(I2cBus, "_simulate", with_strangers), simulate(show) as simulation:
        times, given_light = simulation.record(0, show.duration)
    assert simulation.wire().hazards == []
    assert [stranger.written for stranger in strangers] == [[]] * len(strangers)

    owners = np.array([name.split(".")[0] for name in show.channels])
    for t, light in zip(times, given_light, strict=True):
        active, wanted = [each for each in expectations if each.is_active(t)], show.render(t)
        for name, device in rig["devices"].items():
            check_device(t, name, device["type"], owners == name, active, wanted, light)


def check_device(t, name, kind, own, active, wanted, light):
    step_error = 0.5 / 256
    if kind == "tca6507":  # a bank in use leaves the other outputs one level to share, at worst
        step_error = (
            0.25 + 0.5 / 15 if any(name in each.rows for each in active) else least_tca6507_error(wanted[own])
        )
    low, high = wanted - step_error, wanted + step_error
    for index, each in enumerate(active):
        if each.hides_what_is_beneath():
            low[each.channels], high[each.channels] = (
                wanted[each.channels] + e for e in (-step_error, step_error)
            )
        if name not in each.rows:
            continue
        mixed = np.any([other.channels for other in active[index + 1 :]] or [own & False], axis=0)
        if not each.hides_what_is_beneath():
            mixed |= np.any([other.channels for other in active[:index]] or [own & False], axis=0)
        least, most = each.bounds(t, name)
        margin = 0 if each.rows[name]["mode"] == "hardware" else step_error
        low[each.channels] = np.where(mixed, 0, least - margin)[each.channels]
        high[each.channels] = np.where(mixed, 1, most + margin)[each.channels]
    wrong = own & ((light < low - ROUNDING) | (light > high + ROUNDING))
    assert not wrong.any(), (t, name, light[wrong], low[wrong], high[wrong])
