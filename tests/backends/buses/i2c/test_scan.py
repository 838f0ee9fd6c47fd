import errno

import pytest

from luxcue_backends.buses.i2c.port import SimulatedI2cPort
from luxcue_backends.buses.i2c.scan import AddressMap, map_addresses
from luxcue_backends.buses.i2c.wire import Adapter, I2cWire
from luxcue_backends.tca6507.simulator import Tca6507Simulator
from luxcue_backends.tlc591xx.simulator import Tlc591xxSimulator as Tlc
from tests.support.strangers import Stranger

EITHER = ("tlc59108f", "tlc59108")


def address_map_of(*chips, after=(), skip=(), adapter=Adapter.MIXED):
    """The address map and its messages, after these (address, hex) writes. A forbidden pointer raises Violation."""
    port = SimulatedI2cPort(I2cWire(list(chips), 100e3, adapter, frozenset(skip)))
    for address, data in after:
        port.transfer([(address, bytes.fromhex(data))])
    heard = []
    port.wire.observer = lambda transaction: heard.extend(transaction.messages)
    return map_addresses(port, skip), heard


def kinds(address_map):
    return {address: chip.kinds for address, chip in address_map.chips.items()}


@pytest.mark.parametrize("adapter", Adapter)
def test_every_kind_is_found_with_no_data_byte_written(adapter):
    chips = [Tlc("tlc59108", 0x40), Tlc("tlc59108f", 0x49), Tca6507Simulator(), Tlc("tlc59116", 0x6F)]
    address_map, heard = address_map_of(*chips, skip=[0x41], adapter=adapter)
    assert kinds(address_map) == {0x40: EITHER, 0x45: ("tca6507",), 0x49: EITHER, 0x6F: ("tlc59116",)}
    assert (address_map.groups, address_map.unrecognised) == ({0x48, 0x68}, set())
    assert {message.address for message in heard} == {*range(0x40, 0x50), *range(0x60, 0x70)} - {0x41}
    assert {(m.address, len(m.data)) for m in heard if not m.read} == {
        (address, 1) for address in address_map.chips
    }


@pytest.mark.parametrize("part", EITHER)
def test_a_tlc59108_at_the_tca6507s_address_is_not_taken_for_one(part):
    assert kinds(address_map_of(Tlc(part, 0x45))[0]) == {0x45: EITHER}


@pytest.mark.parametrize("state", ["10 11 00 00", "10 7f 7f 7f", "18 ff 0f"])
def test_a_tca6507_in_any_state_meets_only_registers_that_it_can_give(state):
    address_map, heard = address_map_of(Tca6507Simulator(), after=[(0x45, state)])
    assert kinds(address_map) == {0x45: ("tca6507",)}
    assert max(message.data[0] & 0xF for message in heard if not message.read) <= 9


def test_efclr_proves_that_a_tlc59108_is_no_f():
    assert kinds(address_map_of(Tlc("tlc59108", 0x40), after=[(0x40, "01 80")])[0]) == {0x40: ("tlc59108",)}


def test_sub_call_addresses_are_not_chips_even_in_another_familys_range():
    address_map, _ = address_map_of(Tlc("tlc59116", 0x6E), after=[(0x6E, "98 c0 8a 84 c2"), (0x6E, "00 0f")])
    assert (list(address_map.chips), address_map.groups, address_map.unrecognised) == (
        [0x6E],
        {0x42, 0x45, 0x60, 0x61},
        set(),
    )


def test_the_blurred_answer_of_a_group_hides_no_chip():
    # Through their Sub Call 0x69, the SUBADR2s 0x65 and 0x66 read as 0x64.
    after = [(0x60, "19 ca"), (0x61, "19 cc"), (0x60, "00 0c"), (0x61, "00 0c")]
    address_map, _ = address_map_of(
        *(Tlc("tlc59116", address) for address in (0x60, 0x61, 0x64)), after=after
    )
    assert (list(address_map.chips), address_map.groups) == ([0x60, 0x61, 0x64], {0x65, 0x66, 0x68, 0x69})


@pytest.mark.parametrize("byte", [0x00, 0x08, 0x80, 0xFF])
def test_other_chips_are_unrecognised_and_get_no_pointer_at_a_shared_address(byte):
    addresses = {0x40, 0x45, 0x48, 0x4B, 0x60, 0x68, 0x6B}
    address_map, heard = address_map_of(*(Stranger(address, byte) for address in addresses))
    assert address_map == AddressMap(unrecognised=addresses)
    assert {message.address for message in heard if not message.read} == {0x40, 0x45, 0x60}


def test_a_stuck_bus_ends_the_scan():
    def time_out(_transaction):
        raise OSError(errno.ETIMEDOUT, "Connection timed out")

    wire = I2cWire([], 100e3)
    wire.observer = time_out
    with pytest.raises(TimeoutError):
        map_addresses(SimulatedI2cPort(wire), ())
    assert wire.stops == 1
