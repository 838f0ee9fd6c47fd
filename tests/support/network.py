"""Shows on network buses, and ways to get at their packets."""

import socket
from contextlib import contextmanager, suppress

import numpy as np

import luxcue


def network_rig(kind, *devices, **bus):
    """A bus, `net`, with devices d0, d1… from (channels, bits), and a fixture over them, `all`."""
    names = [f"d{n}" for n in range(len(devices))]
    return {
        "buses": {"net": {"type": kind, "host": "127.0.0.1", **bus}},
        "devices": {
            name: {"type": "dmx", "bus": "net", "channels": channels, "bits": bits}
            for name, (channels, bits) in zip(names, devices, strict=True)
        },
        "fixtures": {"all": {"device": names, "count": sum(count for count, _ in devices), "gamma": 1}},
    }


def open_link(rig, *, sim):
    """The started link of bus `net`."""
    rig = luxcue.Show(rig)._model.rig
    link = rig.buses["net"].open("net", rig.devices_on("net"), sim=sim)
    link.start(0, None)
    return link


def capture(link):
    """A list that gathers a simulated link's datagrams from now on."""
    heard = []
    link.port.observer = lambda datagram, group: heard.append(datagram)
    return heard


def light(levels, full=255):
    return (np.array(levels) / full).astype(np.float32)


class Listener:
    def __init__(self, udp):
        self.socket, self.port = udp, udp.getsockname()[1]

    def drain(self):
        heard = []
        with suppress(TimeoutError):
            while True:
                heard.append(self.socket.recv(2048))
        return heard


@contextmanager
def listening(port=0):
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as udp:
        udp.bind(("127.0.0.1", port))
        udp.settimeout(0.05)
        yield Listener(udp)
