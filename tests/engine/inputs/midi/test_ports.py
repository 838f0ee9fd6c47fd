import os
import sys
from collections import deque
from types import SimpleNamespace

import pytest
from mido import Message

from luxcue import DeviceError, InputError
from luxcue.inputs.midi.ports import list_ports, listen
from luxcue.midi.paths import is_midi_file
from tests.support import fake_midi
from tests.support.jack import jack, wait_until  # noqa: F401


@pytest.fixture
def plug(monkeypatch):
    monkeypatch.setenv("MIDO_BACKEND", fake_midi.__name__)
    monkeypatch.setattr(fake_midi, "plugged", {})
    return lambda name, *messages: fake_midi.plugged.update({name: deque(map(Message.from_hex, messages))})


@pytest.mark.parametrize(
    ("spec", "heard"), [("keys", "FA"), ("PAD", "FB"), ("d 2", "FC"), ("s in/out", "FA")]
)
def test_a_port_is_chosen_by_its_name_or_else_part_of_it(ear, plug, spec, heard):
    plug("Keys In/Out", "FA")
    plug("Pad", "FB")
    plug("Pad 2", "FC")
    with ear.listen(spec):
        ear.expect(heard)


@pytest.mark.parametrize(
    ("spec", "cause"),
    [("pad", "several MIDI ports: 'Pad 1', 'Pad 2'"), (" ", "no name"), ("/\0", "cannot be")],
)
def test_a_name_that_picks_no_one_port_is_refused(ear, plug, spec, cause):
    plug("Pad 1")
    plug("Pad 2")
    with pytest.raises(InputError, match=cause), ear.listen(spec):
        pass


def test_a_port_is_waited_for_and_found_again_under_a_new_number(ear, plug, caplog):
    with ear.listen("pad"):
        plug("Pad 20:0", "90 3C 64")
        ear.expect("90 3C 64")
        fake_midi.plugged.clear()
        ear.expect("lost")
        plug("Pad 24:0", "90 3C 00")
        ear.expect("80 3C 00")
    assert caplog.messages == [
        "MIDI input 'pad' is not there; waiting for it",
        "MIDI input 'Pad 20:0' is connected",
        "MIDI input 'Pad 20:0' is lost (it was unplugged or closed); waiting for it",
        "MIDI input 'Pad 24:0' is connected",
    ]


def test_a_failing_handler_is_logged_once_and_called_again(plug, caplog):
    plug("Pad", "FA", "FB", "FC")
    calls = []

    def fail(message):
        calls.append(message)
        raise RuntimeError("oops")

    with listen("pad", fail, print):
        wait_until(lambda: len(calls) == 3)
    assert caplog.text.count("oops") == 1


def test_without_rtmidi_the_extra_is_named(monkeypatch):
    monkeypatch.delenv("MIDO_BACKEND", raising=False)
    monkeypatch.setitem(sys.modules, "rtmidi", None)
    with pytest.raises(DeviceError, match=r'pip install "\.\[midi\]"'):
        list_ports()


def test_without_a_midi_system_there_is_one_error_and_no_noise(ear, monkeypatch, capfd):
    def fail(*_):
        os.write(2, b"ALSA lib seq_hw.c: open /dev/snd/seq failed\n")
        raise OSError("no sequencer")

    monkeypatch.delenv("MIDO_BACKEND", raising=False)
    monkeypatch.setitem(sys.modules, "rtmidi", SimpleNamespace(API_UNSPECIFIED=0, MidiIn=fail))
    with pytest.raises(DeviceError, match=r"no working MIDI system \(no sequencer\)"), ear.listen("pad"):
        pass
    os.write(2, b"audible")
    assert capfd.readouterr().err == "audible"


@pytest.mark.parametrize("backend", ["no_such_backend", "mido.backends.rtmidi/NONSENSE"])
def test_a_wrong_backend_is_named(monkeypatch, backend):
    monkeypatch.setenv("MIDO_BACKEND", backend)
    with pytest.raises(DeviceError, match=f"MIDO_BACKEND={backend} does not work"):
        list_ports()


def test_songs_are_told_from_ports(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "tune").touch()
    os.mkfifo("live.mid")
    assert all(map(is_midi_file, ["tune", "missing.mid", "a/B.MIDI", "x.rmi", "x.kar"]))
    assert not any(
        map(is_midi_file, ["Launchpad", "virtual", "live.mid", str(tmp_path / "midi1"), "x" * 5000])
    )


@pytest.mark.parametrize(("spec", "port"), [("virtual", "luxcue:luxcue"), ("Virtual:Stage", "luxcue:Stage")])
def test_a_virtual_port_hears_notes_clock_time_code_and_sysex(jack, ear, spec, port):  # noqa: F811
    messages = ["99 24 64", "F8", "F1 23", "F2 10 00", "F0 7F 7F 02 01 01 F7"]
    with ear.listen(spec), jack.sender(port, virtual=False) as send:
        send(*messages)
        ear.expect(*messages)


def test_a_real_port_is_replugged(jack, ear, caplog):  # noqa: F811
    with ear.listen("drum"):
        for plugging in (1, 2):
            with jack.sender("Drums") as send:
                wait_until(lambda count=plugging: caplog.text.count("is connected") == count)
                send("99 24 64")
                ear.expect("99 24 64")
            ear.expect("lost")


def test_a_busy_port_loses_nothing_while_others_open_and_close(jack, ear):  # noqa: F811
    messages = [f"80 {note:02X} {velocity:02X}" for note in range(128) for velocity in range(8)]
    with jack.sender("Keys") as send, ear.listen("keys"):
        send(*messages)
        for _ in range(3):
            with ear.listen("virtual"):
                assert list_ports() == ["RtMidiOut Client:Keys"]
        ear.expect(*messages)


def test_outside_jack_messages_are_awaited_and_a_busy_port_still_closes(jack, ear, monkeypatch):  # noqa: F811
    rtmidi = pytest.importorskip("rtmidi")

    class PosingAsAlsa(rtmidi.MidiIn):
        def get_current_api(self):
            return rtmidi.API_LINUX_ALSA

        def get_message(self):
            raise AssertionError("polled")

    monkeypatch.setattr(rtmidi, "MidiIn", PosingAsAlsa)
    messages = [f"80 {note:02X} {velocity:02X}" for note in range(128) for velocity in range(8)]
    with jack.sender("Keys") as send, ear.listen("keys"):
        send(*messages)
        ear.expect(*messages[:100])
