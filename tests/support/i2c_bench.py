"""One simulated chip on a wire of its own, driven in hex."""

from luxcue_backends.buses.i2c.wire import I2cWire, Message


class Bench:
    def __init__(self, chip, speed_hz=400e3):
        self.chip = chip
        self.wire = I2cWire([chip], speed_hz)

    def send(self, *messages, at=0.0, to=None):
        """Send one transaction, and return the time of its STOP."""
        address = self.chip.address if to is None else to
        self.wire.transfer([Message(address, bytes.fromhex(message)) for message in messages], at)
        return self.wire.free_at

    def read(self, command, count=1, at=0.0):
        address = self.chip.address
        messages = [Message(address, bytes([command])), Message(address, bytes(count), read=True)]
        return self.wire.transfer(messages, at).hex(" ")

    def acknowledges(self, *messages, to=None):
        try:
            self.send(*messages, to=to)
        except OSError:
            return False
        return True

    def light(self, at=0.0):
        return self.chip.light(max(at, self.wire.free_at))
