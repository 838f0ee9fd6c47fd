import pytest

from luxcue_backends.simulation import Violation
from luxcue_backends.tlc59482.simulator import Tlc59482Simulator

WRTGS, LATGS, READFC, WRTFC, TMGRST, FCWRTEN = 0, 2, 4, 10, 12, 14  # Table 6; one edge more does the same
FULL_BC = 0x03F0
LATMODE = 0x8000
RAMP = [1000 * channel + 7 for channel in range(32)]


def send(chain, words, edges):
    """Shift one word a chip (given nearest first), with LAT high for the last `edges` bits."""
    bits = [bit == "1" for word in reversed(words) for bit in f"{word:016b}"]
    for bit in bits[: len(bits) - edges]:
        chain.clock(bit)
    chain.lat(True)
    for bit in bits[len(bits) - edges :]:
        chain.clock(bit)
    chain.lat(False)


def configured(*words, **options):
    chain = Tlc59482Simulator(len(words), **options)
    send(chain, words, FCWRTEN)
    send(chain, words, WRTFC)
    return chain


def send_frame(chain, levels, wrtgs=WRTGS, last=LATGS):
    for output in reversed(range(16)):
        send(chain, levels[output::16], wrtgs if output else last)


def grayscale(chain):
    return [round(duty * 65535) for duty in chain.light(0)]


@pytest.mark.parametrize(
    ("bc", "percent", "milliamps"),
    [
        (0, 0, 0),
        (1, 1.6, 0.71),
        (2, 3.2, 1.43),
        (31, 49.2, 22.14),
        (32, 50.8, 22.86),
        (33, 52.4, 23.57),
        (61, 96.8, 43.57),
        (62, 98.4, 44.29),
        (63, 100, 45),
    ],
)
def test_brightness_control_follows_table_2(bc, percent, milliamps):
    chain = configured(bc << 4)
    send_frame(chain, [0xFFFF] * 16)
    assert {(round(100 * x, 1), round(45 * x, 2)) for x in chain.light(0)} == {(percent, milliamps)}


@pytest.mark.parametrize(
    ("gs", "percent"),
    [
        (0x0000, 0),
        (0x0001, 0.002),
        (0x0003, 0.005),
        (0x1FFF, 12.499),
        (0x4001, 25.002),
        (0x7FFF, 49.999),
        (0x8000, 50.001),
        (0xA000, 62.501),
        (0xC001, 75.003),
        (0xFFFE, 99.998),
        (0xFFFF, 100),
    ],
)
def test_duty_follows_table_3(gs, percent):
    chain = configured(FULL_BC)
    send_frame(chain, [gs] * 16)
    assert {round(100 * duty, 3) for duty in chain.light(0)} == {percent}


@pytest.mark.parametrize("extra", [0, 1])
def test_a_frame_goes_out15_first_and_farthest_chip_first(extra):
    chain = configured(FULL_BC, FULL_BC)
    send_frame(chain, RAMP, WRTGS + extra, LATGS + extra)
    assert grayscale(chain) == RAMP


def test_bytes_shift_through_the_chain_most_significant_bit_first():
    chain = configured(FULL_BC, FULL_BC)
    chain.clock_bytes(bytes.fromhex("ffff 1234 80"))  # the first word falls off the far end
    chain.clock_bytes(b"\x01")
    chain.lat(True)
    chain.lat(False)
    send(chain, [0, 0], LATGS)
    assert grayscale(chain)[15::16] == [0x8001, 0x1234]


def test_latmode_1_shows_sixteen_words_at_a_latgs_that_carries_none():
    chain = configured(LATMODE | FULL_BC, LATMODE | FULL_BC)
    send_frame(chain, RAMP, last=WRTGS)
    assert grayscale(chain) == [0] * 32
    send(chain, [0xFFFF, 0xFFFF], LATGS)
    assert grayscale(chain) == RAMP


def test_a_frame_in_the_other_latmode_comes_out_wrong_on_that_chip_alone():
    chain = configured(FULL_BC, LATMODE | FULL_BC)
    send_frame(chain, RAMP)
    assert [channel for channel, gs in enumerate(grayscale(chain)) if gs != RAMP[channel]] == [16]

    send_frame(chain, RAMP, last=WRTGS)
    send(chain, RAMP[::16], LATGS)
    assert grayscale(chain)[:16] != RAMP[:16]
    assert grayscale(chain)[16:] == RAMP[16:]


@pytest.mark.parametrize("words_written", range(1, 17))
def test_after_a_broken_frame_only_the_second_frame_is_right(words_written):
    chain = configured(FULL_BC, FULL_BC, words_written=words_written)
    send_frame(chain, RAMP)
    assert grayscale(chain) != RAMP
    send_frame(chain, RAMP)
    assert grayscale(chain) == RAMP


def test_power_comes_back_dark_at_half_brightness_and_at_the_start_of_a_frame():
    chain = configured(FULL_BC, FULL_BC)
    send_frame(chain, RAMP)
    send(chain, [1, 2], WRTGS)
    chain.power_cycle(1.0)
    assert chain.light(1.0) == [0] * 32
    assert chain.function_control == [0b100000 << 4] * 2
    send_frame(chain, RAMP)
    assert chain.light(1.0) == pytest.approx([gs / 65535 * 32 / 63 for gs in RAMP])


@pytest.mark.parametrize("extra", [0, 1])
def test_each_chip_keeps_its_own_fc_word_and_reads_it_back(extra):
    chain = Tlc59482Simulator(2)
    send(chain, [0, 0], FCWRTEN + extra)
    send(chain, [0x0410, 0x8BF0], WRTFC + extra)
    assert chain.function_control == [0x0410, 0x8BF0]

    send(chain, [0, 0], READFC + extra)
    read = 0
    for _ in range(32):
        read = read << 1 | chain.sout
        chain.clock(False)
    assert read == 0x8BF0_0410


@pytest.mark.parametrize("extra", [0, 1])
def test_a_timing_reset_neither_stores_nor_shows_data(extra):
    chain = configured(0x0800 | FULL_BC, 0x0800 | FULL_BC)
    send(chain, [1, 2], TMGRST + extra)
    assert grayscale(chain) == [0] * 32
    send_frame(chain, RAMP)
    assert grayscale(chain) == RAMP


@pytest.mark.parametrize("edges", [6, 7, 8, 9, 16, 17, 32])
def test_an_undefined_edge_count_is_refused(edges):
    with pytest.raises(Violation, match=f"no command has {edges} "):
        send(Tlc59482Simulator(2), [0, 0], edges)


@pytest.mark.parametrize("earlier", [[], [FCWRTEN, WRTFC], [FCWRTEN, WRTGS]])
def test_an_fc_write_needs_an_enable_of_its_own(earlier):
    chain = Tlc59482Simulator(1)
    for edges in earlier:
        send(chain, [FULL_BC], edges)
    with pytest.raises(Violation, match="after FCWRTEN"):
        send(chain, [FULL_BC], WRTFC)


@pytest.mark.parametrize("bit", [0, 1, 2, 3, 12, 13, 14])
def test_unused_fc_bits_are_refused(bit):
    with pytest.raises(Violation, match="chip 1 sets unused bits"):
        configured(FULL_BC, FULL_BC | 1 << bit)
