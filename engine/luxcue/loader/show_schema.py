"""A show file's JSON Schema: the loader's models, nested as the loader nests them."""

from collections.abc import Mapping

from luxcue.effects.definition import key_of
from luxcue.effects.registry import all_effects
from luxcue.hal.hardware import Bus, Device
from luxcue.hal.registry import Hardware, installed_types
from luxcue.loader.action_arguments import ARGUMENTS, TRIGGER_CAUSES, required_arguments
from luxcue.loader.audio import AudioKeys
from luxcue.loader.calendar_keys import LocationKeys
from luxcue.loader.clip import ClipKeys
from luxcue.loader.clips import RepeatKeys, SequenceKeys
from luxcue.loader.cues import CueKeys, ListKeys, StepKeys
from luxcue.loader.fixture import FixtureKeys
from luxcue.loader.keys_schema import (
    NOTHING,
    TEXT,
    Definitions,
    Schema,
    either,
    if_mapping,
    list_of,
    one_or_more,
    reference,
)
from luxcue.loader.line_keys import WIRING_KEYS, LineKeys
from luxcue.loader.modulator_schema import RANGE, ModulatorSchema
from luxcue.loader.rig import RigKeys
from luxcue.loader.stagger import StaggerKeys
from luxcue.loader.trigger_sources import SOURCE_KEYS, SOURCES
from luxcue.loader.triggers import RESPONSES, TriggerOptions
from luxcue.loader.variables import KINDS
from luxcue.loader.version import FORMAT
from luxcue.model.show import MidiSettings, ShowSettings
from luxcue.model.triggers import ENCODERS
from luxcue.values.color import Color
from luxcue.values.node import KeysModel
from luxcue.values.numbers import Level, Number
from luxcue.values.time import Time

_TARGET = one_or_more(TEXT)
_VERSION = {"const": FORMAT}
_USERS_OWN: Schema = {"patternProperties": {"^x-": {}}}


class _VariableValues(KeysModel):
    level: Level | None = None
    color: Color | None = None
    number: Number | None = None
    time: Time | None = None
    clock: str | None = None


def show_schema() -> Schema:
    """With every bus, device and effect that is installed or loaded. It also takes a rig file."""
    known = Definitions()
    modulators = ModulatorSchema(known)
    clips, rig = _clips(known, modulators), _rig(known)
    steps = list_of(either(TEXT, known.mapping(StepKeys)))
    show = known.mapping(
        ShowSettings,
        "rig",
        luxcue=_VERSION,
        rig=if_mapping(rig, TEXT),
        variables=_named(_variable(known)),
        sequences=_named(_with_clips(known.mapping(SequenceKeys, "clips", clips=clips), clips)),
        timeline={"if": NOTHING, "else": clips},
        cues=_named(_with_clips(known.mapping(CueKeys, "clips", clips=clips), clips)),
        cuelists=_named(if_mapping(known.mapping(ListKeys, "steps", steps=steps), steps)),
        triggers=list_of(_trigger(known, modulators)) | {"type": ["array", "null"]},
        location=known.mapping(LocationKeys) | {"type": ["object", "null"]},
        midi=if_mapping(known.mapping(MidiSettings), either(TEXT, NOTHING)),
        audio=if_mapping(known.mapping(AudioKeys), either(TEXT, NOTHING)),
    )
    return {
        "$schema": "http://json-schema.org/draft-07/schema#",
        "title": f"A luxcue show or rig, in format {FORMAT}",
        "if": {"required": ["devices"]},
        "then": rig,
        "else": show | _USERS_OWN,
        "definitions": dict(sorted(known.items())),
    }


def _rig(known: Definitions) -> Schema:
    rig = known.mapping(
        RigKeys,
        "devices",
        luxcue=_VERSION,
        buses=_named(_part(known, Bus)),
        devices=_named(_part(known, Device)),
        fixtures=_named(known.mapping(FixtureKeys)),
        groups=_named(_TARGET),
    )
    return known.add("rig", rig | _USERS_OWN)


def _part(known: Definitions, kind: type[Hardware]) -> Schema:
    models = sorted(installed_types(kind).items())
    return _chosen_by("type", {name: known.mapping(model, type={}) for name, model in models})


