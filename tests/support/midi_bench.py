"""Plays MIDI messages, written in hexadecimal, to a show on the injected clock."""

from contextlib import contextmanager

from mido import Message

from luxcue import Player
from luxcue.inputs.midi.interpreter import Interpreter
from luxcue.output.runner import ManualRunner


class MidiBench:
    def __init__(self, player, runner):
        self.player, self.actions = player, []
        self._runner, self._epoch = runner, player._engine.epoch
        self._interpreter = Interpreter(player.show._model)

    def send(self, *messages, at=None, port=0):
        """Returns the light after them."""
        if at is not None:
            self.wait_until(at)
        for message in messages:
            self._do(self._interpreter.handle(Message.from_hex(message), self._runner.now(), port))
        return self.light

    def lose_port(self, port=0):
        self._do(self._interpreter.lose_port(port))
        return self.light

    def wait_until(self, time):
        """`time` counts from the first frame, which comes after the chips' set-up."""
        time += self._epoch
        self._runner.wait(time)
        self._do(self._interpreter.expire(time))
        return self.light

    def settle(self):
        return self.wait_until(self._runner.now() - self._epoch + 0.1)

    @property
    def light(self):
        return self.player.light().tolist()

    @property
    def beat(self):
        return self.player._engine._scheduler.playback.transport.beat(self._runner.now())

    def _do(self, actions):
        self.actions += actions
        for action in actions:
            self.player.do(action)


@contextmanager
def midi_bench(show):
    runner = ManualRunner()
    with Player(show, sim=True, _runner=runner) as player:
        yield MidiBench(player, runner)


def quarter_frames(hours, minutes, seconds, frames, rate):
    """The eight pieces. `rate` is 0 for 24 fps, 1 for 25, 2 for 29.97 drop-frame and 3 for 30."""
    fields = frames, seconds, minutes, rate << 5 | hours
    return [f"f1 {piece:x}{fields[piece // 2] >> 4 * (piece % 2) & 15:x}" for piece in range(8)]


def full_frame(hours, minutes, seconds, frames, rate):
    return f"f0 7f 7f 01 01 {bytes([rate << 5 | hours, minutes, seconds, frames]).hex(' ')} f7"
