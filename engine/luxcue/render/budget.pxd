cdef class Budget:
    cdef list devices
    cdef double rig_budget_ma
    cdef void dim(self, float* light) noexcept
    cdef double find_factors(self, const float* light) noexcept
