"""Fonts for the `text` effect: luxcue's own, and those read from files."""
