"""The `adjust` action: moves a setting from the value that it has now.

A value that is in a long fade moves from where the fade has got to. One that is in a controller's short glide moves
from the glide's end, so that quick steps of an encoder add up in full.
"""

from contextlib import suppress

from luxcue.errors import InputError
from luxcue.loader.value_mappings import Setting
from luxcue.model.cues import Cue
from luxcue.model.parameters import ParameterValue, find_parameter, is_level
from luxcue.model.triggers import GLIDE_S
from luxcue.model.value_range import ValueRange
from luxcue.model.variables import Variable
from luxcue.playback.playback import Playback
from luxcue.values.color import WHITE
from luxcue.values.time import TIME_EPSILON


def adjust(playback: Playback, now: float, setting: Setting, values: ValueRange, by: float) -> None:
    """`by` is a share of `values`."""
    transport, masters = playback.transport, playback.masters
    if setting.action == "speed":
        transport.set_speed(now, values.moved(transport.speed, by))
    elif setting.action == "tempo":
        transport.set_tempo(now, values.moved(transport.tempo, by))
    elif setting.action == "master":
        level = masters.level(setting.target).read_after_glide(now)
        masters.set(now, setting.target, values.moved(level, by), GLIDE_S)
    elif setting.action == "assign":
        _adjust_variable(playback, now, playback.model.variables[setting.arguments["variable"]], values, by)
    else:
        cue = playback.model.cues[setting.arguments["cue"]]
        _adjust_cue(playback, now, cue, setting.arguments["parameter"], values, by)


def _adjust_variable(
    playback: Playback, now: float, variable: Variable, values: ValueRange, by: float
) -> None:
    live = playback.variables.values[variable.index]
    value = live.at(now) if now + GLIDE_S + TIME_EPSILON < live.end else live.value
    if variable.kind == "time":
        value = playback.transport.on_clock(value, musical=values.is_musical)
    playback.assign(now, variable, values.moved(value, by), GLIDE_S)


def _adjust_cue(
    playback: Playback, now: float, cue: Cue, parameter: str, values: ValueRange, by: float
) -> None:
    cue_stack, transport = playback.cue_stack, playback.transport
    overrides = cue_stack.overrides_of(cue)
    if is_level(parameter):
        cue_stack.set_level(now, cue, values.moved(overrides.level.read_after_glide(now), by), GLIDE_S)
        return
    value = overrides.value_after_glide(*find_parameter(cue, parameter), now)
    if value is None and values.is_color:
        value = WHITE  # an effect that is given no colour paints white
    if isinstance(value, float):
        value = transport.on_clock(value, musical=values.is_musical)
    with suppress(InputError):  # from outside the range, a step can reach a value that another clip refuses
        moved = ParameterValue.read(cue, parameter, values.moved(value, by), playback.model.settings.tempo)
        cue_stack.set_parameter(now, cue, moved, GLIDE_S)
