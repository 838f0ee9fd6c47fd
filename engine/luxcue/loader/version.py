"""The version of the file format."""

from luxcue.values.node import Node
from luxcue.values.numbers import parse_integer

FORMAT = 1


def is_known_format(file: Node) -> bool:
    """Whether this luxcue can read the show or rig at `file`. If not, it reports the problem."""
    node = file["luxcue"]
    version = FORMAT if node.value is None else node.attempt(parse_integer, node.value)
    if version is not None and version > FORMAT:
        node.report(
            f"this file is in format {version}, and this luxcue reads format {FORMAT}; upgrade luxcue"
        )
    elif version is not None and version < 1:
        node.report(f"there is no format {version}; write `luxcue: {FORMAT}`")
    return version == FORMAT
