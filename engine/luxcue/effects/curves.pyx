"""Easing curves. Each maps progress from 0 to 1 to a value from 0 to 1, and never decreases."""

from libc.math cimport M_PI, cos, exp2

from typing import Annotated, Literal

from luxcue.values.words import keyword

CURVES = ("linear", "ease-in", "ease-out", "ease-in-out", "sine", "exponential", "logarithmic")
Curve = Annotated[Literal[CURVES], keyword(*CURVES)]


def ease(str curve, double progress):
    """The value of `curve` at `progress`. With no curve, a ramp is linear."""
    return easing(curve)(progress)


cdef Easing easing(str curve) except NULL:
    if curve is None or curve == "linear":
        return linear
    if curve == "ease-in":
        return ease_in
    if curve == "ease-out":
        return ease_out
    if curve == "ease-in-out":
        return ease_in_out
    if curve == "sine":
        return sine
    if curve == "exponential":
        return exponential
    if curve == "logarithmic":
        return logarithmic
    raise KeyError(curve)


cdef double linear(double u) noexcept nogil:
    return u


cdef double ease_in(double u) noexcept nogil:
    return u * u


cdef double ease_out(double u) noexcept nogil:
    return 1 - ease_in(1 - u)


cdef double ease_in_out(double u) noexcept nogil:
    return u * u * (3 - 2 * u)


cdef double sine(double u) noexcept nogil:
    return (1 - cos(M_PI * u)) / 2


cdef double exponential(double u) noexcept nogil:
    return (exp2(6 * u) - 1) / 63


cdef double logarithmic(double u) noexcept nogil:
    return 1 - exponential(1 - u)
