"""Users' effects that return a description of a pulse instead of pixels, so that a chip can run them."""

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass, fields
from typing import Any

from luxcue.effects.effect import definition_of
from luxcue.effects.kernel import Kernel
from luxcue.effects.pixels import Geometry
from luxcue.errors import InputError
from luxcue.user_code import raise_if_from_signal
from luxcue.values.color import WHITE, Color
from luxcue.values.node import checking


@dataclass(frozen=True)
class Envelope:
    """A repeating trapezoid from black to `color`, with times in seconds. `rest2` follows every second pulse."""

    color: Color | str = WHITE
    _: KW_ONLY
    rise: float = 0.0
    hold: float = 0.0
    fall: float = 0.0
    rest: float = 0.0
    rest2: float | None = None
    curve: str | None = None


def kernel_from(describe: Callable[..., object], geometry: Geometry, /, **arguments: Any) -> Kernel:
    """The envelope is the whole effect, so what a chip is given cannot differ from what is rendered."""
    from luxcue.effects.built_in import pulses

    name, pulse = describe.__name__, definition_of(pulses.pulse)
    try:
        envelope = describe(**arguments)
    except BaseException as error:
        raise_if_from_signal(error)
        raise InputError(
            f"effect '{name}' raised {error!r}; check these parameters, or fix the effect"
        ) from error
    if not isinstance(envelope, Envelope):
        raise InputError(f"effect '{name}' takes no t and pixels, so it must return a luxcue.Envelope")
    values = {field.name: getattr(envelope, field.name) for field in fields(envelope)}
    if any(isinstance(values[key], str) for key in ("rise", "hold", "fall", "rest", "rest2")):
        raise InputError(
            f"effect '{name}' gave a time as text; use seconds, or a parameter typed luxcue.Time"
        )
    try:
        with checking(values) as node:
            parsed = node.parse(pulse.keys_model)
    except InputError as error:
        raise InputError(f"effect '{name}' gave a faulty envelope: {error.problems[0]}") from error
    assert parsed
    return pulse.kernel(geometry, pulse.arguments(parsed))
