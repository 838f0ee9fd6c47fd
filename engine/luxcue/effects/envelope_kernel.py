"""The kernel for a user's effect that returns an `Envelope`."""

from collections.abc import Callable
from typing import Any

from luxcue import limits
from luxcue.effects.built_in import pulses
from luxcue.effects.built_in.pulses_kernels import PulseKernel
from luxcue.effects.effect import definition_of
from luxcue.effects.envelope import Envelope
from luxcue.errors import InputError
from luxcue.user_code import raise_if_from_signal
from luxcue.values.color import Color
from luxcue.values.node import checking
from luxcue.values.time import TIME_EPSILON

_TIMES = ("rise", "hold", "fall", "rest", "rest2")
_NUMBERS = (float, int)


class EnvelopeKernel(PulseKernel):
    """The envelope is the whole effect, so what a chip is given cannot differ from what is rendered."""

    def __init__(self, describe: Callable[..., object], arguments: dict[str, Any]) -> None:
        self._describe, self._arguments = describe, dict(arguments)
        self.scales_with_color = False  # the function may do anything with a parameter named `color`
        self._check_and_take(self._envelope())

    def set(self, name: str, value: object) -> None:
        """Calls the user's function again. If that fails, or gives a faulty envelope, the last one stays."""
        self._arguments[name] = value
        try:
            envelope = self._envelope()
            if self._needs_no_parsing(envelope):
                self.rise, self.hold, self.fall = envelope.rise, envelope.hold, envelope.fall
                self.rest, self.rest2 = envelope.rest, envelope.rest2
                PulseKernel.set(
                    self, "color", envelope.color if type(envelope.color) is Color else self._color
                )
            else:
                self._check_and_take(envelope)
        except InputError:
            pass

    def changes_cycle(self, name: str) -> bool:
        return True

    def _envelope(self) -> Envelope:
        try:
            envelope = self._describe(**self._arguments)
        except BaseException as error:
            raise_if_from_signal(error)
            raise self._mistake(f"raised {error!r}; check these parameters, or fix the effect") from error
        if not isinstance(envelope, Envelope):
            raise self._mistake("takes no t and pixels, so it must return a luxcue.Envelope")
        return envelope

    def _needs_no_parsing(self, envelope: Envelope) -> bool:
        """Whether its numbers are in range, and any text in it is the text that was last parsed."""
        color, curve, total = envelope.color, envelope.curve, 0.0
        rest2 = 0.0 if envelope.rest2 is None else envelope.rest2
        for time in (envelope.rise, envelope.hold, envelope.fall, envelope.rest, rest2):
            if not isinstance(time, _NUMBERS) or time < 0:
                return False
            total += time
        if type(color) is Color:
            for part in color:
                if not (isinstance(part, _NUMBERS) and 0 <= part <= 1):
                    return False
        elif color is not self._parsed.color or not isinstance(color, str):
            return False
        return curve is self._parsed.curve and TIME_EPSILON <= total <= limits.SECONDS

    def _check_and_take(self, envelope: Envelope) -> None:
        pulse, written = definition_of(pulses.pulse), vars(envelope)
        if any(isinstance(written[key], str) for key in _TIMES):
            raise self._mistake("gave a time as text; use seconds, or a parameter typed luxcue.Time")
        try:
            with checking(written) as node:
                parsed = node.parse(pulse.keys_model)
        except InputError as error:
            raise self._mistake(f"gave a faulty envelope: {error.problems[0]}") from error
        assert parsed
        values = pulse.arguments(parsed)
        if sum(values[key] or 0 for key in _TIMES) < TIME_EPSILON:
            raise self._mistake(
                "gave an envelope that takes no time; give 'rise', 'hold', 'fall' or 'rest' a time above zero"
            )
        self._parsed, self._color = envelope, values["color"]
        PulseKernel.__init__(self, values["curve"], color=self._color, **{key: values[key] for key in _TIMES})
        PulseKernel.set(self, "color", self._color)  # this also discards the old shape

    def _mistake(self, cause: str) -> InputError:
        return InputError(f"effect '{self._describe.__name__}' {cause}")
