"""Keeps the current that the LEDs draw inside the budgets of their devices and of the rig."""

from libc.math cimport INFINITY

from luxcue.effects.kernel cimport address_of, const_floats, floats, hot

import numpy as np

cdef enum:
    LANES = 16  # partial sums, which do not wait for each other


cdef class Budget:
    """A channel draws its full current times its light, so dimming is linear in light and keeps colours."""

    def __init__(self, rig):
        self.rig_budget_ma, self.devices = rig.budget or INFINITY, []
        for name, device in rig.devices.items():
            self.devices.append(_DeviceBudget(device, rig.channels[name], rig.not_light))

    @staticmethod
    def of(rig):
        return Budget(rig) if rig.budget or any([device.budget for device in rig.devices.values()]) else None

    def factors(self, light):
        """What each device's light must be multiplied by."""
        cdef _DeviceBudget device
        cdef double for_rig = self.find_factors(<const float*>address_of(light))
        return [device.factor * for_rig for device in self.devices]

    cdef void dim(self, float* light) noexcept:
        cdef _DeviceBudget device
        cdef double for_rig = self.find_factors(light)
        for device in self.devices:
            if device.factor * for_rig < 1:
                dim_lights(device.count, light + device.first, device.is_light, device.factor * for_rig)

    cdef double find_factors(self, const float* light) noexcept:
        """Sets each device's factor. Returns the further one that the rig's budget needs."""
        cdef _DeviceBudget device
        cdef double drawn, total = 0
        for device in self.devices:
            add_weighted(device.count, light + device.first, device.channel_ma, &drawn)
            device.factor = device.budget_ma / drawn if drawn > device.budget_ma else 1
            total += min(drawn, device.budget_ma)
        return self.rig_budget_ma / total if total > self.rig_budget_ma else 1


cdef class _DeviceBudget:
    cdef int first, count
    cdef double budget_ma, factor
    cdef object arrays
    cdef const double* channel_ma
    cdef const unsigned char* is_light

    def __init__(self, device, channels, not_light):
        self.first, self.count, self.budget_ma = channels.start, len(channels), device.budget or INFINITY
        is_light, shares = ~not_light[channels.start:channels.stop], device.channel_shares
        self.arrays = is_light, np.where(is_light, 1.0 if shares is None else shares, 0.0) * (device.channel_ma or 0)
        self.is_light = <const unsigned char*>address_of(self.arrays[0])
        self.channel_ma = <const double*>address_of(self.arrays[1])


cdef hot add_weighted(int count, const_floats light, const double* weights, double* total) noexcept nogil:
    cdef double[LANES] sums
    cdef int row, lane, i
    for lane in range(LANES):
        sums[lane] = 0
    for row in range(count // LANES):
        for lane in range(LANES):
            sums[lane] += light[row * LANES + lane] * weights[row * LANES + lane]
    total[0] = 0
    for lane in range(LANES):
        total[0] += sums[lane]
    for i in range(count - count % LANES, count):
        total[0] += light[i] * weights[i]


cdef hot dim_lights(int count, floats light, const unsigned char* is_light, float factor) noexcept nogil:
    cdef int i
    for i in range(count):
        light[i] *= factor if is_light[i] else <float>1
