"""The loader's models as JSON Schema (draft 7), for values as an editor's YAML parser types them."""

from typing import Any

from pydantic.json_schema import GenerateJsonSchema

from luxcue.effects.descriptions import written
from luxcue.effects.palettes import Palette
from luxcue.effects.seeds import AUTO
from luxcue.values.color import Color
from luxcue.values.duration_range import DurationRange
from luxcue.values.node import KeysModel
from luxcue.values.words import as_list

Schema = dict[str, Any]

TEXT: Schema = {"type": ["string", "number", "boolean"]}
"""An editor's parser reads the name `12` as a number, and may read `no` as a boolean."""
NOTHING: Schema = {"type": "null"}

_DEFINITIONS = "#/definitions/"
_BOUNDS = {"ge": "minimum", "le": "maximum", "gt": "exclusiveMinimum", "lt": "exclusiveMaximum"}
_KINDS = ("address", "color", "colors", "flag", "frequency", "level", "quantity", "time", "time-range")
"""The titles of values that many keys take, and that are therefore defined once."""
_KIND_KEYWORDS = ("type", "pattern", "patternErrorMessage", "enum", "anyOf")


def either(*forms: Schema) -> Schema:
    return {"anyOf": list(forms)}


def list_of(item: Schema) -> Schema:
    return {"type": "array", "items": item}


def one_or_more(item: Schema) -> Schema:
    return either(item, list_of(item))


def if_mapping(mapping: Schema, short_form: Schema) -> Schema:
    """Unlike `either`, this lets an editor say which key is wrong."""
    return {"if": {"type": "object"}, "then": mapping, "else": short_form}


def reference(name: str) -> Schema:
    return {"$ref": _DEFINITIONS + name}


class Definitions(dict[str, Schema]):
    """The parts of a schema that are referred to by name."""

    def add(self, name: str, schema: Schema) -> Schema:
        self[name] = schema
        return reference(name)

    def mapping(self, model: type[KeysModel], *required: str, **more: Schema) -> Schema:
        """A mapping with the model's keys and `more`."""
        schema = model.model_json_schema(ref_template=_DEFINITIONS + "{model}", schema_generator=_AsWritten)
        self.update(self._shared(schema.pop("$defs", {})))
        keys = more | self._shared(schema["properties"])
        needed = [*required, *schema.get("required", ())]
        closed = {"type": "object", "properties": keys, "additionalProperties": False}
        return closed | ({"required": needed} if needed else {})

    def _shared(self, schema: Any) -> Any:
        """`schema` with each kind of value replaced by a reference."""
        if isinstance(schema, list):
            return [self._shared(item) for item in schema]
        if not isinstance(schema, dict):
            return schema
        schema = {key: self._shared(value) for key, value in schema.items()}
        if schema.get("title") not in _KINDS:
            return schema
        name = schema.pop("title")
        kind = {key: schema.pop(key) for key in _KIND_KEYWORDS if key in schema}
        shared = self.add(name, kind)
        return {"allOf": [shared], **schema} if schema else shared  # draft 7 ignores a $ref's siblings


class _AsWritten(GenerateJsonSchema):
    def field_title_should_be_set(self, schema: Any) -> bool:
        return False

    def handle_invalid_for_json_schema(self, schema: Any, error_info: str) -> Schema:
        """A parameter of a user's own type may be anything."""
        return {}

    def str_schema(self, schema: Any) -> Schema:
        return super().str_schema(schema) | TEXT

    def tuple_schema(self, schema: Any) -> Schema:
        listed = super().tuple_schema(schema)
        if "prefixItems" in listed:
            listed["items"] = listed.pop("prefixItems")
        return listed

    def function_before_schema(self, schema: Any) -> Schema:
        inner = super().function_before_schema(schema)
        return either(inner["items"], inner) if schema["function"]["function"] is as_list else inner

    def generate_inner(self, schema: Any) -> Schema:
        """Pydantic loses the bounds of a value that describes itself, so they are put back."""
        inner = super().generate_inner(schema)
        while schema["type"] == "function-after":
            bounds = getattr(schema["function"]["function"], "keywords", {})
            inner |= {_BOUNDS[name]: bound for name, bound in bounds.items() if name in _BOUNDS}
            schema = schema["schema"]
        return inner

    def default_schema(self, schema: Any) -> Schema:
        inner, default = self.generate_inner(schema["schema"]), schema.get("default")
        if default is None:
            return inner
        return inner | {"default": _default(default, inner.get("title", ""))}


def _default(value: object, kind: str) -> object:
    if isinstance(value, bool | str):
        return value
    if isinstance(value, int | float) and value is not AUTO:
        if kind == "address":
            return f"{value:#04x}"
        if kind == "frequency":
            return f"{value / 1e6:g}MHz"
        if kind not in ("time", "level"):
            return int(value) if value % 1 == 0 else value
    if isinstance(value, list | tuple) and not isinstance(value, Color | Palette | DurationRange):
        return [_default(item, "") for item in value]
    if isinstance(value, dict):
        return {str(key): _default(item, "") for key, item in value.items()}
    return written(value, kind)
