"""The public surface, held to surface.txt."""

import inspect
import re
from importlib.resources import files
from pathlib import Path
from typing import get_args, get_type_hints, is_typeddict
from unittest.mock import Mock

import numpy as np
import typer

import luxcue
from luxcue.cli import app
from luxcue.effects.built_in.pulses import blink
from luxcue.inputs.osc.addresses import _HELD, _ROOT
from luxcue.inputs.web.catalogue import Catalogue
from luxcue.inputs.web.routes import make_app
from luxcue.loader.action_arguments import argument_order
from luxcue.output.plan import Plan
from luxcue.playback.commands import COMMANDS
from luxcue.status import Status
from luxcue_backends import i2c
from tests.support.samples import ROOT

LISTING = Path(__file__).with_name("surface.txt")
RIG = {"devices": {"d": {"type": "virtual", "channels": 1}}, "fixtures": {"lamp": {"device": "d"}}}


def parameters(path, function):
    """A line each, so that adding one removes nothing."""
    for place, each in enumerate(
        p for p in inspect.signature(function).parameters.values() if p.name != "self"
    ):
        if not each.name.startswith("_"):
            how = each.kind.description + (f" {place}" if each.kind <= each.POSITIONAL_OR_KEYWORD else "")
            default = "" if each.default is each.empty else f"={each.default!r}"
            yield f"{path}({each.name}{default}) {how}"


def members(path, instance):
    for name in dir(instance):
        if name.startswith("_") or any(
            isinstance(instance, b) and hasattr(b, name) for b in (tuple, Exception)
        ):
            continue
        member = inspect.getattr_static(instance, name)
        yield f"{path}.{name}" + (" settable" if getattr(member, "fset", None) else "")
        if inspect.isfunction(member):
            yield from parameters(f"{path}.{name}", member)


def python():
    show, error = luxcue.Show(RIG), luxcue.InputError("")
    made = [show, luxcue.Player(show), luxcue.Action("go"), luxcue.Color(0, 0, 0), luxcue.Envelope(), error]
    for name in luxcue.__all__:
        thing = getattr(luxcue, name)
        yield f"luxcue.{name}" + (" is an Error" if luxcue.Error in getattr(thing, "__mro__", ()) else "")
        if inspect.isfunction(thing) or thing in map(type, made):
            yield from parameters(f"luxcue.{name}", thing)
    for instance in (*made, luxcue.Pixels(np.zeros((1, 2)))):
        yield from members(f"luxcue.{type(instance).__name__}", instance)
    for path, instance in {"problem": error.problems[0], "effect": blink, "effect()": blink()}.items():
        yield from members(path, instance)


def chip_authors():
    yield from (f"luxcue_backends.i2c.{name}" for name in i2c.__all__)
    for owner, name in re.findall(r"`([A-Z]\w+)\.(\w+)", (ROOT / "docs/extending.md").read_text("utf-8")):
        kind = getattr(i2c, owner)
        if name in getattr(kind, "model_fields", ()) or hasattr(kind, name):
            yield f"luxcue_backends.i2c.{owner}.{name}"


def command_line():
    top = typer.main.get_command(app.make_app())
    for path, command in {"luxcue": top, **{f"luxcue {n}": c for n, c in top.commands.items()}}.items():
        yield f"$ {path}"
        for each in command.params:
            words = each.opts if each.param_type_name == "option" else [each.metavar]
            yield from (f"$ {path} {word}" for word in words)


def actions():
    yield from (f"OSC {_ROOT}{word}" for word in _HELD)
    for name, command in COMMANDS.items():
        yield f"action {name}"
        for place, key in enumerate(argument_order(name)):  # their order in an OSC message
            yield f"action {name} {place} {key}" + (
                " required" if command.model_fields[key].is_required() else ""
            )


def json_keys(path, kind):
    for key, inner in get_type_hints(kind).items() if is_typeddict(kind) else ():
        yield f"{path}.{key}"
        yield from json_keys(f"{path}.{key}", inner)
    for inner in get_args(kind):
        yield from json_keys(f"{path}[]", inner)


def http():
    async def serve(_): ...

    page = {file.name for file in (files("luxcue.inputs.web") / "static").iterdir()} | {"feed"}
    for route in make_app(Mock(), Mock(), Mock(serve=serve)).router.routes():
        if route.method != "HEAD" and route.resource.canonical[1:] not in page:
            yield f"HTTP {route.method} {route.resource.canonical}"


def c_header():
    text = (files("luxcue.export.c") / "api.h").read_text()
    for line in re.findall(r"^(?:void|uint32_t|typedef \w+ \().*;|^\} luxcue_player", text, re.MULTILINE):
        yield f"C {line.removeprefix('} ')}"
    yield from (
        f"C {name}"
        for name in re.findall(r"LUXCUE_[A-Z_]+", (ROOT / "docs/microcontrollers.md").read_text("utf-8"))
        if "_CUE_" not in name
    )


def surface():
    answers = {"/api/status": Status, "/api/show": Catalogue, "plan": Plan}
    keys = [line for name, kind in answers.items() for line in json_keys(f"JSON {name} ", kind)]
    return {*python(), *chip_authors(), *command_line(), *actions(), *http(), *c_header(), *keys}


def test_nothing_public_is_removed_or_changed():
    lost = sorted(set(LISTING.read_text().splitlines()) - surface())
    assert not lost, "users rely on these:\n" + "\n".join(lost)


def test_nothing_becomes_public_unnoticed():
    new = sorted(surface() - set(LISTING.read_text().splitlines()))
    assert not new, "make these private, or add them to surface.txt:\n" + "\n".join(new)
