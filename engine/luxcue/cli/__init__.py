"""The `luxcue` command. Each subcommand is a function in a module of the same name."""

import gc
import os
import sys
from collections.abc import Sequence


def main(arguments: Sequence[str] | None = None) -> int:
    """Runs a command line, by default the process's own, and returns its exit status."""
    owns_process = arguments is None
    words = list(sys.argv[1:] if arguments is None else arguments)
    if words[:1] in (["send"], ["status"]):
        from luxcue.cli.control_client import run_plain

        if (status := run_plain(words)) is not None:
            return status
    from luxcue.garbage import collector_paused

    if owns_process:
        # Importing numpy would start a spinning thread on every core, for matrices that no show multiplies.
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
        os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "__all__")  # avoids a search of every package
    with collector_paused():
        from luxcue.cli.app import make_app, run

        app = make_app(words)
        if owns_process:
            gc.freeze()  # so that no collection delays a frame by scanning the modules
    return run(app, words)
