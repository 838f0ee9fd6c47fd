"""Builds a sketch with the real Arduino core and Wire library, and runs it on simavr's Uno."""

import re
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest

FLASH_BYTES = 32_256  # beside the boot loader
_ARDUINO = Path("/usr/share/arduino/hardware/arduino/avr")
_CORE, _WIRE = _ARDUINO / "cores/arduino", _ARDUINO / "libraries/Wire/src"
_SOURCES = [
    *(
        _CORE / name
        for name in ["main.cpp", "abi.cpp", "hooks.c", "wiring.c", "wiring_digital.c", "Print.cpp"]
    ),
    _WIRE / "Wire.cpp",
    _WIRE / "utility/twi.c",
]
# Those of the Arduino IDE. WString.h needs the last.
_FLAGS = [
    *(
        "-mmcu=atmega328p",
        "-std=gnu++11",
        "-Os",
        "-flto",
        "-ffunction-sections",
        "-fdata-sections",
        "-Wl,--gc-sections",
    ),
    *("-DF_CPU=16000000L", "-DARDUINO_ARCH_AVR", "-DDECIMAL_DIG=__DECIMAL_DIG__"),
    *(f"-I{folder}" for folder in (_CORE, _WIRE, _ARDUINO / "variants/standard")),
]
_FIRST_PIN_OF_PORT_B = 8

IS_INSTALLED = shutil.which("avr-gcc") and _CORE.exists() and Path("/usr/include/simavr").exists()
MISSING = "it needs avr-gcc, the Arduino core and libsimavr"
needs_uno = pytest.mark.skipif(not IS_INSTALLED, reason=MISSING)


def build(sketch, folder):
    """`folder` has the show's header. Returns the program, and its bytes of flash and of RAM."""
    (source := folder / "sketch.cpp").write_text(f"#include <Arduino.h>\n{sketch}")
    command = ["avr-gcc", *_FLAGS, "-w", source, *_SOURCES, "-o", folder / "sketch.elf"]
    subprocess.run(command, check=True, env={"PATH": "/usr/bin:/bin"})
    sizes = subprocess.run(
        ["avr-size", folder / "sketch.elf"], check=True, capture_output=True, text=True
    ).stdout
    text, data, bss = map(int, sizes.splitlines()[1].split()[:3])
    return folder / "sketch.elf", text + data, data + bss


def run(program, chips, times, inputs=()):
    """The light of the simulated `chips` at each time. `inputs` are (second, pin, level), in order.

    simavr's bus is faster than a real one, so the wire has a time of its own, and the chips see each transaction
    for as long as it would really take.
    """
    host = program.with_name("uno_host")
    subprocess.run(["gcc", Path(__file__).with_name("uno_host.c"), "-lsimavr", "-o", host], check=True)
    numbers = [1000 * times[-1], *(number for second, *rest in inputs for number in (1000 * second, *rest))]
    log = subprocess.run(
        [host, program, *(str(round(each)) for each in numbers)], check=True, capture_output=True, text=True
    )

    light, messages, began, port_b = [], [], 0.0, 0
    for time, letter, number in re.findall(r"^([\d.]+) ([SBPO]) (\d+)$", log.stdout, re.MULTILINE):
        t, value = float(time), int(number)
        while not messages and len(light) < len(times) and times[len(light)] < t:
            light.append(chips.light(times[len(light)]))
        if letter == "S":
            began = began if messages else t
            messages.append((value, bytearray()))
        elif letter == "B":
            messages[-1][1].append(value)
        elif letter == "P":
            for count, (address, data) in enumerate(messages, 1):
                chips.write(address, bytes(data), count == len(messages), began)
            messages = []
        else:
            for bit in (bit for bit in range(6) if (port_b ^ value) >> bit & 1):
                chips.set_pin(_FIRST_PIN_OF_PORT_B + bit, bool(value >> bit & 1), t)
            port_b = value
    return np.array([*light, *map(chips.light, times[len(light) :])])
