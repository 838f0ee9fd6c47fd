"""Runs the benchmarks named on the command line, or all the usual ones, and prints one table."""

import importlib
import platform
import sys

from rich.console import Console
from rich.table import Table

from benchmarks.measure import Result, processor

USUAL = (
    "render",
    "encoding",
    "effects",
    "composing",
    "cues",
    "vectors",
    "bus_bytes",
    "offload_share",
    "midi",
    "sound",
    "house",
    "power_cuts",
    "lateness",
    "boards",
    "cpu",
    "start_up",
    "midi_file",
    "scaling",
    "long_show",
    "timelines",
    "wire_rates",
    "network",
    "compiled",
    "building",
)


def main() -> None:
    console = Console(width=None if sys.stdout.isatty() else 130)
    table = Table(
        "Measure", "Result", "Target", "", title=f"{processor()}, Python {platform.python_version()}"
    )
    for name in sys.argv[1:] or USUAL:
        with console.status(name):
            results: list[Result] = list(importlib.import_module(f"benchmarks.{name}").run())
        for result in results:
            verdict = {None: "", True: "[green]met", False: "[red]MISSED"}[result.met]
            table.add_row(result.measure, result.value, result.target, verdict)
        table.add_section()
    console.print(table)


if __name__ == "__main__":
    main()
