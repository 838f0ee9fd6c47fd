"""`luxcue effects`"""

from typing import Annotated

import typer

from luxcue.cli.console import rich_console
from luxcue.cli.options import Plugins
from luxcue.effects.registry import all_effects, find_effect
from luxcue.loader.plugins import load_plugins


def effects(
    name: Annotated[
        str | None, typer.Argument(metavar="[NAME]", help="An effect to describe in full.")
    ] = None,
    plugins: Plugins = None,
) -> None:
    """List the effects with their parameters, or describe one."""
    from luxcue.cli.effect_tables import details, overview

    load_plugins(plugins)
    rich_console().print(overview(all_effects()) if name is None else details(find_effect(name)))
