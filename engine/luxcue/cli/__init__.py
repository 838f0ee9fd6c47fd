"""The `luxcue` command. Each subcommand is a function in a module of the same name."""

import sys
from collections.abc import Sequence


def main(arguments: Sequence[str] | None = None) -> int:
    """Runs a command line, by default the process's own, and returns its exit status."""
    words = list(sys.argv[1:] if arguments is None else arguments)
    if words[:1] in (["send"], ["status"]):
        from luxcue.cli.control_client import run_plain

        if (status := run_plain(words)) is not None:
            return status
    from luxcue.cli.starting import start

    return start(words, owns_process=arguments is None)
