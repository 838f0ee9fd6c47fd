"""A show as Home Assistant's entities: how each is announced, what state it shows, and what its commands do."""

import json
import math
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple
from zlib import crc32

from luxcue.errors import InputError
from luxcue.model.cues import find_cue
from luxcue.model.show import ShowModel
from luxcue.model.variables import Variable
from luxcue.playback.actions import Action
from luxcue.status import Status
from luxcue.values.color import BLACK, WHITE, Color, parse_color
from luxcue.values.numbers import parse_number
from luxcue.values.time import Musical, parse_time
from luxcue.values.words import quote

_FULL = 255
_LONGEST_STATE = 255
_SMALLEST_STEP = 0.001
"""These three are Home Assistant's."""

# An empty retained message would clear the topic, so text is sent inside JSON.
_TEXT_IN_JSON = {"value_template": "{{ value_json.text }}"}


class Snapshot(NamedTuple):
    status: Status
    top_cue: str | None
    """The cue that is on and lies above the others."""


class Entity(NamedTuple):
    platform: str
    name: str | None
    """None gives it the device's name."""
    config: dict[str, Any]
    state: Callable[[Snapshot], str] | None = None
    command: Callable[[str, Snapshot], list[Action]] | None = None
    """Raises InputError for a payload that it does not take."""


def entities(model: ShowModel) -> dict[str, Entity]:
    """By a key that stays the same for as long as the thing keeps its name and its kind."""
    return {"light": _main_light(model), "problem": _problem_sensor(), **dict(_named_entities(model))}


def _named_entities(model: ShowModel) -> Iterator[tuple[str, Entity]]:
    for cue in model.cues:
        yield _key("cue", cue), Entity("switch", cue, {}, partial(_cue_state, cue), partial(_switch_cue, cue))
    for cuelist in model.cuelists:
        yield _key("go", cuelist), Entity("button", f"{cuelist} GO", {}, command=partial(_go, cuelist))
    for name, variable in model.variables.items():
        yield _key(variable.kind, name), _variable_entity(variable, model.settings.tempo)


def safe_name(name: str) -> str:
    """For a topic or an ID. If characters must be replaced, a checksum keeps different names apart."""
    safe = re.sub(r"[^A-Za-z0-9_-]", "_", name)
    return safe if safe == name else f"{safe}_{crc32(name.encode(errors='replace')):08x}"


def _key(kind: str, name: str) -> str:
    return f"{kind}_{safe_name(name)}"


def _on_or_off(is_on: object) -> str:
    return "ON" if is_on else "OFF"


def _is_on(word: object) -> bool:
    if word not in ("ON", "OFF"):
        raise InputError(f"{quote(word)} is not a state; send ON or OFF")
    return word == "ON"


def _cue_state(cue: str, snapshot: Snapshot) -> str:
    return _on_or_off(cue in snapshot.status["cues"])


def _switch_cue(cue: str, payload: str, _: Snapshot) -> list[Action]:
    return [Action("start" if _is_on(payload) else "release", cue=cue)]


def _go(cuelist: str, *_: object) -> list[Action]:
    return [Action("go", cuelist=cuelist)]


def _problem_sensor() -> Entity:
    def state(snapshot: Snapshot) -> str:
        faults, problems = snapshot.status["faults"], snapshot.status["problems"]
        return json.dumps({"state": _on_or_off(faults or problems), "faults": faults, "problems": problems})

    config = {
        "device_class": "problem",
        "entity_category": "diagnostic",
        "value_template": "{{ value_json.state }}",
        "json_attributes_template": "{{ {'faults': value_json.faults, 'problems': value_json.problems} | tojson }}",
    }
    return Entity("binary_sensor", "Problem", config, state)


def _main_light(model: ShowModel) -> Entity:
    """Off is blackout, and brightness is the grand master."""

    def state(snapshot: Snapshot) -> str:
        master = snapshot.status["master"]
        is_on = master and not snapshot.status["blackout"]
        brightness = max(round(master * _FULL), 1)
        return json.dumps(
            {
                "state": _on_or_off(is_on),
                "color_mode": "brightness",
                "brightness": brightness,
                "effect": snapshot.top_cue,
            }
        )

    def command(payload: str, snapshot: Snapshot) -> list[Action]:
        fields = _light_command(payload)
        if not _is_on(fields.get("state")):
            return [Action("blackout", on=True)]
        actions, fade = [Action("blackout", on=False)], fields.get("transition")
        if "brightness" in fields or not snapshot.status["master"]:
            level = parse_number(fields.get("brightness", _FULL)) / _FULL
            actions.append(Action("master", level=level, fade=fade or 0.0))
        return actions + (_choose_cue(model, fields["effect"], fade, snapshot) if "effect" in fields else [])

    effects = {"effect": True, "effect_list": list(model.cues)} if model.cues else {}
    config = {"schema": "json", "brightness": True, "supported_color_modes": ["brightness"], **effects}
    return Entity("light", None, config, state, command)


