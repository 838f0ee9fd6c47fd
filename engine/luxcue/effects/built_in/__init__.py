"""The built-in effects. Importing a family registers its effects, and a show imports only the families that it uses.

Each family has its definitions in `NAME.py` and its compiled kernels in `NAME_kernels.pyx`.
"""
