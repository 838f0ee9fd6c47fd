"""`luxcue schema`"""

import json

from luxcue.cli.options import Plugins
from luxcue.loader.plugins import load_plugins


def schema(plugins: Plugins = None) -> None:
    """Print a JSON Schema with which editors complete and check shows."""
    from luxcue.loader.show_schema import show_schema

    load_plugins(plugins)
    print(json.dumps(show_schema(), indent=1))
