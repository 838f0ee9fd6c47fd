"""A chip on an I2C bus that is no LED driver."""


class Stranger:
    """Takes any byte, keeps it in `written`, and always answers the same."""

    hazards = ()

    def __init__(self, address, byte=0xFF):
        self.address, self.byte, self.written = address, byte, []

    def start(self, address, read, t):
        return address == self.address

    def write(self, byte, t):
        self.written.append(byte)
        return True

    def read(self, t):
        return self.byte

    def stop(self, t):
        pass
