"""What a family of chips is told of its bus, so that it can choose addresses to share."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from luxcue_backends.buses.i2c.chip import Chip
from luxcue_backends.buses.i2c.complaints import NO_ANSWER
from luxcue_backends.buses.i2c.port import Port


@dataclass
class Survey:
    port: Port
    reserved: frozenset[int]
    taken: set[int]
    """The addresses of the rig's chips, and those claimed so far."""
    programs: Mapping[Chip, bytes]
    alike: list[set[Chip]]
    unready: list[Chip] = field(default_factory=list)
    """Chips that cannot be made ready for their first program."""

    def program(self, chip: Chip) -> bytes:
        return self.programs.get(chip, b"")

    def answers(self, address: int) -> bool:
        """Whether anything may be there, found by reading alone."""
        try:
            self.port.read(address, None)
        except OSError as error:
            return error.errno not in NO_ANSWER
        return True

    def claim(self, addresses: Iterable[int]) -> int | None:
        """The first of `addresses` that is not reserved, not taken, and silent."""
        for address in addresses:
            if address not in self.reserved and address not in self.taken:
                self.taken.add(address)
                if not self.answers(address):
                    return address
        return None
