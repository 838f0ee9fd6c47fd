"""An open bus with its devices, as a sender sees it."""

from libc.math cimport INFINITY

from luxcue.errors import DeviceError
from luxcue.hal.health import Health


def real_time():
    return monotonic()


cdef class Link:
    """One thread uses a link at a time. Times are the player's clock, in seconds.

    A real bus blocks while it sends. A simulated one returns at once, and sets `free_at` to the time at which
    its wire would be free again. With `wants_repeat` set, it is given the same frame again if no new one is due.
    While it `is_down`, it is given none.
    """

    def __cinit__(self):
        self.service_at, self.health = INFINITY, Health()

    cdef int send(self, const float* light, const Program* programs, double now) except -1 nogil:
        """Brings the devices to `light` and to their `programs`, or none if NULL. Raises OSError if the bus fails."""
        return 0

    def write(self, const float[::1] light, double now):
        """`send`, for Python."""
        with nogil:
            self.send(&light[0], NULL, now)

    def start(self, double now, setup):
        """Sets the devices up, and raises DeviceError, saying what to do, if one cannot be.

        Returns the names of any that could not be made ready for their first program.
        """
        return []

    def service(self, double now, failure):
        """Checks and mends what it can, at `service_at`, or at once after `send` has raised `failure`.

        Returns the names of the devices that may have lost their programs.
        """
        if failure is not None:
            raise DeviceError(self.explain(failure)) from failure
        return []

    def notes(self):
        """What `luxcue plan` should say of how this bus is used."""
        return []

    def spent(self):
        """The bytes and the seconds that a metered link's frames would have taken so far."""
        raise NotImplementedError

    def explain(self, error):
        """What a user should be told of the OSError `error`."""
        raise NotImplementedError

    def simulated_light(self, double now):
        """The light that simulated devices give, once the wire has carried what it was given. Any thread."""
        raise NotImplementedError

    def trace(self):
        """Starts a Trace of a simulated bus's lines, and returns it; or None if the bus has no lines."""

    def close(self, bint hold):
        """Releases the bus. With `hold`, whatever keeps the lights on is left running."""
