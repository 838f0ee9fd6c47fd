"""Chooses a bus's All Call and Sub Call groups, on addresses that nothing else there answers."""

from collections.abc import Iterator, Sequence

from luxcue_backends.buses.i2c.address_allocator import AddressAllocator
from luxcue_backends.buses.i2c.encoder import Group
from luxcue_backends.tlc591xx.driver import Tlc591xxDriver
from luxcue_backends.tlc591xx.registers import ALL_CALL_SLOT, COMMON_LAYOUT, RESET_BYTES, SLOTS, Part

_MOST_GROUPS = 12
# A TLC59116 can also use group addresses outside its own range. These avoid EEPROMs and I2C multiplexers.
_FURTHER_ADDRESSES = range(0x58, 0x60)


def form_groups(drivers: Sequence[Tlc591xxDriver], allocator: AddressAllocator) -> list[Group]:
    """Assigns group addresses to the drivers, and resets a family whose first programs include a blink."""
    # After this, only a chip outside the rig can answer a group address.
    for driver in drivers:
        driver.leave_groups(allocator.port)
    families = families_of(drivers)
    groups: list[Group] = []
    wanted = [
        *families,
        list(drivers),
        *([d for d in drivers if d in alike] for alike in allocator.alike),
    ]
    for members in wanted:
        is_new = all(group.members != tuple(members) for group in groups)
        if len(members) > 1 and is_new and len(groups) < _MOST_GROUPS:
            groups += _form(members, allocator, is_family=members in families)
    for family in families:
        _reset_for_blink(family, allocator)
    return sorted(groups, key=lambda group: -len(group.members))


def families_of(drivers: Sequence[Tlc591xxDriver]) -> list[list[Tlc591xxDriver]]:
    """The chips of a family share their All Call and reset addresses."""
    families: dict[int, list[Tlc591xxDriver]] = {}
    for driver in drivers:
        families.setdefault(driver.part.first_address, []).append(driver)
    return list(families.values())


def _form(members: list[Tlc591xxDriver], allocator: AddressAllocator, *, is_family: bool) -> Iterator[Group]:
    slots = [ALL_CALL_SLOT] if is_family else [slot for slot in SLOTS if slot != ALL_CALL_SLOT]
    free = [next((slot for slot in slots if slot not in member.groups), None) for member in members]
    part = min((member.part for member in members), key=lambda part: part.channels)
    if None in free or (address := allocator.claim(_addresses(part, allocator, is_family=is_family))) is None:
        return
    for member, slot in zip(members, free, strict=True):
        assert slot is not None
        member.groups[slot] = address
    same_registers = all(member.part.channels == part.channels for member in members)
    label = "All Call" if is_family else "Sub Call"
    yield Group(label, address, members, part.layout if same_registers else COMMON_LAYOUT)


def _addresses(part: Part, allocator: AddressAllocator, *, is_family: bool) -> Iterator[int]:
    yield from reversed(part.pin_addresses)
    if part.takes_any_group_address:
        yield from _FURTHER_ADDRESSES
    if is_family and _default_all_call_is_safe(part, allocator):
        yield part.all_call_address


def _default_all_call_is_safe(part: Part, allocator: AddressAllocator) -> bool:
    """Any chip of the family that has lost power answers that address, with IREF at its maximum."""
    return not any(map(allocator.may_be_foreign, part.pin_addresses)) and not any(
        driver.lowers_current for driver in _family(part, allocator)
    )


def _family(part: Part, allocator: AddressAllocator) -> list[Tlc591xxDriver]:
    """The rig's chips that share this part's All Call and reset addresses, including those that are offline."""
    return [
        chip
        for chip in allocator.chips
        if isinstance(chip, Tlc591xxDriver) and chip.address in part.addresses
    ]


def _reset_for_blink(family: list[Tlc591xxDriver], allocator: AddressAllocator) -> None:
    """A chip with a reset line of its own uses that. The software reset is sent only if another chip needs it."""
    part = family[0].part
    blinking = [driver for driver in family if driver.wants_blink(allocator.program(driver))]
    if any(driver.pulse_reset is None for driver in blinking) and may_send_reset(part, allocator):
        allocator.port.transfer([(part.reset_address, RESET_BYTES)])
        for driver in family:
            driver.arm_after_reset(allocator.port, allocator.program(driver))
        return
    for driver in blinking:
        if driver.pulse_reset is None:
            allocator.unready.append(driver)
        else:
            driver.pulse_reset()
            driver.arm_after_reset(allocator.port, allocator.program(driver))


def may_send_reset(part: Part, allocator: AddressAllocator) -> bool:
    """The software reset reaches every chip of the family, so no chip outside the rig may be able to receive it.

    No chip of the family may have an inverted fixture either, because the reset would light it.
    """
    if any(driver.inverted for driver in _family(part, allocator)):
        return False
    # A chip's All Call may be off, but it always answers its own address.
    has_foreign_chip = any(map(allocator.may_be_foreign, part.pin_addresses)) or (
        part.all_call_address not in allocator.reserved and allocator.answers(part.all_call_address)
    )
    return not has_foreign_chip and allocator.claim([part.reset_address]) is not None
