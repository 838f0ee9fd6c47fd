"""Opening a device, against a stand-in for the sounddevice module."""

import logging
from types import SimpleNamespace
from unittest.mock import Mock

import pytest

from luxcue.errors import DeviceError
from luxcue.log import background_log, flush_log
from luxcue.output.audio import device
from luxcue.output.audio.device_clock import DeviceClock
from luxcue.output.audio.ring import RingReading


class PortAudioError(Exception):
    pass


@pytest.fixture
def library(monkeypatch):
    library = Mock(PortAudioError=PortAudioError, is_shared=False)
    library.query_devices.return_value = {"index": 3, "max_output_channels": 8, "default_samplerate": 32e3}
    library._StreamBase.side_effect = lambda *_, **__: Mock()
    monkeypatch.setattr(device, "_import_library", lambda: (library, library.is_shared))
    monkeypatch.setattr(device, "_open_streams", set())
    return library


@pytest.mark.parametrize(
    ("song_rate", "is_refused", "rate"),
    [(44_100, False, 44_100), (44_100, True, 32_000), (8000, False, 32_000)],
)
def test_a_device_runs_at_the_songs_rate_if_that_is_usual_and_possible(library, song_rate, is_refused, rate):
    library.check_output_settings.side_effect = PortAudioError if is_refused else None
    assert device.open_device(None, song_rate, is_retry=False).rate == rate
    assert library._StreamBase.call_args.args[:5] == ("output", rate, 0, 3, 2)


def test_a_busy_device_is_named_as_such(library):
    library._StreamBase.side_effect = PortAudioError("Device unavailable", -9985)
    with pytest.raises(DeviceError, match=r"\(Device unavailable\); check that no other program"):
        device.open_device(None, 44_100, is_retry=False)


def test_portaudio_is_not_restarted_under_another_stream(library):
    first = device.open_device(None, 44_100, is_retry=False)
    device.open_device(None, 44_100, is_retry=True).close()
    first.close()
    library.is_shared = True
    device.open_device(None, 44_100, is_retry=True).close()
    assert library._terminate.call_count == 0
    library.is_shared = False
    device.open_device(None, 44_100, is_retry=True)
    assert library._terminate.call_count == 1


def test_no_line_of_the_log_is_written_while_portaudio_starts(library, caplog):
    seen = SimpleNamespace(was_flushed=None)

    def start():
        logging.getLogger("luxcue").warning("a line")
        seen.was_flushed = flush_log(0.05)

    library._initialize.side_effect = start
    with background_log():
        device.open_device(None, 44_100, is_retry=True)
    assert (seen.was_flushed, caplog.messages) == (False, ["a line"])


@pytest.mark.parametrize("reported", [0, -1.8e9, 5])
def test_a_device_that_does_not_measure_its_delay_has_the_stated_one(reported):
    clock = DeviceClock(1000, stated_delay=0.25)
    for second in (1, 2, 3):
        clock.add(RingReading(1000 * second, 1000 * second + 10, 7 + second, reported, 7))
    assert clock.origin == 7.25


def origins_after(errors, repeats=1):
    """The clock's origin after each reading. It is truly 7, and each reading is late by its error."""
    clock, origins = DeviceClock(1000, stated_delay=0.25), []
    for second, error in enumerate(errors, start=1):
        for _ in range(repeats):
            clock.add(RingReading(1000 * second, 1000 * second + 10, 6.75 + second + error, 0.25, 6.75))
        origins.append(clock.origin)
    return origins


@pytest.mark.parametrize("repeats", [1, 20])
def test_late_readings_are_ignored_until_three_agree(repeats):
    origins = origins_after([0] * 11 + [0.5, 0.5, 0, 0.5, 0.5, 0.5], repeats)
    assert origins == [None, None, *[7] * 14, 7.5]


def test_the_readings_of_a_device_that_is_filling_its_buffer_are_ignored():
    clock = DeviceClock(1000, stated_delay=0.25)
    for block in range(10):
        clock.add(RingReading(10 * block, 10 * block + 10, 7 + block / 1000, block / 100, 7))
    assert clock.origin is None