def _choose_cue(model: ShowModel, name: object, fade: object, snapshot: Snapshot) -> list[Action]:
    """Cues of a lower priority stay on, beneath it."""
    cue = find_cue(model.cues, name)
    running = snapshot.status["cues"]
    others = (other for other in running if other != cue.name and model.cues[other].priority >= cue.priority)
    releases = [Action("release", cue=other, fade=fade) for other in others]
    return releases if cue.name in running else [*releases, Action("start", cue=cue.name, fade=fade)]


def _variable_entity(variable: Variable, tempo: float) -> Entity:
    name = variable.name
    if variable.kind == "color":
        return _color_light(variable)
    if variable.kind not in ("text", "clock"):
        return _number(variable, tempo)

    def state(snapshot: Snapshot) -> str:
        return json.dumps({"text": str(snapshot.status["variables"][name])[:_LONGEST_STATE]})

    if variable.kind == "clock":
        return Entity("sensor", name, _TEXT_IN_JSON, state)
    return Entity(
        "text", name, _TEXT_IN_JSON, state, lambda text, _: [Action("assign", variable=name, value=text)]
    )


def _number(variable: Variable, tempo: float) -> Entity:
    """A level is in percent, and a time in the unit that the show gives it."""
    name = variable.name
    unit, scale = {"level": ("%", 100.0), "time": ("s", 1.0)}.get(variable.kind, ("", 1.0))
    if isinstance(variable.initial, Musical):
        unit, scale = "beats", tempo / 60
    low, high = (bound * scale for bound in variable.bounds)
    step = _SMALLEST_STEP
    if variable.range:  # a power of ten that gives the slider 9 to 90 positions, or whole percents
        step = 1.0 if unit == "%" else max(10.0 ** math.floor(math.log10((high - low) / 9)), _SMALLEST_STEP)
    else:
        low = math.ceil(low / step) * step  # the steps count from here

    def state(snapshot: Snapshot) -> str:
        value = snapshot.status["variables"][name]
        number = parse_time(value, tempo) if isinstance(value, str) else value
        return repr(min(max(round(number * scale, 9), low), high))

    def command(payload: str, _: Snapshot) -> list[Action]:
        return [Action("assign", variable=name, value=f"{parse_number(payload)!r}{unit}")]

    config = {"min": low, "max": high, "step": step, "mode": "slider" if variable.range else "box"}
    return Entity("number", name, config | ({"unit_of_measurement": unit} if unit else {}), state, command)


def _color_light(variable: Variable) -> Entity:
    """Black is off. Home Assistant keeps the hue and the brightness apart, and each command may give only one."""
    last_lit = WHITE if variable.initial == BLACK else variable.initial

    def present(snapshot: Snapshot) -> Color:
        nonlocal last_lit
        color = parse_color(snapshot.status["variables"][variable.name])
        last_lit = color if max(color) else last_lit
        return color

    def state(snapshot: Snapshot) -> str:
        is_on, peak = max(present(snapshot)), max(last_lit)
        hue = {key: round(part / peak * _FULL) for key, part in last_lit._asdict().items()}
        return json.dumps(
            {"state": _on_or_off(is_on), "color_mode": "rgb", "color": hue, "brightness": round(peak * _FULL)}
        )

    def command(payload: str, snapshot: Snapshot) -> list[Action]:
        fields, color = _light_command(payload), BLACK
        present(snapshot)
        if _is_on(fields.get("state")):
            hue = fields.get("color", last_lit._asdict())
            parts = [parse_number(hue.get(key) if isinstance(hue, dict) else None) for key in Color._fields]
            peak = parse_number(fields["brightness"]) / _FULL if "brightness" in fields else max(last_lit)
            color = Color(*(min(max(part / (max(parts) or 1) * peak, 0), 1) for part in parts))
        return [Action("assign", variable=variable.name, value=color, fade=fields.get("transition") or 0.0)]

    config = {"schema": "json", "brightness": True, "supported_color_modes": ["rgb"]}
    return Entity("light", variable.name, config, state, command)


def _light_command(payload: str) -> dict[str, Any]:
    """Not `json_fields`, which would take Home Assistant's colours of 0 to 255 for a recording's."""
    with suppress(ValueError, RecursionError):
        if isinstance(fields := json.loads(payload), dict):
            return fields
    raise InputError('this is not a light\'s command; write it like {"state": "ON", "brightness": 128}')