def _variable(known: Definitions) -> Schema:
    ends = {"type": "array", "minItems": 2, "maxItems": 2}
    one_kind = {"oneOf": [{"required": [kind]} for kind in KINDS]}
    return known.mapping(_VariableValues, range=ends, text=either(TEXT, NOTHING)) | one_kind


def _clips(known: Definitions, modulators: ModulatorSchema) -> Schema:
    """A list of clips, or one alone."""
    common = known.mapping(ClipKeys, target=_TARGET)["properties"]
    common["level"] = modulators.allow(common["level"], "level")
    stagger = known.add("stagger", if_mapping(known.mapping(StaggerKeys), reference("time")))
    elsewhere: dict[str, Schema] = {key: {} for key in ("effect", *common)}
    effects = {}
    for effect in sorted(all_effects(), key=lambda effect: effect.name):
        effects[effect.name] = schema = known.mapping(effect.keys_model, **elsewhere, stagger=stagger)
        schema["description"] = effect.description.partition("\n")[0]
        keys = schema["properties"]
        for parameter in (each for each in effect.parameters if each.name in effect.movable):
            keys[key_of(parameter)] = modulators.allow(keys[key_of(parameter)], effect.kinds[parameter.name])
    clip = _chosen_by("effect", effects)
    clip["properties"] |= common
    repeat = known.mapping(RepeatKeys, target=_TARGET)
    one = known.add("clip", {"if": {"required": ["sequence"]}, "then": repeat, "else": clip})
    return known.add("clips", if_mapping(one, list_of(one)))


def _with_clips(settings: Schema, clips: Schema) -> Schema:
    """A cue or a sequence: its settings with `clips`, or the clips alone."""
    is_clip = either({"required": ["effect"]}, {"required": ["sequence"]})
    return {"if": {"type": "object", "not": is_clip}, "then": settings, "else": clips}


def _trigger(known: Definitions, modulators: ModulatorSchema) -> Schema:
    actions = {
        name: known.mapping(model, action={})
        for name, model in ARGUMENTS.items()
        if name not in TRIGGER_CAUSES
    }
    press = actions["press"]["properties"]
    press["color"] = modulators.allow_variable(press["color"])
    name_alone = {"enum": [name for name in actions if not required_arguments(name)]}
    action = known.add("action", if_mapping(_chosen_by("action", actions), name_alone))
    keys: dict[str, Schema] = dict.fromkeys([*SOURCES, *RESPONSES, *SOURCE_KEYS], TEXT)
    span = list_of(TEXT) | {"minItems": 2, "maxItems": 2}
    line_keys = known.mapping(LineKeys)["properties"]
    keys |= {key: line_keys[key] for key in WIRING_KEYS}
    keys |= {
        "during": span,
        "between": span,
        "days": one_or_more(TEXT),
        "dates": one_or_more(TEXT),
        "channel": {"enum": ["any", *range(1, 17)], "default": "any"},
        "encoder": {"enum": [*ENCODERS]},
        "cue": one_or_more(TEXT),
        "go": either(TEXT, NOTHING),
        "back": either(TEXT, NOTHING),
        "pixels": _TARGET,
        "set": _TARGET,
        "do": {"if": {"type": "array"}, "then": list_of(action) | {"minItems": 1}, "else": action},
        "range": RANGE,
    }
    one_of_each = [{"oneOf": [{"required": [key]} for key in choices]} for choices in (SOURCES, RESPONSES)]
    trigger = known.mapping(TriggerOptions, **keys)
    trigger["properties"]["color"] = press["color"]
    return trigger | {"allOf": one_of_each}


def _chosen_by(key: str, choices: Mapping[str, Schema]) -> Schema:
    """A mapping whose other keys depend on the value of `key`."""
    cases = [
        {"if": {"properties": {key: {"const": name}}, "required": [key]}, "then": schema}
        for name, schema in choices.items()
    ]
    return {"type": "object", "required": [key], "properties": {key: {"enum": [*choices]}}, "allOf": cases}


def _named(thing: Schema) -> Schema:
    return {"type": ["object", "null"], "additionalProperties": thing}
