"""A show as immutable data."""
