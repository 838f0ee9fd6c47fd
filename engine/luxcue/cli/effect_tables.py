"""The tables that `luxcue effects` prints."""

from collections.abc import Iterable

from rich.console import Group, RenderableType
from rich.table import Column, Table
from rich.text import Text

from luxcue.effects.definition import EffectDefinition
from luxcue.effects.descriptions import Parameter, parameters_of
from luxcue.effects.palettes import PALETTES
from luxcue.errors import printable

_HOW_TO_WRITE = {
    "colour": 'A colour is a CSS name, "#ff8000", [255, 128, 0], hsv(30, 100%, 100%) or 2700K.',
    "colours": f"Colours are a list, like [navy, teal], or a palette: {', '.join(PALETTES)}.",
    "time": "A time is written like 1.5s, 250ms, 1:30 or 2 beats.",
    "level": "A level is written like 50% or 0.5.",
}


def overview(effects: Iterable[EffectDefinition]) -> RenderableType:
    table = Table.grid(Column(style="bold cyan", no_wrap=True), Column(overflow="fold"), padding=(0, 2))
    for effect in sorted(effects, key=lambda effect: effect.name):
        keys = Text(printable(", ".join(map(_with_default, parameters_of(effect)))), "dim")
        lines = [*map(Text, _paragraphs(effect)[:1]), keys]
        table.add_row(printable(effect.name), Text("\n").join(line for line in lines if line))
    return Group(table, "", "`luxcue effects NAME` describes one in full.")


def details(effect: EffectDefinition) -> RenderableType:
    parts: list[RenderableType] = [Text(printable(effect.name), "bold cyan"), *_paragraphs(effect), ""]
    parameters = parameters_of(effect)
    if not parameters:
        return Group(*parts, "It has no parameters.")
    table = Table(box=None, pad_edge=False, header_style="bold")
    table.add_column("Parameter", style="cyan", no_wrap=True)
    for heading in ("Takes", "Default", "Meaning"):
        table.add_column(heading, overflow="fold", max_width=44)
    for parameter in parameters:
        default = "required" if parameter.required else parameter.default
        table.add_row(*map(printable, (parameter.key, parameter.kind, default, parameter.description)))
    kinds = {parameter.kind for parameter in parameters}
    return Group(
        *parts, table, "", *(Text(hint, "dim") for kind, hint in _HOW_TO_WRITE.items() if kind in kinds)
    )


def _with_default(parameter: Parameter) -> str:
    note = "required" if parameter.required else parameter.default
    return f"{parameter.key} ({note})" if note else parameter.key


def _paragraphs(effect: EffectDefinition) -> list[str]:
    return [printable(" ".join(text.split())) for text in effect.description.split("\n\n") if text]
