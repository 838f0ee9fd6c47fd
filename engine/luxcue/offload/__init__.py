"""Finds the clips that chips can run by themselves. Everything else is streamed."""
