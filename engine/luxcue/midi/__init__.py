"""MIDI's byte stream, and the Standard MIDI File format."""
