"""The JSON Schema of values that move."""

from luxcue import limits
from luxcue.effects.kinds import PACES
from luxcue.effects.palettes import PALETTES
from luxcue.loader.keys_schema import Definitions, Schema, either, if_mapping, list_of, reference
from luxcue.loader.modulator_keys import BandKeys, PathKeys, VariableKeys, WaveKeys

RANGE = either({"type": "array", "minItems": 2, "maxItems": limits.RANGE_STOPS}, {"enum": [*PALETTES]})


class ModulatorSchema:
    def __init__(self, known: Definitions) -> None:
        keys, wave, band, variable = (
            known.mapping(model) for model in (PathKeys, WaveKeys, BandKeys, VariableKeys)
        )
        for schema in (wave, band, variable):
            schema["properties"]["range"] = RANGE
        self._moves = known.add("moves", either({"type": "object"}, {"type": "string", "pattern": r"^\$"}))
        self._variable = known.add("variable", if_mapping(variable, {}))
        follows_time = {"type": "object", "not": {"required": ["variable"]}}
        band_or_wave = {"if": {"required": ["audio"]}, "then": band, "else": wave}
        by_time = {"if": {"required": ["keys"]}, "then": keys, "else": band_or_wave}
        self._any = known.add("modulator", {"if": follows_time, "then": by_time, "else": self._variable})

    def allow(self, fixed: Schema, kind: str) -> Schema:
        """The schema of a parameter of this kind, given that of its fixed values."""
        if kind in (*PACES, "text"):
            return self.allow_variable(fixed)
        schema = self._or_moving(fixed, self._any)
        if kind == "colours":
            items = list_of(self.allow(reference("color"), "colour"))
            schema["else"] = {
                "if": {"type": "array", "contains": self._moves},
                "then": items,
                "else": schema["else"],
            }
        return schema

    def allow_variable(self, fixed: Schema) -> Schema:
        return self._or_moving(fixed, self._variable)

    def _or_moving(self, fixed: Schema, moving: Schema) -> Schema:
        notes: Schema = {key: fixed[key] for key in ("default", "description") if key in fixed}
        fixed = {key: value for key, value in fixed.items() if key not in notes}
        plain = fixed["allOf"][0] if fixed.keys() == {"allOf"} else fixed
        return {"if": self._moves, "then": moving, "else": plain, **notes}
