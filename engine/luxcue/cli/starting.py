"""Prepares the process, and imports only what a command line needs."""

import gc
import os
from collections.abc import Callable
from functools import partial

from luxcue.cli.running import call_with_found_paths, run, take_debug
from luxcue.cli.stand_ins import unused_modules_deferred
from luxcue.garbage import collector_paused


def start(words: list[str], *, owns_process: bool) -> int:
    """Runs a command line, and returns its exit status. If it `owns_process`, it may change global settings."""
    words, debug = take_debug(words)
    with collector_paused():
        if owns_process:
            _import_libraries()
        command = _plain_play(words) or _typer_command(words)
        if owns_process:
            gc.freeze()  # so that no collection delays a frame by scanning the modules
    return run(command, debug=debug)


def _import_libraries() -> None:
    # Importing numpy would start a spinning thread on every core, for matrices that no show multiplies.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "__all__")  # avoids a search of every package
    with unused_modules_deferred():
        import numpy  # noqa: F401 (so that it gets the stand-ins)
        from pydantic import create_model

        create_model("Empty")  # pydantic imports most of itself when it builds its first model


def _plain_play(words: list[str]) -> Callable[[], None] | None:
    """None unless the words are a `play` that can be read without Typer."""
    if words[:1] != ["play"]:
        return None
    from luxcue.cli.plain_line import read_plain_line
    from luxcue.cli.play import play

    arguments = read_plain_line(play, words[1:])
    return partial(call_with_found_paths, play, arguments) if arguments else None


def _typer_command(words: list[str]) -> Callable[[], int | None]:
    from luxcue.cli.app import make_app, run_app

    return partial(run_app, make_app(words), words)
