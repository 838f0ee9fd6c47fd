"""The keys and the live view of `luxcue play` in a terminal."""
