"""MIDI from files, ports and raw devices."""
