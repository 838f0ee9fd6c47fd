"""The `luxcue` command. Each subcommand is a function in a module of the same name."""

from luxcue.cli.app import main

__all__ = ["main"]
