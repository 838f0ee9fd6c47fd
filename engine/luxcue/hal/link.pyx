"""An open bus with its devices, as a sender sees it."""

from libc.math cimport INFINITY

from luxcue.errors import DeviceError
from luxcue.hal.health import Health


def real_time():
    return monotonic()


cdef class Link:
    """Only one thread uses a link at a time. Times are on the player's clock, in seconds.

    A real bus blocks while it sends. A simulated one returns at once, and sets `free_at` to the time at which its
    wire would be free again. If `wants_repeat` is set and no new frame is due, the link is given the same frame
    again. While `is_down` is set, it is given no frames.
    """

    def __cinit__(self):
        self.service_at, self.poll_at, self.health = INFINITY, INFINITY, Health()

    cdef int send(self, const float* light, const Program* programs, double now) except -1 nogil:
        """Sends `light` and `programs` (NULL for none) to the devices. Raises OSError if the bus fails."""
        return 0

    def write(self, const float[::1] light, double now):
        """`send`, for Python."""
        with nogil:
            self.send(&light[0], NULL, now)

    def start(self, double now, setup):
        """Sets the devices up. If one cannot be set up, raises a DeviceError that says what to do.

        Returns the names of the devices that could not be made ready for their first program.
        """
        return []

    def start_track(self, double now, setup):
        """For a link from `Bus.capture`, after `start`: makes the devices ready for a track's first frame.

        They may have been left in any frame of any track. Returns what `start` does.
        """
        raise NotImplementedError

    def set_used_channels(self, used):
        """Takes, by device name, a flag for each channel: whether a fixture uses it. A reload may change them."""

    def service(self, double now, failure):
        """Checks the devices and recovers from faults. Called at `service_at`, and after `send` raises `failure`.

        Returns the names of the devices that may have lost their programs.
        """
        if failure is not None:
            raise DeviceError(self.explain(failure)) from failure
        return []

    def poll(self, double now):
        """Does work that cannot wait for the next frame. Called at `poll_at`. Raises OSError if the bus fails.

        Returns whether a new plan and a new frame are needed, for example because `oscillators` has changed.
        """
        return False

    def oscillators(self):
        """What has been measured of the devices' oscillators, by device name. Any thread may call it."""
        return {}

    def notes(self):
        """Notes for `luxcue plan` on how this bus is used."""
        return []

    def shared_addresses(self):
        """The I2C addresses in use that are no device's own, with what each is for."""
        return {}

    def spent(self):
        """The bytes and the seconds that a metered link's frames would have taken so far."""
        raise NotImplementedError

    def explain(self, error):
        """The message to show a user for the OSError `error`."""
        raise NotImplementedError

    def simulated_light(self, double now):
        """The light of the simulated devices, once the wire has delivered all its data. Any thread may call it."""
        raise NotImplementedError

    def trace(self):
        """Starts a Trace of a simulated bus's lines, and returns it; or None if the bus has no lines."""

    def close(self, bint hold):
        """Releases the bus. With `hold`, whatever keeps the lights on is left running."""
