"""The built-in effects. Importing this package registers them all.

Each family has its definitions in `NAME.py` and its compiled kernels in `NAME_kernels.pyx`.
"""

from luxcue.effects.built_in import uniform, runners, washes  # noqa: I001  # the order in which they are listed

__all__ = ["runners", "uniform", "washes"]
