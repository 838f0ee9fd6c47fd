"""Channels in the slots of DMX512 universes."""
