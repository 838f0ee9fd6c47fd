"""Checks, by GCC's own report, that every `hot` function has a vectorised loop on NEON and on SSE2.

It compiles the C that `make build` leaves in build/, with the package's flags, and runs none of it.
"""

import ast
import re
import shutil
import subprocess
import sys
import sysconfig
import tempfile
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

from benchmarks.measure import Result

ROOT = Path(__file__).parent.parent
COMPILERS = {"NEON": "aarch64-linux-gnu-gcc", "SSE2": "x86_64-linux-gnu-gcc"}
HOT = re.compile(r"^cdef hot (\w+)", re.MULTILINE)


def run() -> Iterator[Result]:
    sources = [path for root in ("engine", "backends") for path in sorted((ROOT / root).rglob("*.pyx"))]
    hot = {source: names for source in sources if (names := HOT.findall(source.read_text()))}
    total = sum(map(len, hot.values()))
    for instructions, compiler in COMPILERS.items():
        measure = f"Hot functions that vectorise for {instructions}"
        if not shutil.which(compiler):
            yield Result(measure, f"not checked: there is no {compiler}")
            continue
        with ThreadPoolExecutor() as pool:
            found = pool.map(partial(left_scalar, compiler), hot, hot.values())
            scalar = [name for names in found for name in names]
        value = f"{total - len(scalar)} of {total}" + "".join(f", not {name}" for name in scalar)
        yield Result(measure, value, "all", not scalar)


def left_scalar(compiler: str, source: Path, names: list[str]) -> list[str]:
    generated = ROOT / "build" / source.relative_to(ROOT).with_suffix(".c")
    # Inlining would hide a function from the report, and a clone for AVX2 would answer for SSE2.
    code = re.sub(
        r"#define luxcue_hot .*",
        "#define luxcue_hot __attribute__((noipa, used)) void",
        generated.read_text(),
    )
    with tempfile.NamedTemporaryFile("r") as dump:
        command = [compiler, *package_flags(), f"-I{sysconfig.get_path('include')}"]
        # Without its entry point, the compiler drops the rest of the module, which is most of the time.
        code = code.replace(
            "#define __Pyx_PyMODINIT_FUNC PyMODINIT_FUNC", "#define __Pyx_PyMODINIT_FUNC static PyObject *"
        )
        command += [f"-fdump-tree-vect-optimized={dump.name}", "-S", "-o-", "-xc", "-"]
        subprocess.run(command, input=code, text=True, stdout=subprocess.DEVNULL, check=True)
        reports = dump.read().split(";; Function ")
    vectorised = [report.split()[0] for report in reports if "loop vectorized" in report]
    return [
        f"{source.stem}.{name}"
        for name in names
        if not any(symbol.endswith(f"{source.stem}_{name}") for symbol in vectorised)
    ]


def package_flags() -> list[str]:
    flags = re.search(r"^FLAGS = (\[.*?\])", (ROOT / "setup.py").read_text(), re.MULTILINE | re.DOTALL)
    assert flags
    return ast.literal_eval(flags[1])


if __name__ == "__main__":
    results = list(run())
    for result in results:
        print(f"{result.measure}: {result.value}")
    sys.exit(not all(result.met for result in results))
