"""Decides when a MIDI note ends: at its note-off, unless the sustain pedal is down."""

from luxcue.playback.trigger_map import Control


class HeldNotes:
    """Methods that return notes give those that have now ended."""

    def __init__(self, *, counts: bool) -> None:
        """With `counts`, each note-on needs a note-off of its own, as overlapping notes in a file do.

        Otherwise any note-off ends the note, so that one that was lost does not leave it on for ever.
        """
        self._counts = counts
        self._note_ons: dict[Control, int] = {}
        """How many note-offs each note still needs. A note with 0 is held by the pedal."""
        self._pedals: set[tuple[int, int]] = set()
        """The ports and channels whose pedal is down."""

    def note_on(self, note: Control) -> None:
        self._note_ons[note] = self._note_ons.get(note, 0) + 1 if self._counts else 1

    def note_off(self, note: Control) -> bool:
        """Returns whether the note has now ended."""
        if not (needed := self._note_ons.get(note)):
            return False
        if needed > 1 or (note.port, note.channel) in self._pedals:
            self._note_ons[note] = needed - 1
            return False
        del self._note_ons[note]
        return True

    def pedal(self, port: int, channel: int, *, down: bool) -> list[Control]:
        if down:
            self._pedals.add((port, channel))
            return []
        self._pedals.discard((port, channel))
        return self._end([note for note in self._on(port, channel) if not self._note_ons[note]])

    def all_off(self, port: int, channel: int) -> list[Control]:
        """Ends a channel's notes, even those that the pedal holds."""
        return self._end(self._on(port, channel))

    def forget_port(self, port: int) -> None:
        self._pedals = {pedal for pedal in self._pedals if pedal[0] != port}
        self._end([note for note in self._note_ons if note.port == port])

    def _on(self, port: int, channel: int) -> list[Control]:
        return [note for note in self._note_ons if (note.port, note.channel) == (port, channel)]

    def _end(self, notes: list[Control]) -> list[Control]:
        for note in notes:
            del self._note_ons[note]
        return notes
