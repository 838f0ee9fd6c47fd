"""Hash functions from Python's own small modules. `hashlib` has the same ones, but it loads 4 MB of OpenSSL."""

from importlib import import_module
from typing import Any


def _find(function: str, *modules: str) -> Any:
    for module in modules:
        try:
            return getattr(import_module(module), function)
        except ImportError:  # Python can be built without it, and 3.12 renamed `_sha256`
            continue
    return getattr(import_module("hashlib"), function)


blake2s = _find("blake2s", "_blake2")
sha1 = _find("sha1", "_sha1")
sha256 = _find("sha256", "_sha2", "_sha256")
