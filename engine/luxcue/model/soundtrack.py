"""A show's music."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from luxcue.errors import InputError, Problem

if TYPE_CHECKING:  # a show that has no music imports none of this
    from luxcue.audio.analysis import Analysis
    from luxcue.audio.file import AudioFile


@dataclass(frozen=True)
class Soundtrack:
    """It starts where the timeline starts, and lies along its clock of seconds."""

    file: "AudioFile"
    offset: float
    """The seconds by which the light is later than the sound at the DAC."""
    device: str | int | None
    volume: float
    place: str = field(compare=False)
    """Where the file is named, for messages."""

    def analyse(self) -> "Analysis":
        """It takes a second or so, unless the file was analysed recently. Raises InputError if the file is damaged."""
        from luxcue.audio.analysis import analyse

        with self._errors_at_its_place():
            return analyse(self.file)

    def check_whole_file(self) -> None:
        """Loading a show decodes only the file's first and last samples."""
        with self._errors_at_its_place():
            for _ in self.file.blocks():
                pass

    @contextmanager
    def _errors_at_its_place(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            raise InputError([Problem(self.place, error.problems[0].message)]) from None
