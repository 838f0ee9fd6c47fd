"""GPIO lines that a bus drives, requested through gpiod."""

import errno
import os
from collections.abc import Mapping
from typing import TYPE_CHECKING

from luxcue.hal import nodes
from luxcue.hal.gpio import line_name, line_obstacle

if TYPE_CHECKING:
    import gpiod


class GpioOutputs:
    """Output lines that are high from the moment that they are requested."""

    def __init__(self, path: str, users: Mapping[int, str], bus: str) -> None:
        """`users` says which key of the rig names each line, for messages."""
        self._path, self._users, self._bus = path, users, bus
        self._request: gpiod.LineRequest | None = None

    def open(self) -> None:
        """Requests the lines, unless an earlier request still works. Raises DeviceError if that fails."""
        if self._request is not None:
            try:
                self._request.get_values()
                return
            except OSError:  # the GPIO chip was unplugged
                self.close()
        with nodes.opening(self._path, "gpio", self._bus):
            import gpiod
            from gpiod.line import Direction, Value

            with gpiod.Chip(self._path) as chip:
                for line, user in self._users.items():
                    if obstacle := line_obstacle(chip, line):
                        raise nodes.bus_error(
                            self._bus, f"{user} is {line_name(line, self._path)}, which {obstacle}"
                        )
                high = gpiod.LineSettings(direction=Direction.OUTPUT, output_value=Value.ACTIVE)
                consumer = f"luxcue, process {os.getpid()}"
                self._request = chip.request_lines({tuple(self._users): high}, consumer=consumer)

    def set(self, line: int, high: bool) -> None:
        from gpiod.line import Value

        if self._request is None:
            raise OSError(errno.ENODEV, os.strerror(errno.ENODEV))
        self._request.set_value(line, Value.ACTIVE if high else Value.INACTIVE)

    def close(self) -> None:
        request, self._request = self._request, None
        if request is not None:
            request.release()
