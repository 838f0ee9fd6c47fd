"""Handles MIDI Show Control: F0 7F device 02 format command [Q_number [00 Q_list [00 Q_path]]] F7."""

from collections.abc import Iterable, Sequence

from luxcue.playback.actions import Action

_REAL_TIME, _SHOW_CONTROL, _EVERY = 0x7F, 0x02, 0x7F
_LIGHTING_FORMATS = (*range(0x01, 0x10), _EVERY)
_GO, _STOP, _RESUME, _ALL_OFF, _RESTORE, _GO_OFF = 0x01, 0x02, 0x03, 0x08, 0x09, 0x0B


class ShowControl:
    def __init__(self) -> None:
        self.set_show(None, ())
        self._undo_at_go: dict[str, Action] = {}
        """The actions that undo a STOP or an ALL_OFF. The next GO runs them, so that its cue is visible."""

    def set_show(self, device_id: int | None, cuelists: Iterable[str]) -> None:
        self._device_id = device_id
        names = list(cuelists)
        self._lists = {str(n): name for n, name in enumerate(names, 1)} | {name: name for name in names}

    def handle(self, data: Sequence[int]) -> list[Action]:
        """`data` is a SysEx message without its first and last bytes."""
        if len(data) < 5 or (data[0], data[2]) != (_REAL_TIME, _SHOW_CONTROL):
            return []
        is_addressed = self._device_id is None or data[1] in (self._device_id, _EVERY)
        if not is_addressed or data[3] not in _LIGHTING_FORMATS:
            return []
        command = data[4]
        number, listed, *_ = (field.strip() for field in f"{bytes(data[5:]).decode()}\0".split("\0"))
        cuelist = self._lists.get(listed, listed or None)
        if command == _GO:
            undoing, self._undo_at_go = self._undo_at_go, {}
            go = Action("go_to", step=number, cuelist=cuelist) if number else Action("go", cuelist=cuelist)
            return [go, *undoing.values()]
        if command in (_STOP, _RESUME):
            return self._switch("pause", on=command == _STOP)
        if command in (_ALL_OFF, _RESTORE):
            return self._switch("blackout", on=command == _ALL_OFF)
        return [Action("release_cuelist", cuelist=cuelist)] if command == _GO_OFF else []

    def _switch(self, name: str, *, on: bool) -> list[Action]:
        self._undo_at_go.pop(name, None)
        if on:
            self._undo_at_go[name] = Action(name, on=False)
        return [Action(name, on=on)]
