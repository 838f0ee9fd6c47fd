"""Compiles every .pyx under the two source roots; the rest of the build is in pyproject.toml.

The build must fit a board with 512 MB. `python -m benchmarks building` measures its CPU time and memory.
"""

import gc
import multiprocessing
import os
import re
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.errors import CompileError

ROOTS = ["engine", "backends"]
GENERATED = Path("build")

# Cython writes its own support code, such as memoryviews, into this module once, and not into every module.
SHARED_MODULE = "luxcue._cython_shared"

MAX_COMPILERS = 2  # each takes up to 150 MB
MODULES_PER_CYTHON_PROCESS = 17  # Cython's memory grows with each module that it translates

# Without errno and traps to honour, loops with square roots and comparisons vectorise.
# A short loop is slower if it crosses a 32-byte boundary.
# Warnings would be about the C that Cython writes, which nobody here can mend. `-w` hides them, and `-Wno-all` saves
# the time of looking for them.
FLAGS = [
    "-O3",
    "-g0",
    "-fno-math-errno",
    "-fno-trapping-math",
    "-fno-wrapv",
    "-falign-loops=32",
    "-w",
    "-Wno-all",
]

# Much of the C runs rarely, or only calls Python: imports, constructors and Cython's helpers. It gets -Og, which
# compiles much faster. Inline helpers keep -O3, and so do `cdef` functions (f_ in their C names) and the other
# `def` functions (pf_, pw_).
KEEPS_O3 = r"__pyx_(?:fuse_\w+)?(?:f_|p[fw]_(?!\w+__c?init__))"
START_OF_OTHER_FUNCTION = re.compile(
    rf"^static (?!CYTHON_INLINE)(?=[^(\n=]*\b(?!{KEEPS_O3})__[pP]yx_\w+\()", re.MULTILINE
)

DIRECTIVES = {
    "language_level": 3,
    "boundscheck": False,
    "wraparound": False,
    "initializedcheck": False,
    "cdivision": True,
    "auto_pickle": False,
    "autotestdict": False,
    "binding": False,  # plain built-in functions need less code than Cython's own function objects
}


def extension(name: str, source: Path) -> Extension:
    return Extension(name, [str(source)], extra_compile_args=FLAGS)


def c_file(module: Extension) -> Path:
    return GENERATED / Path(module.sources[0]).with_suffix(".c")


def lower_optimisation(path: Path) -> None:
    code = START_OF_OTHER_FUNCTION.sub('static __attribute__((optimize("Og"))) ', path.read_text("utf-8"))
    path.write_text(code, "utf-8")


def translate(modules: list[Extension]) -> None:
    """Writes the C of each module whose sources have changed."""
    from Cython.Build import cythonize

    # The shared module keeps -O3 throughout, because each frame's arrays pass through it.
    paths = [c_file(module) for module in modules if module.name != SHARED_MODULE]
    written_at = {path: path.stat().st_mtime_ns for path in paths if path.exists()}
    gc.set_threshold(20_000)  # collecting less often makes Cython faster
    cythonize(
        modules,
        include_path=ROOTS,
        build_dir=str(GENERATED),
        compiler_directives=DIRECTIVES,
        shared_utility_qualified_name=SHARED_MODULE,
    )
    for path in paths:
        if path.stat().st_mtime_ns != written_at.get(path):
            lower_optimisation(path)


def translate_in_new_process(modules: list[Extension]) -> None:
    """The process ends before the compilers start, which frees Cython's memory for them."""
    process = multiprocessing.get_context("fork").Process(target=translate, args=[modules])
    process.start()
    process.join()
    if process.exitcode:
        raise CompileError("Cython failed")


class BuildExtensions(build_ext):
    def run(self) -> None:
        # An editable install would build in a temporary folder, and so compile every module again each time.
        usual_folder = self.build_lib
        if self.inplace:
            self.build_lib = str(GENERATED / "lib.inplace")
        super().run()
        self.build_lib = usual_folder

    def build_extensions(self) -> None:
        settings_changed_at = Path("setup.py").stat().st_mtime
        for path in map(c_file, self.extensions):
            if path.exists() and (self.force or path.stat().st_mtime < settings_changed_at):
                path.unlink()
        for first in range(0, len(self.extensions), MODULES_PER_CYTHON_PROCESS):
            translate_in_new_process(self.extensions[first : first + MODULES_PER_CYTHON_PROCESS])
        for module in self.extensions:
            module.sources = [str(c_file(module))]
        super().build_extensions()


setup(
    ext_modules=[
        extension(SHARED_MODULE, Path("engine", SHARED_MODULE.replace(".", "/") + ".c")),
        *(
            extension(".".join(source.relative_to(root).with_suffix("").parts), source)
            for root in ROOTS
            for source in sorted(Path(root).rglob("*.pyx"))
        ),
    ],
    cmdclass={"build_ext": BuildExtensions},
    options={"build_ext": {"parallel": min(os.cpu_count() or 1, MAX_COMPILERS)}},
)
