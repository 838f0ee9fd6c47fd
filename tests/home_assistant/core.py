"""Home Assistant's core with only its MQTT integration, driven by lines of JSON. It runs in its own environment.

The `hass` command would listen on every address, and call outside servers. So the core is embedded here instead.
"""

import asyncio
import json
import logging
import sys
from pathlib import Path

from homeassistant import bootstrap, config_entries, core, loader
from homeassistant.helpers import device_registry, entity_registry
from homeassistant.setup import async_setup_component


class Complaints(logging.Handler):
    def __init__(self):
        super().__init__(logging.WARNING)
        self.lines = []

    def emit(self, record):
        self.lines.append(f"{record.name}: {record.getMessage()}")


async def start(folder, port):
    Path(folder, "configuration.yaml").touch()
    hass = core.HomeAssistant(folder)
    hass.config.skip_pip = True
    loader.async_setup(hass)
    hass.config_entries = config_entries.ConfigEntries(hass, {})
    await bootstrap.async_load_base_functionality(hass)
    hass.config.components.update(["http", "file_upload"])
    assert await async_setup_component(hass, "homeassistant", {})
    if hass.config_entries.async_entries("mqtt"):
        assert await async_setup_component(hass, "mqtt", {})
    else:
        flow = await hass.config_entries.flow.async_init("mqtt", context={"source": "user"})
        await hass.config_entries.flow.async_configure(flow["flow_id"], {"broker": "127.0.0.1", "port": port})
    await hass.async_start()
    return hass


def everything(hass, complaints):
    return {
        "states": {
            each.entity_id: {"state": each.state, **each.attributes} for each in hass.states.async_all()
        },
        "registered": list(entity_registry.async_get(hass).entities),
        "devices": [device.name for device in device_registry.async_get(hass).devices.values()],
        "complaints": complaints.lines,
    }


async def main():
    logging.getLogger("homeassistant.components").addHandler(complaints := Complaints())
    logging.getLogger("homeassistant.helpers").addHandler(complaints)
    hass = await start(sys.argv[1], int(sys.argv[2]))
    while line := await asyncio.to_thread(sys.stdin.readline):
        if call := json.loads(line):
            await hass.services.async_call(*call, blocking=True)
        print(json.dumps(everything(hass, complaints), default=str), flush=True)
    await hass.async_stop()


asyncio.run(main())
