"""A Player's controls. Each is a short way to write one action."""

from typing import Any

from numpy.typing import ArrayLike

from luxcue.playback.actions import Action
from luxcue.status import Status

_Time = float | str
_Level = float | str


class Controls:
    """Any thread may use these. A `fade` replaces the cue's or the step's own."""

    def do(self, action: Action) -> None:
        """Does an action now."""
        raise NotImplementedError

    def _status(self) -> Status:
        raise NotImplementedError

    def start(self, cue: str, *, level: _Level = 1.0, fade: _Time | None = None) -> None:
        """Starts a cue, or starts it again."""
        self.do(Action("start", cue=cue, level=level, fade=fade))

    def release(self, cue: str, *, fade: _Time | None = None) -> None:
        """Fades a cue out."""
        self.do(Action("release", cue=cue, fade=fade))

    def toggle(self, cue: str, *, level: _Level = 1.0, fade: _Time | None = None) -> None:
        """Releases a cue that is on, and starts one that is not."""
        self.do(Action("toggle", cue=cue, level=level, fade=fade))

    def release_all(self, *, fade: _Time | None = None) -> None:
        """Releases every cue, cue list and pressed pixel, and takes away the values of `set_pixels`."""
        self.do(Action("release_all", fade=fade))

    def go(self, cuelist: str | None = None, *, fade: _Time | None = None) -> None:
        """Goes to the next step of a cue list: by default, the show's first."""
        self.do(Action("go", cuelist=cuelist, fade=fade))

    def back(self, cuelist: str | None = None, *, fade: _Time | None = None) -> None:
        """Goes to the step before in a cue list."""
        self.do(Action("back", cuelist=cuelist, fade=fade))

    def go_to(self, step: float, cuelist: str | None = None, *, fade: _Time | None = None) -> None:
        """Goes to the step with this number in a cue list."""
        self.do(Action("go_to", step=step, cuelist=cuelist, fade=fade))

    def set(self, cue: str, parameter: str, value: Any, *, fade: _Time = 0.0) -> None:
        """Sets a parameter of a cue's effects, or with "level", the whole cue's level."""
        self.do(Action("set", cue=cue, parameter=parameter, value=value, fade=fade))

    def assign(self, variable: str, value: Any, *, fade: _Time = 0.0) -> None:
        """Gives one of the show's variables a new value."""
        self.do(Action("assign", variable=variable, value=value, fade=fade))

    def set_pixels(self, target: str | list[str], values: ArrayLike | None, fade: _Time = 0.0) -> None:
        """Shows `values`, in any shape that an effect may return, above all cues. None takes them away."""
        self.do(Action("set_pixels", target=target, values=values, fade=fade))

    def seek(self, time: _Time) -> None:
        """Moves the timeline. Cues play on."""
        self.do(Action("seek", time=time))

    def tap(self) -> None:
        """Taps the tempo."""
        self.do(Action("tap"))

    @property
    def cues(self) -> tuple[str, ...]:
        """The cues that have been started and not released."""
        return tuple(self._status()["cues"])

    @property
    def steps(self) -> dict[str, float | None]:
        """The number of each cue list's current step."""
        return self._status()["steps"]

    @property
    def master(self) -> float:
        """The grand master, from 0 to 1, which scales every value."""
        return self._status()["master"]

    @master.setter
    def master(self, level: _Level) -> None:
        self.do(Action("master", level=level))

    @property
    def blackout(self) -> bool:
        """Whether all lights are held dark. The show plays on meanwhile."""
        return self._status()["blackout"]

    @blackout.setter
    def blackout(self, on: bool) -> None:
        self.do(Action("blackout", on=on))

    @property
    def paused(self) -> bool:
        """A pause holds the timeline, the cues and their fades where they are."""
        return self._status()["paused"]

    @paused.setter
    def paused(self, on: bool) -> None:
        self.do(Action("pause", on=on))

    @property
    def speed(self) -> float:
        """How fast the show plays; 1 is its own speed."""
        return self._status()["speed"]

    @speed.setter
    def speed(self, factor: float) -> None:
        self.do(Action("speed", factor=factor))

    @property
    def tempo(self) -> float:
        """In beats a minute."""
        return self._status()["tempo"]

    @tempo.setter
    def tempo(self, bpm: float) -> None:
        self.do(Action("tempo", bpm=bpm))
