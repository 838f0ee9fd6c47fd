"""A lighting sequencer."""
