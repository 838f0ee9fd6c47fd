"""Finds free group addresses on a bus for the drivers of a chip family."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from luxcue_backends.buses.i2c.chip import Chip
from luxcue_backends.buses.i2c.error_messages import NO_ANSWER
from luxcue_backends.buses.i2c.port import Port


@dataclass
class AddressAllocator:
    port: Port
    reserved: frozenset[int]
    chips: Sequence[Chip]
    """The rig's chips on this bus, including those that are offline."""
    programs: Mapping[Chip, bytes]
    alike: list[set[Chip]]
    unready: list[Chip] = field(default_factory=list)
    """Chips that cannot be made ready for their first program."""
    claimed: list[int] = field(default_factory=list, init=False)
    """The addresses that `claim` has given out."""
    _tried: set[int] = field(default_factory=set, init=False)

    @cached_property
    def _own(self) -> set[int]:
        return {chip.address for chip in self.chips}

    def program(self, chip: Chip) -> bytes:
        return self.programs.get(chip, b"")

    def answers(self, address: int) -> bool:
        """Whether a chip may be at `address`. It only reads, and writes nothing."""
        try:
            self.port.read(address, None)
        except OSError as error:
            return error.errno not in NO_ANSWER
        return True

    def may_be_foreign(self, address: int) -> bool:
        """Whether a chip that is not in the rig may be at `address`."""
        return address not in self._own and (address in self.reserved or self.answers(address))

    def claim(self, addresses: Iterable[int]) -> int | None:
        """The first of `addresses` that no chip uses and that has not been claimed before."""
        for address in addresses:
            if address not in self._own and address not in self._tried:
                self._tried.add(address)
                if not self.may_be_foreign(address):
                    self.claimed.append(address)
                    return address
        return None
